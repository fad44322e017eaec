#pragma once

#include "core/project/project_set.h"

namespace blockfit {

/// Integrating is dear, so the search of a system sees no more rows than about this.
constexpr std::size_t mostSearchedRows = 500;

/// Gives each member of a system the rates that a fit implies as its rows, and measures its models on them.
/// Throws InputError if the fit cannot be integrated.
void takeRates(ProjectSet& set, const TimeSeries& series, const Track& track, const SystemFit& fit);

}  // namespace blockfit
