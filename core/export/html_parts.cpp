#include "core/export/html_parts.h"

#include "core/export/markup.h"
#include "core/inference/inspect.h"
#include "core/view/bare_names.h"

#include <fmt/format.h>

namespace blockfit {

std::string tableHtml(const TextTable& rows) {
    std::string html = "<table>\n";
    for (const auto& row : rows) {
        html += "<tr>";
        for (const std::string& cell : row)
            html += fmt::format("<{0}>{1}</{0}>", &row == &rows.front() ? "th" : "td", htmlText(cell));
        html += "</tr>\n";
    }
    return html + "</table>\n";
}

std::string equationHtml(const std::string& left, const std::string& right) {
    return fmt::format("<div class=\"formula\">{}<math><mo form=\"infix\">=</mo></math>{}</div>\n", left, right);
}

std::string outcomeHtml(const Equation& equation, const RoundedModel& shown, const Estimates& estimates) {
    const std::vector<std::string> names = bareNames(*equation.problem);
    std::string html =
        equationHtml(toMathml(Expression::variable(0), {&names.back(), 1}), toMathml(shown.model.expression, names));
    for (const std::string& sentence : outcomeSentences(equation, shown, &estimates))
        html += fmt::format("<p{}>{}</p>\n", sentence == shown.hazard ? " class=\"hazard\"" : "", htmlText(sentence));
    if (const TextTable shortList = shortListTable(equation); !shortList.empty())
        html += fmt::format("<p class=\"faint\">{}</p>\n{}", shortListHeading, tableHtml(shortList));
    return html + tableHtml(errorTable(shown.model));
}

std::string partsHtml(const Study& study, const Part& parent) {
    if (parent.children.empty() || parent.joinsTerms) return {};
    if (parent.children.front().kind == PartKind::Sum) return partsHtml(study, parent.children.front());
    const std::vector<std::string> names = bareInputNames(study.problem());
    const bool severalBlocks = parent.kind == PartKind::Sum && parent.children.size() > 1;
    const std::vector<double> shares = severalBlocks ? blockShares(study, parent) : std::vector<double>();
    std::string html = "<ul>\n";
    for (std::size_t i = 0; i < parent.children.size(); ++i) {
        const Part& part = parent.children[i];
        const std::string share = severalBlocks ? fmt::format(", {:.1f}% of block variance", 100 * shares[i]) : "";
        html += fmt::format("<li><span class=\"faint\">{}{}:</span> {}\n{}</li>\n", htmlText(partTitle(part, names)),
                            share, toMathml(part.expression, names), partsHtml(study, part));
    }
    return html + "</ul>\n";
}

}  // namespace blockfit
