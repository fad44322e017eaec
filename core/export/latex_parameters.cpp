#include "core/export/latex_parameters.h"

#include "core/export/estimate_outline.h"
#include "core/notation/latex.h"
#include "core/view/plot/text_runs.h"

#include <algorithm>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <utility>

namespace blockfit {
namespace {

std::string latexSymbol(const std::string& name) {
    return "$" + toLatex(Expression::variable(0), {&name, 1}) + "$";
}

/// Braces keep a bracket at the start of a row from being read as an argument of the line break before it.
std::string latexRow(const std::vector<std::string>& cells) {
    return fmt::format("  {}{} \\\\\n", cells.front().starts_with('[') ? "{}" : "", fmt::join(cells, " & "));
}

std::string latexTabular(const TextTable& table, const std::string& columns) {
    constexpr std::size_t rowsOnAPage = 36;
    std::string text;
    for (std::size_t first = 1; first < table.size(); first += rowsOnAPage) {
        text += "\\begin{center}\\small\\renewcommand{\\arraystretch}{1.15}\\setlength{\\tabcolsep}{4pt}\n"
                "\\begin{tabular}{" +
                columns + "}\n  \\hline\n" + latexRow(table.front()) + "  \\hline\n";
        for (std::size_t row = first; row < std::min(table.size(), first + rowsOnAPage); ++row)
            text += latexRow(table[row]);
        text += "  \\hline\n\\end{tabular}\n\\end{center}\n";
    }
    return text;
}

}  // namespace

std::string latexNumberText(std::string_view number) {
    const std::size_t power = number.find('e');
    if (power == std::string_view::npos) return fmt::format("${}$", number);
    return fmt::format("${}{{\\times}}10^{{{}}}$", number.substr(0, power), number.substr(power + 1));
}

std::string latexUnit(std::string_view unit) {
    std::string text;
    for (const TextRun& run : unitRuns(unit))
        text += run.level == TextRun::Level::Base     ? latexText(run.text)
                : run.level == TextRun::Level::Raised ? "\\textsuperscript{" + latexText(run.text) + "}"
                                                      : "\\textsubscript{" + latexText(run.text) + "}";
    return text;
}

std::string latexParameterTable(const Problem& problem, const Estimates& estimates, int digits, bool withNames) {
    constexpr std::size_t longLabel = 14;  // characters; longer ones are wrapped
    const std::optional<int> groupInput = problem.groupInput();
    const std::string groupHeading = groupInput ? latexText(problem.inputs[*groupInput].name) + "{}" : "Group";
    TextTable table{
        {"Parameter", groupHeading, "Value", "Unit", "Std.\\ error", "95\\% interval", "SD between groups"}};
    std::vector<std::string> meanings;
    bool longLabels = groupHeading.size() > longLabel;
    for (int previous = -1; const Estimate& estimate : estimates.numbers) {
        if (estimate.name.empty()) continue;
        const bool first = std::exchange(previous, estimate.node) != estimate.node;
        const EstimateTexts texts = textsOf(estimate, digits);
        // An exact model's interval would only repeat its value.
        const bool interval = texts.low != texts.high;
        table.push_back({withNames && first ? latexSymbol(estimate.name) : "", latexText(groupText(estimate)),
                         latexNumberText(texts.value), latexUnit(estimate.unit),
                         estimate.hasError() ? latexNumberText(texts.error) : texts.error,
                         interval ? latexNumberText(texts.low) + " to " + latexNumberText(texts.high) : "",
                         estimate.betweenSd ? latexNumberText(texts.betweenSd) : ""});
        longLabels = longLabels || estimate.group.value_or("").size() > longLabel;
        if (first && !estimate.meaning.empty())
            meanings.push_back(latexSymbol(estimate.name) + " is " + latexText(estimate.meaning));
    }
    if (table.size() == 1) return {};
    table = withoutEmptyColumns(std::move(table));
    std::string columns;
    for (const std::string& heading : table.front())
        columns += heading == groupHeading && longLabels                                    ? "p{7em}"
                   : heading == groupHeading || heading == "Parameter" || heading == "Unit" ? "l"
                                                                                            : "r";
    return latexTabular(table, columns) +
           (meanings.empty() ? "" : fmt::format("Here {}.\n", fmt::join(meanings, "; ")));
}

}  // namespace blockfit
