#include "core/problem/table_problem.h"

#include "core/base/code_points.h"
#include "core/base/phrases.h"
#include "core/formula/parse_names.h"
#include "core/formula/symbols.h"
#include "core/problem/settled_units.h"
#include "core/table/dates.h"
#include "core/table/error_bars.h"
#include "core/table/labels.h"
#include "core/table/reader/cell.h"
#include "core/table/recipe_steps.h"
#include "core/table/yes_or_no.h"
#include "core/units/unit.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <unordered_map>
#include <utility>

namespace blockfit {
namespace {

constexpr std::size_t mostColumnNotes = 8;  ///< For one reason; more are told in one sentence.

/// The columns of the inputs' error bars, by input.
std::map<int, int> usedInputErrorBars(const Selection& selection) {
    std::map<int, int> bars = selection.inputErrorBars;
    std::erase_if(bars, [&](const std::pair<const int, int>& pair) {
        const auto& [input, errors] = pair;
        return std::ranges::count(selection.inputs, input) == 0 || std::ranges::count(selection.inputs, errors) > 0 ||
               errors == selection.target || errors == selection.weightColumn || errors == selection.group;
    });
    return bars;
}

/// The inputs, the target and the weights, in that order.
std::vector<int> playingColumns(const Table& table, const Selection& selection) {
    std::vector<int> playing = selection.inputs;
    playing.push_back(selection.target);
    if (selection.weightColumn >= 0) playing.push_back(selection.weightColumn);
    std::vector<bool> seen(table.columns.size());
    for (const int index : playing) {
        if (index < 0 || index >= static_cast<int>(seen.size())) throw InputError("Choose a column as the target.");
        const std::string name = inQuotes(table.columns[index].name);
        if (seen[index])
            throw InputError(fmt::format(
                "The column {} can be only one of the target, an input and the error bars or weights.", name));
        if (table.columns[index].values.empty()) throw InputError(fmt::format("The column {} has no numbers.", name));
        seen[index] = true;
    }
    for (const auto& [input, errors] : usedInputErrorBars(selection)) playing.push_back(errors);
    return playing;
}

/// The group of each row of a table.
struct Grouping {
    std::vector<std::string> ofRow;  ///< Empty without a group column.

    Grouping(const Table& table, const Selection& selection) {
        if (selection.group < 0) return;
        if (selection.group == selection.target || selection.group == selection.weightColumn ||
            std::ranges::count(selection.inputs, selection.group) > 0)
            throw InputError(fmt::format("The column {} cannot name the groups and play another part too.",
                                         inQuotes(table.columns[selection.group].name)));
        ofRow = table.labelsIn(selection.group);
    }

    /// Of some rows, in natural order.
    [[nodiscard]] std::vector<std::string> labelsAt(std::span<const std::uint32_t> rows) const {
        std::set<std::string> distinct;
        for (const std::uint32_t row : rows) distinct.insert(ofRow[row]);
        std::vector<std::string> labels(distinct.begin(), distinct.end());
        std::ranges::sort(labels, naturallyBefore);
        return labels;
    }

    [[nodiscard]] std::vector<double> numbersAt(std::span<const std::uint32_t> rows, const Variable& group) const {
        std::vector<std::string> labels;
        for (const std::uint32_t row : rows) labels.push_back(ofRow[row]);
        return groupNumbers(labels, group);
    }
};

/// The numbers that rows are made of: a censored target's limits, and error bars in the units of their columns.
class Readings {
public:
    Readings(const Table& table, const Selection& selection) : m_table(table) {
        for (const auto& [input, errors] : usedInputErrorBars(selection))
            m_changed[errors] = errorBarsIn(table, errors, input);
        const Column& target = table.columns[selection.target];
        if (selection.weightColumn >= 0)
            m_changed[selection.weightColumn] = selection.weighting == Weighting::Weights
                                                    ? table.columns[selection.weightColumn].values
                                                    : errorBarsIn(table, selection.weightColumn, selection.target);
        if (target.censored.empty()) return;
        sides.resize(table.rows());
        std::vector<double>& values = m_changed[selection.target] = target.values;
        for (const auto& [row, side, limit] : target.censored) {
            values[row] = limit;
            sides[row] = side;
        }
        if (selection.weightColumn >= 0) lendWeights(target, m_changed[selection.weightColumn]);
    }

