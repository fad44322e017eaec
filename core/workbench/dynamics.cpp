#include "core/workbench/dynamics.h"

#include "core/dynamics/discover_system.h"
#include "core/dynamics/final_fit.h"
#include "core/formula/parameters.h"

namespace blockfit {
namespace {

SystemProblem systemProblemOf(const ProjectSet& set) {
    SystemProblem problem{set.dynamics->series, set.dynamics->roles};
    for (const Project& member : set.members) problem.states.push_back({member.problem, member.split, member.options});
    return problem;
}

void takeRates(ProjectSet& set, const SystemProblem& problem) {
    for (std::size_t i = 0; i < set.members.size(); ++i) {
        set.members[i].problem = problem.states[i].problem;
        set.members[i].split = problem.states[i].split;
        set.members[i].remeasure();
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

StartedSet startDynamics(const Table& table, const DynamicsChoices& choices, const std::string& source,
                         const SearchOptions& options) {
    LogProblem made = makeLogProblem(table, choices, options);
    ProjectSet set{.dynamics = Dynamics{made.system.series, made.system.roles}};
    for (const StateProblem& state : made.system.states)
        set.members.push_back({.problem = state.problem, .source = source, .options = options, .split = state.split});
    return {std::move(set), std::move(made.notes)};
}

ProjectSet searchedSystem(ProjectSet set, const std::stop_token& stop, const SetProgressHandler& onProgress) {
    DiscoveredSystem found = discoverSystem(systemProblemOf(set), stop, onProgress);
    takeRates(set, found.problem);
    for (std::size_t i = 0; i < set.members.size(); ++i) {
        set.members[i].summary = std::move(found.summaries[i]);
        set.members[i].draft.reset();
        set.members[i].validation.reset();
    }
    set.dynamics->report = std::move(found.report);
    return set;
}

ProjectSet refittedSystem(ProjectSet set) {
    SystemProblem problem = systemProblemOf(set);
    Equations start;
    for (const Project& member : set.members) start.push_back(withLocksHeld(member.draftInHand()));
    SystemReport report = refitSystem(problem, std::move(start));
    takeRates(set, problem);
    for (std::size_t i = 0; i < set.members.size(); ++i) {
        Project& member = set.members[i];
        Draft draft = member.draftInHand();
        std::vector<Node> nodes = draft.model.expression.nodes();
        for (std::size_t node = 0; node < nodes.size(); ++node)
            nodes[node].value = report.equations[i].nodes()[node].value;
        report.equations[i] = Expression(std::move(nodes));
        if (report.equations[i] == draft.model.expression) continue;
        draft.model = problem.states[i].measured(report.equations[i], std::string(ownEditSource));
        member = afterStep(std::move(member), {std::move(draft)});
    }
    set.dynamics->report = std::move(report);
    return set;
}

}  // namespace blockfit
