#include "core/export/system_code.h"

#include "core/base/phrases.h"
#include "core/export/code_names.h"
#include "core/notation/print.h"
#include "core/workbench/dynamics.h"
#include "core/workbench/wording.h"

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
    std::string comment;

    SystemCode(const ProjectSet& set, const ExportOptions& options, std::span<const std::string> claims) {
        constexpr std::string_view taken =
            "|math|solve_ivp|ode45|odeset|numel|imag|rates|state|start|times|drives|path|solution|options|";
        constexpr double shareOfRange = 1e-12;
        const bool python = options.format == ExportFormat::Python;
        const Problem& problem = *set.members.front().problem;
        const std::size_t count = systemVariables(set).size();
        std::vector<std::string> names = problem.symbols();
        if (!set.dynamics->roles.usesClock) names.push_back(set.dynamics->log->target.symbol);
        names = variableNames(names, options.format, taken);
        name = routineName(options.functionName, options.format, taken);
        while (std::ranges::count(names, name) > 0) name += '_';
        clock = names.back();
        states.assign(names.begin(), names.begin() + static_cast<std::ptrdiff_t>(count));
        drives.assign(names.begin() + static_cast<std::ptrdiff_t>(count), names.end() - 1);
        const int digits = options.digits.value_or(0);
        for (const Expression& rate : firstOrderRates(set))
            rates.push_back(toText(rate, names, {python ? Dialect::Python : Dialect::Matlab, digits}));
        for (std::size_t v = 0; v < count; ++v) {
            const double size = std::max(-problem.inputs[v].min, problem.inputs[v].max);
            floors.push_back(numberText(shareOfRange * (size > 0 ? size : 1), 1));
            start.push_back(numberText(set.dynamics->report ? set.dynamics->report->starts.front()[v]
                                                            : problem.samples.inputs[v].front()));
        }
        const char* mark = python ? "#" : "%";
        comment =
            fmt::format("{0} Integrates from `start` at the first of `times`, and gives a row for each time: {1}.\n"
                        "{0} Without `start`, it starts as the first run did. Written by BlockFit.\n",
                        mark, fmt::join(states, ", "));
        if (!drives.empty())
            comment +=
                fmt::format("{} `drives` is a function of {} that gives [{}].\n", mark, clock, fmt::join(drives, ", "));
        for (const std::string& claim : claims) comment += fmt::format("{} {}\n", mark, oneLine(claim));
        for (std::size_t v = 0; v < count + drives.size(); ++v)
            comment += fmt::format("{}   {}: '{}', fitted from {}\n", mark, names[v], oneLine(problem.inputs[v].name),
                                   rangeText(problem.inputs[v]));
    }
};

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


{comment}def {name}(times{drives}, start=({start},)):
    solution = solve_ivp({name}_rates, (times[0], times[-1]), start, method="LSODA", t_eval=times,{args}
                         rtol=1e-10, atol=[{floors}])
    if not solution.success:
        raise ArithmeticError(solution.message)
    return solution.y.T
)",
                       fmt::arg("imports", callsErf ? "import math\n\n" : ""), fmt::arg("name", code.name),
                       fmt::arg("clock", code.clock), fmt::arg("drives", driven ? ", drives" : ""),
                       fmt::arg("states", fmt::join(code.states, ", ")),
                       fmt::arg("unpack", driven ? fmt::format("    [{}] = np.atleast_1d(drives({}))\n",
                                                               fmt::join(code.drives, ", "), code.clock)
                                                 : ""),
                       fmt::arg("rates", fmt::join(code.rates, ",\n        ")), fmt::arg("comment", code.comment),
                       fmt::arg("start", fmt::join(code.start, ", ")),
                       fmt::arg("args", driven ? " args=(drives,)," : ""),
                       fmt::arg("floors", fmt::join(code.floors, ", ")));
}

std::string matlabSystem(const SystemCode& code) {
    const bool driven = !code.drives.empty();
    std::string unpack;
    for (std::size_t v = 0; v < code.states.size(); ++v)
        unpack += fmt::format("    {} = state({});\n", code.states[v], v + 1);
    if (driven) unpack += fmt::format("    drives = drives({});\n", code.clock);
    for (std::size_t v = 0; v < code.drives.size(); ++v)
        unpack += fmt::format("    {} = drives({});\n", code.drives[v], v + 1);
    return fmt::format(R"(function path = {name}(times{drives}, start)
{comment}    if nargin < {arguments}
        start = [{start}];
    end
    options = odeset('RelTol', 1e-10, 'AbsTol', [{floors}]);
    [~, path] = ode45(@({clock}, state) rates({clock}, state{drives}), times, start(:), options);
    if numel(times) == 2
        path = path([1, end], :);
    end
end

function solution = rates({clock}, state{drives})
{unpack}    solution = zeros({count}, 1);
{rates}    solution(imag(solution) ~= 0) = NaN;
end
)",
                       fmt::arg("name", code.name), fmt::arg("drives", driven ? ", drives" : ""),
                       fmt::arg("comment", code.comment), fmt::arg("arguments", driven ? 3 : 2),
                       fmt::arg("start", fmt::join(code.start, "; ")), fmt::arg("floors", fmt::join(code.floors, "; ")),
                       fmt::arg("clock", code.clock), fmt::arg("unpack", unpack), fmt::arg("count", code.rates.size()),
                       fmt::arg("rates", [&] {
                           std::string lines;
                           for (std::size_t v = 0; v < code.rates.size(); ++v)
                               lines += fmt::format("    solution({}) = {};\n", v + 1, code.rates[v]);
                           return lines;
                       }()));
}

}  // namespace

Export systemCodeExport(const ProjectSet& set, const ExportOptions& options, std::span<const std::string> claims) {
    const SystemCode code(set, options, claims);
    if (options.format == ExportFormat::Python) return {pythonSystem(code)};
    return {matlabSystem(code), {fmt::format("MATLAB looks for this function in a file called {}.m.", code.name)}};
}

}  // namespace blockfit
