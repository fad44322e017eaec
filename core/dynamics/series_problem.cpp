#include "core/dynamics/series_problem.h"

#include "core/base/code_points.h"
#include "core/base/input_error.h"
#include "core/base/phrases.h"
#include "core/formula/symbols.h"
#include "core/notation/print.h"
#include "core/problem/table_problem.h"
#include "core/table/error_bars.h"
#include "core/table/recipe_steps.h"
#include "core/units/unit.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace blockfit {
namespace {

/// Makes a column of any kind one of run numbers, and returns the runs' names.
std::vector<std::string> numberRuns(Table& table, int index) {
    Column& column = table.columns[index];
    const bool numeric = column.kind != ColumnKind::Text && column.kind != ColumnKind::Date && !column.values.empty();
    std::vector<std::string> names;
    std::unordered_map<std::string, double> codes;
    std::vector<double> values(table.rows(), std::numeric_limits<double>::quiet_NaN());
    const bool hasCells = table.source || !column.texts.empty();
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const std::string name = numeric && !std::isnan(column.values[row]) ? placeText(column.values[row])
                                 : hasCells                                 ? table.cells(row)[index]
                                                                            : "";
        if (name.empty()) continue;
        const auto [place, isNew] = codes.try_emplace(name, names.size());
        if (isNew) names.push_back(name);
        values[row] = place->second;
    }
    column.values = std::move(values);
    column.kind = ColumnKind::Number;
    return names;
}

/// The clock as the target; and as the inputs the states, the driving inputs and the run.
Selection selectSeriesColumns(const Table& table, const DynamicsChoices& choices, SeriesRoles& roles) {
    std::vector<int> further;
    ColumnChoices columns{
        .target = choices.clock, .inputs = choices.states, .ignored = choices.ignored, .guessErrorBars = false};
    for (const std::string& drive : choices.drives) {
        if (table.findColumn(drive) == table.findColumn(choices.clock))
            roles.usesClock = true;
        else
            further.push_back(table.findColumn(drive));
    }
    if (roles.hasRuns) further.push_back(table.findColumn(choices.run));
    Selection selection = selectColumns(table, columns);
    selection.inputErrorBars.clear();
    if (choices.states.empty()) {
        const std::vector<int> measured = measuredColumns(table);
        std::erase_if(selection.inputs, [&](int i) { return measured[i] >= 0 || std::ranges::count(further, i) > 0; });
    }
    if (selection.inputs.empty())
        throw InputError(fmt::format("There is no state: a column of varying numbers is needed besides the clock, {}.",
                                     inQuotes(table.columns[selection.target].name)));
    roles.states = selection.inputs.size();
    selection.inputs.insert(selection.inputs.end(), further.begin(), further.end());
    for (const int column : selection.inputs)
        if (column == selection.target || std::ranges::count(selection.inputs, column) > 1)
            throw InputError(
                fmt::format("The column {} can be only one of the clock, a state, a driving input and the run.",
                            inQuotes(table.columns[column].name)));
    return selection;
}

void leaveOutSpikes(Problem& problem, std::span<const std::uint32_t> spikes, Notes& notes) {
    if (spikes.empty()) return;
    LeftOutLines leftOut{{Omission::Spike}};
    std::vector<std::uint32_t> kept;
    for (std::uint32_t row = 0; row < problem.samples.rows(); ++row) {
        if (std::ranges::binary_search(spikes, row)) {
            leftOut.lines.push_back(problem.lines[row]);
            continue;
        }
        problem.lines[kept.size()] = problem.lines[row];
        for (Label& label : problem.labels) label.codes[kept.size()] = label.codes[row];
        kept.push_back(row);
    }
    problem.samples = problem.samples.select(kept);
    problem.lines.resize(kept.size());
    for (Label& label : problem.labels) label.codes.resize(kept.size());
    notes.push_back(leftOut.sentence());
}

/// Empty unless both units are understood.
std::string rateUnit(const Variable& quantity, const Variable& clock) {
    if (!dimensionOf(quantity.unit) || !dimensionOf(clock.unit)) return {};
    UnitPowers powers = powersOf(quantity.unit);
    for (const auto& [name, power] : powersOf(clock.unit)) {
        auto same = std::ranges::find(powers, name, &UnitPowers::value_type::first);
        if (same == powers.end()) same = powers.insert(same, {name, 0});
        same->second -= power;
    }
    std::erase_if(powers, [](const auto& each) { return each.second == 0; });
    return unitText(powers);
}

