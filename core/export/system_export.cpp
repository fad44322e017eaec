#include "core/export/system_export.h"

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

std::string roundingSentence(const Project& project, int digits) {
    const auto changes = [&](const Expression& rate) { return roundedConstants(rate, digits) != rate; };
    return std::ranges::any_of(project.formulas(), changes)
               ? fmt::format("The constants are rounded to {} digits here; the errors are those at full precision.",
                             digits)
               : "";
}

std::vector<std::string> systemClaims(const Project& project, int digits) {
    std::vector<std::string> sentences = systemSentences(project);
    sentences.push_back(roundingSentence(project, digits));
    std::erase(sentences, "");
    return sentences;
}

std::string systemComments(const Project& project, std::string_view mark, int digits) {
    std::string text;
    for (const std::string& claim : systemClaims(project, digits)) text += fmt::format("{}{}\n", mark, oneLine(claim));
    return text;
}

std::string plainSystem(const Project& project, std::span<const std::string> names, const std::string& clock,
                        PrintOptions options) {
    const Rates rates = firstOrderRates(project);
    std::string text;
    for (std::size_t v = 0; v < rates.size(); ++v)
        text += fmt::format("d{}/d{} = {}\n", oneLine(names[v]), oneLine(clock), toText(rates[v], names, options));
    return text;
}

std::string latexSystem(const Project& project, int digits, bool document) {
    constexpr double lineWidth = 27;  // ems, beside the equals sign and the equation's number
    constexpr double narrowest = 12;
    Problem bare{project.equations.front().problem->inputs};
    bare.inputs.push_back(project.dynamics->series->target);
    const std::vector<std::string> names = latexNames(bare);
    const auto nameOf = [&](std::size_t v) { return toLatex(Expression::variable(static_cast<int>(v)), names); };
    const Rates rates = firstOrderRates(project);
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
    if (!document) return system + systemComments(project, "% ", digits);
    std::string text = system;
    for (const std::string& sentence : systemSentences(project)) text += latexText(oneLine(sentence)) + "\n";
    return latexDocument(text + roundingSentence(project, digits) + "\n");
}

void addStateReport(ExportedJson& entry, const StateReport& state) {
    entry["finding"] = findingWords[static_cast<std::size_t>(state.finding)];
    entry["expected_error"] = expectedJson(state.forecast);
    entry["next_row"] = errorsJson(state.nextRow);
    entry["simulated"] = errorsJson(state.simulated);
    entry["noise"] = {
        {"absolute", state.noise.absolute}, {"relative", state.noise.relative}, {"drift", state.noise.process}};
}

ExportedJson systemJson(const Project& project, int digits) {
    const Problem& problem = *project.equations.front().problem;
    const Summary& summary = project.equations.front().summary;
    const SystemReport* report = project.report();
    const Rates rates = firstOrderRates(project);
    ExportedJson json{{"equations", ExportedJson::array()}, {"variables", ExportedJson::array()}};
    for (std::size_t v = 0; v < rates.size(); ++v) {
        ExportedJson entry{{"state", problem.inputs[v].symbol},
                           {"expression", textForPrograms(roundedConstants(rates[v], digits), problem.symbols())},
                           {"latex", toLatex(rates[v], latexNames(problem), digits)}};
        if (report != nullptr && v < report->states.size()) addStateReport(entry, report->states[v]);
        json["equations"].push_back(std::move(entry));
    }
    for (const Variable& variable : problem.inputs)
        json["variables"].push_back({{"symbol", variable.symbol},
                                     {"column", variable.name},
                                     {"unit", variable.unit},
                                     {"min", variable.min},
                                     {"max", variable.max}});
    json["clock"] = {{"symbol", project.dynamics->series->target.symbol},
                     {"column", project.dynamics->series->target.name}};
    json["order"] = project.dynamics->roles.order;
    json["rows"] = project.dynamics->series->samples.rows();
    json["finding"] =
        report != nullptr ? ExportedJson(findingWords[static_cast<std::size_t>(report->finding)]) : ExportedJson();
    json["starts"] = report != nullptr ? ExportedJson(report->starts) : ExportedJson();
    json["stop_reason"] = stopWords[static_cast<std::size_t>(summary.stopReason)];
    json["evaluations"] = summary.evaluations;
    json["seconds"] = {{"total", summary.seconds.total}};
    json["notes"] = systemSentences(project);
    return json;
}

}  // namespace

Export systemExport(const Project& project, const ExportOptions& options) {
    const int digits = options.digits.value_or(options.format == ExportFormat::Latex ? digitsForPeople : 0);
    Export result;
    if (options.format == ExportFormat::Latex) {
        result.text = latexSystem(project, digits, options.document);
    } else if (options.format == ExportFormat::Text) {
        result.text = plainSystem(project, project.equations.front().problem->symbols(),
                                  project.dynamics->series->target.symbol, {.digits = digits});
    } else if (options.format == ExportFormat::Json) {
        result.text = jsonText(systemJson(project, digits));
    } else {
        result = systemCodeExport(project, options, systemClaims(project, digits));
    }
    if (std::string rounding = roundingSentence(project, digits); !rounding.empty())
        result.notes.push_back(std::move(rounding));
    return result;
}

std::string systemText(const Project& project) {
    std::string text = plainSystem(project, formulaNames(*project.equations.front().problem),
                                   std::string(withoutUnit(project.dynamics->series->target.name)),
                                   {Dialect::Readable, digitsForPeople});
    return text + "\n" + systemComments(project, "", digitsForPeople);
}

}  // namespace blockfit
