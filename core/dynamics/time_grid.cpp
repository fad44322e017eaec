#include "core/dynamics/time_grid.h"

#include "core/base/statistics.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// The longest stride, up to `most`, over which no state moves far, noise apart.
std::size_t strideFor(const TimeSeries& series, std::size_t most) {
    constexpr double farthest = 0.25;  // of a state's spread
    const SeriesRun& run =
        *std::ranges::max_element(series.runs, {}, [](const SeriesRun& each) { return each.times.size(); });
    const auto change = [](const std::vector<double>& x, std::size_t lag) {
        double squares = 0;
        for (std::size_t k = lag; k < x.size(); ++k) squares += (x[k] - x[k - lag]) * (x[k] - x[k - lag]);
        return squares / static_cast<double>(x.size() - lag);
    };
    constexpr std::size_t fewestKept = 20;
    most = std::clamp<std::size_t>(run.times.size() / fewestKept, 1, most);
    for (const std::vector<double>& x : run.states) {
        const double limit = change(x, 1) + std::pow(farthest * spreadOf(x), 2);
        std::size_t stride = 1;
        while (stride < most) {
            const std::size_t next = std::min(most, stride + 1 + stride / 3);
            if (change(x, next) > limit) break;
            stride = next;
        }
        most = stride;
    }
    return most;
}

struct Stretch {
    std::uint32_t run = 0;
    std::vector<std::uint32_t> rows;
};

/// Every `stride`-th of the first `end` rows, and those at which an input jumps unless they are even more.
std::vector<std::uint32_t> thinnedRows(const SeriesRun& run, std::size_t end, std::size_t stride) {
    std::vector<std::uint32_t> rows;
    for (std::uint32_t row = 0; row < end; row += stride) rows.push_back(row);
    for (const Signal& drive : run.drives) {
        if (stride == 1 || drive.jumps().size() * stride > run.times.size()) continue;
        for (const double time : drive.jumps())
            if (time > run.times.front() && time <= run.times[end - 1])
                rows.push_back(std::ranges::lower_bound(run.times, time) - run.times.begin());
    }
    std::ranges::sort(rows);
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    return rows;
}

/// The thinned rows, cut at each gap and after `longest` rows.
std::vector<Stretch> stretchesOf(const TimeSeries& series, double share, std::size_t stride, std::size_t longest) {
    constexpr double gapOverUsual = 12;
    constexpr double gapOverLast = 6;  // steps that grow steadily are no gaps
    std::vector<Stretch> stretches;
    for (std::uint32_t r = 0; r < series.runs.size(); ++r) {
        const std::vector<double>& times = series.runs[r].times;
        const double usual = quantile(gapsIn(times), 0.5) * static_cast<double>(stride);
        const std::vector<std::uint32_t> rows = thinnedRows(series.runs[r], leadingRows(series.runs[r], share), stride);
        for (std::size_t k = 0; k < rows.size(); ++k) {
            const auto stepTo = [&](std::size_t later) { return times[rows[later]] - times[rows[later - 1]]; };
            const bool gap = k >= 2 && stepTo(k) > gapOverUsual * usual && stepTo(k) > gapOverLast * stepTo(k - 1);
            if (k == 0 || gap || stretches.back().rows.size() == longest) stretches.push_back({r});
            stretches.back().rows.push_back(rows[k]);
        }
    }
    std::erase_if(stretches, [](const Stretch& stretch) { return stretch.rows.size() < 2; });
    return stretches;
}

