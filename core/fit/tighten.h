#pragma once

#include "core/fit/form_fitter.h"

namespace blockfit {

struct TightenOptions {
    /// How many rows' worth of evidence the error counts as. Fewer than there are forgives more, which suits a model
    /// that is still wrong elsewhere.
    double effectiveRows = 0;
    int mostRefits = 6;
    bool roundNumbers = false;  ///< Whether coefficients may become 1/3, 2 pi or 1.2, besides 0, 1, 2 and 1/2.
    Effort effort = refining;
};

/// Prunes and snaps a fitted candidate: fixes free numbers at zero or at simple values wherever that shortens the
/// description. The curvature of the error predicts what each would cost, so many are fixed for one refit.
[[nodiscard]] Candidate tightened(Candidate candidate, const Rows& rows, const TightenOptions& options, Budget& budget);

/// The shortest description within reach of a candidate by tightening, removals and rewrites.
[[nodiscard]] Candidate polished(Candidate candidate, const Rows& rows, double effectiveRows, Budget& budget);

}  // namespace blockfit
