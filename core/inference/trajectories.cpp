#include "core/inference/trajectories.h"

#include "core/base/code_points.h"
#include "core/base/phrases.h"
#include "core/base/statistics.h"
#include "core/dynamics/system_problem.h"
#include "core/inference/new_rows.h"
#include "core/notation/print.h"
#include "core/table/csv_writer.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ostream>

namespace blockfit {
namespace {

TimeSeries logOf(const Project& project) {
    if (!project.dynamics) throw InputError("The project holds no differential equations.");
    return {*project.dynamics->series, project.dynamics->roles};
}

const SystemReport& lastReport(const Project& project, std::optional<SystemReport>& made, const TimeSeries& series) {
    if (project.dynamics->report) return *project.dynamics->report;
    const TimeGrid grid(series, mostSearchedRows);
    return made.emplace(assess(series, grid, interpolatingSystem(series, grid)));
}

std::vector<double> evenTimes(double from, double until, std::size_t count) {
    std::vector<double> times(count);
    for (std::size_t k = 0; k < count; ++k)
        times[k] = std::lerp(from, until, static_cast<double>(k) / static_cast<double>(count - 1));
    return times;
}

/// For each state, velocity and driving input, the value that is asked for.
using GivenValues = std::vector<std::optional<double>>;

GivenValues givenValues(std::span<const Variable> variables, const ForecastRequest& request) {
    GivenValues given(variables.size());
    for (const auto& [name, value] : request.values) {
        const auto isIt = [&name = name](const Variable& each) { return each.name == name || each.symbol == name; };
        const auto found = std::ranges::find_if(variables, isIt);
        if (found == variables.end()) {
            std::vector<std::string> names;
            for (const Variable& variable : variables) names.push_back(inQuotes(variable.name));
            throw InputError(fmt::format("The system has no {}, only {}.", inQuotes(name), listText(names)));
        }
        if (!std::isfinite(value)) throw InputError(fmt::format("The value of {} is not a number.", inQuotes(name)));
        given[found - variables.begin()] = value;
    }
    return given;
}

/// The last run that has begun by a time.
std::size_t runAt(const Project& project, const TimeSeries& series, double time) {
    double earliest = series.runs.back().times.front();
    for (std::size_t run = series.runs.size(); run-- > 0;) {
        if (series.runs[run].times.front() <= time) return run;
        earliest = std::min(earliest, series.runs[run].times.front());
    }
    std::vector<std::string> names;
    for (const Variable& variable : systemVariables(project)) names.push_back(inQuotes(variable.name));
    throw InputError(fmt::format("The log starts at {}, so the state at {} is not known. Give the start of {}.",
                                 placeText(earliest), placeText(time), listText(names)));
}

/// A driving input of the log's problem, from columns that have its inputs and then the clock.
Signal signalIn(const Table& table, const Columns& columns, const Problem& series, std::size_t input, bool switches,
                Notes& notes) {
    const std::string name = inQuotes(series.inputs[input].name);
    std::vector<double> times;
    std::vector<double> values;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const double time = columns.back()[row];
        if (std::isnan(time) || std::isnan(columns[input][row])) continue;
        if (!times.empty() && time < times.back())
            throw InputError(fmt::format("The clock, {}, runs backwards on line {}.", inQuotes(series.target.name),
                                         table.lines[row]));
        times.push_back(time);
        values.push_back(columns[input][row]);
    }
    if (times.empty()) throw InputError(fmt::format("No row has both {} and {}.", inQuotes(series.target.name), name));
    Signal signal(times, values, switches);
    if (signal.isHeld() && !Signal(times, values).isHeld())
        notes.push_back(fmt::format("The driving input {} is held from each row to the next, as in the log.", name));
    if (switches && !signal.isHeld() && times.size() > 1)
        notes.push_back(fmt::format("The driving input {} was interpolated between its rows, though it was held in the "
                                    "log. For a step, give the values before and after it at the same time.",
                                    name));
    return signal;
}

/// Each driving input: a constant if it is given, else from the table if there is one, else as in the run.
std::vector<Signal> drivesFor(const Problem& series, const SeriesRun& run, std::span<const std::optional<double>> given,
                              const Table* table, Notes& notes) {
    const std::size_t states = run.states.size();
    std::vector<int> wanted;
    for (std::size_t i = 0; i < given.size() && table != nullptr; ++i)
        if (!given[i]) wanted.push_back(static_cast<int>(states + i));
    Columns columns;
    if (!wanted.empty()) {
        // As a target, the clock would be blanked wherever the log's conditions do not hold.
        Problem withClock{.inputs = series.inputs, .recipe = series.recipe};
        withClock.inputs.push_back(series.target);
        wanted.push_back(static_cast<int>(series.inputs.size()));
        columns = newRowsFor(withClock, wanted, *table, notes).inputs;
    }
    std::vector<Signal> drives = run.drives;
    for (std::size_t i = 0; i < drives.size(); ++i) {
        if (const std::optional<double> constant = given[i])
            drives[i] = {std::array{0.0}, std::array{*constant}};
        else if (table != nullptr)
            drives[i] = signalIn(*table, columns, series, states + i, run.drives[i].isHeld(), notes);
    }
    return drives;
}

void tellLimits(const Project& project, Forecast& result) {
    constexpr double margin = 0.05;
    constexpr int digits = 6;
    const std::vector<double>& times = result.trajectory.times;
    const Columns& values = result.trajectory.values;
    const auto when = [&](std::ptrdiff_t k) {
        const Variable& clock = project.dynamics->series->target;
        return fmt::format("{} = {}", clock.name,
                           clock.time ? dateText(times[k], *clock.time) : placeText(times[k], digits));
    };
    for (std::size_t v = 0; v < values.size(); ++v) {
        const Variable& variable = systemVariables(project)[v];
        const double slack = margin * (variable.max - variable.min);
        const auto outside = std::ranges::find_if(
            values[v], [&](double x) { return x < variable.min - slack || x > variable.max + slack; });
        if (outside != values[v].end())
            result.notes.push_back(fmt::format("At {}, {} is outside the range that the equations were fitted on.",
                                               when(outside - values[v].begin()), inQuotes(variable.name)));
    }
    const auto lost = std::ranges::find_if(values.front(), [](double x) { return std::isnan(x); });
    if (lost != values.front().end())
        result.notes.push_back(fmt::format("By {}, the equations blow up, are undefined, or need too many steps.",
                                           when(lost - values.front().begin())));
}

}  // namespace

