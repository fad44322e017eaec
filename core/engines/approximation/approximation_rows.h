#pragma once

#include "core/fit/rows.h"
#include "core/score/worst_case.h"

namespace blockfit {

/// The few rows on which approximations are fitted. They crowd towards the border as Chebyshev's points do, so that
/// least squares on them is nearly minimax.
struct ApproximationRows {
    explicit ApproximationRows(const WorstCase& worstCase);

    /// Weighted so that a residual is an error of the tolerance's kind. Those that are required come last.
    Rows rows;
    std::size_t ordinary = 0;
    Positivity nonNegative;  ///< Such inputs may take any power above 0.
    double targetSize = 0;   ///< Its weighted RMS.
    Samples forChecking;     ///< Some hundreds of the others.
};

}  // namespace blockfit
