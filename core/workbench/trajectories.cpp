#include "core/workbench/trajectories.h"

#include "core/base/code_points.h"
#include "core/base/phrases.h"
#include "core/base/statistics.h"
#include "core/notation/print.h"
#include "core/table/csv_writer.h"
#include "core/table/dates.h"
#include "core/workbench/rate_rows.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ostream>

namespace blockfit {
namespace {

Log logOf(const ProjectSet& set) {
    if (!set.dynamics) throw InputError("The project holds no differential equations.");
    return {*set.dynamics->log, set.dynamics->roles};
}

const SystemReport& lastReport(const ProjectSet& set, std::optional<SystemReport>& made, const Log& log) {
    if (set.dynamics->report) return *set.dynamics->report;
    const Track track(log, mostSearchedRows);
    return made.emplace(assess(log, track, trustingSystem(log, track)));
}

std::vector<double> evenTimes(double from, double until, std::size_t count) {
    std::vector<double> times(count);
    for (std::size_t k = 0; k < count; ++k)
        times[k] = std::lerp(from, until, static_cast<double>(k) / static_cast<double>(count - 1));
    return times;
}

Signal signalIn(const Table& table, const Variable& clock, const Variable& drive) {
    const int column = table.findColumn(clock.name);
    const std::vector<double> allTimes = clock.time && table.columns[column].kind == ColumnKind::Date
                                             ? elapsedTimeIn(table, column, clock.time).values
                                             : table.columns[column].values;
    const std::vector<double>& allValues = table.columns[table.findColumn(drive.name)].values;
    std::vector<double> times;
    std::vector<double> values;
    for (std::size_t row = 0; row < std::min(allTimes.size(), allValues.size()); ++row) {
        if (std::isnan(allTimes[row]) || std::isnan(allValues[row])) continue;
        if (!times.empty() && allTimes[row] <= times.back())
            throw InputError(fmt::format("The clock, {}, repeats or runs backwards on line {}.", inQuotes(clock.name),
                                         table.lines[row]));
        times.push_back(allTimes[row]);
        values.push_back(allValues[row]);
    }
    if (times.empty())
        throw InputError(fmt::format("No row has both {} and {}.", inQuotes(clock.name), inQuotes(drive.name)));
    return {std::move(times), std::move(values)};
}

void tellLimits(const ProjectSet& set, Forecast& result) {
    constexpr double margin = 0.05;
    constexpr int digits = 6;
    const std::vector<double>& times = result.trajectory.times;
    const Columns& values = result.trajectory.values;
    const auto when = [&](std::ptrdiff_t k) {
        const Variable& clock = set.dynamics->log->target;
        return fmt::format("{} = {}", clock.name,
                           clock.time ? dateText(times[k], *clock.time) : placeText(times[k], digits));
    };
    for (std::size_t v = 0; v < values.size(); ++v) {
        const Variable& variable = systemVariables(set)[v];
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

std::vector<SimulatedRun> simulatedRuns(const ProjectSet& set, std::size_t times) {
    const Log log = logOf(set);
    std::optional<SystemReport> made;
    const SystemReport& report = lastReport(set, made, log);
    std::vector<SimulatedRun> runs;
    for (const LogRun& run : log.runs) {
        Trajectory simulated{evenTimes(run.times.front(), run.times.back(), std::max<std::size_t>(times, 2))};
        simulated.values = integrated(log, set.equations(), report.starts[runs.size()], simulated.times, run.drives);
        runs.push_back({run.name, {run.times, run.states}, std::move(simulated)});
    }
    return runs;
}

std::vector<PhaseArrow> phaseField(const ProjectSet& set, std::size_t across, std::size_t up, std::size_t side) {
    const Equations rates = firstOrderRates(set);
    if (across == up || std::max(across, up) >= rates.size() || side < 2)
        throw InputError("A phase plot needs two different states.");
    const Problem& problem = *set.members.front().problem;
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

Forecast forecast(const ProjectSet& set, const ForecastRequest& request) {
    constexpr std::size_t mostRows = 10'000'000;
    const Log log = logOf(set);
    const LogRun& last = log.runs.back();
    const double from = request.from.value_or(last.times.back());
    const double until = request.until.value_or(from + last.times.back() - last.times.front());
    if (!(until > from) || !std::isfinite(until - from))
        throw InputError(fmt::format("A forecast from {} must end at a later time.", placeText(from)));
    if (request.rows < 2 || request.rows > mostRows)
        throw InputError(fmt::format("A forecast has from 2 to {} rows.", mostRows));
    std::optional<SystemReport> made;
    std::vector<double> start = lastReport(set, made, log).ends.back();
    const auto variables = std::span(set.members.front().problem->inputs).first(start.size() + last.drives.size());
    std::vector<std::optional<double>> given(variables.size());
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
    Forecast result{{evenTimes(from, until, request.rows)}};
    std::vector<Signal> drives;
    for (std::size_t v = 0; v < variables.size(); ++v) {
        if (v < start.size()) {
            start[v] = given[v].value_or(start[v]);
        } else if (given[v]) {
            drives.push_back({{from}, {*given[v]}});
        } else {
            drives.push_back(request.drives != nullptr
                                 ? signalIn(*request.drives, set.dynamics->log->target, variables[v])
                                 : last.drives[v - start.size()]);
            if (!drives.back().covers(from, until))
                result.notes.push_back(
                    fmt::format("The driving input {} is not known all the way, and is held at its nearest value.",
                                inQuotes(variables[v].name)));
        }
    }
    result.trajectory.values = integrated(log, set.equations(), std::move(start), result.trajectory.times, drives);
    tellLimits(set, result);
    return result;
}

void writeTrajectory(std::ostream& out, const ProjectSet& set, const Trajectory& trajectory) {
    const Variable& clock = set.dynamics->log->target;
    out << csvCell(clock.name);
    if (clock.time) out << ',' << csvCell(fmt::format("elapsed [{}]", clock.unit));
    for (std::size_t v = 0; v < trajectory.values.size(); ++v) out << ',' << csvCell(systemVariables(set)[v].name);
    out << '\n';
    for (std::size_t k = 0; k < trajectory.times.size(); ++k) {
        if (clock.time) out << csvCell(dateText(trajectory.times[k], *clock.time)) << ',';
        out << csvNumber(trajectory.times[k]);
        for (const std::vector<double>& column : trajectory.values) out << ',' << csvNumber(column[k]);
        out << '\n';
    }
}

}  // namespace blockfit
