#include "core/inference/new_rows.h"

#include "core/base/code_points.h"
#include "core/base/phrases.h"
#include "core/formula/symbols.h"
#include "core/inference/running_sums.h"
#include "core/problem/table_problem.h"
#include "core/table/condition.h"
#include "core/table/dates.h"
#include "core/table/recipe_steps.h"
#include "core/units/column_units.h"
#include "core/units/unit.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <set>

namespace blockfit {
namespace {

/// A few quoted names, and a count of the rest.
std::string quotedNames(std::vector<std::string> names) {
    constexpr std::size_t mostNamed = 12;
    for (std::string& name : names) name = fmt::format("'{}'", name);
    return shortListText(std::move(names), mostNamed);
}

[[noreturn]] void refuseConversion(const Column& column, const std::string& from, const std::string& to) {
    const std::optional<Dimension> source = dimensionOf(from);
    const std::optional<Dimension> result = dimensionOf(to);
    const std::string why =
        !source || !result          ? fmt::format(" {} is not understood as a unit.", inQuotes(source ? to : from))
        : source->isSameAs(*result) ? " Only one of them has an angle, and the other may count radians or turns."
                                    : "";
    throw InputError(
        fmt::format("Column '{}' is in {}, which cannot be converted to {}.{}", column.name, from, to, why));
}

class RowGatherer {
public:
    RowGatherer(const Problem& problem, const Table& table, Notes& notes)
        : m_problem(problem), m_table(table), m_notes(notes),
          m_traced(tracedColumns(problem.recipe)), m_claimed{problem.target.name} {
        for (const Variable& input : problem.inputs) m_claimed.insert(input.name);
        for (const FileColumn& column : problem.recipe.columns) m_claimed.insert(column.name);
        for (const Column& column : table.columns) m_units.push_back(unitOf(column));
        m_units = unitsMeant(table.names(), m_units);
        std::vector<std::string> names;
        for (const TracedColumn& column : m_traced) {
            names.push_back(column.name);
            m_fittedUnits.push_back(column.unit);
        }
        m_fittedUnits = unitsMeant(names, m_fittedUnits);
    }

    NewRows run(std::span<const int> inputs) {
        std::vector<const Variable*> wanted = {&m_problem.target};
        for (const int index : inputs) wanted.push_back(&m_problem.inputs[index]);
        replay(wanted);
        m_rows.inputs.resize(m_problem.inputs.size());
        for (const int index : inputs) {
            const Variable& input = m_problem.inputs[index];
            const std::optional<Column> column = valuesFor(input);
            if (!column) {
                noteLack(input);
                continue;
            }
            if (column->values.empty()) throw InputError(fmt::format("Column '{}' holds no numbers.", column->name));
            m_rows.inputs[index] = column->values;
        }
        if (!m_lacking.empty())
            throw InputError(fmt::format("The formula needs {}, which the table lacks. Its columns are {}.",
                                         quotedNames(m_lacking), quotedNames(m_table.names())));
        m_rows.target = valuesFor(m_problem.target);
        for (const RowsMeeting& condition : m_rows.conditions)
            for (std::size_t row = 0; m_rows.target && row < m_rows.target->values.size(); ++row)
                if (!condition.met[row]) m_rows.target->values[row] = NAN;
        return std::move(m_rows);
    }

private:
    /// A loose match never takes a column that is exactly another's: t must not stand in for T.
    [[nodiscard]] const Column* columnFor(const Variable& variable) const {
        const auto exact = std::ranges::find(m_table.columns, variable.name, &Column::name);
        if (exact != m_table.columns.end()) return &*exact;
        const Column* found = nullptr;
        const Column* inAnotherUnit = nullptr;
        for (const Column& column : m_table.columns) {
            if (m_claimed.contains(column.name)) continue;
            if (column.name == variable.symbol) return &column;
            if (found == nullptr && lowerCased(column.name) == lowerCased(variable.name)) found = &column;
            if (inAnotherUnit == nullptr && withoutUnit(column.name) == withoutUnit(variable.name) &&
                dimensionOf(variable.unit) && dimensionOf(m_units[indexOf(column)]))
                inAnotherUnit = &column;
        }
        return found != nullptr ? found : inAnotherUnit;
    }

