#pragma once

#include "core/fit/slot_view.h"
#include "core/formula/decomposition.h"
#include "core/formula/operands.h"
#include "core/formula/parameters.h"
#include "core/problem/problem.h"

#include <map>

namespace blockfit {

/// By node: what takes the place of its subtree. The subtrees are disjoint.
using Edits = std::map<int, Expression>;

[[nodiscard]] Expression withEdits(const Expression& formula, const Edits& edits);

/// A place in a formula that one function fills: some factors of a block, or some blocks of a sum.
struct Slot {
    std::vector<Operand> places;
    bool additive = false;  ///< Whether the places are terms, not multiplicands.
    Expression content;     ///< What fills it now.
    std::vector<int> variables;

    [[nodiscard]] Edits filledWith(const Expression& replacement) const;
};

/// Of parts that are siblings in decompose(formula).
[[nodiscard]] Slot slotOf(const Expression& formula, std::span<const Part> siblings);

/// Of any Factors and Blocks: the factors, if they are some of one block's; otherwise their whole blocks.
/// Throws InputError if those are not in one Sum.
[[nodiscard]] Slot slotAround(const Expression& formula, std::span<const Part> parts);

[[nodiscard]] SlotView viewThrough(const Expression& formula, const Slot& slot, const Samples& samples);

/// The same as rows to fit, with every input.
[[nodiscard]] Samples samplesThrough(const Expression& formula, const Slot& slot, const Samples& samples);

}  // namespace blockfit
