#pragma once

#include "core/base/budget.h"
#include "core/engines/peeling/dictionary.h"

namespace blockfit {

struct SparseFitOptions {
    std::size_t mostTerms = 0;
    double parsimony = 0;  ///< What a term must gain, for each unit of its length.
    int passes = 1;        ///< Each later one heeds less the rows that the one before missed most.
};

struct SparseFit {
    Form terms;                          ///< The constant first. Not normalized, and empty if nothing could be fitted.
    std::vector<double> relativeErrors;  ///< The standard error of each one's coefficient, as a share of it.
};

/// A constant and a few of the bank's terms that follow most of the target on the bank's rows, in the order in which
/// they were chosen: one at a time, each the one that leaves least (orthogonal least squares).
[[nodiscard]] SparseFit sparseFitOf(const Rows& rows, const TermBank& bank, const SparseFitOptions& options,
                                    Budget& budget);

}  // namespace blockfit
