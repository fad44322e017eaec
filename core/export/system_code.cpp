#include "core/export/system_code.h"

#include "core/base/phrases.h"
#include "core/base/statistics.h"
#include "core/export/code_names.h"
#include "core/notation/print.h"
#include "core/view/wording.h"

#include <algorithm>
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace blockfit {
namespace {

/// What a system's source is made of, in either language.
struct SystemCode {
    std::string name;
    std::string clock;
    std::vector<std::string> states;
    std::vector<std::string> drives;
    std::vector<std::string> rates;
    std::vector<std::string> start;
    std::vector<std::string> floors;  ///< For the solver's absolute tolerance.
    std::string longestStep;          ///< Empty unless the rates depend on a driving input or on the clock.
    std::string comment;

    SystemCode(const Project& project, const ExportOptions& options, std::span<const std::string> claims) {
        constexpr std::string_view taken =
            "|math|solve_ivp|ode45|odeset|numel|imag|rates|state|start|times|drives|path|solution|options|"
            "changes|max_step|stops|stop|first|last|here|inside|grid|piece|sort|unique|eps|zeros|len|zip|";
        constexpr double shareOfRange = 1e-12;
        const bool python = options.format == ExportFormat::Python;
        const Problem& problem = *project.equations.front().problem;
        const std::size_t count = systemVariables(project).size();
        std::vector<std::string> names = problem.symbols();
        if (!project.dynamics->roles.usesClock) names.push_back(project.dynamics->series->target.symbol);
        names = variableNames(names, options.format, taken);
        name = routineName(options.functionName, options.format, taken);
        while (std::ranges::count(names, name) > 0) name += '_';
        clock = names.back();
        states.assign(names.begin(), names.begin() + static_cast<std::ptrdiff_t>(count));
        drives.assign(names.begin() + static_cast<std::ptrdiff_t>(count), names.end() - 1);
        const int digits = options.digits.value_or(0);
        for (const Expression& rate : firstOrderRates(project))
            rates.push_back(toText(rate, names, {python ? Dialect::Python : Dialect::Matlab, digits}));
        for (std::size_t v = 0; v < count; ++v) {
            const double size = std::max(-problem.inputs[v].min, problem.inputs[v].max);
            floors.push_back(numberText(shareOfRange * (size > 0 ? size : 1), 1));
            start.push_back(numberText(project.dynamics->report ? project.dynamics->report->starts.front()[v]
                                                                : problem.samples.inputs[v].front()));
        }
        const char* mark = python ? "#" : "%";
        comment =
            fmt::format("{0} Integrates from `start` at the first of `times`, and gives a row for each time: {1}.\n"
                        "{0} Without `start`, it starts as the first run did. Written by BlockFit.\n",
                        mark, fmt::join(states, ", "));
        if (!drives.empty())
            comment +=
                fmt::format("{0} `drives` is a function of {1} that gives [{2}].\n"
                            "{0} The solver stops at each time in `changes`: list those at which an input jumps.\n",
                            mark, clock, fmt::join(drives, ", "));
        if (!drives.empty() || project.dynamics->roles.usesClock) {
            const TimeSeries series(*project.dynamics->series, project.dynamics->roles);
            longestStep = numberText(quantile(gapsIn(series.runs.front().times), 0.5) / 2, 2);
            comment += fmt::format(
                "{} Its steps are at most `max_step`, half the log's by default. Only a shorter pulse can be missed.\n",
                mark);
        }
        for (const std::string& claim : claims) comment += fmt::format("{} {}\n", mark, oneLine(claim));
        for (std::size_t v = 0; v < count + drives.size(); ++v)
            comment += fmt::format("{}   {}: '{}', fitted from {}\n", mark, names[v], oneLine(problem.inputs[v].name),
                                   rangeText(problem.inputs[v]));
    }
};

std::string pythonSolver(const SystemCode& code) {
    constexpr std::string_view atOnce = R"(def {name}(times, start=({start},){limit}):
    solution = solve_ivp({name}_rates, (times[0], times[-1]), start, method="LSODA", t_eval=times,
                         rtol=1e-10, atol=[{floors}]{limited})
    if not solution.success:
        raise ArithmeticError(solution.message)
    return solution.y.T
)";
    constexpr std::string_view inPieces = R"(def {name}(times, drives, start=({start},), changes=(){limit}):
    times = np.asarray(times, dtype=float)
    stops = np.unique(np.clip([times[0], times[-1], *changes], times.min(), times.max()))
    if times[0] > times[-1]:
        stops = stops[::-1]
    path = np.empty((len(times), len(start)))
    for first, last in zip(stops, stops[1:]):
        here = ((times - first) * (times - last) < 0) | (times == first)
        inside = np.sort(np.nextafter([first, last], [last, first]))  # a jump at either end is another piece's
        solution = solve_ivp({name}_rates, (first, last), start, method="LSODA", t_eval=[*times[here], last],
                             args=(lambda time: drives(min(max(time, inside[0]), inside[1])),),
                             rtol=1e-10, atol=[{floors}]{limited})
        if not solution.success:
            raise ArithmeticError(solution.message)
        path[here], start = solution.y.T[:-1], solution.y.T[-1]
    path[-1] = start
    return path
)";
    const bool limited = !code.longestStep.empty();
    return fmt::format(fmt::runtime(code.drives.empty() ? atOnce : inPieces), fmt::arg("name", code.name),
                       fmt::arg("start", fmt::join(code.start, ", ")), fmt::arg("floors", fmt::join(code.floors, ", ")),
                       fmt::arg("limit", limited ? ", max_step=" + code.longestStep : ""),
                       fmt::arg("limited", limited ? ", max_step=max_step" : ""));
}

