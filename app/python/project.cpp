#include "app/python/binding.h"
#include "core/base/code_points.h"
#include "core/export/export.h"
#include "core/export/knowledge_outline.h"
#include "core/export/latex_export.h"
#include "core/export/notebook_html.h"
#include "core/export/outline.h"
#include "core/export/program_outline.h"
#include "core/formula/groups.h"
#include "core/inference/predict.h"
#include "core/inference/trajectories.h"
#include "core/notation/latex.h"
#include "core/project/project_file.h"
#include "core/project/store/keywords.h"
#include "core/view/bare_names.h"
#include "core/view/dynamics_wording.h"
#include "core/view/short_list.h"
#include "core/view/wording.h"
#include "core/workbench/note_text.h"

#include <algorithm>
#include <limits>

namespace blockfit::python {
namespace {

const Equation& firstOf(const StartedProject& held) {
    return held.project.equations.front();
}

/// The model's formula, or a system's rates.
Rates formulasOf(const StartedProject& held) {
    return held.project.dynamics ? firstOrderRates(held.project) : held.project.formulas();
}

std::vector<std::string> pythonTexts(std::span<const Note> notes) {
    return textsFor(notes, FrontEnd::Python);
}

std::vector<std::string> warningsAmong(Notes notes) {
    std::erase_if(notes, [](const Note& note) { return note.kind == NoteKind::Restatement; });
    return pythonTexts(notes);
}

StartedProject opened(const std::filesystem::path& file, const std::string& target,
                      const std::vector<std::string>& notes) {
    Project project = openProject(file);
    if (!target.empty()) project = {{project.equations[project.equationNamed(target)]}};
    if (!project.dynamics && project.equations.size() > 1)
        throw InputError("The project has several targets. Choose one as the target.");
    (void)project.formulas();  // throws if a model is missing
    return {std::move(project), Notes(notes.begin(), notes.end())};
}

std::optional<std::string_view> findingOf(const StartedProject& held) {
    const std::optional<Finding> finding = held.project.finding();
    return finding ? std::optional(findingWords[static_cast<std::size_t>(*finding)]) : std::nullopt;
}

std::vector<std::string> sentencesOf(const StartedProject& held) {
    if (held.project.dynamics) return systemSentences(held.project);
    std::vector<std::string> sentences = outcomeSentences(firstOf(held), shownModel(firstOf(held), 0));
    std::ranges::move(rivalSentences(firstOf(held)), std::back_inserter(sentences));
    return sentences;
}

std::vector<std::string> latexOf(const StartedProject& held, std::optional<int> digits) {
    const Equation& first = firstOf(held);
    const int shown = digits ? *digits : faithfulDigits(first.model(), first.problem->samples);
    std::vector<std::string> texts;
    for (const Expression& formula : formulasOf(held))
        texts.push_back(toLatex(formula, latexNames(*first.problem), shown));
    return texts;
}

std::size_t groupNumberOf(const Problem& problem, const std::string& label) {
    const std::vector<std::string>& labels = problem.inputs.back().groups;
    const auto found = std::ranges::find(labels, label);
    if (found == labels.end()) throw InputError(inQuotes(label) + " is none of the fitted groups.");
    return found - labels.begin();
}

/// Each formula as its nodes in postfix order: a word, with the operands that it takes and what a leaf holds.
nb::list postfixOf(const StartedProject& held, const std::optional<std::string>& group) {
    const Problem& problem = *firstOf(held).problem;
    const std::vector<std::string> names = bareInputNames(problem);
    nb::list formulas;
    for (const Expression& whole : formulasOf(held)) {
        const Expression formula = group ? inGroup(whole, groupNumberOf(problem, *group)) : whole;
        nb::list nodes;
        for (const Node& node : formula.nodes()) {
            if (node.op == Op::Constant)
                nodes.append(nb::make_tuple(node.fitted ? "fitted" : "exact", 0, node.value));
            else if (node.op == Op::Variable || node.op == Op::ByGroup)
                nodes.append(nb::make_tuple("symbol", arity(node.op),
                                            node.op == Op::Variable ? names[node.variable] : node.name.text()));
            else
                nodes.append(nb::make_tuple(infoOf(node.op).word, arity(node.op), 0));
        }
        formulas.append(nodes);
    }
    return formulas;
}

nb::list frontRows(const StartedProject& held) {
    const Equation& equation = firstOf(held);
    nb::list rows;
    for (std::size_t i = 0; const FormulaOutline& each : frontOutline(equation))
        rows.append(nb::make_tuple(each.size, each.errors.rmse, each.errors.r2, each.expression,
                                   equation.summary.front[i++].expression == equation.model().expression));
    return rows;
}

nb::list shortListRows(const StartedProject& held) {
    nb::list rows;
    for (const ShapeOutline& each : withoutGil([&] { return shortListOutline(firstOf(held)); }))
        rows.append(nb::make_tuple(each.probability, each.formula.expression, each.law, each.formula.size,
                                   each.formula.errors.rmse, each.measureAt, each.deviations));
    return rows;
}

nb::list parameterRows(const StartedProject& held) {
    constexpr double none = std::numeric_limits<double>::quiet_NaN();
    nb::list rows;
    for (const Estimate& each : withoutGil([&] { return namedEstimates(firstOf(held)); })) {
        const double reach = each.hasError() ? each.reach : none;
        rows.append(nb::make_tuple(each.name, each.group, each.value, each.hasError() ? each.standardError : none,
                                   each.value - reach, each.value + reach, each.unit, each.meaning,
                                   each.hasError() ? "fitted" : each.stateText(), each.betweenSd.value_or(none)));
    }
    return rows;
}

nb::tuple predicted(const StartedProject& held, const Table& table, std::optional<double> level, bool confidence) {
    std::optional<IntervalRequest> interval;
    if (level) interval = {*level, confidence ? IntervalKind::Confidence : IntervalKind::Prediction};
    const Prediction made = withoutGil([&] { return predict(firstOf(held), table, interval); });
    nb::dict columns;
    columns["predicted"] = toArray(made.values);
    if (made.bounds) {
        std::vector<std::string_view> statuses(made.statuses.size());
        std::ranges::transform(made.statuses, statuses.begin(), statusName);
        columns["lower"] = toArray(made.bounds->lower);
        columns["upper"] = toArray(made.bounds->upper);
        columns["status"] = statuses;
    }
    return nb::make_tuple(columns, pythonTexts(made.notes), warningsAmong(made.notes));
}

nb::tuple forecasted(const StartedProject& held, std::vector<std::pair<std::string, double>> values,
                     std::optional<double> from, std::optional<double> until, std::size_t rows,
                     const std::optional<Table>& drives) {
    const ForecastRequest request{std::move(values), from, until, rows, drives ? &*drives : nullptr};
    const Forecast made = withoutGil([&] { return forecast(held.project, request); });
    const Variable& clock = held.project.dynamics->series->target;
    nb::dict columns;
    if (clock.time) {
        nb::list dates;
        for (const double elapsed : made.trajectory.times) dates.append(dateText(elapsed, *clock.time));
        columns[nb::cast(clock.name)] = dates;
    }
    for (std::size_t v = 0; const Variable& variable : systemVariables(held.project))
        columns[nb::cast(variable.name)] = toArray(made.trajectory.values[v++]);
    return nb::make_tuple(clock.time ? elapsedText(*clock.time) : clock.name, toArray(made.trajectory.times), columns,
                          warningsAmong(made.notes));
}

}  // namespace

void bindProject(nb::module_& module) {
    using Held = const StartedProject&;
    const nb::call_guard<nb::gil_scoped_release> released;
    module.def("open_project", opened, released);
    nb::class_<StartedProject>(module, "Project")
        .def("table_notes", [](Held held) { return pythonTexts(held.notes); })
        .def("table_warnings", [](Held held) { return warningsAmong(held.notes); })
        .def("is_system", [](Held held) { return held.project.dynamics.has_value(); })
        .def("inputs", [](Held held) { return inputNames(*firstOf(held).problem); })
        .def("shown_names", [](Held held) { return bareInputNames(*firstOf(held).problem); })
        .def("expressions",
             [](Held held) {
                 std::vector<std::string> texts;
                 for (const Expression& formula : formulasOf(held))
                     texts.push_back(textForPrograms(formula, firstOf(held).problem->symbols()));
                 return texts;
             })
        .def("rmse", [](Held held) { return firstOf(held).model().leading().rmse; })
        .def("rmse_standard_error", [](Held held) { return firstOf(held).model().expected.standardError; })
        .def("probability",
             [](Held held) { return listedProbability(firstOf(held).summary, firstOf(held).model().expression); })
        .def("probability_of_others", [](Held held) { return probabilityOfOthers(firstOf(held).summary); })
        .def("short_list", shortListRows)
        .def("finding", findingOf)
        .def("sentences", sentencesOf, released)
        .def("latex", latexOf, released)
        .def("postfix", postfixOf)
        .def("front", frontRows)
        .def("parameters", parameterRows)
        .def("predict", predicted)
        .def("forecast", forecasted)
        .def("with_choice",
             [](StartedProject held, std::size_t index) {
                 Equation& equation = held.project.equations.front();
                 equation = withChoice(equation, equation.summary.front.at(index));
                 return held;
             })
        .def(
            "html", [](Held held) { return notebookHtml(held.project, pythonTexts(held.notes)); }, released)
        .def(
            "export",
            [](Held held, std::string_view format, std::optional<int> digits) {
                Export made = exportProject(held.project, {exportFormatNamed(format), digits});
                return std::pair(std::move(made.text), std::move(made.notes));
            },
            released)
        .def(
            "save", [](Held held, const std::filesystem::path& file) { saveProject(held.project, file); }, released);
}

}  // namespace blockfit::python
