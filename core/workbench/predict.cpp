#include "core/workbench/predict.h"

#include "core/base/code_points.h"
#include "core/notation/print.h"
#include "core/score/poles.h"
#include "core/table/csv_writer.h"
#include "core/workbench/wording.h"

#include <fmt/format.h>

#include "core/formula/symbols.h"
#include "core/problem/table_problem.h"
#include "core/units/unit.h"
#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <ostream>

namespace blockfit {
namespace {

/// A loose match never takes a column that is exactly another variable's: t must not stand in for T.
const Column* columnFor(const Variable& variable, const Problem& problem, const Table& table) {
    const auto exact = std::ranges::find(table.columns, variable.name, &Column::name);
    if (exact != table.columns.end()) return &*exact;
    const Column* found = nullptr;
    const Column* inAnotherUnit = nullptr;
    for (const Column& column : table.columns) {
        const bool claimed = column.name == problem.target.name ||
                             std::ranges::find(problem.inputs, column.name, &Variable::name) != problem.inputs.end();
        if (claimed) continue;
        if (column.name == variable.symbol) return &column;
        if (found == nullptr && lowerCased(column.name) == lowerCased(variable.name)) found = &column;
        if (inAnotherUnit == nullptr && withoutUnit(column.name) == withoutUnit(variable.name) &&
            dimensionOf(variable.unit) && dimensionOf(unitOf(column)))
            inAnotherUnit = &column;
    }
    return found != nullptr ? found : inAnotherUnit;
}

/// A column's numbers in a variable's unit.
std::vector<double> valuesAs(const Variable& variable, const Column& column, std::vector<std::string>& notes) {
    std::vector<double> values = column.values;
    const std::string unit = unitOf(column);
    if (unit.empty() || variable.unit.empty() || unit == variable.unit) return values;
    if (convertValues(values, unit, variable.unit))
        notes.push_back(fmt::format("Converted '{}' from {} to {}.", column.name, unit, variable.unit));
    else if (dimensionOf(unit) && dimensionOf(variable.unit))
        throw InputError(
            fmt::format("Column '{}' is in {}, which cannot be converted to {}.", column.name, unit, variable.unit));
    else
        notes.push_back(fmt::format(
            "'{}' is in {}, and was fitted in {}. One of those is not understood, so nothing was converted.",
            column.name, unit, variable.unit));
    return values;
}

std::vector<std::string> labelsIn(const Table& table, const Column& column) {
    std::vector<std::string> labels;
    for (std::size_t row = 0; row < table.rows(); ++row)
        labels.push_back(table.labels(row)[&column - table.columns.data()]);
    return labels;
}

/// A few quoted names, and a count of the rest.
std::string quotedNames(std::vector<std::string> names) {
    constexpr std::size_t mostNamed = 12;
    for (std::string& name : names) name = fmt::format("'{}'", name);
    return shortListText(std::move(names), mostNamed);
}

/// The columns of the inputs that the formula uses; the others stay empty.
Columns gatherInputs(const Problem& problem, const std::vector<int>& used, const Table& table,
                     std::vector<std::string>& notes) {
    Columns columns(problem.inputs.size());
    std::vector<std::string> lacking;
    for (const int index : used) {
        const Variable& input = problem.inputs[index];
        const Column* column = columnFor(input, problem, table);
        if (column == nullptr) {
            lacking.push_back(input.name);
            continue;
        }
        if (column->values.empty() && input.groups.empty())
            throw InputError(fmt::format("Column '{}' holds no numbers.", column->name));
        if (column->name != input.name) notes.push_back(fmt::format("Took '{}' as '{}'.", column->name, input.name));
        columns[index] =
            input.groups.empty() ? valuesAs(input, *column, notes) : groupNumbers(labelsIn(table, *column), input);
    }
    if (lacking.empty()) return columns;
    std::vector<std::string> present;
    present.reserve(table.columns.size());
    for (const Column& column : table.columns) present.push_back(column.name);
    throw InputError(fmt::format("The formula needs {}, which the table lacks. Its columns are {}.",
                                 quotedNames(lacking), quotedNames(present)));
}

/// Gives `status` to the rows that `applies` to, unless they have a graver one, and says so in a note.
void flagRows(Prediction& prediction, const Table& table, RowStatus status, const std::string& what,
              const std::function<bool(std::size_t)>& applies) {
    constexpr std::size_t mostLines = 10;
    std::vector<std::string> lines;
    std::size_t count = 0;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        RowStatus& present = prediction.statuses[row];
        if ((present != RowStatus::Inside && present != status) || !applies(row)) continue;
        present = status;
        if (status != RowStatus::Outside) prediction.values[row] = std::numeric_limits<double>::quiet_NaN();
        if (++count <= mostLines) lines.push_back(std::to_string(table.lines[row]));
    }
    if (count > mostLines) lines.push_back(countText(count - mostLines, "other"));
    if (count > 0)
        prediction.notes.push_back(fmt::format("{} on line{} {}.", what, count > 1 ? "s" : "", listText(lines)));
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

void addBounds(Prediction& prediction, const Project& project, const Columns& columns, const IntervalRequest& request,
               const Column* target) {
    const Samples& samples = project.problem->samples;
    const Intervals intervals(project.model(), samples);
    Bounds& bounds = prediction.bounds.emplace(intervals.at(columns, prediction.values.size(), request));
    std::size_t measured = 0;
    std::size_t inside = 0;
    for (std::size_t row = 0; row < prediction.values.size(); ++row) {
        if (std::isnan(prediction.values[row])) bounds.lower[row] = bounds.upper[row] = prediction.values[row];
        if (!prediction.errors || std::isnan(bounds.lower[row] + target->values[row])) continue;
        ++measured;
        if (target->values[row] >= bounds.lower[row] && target->values[row] <= bounds.upper[row]) ++inside;
    }

    std::vector<std::string>& notes = prediction.notes;
    const std::string level = numberText(100 * request.level, 10);
    if (!intervals.known()) {
        notes.emplace_back("There is no interval: the fitted rows do not show how far a new one may scatter.");
        return;
    }
    if (request.kind == IntervalKind::Confidence) {
        notes.push_back(fmt::format("'lower' and 'upper' are the {}% confidence band of the formula's value. It takes "
                                    "the formula's shape and exact numbers as right, and measurements scatter wider.",
                                    level));
    } else {
        notes.push_back(fmt::format("{}% of new measurements{} should lie between 'lower' and 'upper'{}.", level,
                                    samples.weights.empty() ? "" : " as precise as the fitted ones",
                                    project.model().noise.outliers > 0 ? ", outliers aside" : ""));
        if (measured > 0) notes.back() += fmt::format(" Here {} of {} do.", inside, measured);
    }
    if (std::ranges::count(prediction.statuses, RowStatus::Outside) > 0)
        notes.emplace_back("Outside the fitted range, the interval holds only if the formula does.");
}

}  // namespace

std::string_view statusName(RowStatus status) {
    constexpr std::array<std::string_view, 5> names = {"ok", "outside fitted range", "missing input", "unknown group",
                                                       "undefined"};
    return names[static_cast<std::size_t>(status)];
}

Prediction predict(const Project& project, const Table& table, const std::optional<IntervalRequest>& interval) {
    const Problem& problem = *project.problem;
    const Expression& expression = project.model().expression;
    const std::vector<int> used = expression.variables();
    Prediction prediction{"predicted " + problem.target.name};
    if (std::string hazard = hazardSentence(expression, problem.samples); !hazard.empty())
        prediction.notes.push_back(std::move(hazard));
    const Columns columns = gatherInputs(problem, used, table, prediction.notes);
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
    for (const int index : used) {
        const Variable& input = problem.inputs[index];
        flagRows(prediction, table, RowStatus::Outside,
                 fmt::format("'{}' is outside the fitted range, {},", input.name, rangeText(input)),
                 [&](std::size_t row) { return columns[index][row] < input.min || columns[index][row] > input.max; });
    }

    Column measured;
    const Column* target = columnFor(problem.target, problem, table);
    if (target != nullptr) {
        measured = {.name = target->name, .values = valuesAs(problem.target, *target, prediction.notes)};
        target = &measured;
    }
    if (target != nullptr) prediction.errors = errorsAgainst(*target, prediction.values);
    if (const auto& errors = prediction.errors)
        prediction.notes.push_back(fmt::format("Against '{}' on {}, the RMS error is {}.", target->name,
                                               countText(errors->rows, "row"), errorText(errors->rmse)));
    if (interval) addBounds(prediction, project, columns, *interval, target);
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
