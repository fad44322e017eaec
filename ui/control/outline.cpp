#include "ui/control/outline.h"

#include <algorithm>

namespace blockfit {

Outline::Outline(Part tree) : m_tree(std::make_shared<const Part>(std::move(tree))) {
    add(*m_tree, -1, {});
}

void Outline::add(const Part& part, int parent, const QString& number) {
    for (const Part& child : part.children) {
        if (child.kind == PartKind::Sum) {
            add(child, parent, number);
            continue;
        }
        const int item = size();
        std::vector<int>& siblings = parent < 0 ? m_blocks : m_items[parent].children;
        const int row = static_cast<int>(siblings.size());
        siblings.push_back(item);
        const QString own = number + QString::number(row + 1);
        const bool factor = child.kind == PartKind::Factor;
        m_items.push_back({&child, parent, row, {}, (factor ? "Factor " : "Block ") + own});
        if (factor) m_colours.try_emplace(child.variables, static_cast<int>(m_colours.size()));
        add(child, item, own + '.');
    }
}

const std::vector<int>& Outline::childrenOf(int item) const {
    return item < 0 ? m_blocks : m_items[item].children;
}

int Outline::colourOf(const std::vector<int>& variables) const {
    const auto found = m_colours.find(variables);
    return found == m_colours.end() ? -1 : found->second;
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