    [[nodiscard]] const std::vector<double>& operator[](int column) const {
        const auto changed = m_changed.find(column);
        return changed == m_changed.end() ? m_table.columns[column].values : changed->second;
    }
    [[nodiscard]] bool isCensored(std::size_t row) const { return !sides.empty() && sides[row] != Censoring::None; }

    std::vector<Censoring> sides;

private:
    /// A censored cell seldom has an error bar. It takes that of the lowest measurement, or of the highest.
    static void lendWeights(const Column& target, std::vector<double>& weights) {
        std::pair<double, double> lowest{HUGE_VAL, NAN};
        std::pair<double, double> highest{-HUGE_VAL, NAN};
        for (std::size_t row = 0; row < weights.size(); ++row) {
            if (weights[row] > 0 && target.values[row] < lowest.first) lowest = {target.values[row], weights[row]};
            if (weights[row] > 0 && target.values[row] > highest.first) highest = {target.values[row], weights[row]};
        }
        for (const CensoredCell& cell : target.censored)
            if (!(weights[cell.row] > 0)) weights[cell.row] = (cell.side == Censoring::Below ? lowest : highest).second;
    }

    const Table& m_table;
    std::map<int, std::vector<double>> m_changed;
};

/// Returns the censored rows that lack nothing else.
std::vector<std::uint32_t> chooseRows(const Table& table, const Selection& selection, const Readings& readings,
                                      std::span<const int> playing, const Grouping& grouping, TableProblem& result) {
    std::vector<std::uint32_t> censored;
    std::vector<int> faults(table.rows(), -1);  // the first column that rules each row out
    for (const int index : playing) {
        const std::vector<double>& values = readings[index];
        const bool weight = index == selection.weightColumn;
        for (std::size_t row = 0; row < values.size(); ++row)
            if (faults[row] < 0 && (std::isnan(values[row]) || (weight && !std::isnormal(std::max(values[row], 0.0)))))
                faults[row] = index;
    }
    for (std::uint32_t row = 0; row < table.rows(); ++row) {
        if (table.isSetAside(row)) {
            leaveOut(result.leftOutRows, setAsideReason(table.recipe.steps[table.setAsideBy[row] - 1]),
                     table.lines[row]);
            continue;
        }
        if (faults[row] < 0 && selection.group >= 0 && grouping.ofRow[row].empty()) {
            leaveOut(result.leftOutRows, {Omission::NoLabel, inQuotes(table.columns[selection.group].name)},
                     table.lines[row]);
            continue;
        }
        if (faults[row] < 0) {
            (readings.isCensored(row) ? censored : result.rows).push_back(row);
            continue;
        }
        const Column& column = table.columns[faults[row]];
        const reader::Cell cell = reader::readCell(table.cells(row)[faults[row]]);
        const bool text = cell.kind > reader::Cell::Number || cell.side != Censoring::None;
        const Omission::Cause cause = !std::isnan(column.values[row]) ? Omission::NotPositive
                                      : text && column.time           ? Omission::NotADate
                                      : text                          ? Omission::NotANumber
                                                                      : Omission::NoValue;
        leaveOut(result.leftOutRows, {cause, inQuotes(column.name)}, table.lines[row]);
    }
    return censored;
}

/// The rows that lack only some inputs, or are censored.
std::vector<std::uint32_t> incompleteRows(const Table& table, const Selection& selection, const Readings& readings,
                                          std::span<const std::uint32_t> complete) {
    std::vector<std::uint32_t> rows;
    auto next = complete.begin();
    for (std::uint32_t row = 0; row < table.rows(); ++row) {
        if (next != complete.end() && *next == row) {
            ++next;
            continue;
        }
        const bool weighted =
            selection.weightColumn < 0 || std::isnormal(std::max(readings[selection.weightColumn][row], 0.0));
        if (weighted && !table.isSetAside(row) && !std::isnan(readings[selection.target][row])) rows.push_back(row);
    }
    return rows;
}

Samples samplesAt(const Readings& readings, const Selection& selection, std::span<const std::uint32_t> rows) {
    const auto valuesOf = [&](int index) {
        const std::vector<double>& column = readings[index];
        std::vector<double> values;
        values.reserve(rows.size());
        for (const std::uint32_t row : rows) values.push_back(column[row]);
        return values;
    };
    Samples samples{.target = valuesOf(selection.target)};
    for (const int input : selection.inputs) samples.inputs.push_back(valuesOf(input));
    if (selection.weightColumn >= 0) samples.weights = valuesOf(selection.weightColumn);
    for (double& weight : samples.weights)
        weight = selection.weighting == Weighting::Weights ? std::sqrt(weight) : 1 / weight;
    samples.hasErrorBars = selection.weightColumn >= 0 && selection.weighting != Weighting::Weights;
    for (const auto& [column, errors] : usedInputErrorBars(selection)) {
        const auto input = std::ranges::find(selection.inputs, column) - selection.inputs.begin();
        samples.inputErrors.resize(selection.inputs.size());
        std::vector<double>& bars = samples.inputErrors[input] = valuesOf(errors);
        for (std::size_t i = 0; i < bars.size(); ++i)
            if (std::isnan(bars[i]))
                samples.inputs[input][i] = std::exchange(bars[i], 0.0);  // then the input has a gap
    }
    if (std::ranges::any_of(rows, [&](std::uint32_t row) { return readings.isCensored(row); }))
        for (const std::uint32_t row : rows) samples.censoring.push_back(readings.sides[row]);
    return samples;
}

/// Empty if there is none, or if it has only the name that tableOf() makes up for a project of format 1.
std::string weightColumnName(const Table& table, const Selection& selection) {
    if (selection.weightColumn < 0) return {};
    const Column& column = table.columns[selection.weightColumn];
    const bool madeUp = !table.source && column.derived && column.sources.empty() && table.recipe.weightColumn.empty();
    return madeUp ? "" : column.name;
}

/// The first few unused columns whose values each recur, on average.
std::vector<Label> labelsOf(const Table& table, const TableProblem& made) {
    constexpr std::size_t mostLabels = 8;
    constexpr std::size_t mostLevels = 5000;
    struct Candidate {
        int column = 0;
        Label label;
        std::unordered_map<std::string, std::uint32_t> codes;
    };
    std::vector<Candidate> open;
    for (const LeftOutColumn& left : made.leftOutColumns) {
        const Column& column = table.columns[left.column];
        const bool groups = column.kind == ColumnKind::Text || column.kind == ColumnKind::Date ||
                            left.reason.cause == Omission::NotChosen;
        if (groups && !column.derived && (table.source || !column.texts.empty()) && open.size() < mostLabels)
            open.push_back({left.column, {column.name}});
    }
    // Splitting the rows of a wide file is slow, and the numbers alone rule most columns out.
    std::erase_if(open, [&](const Candidate& each) {
        const std::vector<double>& values = table.columns[each.column].values;
        std::set<double> distinct;
        for (std::size_t i = 0; i < made.rows.size() && !values.empty() && distinct.size() <= mostLevels; ++i)
            if (!std::isnan(values[made.rows[i]])) distinct.insert(values[made.rows[i]]);
        return distinct.size() > std::min(mostLevels, made.rows.size() / 2);
    });
    for (std::size_t i = 0; i < made.rows.size() && !open.empty(); ++i) {
        const std::vector<std::string> cells = table.cells(made.rows[i]);
        for (auto& [column, label, codes] : open) {
            const auto [place, isNew] = codes.try_emplace(cells[column], label.levels.size());
            if (isNew) label.levels.push_back(cells[column]);
            label.codes.push_back(place->second);
        }
        std::erase_if(open, [&](const Candidate& each) {
            return each.codes.size() > std::min(mostLevels, made.rows.size() / 2);
        });
    }
    std::vector<Label> labels;
    for (Candidate& each : open)
        if (each.codes.size() > 1) labels.push_back(std::move(each.label));
    return labels;
}

std::vector<LeftOutColumn> idleColumns(const Table& table, std::span<const int> playing) {
    std::vector<bool> idle(table.columns.size(), true);
    for (const int index : playing) {
        idle[index] = false;
        for (const int source : table.columns[index].sources) idle[source] = false;
        if (const int clock = table.columns[index].time ? clockColumnBeside(table, index) : -1; clock >= 0)
            idle[clock] = false;
    }
    const std::vector<bool> sparse = mostlyEmptyColumns(table);
    const std::vector<int> measured = measuredColumns(table);
    std::vector<LeftOutColumn> columns;
    for (int i = 0; i < static_cast<int>(idle.size()); ++i) {
        if (!idle[i]) continue;
        const ColumnKind kind = table.columns[i].kind;
        Omission reason{Omission::OfKind, std::string(kindName(kind))};
        if (table.columns[i].hidden) {
            reason = {Omission::Hidden};
        } else if (sparse[i] && (kind == ColumnKind::Number || kind == ColumnKind::Constant)) {
            reason = {Omission::MostlyEmpty};
        } else if (kind == ColumnKind::Number) {
            reason = measured[i] >= 0 ? Omission{Omission::ErrorBars, inQuotes(table.columns[measured[i]].name)}
                                      : Omission{Omission::NotChosen};
        }
        columns.push_back({i, reason});
    }
    return columns;
}

void tellIdleColumns(const Table& table, TableProblem& result) {
    std::map<Omission, std::vector<std::string>> untold;
    for (const LeftOutColumn& left : result.leftOutColumns)
        untold[left.reason].push_back(inQuotes(table.columns[left.column].name));
    for (const LeftOutColumn& first : result.leftOutColumns) {
        std::vector<std::string> names = std::exchange(untold[first.reason], {});
        if (names.empty()) continue;
        const std::size_t count = names.size();
        names.resize(std::min(count, mostColumnNotes));
        result.notes.emplace_back(
            fmt::format("Left out column{} {}{}: {}.", count == 1 ? "" : "s", fmt::join(names, ", "),
                        count > names.size() ? fmt::format(" and {} more", count - names.size()) : "",
                        first.reason.phrase()),
            first.reason.cause == Omission::NotChosen ? NoteKind::UnchosenColumns : NoteKind::Warning);
    }
}

/// In x, y, sigma or x, y, dy the rows cannot always tell what the last column is.
void tellPossibleErrorBars(const Table& table, const Selection& selection, Notes& notes) {
    if (selection.inputs.size() < 2) return;
    for (const int measured : {selection.target - 1, selection.target}) {
        const int neighbour = measured == selection.target ? measured + 1 : measured;
        if (std::ranges::count(selection.inputs, neighbour) == 0) continue;
        const Column& values = table.columns[measured];
        const Column& errors = table.columns[measured + 1];
        if (errorNameOf(errors.name, values.name) == ErrorName::No ||
            std::ranges::any_of(errors.values, [](double value) { return value < 0; }))
            continue;
        notes.push_back(fmt::format("{} is {}. If it holds the error bars of {}, choose it as those.",
                                    inQuotes(errors.name), measured == selection.target ? "an input" : "the target",
                                    inQuotes(values.name)));
    }
}

void tellAnswers(const Table& table, const Selection& selection, Notes& notes) {
    const Column& target = table.columns[selection.target];
    const int last = static_cast<int>(table.columns.size()) - 1;
    if (holdsAnswers(target))
        notes.emplace_back(fmt::format("In {}, yes or true is 1, and no or false is 0.", inQuotes(target.name)),
                           NoteKind::Restatement);
    else if (const Column& column = table.columns[last];
             holdsAnswers(column) && last != selection.group && std::ranges::count(selection.inputs, last) == 0)
        notes.emplace_back(fmt::format("The last column, {}, says yes or no.", inQuotes(column.name)),
                           Remedy{"To model the chance of yes, make it the target", "target", {column.name}});
}

void writeNotes(const Table& table, const Selection& selection, TableProblem& result) {
    Notes& notes = result.notes = table.notes();
    for (const Column& column : table.columns)
        if (column.time)
            notes.emplace_back(stepSentence({.kind = StepKind::Time, .column = column.name, .time = column.time}),
                               NoteKind::ElapsedTime, column.name);
    for (const LeftOutLines& lines : result.leftOutRows) notes.push_back(lines.sentence());
    tellIdleColumns(table, result);
    tellAnswers(table, selection, notes);
    if (table.columns[selection.target].kind == ColumnKind::Constant)
        notes.push_back(
            fmt::format("The target, {}, is the same in every row.", inQuotes(table.columns[selection.target].name)));
    for (const auto& [input, errors] : usedInputErrorBars(selection))
        notes.emplace_back(fmt::format("{} gives the error bars of {}.", inQuotes(table.columns[errors].name),
                                       inQuotes(table.columns[input].name)),
                           NoteKind::Restatement);
    if (selection.weightColumn < 0) return tellPossibleErrorBars(table, selection, notes);
    const std::string name = inQuotes(table.columns[selection.weightColumn].name);
    const std::string target = inQuotes(table.columns[selection.target].name);
    if (selection.weightGuessed)
        notes.push_back(fmt::format("By its name, {} was taken as the error bars of {}. If it is not, choose it as an "
                                    "input or as the target.",
                                    name, target));
    else
        notes.emplace_back(fmt::format("{} gives the {} of {}.", name,
                                       selection.weighting == Weighting::Weights ? "weights" : "error bars", target),
                           NoteKind::Restatement);
}

void tellStrangeUnits(const Problem& problem, Notes& notes) {
    std::vector<std::string> strange;
    const auto check = [&](const Variable& variable) {
        if (!variable.unit.empty() && !dimensionOf(variable.unit))
            strange.push_back(inQuotes(variable.unit) + " of " + inQuotes(withoutUnit(variable.name)));
    };
    std::ranges::for_each(problem.inputs, check);
    check(problem.target);
    if (!strange.empty())
        notes.push_back(
            fmt::format("Not understood as a unit, and so ignored: {}.", shortListText(strange, mostColumnNotes)));
}

[[noreturn]] void refuseWithNotes(std::string message, const Table& table, const TableProblem& result) {
    Remedy remedy;
    if (table.columns.size() > table.rows() + 1 && table.columns[0].kind == ColumnKind::Text)
        remedy = {"If each variable runs along a row, transpose the table", "transpose", {"yes"}};
    throw InputError(std::move(message), std::move(remedy)).with(result.notes);
}

}  // namespace

std::vector<double> groupNumbers(std::span<const std::string> labels, const Variable& group) {
    return placesOfLabels(labels, group.groups);
}

TableProblem makeProblem(const Table& table, const Selection& selection) {
    std::vector<int> playing = playingColumns(table, selection);
    const Grouping grouping(table, selection);
    TableProblem result;
    const Readings readings(table, selection);
    std::vector<std::uint32_t> labelled = chooseRows(table, selection, readings, playing, grouping, result);
    if (selection.group >= 0) playing.push_back(selection.group);
    result.leftOutColumns = idleColumns(table, playing);
    writeNotes(table, selection, result);
    if (result.rows.size() < minimumRows)
        refuseWithNotes(fmt::format("The table has {} usable row{}, and at least {} are needed.", result.rows.size(),
                                    result.rows.size() == 1 ? "" : "s", minimumRows),
                        table, result);
    if (selection.inputs.empty())
        refuseWithNotes(fmt::format("There is no input: a column of varying numbers is needed besides the target, {}.",
                                    inQuotes(table.columns[selection.target].name)),
                        table, result);

    std::vector<std::string> names;
    for (std::size_t i = 0; i <= selection.inputs.size(); ++i) names.push_back(table.columns[playing[i]].name);
    if (selection.group >= 0) names.push_back(table.columns[selection.group].name);
    const std::vector<std::string> symbols = makeSymbols(names);
    Problem& problem = result.problem;
    problem.samples = samplesAt(readings, selection, result.rows);
    for (std::size_t i = 0; i <= selection.inputs.size(); ++i) {
        const bool input = i < selection.inputs.size();
        const auto [least, most] = std::ranges::minmax(input ? problem.samples.inputs[i] : problem.samples.target);
        const Column& column = table.columns[playing[i]];
        problem.inputs.push_back({names[i], symbols[i], least, most, unitOf(column), {}, column.time});
    }
    problem.target = problem.inputs.back();
    problem.inputs.pop_back();
    settleUnits(problem, table, result.notes);
    tellStrangeUnits(problem, result.notes);
    const std::vector<std::uint32_t> incomplete = incompleteRows(table, selection, readings, result.rows);
    if (!incomplete.empty()) problem.incomplete = samplesAt(readings, selection, incomplete);
    if (selection.group >= 0) {
        labelled.insert(labelled.end(), result.rows.begin(), result.rows.end());
        Variable group{.name = names.back(), .symbol = symbols.back(), .groups = grouping.labelsAt(labelled)};
        group.max = static_cast<double>(group.groups.size() - 1);
        if (2 * group.groups.size() > labelled.size() || group.groups.size() < 2)
            throw InputError(fmt::format(
                "{} has {} on {}. Groups need at least two labels, with two rows or more for each on average.",
                inQuotes(group.name), countText(group.groups.size(), "label"), countText(labelled.size(), "row")));
        for (std::string& note : lookalikeLabelNotes(group.groups, group.name)) result.notes.push_back(std::move(note));
        problem.samples.inputs.push_back(grouping.numbersAt(result.rows, group));
        if (!incomplete.empty()) problem.incomplete.inputs.push_back(grouping.numbersAt(incomplete, group));
        problem.inputs.push_back(std::move(group));
    }
    for (const std::uint32_t row : result.rows) problem.lines.push_back(table.lines[row]);
    problem.labels = labelsOf(table, result);
    problem.recipe = table.recipe;
    problem.recipe.weightColumn = weightColumnName(table, selection);
    return result;
}

}  // namespace blockfit
