#pragma once

#include "core/formula/expression.h"
#include "core/formula/tape.h"

namespace blockfit {

/// Input values: one vector for each variable, all of one length.
using Columns = std::vector<std::vector<double>>;

/// Evaluates expressions over many rows, in SIMD batches. It guards nothing: outside a function's domain the value
/// is NaN or infinite, as in C. It keeps its scratch memory between calls, so give each thread its own.
class Evaluator {
public:
    /// Fills `values` from rows `firstRow` to `firstRow + values.size()`.
    void evaluate(const Expression& expression, const Columns& columns, std::span<double> values,
                  std::size_t firstRow = 0);

    /// The same, with exact derivatives by each of Expression::fittedValues().
    /// `jacobian` is column-major: values.size() rows, and a column for each parameter.
    void differentiate(const Expression& expression, const Columns& columns, std::span<double> values,
                       std::span<double> jacobian, std::size_t firstRow = 0);

private:
    void run(const Expression& expression, const Columns& columns, std::span<double> values, double* jacobian,
             std::size_t firstRow);

    Tape m_tape;
};

/// The values on the first `rows` rows.
[[nodiscard]] std::vector<double> evaluate(const Expression& expression, const Columns& columns, std::size_t rows);

/// The value at one point, by the standard library's scalar functions.
[[nodiscard]] double evaluateAt(const Expression& expression, std::span<const double> point);

}  // namespace blockfit
