#include "core/dynamics/log.h"

#include "core/base/code_points.h"
#include "core/base/input_error.h"
#include "core/base/phrases.h"
#include "core/base/statistics.h"
#include "core/notation/print.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

namespace blockfit {
namespace {

constexpr std::size_t signalStencil = 6;

void checkClock(const Problem& problem, const LogRun& run, bool hasRuns) {
    const std::string clock = inQuotes(problem.target.name);
    for (std::size_t k = 1; k < run.times.size(); ++k) {
        if (run.times[k] > run.times[k - 1]) continue;
        const std::string advice = hasRuns ? "Within a run, each row must be later than the one before."
                                           : "Sort the rows, or name the column that tells the runs apart.";
        throw InputError(fmt::format("The clock, {}, {} on line {}: {} follows {} on line {}. {}", clock,
                                     run.times[k] == run.times[k - 1] ? "repeats" : "runs backwards",
                                     problem.lineOf(run.rows[k]), placeText(run.times[k]), placeText(run.times[k - 1]),
                                     problem.lineOf(run.rows[k - 1]), advice));
    }
    constexpr std::size_t fewestInARun = 3;
    if (run.rows.size() < fewestInARun)
        throw InputError(fmt::format("The run {}, which starts on line {}, has {}. Each needs at least {}.",
                                     inQuotes(run.name), problem.lineOf(run.rows.front()),
                                     countText(run.rows.size(), "usable row"), fewestInARun));
}

std::vector<LogRun> runsOf(const Problem& problem, const LogRoles& roles) {
    std::vector<LogRun> runs(roles.hasRuns ? problem.labels.front().levels.size() : 1);
    for (std::uint32_t row = 0; row < problem.samples.rows(); ++row)
        runs[roles.hasRuns ? problem.labels.front().codes[row] : 0].rows.push_back(row);
    for (std::size_t r = 0; roles.hasRuns && r < runs.size(); ++r) runs[r].name = problem.labels.front().levels[r];
    std::erase_if(runs, [](const LogRun& run) { return run.rows.empty(); });
    for (LogRun& run : runs) {
        Samples part = problem.samples.select(run.rows);
        run.times = std::move(part.target);
        checkClock(problem, run, roles.hasRuns);
        for (std::size_t i = roles.states; i < part.inputs.size(); ++i)
            run.drives.emplace_back(run.times, std::move(part.inputs[i]));
        part.inputs.resize(roles.states);
        run.states = std::move(part.inputs);
    }
    return runs;
}

/// How far a row is from the cubic through the two rows on each side of it.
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

void findSpikes(const LogRun& run, std::vector<double> x, std::vector<std::uint32_t>& spikes) {
    constexpr std::size_t reach = 8;
    constexpr double overUsual = 12;
    constexpr double leastShare = 0.1;  // of the state's spread
    constexpr double mostLeft = 0.15;
    if (x.size() < 2 * reach) return;
    std::vector<double> leaps;
    for (std::size_t row = 2; row + 2 < x.size(); ++row) leaps.push_back(leapAt(run.times, x, row));
    const double least = std::max(leastShare * spreadOf(x), overUsual * magnitudeQuantile(leaps, 0.5));
    for (std::size_t row = 2; row + 2 < x.size(); ++row) {
        const double leap = leapAt(run.times, x, row);
        if (!(std::abs(leap) > least)) continue;
        // Without a true spike its neighbours are smooth, which those of a steep but real peak are not.
        const double measured = std::exchange(x[row], x[row] - leap);
        std::vector<double> near;
        double left = 0;
        for (std::size_t k = std::max(row, reach + 2) - reach; k <= row + reach && k + 2 < x.size(); ++k) {
            near.push_back(leapAt(run.times, x, k));
            if (k + 2 >= row && k <= row + 2) left = std::max(left, std::abs(near.back()));
        }
        const bool outside = (measured - x[row - 1]) * (measured - x[row + 1]) > 0;
        const bool alone = std::abs(x[row + 1] - x[row - 1]) < std::abs(leap) / 2 && left < mostLeft * std::abs(leap);
        const bool calm = magnitudeQuantile(near, 1) < std::abs(leap) / 3;
        if (outside && alone && calm && std::abs(leap) > overUsual * magnitudeQuantile(near, 0.5))
            spikes.push_back(run.rows[row]);
        else
            x[row] = measured;
    }
}

}  // namespace

Signal::Signal(std::vector<double> times, std::vector<double> values)
    : m_times(std::move(times)), m_values(std::move(values)) {
    std::size_t repeats = 0;
    for (std::size_t k = 1; k < m_values.size(); ++k) repeats += m_values[k] == m_values[k - 1];
    m_held = 2 * repeats >= m_values.size();
}

double Signal::through(std::size_t count, std::size_t after, double time) const {
    count = std::min(count, m_times.size());
    const std::size_t first = std::min(after - std::min(after, count / 2), m_times.size() - count);
    double value = 0;
    for (std::size_t i = first; i < first + count; ++i) {
        double above = m_values[i];
        double below = 1;
        for (std::size_t j = first; j < first + count; ++j) {
            if (j == i) continue;
            above *= time - m_times[j];
            below *= m_times[i] - m_times[j];
        }
        value += above / below;
    }
    return value;
}

double Signal::at(double time) const {
    const auto after = static_cast<std::size_t>(std::ranges::upper_bound(m_times, time) - m_times.begin());
    if (after == 0) return m_values.front();
    if (m_held || after == m_times.size()) return m_values[after - 1];
    // A polynomial would swing wildly across a gap.
    constexpr double longestStep = 0.6;  // of the stencil's length
    const std::size_t reach = signalStencil / 2;
    const double length =
        m_times[std::min(after + reach, m_times.size()) - 1] - m_times[after - std::min(after, reach)];
    return through(m_times[after] - m_times[after - 1] > longestStep * length ? 2 : signalStencil, after, time);
}

double Signal::roughness() const {
    const double spread = spreadOf(m_values);
    if (m_held || !(spread > 0)) return 0;
    std::vector<double> changes;
    for (std::size_t k = 1; k < m_times.size(); ++k) {
        const double time = std::midpoint(m_times[k - 1], m_times[k]);
        changes.push_back(through(signalStencil + 2, k, time) - through(signalStencil, k, time));
    }
    return magnitudeQuantile(changes, 0.5) / spread;
}

Log::Log(const Problem& problem, const LogRoles& parts) : roles(parts) {
    if (roles.order != 1 && roles.order != 2) throw InputError("The order of the equations must be 1 or 2.");
    if (dimensions() > mostDimensions)
        throw InputError(fmt::format("There are {}, and at most {} can be searched together. Name the ones to use.",
                                     countText(states(), "state"), mostDimensions / roles.order));
    runs = runsOf(problem, roles);
    if (rows() < fewestLogRows)
        throw InputError(fmt::format("The log ends on line {} after {}, and at least {} are needed.",
                                     problem.lineOf(rows() - 1), countText(rows(), "usable row"), fewestLogRows));
    // What a smooth input does between its rows is known only so well. Beyond the cap, its roughness is noise.
    constexpr double ofASolver = 2e-8;
    constexpr double mostFromInputs = 1e-5;
    double resolution = ofASolver;
    for (const LogRun& run : runs)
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
    const std::vector<double>& times = runs.front().times;
    const double step = (times.back() - times.front()) / static_cast<double>(times.size() - 1);
    for (std::size_t i = 0; i + states() < dimensions(); ++i) scales.push_back(scales[i] / (stepsToChange * step));
}

std::size_t Log::rows() const {
    std::size_t count = 0;
    for (const LogRun& run : runs) count += run.rows.size();
    return count;
}

std::vector<std::uint32_t> Log::spikes() const {
    std::vector<std::uint32_t> found;
    for (const LogRun& run : runs)
        for (const std::vector<double>& x : run.states) findSpikes(run, x, found);
    std::ranges::sort(found);
    found.erase(std::unique(found.begin(), found.end()), found.end());
    // Many of them are how the system behaves.
    constexpr std::size_t rowsForASpike = 25;
    if (found.size() * rowsForASpike > rows()) found.clear();
    return found;
}

bool Log::turnsBack(std::size_t state) const {
    return std::ranges::any_of(runs, [&](const LogRun& run) {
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
