#include "core/search/search_state.h"

#include "core/engines/precision.h"
#include "core/form/cost.h"

#include <algorithm>

namespace blockfit {

std::size_t subsampleRows(std::size_t variables) {
    constexpr std::size_t forAnInput = 24;
    constexpr std::size_t spare = 96;
    constexpr std::size_t fewest = 160;
    constexpr std::size_t most = 640;
    return std::clamp(spare + forAnInput * variables, fewest, most);
}

SearchState::SearchState(Archive& itsArchive, const SearchOptions& itsOptions, Budget& itsBudget, Run* itsRun)
    : archive(itsArchive), options(itsOptions), budget(itsBudget), run(itsRun),
      computed(archive.objective().worstCase() != nullptr || looksComputed(archive.rows().target)) {}

void SearchState::offer(std::vector<Offer> offers) {
    for (const Offer& each : offers) migrants.push_back(each.form);
    for (Form& leader : archive.consider(std::move(offers), budget)) migrants.push_back(std::move(leader));
    polishIfExact();
}

void SearchState::polishIfExact() {
    constexpr double excessOfASeries = 40;  // which takes as long to polish as many rounds, and hardly shortens
    const Ranked& best = archive.best();
    if (best.noise.exact && excessCost(best.form, best.cost) < excessOfASeries && archive.polishBest(budget))
        migrants.push_back(archive.best().form);
}

void SearchState::shareBest() {
    const Form& best = archive.best().form;
    if (excessCost(best, costOf(best, archive.rows().variables())) == 0) migrants.push_back(best);
}

void SearchState::addTransformedFit(TransformedFit fit) {
    constexpr std::size_t mostKept = 16;
    if (transformedFits.size() == mostKept) transformedFits.erase(transformedFits.begin());
    transformedFits.push_back(std::move(fit));
}

std::vector<double> SearchState::noiseWeights(const Subsample& subsample) const {
    std::vector<double> weights = archive.rows().weights;
    weights.resize(subsample.rows.count());
    return weights;
}

bool SearchState::hasLargeError() const {
    constexpr double largeError = 0.004;
    return archive.error() > largeError;
}

bool SearchState::mayBeEmpirical() const {
    constexpr double closeError = 1e-3;
    return !archive.solved() && archive.best().error > closeError;
}

/// It also fills the archive's cache of residual tests, before the strategies of a round read that side by side.
Regime SearchState::regime() const {
    if (fewRows && archive.leavesNoise() && archive.residuals().areNoise() &&
        archive.objective().worstCase() == nullptr)
        return Regime::Noise;
    return computed ? Regime::Computed : Regime::Measured;
}

}  // namespace blockfit
