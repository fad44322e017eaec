#pragma once

#include "core/base/input_error.h"
#include "core/base/note.h"
#include "core/problem/problem.h"

namespace blockfit {

struct VariableRange {
    std::string name;
    double min = 0;
    double max = 0;
    bool operator==(const VariableRange&) const = default;
};

/// The variables that a formula uses, as typed and in natural order: x2 before x10. `e` is among them unless it is
/// raised to a power. Throws InputError, with the position of the mistake.
[[nodiscard]] std::vector<std::string> typedVariables(std::string_view formula);

/// Reads "x1=-3:3". A bound may be a constant formula, as in "t=0:2pi". Throws InputError.
[[nodiscard]] VariableRange parseRange(std::string_view text);
/// Reads one bound: "-3", "1e-9", "pi/2". Throws InputError.
[[nodiscard]] double parseBound(std::string_view text);

struct TypedProblem {
    Problem problem;  ///< Its inputs are the ranges, in their order, whether used or not.
    Notes notes;      ///< Such as where the formula is undefined.
};

/// Wraps a formula as a black box, and draws about 2,000 rows at which it is defined. The target takes its name from
/// a leading `name =`. Throws InputError for a mistake in the formula (with its position), a variable with no range,
/// a bad range, or a formula that is defined almost nowhere.
[[nodiscard]] TypedProblem makeTypedProblem(std::string_view formula, std::span<const VariableRange> ranges,
                                            std::uint64_t seed = 1);

}  // namespace blockfit
