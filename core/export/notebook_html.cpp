#include "core/export/notebook_html.h"

#include "core/export/estimate_outline.h"
#include "core/export/export.h"
#include "core/export/html_parts.h"
#include "core/export/markup.h"
#include "core/notation/print.h"
#include "core/table/recipe_steps.h"
#include "core/view/bare_names.h"
#include "core/view/dynamics_wording.h"

#include <fmt/format.h>

namespace blockfit {
namespace {

// The last two classes keep MathJax from reading dollar signs in users' text as mathematics.
constexpr std::string_view notebookOpening = R"(<div class="blockfit mathjax_ignore tex2jax_ignore"><style>
.blockfit .formula { font-size: 1.4em; margin: .4em 0; padding: .3em 0; overflow: auto hidden; }
.blockfit .name { font-style: italic; }
.blockfit .faint { opacity: .7; }
.blockfit .hazard { color: #d5443c; font-weight: 600; }
.blockfit p, .blockfit li { margin: .35em 0; }
.blockfit table { margin: .8em 0; }
.blockfit th, .blockfit td { text-align: left; padding-right: 1.2em; }
</style>
)";

std::string paragraphsHtml(std::span<const std::string> sentences) {
    std::string html;
    for (const std::string& sentence : sentences)
        if (!sentence.empty()) html += "<p>" + htmlText(sentence) + "</p>\n";
    return html;
}

std::string notebookModel(const Equation& equation) {
    const RoundedModel shown = shownModel(equation);
    const Study study = equation.study();
    const Estimates estimates = estimatesOf(study, equation.draftInHand());
    const TextTable parameters = estimateTable(estimates, faithfulDigits(equation.model(), equation.problem->samples));
    return outcomeHtml(equation, shown, estimates) +
           paragraphsHtml(std::array{conditionSentence(equation.problem->recipe)}) +
           (parameters.size() > 1 ? tableHtml(parameters) : "") + partsHtml(study, decompose(shown.model.expression));
}

std::string notebookSystem(const Project& project) {
    constexpr int digits = 6;
    const Problem& problem = *project.equations.front().problem;
    const std::vector<std::string> names = bareInputNames(problem);
    const std::string clock = htmlText(bareNames(*project.dynamics->series).back());
    std::string html;
    for (std::size_t v = 0; const Expression& rate : firstOrderRates(project)) {
        constexpr std::string_view d = R"(<mi mathvariant="normal">d</mi>)";
        const std::string left = fmt::format("<math displaystyle=\"true\"><mfrac><mrow>{0}<mi>{1}</mi></mrow>"
                                             "<mrow>{0}<mi>{2}</mi></mrow></mfrac></math>",
                                             d, htmlText(names[v++]), clock);
        html += equationHtml(left, toMathml(roundedConstants(rate, digits), names));
    }
    return html + paragraphsHtml(systemSentences(project)) +
           paragraphsHtml(exportProject(project, {.format = ExportFormat::Text, .digits = digits}).notes);
}

}  // namespace

std::string notebookHtml(const Project& project, std::span<const std::string> notes) {
    return std::string(notebookOpening) +
           (project.dynamics ? notebookSystem(project) : notebookModel(project.equations.front())) +
           "<div class=\"faint\">" + paragraphsHtml(notes) + "</div></div>\n";
}

}  // namespace blockfit
