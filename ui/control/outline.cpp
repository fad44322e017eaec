#include "ui/control/outline.h"

#include "core/notation/notation.h"
#include "ui/theme/text.h"

#include <QHash>

#include <algorithm>
#include <map>

namespace blockfit {

namespace {

/// As the formula sets it, if plain text can: theta_1 is θ₁.
QString plainName(const std::string& name) {
    const NameParts parts = splitName(name);
    const QString subscript = toQt(parts.subscript);
    if (subscript.isEmpty()) return toQt(parts.base);
    const int number = subscript.toInt();
    return subscript == QString::number(number) ? toQt(parts.base) + subscriptDigits(number) : toQt(name);
}

/// "f(a, b)" for a factor and "g(a, b)" for a block, with a number if that is taken.
QString foldedName(const Outline::Item& item, QHash<QString, int>& uses) {
    const QString letter = item.isFactor() ? "f" : "g";
    const QString arguments = item.part->variables.size() == 1 ? '(' + item.inputs + ')' : item.briefInputs;
    const int use = ++uses[letter + arguments];
    return letter + (use > 1 ? subscriptDigits(use) : QString()) + arguments;
}

}  // namespace

QString subscriptDigits(int number) {
    QString digits;
    for (const QChar digit : QString::number(number)) digits += QChar(u'₀' + digit.digitValue());
    return digits;
}

Outline::Outline(Part tree, std::vector<std::string> inputNames, const Outline& earlier)
    : m_tree(std::make_shared<const Part>(std::move(tree))), m_inputs(static_cast<int>(inputNames.size())),
      m_colours(earlier.m_colours) {
    add(*m_tree, -1);
    name(inputNames);
    colour();
    PartSymbols symbols;
    QHash<QString, int> uses;
    std::map<std::vector<int>, int> seen;
    for (Item& item : m_items) {
        if (item.isFactor() && !item.inTerms) item.namesakes = seen[item.part->variables]++;
        symbols[item.part] = static_cast<int>(inputNames.size());
        inputNames.push_back(foldedName(item, uses).toStdString());
    }
    m_names = std::make_shared<const std::vector<std::string>>(std::move(inputNames));
    m_symbols = std::make_shared<const PartSymbols>(std::move(symbols));
}

void Outline::add(const Part& part, int parent) {
    for (const Part& child : part.children) {
        if (child.kind == PartKind::Sum) {
            add(child, parent);
            continue;
        }
        const int item = size();
        std::vector<int>& siblings = parent < 0 ? m_blocks : m_items[parent].children;
        const int row = static_cast<int>(siblings.size());
        siblings.push_back(item);
        m_items.push_back({&child, parent, row, parent < 0 ? 1 : m_items[parent].level + 1});
        add(child, item);
    }
}

void Outline::name(std::span<const std::string> inputNames) {
    constexpr qsizetype mostInBrief = 3;
    QHash<QString, int> uses;
    for (Item& item : m_items) {
        const Item* parent = item.parent < 0 ? nullptr : &m_items[item.parent];
        const bool isTerm = parent != nullptr && parent->isFactor() && parent->part->joinsTerms;
        item.inTerms = isTerm || (parent != nullptr && parent->inTerms);
        QStringList names;
        for (const int input : item.part->variables) names << plainName(inputNames[input]);
        item.inputs = names.join(", ");
        if (names.size() > mostInBrief) names = names.first(mostInBrief - 1) << "…";
        item.briefInputs = names.size() == 1 ? item.inputs : '(' + names.join(", ") + ')';
        const QString kind = isTerm ? QString("Term %1").arg(item.row + 1) : item.isFactor() ? "Factor" : "Block";
        item.title = kind + " in " + item.inputs;
    }
    // What lies within like terms comes and goes, so it takes its numbers last.
    for (const bool inTerms : {false, true})
        for (Item& item : m_items)
            if (item.inTerms == inTerms)
                if (const int use = ++uses[item.title]; use > 1) item.title += QString(" (%1)").arg(use);
}

void Outline::colour() {
    // The outer factors choose first. Inputs that come back to find their colour taken get another.
    std::vector<Item*> factors;
    for (Item& item : m_items)
        if (item.isFactor()) factors.push_back(&item);
    std::ranges::stable_sort(factors, {}, &Item::level);
    std::map<int, std::vector<int>> owners;
    for (const Item* factor : factors)
        if (const auto known = m_colours.find(factor->part->variables); known != m_colours.end())
            if (owners.try_emplace(known->second, known->first).first->second != known->first) m_colours.erase(known);
    int vacant = 0;
    for (Item* factor : factors) {
        while (owners.contains(vacant)) ++vacant;
        factor->colour = m_colours.try_emplace(factor->part->variables, vacant).first->second;
        owners.try_emplace(factor->colour);
    }
}

ShownFormula Outline::formulaOf(int item, int digits) const {
    if (!m_tree) return {};
    const std::shared_ptr<const Part> part(m_tree, item < 0 ? m_tree.get() : m_items[item].part);
    if (part->expression.empty()) return {};
    const auto order = std::make_shared<const std::vector<const Part*>>(foldingOrder(*part));
    const auto folded = [part, order, names = m_names, symbols = m_symbols](int count) {
        PartSymbols named;
        for (const Part* each : std::span(*order).first(count)) named[each] = symbols->at(each);
        return ShownFormula{writtenWith(*part, named), names};
    };
    return {part->expression, m_names, digits, {}, static_cast<int>(order->size()), folded};
}

const std::vector<int>& Outline::childrenOf(int item) const {
    return item < 0 ? m_blocks : m_items[item].children;
}

int Outline::drawnAs(int item) const {
    const int parent = m_items[item].parent;
    const bool isAlone = m_items[item].isFactor() && m_items[parent].children.size() == 1;
    return isAlone && !m_items[parent].part->expression.empty() ? parent : item;
}

bool Outline::isWithin(int item, int ancestor) const {
    while (item > ancestor) item = m_items[item].parent;
    return item == ancestor;
}

bool Outline::sameShape(const Outline& other) const {
    return std::ranges::equal(m_items, other.m_items, {}, &Item::parent, &Item::parent);
}

int Outline::find(const QString& title) const {
    const auto found = std::ranges::find(m_items, title, &Item::title);
    return found == m_items.end() ? -1 : static_cast<int>(found - m_items.begin());
}

}  // namespace blockfit
