#include "core/problem/design_points.h"

#include "core/base/random.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

namespace blockfit {
namespace {

constexpr std::size_t fewGroups = 24;

/// The rows of `design points.order`, with the design points in random order; or shuffled one by one, if the design
/// points are fewer than that. `starts` gets the place at which each group begins.
std::vector<std::uint32_t> shuffledByDesignPoint(const DesignPoints& designPoints, std::size_t fewestDesignPoints,
                                                 Random& random, std::vector<bool>& starts) {
    std::vector<std::uint32_t> firsts;
    const bool byDesignPoint = designPoints.count >= fewestDesignPoints;
    const auto begins = [&](std::size_t i) {
        return i == 0 || !byDesignPoint ||
               designPoints.designPointOf[designPoints.order[i]] !=
                   designPoints.designPointOf[designPoints.order[i - 1]];
    };
    for (std::uint32_t i = 0; i < designPoints.order.size(); ++i)
        if (begins(i)) firsts.push_back(i);
    random.shuffle(firsts);
    const bool single = firsts.size() == designPoints.order.size();
    std::vector<std::uint32_t> rows;
    for (const std::uint32_t first : firsts)
        for (std::size_t i = first; i == first || (!single && i < designPoints.order.size() && !begins(i)); ++i) {
            rows.push_back(designPoints.order[i]);
            starts.push_back(i == first);
        }
    return rows;
}

}  // namespace

DesignPoints::DesignPoints(const Samples& samples) : designPointOf(samples.rows()) {
    const auto compareInputs = [&](std::uint32_t a, std::uint32_t b) {
        for (const std::vector<double>& column : samples.inputs)
            if (column[a] != column[b]) return column[a] < column[b] ? -1 : 1;
        return 0;
    };
    // The first input is sorted beside the row's number, which spares most of the jumps in memory.
    std::vector<std::pair<double, std::uint32_t>> keyed;
    keyed.reserve(samples.rows());
    for (std::uint32_t row = 0; row < samples.rows(); ++row)
        keyed.emplace_back(samples.inputs.empty() ? 0 : samples.inputs.front()[row], row);
    std::ranges::sort(keyed, [&](const auto& a, const auto& b) {
        if (a.first != b.first) return a.first < b.first;
        const int sign = compareInputs(a.second, b.second);
        return sign != 0
                   ? sign < 0
                   : std::pair(samples.target[a.second], a.second) < std::pair(samples.target[b.second], b.second);
    });
    bool targetsDiffer = false;
    for (std::size_t i = 0; i < keyed.size(); ++i) {
        const std::uint32_t row = keyed[i].second;
        const bool repeats = i > 0 && keyed[i].first == keyed[i - 1].first && compareInputs(row, order.back()) == 0;
        targetsDiffer = targetsDiffer || (repeats && samples.target[row] != samples.target[order.back()]);
        count += repeats ? 0 : 1;
        designPointOf[row] = static_cast<std::uint32_t>(count - 1);
        order.push_back(row);
    }
    onlyCopies = count < samples.rows() && !targetsDiffer;
}

RowSplit splitDesignPoints(const Samples& samples, double heldOutShare, std::uint64_t seed) {
    // With nothing to hold out, sorting a large table into design points would only take longer than a fit.
    if (constexpr std::size_t manyRows = 20000; heldOutShare == 0 && samples.rows() > manyRows)
        return splitRows(samples.rows(), 0, seed);
    Random random(seed);
    std::vector<bool> starts;
    const DesignPoints designPoints(samples);
    RowSplit split{shuffledByDesignPoint(designPoints, handfulOfRows, random, starts)};
    const std::size_t rows = samples.rows();
    std::size_t kept = rows - (rows < handfulOfRows ? 0 : static_cast<std::size_t>(heldOutShare * rows));
    while (kept < rows && !starts[kept]) ++kept;
    split.heldOut.assign(split.training.begin() + static_cast<std::ptrdiff_t>(kept), split.training.end());
    split.training.resize(kept);
    if (designPoints.count < rows)
        for (std::vector<std::uint32_t>* part : {&split.training, &split.heldOut}) random.shuffle(*part);
    return split;
}

std::vector<std::uint32_t> rowsInTimeOrder(const Problem& problem) {
    std::vector<std::uint32_t> rows = DesignPoints(problem.samples).order;
    const std::vector<double>& times = problem.samples.inputs[problem.timeInput().value_or(0)];
    std::ranges::stable_sort(rows, {}, [&](std::uint32_t row) { return times[row]; });
    return rows;
}

RowSplit splitLatest(const Problem& problem, double heldOutShare, std::uint64_t seed) {
    const Samples& samples = problem.samples;
    const std::vector<double>& times = samples.inputs[problem.timeInput().value_or(0)];
    const std::optional<int> group = problem.groupInput();
    std::vector<std::vector<std::uint32_t>> series(group ? problem.inputs[*group].groups.size() : 1);
    for (const std::uint32_t row : rowsInTimeOrder(problem))
        series[group ? static_cast<std::size_t>(samples.inputs[*group][row]) : 0].push_back(row);
    const double share = samples.rows() < handfulOfRows ? 0 : heldOutShare;
    RowSplit split;
    for (const std::vector<std::uint32_t>& rows : series) {
        std::size_t kept = rows.size() - static_cast<std::size_t>(share * static_cast<double>(rows.size()));
        while (kept > 0 && kept < rows.size() && times[rows[kept]] == times[rows[kept - 1]]) ++kept;
        for (std::size_t i = 0; i < rows.size(); ++i) (i < kept ? split.training : split.heldOut).push_back(rows[i]);
    }
    Random random(seed);
    for (std::vector<std::uint32_t>* part : {&split.training, &split.heldOut}) random.shuffle(*part);
    return split;
}

std::vector<std::vector<std::uint32_t>> foldsOf(const Samples& samples, std::size_t folds, std::uint64_t seed) {
    constexpr std::size_t fewestDesignPointsToLeaveOut = 6;
    Random random(seed, 1);
    std::vector<bool> starts;
    const DesignPoints designPoints(samples);
    const std::vector<std::uint32_t> rows =
        shuffledByDesignPoint(designPoints, designPoints.onlyCopies ? 0 : fewestDesignPointsToLeaveOut, random, starts);
    std::vector<std::vector<std::uint32_t>> dealt(std::min<std::size_t>(folds, std::ranges::count(starts, true)));
    for (std::size_t i = 0, group = 0; i < rows.size(); ++i) {
        group += starts[i] ? 1 : 0;
        dealt[group % dealt.size()].push_back(rows[i]);
    }
    return dealt;
}

std::array<std::uint32_t, 2> endRowsOf(std::span<const double> column) {
    // Several times quicker than min_element, which loads its best so far again at each step.
    std::array<std::uint32_t, 2> ends{};
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    for (std::uint32_t row = 0; row < column.size(); ++row) {
        const double value = column[row];
        if (value >= low && value <= high) continue;
        if (value < low) std::tie(low, ends[0]) = std::pair(value, row);
        if (value > high) std::tie(high, ends[1]) = std::pair(value, row);
    }
    return ends;
}

bool hasManyGroups(const Problem& problem) {
    const std::optional<int> group = problem.groupInput();
    return group && problem.inputs[*group].groups.size() > fewGroups;
}

std::vector<std::uint32_t> firstRowsOfFewGroups(const Problem& problem, const RowSplit& split, std::size_t limit) {
    if (!hasManyGroups(problem)) return split.firstRows(limit);
    const std::vector<double>& groups = problem.samples.inputs[problem.groupInput().value_or(0)];
    std::set<double> seen;
    std::vector<std::uint32_t> rows;
    for (const std::uint32_t row : split.firstRows()) {
        if (seen.size() < fewGroups) seen.insert(groups[row]);
        if (rows.size() < limit && seen.contains(groups[row])) rows.push_back(row);
    }
    return rows;
}

}  // namespace blockfit
