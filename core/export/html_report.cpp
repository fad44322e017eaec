#include "core/export/html_report.h"
#include "core/export/html_parts.h"

#include "core/export/estimate_outline.h"
#include "core/export/latex_export.h"
#include "core/export/markup.h"
#include "core/export/methods.h"
#include "core/export/report_figures.h"
#include "core/export/svg.h"
#include "core/export/validation_outline.h"
#include "core/formula/parameters.h"
#include "core/inference/inspect.h"
#include "core/notation/print.h"
#include "core/view/axis.h"
#include "core/view/bare_names.h"
#include "core/view/wording.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <sstream>

namespace blockfit {
namespace {

constexpr std::string_view reportStyle = R"(
:root { color-scheme: light dark; --ink: #1d2329; --faint: #5b6670; --rule: #dde1e5; --paper: #fff;
        --red: #b3261e; }
@media (prefers-color-scheme: dark) {
  :root { --ink: #e6e9ec; --faint: #a3adb6; --rule: #39414a; --paper: #1b1f23; --red: #ff8a80; } }
body { font: 15px/1.5 system-ui, sans-serif; color: var(--ink); background: var(--paper); max-width: 64em;
       margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere; }
h2 { margin-top: 1.8em; border-bottom: 1px solid var(--rule); }
table { border-collapse: collapse; margin: 1em 0; font-variant-numeric: tabular-nums; }
th, td { text-align: left; padding: .25em 1.4em .25em 0; border-bottom: 1px solid var(--rule); vertical-align: top; }
th, td:not(:last-child) { overflow-wrap: normal; }
p { margin: .45em 0; }
li { margin: .4em 0; }
math { font-size: 1.1em; margin: .2em 0; }
.name { font-style: italic; }
.formula { font-size: 1.35em; margin: .6em 0; padding: .4em 0; overflow: auto hidden; }
.faint, figcaption { color: var(--faint); }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(19em, 1fr)); gap: 1.2em; }
figure { margin: 0; text-align: center; break-inside: avoid; }
.main { margin: 1.5em 0; }
.main svg { zoom: 1.45; max-width: 100%; height: auto; }
pre { overflow: auto; }
.figures svg { width: 100%; height: auto; }
.hazard { color: var(--red); font-weight: 600; }
)";

std::string figureGrid(const std::string& figures) {
    return "<div class=\"figures\">\n" + figures + "</div>\n";
}

std::string modelSection(const Equation& equation, const RoundedModel& shown, const Estimates& estimates) {
    return outcomeHtml(equation, shown, estimates) +
           fmt::format("<p class=\"faint\">At full precision: <code>{}</code></p>\n",
                       htmlText(toText(equation.model().expression, equation.problem->symbols())));
}

std::string parametersSection(const Equation& equation, const Estimates& estimates, const ExportOptions& options) {
    constexpr std::size_t mostCorrelationsShown = 12;
    const Problem& problem = *equation.problem;
    const TextTable table = estimateTable(estimates, faithfulDigits(equation.model(), problem.samples));
    if (table.size() < 2) return {};
    std::vector<std::string> names = bareNames(problem);
    const std::string target = toMathml(Expression::variable(0), {&names.back(), 1});
    const Expression symbolic =
        withParametersAsSymbols(withAllNamed(equation.model().expression, problem.symbols()), names);
    const TextTable correlations = correlationTable(estimates);
    const Export latex = latexExport(equation, shownModel(equation, options.digits), {.symbolic = true});
    std::string source;
    std::istringstream lines(latex.text);
    for (std::string line; std::getline(lines, line);) source += htmlText(line) + '\n';
    return fmt::format(
        "<h2>Parameters</h2>\n<div class=\"formula\">{}<math><mo form=\"infix\">=</mo></math>{}</div>\n{}{}"
        "<details><summary>As LaTeX</summary><pre>{}</pre></details>\n",
        target, toMathml(symbolic, names), tableHtml(table),
        correlations.empty() || correlations.size() > mostCorrelationsShown + 1 ? "" : tableHtml(correlations), source);
}

std::string validationSection(const Equation& equation) {
    if (!equation.validation) return {};
    const std::vector<std::string> sentences =
        aboutTheSearch(equation, validationSentences(equation, *equation.validation));
    return fmt::format("<h2>Validation</h2>\n<p>{}</p>\n{}", htmlText(fmt::format("{}", fmt::join(sentences, " "))),
                       tableHtml(validationTable(equation, *equation.validation)));
}

std::string dataSection(const Equation& equation) {
    const Problem& problem = *equation.problem;
    TextTable table{{"Variable", "Symbol", "From", "To"}};
    std::vector<Variable> variables = problem.inputs;
    variables.push_back(problem.target);
    for (const Variable& variable : variables)
        table.push_back({axisTitle(variable), variable.symbol, valueText(variable.min, variable),
                         valueText(variable.max, variable)});
    std::string about = fmt::format("{}{} from {}{}.", countText(problem.samples.rows(), "row"),
                                    problem.samples.weights.empty() ? "" : " with weights",
                                    equation.formula.empty() ? "" : "the typed expression ",
                                    equation.formula.empty() ? equation.source : equation.formula);
    if (!equation.summary.front.empty())
        about += fmt::format(" The search took {:.2f} s, with seed {} and engine {}.", equation.summary.seconds.total,
                             equation.options.seed, engineName(equation.options.engine));
    return fmt::format("<h2>Data</h2>\n<p>{}</p>\n{}", htmlText(about), tableHtml(table));
}

}  // namespace

std::string htmlReport(const Equation& equation, const RoundedModel& shown, const ExportOptions& options) {
    const Expression& expression = shown.model.expression;
    const Study study = equation.study();
    const Estimates estimates = estimatesOf(study, equation.draftInHand());
    const Drawing figure = drawFigure(ModelCurves(study, equation.average(), CurveDetail::Screen), options.figure);
    std::string body = modelSection(equation, shown, estimates) +
                       fmt::format("<figure class=\"main\">{}<figcaption>{}</figcaption></figure>\n", toSvg(figure),
                                   htmlText(figure.description)) +
                       parametersSection(equation, estimates, options) + "<h2>Methods</h2>\n<p>" +
                       htmlText(methodsParagraph(equation, estimates)) + "</p>\n";
    if (const Part tree = decompose(expression); !tree.children.empty())
        body += "<h2>Blocks and factors</h2>\n" + partsHtml(study, tree) +
                figureGrid(factorFigures(study, expression, tree));
    body += "<h2>Accuracy</h2>\n" + samplingNote(study) + figureGrid(accuracyFigures(study, expression)) +
            validationSection(equation);
    if (equation.summary.front.size() > 1) {
        const std::vector<Model> front = shownFront(equation);
        body += "<h2>From short to accurate</h2>\n" + figureGrid(frontFigure(equation, front)) +
                tableHtml(frontTable(equation, front));
    }
    return fmt::format("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>\n"
                       "<meta name=\"viewport\" content=\"width=device-width\"/>\n"
                       "<title>A formula for {0}</title>\n<style>{1}</style>\n</head>\n<body>\n"
                       "<h1>A formula for {0}</h1>\n{2}{3}<p class=\"faint\">Written by BlockFit {4}.</p>\n"
                       "</body>\n</html>\n",
                       htmlText(equation.problem->target.name), std::string(reportStyle) + darkFigureRules(), body,
                       dataSection(equation), BLOCKFIT_VERSION);
}

}  // namespace blockfit
