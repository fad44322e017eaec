#pragma once

#include "core/problem/typed_expression.h"

namespace blockfit {

/// Something to try: a table for readTableBytes(), or a formula for makeTypedProblem().
struct Example {
    std::string id;  ///< One lower-case word, for the command line.
    std::string title;
    std::string description;  ///< One line.
    std::string csv;          ///< Empty for a formula.
    std::string formula;      ///< Empty for a table.
    std::vector<VariableRange> ranges;
    std::string clock;  ///< Of a time series whose differential equations are to be found: the column of times.
};

/// The first is a clean table with several blocks and factors.
[[nodiscard]] const std::vector<Example>& examples();

}  // namespace blockfit
