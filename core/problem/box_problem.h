#pragma once

#include "core/problem/typed_expression.h"

namespace blockfit {

/// How to draw a problem's rows from a black box.
struct BoxDraw {
    std::string target;
    std::size_t rows = 2000;
    std::uint64_t seed = 1;
};

/// Throws InputError unless the range has a name, and finite ends in order.
void checkVariableRange(const VariableRange& range);

/// A problem with these inputs and no rows. An empty target takes the first usual name that no input has.
/// Throws InputError for a bad range, or a name with two.
[[nodiscard]] Problem problemOver(std::span<const VariableRange> ranges, const std::string& target);

/// Draws rows at which the box is defined.
/// Throws InputError for a bad range, or a box that is defined almost nowhere.
[[nodiscard]] TypedProblem makeBoxProblem(std::shared_ptr<const BlackBox> box, std::span<const VariableRange> ranges,
                                          const BoxDraw& draw);

}  // namespace blockfit
