#include "core/project/draft.h"

#include "core/formula/operands.h"

#include <algorithm>

namespace blockfit {

bool Draft::isLocked(int node) const {
    return std::ranges::any_of(lockedNodes, [&](int root) { return isWithin(model.expression, node, root); });
}

bool Draft::isLocked(const Part& part) const {
    if (part.kind == PartKind::Factor)
        return !part.nodes.empty() && std::ranges::all_of(part.nodes, [this](int node) { return isLocked(node); });
    return !part.children.empty() &&
           std::ranges::all_of(part.children, [this](const Part& child) { return isLocked(child); });
}

Draft withLock(Draft draft, const Part& part, bool locked) {
    if (part.kind != PartKind::Factor) {
        for (const Part& child : part.children) draft = withLock(std::move(draft), child, locked);
        return draft;
    }
    const Expression& formula = draft.model.expression;
    for (const int node : part.nodes) {
        if (locked && draft.isLocked(node)) continue;
        std::erase_if(draft.lockedNodes,
                      [&](int root) { return isWithin(formula, root, node) || isWithin(formula, node, root); });
        if (locked) draft.lockedNodes.push_back(node);
    }
    std::ranges::sort(draft.lockedNodes);
    return draft;
}

}  // namespace blockfit
