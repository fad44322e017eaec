#include "core/engines/symmetries.h"
#include "core/form/convert.h"
#include "core/search/strategies/strategies.h"
#include "core/search/strategies/subproblems.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// Reads from the slopes of a close formula which inputs act only together, or as a plain power, and searches in the
/// fewer variables that this leaves.
class SymmetrySearch : public SubproblemSearch {
public:
    SymmetrySearch(SearchState& state, std::uint64_t seed) : SubproblemSearch(state, seed) {}

    [[nodiscard]] double weight() const override {
        constexpr double closeError = 0.05;
        if (archive().error() > closeError || (archive().leavesNoise() && !archive().best().noise.exact)) return 0;
        return SubproblemSearch::weight();
    }

    void search(std::uint64_t effort) override {
        constexpr std::size_t rowsCompared = 200;
        constexpr double leastTolerance = 0.03;
        constexpr double mostTolerance = 0.25;
        constexpr double toleranceForAnError = 3;  // times its root: slopes are less accurate than values
        const double tolerance =
            std::clamp(toleranceForAnError * std::sqrt(archive().error()), leastTolerance, mostTolerance);
        const std::optional<Reduced> reduced =
            reducedBySymmetries(archive().best().expression, firstRows(run().samples(), rowsCompared), tolerance);
        if (!reduced) return;
        std::vector<Expression> variables;
        variables.reserve(reduced->variables.size());
        for (const Form& variable : reduced->variables) variables.push_back(toExpression(variable));
        const Expression scale = toExpression({reduced->scale});
        Problem problem = problemIn(variables, scale);
        problem.samples.weights.clear();  // without noise, the rows of largest scale have no more to tell than the rest
        std::vector<Form> forms;
        for (const Expression& formula : formulasFor(problem, effort))
            forms.push_back(archive().objective().formOf(scale * formula.substituted(variables)));
        state().offer(offersOf(std::move(forms), Source::Symmetries));
        archive().polishBest(run().budget());
    }
};

}  // namespace

std::unique_ptr<Strategy> strategies::symmetries(SearchState& state, std::uint64_t seed) {
    constexpr std::size_t mostInputs = 12;
    const Samples& samples = state.run->samples();
    if (samples.inputs.size() < 2 || samples.inputs.size() > mostInputs || samples.rows() < handfulOfRows ||
        !state.computed || state.archive.objective().assumptions().dimensions.constrain())
        return nullptr;
    return std::make_unique<SymmetrySearch>(state, seed);
}

}  // namespace blockfit
