#pragma once

#include "core/table/table.h"

#include <span>

namespace blockfit {

/// What a column's name says about its being error bars.
enum class ErrorName {
    No,
    Difference,  ///< `dy`, which is as likely a real difference.
    Maybe,       ///< `sigma`, `error` or `sigma_y`, which are also names of inputs.
    Sure         ///< `y_err` or `uncertainty of y`.
};

/// Whether `name` is that of the error bars of the column called `measured`. A bare name is taken to be any column's.
[[nodiscard]] ErrorName errorNameOf(std::string_view name, std::string_view measured);

/// For each column, the one whose error bars it holds if its name says so beyond doubt, as x_err does of x; else -1.
[[nodiscard]] std::vector<int> measuredColumns(const Table& table);

/// The column `errors` in the unit of the column that it is the error bars of. A percentage is one of that column's
/// value.
[[nodiscard]] std::vector<double> errorBarsIn(const Table& table, int errors, int measured);

/// Whether the column `errors` behaves like error bars of `target`: the target scatters by at least that much, and
/// does not otherwise depend on it once the inputs are allowed for.
[[nodiscard]] bool behavesLikeErrorBars(const Table& table, int errors, int target, std::span<const int> inputs);

}  // namespace blockfit