    [[nodiscard]] int indexOf(const Column& column) const { return static_cast<int>(&column - m_table.columns.data()); }

    /// A column's numbers in a variable's unit, or its dates on the variable's axis.
    std::vector<double> valuesAs(const Variable& variable, const Column& column) {
        if (column.name != variable.name && variable.name != m_problem.target.name)
            m_notes.push_back(fmt::format("Took '{}' as '{}'.", column.name, variable.name));
        if (variable.time && column.kind == ColumnKind::Date) {
            ElapsedTime elapsed = elapsedTimeIn(m_table, indexOf(column), variable.time);
            std::ranges::move(elapsed.warnings, std::back_inserter(m_notes));
            return std::move(elapsed.values);
        }
        if (variable.time && !column.values.empty())
            m_notes.push_back(fmt::format("'{}' holds numbers and not dates, so they were taken as {}.", column.name,
                                          elapsedText(*variable.time)));
        std::vector<double> values = column.values;
        const std::string& unit = m_units[indexOf(column)];
        // The same header means the same again, whatever its new neighbours suggest.
        const bool asFitted = unitOf(column) == variable.unit || unit == variable.unit ||
                              (column.name == variable.name && variable.unit == withDegreeSigns(unitOf(column)));
        if (unit.empty() || variable.unit.empty() || asFitted) return values;
        const Quantity quantity = quantityNamed(variable.name);
        const std::optional<UnitChange> change = changeOfUnit(unit, variable.unit, quantity);
        if (!change) refuseConversion(column, unit, variable.unit);
        for (double& value : values) value = (*change)(value);
        const std::string how = change->text();
        const bool shifted = changeOfUnit(unit, variable.unit).value_or(*change).offset != change->offset;
        m_notes.push_back(fmt::format("Converted '{}' from {} to {}, {}{}.", column.name, unit, variable.unit,
                                      how.empty() ? "which is the same" : how, shifted ? ", as a difference" : ""));
        return values;
    }

    /// Of the groups, or of lag() or cumsum(). Then its numbers count as written: 1.10 is not 1.1.
    [[nodiscard]] bool mayHoldLabels(const TracedColumn& traced) const {
        const std::optional<int> group = m_problem.groupInput();
        return (group && m_problem.inputs[*group].name == traced.name) ||
               std::ranges::any_of(m_problem.recipe.steps, [](const RecipeStep& step) {
                   return step.kind == StepKind::Derive && step.text.find(',') != std::string::npos;
               });
    }

    /// One of the recipe's columns as it was before the first step, but with its dates converted. It is of kind Empty
    /// if the table lacks it.
    Column fileColumn(std::size_t index) {
        const FileColumn& original = m_problem.recipe.columns[index];
        const TracedColumn& traced = m_traced[index];
        Variable variable{.name = original.name,
                          .symbol = makeSymbols(std::array{original.name})[0],
                          .unit = traced.time ? traced.time->unit : m_fittedUnits[index],
                          .time = traced.time};
        const Column* found = columnFor(variable);
        if (found == nullptr && traced.name != original.name) {
            variable.name = traced.name;
            found = columnFor(variable);
        }
        if (found == nullptr) return {.name = original.name, .kind = ColumnKind::Empty};
        if (unitOf(*found) == original.unit) variable.unit = original.unit;  // a step may have corrected it
        Column column{.name = original.name, .kind = found->kind, .values = valuesAs(variable, *found)};
        if (column.kind == ColumnKind::Text || column.kind == ColumnKind::Date || mayHoldLabels(traced))
            column.texts = m_table.labelsIn(indexOf(*found));
        if (traced.time) column.kind = ColumnKind::Date;
        column.time = traced.time;
        m_present.insert(static_cast<int>(index));
        return column;
    }

    [[nodiscard]] const TracedColumn* traceOf(const Variable& variable) const {
        const auto found = std::ranges::find(m_traced, variable.name, &TracedColumn::name);
        return found == m_traced.end() ? nullptr : &*found;
    }

    [[nodiscard]] bool canBeReplayed(const TracedColumn& traced) const {
        return std::ranges::all_of(traced.fileColumns, [&](int column) { return m_present.contains(column); });
    }

