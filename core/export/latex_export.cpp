#include "core/export/latex_export.h"

#include "core/export/cases.h"
#include "core/export/estimate_outline.h"
#include "core/export/latex_parameters.h"
#include "core/export/methods.h"
#include "core/export/named_parts.h"
#include "core/export/outline.h"
#include "core/formula/groups.h"
#include "core/formula/parameters.h"
#include "core/notation/latex.h"
#include "core/notation/print.h"
#include "core/table/recipe_steps.h"
#include "core/view/bare_names.h"
#include "core/view/short_list.h"
#include "core/view/wording.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace blockfit {
namespace {

/// The 34.5 ems of a 10-point article, less room for the equation's number and for error in our estimates.
constexpr double equationWidth = 30;

struct Definition {
    int left = 0;  ///< Index of its name.
    Expression right;
};

const std::string& settableName(const Variable& variable) {
    return latexCanSet(variable.name) ? variable.name : variable.symbol;
}

/// The inputs' names, and then the target's.
std::vector<std::string> equationNames(const Problem& problem) {
    std::vector<std::string> names = bareNames(problem);
    for (std::size_t i = 0; i < names.size(); ++i)
        if (!latexCanSet(names[i])) names[i] = (i < problem.inputs.size() ? problem.inputs[i] : problem.target).symbol;
    return names;
}

std::string latexName(const std::string& name) {
    return toLatex(Expression::variable(0), {&name, 1});
}

std::string latexNumber(double value, int digits) {
    return std::isfinite(value) ? "$" + toLatex(Expression::parameter(value), {}, digits) + "$" : "undefined";
}

std::string latexValue(double value, const Variable& input) {
    constexpr int digits = 4;
    std::string text = valueText(value, input, digits);
    if (input.time) return text;
    return text.find('e') == std::string::npos ? "$" + text + "$" : latexNumber(value, digits);
}

/// Equations lined up at their equals signs. A left side that would crowd the formula gets a line of its own.
std::string displayEquations(const std::vector<Definition>& definitions, const std::vector<std::string>& names) {
    constexpr double signAndIndent = 2.4;
    constexpr double widestBeside = 5;
    double leftWidth = 0;
    for (const Definition& definition : definitions)
        leftWidth = std::max(leftWidth, latexWidth(Expression::variable(definition.left), names));
    const bool stacked =
        leftWidth > widestBeside &&
        (definitions.size() > 1 || leftWidth + signAndIndent + latexWidth(definitions[0].right, names) > equationWidth);
    const double width = equationWidth - signAndIndent - (stacked ? 1 : leftWidth);

    std::vector<std::string> rows;
    for (const Definition& definition : definitions) {
        const std::string left = toLatex(Expression::variable(definition.left), names);
        const std::vector<std::string> lines = toLatexLines(definition.right, names, width);
        if (definitions.size() == 1 && lines.size() == 1 && !stacked)
            return fmt::format("\\begin{{equation}}\n  {} = {}\n\\end{{equation}}\n", left, lines[0]);
        constexpr double widestBeforeSign = 2;  // ems
        const bool ownLine = stacked && latexWidth(Expression::variable(definition.left), names) > widestBeforeSign;
        if (ownLine) rows.push_back("&" + left);
        rows.push_back(fmt::format("{}&= {}", ownLine ? "" : left + " ", lines[0]));
        for (std::size_t i = 1; i < lines.size(); ++i) rows.push_back("&\\quad " + lines[i]);
    }
    // Unlike `split`, `align` can go on over a page. The last row carries the one number.
    return fmt::format("\\begin{{align}}\n  {}\n\\end{{align}}\n", fmt::join(rows, " \\notag \\\\\n  "));
}

std::string modelEquations(const Problem& problem, const Expression& formula, const ExportOptions& options) {
    std::vector<std::string> inputs = equationNames(problem);
    const std::string target = inputs.back();
    inputs.pop_back();
    const Expression expression = options.symbolic ? withAllNamed(formula, problem.symbols()) : formula;
    NamedParts parts = options.byBlocks ? nameParts(expression, inputs, target) : NamedParts{inputs, expression};
    std::vector<Definition> definitions{{static_cast<int>(parts.names.size()), parts.whole}};
    parts.names.push_back(target);
    for (const NamedParts::Definition& part : parts.definitions)
        definitions.push_back({part.variable, part.expression});
    if (options.symbolic)
        for (Definition& definition : definitions)
            definition.right = withParametersAsSymbols(definition.right, parts.names);
    return displayEquations(definitions, parts.names);
}

std::string latexCases(const Problem& problem, const Expression& expression, const std::vector<std::string>& names) {
    constexpr int digitsOfAnEnd = 4;
    std::vector<std::string> rows;
    for (const FormulaCase& one : casesOf(expression, problem.samples, digitsOfAnEnd)) {
        std::string when;
        for (std::size_t i = 0; i < one.conditions.size(); ++i) {
            const auto& [left, right, strictly] = one.conditions[i];
            if (i == 0 || left != one.conditions[i - 1].right) when += (i == 0 ? "" : ",\\ ") + toLatex(left, names);
            when += (strictly ? " < " : " \\le ") + toLatex(right, names);
        }
        rows.push_back(toLatex(one.formula, names, std::numeric_limits<double>::digits10) + " & \\text{if } " + when);
    }
    if (rows.empty()) return {};
    return fmt::format("\\begin{{equation}}\n  {} = \\begin{{cases}}\n    {}\n  \\end{{cases}}\n\\end{{equation}}\n",
                       latexName(names.back()), fmt::join(rows, " \\\\\n    "));
}

std::string latexErrorTable(const Model& model) {
    std::string table = "\\begin{center}\n\\begin{tabular}{lrrrr}\n  & Rows & RMSE & Largest error & $R^2$ \\\\\n"
                        "  \\hline\n";
    for (const auto& [title, errors] : titledErrors(model)) {
        table +=
            fmt::format("  {} & {} & {} & {} & {} \\\\\n", title, errors.rows, latexNumber(errors.rmse, 3),
                        latexNumber(errors.maxError, 3), errors.r2 > 0 ? r2Text(errors.r2) : latexNumber(errors.r2, 3));
    }
    return table + "\\end{tabular}\n\\end{center}\n";
}

/// A list, and not a table, since a formula may need several lines.
std::string latexRivals(const Equation& equation, const std::vector<std::string>& names) {
    constexpr double lineWidth = 26;  // ems
    if (!equation.modelIsRecommended() || equation.summary.rivals.empty()) return {};
    const Problem& problem = *equation.problem;
    const std::vector<ListedShape> list = shortListOf(equation);
    std::string text = "\\subsection*{Rival shapes}\n\\begin{itemize}\\raggedright\n";
    for (const ListedShape& rival : std::span(list).subspan(1)) {
        const Expression formula =
            roundedConstants(rival.model.expression, faithfulDigits(rival.model, problem.samples));
        text +=
            fmt::format("  \\item {}${}${}. {}\n",
                        rival.probability ? latexText("Probability " + probabilityText(*rival.probability) + ": ") : "",
                        fmt::join(toLatexLines(formula, names, lineWidth), "$\\\\\n    $"),
                        rival.law.empty() ? "" : " (" + latexText(rival.law) + ")",
                        latexText(measureSentence(rival, problem, names)));
    }
    return text + "\\end{itemize}\n";
}

/// "with $v$ in m/s.", to follow an equation.
std::string latexUnits(const Problem& problem, const Expression& expression, const std::vector<std::string>& names) {
    std::vector<std::string> phrases;
    const auto add = [&](const Variable& variable, const std::string& name) {
        const std::string unit =
            variable.time ? latexText(elapsedText(*variable.time)) : latexUnit(unitBeside(variable, name));
        if (!unit.empty()) phrases.push_back(fmt::format("${}$ in {}", latexName(name), unit));
    };
    add(problem.target, names.back());
    for (const int index : expression.variables()) add(problem.inputs[index], names[index]);
    return phrases.empty() ? "" : "with " + listText(phrases) + ".\n";
}

std::string latexRanges(const Problem& problem, const Expression& expression, const std::vector<std::string>& names) {
    std::vector<std::string> ranges;
    for (const int index : expression.variables()) {
        const Variable& input = problem.inputs[index];
        const std::string unit = input.time ? "" : latexUnit(unitBeside(input, names[index]));
        if (input.groups.empty())
            ranges.push_back(fmt::format("${}$ from {} to {}{}", latexName(names[index]), latexValue(input.min, input),
                                         latexValue(input.max, input), unit.empty() ? "" : "~" + unit));
    }
    return ranges.empty() ? "" : fmt::format("Fitted for {}.\n", listText(ranges));
}

/// Beside numbers it is worth its room only for what they leave out: names, units or groups.
std::string parameterTableFor(const Equation& equation, const Estimates& estimates, const ExportOptions& options) {
    const Model& model = equation.model();
    const bool named = options.symbolic || hasNamedParameters(model.expression);
    const bool units = std::ranges::any_of(estimates.numbers, [](const Estimate& each) { return !each.unit.empty(); });
    if (!options.symbolic && !hasGroupParameters(model.expression) && !units && !(options.document && named)) return {};
    return latexParameterTable(*equation.problem, estimates,
                               options.digits ? *options.digits : faithfulDigits(model, equation.problem->samples),
                               named);
}

std::string latexPage(const Equation& equation, const RoundedModel& shown, const Estimates& estimates,
                      const ExportOptions& options, const std::string& model) {
    const Problem& problem = *equation.problem;
    const std::optional<Law> law = lawOf(problem, equation.model().expression);
    const std::string caption =
        drawFigure(ModelCurves(equation.study(), equation.average()), options.figure).description;
    return fmt::format(
        "\\documentclass{{article}}\n\\usepackage[a4paper,margin=20mm]{{geometry}}\n\\usepackage{{amsmath,graphicx}}\n"
        "\\allowdisplaybreaks\n\\pagestyle{{empty}}\n\\setlength{{\\parindent}}{{0pt}}\n\\sloppy\n\\begin{{document}}\n"
        "\\section*{{{}}}\n{}{}{}\n\\begin{{figure}}[!ht]\n  \\centering\n  \\includegraphics{{{}}}\n"
        "  \\caption{{{}}}\n\\end{{figure}}\n\n\\subsection*{{Methods}}\n{}\n{}\\end{{document}}\n",
        law ? latexText(law->name) : "A formula for " + latexText(settableName(problem.target)), model,
        latexRanges(problem, shown.model.expression, equationNames(problem)),
        shown.hazard.empty() ? "" : latexText(shown.hazard) + "\n", options.figureFile, latexText(caption),
        latexText(methodsParagraph(equation, estimates)),
        latexErrorTable(shown.model) + latexRivals(equation, equationNames(problem)));
}

}  // namespace

