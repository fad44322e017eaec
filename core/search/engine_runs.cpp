#include "core/search/engine_runs.h"

#include "core/base/parallel.h"
#include "core/base/random.h"
#include "core/engines/template_engines.h"
#include "core/engines/tree/tree_engines.h"
#include "core/form/convert.h"

namespace blockfit {

NamedEngine engineFor(EngineChoice choice) {
    switch (choice) {
    case EngineChoice::ClosedForm: return {searchByClosedForm, "closed form"};
    case EngineChoice::Ldse: return {searchByLdse, "simplex evolution"};
    case EngineChoice::Gp: return {searchByGp, "genetic programming"};
    case EngineChoice::Pme: return {searchByPme, "parse-matrix evolution"};
    case EngineChoice::Abcp: return {searchByAbcp, "bee colony"};
    case EngineChoice::Auto: break;
    }
    return {searchByMultigeneGp, "genetic programming of a sum"};
}

std::vector<Offer> offersFrom(const EngineRun& run, const Archive& archive, const SearchOptions& options,
                              Budget& budget) {
    constexpr std::size_t rowsForAnInput = 100;  // as in the paper
    constexpr std::size_t mostRows = 600;
    Samples samples =
        firstRows(archive.training(), std::min(mostRows, rowsForAnInput * (1 + archive.rows().variables())));
    samples.weights = archive.rows().weights;
    samples.weights.resize(samples.rows());
    // Several runs may share what is left of a limit on evaluations.
    constexpr std::uint64_t leastEffort = 4000;
    const std::uint64_t effort = std::min(run.effort, std::max(leastEffort, budget.evaluationsLeft() / 4));
    const EngineTask task{.samples = samples,
                          .budget = budget,
                          .seed = run.seed,
                          .effort = effort,
                          .functions = options.functions,
                          .templates = options.templates,
                          .onImprovement = run.onImprovement};
    std::vector<Offer> offers;
    for (const Proposal& proposal : run.engine.search(task))
        offers.push_back({toForm(proposal.expression), run.engine.name});
    return offers;
}

std::vector<Offer> offersFromTwoRuns(const EngineRun& run, const Archive& archive, const SearchOptions& options,
                                     Budget& budget) {
    EngineRun second = run;
    second.seed = mixBits(run.seed, 1);
    if (options.engine == EngineChoice::Auto) {
        // Beside a sum of trees runs a single one, which is likelier to be a law and takes half as long to evaluate.
        second.engine = engineFor(bestTreeEngine);
        second.effort *= 2;
    }
    std::array<std::vector<Offer>, 2> found;
    parallelFor(2, [&](std::size_t i) { found[i] = offersFrom(i == 0 ? run : second, archive, options, budget); });
    std::ranges::move(found[1], std::back_inserter(found[0]));
    return std::move(found[0]);
}

}  // namespace blockfit
