#include "core/workbench/dynamics.h"

#include "core/dynamics/discover_system.h"
#include "core/dynamics/final_fit.h"
#include "core/formula/parameters.h"

namespace blockfit {
namespace {

SystemProblem systemProblemOf(const Project& project) {
    SystemProblem problem{project.dynamics->series, project.dynamics->roles};
    for (const Equation& equation : project.equations)
        problem.states.push_back({equation.problem, equation.split, equation.options});
    return problem;
}

void takeRates(Project& project, const SystemProblem& problem) {
    for (std::size_t i = 0; i < project.equations.size(); ++i) {
        project.equations[i].problem = problem.states[i].problem;
        project.equations[i].split = problem.states[i].split;
        project.equations[i].remeasure();
    }
}

Expression withLocksHeld(const Draft& draft) {
    std::vector<Node> nodes = draft.model.expression.nodes();
    for (int node = 0; node < std::ssize(nodes); ++node)
        if (nodes[node].op == Op::Constant && draft.isLocked(node))
            for (const int same : occurrencesOf(draft.model.expression, node)) nodes[same].fitted = false;
    return Expression(std::move(nodes));
}

}  // namespace

StartedProject startDynamics(const Table& table, const DynamicsChoices& choices, const std::string& source,
                             const SearchOptions& options) {
    SeriesProblem made = makeSeriesProblem(table, choices, options);
    Project project{.dynamics = Dynamics{made.system.series, made.system.roles}};
    for (const StateProblem& state : made.system.states)
        project.equations.push_back({.problem = state.problem,
                                     .source = source,
                                     .options = options,
                                     .split = state.split,
                                     .hasEstimatedRates = true});
    return {std::move(project), std::move(made.notes)};
}

Project searchedSystem(Project project, const std::stop_token& stop, const EquationProgressHandler& onProgress) {
    DiscoveredSystem found = discoverSystem(systemProblemOf(project), stop, onProgress);
    takeRates(project, found.problem);
    for (std::size_t i = 0; i < project.equations.size(); ++i) {
        project.equations[i].summary = std::move(found.summaries[i]);
        project.equations[i].draft.reset();
        project.equations[i].validation.reset();
    }
    project.dynamics->report = std::move(found.report);
    return project;
}

Project refittedSystem(Project project) {
    SystemProblem problem = systemProblemOf(project);
    Rates start;
    for (const Equation& equation : project.equations) start.push_back(withLocksHeld(equation.draftInHand()));
    SystemReport report = refitSystem(problem, std::move(start));
    takeRates(project, problem);
    for (std::size_t i = 0; i < project.equations.size(); ++i) {
        Equation& equation = project.equations[i];
        Draft draft = equation.draftInHand();
        std::vector<Node> nodes = draft.model.expression.nodes();
        for (std::size_t node = 0; node < nodes.size(); ++node)
            nodes[node].value = report.equations[i].nodes()[node].value;
        report.equations[i] = Expression(std::move(nodes));
        if (report.equations[i] == draft.model.expression) continue;
        draft.model = problem.states[i].measured(report.equations[i], Source::Edit);
        equation = afterStep(std::move(equation), {std::move(draft)});
    }
    project.dynamics->report = std::move(report);
    return project;
}

}  // namespace blockfit
