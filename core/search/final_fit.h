#pragma once

#include "core/search/summarize.h"

namespace blockfit {

struct FinalFit {
    Expression formula;
    NoiseEstimate noise;  ///< That it was fitted under.
};

/// A ranked formula with its constants fitted to all the rows, which never takes it across a constraint. One that is
/// exact or final stays as it is, and so does any once the budget is spent, unless it has groups still to be fitted.
[[nodiscard]] FinalFit finalFitOf(const Ranked& ranked, const SearchedRows& rows, Budget* budget);

}  // namespace blockfit
