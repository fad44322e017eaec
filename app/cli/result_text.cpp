#include "app/cli/result_text.h"

#include "core/export/estimate_outline.h"
#include "core/export/outline.h"
#include "core/export/system_export.h"
#include "core/export/validation_outline.h"
#include "core/notation/print.h"
#include "core/view/wording.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace blockfit::cli {
namespace {

/// Columns padded to their widest cell, under a blank line and a heading.
std::string tableText(std::string_view heading, const TextTable& rows) {
    const auto width = [](const std::string& cell) {
        return std::ranges::count_if(cell, [](char byte) { return (byte & 0xc0) != 0x80; });
    };
    std::vector<std::ptrdiff_t> widths(rows.front().size());
    for (const auto& row : rows)
        for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], width(row[i]));
    std::string text = fmt::format("\n{}\n", heading);
    for (const auto& row : rows) {
        for (std::size_t i = 0; i < row.size(); ++i)
            text += "  " + oneLine(row[i]) + std::string(i + 1 < row.size() ? widths[i] - width(row[i]) : 0, ' ');
        text.erase(text.find_last_not_of(' ') + 1);
        text += '\n';
    }
    return text;
}

std::string equationText(const Problem& problem, const Expression& expression) {
    return fmt::format("{} = {}\n", oneLine(problem.target.name),
                       toText(expression, formulaNames(problem), {Dialect::Readable}));
}

/// A line for each block and factor, indented by its depth.
void addParts(const Part& parent, const std::vector<std::string>& names, const std::string& indent, std::string& text) {
    for (const Part& part : parent.children) {
        if (part.kind == PartKind::Sum) {
            addParts(part, names, indent, text);
            continue;
        }
        text += fmt::format("{}{}: {}\n", indent, partTitle(part, names),
                            toText(part.expression, names, {Dialect::Readable}));
        if (!part.joinsTerms) addParts(part, names, indent + "  ", text);
    }
}

/// Only where the formula alone does not say all: with groups, units or a law's meanings.
std::string parametersText(const Estimates& estimates) {
    const auto saysMore = [](const Estimate& each) {
        return !each.name.empty() && (each.group || !each.unit.empty() || !each.meaning.empty());
    };
    return std::ranges::any_of(estimates.numbers, saysMore) ? tableText("Parameters", parameterTable(estimates)) : "";
}

std::string linesText(std::span<const std::string> sentences) {
    std::string text;
    for (const std::string& sentence : sentences)
        if (!sentence.empty()) text += oneLine(sentence) + '\n';
    return text.empty() ? text : '\n' + text;
}

std::string targetText(const Equation& equation) {
    const Problem& problem = *equation.problem;
    const RoundedModel shown = shownModel(equation);
    const Estimates estimates = estimatesOf(equation.study(), Draft{equation.model()});
    const TextTable shortList = shortListTable(equation);
    std::string text = equationText(problem, shown.model.expression) +
                       linesText(outcomeSentences(equation, shown, &estimates)) +
                       (shortList.empty() ? "" : tableText(shortListHeading, shortList)) + parametersText(estimates) +
                       tableText("Errors", errorTable(shown.model));
    if (const Part tree = decompose(shown.model.expression); !tree.children.empty()) {
        text += "\nBlocks and factors\n";
        addParts(tree, formulaNames(problem), "  ", text);
    }
    if (equation.summary.front.size() > 1)
        text += tableText("From short to accurate (* is the model above)", frontTable(equation, shownFront(equation)));
    return text +
           fmt::format("\n{} in {:.2f} s.\n", countText(problem.samples.rows(), "row"), equation.summary.seconds.total);
}

}  // namespace

std::string searchText(const Project& project) {
    if (project.dynamics)
        return systemText(project) + fmt::format("\n{} in {:.2f} s.\n",
                                                 countText(project.dynamics->series->samples.rows(), "row"),
                                                 project.equations.front().summary.seconds.total);
    std::string text;
    for (const Equation& equation : project.equations) text += (text.empty() ? "" : "\n") + targetText(equation);
    return text;
}

std::string fitText(const OwnFit& own) {
    constexpr int valueDigits = 10;
    const auto& [equation, fit, estimates] = own;
    const RoundedModel shown = shownModel(equation);
    const GoodnessOfFit& scatter = estimates.scatter;
    const bool isLeastSquares = fit.noise.kind == NoiseKind::Gaussian && fit.noise.hasOneSize() &&
                                scatter.censoredRows == 0 && fit.noise.populations.empty();
    const std::vector<std::string> sentences = {
        isLeastSquares
            ? fmt::format("The residual sum of squares is {}, with {} of freedom.",
                          numberText(scatter.chiSquare, valueDigits), countText(std::lround(scatter.freedom), "degree"))
            : "",
        shown.costly ? shown.cost : ""};
    return equationText(*equation.problem, shown.model.expression) +
           linesText(claimSentences(equation, shown, &estimates)) +
           (fit.values.empty() ? "" : tableText("Parameters", parameterTable(estimates))) +
           tableText("Errors", errorTable(shown.model)) + linesText(sentences);
}

std::string validationText(const Equation& equation, const Validation& validation) {
    const Model& best = equation.summary.best();
    const Expression shown = roundedConstants(best.expression, faithfulDigits(best, equation.problem->samples));
    return equationText(*equation.problem, shown) + linesText(validationSentences(equation, validation)) +
           (validation.folds.empty() ? "" : tableText("Folds", validationTable(equation, validation)));
}

}  // namespace blockfit::cli
