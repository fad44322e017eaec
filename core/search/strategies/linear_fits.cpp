#include "core/engines/rows/seeds.h"
#include "core/search/run.h"
#include "core/search/strategies/single_turn.h"
#include "core/search/strategies/strategies.h"

namespace blockfit {
namespace {

/// A product of powers, from a plane through the logarithms, is the commonest law and needs no search. The plane
/// itself stays on the front as a baseline.
void offerLinearFits(SearchState& state) {
    Archive& archive = state.archive;
    const bool automatic = state.options.engine == EngineChoice::Auto && state.options.decompose;
    if (automatic && !state.run->exactSurface()) {
        const Rows few = archive.objective().firstRowsBalanced(subsampleRows(archive.rows().variables()));
        archive.consider(offersOf(powerLaws(few, state.budget), Source::LogarithmicFit), state.budget);
        archive.polishBest(state.budget);
        if (isPlainAndExact(archive.best())) return;
    }
    archive.considerPlane(state.budget);
}

}  // namespace

std::unique_ptr<Strategy> strategies::linearFits(SearchState& state, std::uint64_t /*seed*/) {
    if (state.run == nullptr) return nullptr;
    return std::make_unique<SingleTurn>([&state] { offerLinearFits(state); }, [] { return true; });
}

}  // namespace blockfit