std::string pythonSystem(const SystemCode& code) {
    const bool driven = !code.drives.empty();
    const bool callsErf = std::ranges::any_of(
        code.rates, [](const std::string& rate) { return rate.find("math.") != std::string::npos; });
    return fmt::format(R"({imports}import numpy as np
from scipy.integrate import solve_ivp


def {name}_rates({clock}, state{drives}):
    [{states}] = np.asarray(state, dtype=float)
{unpack}    return [
        {rates},
    ]


{comment}{solver})",
                       fmt::arg("imports", callsErf ? "import math\n\n" : ""), fmt::arg("name", code.name),
                       fmt::arg("clock", code.clock), fmt::arg("drives", driven ? ", drives" : ""),
                       fmt::arg("states", fmt::join(code.states, ", ")),
                       fmt::arg("unpack", driven ? fmt::format("    [{}] = np.atleast_1d(drives({}))\n",
                                                               fmt::join(code.drives, ", "), code.clock)
                                                 : ""),
                       fmt::arg("rates", fmt::join(code.rates, ",\n        ")), fmt::arg("comment", code.comment),
                       fmt::arg("solver", pythonSolver(code)));
}

std::string matlabSolver(const SystemCode& code) {
    constexpr std::string_view atOnce = R"(    [~, path] = ode45(@rates, times, start(:), options);
    if numel(times) == 2
        path = path([1, end], :);
    end
)";
    constexpr std::string_view inPieces = R"(    times = times(:);
    stops = unique(min(max([times([1, end]); changes(:)], min(times)), max(times)));
    if times(1) > times(end)
        stops = stops(end:-1:1);
    end
    path = zeros(numel(times), numel(start));
    for stop = 2:numel(stops)
        first = stops(stop - 1);
        last = stops(stop);
        here = (times - first) .* (times - last) < 0;
        inside = sort([first, last]) + [eps(first), -eps(last)];  % a jump at either end is another piece's
        grid = [first; times(here); last];
        [~, piece] = ode45(@(time, state) rates(time, state, drives(min(max(time, inside(1)), inside(2)))), ...
                           grid, start(:), options);
        path(times == first, :) = piece(1, :);
        if numel(grid) > 2
            path(here, :) = piece(2:end - 1, :);
        end
        start = piece(end, :);
    end
    path(end, :) = start;
)";
    const bool driven = !code.drives.empty();
    std::vector<std::pair<std::string, std::string>> defaults{
        {"start", fmt::format("[{}]", fmt::join(code.start, "; "))}};
    if (driven) defaults.emplace_back("changes", "[]");
    if (!code.longestStep.empty()) defaults.emplace_back("max_step", code.longestStep);
    std::string arguments = driven ? "times, drives" : "times";
    std::string body;
    for (int place = driven ? 3 : 2; const auto& [name, value] : defaults) {
        arguments += ", " + name;
        body += fmt::format("    if nargin < {}\n        {} = {};\n    end\n", place++, name, value);
    }
    return fmt::format("function path = {}({})\n{}{}    options = odeset('RelTol', 1e-10, 'AbsTol', [{}]{});\n{}end\n",
                       code.name, arguments, code.comment, body, fmt::join(code.floors, "; "),
                       code.longestStep.empty() ? "" : ", 'MaxStep', max_step", driven ? inPieces : atOnce);
}

std::string matlabSystem(const SystemCode& code) {
    std::string body;
    for (std::size_t v = 0; v < code.states.size(); ++v)
        body += fmt::format("    {} = state({});\n", code.states[v], v + 1);
    for (std::size_t v = 0; v < code.drives.size(); ++v)
        body += fmt::format("    {} = drives({});\n", code.drives[v], v + 1);
    body += fmt::format("    solution = zeros({}, 1);\n", code.rates.size());
    for (std::size_t v = 0; v < code.rates.size(); ++v)
        body += fmt::format("    solution({}) = {};\n", v + 1, code.rates[v]);
    return fmt::format("{}\nfunction solution = rates({}, state{})\n{}    solution(imag(solution) ~= 0) = NaN;\nend\n",
                       matlabSolver(code), code.clock, code.drives.empty() ? "" : ", drives", body);
}

}  // namespace

Export systemCodeExport(const Project& project, const ExportOptions& options, std::span<const std::string> claims) {
    const SystemCode code(project, options, claims);
    if (options.format == ExportFormat::Python) return {pythonSystem(code)};
    return {matlabSystem(code), {fmt::format("MATLAB looks for this function in a file called {}.m.", code.name)}};
}

}  // namespace blockfit
