#include "core/view/plots.h"

#include "core/base/indices.h"
#include "core/fit/slot.h"
#include "core/formula/groups.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace blockfit {
namespace {

/// Training rows and then held-out ones, in their proportion and each in random order.
struct ExaminedRows {
    std::vector<std::uint32_t> numbers;
    std::vector<RowRole> roles;
    Samples samples;

    /// For a plot of so many points.
    ExaminedRows(const Study& study, std::span<const int> inputs, std::size_t points) {
        const double mostRows = std::clamp(20.0 * static_cast<double>(points), 2000.0, 30000.0);
        const RowSplit& split = study.split();
        const double share = std::min(1.0, mostRows / std::max<std::size_t>(1, study.problem().samples.rows()));
        const auto take = [&](const std::vector<std::uint32_t>& rows) {
            numbers.insert(numbers.end(), rows.begin(), rows.begin() + std::lround(share * rows.size()));
        };
        take(split.training);
        roles.resize(numbers.size(), RowRole::Ordinary);
        take(split.heldOut);
        roles.resize(numbers.size(), study.testedOnHeldOut() ? RowRole::HeldOut : RowRole::Ordinary);
        for (const std::uint32_t place : study.outliersAmong(numbers)) roles[place] = RowRole::Outlier;
        samples = study.rows(numbers, inputs);
    }

    [[nodiscard]] PlotPoint point(std::size_t index, double x, double y) const {
        return {x, y, numbers[index], roles[index]};
    }
};

/// Up to `limit` points, evenly spaced or with the largest misses, and as many outliers beside them.
std::vector<PlotPoint> thinned(std::vector<PlotPoint> points, const std::vector<double>& misses, std::size_t limit) {
    constexpr std::size_t pointsPerMiss = 20;
    if (points.size() <= limit) return points;
    std::vector<std::size_t> worst = indicesBelow<std::size_t>(points.size());
    const std::size_t worstCount = (limit + pointsPerMiss - 1) / pointsPerMiss;
    std::ranges::nth_element(worst, worst.begin() + worstCount, std::greater<>(),
                             [&](std::size_t i) { return misses[i]; });
    std::vector<bool> kept(points.size());
    for (std::size_t i = 0; i < worstCount; ++i) kept[worst[i]] = true;
    for (std::size_t i = 0; i < limit - worstCount; ++i) kept[i * points.size() / (limit - worstCount)] = true;
    for (std::size_t i = 0, outliers = 0; i < points.size() && outliers < limit; ++i) {
        if (points[i].role != RowRole::Outlier) continue;
        kept[i] = true;
        ++outliers;
    }
    std::vector<PlotPoint> few;
    for (std::size_t i = 0; i < points.size(); ++i)
        if (kept[i]) few.push_back(points[i]);
    return few;
}

/// `place` gives a row's coordinates from its number, its actual value and its predicted one.
template <typename Place>
Scatter scatterOf(const Study& study, const Expression& expression, std::size_t maxPoints, const Place& place) {
    if (expression.empty()) return {};
    const ExaminedRows rows(study, expression.variables(), defaultPlotPoints);
    const std::vector<double> predicted = evaluate(expression, rows.samples.inputs, rows.samples.rows());
    Scatter scatter;
    std::vector<double> misses;
    for (std::size_t i = 0; i < predicted.size(); ++i) {
        const double miss = std::abs(rows.samples.target[i] - predicted[i]);
        if (!std::isfinite(miss)) {
            ++scatter.undefined;
            continue;
        }
        const auto [x, y] = place(rows.numbers[i], rows.samples.target[i], predicted[i]);
        scatter.points.push_back(rows.point(i, x, y));
        misses.push_back(miss);
    }
    scatter.points = thinned(std::move(scatter.points), misses, maxPoints);
    return scatter;
}

std::vector<double> evenSteps(const Variable& variable, int count) {
    std::vector<double> steps(count);
    for (int i = 0; i < count; ++i) steps[i] = std::lerp(variable.min, variable.max, i / (count - 1.0));
    return steps;
}

FactorGrid gridOf(const Problem& problem, const Expression& factor, std::span<const int> variables) {
    constexpr int curveSteps = 600;
    constexpr int mapSteps = 120;
    if (variables.empty() || variables.size() > 2) return {};
    const bool curve = variables.size() == 1;
    const Variable& across = problem.inputs[variables.front()];
    FactorGrid grid{.xs = evenSteps(across, curve ? curveSteps : mapSteps)};
    if (!across.groups.empty()) {
        grid.xs.resize(across.groups.size());
        std::iota(grid.xs.begin(), grid.xs.end(), 0.0);
    }
    Columns columns(problem.inputs.size());
    std::vector<double>& first = columns[variables.front()];
    if (curve) {
        first = grid.xs;
    } else {
        std::vector<double>& second = columns[variables.back()];
        grid.ys = evenSteps(problem.inputs[variables.back()], mapSteps);
        for (const double y : grid.ys) {
            first.insert(first.end(), grid.xs.begin(), grid.xs.end());
            second.resize(first.size(), y);
        }
    }
    grid.values = evaluate(factor, columns, first.size());
    std::ranges::replace_if(
        grid.values, [](double value) { return std::isinf(value); }, std::numeric_limits<double>::quiet_NaN());
    return grid;
}

/// All the values, unless some lie far beyond the bulk of them.
std::pair<double, double> calmRange(std::vector<double> values) {
    constexpr std::ptrdiff_t tailsInAll = 25;
    std::erase_if(values, [](double value) { return !std::isfinite(value); });
    if (values.empty()) return {0, 0};
    const auto ranked = [&](std::ptrdiff_t rank) {
        std::ranges::nth_element(values, values.begin() + rank);
        return values[rank];
    };
    const auto [least, most] = std::ranges::minmax(values);
    const std::ptrdiff_t tail = std::ssize(values) / tailsInAll;
    const double low = ranked(tail);
    const double high = ranked(std::ssize(values) - 1 - tail);
    const double reach = 2 * (high - low);
    if (reach == 0) return {least, most};
    return {least >= low - reach ? least : low, most <= high + reach ? most : high};
}

}  // namespace

