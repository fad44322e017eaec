#pragma once

#include "core/score/summary.h"
#include "core/search/options.h"

#include <functional>
#include <stop_token>

namespace blockfit {

using SearchOfRows =
    std::function<Summary(const Problem&, const RowSplit&, const SearchOptions&, std::span<const Model>)>;

/// Runs `search`, from the `earlier` models, with the rows at a detector's ceiling as censored. Below a stated ceiling
/// the formulas are the signal. One that only the rows show may be a real limit, so they read min(signal, ceiling).
[[nodiscard]] Summary searchedBelowCeiling(const SearchOfRows& search, const Problem& problem, const RowSplit& split,
                                           const SearchOptions& options, std::span<const Model> earlier,
                                           const std::stop_token& stop);

}  // namespace blockfit
