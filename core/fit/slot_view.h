#pragma once

#include "core/problem/problem.h"

namespace blockfit {

/// What a set of rows says that a slot's content should be, with the rest of the formula held.
struct SlotView {
    std::vector<std::uint32_t> rows;  ///< Those on which the slot shows; the other fields follow them.
    std::vector<double> present;
    std::vector<double> wanted;
    std::vector<double> weights;  ///< The rows' own, times the effect of the slot on the formula.
    std::size_t undefined = 0;    ///< Rows on which the formula has no finite value.
};

/// A part with a constant of 0 added, the derivative by which is the part's effect on the formula around it.
[[nodiscard]] Expression probeFor(const Expression& content);
/// `probed` is the whole formula, frozen, with probeFor(content) in the slot.
[[nodiscard]] SlotView viewOfPart(const Expression& probed, const Expression& content, const Samples& samples);
/// A view of these samples as rows to fit, with every input.
[[nodiscard]] Samples samplesOf(const SlotView& view, const Samples& samples);

}  // namespace blockfit