/// The inputs of every equation, and then each one's target.
std::vector<Variable> equationVariables(const Problem& series, const SeriesRoles& roles) {
    const auto states = static_cast<std::ptrdiff_t>(roles.states);
    std::vector<Variable> made;
    for (std::size_t i = 0; i < roles.states && roles.order == 2; ++i)
        made.push_back({.name = fmt::format("v_{}", withoutUnit(series.inputs[i].name)),
                        .symbol = "v_" + series.inputs[i].symbol,
                        .unit = rateUnit(series.inputs[i], series.target)});
    const std::ptrdiff_t velocities = std::ssize(made);
    for (std::size_t i = 0; i < roles.states; ++i) {
        const Variable state = roles.order == 2 ? made[i] : series.inputs[i];
        made.push_back({.name = fmt::format("d{}/d{}", withoutUnit(state.name), withoutUnit(series.target.name)),
                        .symbol = fmt::format("d{}_d{}", state.symbol, series.target.symbol),
                        .unit = rateUnit(state, series.target)});
    }
    std::vector<Variable> taken = series.inputs;
    taken.push_back(series.target);
    for (Variable& variable : made) {
        while (std::ranges::count(taken, variable.name, &Variable::name) > 0) variable.name += '_';
        while (std::ranges::count(taken, variable.symbol, &Variable::symbol) > 0) variable.symbol += '_';
        taken.push_back(variable);
    }
    std::vector<Variable> variables = series.inputs;
    variables.insert(variables.begin() + states, made.begin(), made.begin() + velocities);
    if (roles.usesClock) variables.push_back(series.target);
    variables.insert(variables.end(), made.begin() + velocities, made.end());
    return variables;
}

/// A clock falls back only where another run starts, and stands still only for replicates.
bool mostlyRises(std::span<const double> values, bool mayRepeat) {
    constexpr double leastShare = 0.85;
    constexpr double fewestWithRepeats = 5;
    double rises = 0;
    double steps = 0;
    for (std::size_t row = 1; row < values.size(); ++row) {
        rises += values[row] > values[row - 1];
        steps += !mayRepeat || values[row] != values[row - 1];
    }
    return rises >= (mayRepeat ? fewestWithRepeats : 1) && rises >= leastShare * steps;
}

}  // namespace

SeriesProblem makeSeriesProblem(const Table& table, const DynamicsChoices& choices, const SearchOptions& options) {
    if (const auto fault = options.firstProblem()) throw InputError(*fault);
    if (choices.clock.empty()) throw InputError("Choose the column that is the clock.");
    SeriesRoles roles{.order = choices.order == 0 ? 1 : choices.order, .hasRuns = !choices.run.empty()};
    Table numbered = withElapsedTime(table, table.findColumn(choices.clock));
    Label runs;
    if (roles.hasRuns) runs.levels = numberRuns(numbered, table.findColumn(choices.run));
    const Selection selection = selectSeriesColumns(numbered, choices, roles);
    if (table.rows() > 0 && table.rows() < fewestSeriesRows)
        throw InputError(fmt::format("The log ends on line {} after {}, and at least {} are needed.",
                                     table.lines.back(), countText(table.rows(), "row"), fewestSeriesRows));
    TableProblem made = makeProblem(numbered, selection);
    Problem& problem = made.problem;
    problem.incomplete = {};
    problem.labels.clear();
    if (roles.hasRuns) {
        runs.name = problem.inputs.back().name;
        for (const double code : problem.samples.inputs.back()) runs.codes.push_back(static_cast<std::uint32_t>(code));
        problem.labels.push_back(std::move(runs));
        problem.inputs.pop_back();
        problem.samples.inputs.pop_back();
    }
    leaveOutSpikes(problem, TimeSeries(problem, roles).spikes(), made.notes);
    TimeSeries series(problem, roles);
    if (series.times() < series.rows())
        made.notes.push_back(fmt::format("Took rows at one time as replicates: {} rows at {} times. If they belong to "
                                         "different runs, name the column that tells those apart.",
                                         series.rows(), series.times()));
    if (choices.order == 0 && series.variables() == 1 && series.turnsBack(0)) {
        roles.order = 2;
        series = TimeSeries(problem, roles);
        made.notes.push_back(fmt::format("{} turns back, which no first-order equation in it alone allows. So the "
                                         "equation is of the second order.",
                                         inQuotes(problem.inputs[0].name)));
    }

    const std::vector<Variable> variables = equationVariables(problem, roles);
    SystemProblem system{std::make_shared<const Problem>(std::move(problem)), roles};
    for (std::size_t i = 0; i < roles.states; ++i) {
        Problem names{{variables.begin(), variables.begin() + static_cast<std::ptrdiff_t>(series.variables())},
                      variables[series.variables() + i]};
        system.states.push_back({.problem = std::make_shared<const Problem>(std::move(names)), .options = options});
    }
    const TimeGrid grid(series, mostSearchedRows);
    system.estimateRates(series, grid, interpolatingSystem(series, grid));
    return {std::move(system), std::move(made.notes)};
}

int likelyClockColumn(const Table& table) {
    const auto rank = [](const Column& column) {
        if (column.kind == ColumnKind::Date) return 0;
        if (column.values.empty()) return 4;
        return mostlyRises(column.values, false) ? 1 : mostlyRises(column.values, true) ? 2 : 3;
    };
    std::vector<int> ranks(table.columns.size());
    std::ranges::transform(table.columns, ranks.begin(), rank);
    const auto best = std::ranges::min_element(ranks);
    return best == ranks.end() || *best == rank({}) ? -1 : static_cast<int>(best - ranks.begin());
}

}  // namespace blockfit
