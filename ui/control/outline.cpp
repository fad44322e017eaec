#include "ui/control/outline.h"

#include "ui/theme/theme.h"

#include <algorithm>
#include <map>

namespace blockfit {

Outline::Outline(Part tree, std::vector<std::string> inputNames, const Outline& earlier)
    : m_tree(std::make_shared<const Part>(std::move(tree))), m_inputs(static_cast<int>(inputNames.size())) {
    add(*m_tree, -1);
    PartSymbols symbols;
    std::map<std::vector<int>, int> seen;
    for (Item& item : m_items)
        if (item.isFactor()) item.namesakes = seen[item.part->variables]++;
    number();
    colour(earlier);
    for (const Item& item : m_items) {
        symbols[item.part] = static_cast<int>(inputNames.size());
        inputNames.push_back(item.title.toStdString());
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

void Outline::number() {
    std::vector<int> blocks = m_blocks;
    for (std::size_t i = 0; i < blocks.size(); ++i) {
        Item& block = m_items[blocks[i]];
        block.title = QString("Block %1").arg(i + 1);
        for (const int item : block.children) {
            Item& factor = m_items[item];
            factor.title = QString("Factor %1.%2").arg(i + 1).arg(factor.row + 1);
            blocks.insert(blocks.end(), factor.children.begin(), factor.children.end());
        }
    }
}

void Outline::colour(const Outline& earlier) {
    std::vector<Item*> chosen;
    for (Item& item : m_items) {
        if (!item.isFactor()) continue;
        item.colour = Theme::seriesCount;
        if (item.level <= levelsOnShow && std::ssize(chosen) < Theme::seriesCount) chosen.push_back(&item);
    }
    std::array<bool, Theme::seriesCount> taken{};
    for (Item* item : chosen)
        for (const Item& old : earlier.m_items)
            if (old.isFactor() && old.colour < Theme::seriesCount && old.namesakes == item->namesakes &&
                old.part->variables == item->part->variables) {
                item->colour = old.colour;
                taken[old.colour] = true;
            }
    for (Item* item : chosen) {
        if (item->colour < Theme::seriesCount) continue;
        item->colour = static_cast<int>(std::ranges::find(taken, false) - taken.begin());
        taken[item->colour] = true;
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

bool Outline::isWithin(int item, int ancestor) const {
    while (item > ancestor) item = m_items[item].parent;
    return item == ancestor;
}

bool Outline::sameShape(const Outline& other) const {
    return std::ranges::equal(m_items, other.m_items, {}, &Item::parent, &Item::parent);
}

int Outline::counterpart(const Outline& earlier, int item) const {
    const Part& wanted = *earlier[item].part;
    int found = -1;
    for (int candidate = 0; candidate < size(); ++candidate) {
        const Part& part = *m_items[candidate].part;
        if (part.kind != wanted.kind || part.variables != wanted.variables) continue;
        if (found < 0 || m_items[candidate].title == earlier[item].title) found = candidate;
    }
    return found;
}

}  // namespace blockfit
