#include "core/workbench/simulation.h"

#include "core/base/phrases.h"
#include "core/problem/box_problem.h"
#include "core/problem/variable_names.h"
#include "core/runs/command.h"
#include "core/view/progress_text.h"
#include "core/workbench/calls.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <sstream>

namespace blockfit {

Problem withoutRows(const Problem& problem) {
    Problem blank{.inputs = problem.inputs, .target = problem.target, .knowledge = problem.knowledge};
    blank.samples.inputs.resize(blank.inputs.size());
    blank.target.min = -HUGE_VAL;  // so that nothing that is known conflicts with values yet to come
    blank.target.max = HUGE_VAL;
    return blank;
}

Equation startOnRuns(std::span<const VariableRange> ranges, const CallSettings& asked, std::string source) {
    if (ranges.empty()) throw InputError("There is no variable, so there is nothing to discover.");
    Problem problem = withoutRows(problemOver(ranges, asked.columns.target));
    return {.problem = knownProblem(std::move(problem), asked.knowledge, asked.from),
            .source = std::move(source),
            .options = asked.search};
}

std::string commandSource(const std::string& line) {
    constexpr std::size_t enoughLetters = 24;
    std::string source = "runs of";
    std::istringstream words(line);
    for (std::string word; source.size() < enoughLetters && words >> word && word.find('{') == std::string::npos;)
        if (!word.starts_with('-')) source += ' ' + word.substr(word.find_last_of("/\\") + 1);
    return source;
}

Equation startOnCommand(const std::string& line, std::span<const VariableRange> ranges, const CallSettings& asked) {
    std::vector<std::string> names(ranges.size());
    std::ranges::transform(ranges, names.begin(), &VariableRange::name);
    (void)makeCommandSimulator(line, names);
    Equation equation = startOnRuns(ranges, asked, commandSource(line));
    equation.command = {line, asked.runs};
    return equation;
}

StartedProject searchedByRuns(Equation equation, const Simulator& simulator, const RunSettings& settings,
                              const std::stop_token& stop, const RunsObserver& observer) {
    if (const std::optional<std::string> fault = equation.options.firstProblem()) throw InputError(*fault);
    RunsOutcome outcome =
        discoverByRuns(simulator, withoutRows(*equation.problem), settings, equation.options, stop, observer);
    Equation found{.problem = std::move(outcome.rows.problem),
                   .source = std::move(equation.source),
                   .options = equation.options,
                   .summary = std::move(outcome.summary),
                   .split = std::move(outcome.rows.split),
                   .command = std::move(equation.command)};
    return {{{std::move(found)}}, std::move(outcome.notes)};
}

StartedProject searchedByCommand(Equation equation, const std::stop_token& stop, const RunsObserver& observer) {
    const Command command = equation.command;
    const std::unique_ptr<Simulator> program = makeCommandSimulator(command.line, inputNames(*equation.problem));
    return searchedByRuns(std::move(equation), *program, command.settings, stop, observer);
}

std::string runsText(RunCount count) {
    return fmt::format("{} made, {}{} left", countText(count.made, "run"),
                       count.gaps > 0 ? fmt::format("{} without a value, ", count.gaps) : "", count.left());
}

RunsObserver statusObserver(const Equation& equation, std::function<void(const std::string&)> show) {
    const auto runs = std::make_shared<std::string>();
    const auto onRun = [runs, show](RunCount count) { show(*runs = runsText(count)); };
    const auto onProgress = [runs, show = std::move(show), project = Project{{equation}}](const Progress& now) {
        if (const std::optional<std::string> text = progressText(project, 0, now)) show(*runs + "; " + *text);
    };
    return {.onRun = onRun, .onProgress = onProgress};
}

}  // namespace blockfit
