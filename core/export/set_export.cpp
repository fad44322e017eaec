#include "core/export/set_export.h"

#include "core/export/code_names.h"
#include "core/export/json_export.h"
#include "core/export/latex_export.h"
#include "core/formula/symbols.h"
#include "core/notation/latex.h"
#include "core/notation/print.h"
#include "core/workbench/dynamics.h"
#include "core/workbench/store/keywords.h"
#include "core/workbench/wording.h"

#include "core/export/json_parts.h"
#include "core/export/knowledge_outline.h"
#include <algorithm>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

namespace blockfit {
namespace {

constexpr int digitsForPeople = 6;

std::string roundingSentence(const ProjectSet& set, int digits) {
    const auto changes = [&](const Expression& rate) { return roundedConstants(rate, digits) != rate; };
    return std::ranges::any_of(set.equations(), changes)
               ? fmt::format("The constants are rounded to {} digits here; the errors are those at full precision.",
                             digits)
               : "";
}

std::string systemComments(const ProjectSet& set, std::string_view mark, int digits) {
    std::vector<std::string> sentences = systemSentences(set);
    sentences.push_back(roundingSentence(set, digits));
    std::string text;
    for (const std::string& sentence : sentences)
        if (!sentence.empty()) text += fmt::format("{}{}\n", mark, oneLine(sentence));
    return text;
}

std::string plainSystem(const ProjectSet& set, std::span<const std::string> names, const std::string& clock,
                        PrintOptions options) {
    const Equations rates = firstOrderRates(set);
    std::string text;
    for (std::size_t v = 0; v < rates.size(); ++v)
        text += fmt::format("d{}/d{} = {}\n", oneLine(names[v]), oneLine(clock), toText(rates[v], names, options));
    return text;
}

std::string latexSystem(const ProjectSet& set, int digits, bool document) {
    constexpr double lineWidth = 27;  // ems, beside the equals sign and the equation's number
    constexpr double narrowest = 12;
    Problem bare{set.members.front().problem->inputs};
    bare.inputs.push_back(set.dynamics->log->target);
    const std::vector<std::string> names = latexNames(bare);
    const auto nameOf = [&](std::size_t v) { return toLatex(Expression::variable(static_cast<int>(v)), names); };
    const Equations rates = firstOrderRates(set);
    double leftWidth = 0;
    for (int v = 0; v < std::ssize(rates); ++v)
        leftWidth = std::max(leftWidth, latexWidth(Expression::variable(v), names));
    std::vector<std::string> rows;
    for (std::size_t v = 0; v < rates.size(); ++v) {
        const std::vector<std::string> lines =
            toLatexLines(roundedConstants(rates[v], digits), names, std::max(narrowest, lineWidth - leftWidth));
        rows.push_back(fmt::format(R"(\frac{{\mathrm{{d}}{}}}{{\mathrm{{d}}{}}} &= {})", nameOf(v),
                                   nameOf(names.size() - 1), fmt::join(lines, " \\notag \\\\\n  &\\quad ")));
    }
    const std::string system = fmt::format("\\begin{{align}}\n  {}\n\\end{{align}}\n", fmt::join(rows, " \\\\\n  "));
    if (!document) return system + systemComments(set, "% ", digits);
    std::string text = system;
    for (const std::string& sentence : systemSentences(set)) text += latexText(oneLine(sentence)) + "\n";
    return latexDocument(text + roundingSentence(set, digits) + "\n");
}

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