std::vector<SimulatedRun> simulatedRuns(const Project& project, std::size_t times) {
    const TimeSeries series = logOf(project);
    std::optional<SystemReport> made;
    const SystemReport& report = lastReport(project, made, series);
    std::vector<SimulatedRun> runs;
    for (const SeriesRun& run : series.runs) {
        Trajectory simulated{evenTimes(run.times.front(), run.times.back(), std::max<std::size_t>(times, 2))};
        simulated.values =
            integrated(series, project.formulas(), report.starts[runs.size()], simulated.times, run.drives);
        runs.push_back({run.name, {run.rowTimes(), run.measured}, std::move(simulated)});
    }
    return runs;
}

std::vector<PhaseArrow> phaseField(const Project& project, std::size_t across, std::size_t up, std::size_t side) {
    const Rates rates = firstOrderRates(project);
    if (across == up || std::max(across, up) >= rates.size() || side < 2)
        throw InputError("A phase plot needs two different states.");
    const Problem& problem = *project.equations.front().problem;
    std::vector<double> point;
    for (const std::vector<double>& column : problem.samples.inputs) point.push_back(quantile(column, 0.5));
    std::vector<PhaseArrow> arrows;
    for (const double x : evenTimes(problem.inputs[across].min, problem.inputs[across].max, side)) {
        for (const double y : evenTimes(problem.inputs[up].min, problem.inputs[up].max, side)) {
            point[across] = x;
            point[up] = y;
            const PhaseArrow arrow{{x, y}, {evaluateAt(rates[across], point), evaluateAt(rates[up], point)}};
            if (std::isfinite(arrow.rate[0]) && std::isfinite(arrow.rate[1])) arrows.push_back(arrow);
        }
    }
    return arrows;
}

Forecast forecast(const Project& project, const ForecastRequest& request) {
    constexpr std::size_t mostRows = 10'000'000;
    const TimeSeries series = logOf(project);
    const SeriesRun& last = series.runs.back();
    const double from = request.from.value_or(last.times.back());
    const double until = request.until.value_or(from + last.times.back() - last.times.front());
    if (!(until > from) || !std::isfinite(until - from))
        throw InputError(fmt::format("A forecast from {} must end at a later time.", placeText(from)));
    if (request.rows < 2 || request.rows > mostRows)
        throw InputError(fmt::format("A forecast has from 2 to {} rows.", mostRows));
    const std::size_t size = series.dimensions();
    const auto variables = std::span(project.equations.front().problem->inputs).first(size + last.drives.size());
    const GivenValues given = givenValues(variables, request);
    const bool startsFromLog = std::ranges::count(std::span(given).first(size), std::optional<double>()) > 0;
    const std::size_t index = startsFromLog ? runAt(project, series, from) : series.runs.size() - 1;
    const SeriesRun& run = series.runs[index];
    Forecast result{{evenTimes(from, until, request.rows)}};
    if (&run != &last)
        result.notes.push_back(
            fmt::format("It starts from the run {}, the last that has begun by then.", inQuotes(run.name)));

    const std::vector<Signal> drives =
        drivesFor(*project.dynamics->series, run, std::span(given).subspan(size), request.drives, result.notes);
    // Beyond the run's end, the state is itself a forecast.
    const double known = startsFromLog ? std::min(from, run.times.back()) : from;
    for (std::size_t i = 0; i < drives.size(); ++i)
        if (!given[size + i] && !drives[i].covers(known, until))
            result.notes.push_back(
                fmt::format("The driving input {} is not known all the way, and is held at its nearest value.",
                            inQuotes(variables[size + i].name)));
    std::vector<double> start(size);
    if (startsFromLog) {
        std::optional<SystemReport> made;
        SystemReport report = lastReport(project, made, series);
        report.equations = project.formulas();
        start = integratedTo(series, report.equations, stateAt(series, report, index, known), known, from, drives);
    }
    for (std::size_t v = 0; v < size; ++v) start[v] = given[v].value_or(start[v]);
    result.trajectory.values =
        integrated(series, project.formulas(), std::move(start), result.trajectory.times, drives);
    tellLimits(project, result);
    return result;
}

void writeTrajectory(std::ostream& out, const Project& project, const Trajectory& trajectory) {
    const Variable& clock = project.dynamics->series->target;
    out << csvCell(clock.name);
    if (clock.time) out << ',' << csvCell(fmt::format("elapsed [{}]", clock.unit));
    for (std::size_t v = 0; v < trajectory.values.size(); ++v) out << ',' << csvCell(systemVariables(project)[v].name);
    out << '\n';
    for (std::size_t k = 0; k < trajectory.times.size(); ++k) {
        if (clock.time) out << csvCell(dateText(trajectory.times[k], *clock.time)) << ',';
        out << csvNumber(trajectory.times[k]);
        for (const std::vector<double>& column : trajectory.values) out << ',' << csvNumber(column[k]);
        out << '\n';
    }
}

}  // namespace blockfit
