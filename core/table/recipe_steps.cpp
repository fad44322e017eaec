#include "core/table/recipe_steps.h"

#include "core/base/code_points.h"
#include "core/base/phrases.h"
#include "core/formula/parse.h"
#include "core/table/column_formula.h"
#include "core/table/condition.h"
#include "core/table/dates.h"
#include "core/table/exclusions.h"
#include "core/units/unit.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <set>

namespace blockfit {
namespace {

constexpr std::size_t mostSteps = 1000;

void checkNewName(const std::string& name, std::span<const std::string> taken) {
    if (name.empty()) throw InputError("The column needs a name.");
    if (std::ranges::count(taken, name) > 0)
        throw InputError(fmt::format("There is already a column {}. Choose another name.", inQuotes(name)));
}

void setAside(Table& table, std::size_t row) {
    table.setAsideBy.resize(table.rows());
    if (table.setAsideBy[row] == 0) table.setAsideBy[row] = static_cast<std::uint32_t>(table.recipe.steps.size() + 1);
}

/// The limits that a function of one column makes of that column's own, as log(y) does.
std::vector<CensoredCell> limitsThrough(const ColumnFormula& formula, const Table& table) {
    constexpr double nudge = 1e-6;
    if (formula.columns.size() != 1 || formula.ofOwnRow != formula.columns) return {};
    const std::vector<CensoredCell>& cells = table.columns[formula.columns.front()].censored;
    if (cells.empty()) return {};
    Table probe = table;
    const auto valuesBeyond = [&](double share) {
        for (const auto& [row, side, limit] : cells)
            probe.columns[formula.columns.front()].values[row] =
                limit + static_cast<int>(side) * share * (limit == 0 ? 1 : std::abs(limit));
        return valuesOf(formula, probe);
    };
    const std::vector<double> at = valuesBeyond(0);
    const std::vector<double> beyond = valuesBeyond(nudge);
    std::vector<CensoredCell> limits;
    for (const CensoredCell& cell : cells)
        if (const double change = beyond[cell.row] - at[cell.row]; std::isnormal(change))
            limits.push_back({cell.row, change > 0 ? Censoring::Above : Censoring::Below, at[cell.row]});
    return limits;
}

void deriveColumn(Table& table, const RecipeStep& step) {
    checkNewName(step.column, table.names());
    const ColumnFormula formula = parseColumnFormula(step.text, table.names());
    for (const int column : formula.columns) table = withElapsedTime(std::move(table), column);
    Column made{.name = step.column, .values = valuesOf(formula, table), .derived = true};
    made.censored = limitsThrough(formula, table);
    if (unitInName(made.name).empty()) made.unit = unitOf(formula, table);
    std::set<int> sources;
    for (const int column : formula.ofOwnRow) {
        const Column& source = table.columns[column];
        if (!source.derived) sources.insert(column);
        sources.insert(source.sources.begin(), source.sources.end());
    }
    made.sources.assign(sources.begin(), sources.end());
    const auto first = std::ranges::find_if(made.values, [](double value) { return !std::isnan(value); });
    if (first == made.values.end()) throw InputError("The formula has no value on any row.");
    if (table.rows() > 1 &&
        std::ranges::all_of(made.values, [&](double value) { return std::isnan(value) || value == *first; }))
        made.kind = ColumnKind::Constant;
    table.columns.push_back(std::move(made));
}

void filterRows(Table& table, const RecipeStep& step) {
    const Condition condition(step.text, table);
    for (const int column : condition.columns()) table = withElapsedTime(std::move(table), column);
    condition.checkLabels(table);
    const std::vector<bool> met = condition.rowsMeeting(table);
    if (std::ranges::count(met, true) == 0) throw InputError("No row meets the condition.");
    for (std::size_t row = 0; row < met.size(); ++row)
        if (!met[row]) setAside(table, row);
}

void renameColumn(Table& table, Column& column, const std::string& name) {
    checkNewName(name, table.names());
    column.unit = unitInName(name).empty() ? unitOf(column) : "";
    column.name = name;
    if (column.time) column.unit = column.time->unit;
}

void excludeRows(Table& table, RecipeStep& step) {
    locateRows(table, step);
    for (const ExcludedRow& row : step.rows)
        if (row.line != 0) setAside(table, row.row);
    if (const auto lost = std::ranges::count(step.rows, 0U, &ExcludedRow::line); lost > 0)
        table.warnings.push_back(fmt::format("Of the rows that were excluded, {} {} no longer in the table as before.",
                                             lost, lost == 1 ? "is" : "are"));
}

void convertDates(Table& table, int index, RecipeStep& step) {
    Column& column = table.columns[index];
    if (column.kind != ColumnKind::Date || column.time)
        throw InputError(fmt::format("The column {} has no dates to convert.", inQuotes(column.name)));
    ElapsedTime elapsed = elapsedTimeIn(table, index, step.time);
    column.values = std::move(elapsed.values);
    column.unit = elapsed.axis.unit;
    column.time = step.time = elapsed.axis;
    std::ranges::move(elapsed.warnings, std::back_inserter(table.warnings));
}

/// The unit of dates is a part of the step that converted them.
Table withTimeUnit(Table table, int index, const std::string& unit) {
    table = withElapsedTime(std::move(table), index);
    Column& column = table.columns[index];
    std::array seconds = {1.0};
    if (!convertValues(seconds, unit, "s"))
        throw InputError(fmt::format("{} is no unit of time. Try s, min, h, d or yr.", inQuotes(unit)));
    std::vector<RecipeStep>& steps = table.recipe.steps;
    for (auto step = steps.rbegin(); step != steps.rend() && table.source; ++step) {
        if (step->kind == StepKind::Derive || step->kind == StepKind::Filter) break;
        if (step->kind != StepKind::Time || step->column != column.name || !step->time) continue;
        step->time->unit = column.unit = unit;
        step->time->unitSeconds = seconds[0];
        column.time = step->time;
        column.values = elapsedTimeIn(table, index, step->time).values;
        return table;
    }
    throw InputError(fmt::format("The unit of {} can be set only on the table as it was read, before it is renamed and "
                                 "before any formula or condition.",
                                 inQuotes(column.name)));
}

std::string exclusionSentence(const RecipeStep& step) {
    constexpr std::size_t mostListed = 20;
    std::vector<std::uint32_t> found;
    for (const ExcludedRow& row : step.rows)
        if (row.line != 0) found.push_back(row.line);
    if (found.empty())
        return fmt::format("Excluded {} that the table no longer has.", countText(step.rows.size(), "row"));
    std::ranges::sort(found);
    found.erase(std::unique(found.begin(), found.end()), found.end());
    std::vector<std::string> lines;
    for (std::size_t i = 0; i < std::min(found.size(), mostListed); ++i) lines.push_back(std::to_string(found[i]));
    if (found.size() > mostListed) lines.push_back(countText(found.size() - mostListed, "other"));
    return fmt::format("Excluded line{} {}.", lines.size() > 1 ? "s" : "", listText(lines));
}

TracedColumn tracedDerivation(const RecipeStep& step, std::span<const TracedColumn> columns,
                              std::span<const std::string> names) {
    const ColumnFormula formula = parseColumnFormula(step.text, names);
    std::vector<int> read = formula.columns;
    for (const ColumnFormula::RowCall& call : formula.calls)
        if (call.group >= 0) read.push_back(call.group);
    std::set<int> fileColumns;
    for (const int column : read)
        fileColumns.insert(columns[column].fileColumns.begin(), columns[column].fileColumns.end());
    TracedColumn traced{step.column,
                        {},
                        Expression::variable(static_cast<int>(columns.size())),
                        {fileColumns.begin(), fileColumns.end()}};
    std::set<int> sums;
    for (const int column : formula.columns) sums.insert(columns[column].sums.begin(), columns[column].sums.end());
    for (const ColumnFormula::RowCall& call : formula.calls)
        if (call.sums) sums.insert(call.group);
    traced.sums.assign(sums.begin(), sums.end());
    if (!formula.calls.empty()) return traced;
    std::size_t size = 0;
    for (const Node& node : formula.expression.nodes())
        size += node.op == Op::Variable ? columns[node.variable].formula.nodes().size() : 1;
    if (size > maxFormulaTokens) throw InputError("Written out in the file's columns, the formula is too long.");
    std::vector<Expression> parts(columns.size());
    for (const int column : formula.columns) parts[column] = columns[column].formula;
    traced.formula = formula.expression.substituted(parts);
    return traced;
}

}  // namespace

Table withStep(Table table, RecipeStep step) {
    if (table.recipe.steps.empty()) {
        table.recipe.columns.clear();
        for (const Column& column : table.columns) table.recipe.columns.push_back({column.name, unitOf(column)});
    }
    const bool ofAColumn = step.kind == StepKind::Rename || step.kind == StepKind::Unit || step.kind == StepKind::Time;
    const int index = ofAColumn ? table.findColumn(step.column) : -1;
    step.column = ofAColumn ? table.columns[index].name : std::string(trimmedText(step.column));
    if (ofAColumn) step.text = std::string(trimmedText(step.text));
    switch (step.kind) {
    case StepKind::Derive: deriveColumn(table, step); break;
    case StepKind::Filter: filterRows(table, step); break;
    case StepKind::Rename: renameColumn(table, table.columns[index], step.text); break;
    case StepKind::Unit:
        if (table.columns[index].kind == ColumnKind::Date) return withTimeUnit(std::move(table), index, step.text);
        table.columns[index].unit = step.text;
        break;
    case StepKind::Exclude: excludeRows(table, step); break;
    case StepKind::Time: convertDates(table, index, step); break;
    }
    step.text = std::string(trimmedText(step.text));
    table.recipe.steps.push_back(std::move(step));
    // A project's table lacks some of the file's columns, whose names are taken all the same.
    if (!table.source || table.recipe.steps.back().kind == StepKind::Derive) (void)tracedColumns(table.recipe);
    return table;
}

Table replayed(Table table, std::span<const RecipeStep> steps) {
    for (const RecipeStep& step : steps) {
        try {
            table = withStep(std::move(table), step);
        } catch (const DateOrderNeeded&) {
            throw;
        } catch (const InputError& error) {
            throw error.after(fmt::format("A step does not suit this table: “{}” ", stepSentence(step)));
        }
    }
    return table;
}

Table withElapsedTime(Table table, int column) {
    if (table.columns[column].kind != ColumnKind::Date || table.columns[column].time) return table;
    RecipeStep step{StepKind::Time, table.columns[column].name};
    return withStep(std::move(table), std::move(step));
}

std::string stepSentence(const RecipeStep& step) {
    switch (step.kind) {
    case StepKind::Derive: return fmt::format("Derived '{}' as {}.", step.column, step.text);
    case StepKind::Filter: return fmt::format("Kept only the rows where {}.", step.text);
    case StepKind::Rename: return fmt::format("Renamed '{}' to '{}'.", step.column, step.text);
    case StepKind::Unit:
        return step.text.empty() ? fmt::format("Cleared the unit of '{}'.", step.column)
                                 : fmt::format("Took '{}' to be in {}.", step.column, step.text);
    case StepKind::Exclude: return exclusionSentence(step);
    case StepKind::Time: break;
    }
    return fmt::format("Counted '{}' in {}.", step.column, step.time ? elapsedText(*step.time) : "elapsed time");
}

std::vector<std::string> recipeSentences(const Recipe& recipe) {
    std::vector<std::string> sentences(recipe.steps.size());
    std::ranges::transform(recipe.steps, sentences.begin(), stepSentence);
    return sentences;
}

std::string conditionSentence(const Recipe& recipe) {
    std::vector<std::string> conditions;
    for (const RecipeStep& step : recipe.steps)
        if (step.kind == StepKind::Filter) conditions.push_back("where " + oneLine(step.text));
    if (conditions.empty()) return {};
    return fmt::format("The formula was fitted only to the rows {}.", fmt::join(conditions, ", and "));
}

Omission setAsideReason(const RecipeStep& step) {
    return step.kind == StepKind::Filter ? Omission{Omission::Filtered, step.text} : Omission{Omission::Excluded};
}

std::vector<TracedColumn> tracedColumns(const Recipe& recipe) {
    if (recipe.steps.size() > mostSteps) throw InputError(fmt::format("The limit is {} steps.", mostSteps));
    std::vector<TracedColumn> columns;
    std::vector<std::string> names;
    for (const auto& [name, unit] : recipe.columns) {
        const auto index = static_cast<int>(columns.size());
        columns.push_back({name, unit, Expression::variable(index), {index}});
        names.push_back(name);
    }
    for (const RecipeStep& step : recipe.steps) {
        if (step.kind == StepKind::Filter || step.kind == StepKind::Exclude) continue;
        if (step.kind == StepKind::Derive) {
            checkNewName(step.column, names);
            columns.push_back(tracedDerivation(step, columns, names));
            names.push_back(step.column);
            continue;
        }
        const auto index = static_cast<std::size_t>(std::ranges::find(names, step.column) - names.begin());
        if (index == names.size()) throw InputError(fmt::format("The file has no column {}.", inQuotes(step.column)));
        if (step.kind == StepKind::Time) columns[index].time = step.time;
        if (step.kind == StepKind::Unit) columns[index].unit = step.text;
        if (step.kind != StepKind::Rename) continue;
        checkNewName(step.text, names);
        columns[index].name = names[index] = step.text;
        if (!unitInName(step.text).empty()) columns[index].unit = unitInName(step.text);
    }
    return columns;
}

}  // namespace blockfit
