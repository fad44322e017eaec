#pragma once

#include "core/base/budget.h"
#include "core/laws/law.h"
#include "core/problem/problem.h"

#include <limits>

namespace blockfit {

/// A law's parameters as they fit some rows.
struct LawFit {
    const Law* law = nullptr;
    std::vector<double> values;  ///< Empty if it is undefined at every start.
    double rss = std::numeric_limits<double>::infinity();
};

/// Fits a law to rows of one input, from the best of a grid of starts that is laid out by their range. Parameters that
/// keep their meanings are preferred. It takes about a millisecond on a hundred rows.
[[nodiscard]] LawFit startedLaw(const Law& law, const Samples& rows, Budget& budget);

/// The same from given values.
[[nodiscard]] LawFit fittedLaw(const Law& law, std::span<const double> start, const Samples& rows, Budget& budget);

/// Greedy peak fitting: sums of 1, 2, 3 and more copies of a peak on a baseline of so many terms, each new peak started
/// at the largest residual. It goes on while the penalised likelihood rises, and returns the last two as formulas in
/// `input`.
[[nodiscard]] std::vector<Expression> peakSums(const Law& peak, std::size_t baselineTerms, const Samples& rows,
                                               const Expression& input, std::span<const std::string> taken,
                                               Budget& budget);

}  // namespace blockfit
