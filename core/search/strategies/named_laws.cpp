#include "core/form/rewrites.h"
#include "core/score/prior.h"
#include "core/search/run.h"
#include "core/search/strategies/single_turn.h"
#include "core/search/strategies/strategies.h"

namespace blockfit {
namespace {

/// The catalogue, in each input that may explain the target alone, and as parts of the best formula.
void offerNamedLaws(SearchState& state) {
    constexpr std::size_t fewInputs = 2;
    state.hasOfferedLaws = true;
    Archive& archive = state.archive;
    LawSearch laws = state.run->lawSearch();
    const Origins& origins = archive.objective().origins();
    const std::vector<int> used = archive.best().expression.variables();
    std::vector<Offer> offers;
    for (int variable = 0; variable < static_cast<int>(archive.rows().variables()); ++variable) {
        if (used != std::vector{origins.inputOf(variable)} && (!used.empty() || origins.inputs() > fewInputs)) continue;
        std::ranges::move(laws.offerAsWhole(variable, LawSearch::Tier::Likely), std::back_inserter(offers));
        if (archive.solved()) return;
        if (!origins.hasShifted(variable)) laws.offerCycles(variable);
        std::ranges::move(laws.offerAsWhole(variable, LawSearch::Tier::Others), std::back_inserter(offers));
        if (!origins.isShifted(variable) && !archive.solved()) laws.offerPeaks(variable);
    }
    laws.offerAsParts();
    archive.considerEach(offers, state.budget);
    for (const Ranked* model : archive.front()) offers.push_back({withScalesFree(model->form), model->source});
    archive.considerEach(robustlyFitted(std::move(offers), archive.objective(), state.budget), state.budget);
    state.shareBest();
}

}  // namespace

std::unique_ptr<Strategy> strategies::namedLaws(SearchState& state, std::uint64_t /*seed*/) {
    return std::make_unique<SingleTurn>([&state] { offerNamedLaws(state); },
                                        [&state] { return !state.hasOfferedLaws && state.mayBeEmpirical(); });
}

/// A measured curve most likely follows a named law, so there the catalogue does not wait for the other strategies.
std::unique_ptr<Strategy> strategies::lawsOfCurves(SearchState& state, std::uint64_t seed) {
    // A search within another has too little effort to spend it all there.
    const bool isCurve = state.archive.objective().origins().inputs() == 1 && !state.options.outerEvaluations;
    return isCurve ? namedLaws(state, seed) : nullptr;
}

}  // namespace blockfit