std::vector<std::string> latexNames(const Problem& problem) {
    std::vector<std::string> names;
    names.reserve(problem.inputs.size());
    for (const Variable& input : problem.inputs) names.push_back(settableName(input));
    return names;
}

std::string latexDocument(const std::string& body) {
    return "\\documentclass{article}\n\\usepackage{amsmath}\n\\allowdisplaybreaks\n\\pagestyle{empty}\n"
           "\\begin{document}\n\\raggedright\n" +
           body + "\\end{document}\n";
}

Export latexExport(const Equation& equation, const RoundedModel& shown, const ExportOptions& options) {
    const Problem& problem = *equation.problem;
    const Expression& expression = shown.model.expression;
    Export result;
    std::vector<Variable> written{problem.target};
    for (const int index : expression.variables()) written.push_back(problem.inputs[index]);
    for (const Variable& variable : written) {
        if (latexCanSet(variable.name)) continue;
        result.notes.push_back(fmt::format("{} stands for '{}', which pdflatex has no letters for.", variable.symbol,
                                           oneLine(variable.name)));
        result.text += "% " + result.notes.back() + "\n";
    }
    const std::vector<std::string> names = equationNames(problem);
    const Estimates estimates = estimatesOf(equation.study(), equation.draftInHand());
    result.text += modelEquations(problem, expression, options) + latexCases(problem, expression, names) +
                   latexUnits(problem, expression, names) + parameterTableFor(equation, estimates, options);
    if (!options.figureFile.empty()) {
        result.text = latexPage(equation, shown, estimates, options, result.text);
        return result;
    }
    if (const std::string condition = conditionSentence(problem.recipe); !condition.empty())
        result.text += latexText(condition) + "\n";
    for (const std::string& claim : claimSentences(equation, shown, &estimates))
        result.text += (options.document ? latexText(oneLine(claim)) : "% " + oneLine(claim)) + "\n";
    if (!options.document) return result;

    result.text =
        latexDocument(result.text + latexErrorTable(shown.model) + latexRanges(problem, expression, names) +
                      (shown.cost.empty() ? "" : latexText(shown.cost) + "\n") + latexRivals(equation, names));
    return result;
}

}  // namespace blockfit
