#include "app/library/blockfit/dynamics.h"

#include "app/library/columns.h"
#include "core/export/knowledge_outline.h"
#include "core/export/latex_export.h"
#include "core/notation/latex.h"
#include "core/notation/print.h"
#include "core/table/table_reader.h"
#include "core/workbench/dynamics.h"
#include "core/workbench/wording.h"

namespace blockfit::api {
namespace {

System searchLog(const Table& table, const DynamicsOptions& options, const std::stop_token& stop) {
    const DynamicsChoices choices{.clock = options.clock,
                                  .run = options.run,
                                  .states = options.states,
                                  .drives = options.inputs,
                                  .order = options.order};
    const SearchOptions search{.seconds = options.seconds,
                               .threads = options.threads,
                               .seed = options.seed,
                               .maxEvaluations = options.maxEvaluations};
    StartedSet started = startDynamics(table, choices, {}, search);
    const ProjectSet set = searched(std::move(started.set), stop);
    const Problem& problem = *set.members.front().problem;
    System system{.exact = set.report()->finding == Finding::Exact,
                  .inputs = inputNames(problem),
                  .symbols = problem.symbols(),
                  .notes = std::move(started.notes)};
    for (const Expression& rate : firstOrderRates(set))
        system.equations.push_back({system.symbols[system.equations.size()], textForPrograms(rate, system.symbols),
                                    toLatex(rate, latexNames(problem))});
    for (std::string& sentence : systemSentences(set)) system.notes.push_back(std::move(sentence));
    return system;
}

}  // namespace

System discoverDynamics(const std::vector<Column>& table, const DynamicsOptions& options,
                        const std::stop_token& stop) try {
    return searchLog(tableOf(table), options, stop);
} catch (const InputError& error) {
    throw std::invalid_argument(error.what());
}

System discoverDynamicsInFile(const std::filesystem::path& file, const DynamicsOptions& options,
                              const std::stop_token& stop) try {
    return searchLog(readTableFile(file), options, stop);
} catch (const InputError& error) {
    throw std::invalid_argument(error.what());
}

}  // namespace blockfit::api
