#include "app/library/blockfit/dynamics.h"

#include "app/library/access.h"
#include "core/export/program_outline.h"
#include "core/view/dynamics_wording.h"
#include "core/view/wording.h"

namespace blockfit::api {

System discoverDynamics(const Table& table, const std::string& clock, const Options& options, const Settings& settings,
                        const std::stop_token& stop) {
    return withPublicErrors([&] {
        CallSettings asked = settingsOf(options, settings, DynamicsCall);
        asked.dynamics.clock = clock;
        StartedProject started = startOnLog(Access::rowsOf(table), asked, Access::sourceOf(table));
        const blockfit::Project project = searched(std::move(started.project), stop);
        const Problem& problem = *project.equations.front().problem;
        System system{.exact = project.finding() == Finding::Exact,
                      .inputs = inputNames(problem),
                      .symbols = problem.symbols(),
                      .notes = textsFor(started.notes, FrontEnd::Library)};
        for (const Expression& rate : firstOrderRates(project)) {
            const FormulaOutline outline = formulaOutline({rate}, problem);
            system.equations.push_back({system.symbols[system.equations.size()], outline.expression, outline.latex});
        }
        for (std::string& sentence : systemSentences(project)) system.notes.push_back(std::move(sentence));
        return system;
    });
}

}  // namespace blockfit::api