Scatter predictedAgainstActual(const Study& study, const Expression& expression, std::size_t maxPoints) {
    return scatterOf(study, expression, maxPoints,
                     [](std::uint32_t, double actual, double predicted) { return std::pair(actual, predicted); });
}

Scatter residualsAgainst(const Study& study, const Expression& expression, std::optional<int> input,
                         std::size_t maxPoints) {
    return scatterOf(study, expression, maxPoints, [&](std::uint32_t row, double actual, double predicted) {
        return std::pair(input ? study.problem().samples.inputs[*input][row] : predicted, actual - predicted);
    });
}

FactorPlot formulaPlotOf(const Problem& problem, const Part& factor, bool withHeatMap) {
    constexpr std::size_t mostCurves = 24;
    FactorPlot plot{.variables = factor.variables};
    const int groupInput = problem.groupInput().value_or(-1);
    if (plot.variables.size() == 1 || std::erase(plot.variables, groupInput) == 0) {
        if (withHeatMap || plot.variables.size() == 1) plot.grid = gridOf(problem, factor.expression, plot.variables);
    } else if (plot.variables.size() == 1) {
        for (std::size_t group = 0; group < std::min(problem.inputs[groupInput].groups.size(), mostCurves); ++group) {
            plot.grid = gridOf(problem, inGroup(factor.expression, group), plot.variables);
            plot.groupCurves.push_back(std::exchange(plot.grid.values, {}));
        }
    }
    return plot;
}

FactorPlot plotFactor(const Study& study, const Expression& expression, const Part& factor, std::size_t maxPoints,
                      bool withHeatMap) {
    if (factor.nodes.empty() || factor.expression.empty()) return {};
    const ExaminedRows rows(study, expression.variables(), maxPoints);
    const SlotView view = viewThrough(expression, slotOf(expression, {&factor, 1}), rows.samples);
    FactorPlot plot = formulaPlotOf(study.problem(), factor, withHeatMap);
    plot.scatter.undefined = view.undefined;
    std::vector<double> misses;
    for (std::size_t i = 0; i < view.rows.size(); ++i) {
        const std::uint32_t row = view.rows[i];
        const double x =
            plot.variables.size() == 1 ? rows.samples.inputs[plot.variables.front()][row] : view.present[i];
        plot.scatter.points.push_back(rows.point(row, x, view.wanted[i]));
        misses.push_back(std::abs(view.wanted[i] - view.present[i]) * view.weights[i]);
    }
    plot.scatter.points = thinned(std::move(plot.scatter.points), misses, maxPoints);

    std::tie(plot.low, plot.high) = calmRange(plot.grid.values.empty() ? view.present : plot.grid.values);
    if (!view.wanted.empty() && plot.grid.ys.empty()) {
        const auto [low, high] = calmRange(view.wanted);
        plot.low = std::min(plot.low, low);
        plot.high = std::max(plot.high, high);
    }
    return plot;
}

FactorPlot plotSlice(const Problem& problem, const Part& factor, const Samples& slice, std::size_t maxPoints) {
    FactorPlot plot{.variables = factor.variables};
    std::vector<double> across = factor.variables.size() == 1 ? slice.inputs.front() : std::vector<double>();
    if (!factor.expression.empty()) {
        plot = formulaPlotOf(problem, factor, false);
        Columns inputs(problem.inputs.size());
        for (std::size_t i = 0; i < factor.variables.size(); ++i) inputs[factor.variables[i]] = slice.inputs[i];
        if (across.empty()) across = evaluate(factor.expression, inputs, slice.rows());
    }
    for (std::size_t i = 0; i < std::min(across.size(), maxPoints); ++i)
        if (std::isfinite(across[i] + slice.target[i])) plot.scatter.points.push_back({across[i], slice.target[i]});
    std::tie(plot.low, plot.high) = calmRange(slice.target);
    return plot;
}

}  // namespace blockfit
