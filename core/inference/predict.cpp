#include "core/inference/predict.h"

#include "core/base/code_points.h"
#include "core/base/phrases.h"
#include "core/fit/likelihood/populations.h"
#include "core/inference/new_rows.h"
#include "core/inference/rounding.h"
#include "core/notation/print.h"
#include "core/problem/value_text.h"
#include "core/score/poles.h"
#include "core/table/csv_writer.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <ostream>

namespace blockfit {
namespace {

/// Gives `status` to the rows that `applies` to, unless they have a graver one, and says so in a note.
void flagRows(Prediction& prediction, const Table& table, RowStatus status, const std::string& what,
              const std::function<bool(std::size_t)>& applies) {
    constexpr std::size_t mostLines = 10;
    std::vector<std::string> lines;
    std::size_t count = 0;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        RowStatus& present = prediction.statuses[row];
        const bool yields = present == RowStatus::Inside || present == RowStatus::NewGroup;
        if ((!yields && present != status) || !applies(row)) continue;
        present = status;
        if (status != RowStatus::Outside && status != RowStatus::NewGroup)
            prediction.values[row] = std::numeric_limits<double>::quiet_NaN();
        if (++count <= mostLines) lines.push_back(std::to_string(table.lines[row]));
    }
    if (count > mostLines) lines.push_back(countText(count - mostLines, "other"));
    if (count > 0)
        prediction.notes.push_back(fmt::format("{} on line{} {}.", what, count > 1 ? "s" : "", listText(lines)));
}

/// A row with an unknown label, or with none, is in a new group.
NewRows rowsInAnyGroup(const Problem& problem, std::vector<int> used, const Table& table, Notes& notes) {
    const int group = *problem.groupInput();
    const std::string name = lowerCased(problem.inputs[group].name);
    const bool isRenamed =
        std::ranges::count(problem.recipe.steps, problem.inputs[group].name, &RecipeStep::text) +
            std::ranges::count(problem.recipe.steps, problem.inputs[group].name, &RecipeStep::column) >
        0;
    if (!isRenamed &&
        std::ranges::none_of(table.columns, [&](const Column& column) { return lowerCased(column.name) == name; }))
        std::erase(used, group);
    NewRows rows = newRowsFor(problem, used, table, notes);
    rows.inputs[group].resize(table.rows(), NAN);
    std::ranges::replace_if(
        rows.inputs[group], [](double number) { return std::isnan(number); }, problem.inputs[group].max + 1);
    return rows;
}

std::optional<Errors> errorsAgainst(const Column& target, const std::vector<double>& predicted) {
    if (target.values.empty()) return std::nullopt;
    Samples pairs{Columns(1)};
    for (std::size_t row = 0; row < predicted.size(); ++row) {
        if (std::isnan(predicted[row]) || std::isnan(target.values[row])) continue;
        pairs.inputs[0].push_back(predicted[row]);
        pairs.target.push_back(target.values[row]);
    }
    if (pairs.rows() == 0) return std::nullopt;
    return measureModel(Expression::variable(0), pairs, splitRows(pairs.rows(), 0, 0), {}).training;
}

/// Adds the inputs that only other shapes use, as far as the table has them.
void addInputsOfOtherShapes(Columns& columns, const Intervals& intervals, const Problem& problem, const Table& table,
                            Notes& notes) {
    std::vector<std::string> lacking;
    for (const int input : intervals.inputs()) {
        if (!columns[input].empty() || table.rows() == 0) continue;
        try {
            Notes ofReading;
            columns[input] = std::move(newRowsFor(problem, std::array{input}, table, ofReading).inputs[input]);
        } catch (const InputError&) {
            lacking.push_back(inQuotes(problem.inputs[input].name));
        }
    }
    constexpr double worthSaying = 0.01;
    if (const double weight = intervals.weightLacking(columns); !lacking.empty() && weight >= worthSaying)
        notes.push_back(fmt::format("The table has no usable {}, so the intervals leave out the shapes that need {}. "
                                    "They have {} of the weight.",
                                    listText(lacking), lacking.size() > 1 ? "them" : "it", probabilityText(weight)));
}

void addBounds(Prediction& prediction, const Equation& equation, const Table& table, Columns columns,
               IntervalRequest request, const Column* target) {
    if (equation.problem->knowledge.tolerance) {
        const std::vector<double> none(prediction.values.size(), NAN);
        prediction.bounds = {none, none};
        prediction.notes.emplace_back("There is no interval: the formula was sought within a tolerance, on rows that "
                                      "count as exact. It has a worst error instead.");
        return;
    }
    // An outcome is 0 or 1, so only its chance has an interval.
    const bool isChance = equation.model().noise.kind == NoiseKind::YesOrNo;
    if (isChance) request.kind = IntervalKind::Confidence;
    const Samples& samples = equation.problem->samples;
    const Intervals intervals(equation.average(), *equation.problem);
    addInputsOfOtherShapes(columns, intervals, *equation.problem, table, prediction.notes);
    Bounds& bounds = prediction.bounds.emplace(intervals.at(columns, prediction.values.size(), request));
    std::size_t measured = 0;
    std::size_t inside = 0;
    std::size_t open = 0;
    for (std::size_t row = 0; row < prediction.values.size(); ++row) {
        if (std::isnan(prediction.values[row])) bounds.lower[row] = bounds.upper[row] = prediction.values[row];
        if (!std::isnan(prediction.values[row]) && std::isnan(bounds.lower[row])) ++open;
        if (!prediction.errors || std::isnan(bounds.lower[row] + target->values[row])) continue;
        ++measured;
        if (target->values[row] >= bounds.lower[row] && target->values[row] <= bounds.upper[row]) ++inside;
    }

    Notes& notes = prediction.notes;
    const std::string level = numberText(100 * request.level, 10);
    if (!intervals.known()) {
        notes.emplace_back("There is no interval: the fitted rows do not show how far a new one may scatter.");
        return;
    }
    if (open > 0)
        notes.push_back(
            fmt::format("There is no interval for {}: the fit does not determine the formula's value there.",
                        countText(open, "row")));
    if (request.kind == IntervalKind::Confidence) {
        notes.emplace_back(fmt::format("'lower' and 'upper' are the {}% confidence band of the {}", level,
                                       isChance ? "chance." : "mean. Measurements scatter wider."),
                           NoteKind::Restatement);
    } else {
        notes.emplace_back(fmt::format("{}% of new measurements{} should lie between 'lower' and 'upper'{}.", level,
                                       samples.weights.empty() ? "" : " as precise as the fitted ones",
                                       equation.model().noise.outliers > 0 ? ", outliers aside" : ""),
                           NoteKind::Restatement);
        if (measured > 0) notes.back().text += fmt::format(" Here {} of {} do.", inside, measured);
    }
    notes.emplace_back(intervals.caption("Each interval"), NoteKind::Restatement);
    if (std::ranges::count(prediction.statuses, RowStatus::Outside) > 0)
        notes.emplace_back(intervals.shapes() > 1
                               ? "Outside the fitted range, the interval holds only if one of the likely shapes does."
                               : "Outside the fitted range, the interval holds only if the formula does.");
}

}  // namespace

