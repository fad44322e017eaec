#include "core/export/set_export.h"

#include "core/export/json_export.h"
#include "core/export/json_parts.h"
#include "core/export/knowledge_outline.h"
#include "core/export/latex_export.h"
#include "core/export/system_code.h"
#include "core/formula/symbols.h"
#include "core/notation/latex.h"
#include "core/notation/print.h"
#include "core/project/store/keywords.h"
#include "core/view/dynamics_wording.h"
#include "core/view/wording.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include <algorithm>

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

std::vector<std::string> systemClaims(const ProjectSet& set, int digits) {
    std::vector<std::string> sentences = systemSentences(set);
    sentences.push_back(roundingSentence(set, digits));
    std::erase(sentences, "");
    return sentences;
}

std::string systemComments(const ProjectSet& set, std::string_view mark, int digits) {
    std::string text;
    for (const std::string& claim : systemClaims(set, digits)) text += fmt::format("{}{}\n", mark, oneLine(claim));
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
    bare.inputs.push_back(set.dynamics->series->target);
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
    json["clock"] = {{"symbol", set.dynamics->series->target.symbol}, {"column", set.dynamics->series->target.name}};
    json["order"] = set.dynamics->roles.order;
    json["rows"] = set.dynamics->series->samples.rows();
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
        result.text = plainSystem(set, set.members.front().problem->symbols(), set.dynamics->series->target.symbol,
                                  {.digits = digits});
    } else if (options.format == ExportFormat::Json) {
        result.text = jsonText(systemJson(set, digits));
    } else if (options.format == ExportFormat::Python || options.format == ExportFormat::Matlab) {
        result = systemCodeExport(set, options, systemClaims(set, digits));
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
                    std::string(withoutUnit(set.dynamics->series->target.name)), {Dialect::Readable, digitsForPeople});
    return text + "\n" + systemComments(set, "", digitsForPeople);
}

}  // namespace blockfit
