#include "core/search/discover.h"

#include "core/base/input_error.h"
#include "core/base/parallel.h"
#include "core/base/random.h"
#include "core/form/convert.h"
#include "core/formula/parameters.h"
#include "core/search/pipeline.h"
#include "core/search/summarize.h"

namespace blockfit {

Summary discover(const Problem& problem, const RowSplit& split, const SearchOptions& options,
                 std::span<const Model> earlier, const std::stop_token& stop, const ProgressHandler& onProgress) {
    Run run(problem, split, options, stop, onProgress);
    Summary summary;
    withThreads(options.threads, [&] {
        for (const Model& model : earlier) run.ledger().considerAsIs(model.expression, model.source);
        runPipeline(run, options.seed);
        summary = run.finish();
    });
    return summary;
}

Summary discover(const Problem& problem, const SearchOptions& options, const std::stop_token& stop,
                 const ProgressHandler& onProgress) {
    return discover(problem, splitFor(problem, options), options, {}, stop, onProgress);
}

Summary rankModels(const Problem& problem, const RowSplit& split, const SearchOptions& options,
                   std::span<const Model> models) {
    Run run(problem, split, options, {}, {});
    Summary summary;
    withThreads(options.threads, [&] {
        run.enter(Phase::Assembling);
        std::vector<Offer> offers;
        for (const Model& model : models) {
            if (hasNamedParameters(model.expression))
                run.ledger().considerAsIs(model.expression, model.source);
            else if (Gate::refusalOf(model.expression).empty())
                offers.push_back({toForm(model.expression), model.source});
        }
        run.ledger().consider(std::move(offers), run.budget());
        summary = run.finish();
    });
    return summary;
}

Summary appraise(const Problem& problem, const RowSplit& split, const Model& model) {
    const SearchOptions options;
    Run run(problem, split, options, {}, {});
    const Objective& objective = run.ledger().objective();
    const Ranked ranked = objective.ranked(model.expression, model.source);
    return summarize({&ranked}, objective, problem, split, run.budget());
}

}  // namespace blockfit