std::string_view statusName(RowStatus status) {
    constexpr std::array<std::string_view, 6> names = {
        "ok", "outside fitted range", "missing input", "unknown group", "undefined", "new group"};
    return names[static_cast<std::size_t>(status)];
}

Prediction predict(const Equation& equation, const Table& table, const std::optional<IntervalRequest>& interval) {
    const Problem& problem = *equation.problem;
    const Expression withNew = withNewGroup(equation.model().expression, equation.model().noise);
    const Expression& expression = withNew.empty() ? equation.model().expression : withNew;
    const std::vector<int> used = expression.variables();
    Prediction prediction{"predicted " + problem.target.name};
    if (std::string hazard = hazardSentence(equation.model(), problem.samples); !hazard.empty())
        prediction.notes.push_back(std::move(hazard));
    const NewRows rows = withNew.empty() ? newRowsFor(problem, used, table, prediction.notes)
                                         : rowsInAnyGroup(problem, used, table, prediction.notes);
    const Columns& columns = rows.inputs;
    prediction.values = evaluate(expression, columns, table.rows());
    prediction.statuses.resize(table.rows(), RowStatus::Inside);

    for (const int index : used) {
        const bool isGroup = index == problem.groupInput();
        flagRows(prediction, table, isGroup ? RowStatus::UnknownGroup : RowStatus::MissingInput,
                 fmt::format("No prediction: '{}' {}", problem.inputs[index].name,
                             isGroup ? "is none of the fitted groups" : "has no value"),
                 [&](std::size_t row) { return std::isnan(columns[index][row]); });
    }
    flagRows(prediction, table, RowStatus::Undefined, "No prediction: the formula is undefined",
             [&](std::size_t row) { return !std::isfinite(prediction.values[row]); });
    if (!withNew.empty())
        flagRows(prediction, table, RowStatus::NewGroup, "The group is new, so the prediction is the population's,",
                 [&, group = *problem.groupInput()](std::size_t row) {
                     return columns[group][row] > problem.inputs[group].max;
                 });
    for (const int index : used) {
        const Variable& input = problem.inputs[index];
        if (index == problem.groupInput()) continue;
        flagRows(prediction, table, RowStatus::Outside,
                 fmt::format("'{}' is outside the fitted range, {},", input.name, rangeText(input)),
                 [&](std::size_t row) { return columns[index][row] < input.min || columns[index][row] > input.max; });
    }

    for (const RowsMeeting& condition : rows.conditions)
        flagRows(prediction, table, RowStatus::Outside,
                 fmt::format("The formula was fitted only where {}, which does not hold", condition.text),
                 [&](std::size_t row) { return !condition.met[row]; });

    const Column* target = rows.target ? &*rows.target : nullptr;
    if (target != nullptr) prediction.errors = errorsAgainst(*target, prediction.values);
    if (const auto& errors = prediction.errors)
        prediction.notes.emplace_back(fmt::format("Against '{}' on {}, the RMSE is {}.", target->name,
                                                  countText(errors->rows, "row"), errorText(errors->rmse)),
                                      NoteKind::Restatement);
    if (interval) addBounds(prediction, equation, table, columns, *interval, target);
    return prediction;
}

void writePrediction(std::ostream& out, const Table& table, const Prediction& prediction, bool withStatus) {
    out << csvHeader(table) << (withStatus ? ",status," : ",") << (prediction.bounds ? "lower,upper," : "")
        << csvCell(prediction.name) << '\n';
    for (std::size_t row = 0; row < table.rows() && out; ++row) {
        out << csvRow(table, row) << ',';
        if (withStatus) out << statusName(prediction.statuses[row]) << ',';
        if (const auto& bounds = prediction.bounds)
            out << csvNumber(bounds->lower[row]) << ',' << csvNumber(bounds->upper[row]) << ',';
        out << csvNumber(prediction.values[row]) << '\n';
    }
}

}  // namespace blockfit
