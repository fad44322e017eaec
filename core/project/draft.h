#pragma once

#include "core/formula/decomposition.h"
#include "core/score/model.h"

namespace blockfit {

/// The model being worked on. It is a plain value, so undo and redo are stacks of these. Start with `Draft{model}`.
struct Draft {
    Model model;
    /// The roots, in model.expression, of the subtrees that no action may change or refit. Ascending and disjoint.
    std::vector<int> lockedNodes;

    /// Whether a node of the formula lies in a locked subtree.
    [[nodiscard]] bool isLocked(int node) const;
    /// Whether a Factor of decompose(model.expression) is locked, itself or by one around it. A Block or Sum is locked
    /// if all its factors are.
    [[nodiscard]] bool isLocked(const Part& part) const;
    bool operator==(const Draft&) const = default;
};

/// Locks or unlocks a Factor, or every factor of a Block or Sum. Unlocking also lifts a lock around the part.
[[nodiscard]] Draft withLock(Draft draft, const Part& part, bool locked);

}  // namespace blockfit
