#include "core/search/engine_runs.h"

#include "core/engines/template_engines.h"
#include "core/engines/tree/tree_engines.h"
#include "core/form/convert.h"

namespace blockfit {

NamedEngine engineFor(EngineChoice choice) {
    switch (choice) {
    case EngineChoice::ClosedForm: return {searchByClosedForm, "closed form"};
    case EngineChoice::Ldse: return {searchByLdse, "LDSE"};
    case EngineChoice::Gp: return {searchByGp, "GP"};
    case EngineChoice::Pme: return {searchByPme, "parse-matrix evolution"};
    case EngineChoice::Abcp: return {searchByAbcp, "bee colony"};
    case EngineChoice::Auto: break;
    }
    return {searchByMultigeneGp, "multigene GP"};
}

std::vector<Offer> offersFrom(const EngineRun& run, const Ledger& ledger, const SearchOptions& options,
                              Budget& budget) {
    constexpr std::size_t mostRows = 600;
    Samples samples = firstRows(ledger.training(), std::min(mostRows, 100 + 100 * ledger.rows().variables()));
    samples.weights = ledger.rows().weights;
    samples.weights.resize(samples.rows());
    const EngineTask task{samples,           budget,           run.seed, 1e-10, run.effort, options.functions,
                          options.templates, run.onImprovement};
    std::vector<Offer> offers;
    for (const Proposal& proposal : run.engine.search(task))
        offers.push_back({toForm(proposal.expression), run.engine.name});
    return offers;
}

}  // namespace blockfit
