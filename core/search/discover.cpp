#include "core/search/discover.h"

#include "core/base/parallel.h"
#include "core/form/convert.h"
#include "core/search/pipeline.h"

namespace blockfit {

Summary discover(const Problem& problem, const SearchOptions& options, const std::stop_token& stop,
                 const ProgressHandler& onProgress) {
    return continueDiscovery(problem, options, {}, stop, onProgress);
}

Summary continueDiscovery(const Problem& problem, const SearchOptions& options, std::span<const Model> earlier,
                          const std::stop_token& stop, const ProgressHandler& onProgress) {
    Run run(problem, options, stop, onProgress);
    Summary summary;
    withThreads(options.threads, [&] {
        std::uint64_t seed = options.seed;
        for (const Model& model : earlier) {
            run.ledger().considerAsIs(model.expression, model.source);
            seed = mixBits(seed, startHash(toForm(model.expression)));
        }
        runPipeline(run, seed);
        summary = run.finish();
    });
    return summary;
}

Summary rankModels(const Problem& problem, const SearchOptions& options, std::span<const Model> models) {
    Run run(problem, options, {}, {});
    Summary summary;
    withThreads(options.threads, [&] {
        run.enter(Phase::Assembling);
        std::vector<Offer> offers;
        for (const Model& model : models) offers.push_back({toForm(model.expression), model.source});
        run.ledger().consider(std::move(offers), run.budget());
        summary = run.finish();
    });
    return summary;
}

}  // namespace blockfit
