#include "core/engines/precision.h"
#include "core/engines/symmetries.h"
#include "core/form/convert.h"
#include "core/search/side_search.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

class SymmetrySearch : public SideSearch {
public:
    SymmetrySearch(Run& run, std::uint64_t seed, std::function<void(std::vector<Offer>)> offer)
        : SideSearch(run, seed), m_offer(std::move(offer)) {}

    void step(std::uint64_t effort) override {
        constexpr double closeError = 0.05;
        constexpr std::size_t rowsCompared = 200;
        constexpr double leastTolerance = 0.03;
        constexpr double mostTolerance = 0.25;
        constexpr double toleranceForAnError = 3;  // times its root: slopes are less accurate than values
        if (archive().error() > closeError || (archive().leavesNoise() && !archive().best().noise.exact)) return;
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
        m_offer(offersOf(std::move(forms), "a search in fewer variables"));
        archive().polishBest(run().budget());
    }

private:
    std::function<void(std::vector<Offer>)> m_offer;
};

}  // namespace

std::unique_ptr<SideSearch> symmetrySearch(Run& run, std::uint64_t seed,
                                           std::function<void(std::vector<Offer>)> offer) {
    constexpr std::size_t mostInputs = 12;
    const Samples& samples = run.samples();
    if (samples.inputs.size() < 2 || samples.inputs.size() > mostInputs || samples.rows() < handfulOfRows ||
        !looksComputed(samples.target))
        return nullptr;
    return std::make_unique<SymmetrySearch>(run, seed, std::move(offer));
}

}  // namespace blockfit
