#pragma once

#include "core/dynamics/time_series.h"

namespace blockfit {

/// The times that a fit steps through: some of a series' rows, and unobserved points that shorten long steps.
struct TimeGrid {
    struct Point {
        double time = 0;
        std::uint32_t run = 0;
        std::uint32_t row = 0;  ///< Among its run's times. Of a point between two, the later.
        bool observed = true;
        bool first = false;     ///< Of a stretch: nothing is carried over from the point before.
        double noiseScale = 1;  ///< Multiplies the process noise of the step to it.
    };

    std::size_t states = 0;
    std::size_t dimensions = 0;
    std::vector<Point> points;
    std::vector<double> values;          ///< For each point, the states as measured.
    std::vector<Replicates> replicates;  ///< For each of those, the rows that it is the mean of.
    std::vector<double> sizes;           ///< For each state, its median magnitude.
    std::vector<double> resolutions;
    double step = 0;  ///< The median time between rows.

    /// At most about `mostRows` rows, from the first `share` of each run. A dense series is thinned as far as its
    /// states allow, with the rows kept at which an input jumps, and beyond that only some stretches are taken.
    TimeGrid(const TimeSeries& series, std::size_t mostRows, double share = 1);

    /// The same points with only one state, and its velocity.
    [[nodiscard]] TimeGrid alone(std::size_t state) const;
    [[nodiscard]] std::size_t size() const { return points.size(); }
    [[nodiscard]] double stepTo(std::size_t point) const { return points[point].time - points[point - 1].time; }
    /// Whether a point is a row that can be predicted from earlier ones.
    [[nodiscard]] bool isPredicted(std::size_t point) const { return points[point].observed && !points[point].first; }
    [[nodiscard]] std::size_t predictedRows() const;
    /// The same with every replicate counted.
    [[nodiscard]] double predictedMeasurements() const;
    /// A guess at each velocity at the start of each stretch. Empty for equations of the first order.
    [[nodiscard]] std::vector<double> startingVelocities() const;
};

/// How many of a run's times lie in its first `share`.
[[nodiscard]] std::size_t leadingRows(const SeriesRun& run, double share);

}  // namespace blockfit
