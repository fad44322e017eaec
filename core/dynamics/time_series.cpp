#include "core/dynamics/time_series.h"

#include "core/base/code_points.h"
#include "core/base/input_error.h"
#include "core/base/phrases.h"
#include "core/base/statistics.h"
#include "core/notation/print.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <limits>
#include <utility>

namespace blockfit {
namespace {

/// Whether a repeated time of an hourly series, with no zone, is on a Sunday night, when the clocks go back.
bool mayBeClockChange(const Variable& clock, double before, double time) {
    using namespace std::chrono;
    constexpr hours latest(3);
    if (!clock.time || !clock.time->calendar || !clock.time->zone.empty()) return false;
    const auto instantOf = [&](double at) { return sys_seconds(seconds(std::llround(clock.time->secondsAt(at)))); };
    const sys_days day = floor<days>(instantOf(time));
    return instantOf(time) - instantOf(before) == hours(1) && weekday(day) == Sunday && instantOf(time) - day <= latest;
}

/// `clock` is that of each row of the run.
void checkClock(const Problem& problem, const SeriesRun& run, std::span<const double> clock, bool hasRuns) {
    const std::string name = inQuotes(problem.target.name);
    for (std::size_t k = 1; k < clock.size(); ++k) {
        const std::size_t line = problem.lineOf(run.rows[k]);
        if (clock[k] < clock[k - 1])
            throw InputError(fmt::format("The clock, {}, runs backwards on line {}: {} follows {} on line {}. {}", name,
                                         line, placeText(clock[k]), placeText(clock[k - 1]),
                                         problem.lineOf(run.rows[k - 1]),
                                         hasRuns ? "Within a run, no row may be earlier than the one before."
                                                 : "Sort the rows, or name the column that tells the runs apart."));
        const bool repeatsAlone = k > 2 && clock[k] == clock[k - 1] && clock[k - 2] > clock[k - 3];
        if (repeatsAlone && mayBeClockChange(problem.target, clock[k - 2], clock[k]))
            throw InputError(fmt::format("The clock, {}, repeats an hour on line {}, as it does when daylight saving "
                                         "ends.",
                                         name, line),
                             {"Give the time zone", "time-zone"});
    }
}

void gatherReplicates(SeriesRun& run, std::span<const double> clock) {
    for (std::uint32_t row = 0; row < clock.size(); ++row) {
        if (row > 0 && clock[row] == clock[row - 1]) continue;
        run.times.push_back(clock[row]);
        run.firstRows.push_back(row);
    }
    run.firstRows.push_back(static_cast<std::uint32_t>(clock.size()));
    run.states.assign(run.measured.size(), std::vector<double>(run.times.size()));
    for (std::size_t i = 0; i < run.states.size(); ++i) {
        for (std::size_t k = 0; k < run.times.size(); ++k) {
            // A running mean of equal values is exactly that value.
            double& mean = run.states[i][k];
            for (double count = 0; const double value : run.measuredAt(i, k)) mean += (value - mean) / ++count;
        }
    }
}

/// Rows that share their times, but mostly not a driving input, belong to different experiments.
void checkSharedInput(const SeriesRun& run, const Variable& input, std::span<const double> values) {
    const double spread = spreadOf(values);
    std::size_t differing = 0;
    for (std::size_t k = 0; k < run.times.size(); ++k) {
        const auto [low, high] =
            std::ranges::minmax(values.subspan(run.firstRows[k], run.firstRows[k + 1] - run.firstRows[k]));
        differing += high - low > spread && high - low > std::abs(high + low) / 20;
    }
    if (2 * differing > run.times.size())
        throw InputError(fmt::format("Rows at one time differ in the driving input {}, so they are no replicates. Name "
                                     "the column that tells the runs apart.",
                                     inQuotes(input.name)));
}

std::vector<SeriesRun> runsOf(const Problem& problem, const SeriesRoles& roles) {
    std::vector<SeriesRun> runs(roles.hasRuns ? problem.labels.front().levels.size() : 1);
    for (std::uint32_t row = 0; row < problem.samples.rows(); ++row)
        runs[roles.hasRuns ? problem.labels.front().codes[row] : 0].rows.push_back(row);
    for (std::size_t r = 0; roles.hasRuns && r < runs.size(); ++r) runs[r].name = problem.labels.front().levels[r];
    std::erase_if(runs, [](const SeriesRun& run) { return run.rows.empty(); });
    for (SeriesRun& run : runs) {
        Samples part = problem.samples.select(run.rows);
        checkClock(problem, run, part.target, roles.hasRuns);
        run.measured.assign(part.inputs.begin(), part.inputs.begin() + static_cast<std::ptrdiff_t>(roles.states));
        gatherReplicates(run, part.target);
        constexpr std::size_t fewestInARun = 3;
        if (roles.hasRuns && run.times.size() < fewestInARun)
            throw InputError(fmt::format("The run {}, which starts on line {}, has {}. Each needs at least {}.",
                                         inQuotes(run.name), problem.lineOf(run.rows.front()),
                                         countText(run.times.size(), "usable time"), fewestInARun));
        for (std::size_t i = roles.states; i < part.inputs.size(); ++i) {
            checkSharedInput(run, problem.inputs[i], part.inputs[i]);
            run.drives.emplace_back(part.target, part.inputs[i]);
        }
    }
    return runs;
}

/// A row's leave-one-out residual from the cubic through the two rows on each side of it.
double leapAt(std::span<const double> times, std::span<const double> x, std::size_t row) {
    const std::array around{row - 2, row - 1, row + 1, row + 2};
    double leap = x[row];
    for (const std::size_t i : around) {
        double part = x[i];
        for (const std::size_t j : around)
            if (j != i) part *= (times[row] - times[j]) / (times[i] - times[j]);
        leap -= part;
    }
    return leap;
}

/// Whether a driving input jumps at a time of the run, or in the two steps before it.
bool followsAJump(const SeriesRun& run, std::size_t time) {
    return std::ranges::any_of(run.drives, [&](const Signal& drive) {
        const auto jump = std::ranges::lower_bound(drive.jumps(), run.times[time - 2]);
        return jump != drive.jumps().end() && *jump <= run.times[time];
    });
}

/// The rows at one time that make their mean leap. None if they are replicates that all do.
std::vector<std::uint32_t> leapingRows(const SeriesRun& run, std::size_t state, std::size_t time, double leap) {
    const std::span values = run.measuredAt(state, time);
    const double expected = run.states[state][time] - leap;
    std::vector<std::uint32_t> rows;
    for (std::size_t k = 0; k < values.size(); ++k)
        if (std::abs(values[k] - expected) > std::abs(leap) / 2) rows.push_back(run.rows[run.firstRows[time] + k]);
    if (rows.size() == values.size() && run.replicatesAt(state, time).count > 1) rows.clear();
    return rows;
}

void findSpikes(const SeriesRun& run, std::size_t state, std::vector<std::uint32_t>& spikes) {
    constexpr std::size_t reach = 8;
    constexpr double overUsual = 12;
    constexpr double leastShare = 0.1;  // of the state's spread
    constexpr double mostLeft = 0.15;
    constexpr double leastTail = 1e-3;
    constexpr double tailOverUsual = 6;
    std::vector<double> x = run.states[state];
    if (x.size() < 2 * reach) return;
    std::vector<double> leaps;
    for (std::size_t row = 2; row + 2 < x.size(); ++row) leaps.push_back(leapAt(run.times, x, row));
    const double least = std::max(leastShare * spreadOf(x), overUsual * magnitudeQuantile(leaps, 0.5));
    for (std::size_t row = 2; row + 2 < x.size(); ++row) {
        const double leap = leapAt(run.times, x, row);
        if (!(std::abs(leap) > least) || followsAJump(run, row)) continue;
        // Without a true spike its neighbours are smooth, which those of a steep but real peak are not.
        const double measured = std::exchange(x[row], x[row] - leap);
        std::vector<double> near;
        double left = 0;
        double farther = 0;
        for (std::size_t k = std::max(row, reach + 2) - reach; k <= row + reach && k + 2 < x.size(); ++k) {
            near.push_back(leapAt(run.times, x, k));
            if (k + 2 >= row && k <= row + 2) left = std::max(left, std::abs(near.back()));
            if (k + 4 < row || k > row + 4) farther = std::max(farther, std::abs(near.back()));
        }
        const bool outside = (measured - x[row - 1]) * (measured - x[row + 1]) > 0;
        const bool alone = std::abs(x[row + 1] - x[row - 1]) < std::abs(leap) / 2 && left < mostLeft * std::abs(leap);
        const bool calm = magnitudeQuantile(near, 1) < std::abs(leap) / 3;
        const double usual = magnitudeQuantile(near, 0.5);
        // A bad reading leaves no trace in the next rows, whereas a state takes time to come back.
        const bool hasTail = left > std::max({tailOverUsual * usual, 2 * farther, leastTail * std::abs(leap)});
        if (outside && alone && calm && !hasTail && std::abs(leap) > overUsual * usual)
            std::ranges::copy(leapingRows(run, state, row, leap), std::back_inserter(spikes));
        else
            x[row] = measured;
    }
}

}  // namespace

Replicates SeriesRun::replicatesAt(std::size_t state, std::size_t time) const {
    const auto squaresOf = [&](std::size_t i) {
        double sum = 0;
        for (const double value : measuredAt(i, time)) sum += (value - states[i][time]) * (value - states[i][time]);
        return sum;
    };
    for (std::size_t i = 0; i < states.size(); ++i)
        if (squaresOf(i) > 0) return {static_cast<double>(measuredAt(state, time).size()), squaresOf(state)};
    return {};
}

std::vector<double> SeriesRun::rowTimes() const {
    std::vector<double> all;
    for (std::size_t k = 0; k < times.size(); ++k) all.resize(firstRows[k + 1], times[k]);
    return all;
}

SeriesRun SeriesRun::part(std::size_t begin, std::size_t end) const {
    const auto cut = [](auto& values, std::size_t from, std::size_t to) {
        values.resize(to);
        values.erase(values.begin(), values.begin() + static_cast<std::ptrdiff_t>(from));
    };
    SeriesRun run = *this;
    cut(run.rows, firstRows[begin], firstRows[end]);
    for (std::vector<double>& column : run.measured) cut(column, firstRows[begin], firstRows[end]);
    cut(run.times, begin, end);
    for (std::vector<double>& column : run.states) cut(column, begin, end);
    cut(run.firstRows, begin, end + 1);
    for (std::uint32_t& row : run.firstRows) row -= firstRows[begin];
    return run;
}

TimeSeries::TimeSeries(const Problem& problem, const SeriesRoles& parts) : roles(parts) {
    if (roles.order != 1 && roles.order != 2) throw InputError("The order of the equations must be 1 or 2.");
    if (dimensions() > mostDimensions)
        throw InputError(fmt::format("There are {}, and at most {} can be searched together. Name the ones to use.",
                                     countText(states(), "state"), mostDimensions / roles.order));
    runs = runsOf(problem, roles);
    if (rows() < fewestSeriesRows)
        throw InputError(fmt::format("The log ends on line {} after {}, and at least {} are needed.",
                                     problem.lineOf(rows() - 1), countText(rows(), "usable row"), fewestSeriesRows));
    if (2 * times() < fewestSeriesRows)
        throw InputError(fmt::format("The clock, {}, has {}, and at least {} are needed.",
                                     inQuotes(problem.target.name), countText(times(), "different time"),
                                     fewestSeriesRows / 2));
    // The interpolation error of a driving input limits how exact a fit can be. Beyond the cap, its roughness is noise.
    constexpr double ofASolver = 2e-8;
    constexpr double mostFromInputs = 1e-5;
    double resolution = ofASolver;
    for (const SeriesRun& run : runs)
        for (const Signal& drive : run.drives)
            resolution = std::max(resolution, std::min(2 * drive.roughness(), mostFromInputs));
    for (std::size_t i = 0; i < states(); ++i) {
        constexpr double farthestOrigin = 100;  // spreads
        const std::vector<double>& values = problem.samples.inputs[i];
        const double size = rootMeanSquareOf(values);
        const double spread = spreadOf(values);
        scales.push_back(size > 0 ? size : 1);
        resolutions.push_back(resolution * (spread > 0 ? std::min(size, farthestOrigin * spread) : scales.back()));
    }
    constexpr double stepsToChange = 10;
    const std::vector<double>& clock = runs.front().times;
    const double step = (clock.back() - clock.front()) / static_cast<double>(clock.size() - 1);
    for (std::size_t i = 0; i + states() < dimensions(); ++i) scales.push_back(scales[i] / (stepsToChange * step));
}

std::size_t TimeSeries::rows() const {
    std::size_t count = 0;
    for (const SeriesRun& run : runs) count += run.rows.size();
    return count;
}

std::size_t TimeSeries::times() const {
    std::size_t count = 0;
    for (const SeriesRun& run : runs) count += run.times.size();
    return count;
}

std::vector<std::uint32_t> TimeSeries::spikes() const {
    std::vector<std::uint32_t> found;
    for (const SeriesRun& run : runs)
        for (std::size_t state = 0; state < states(); ++state) findSpikes(run, state, found);
    std::ranges::sort(found);
    found.erase(std::unique(found.begin(), found.end()), found.end());
    // Frequent spikes are part of the dynamics, not outliers.
    constexpr std::size_t rowsForASpike = 25;
    if (found.size() * rowsForASpike > rows()) found.clear();
    return found;
}

bool TimeSeries::turnsBack(std::size_t state) const {
    return std::ranges::any_of(runs, [&](const SeriesRun& run) {
        const std::vector<double>& x = run.states[state];
        std::vector<double> thirdDifferences;
        for (std::size_t k = 3; k < x.size(); ++k)
            thirdDifferences.push_back(x[k] - 3 * x[k - 1] + 3 * x[k - 2] - x[k - 3]);
        if (thirdDifferences.empty()) return false;
        // The median of three rows lets no single spike count as a turn.
        double lowest = std::numeric_limits<double>::infinity();
        double highest = -lowest;
        double rise = 0;
        double fall = 0;
        for (std::size_t k = 2; k < x.size(); ++k) {
            const double value = std::clamp(x[k - 1], std::min(x[k - 2], x[k]), std::max(x[k - 2], x[k]));
            lowest = std::min(lowest, value);
            highest = std::max(highest, value);
            rise = std::max(rise, value - lowest);
            fall = std::max(fall, highest - value);
        }
        // Nine tenths of white noise's third differences are within 7.4 of its deviations.
        constexpr double mostRows = 0.9;
        constexpr double leastShare = 0.02;
        const double clear = magnitudeQuantile(thirdDifferences, mostRows);
        return std::min(rise, fall) > std::max(clear, leastShare * (highest - lowest));
    });
}

}  // namespace blockfit