    SystemCode(const ProjectSet& set, const ExportOptions& options) {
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
        comment += systemComments(set, std::string(mark) + " ", digits);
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

void addStateReport(ExportedJson& equation, const StateReport& state) {
    equation["finding"] = findingWords[static_cast<std::size_t>(state.finding)];
    equation["expected_error"] = expectedJson(state.forecast);
    equation["next_row"] = errorsJson(state.nextRow);
    equation["simulated"] = errorsJson(state.simulated);
    equation["noise"] = {
        {"absolute", state.noise.absolute}, {"relative", state.noise.relative}, {"drift", state.noise.drift}};
}

ExportedJson systemJson(const ProjectSet& set, int digits) {
    const Problem& problem = *set.members.front().problem;
    const Summary& summary = set.members.front().summary;
    const SystemReport* report = set.report();
    const Equations rates = firstOrderRates(set);
    ExportedJson json{{"equations", ExportedJson::array()}, {"variables", ExportedJson::array()}};
    for (std::size_t v = 0; v < rates.size(); ++v) {
        ExportedJson equation{{"state", problem.inputs[v].symbol},
                              {"expression", textForPrograms(roundedConstants(rates[v], digits), problem.symbols())},
                              {"latex", toLatex(rates[v], latexNames(problem), digits)}};
        if (report != nullptr && v < report->states.size()) addStateReport(equation, report->states[v]);
        json["equations"].push_back(std::move(equation));
    }
    for (const Variable& variable : problem.inputs)
        json["variables"].push_back({{"symbol", variable.symbol},
                                     {"column", variable.name},
                                     {"unit", variable.unit},
                                     {"min", variable.min},
                                     {"max", variable.max}});
    json["clock"] = {{"symbol", set.dynamics->log->target.symbol}, {"column", set.dynamics->log->target.name}};
    json["order"] = set.dynamics->roles.order;
    json["rows"] = set.dynamics->log->samples.rows();
    json["finding"] =
        report != nullptr ? ExportedJson(findingWords[static_cast<std::size_t>(report->finding)]) : ExportedJson();
    json["starts"] = report != nullptr ? ExportedJson(report->starts) : ExportedJson();
    json["stop_reason"] = stopWords[static_cast<std::size_t>(summary.stopReason)];
    json["evaluations"] = summary.evaluations;
    json["seconds"] = {{"total", summary.seconds.total}};
    json["notes"] = systemSentences(set);
    return json;
}

Export targetsExport(const ProjectSet& set, const ExportOptions& options) {
    if (options.format != ExportFormat::Json && options.format != ExportFormat::Text)
        throw InputError(
            "The project has several targets, which only JSON and text can hold together. Choose one target.");
    Export all;
    ExportedJson targets = ExportedJson::array();
    for (const Project& member : set.members) {
        const Export one = exportModel(member, options);
        if (options.format == ExportFormat::Json) targets.push_back(ExportedJson::parse(one.text));
        all.text += member.problem->target.symbol + " = " + one.text;
        all.notes.insert(all.notes.end(), one.notes.begin(), one.notes.end());
    }
    if (options.format == ExportFormat::Json) all.text = jsonText({{"targets", std::move(targets)}});
    return all;
}

}  // namespace

Export exportSet(const ProjectSet& set, const ExportOptions& options) {
    if (!set.dynamics)
        return set.members.size() == 1 ? exportModel(set.members.front(), options) : targetsExport(set, options);
    const int digits = options.digits.value_or(options.format == ExportFormat::Latex ? digitsForPeople : 0);
    Export result;
    if (options.format == ExportFormat::Latex) {
        result.text = latexSystem(set, digits, options.document);
    } else if (options.format == ExportFormat::Text) {
        result.text = plainSystem(set, set.members.front().problem->symbols(), set.dynamics->log->target.symbol,
                                  {.digits = digits});
    } else if (options.format == ExportFormat::Json) {
        result.text = jsonText(systemJson(set, digits));
    } else if (options.format == ExportFormat::Python) {
        result.text = pythonSystem({set, options});
    } else if (options.format == ExportFormat::Matlab) {
        const SystemCode code(set, options);
        result = {matlabSystem(code),
                  {fmt::format("MATLAB looks for this function in a file called {}.m.", code.name)}};
    } else {
        throw InputError("A system can be written as LaTeX, text, Python, MATLAB or JSON. For another format, choose "
                         "one state's equation.");
    }
    if (std::string rounding = roundingSentence(set, digits); !rounding.empty())
        result.notes.push_back(std::move(rounding));
    return result;
}

std::string systemText(const ProjectSet& set) {
    std::string text =
        plainSystem(set, formulaNames(*set.members.front().problem),
                    std::string(withoutUnit(set.dynamics->log->target.name)), {Dialect::Readable, digitsForPeople});
    return text + "\n" + systemComments(set, "", digitsForPeople);
}

}  // namespace blockfit