    void replay(std::span<const Variable* const> wanted) {
        const Recipe& recipe = m_problem.recipe;
        std::set<int> needed;
        for (const Variable* variable : wanted)
            if (const TracedColumn* traced = traceOf(*variable))
                needed.insert(traced->fileColumns.begin(), traced->fileColumns.end());
        const bool filtered = std::ranges::count(recipe.steps, StepKind::Filter, &RecipeStep::kind) > 0;
        m_replayed.lines = m_table.lines;
        for (std::size_t i = 0; i < recipe.columns.size(); ++i) {
            Column& column = m_replayed.columns.emplace_back(Column{recipe.columns[i].name, {}, ColumnKind::Empty});
            const bool isNeeded = needed.contains(static_cast<int>(i));
            try {
                if (isNeeded || filtered) column = fileColumn(i);
            } catch (const InputError&) {
                if (isNeeded) throw;
            }
        }
        for (const RecipeStep& step : recipe.steps) take(step);
    }

    /// A step whose columns are lacking is passed over. It matters only if the formula needs what it makes.
    void take(const RecipeStep& step) {
        if (step.kind == StepKind::Rename) m_replayed.columns[m_replayed.findColumn(step.column)].name = step.text;
        Column made{.name = step.column};
        try {
            if (step.kind == StepKind::Filter)
                m_rows.conditions.push_back({step.text, Condition(step.text, m_replayed).rowsMeeting(m_replayed)});
            if (step.kind == StepKind::Derive)
                made.values = valuesOf(parseColumnFormula(step.text, m_replayed.names()), m_replayed);
        } catch (const InputError&) {
            made.kind = ColumnKind::Empty;
        }
        if (step.kind == StepKind::Derive) m_replayed.columns.push_back(std::move(made));
    }

    std::optional<Column> valuesFor(const Variable& variable) {
        const TracedColumn* traced = traceOf(variable);
        if (traced != nullptr && canBeReplayed(*traced)) {
            const auto index = static_cast<int>(traced - m_traced.data());
            if (!variable.groups.empty())
                return Column{.name = variable.name, .values = groupNumbers(m_replayed.labelsIn(index), variable)};
            for (const int source : traced->fileColumns)
                if (m_replayed.columns[index].values.empty() && m_replayed.columns[source].values.empty())
                    return m_replayed.columns[source];
            if (traced->sums.empty() || sumsStartAsFitted(m_problem, variable, *traced, m_replayed, index))
                return m_replayed.columns[index];
            if (columnFor(variable) == nullptr && &variable != &m_problem.target)
                throw InputError(fmt::format(
                    "'{0}' is a running sum, and this table does not begin with the fitted rows, so what was summed "
                    "before it is not known. To go on from them, put those rows first. To start afresh, or from "
                    "another "
                    "value, add a column '{0}'.",
                    variable.name));
        }
        const Column* column = columnFor(variable);
        if (column == nullptr) return std::nullopt;
        if (variable.groups.empty()) return Column{.name = column->name, .values = valuesAs(variable, *column)};
        if (column->name != variable.name)
            m_notes.push_back(fmt::format("Took '{}' as '{}'.", column->name, variable.name));
        return Column{.name = column->name, .values = groupNumbers(m_table.labelsIn(indexOf(*column)), variable)};
    }

    void noteLack(const Variable& input) {
        const TracedColumn* traced = traceOf(input);
        if (traced == nullptr) return m_lacking.push_back(input.name);
        for (const int column : traced->fileColumns) {
            const std::string& name = m_problem.recipe.columns[column].name;
            if (!m_present.contains(column) && std::ranges::count(m_lacking, name) == 0) m_lacking.push_back(name);
        }
    }

    const Problem& m_problem;
    const Table& m_table;
    Notes& m_notes;
    std::vector<TracedColumn> m_traced;
    std::vector<std::string> m_units;        ///< That the table's columns mean.
    std::vector<std::string> m_fittedUnits;  ///< The same for m_traced.
    std::set<std::string> m_claimed;
    std::set<int> m_present;  ///< Of the recipe's columns.
    Table m_replayed;         ///< Its columns are those of m_traced.
    std::vector<std::string> m_lacking;
    NewRows m_rows;
};

}  // namespace

NewRows newRowsFor(const Problem& problem, std::span<const int> inputs, const Table& table, Notes& notes) {
    return RowGatherer(problem, table, notes).run(inputs);
}

}  // namespace blockfit
