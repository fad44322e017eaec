#include "core/search/strategies/strategies.h"

#include "core/search/run.h"

namespace blockfit {
namespace {

enum SearchKind : unsigned {
    Inferring = 1,     ///< Of a whole problem, with the default options.
    OfFactor = 2,      ///< The same, of one factor's slice.
    OneEngine = 4,     ///< Of either, with the paper's method alone: the user chose an engine, or no decomposition.
    GivenShape = 8,    ///< The user has fixed the kind of formula, by groups or a partial formula.
    OfChance = 16,     ///< Of any other problem with a yes-or-no target.
    ToTolerance = 32,  ///< As the first, with a tolerance.
    Automatic = Inferring | ToTolerance,
};

struct TableLine {
    std::unique_ptr<Strategy> (*make)(SearchState&, std::uint64_t);
    unsigned searches;
    Allotment allotment;
};

#define STRATEGY(name, searches, firstRound, firstEffort, ...)                                                         \
    TableLine{strategies::name, searches, {#name, firstRound, firstEffort, {__VA_ARGS__}}},
constexpr std::array strategyTable{
#include "core/search/strategies/table.inc"
};
#undef STRATEGY

SearchKind kindOf(const SearchState& state) {
    if (state.run != nullptr && state.run->hasGivenShape()) return GivenShape;
    if (state.run != nullptr && state.archive.objective().assumptions().errors == ErrorKind::YesOrNo &&
        state.options.functions.allows(Op::Exp))
        return OfChance;
    if (state.options.engine != EngineChoice::Auto || !state.options.decompose) return OneEngine;
    if (state.archive.objective().worstCase() != nullptr) return ToTolerance;
    return state.run != nullptr ? Inferring : OfFactor;
}

}  // namespace

Scheduler schedulerFor(SearchState& state, std::uint64_t seed) {
    Scheduler scheduler(state.budget, seed);
    for (const TableLine& line : strategyTable)
        if ((line.searches & kindOf(state)) != 0)
            scheduler.add(line.allotment, [&](std::uint64_t own) { return line.make(state, own); });
    return scheduler;
}

}  // namespace blockfit
