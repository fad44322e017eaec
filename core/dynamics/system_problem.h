#pragma once

#include "core/dynamics/system_fit.h"
#include "core/score/model.h"
#include "core/search/options.h"

namespace blockfit {

/// Integration is costly, so the search of a system sees no more rows than about this.
constexpr std::size_t mostSearchedRows = 500;

/// One state's equation as a regression problem. Its inputs are the variables of TimeSeries, and its target is the
/// state's rate, or its acceleration if the order is 2. Its rows are estimates, made by rateSamples().
struct StateProblem {
    std::shared_ptr<const Problem> problem;
    std::shared_ptr<const RowSplit> split;  ///< It holds no row out.
    SearchOptions options;                  ///< The first state's give the limits of the whole search.

    /// A right-hand side, with its errors on these rows.
    [[nodiscard]] Model measured(Expression rate, Source source) const;
};

/// A time series, and an equation to find for each of its states.
struct SystemProblem {
    std::shared_ptr<const Problem> series;
    SeriesRoles roles;
    std::vector<StateProblem> states;

    /// Replaces each state's rows by the rates that a fit implies. Throws InputError if it cannot be integrated.
    void estimateRates(const TimeSeries& timeSeries, const TimeGrid& grid, const SystemFit& fit);
};

}  // namespace blockfit
