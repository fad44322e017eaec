#include "core/base/indices.h"
#include "core/engines/regimes.h"
#include "core/search/strategies/single_turn.h"
#include "core/search/strategies/strategies.h"

#include <algorithm>

namespace blockfit {
namespace {

/// Segmented regression: planes on either side of a threshold, and staircases.
void offerThresholds(SearchState& state) {
    Archive& archive = state.archive;
    constexpr std::size_t mostRows = 400;
    constexpr std::size_t mostInputs = 4;
    const Source source = Source::Thresholds;
    std::vector<int> inputs = archive.best().expression.variables();
    if (const std::size_t all = archive.objective().origins().inputs(); all <= mostInputs) inputs = indicesBelow(all);
    if (inputs.empty() || inputs.size() > mostInputs) return;
    // A step's place is known only as well as the rows near it, so one input gets them all.
    const Samples rows = inputs.size() == 1 ? archive.training() : firstRows(archive.training(), mostRows);
    if (state.options.functions.allows(Op::Step))
        archive.consider(offersAsWritten(regimesIn(rows, inputs, state.budget), source), state.budget);
    if (!state.options.functions.allows(Op::Floor)) return;
    for (const int input : inputs)
        archive.consider(offersAsWritten(staircasesIn(firstRows(rows, mostRows), input, state.budget), source),
                         state.budget);
}

}  // namespace

std::unique_ptr<Strategy> strategies::thresholds(SearchState& state, std::uint64_t /*seed*/) {
    // A steep sigmoid can meet every row of a jump.
    const auto applies = [&state] {
        return state.mayBeEmpirical() ||
               std::ranges::count(state.archive.best().expression.nodes(), Op::Tanh, &Node::op) > 0;
    };
    return std::make_unique<SingleTurn>([&state] { offerThresholds(state); }, applies);
}

}  // namespace blockfit