std::vector<Stretch> chosenStretches(const TimeSeries& series, std::size_t mostRows, double share) {
    constexpr std::size_t windows = 6;
    constexpr std::size_t mostWithVelocities = 24;  // each brings numbers of its own to fit
    const auto wanted = static_cast<std::size_t>(share * static_cast<double>(series.times()));
    const std::size_t stride = wanted > mostRows ? strideFor(series, (wanted + mostRows - 1) / mostRows) : 1;
    std::vector<Stretch> all =
        stretchesOf(series, share, stride, wanted / stride > mostRows ? mostRows / windows : SIZE_MAX);
    std::size_t rows = 0;
    for (const Stretch& stretch : all) rows += stretch.rows.size();
    std::size_t count =
        wanted / stride > mostRows ? std::min(all.size(), all.size() * mostRows / rows + 1) : all.size();
    if (series.roles.order == 2) count = std::min(count, mostWithVelocities);
    std::vector<Stretch> chosen;
    chosen.reserve(count);
    for (std::size_t i = 0; i < count; ++i)
        chosen.push_back(std::move(all[count > 1 ? i * (all.size() - 1) / (count - 1) : 0]));
    return chosen;
}

}  // namespace

std::size_t leadingRows(const SeriesRun& run, double share) {
    return std::max<std::size_t>(2, std::lround(share * static_cast<double>(run.times.size())));
}

TimeGrid::TimeGrid(const TimeSeries& series, std::size_t mostRows, double share)
    : states(series.states()), dimensions(series.dimensions()), resolutions(series.resolutions) {
    const std::vector<Stretch> stretches = chosenStretches(series, mostRows, share);
    std::vector<double> steps;
    Columns measured(states);
    for (const auto& [run, rows] : stretches) {
        for (std::size_t k = 0; k < rows.size(); ++k) {
            if (k > 0) steps.push_back(series.runs[run].times[rows[k]] - series.runs[run].times[rows[k - 1]]);
            for (std::size_t i = 0; i < states; ++i) measured[i].push_back(series.runs[run].states[i][rows[k]]);
        }
    }
    step = quantile(steps, 0.5);
    for (std::size_t i = 0; i < states; ++i) {
        const double size = magnitudeQuantile(measured[i], 0.5);
        sizes.push_back(size > 0 ? size : series.scales[i]);
    }
    constexpr double fewestPoints = 70;
    constexpr double mostParts = 8;
    const double finest = step / std::ceil(fewestPoints / static_cast<double>(steps.size()));
    for (const auto& [run, rows] : stretches) {
        for (const std::uint32_t row : rows) {
            const bool first = row == rows.front();
            const double time = series.runs[run].times[row];
            const double span = first ? 0 : time - points.back().time;
            const auto parts = static_cast<int>(std::clamp(std::round(span / finest), 1.0, mostParts));
            for (int left = parts - 1; left >= 0; --left) {
                points.push_back({time - span * left / parts, run, row, left == 0, first});
                for (std::size_t i = 0; i < states; ++i) {
                    values.push_back(series.runs[run].states[i][row]);
                    replicates.push_back(series.runs[run].replicatesAt(i, row));
                }
            }
        }
    }
}

TimeGrid TimeGrid::alone(std::size_t state) const {
    TimeGrid one = *this;
    one.states = 1;
    one.dimensions = dimensions / states;
    one.values.resize(size());
    one.replicates.resize(size());
    for (std::size_t k = 0; k < size(); ++k) {
        one.values[k] = values[k * states + state];
        one.replicates[k] = replicates[k * states + state];
    }
    one.sizes = {sizes[state]};
    one.resolutions = {resolutions[state]};
    return one;
}

std::size_t TimeGrid::predictedRows() const {
    return std::ranges::count_if(points, [](const Point& point) { return point.observed && !point.first; });
}

double TimeGrid::predictedMeasurements() const {
    double count = 0;
    for (std::size_t k = 0; k < size(); ++k)
        if (isPredicted(k)) count += replicates[k * states].count;
    return count;
}

std::vector<double> TimeGrid::startingVelocities() const {
    std::vector<double> velocities;
    for (std::size_t k = 0; k < size() && dimensions > states; ++k) {
        if (!points[k].first) continue;
        std::size_t next = k + 1;
        while (!points[next].observed) ++next;
        for (std::size_t i = 0; i < states; ++i)
            velocities.push_back((values[next * states + i] - values[k * states + i]) /
                                 (points[next].time - points[k].time));
    }
    return velocities;
}

}  // namespace blockfit
