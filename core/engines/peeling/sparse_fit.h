#pragma once

#include "core/base/budget.h"
#include "core/engines/peeling/dictionary.h"

namespace blockfit {

struct SparseFitOptions {
    std::size_t mostTerms = 0;
    double parsimony = 0;  ///< The nats that a term must gain, for each unit of its length.
    int passes = 1;        ///< Each later one downweights the outliers of the one before.
};

struct SparseFit {
    Form terms;                          ///< The constant first. Not normalized, and empty if nothing could be fitted.
    std::vector<double> relativeErrors;  ///< The standard error of each coefficient, over its size.
};

/// Robust sparse regression on the bank's rows: forward selection by orthogonal least squares, then iteratively
/// reweighted least squares and backward elimination. The terms come in the order in which they were chosen.
[[nodiscard]] SparseFit sparseFitOf(const Rows& rows, const TermBank& bank, const SparseFitOptions& options,
                                    Budget& budget);

}  // namespace blockfit
