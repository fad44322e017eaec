#pragma once

#include "core/search/search_state.h"

namespace blockfit {

namespace strategies {

// Each line of the table names a function that makes a strategy, or returns null if that cannot apply to this search.
#define STRATEGY(name, ...) [[nodiscard]] std::unique_ptr<Strategy> name(SearchState& state, std::uint64_t seed);
#include "core/search/strategies/table.inc"
#undef STRATEGY

}  // namespace strategies

/// With the strategies of the table that suit a search. It keeps a reference to the state.
[[nodiscard]] Scheduler schedulerFor(SearchState& state, std::uint64_t seed);

}  // namespace blockfit
