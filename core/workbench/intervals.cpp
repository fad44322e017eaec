#include "core/workbench/intervals.h"

#include "core/base/indices.h"
#include "core/base/input_error.h"
#include "core/base/statistics.h"
#include "core/formula/evaluator.h"
#include "core/problem/sites.h"
#include "core/workbench/distributions.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace blockfit {
namespace {

/// The rows as the model was fitted to them. Every row has a weight, and an outlier's is 0.
Samples weightedAsFitted(const Model& model, const Samples& samples) {
    const std::vector<std::uint32_t> all = indicesBelow<std::uint32_t>(samples.rows());
    Samples weighted = samples.select(all, model.expression.variables());
    weighted.weights = fittingWeights(model.noise, samples, evaluate(model.expression, samples.inputs, samples.rows()));
    weighted.weights.resize(samples.rows(), 1.0);
    return weighted;
}

/// Standard deviations of weighted residuals.
struct Deviations {
    double ofRow = 0;
    double ofFit = 0;
    double freedom = 0;
};

/// A one-way analysis of variance by site. If the sites' means miss by clearly more than their rows scatter, then a
/// site's rows share an error, and the evidence is one value for each site.
Deviations deviationsBySite(const Sites& sites, std::span<const double> misses, std::span<const double> weights,
                            double constants) {
    constexpr double clearly = 0.01;
    std::vector<double> scaled(misses.size());
    for (std::size_t row = 0; row < misses.size(); ++row) scaled[row] = weights[row] * misses[row];
    const auto rows = static_cast<double>(std::ranges::count_if(weights, [](double weight) { return weight > 0; }));
    if (rows <= constants) return {};
    // Sums of squares are in these units, so that they cannot overflow.
    const double unit = rootMeanSquareOf(scaled);
    const double heaviest = std::ranges::max(weights);
    if (unit == 0) return {0, 0, rows - constants};

    std::vector<double> sums(sites.count);
    std::vector<double> masses(sites.count);
    double total = 0;
    for (std::size_t row = 0; row < misses.size(); ++row) {
        const double weight = weights[row] / heaviest;
        sums[sites.siteOf[row]] += weight * scaled[row] / unit;
        masses[sites.siteOf[row]] += weight * weight;
        total += std::pow(scaled[row] / unit, 2);
    }
    double distinct = 0;
    double between = 0;
    for (std::size_t site = 0; site < sites.count; ++site) {
        if (masses[site] == 0) continue;
        ++distinct;
        between += sums[site] * sums[site] / masses[site];
    }
    const double plain = unit * std::sqrt(total / (rows - constants));
    if (distinct <= constants && sites.onlyCopies) return {};
    if (distinct <= constants || distinct == rows) return {plain, plain, rows - constants};

    const double within = std::max(0.0, total - between) / (rows - distinct);
    between /= distinct - constants;
    if (within > 0 && fisherTail(between / within, distinct - constants, rows - distinct) > clearly)
        return {plain, plain, rows - constants};
    return {unit * std::sqrt(within + (between - within) * distinct / rows), unit * std::sqrt(between),
            distinct - constants};
}

/// How many times the error on unseen rows is the one that least squares implies; 1 at least. `implied` has that for
/// each row that counts, and `wild` bounds the miss of each outlier.
double wideningFor(const Model& model, std::span<const double> implied, std::span<const double> wild) {
    const auto& [basis, errors] = model.expected;
    const double unit = rootMeanSquareOf(implied);
    if ((basis != ErrorBasis::HeldOut && basis != ErrorBasis::Folds) || !(unit > 0) || !std::isfinite(errors.rmse))
        return 1;
    const auto rows = static_cast<double>(errors.rows);
    double square = std::pow(errors.rmse / unit, 2);
    for (const double miss : wild) square -= std::pow(miss / unit, 2) / rows;
    // One wild prediction is as much an outlier as one wild measurement.
    const double worst = std::pow(errors.maxError / unit, 2);
    if (const double rest = (rows * square - worst) / (rows - 1);
        wild.empty() && worst > outlierDeviations * outlierDeviations * rest)
        square = rest;
    // Folds search briefly and on fewer rows. Where they do far worse on unseen rows, that is mostly why.
    constexpr double mostForFolds = 1.5;
    const double widening = square > 1 ? std::sqrt(square) : 1;
    return basis == ErrorBasis::Folds ? std::min(widening, mostForFolds) : widening;
}

}  // namespace

Intervals::Intervals(const Model& model, const Samples& samples)
    : Intervals(model, samples, weightedAsFitted(model, samples)) {}

Intervals::Intervals(const Model& model, const Samples& samples, const Samples& weighted)
    : m_formula(model.expression), m_noise(model.noise), m_covariance(model.expression, weighted) {
    const std::size_t rows = samples.rows();
    const std::vector<double>& weights = weighted.weights;
    const std::vector<double> predicted = evaluate(m_formula, samples.inputs, rows);
    const std::vector<double> variances = m_covariance.variancesAt(samples.inputs, rows);
    std::vector<double> misses(rows);
    double leverage = 0;  // it adds up to the number of constants that the rows determine
    for (std::size_t row = 0; row < rows; ++row) {
        misses[row] = samples.target[row] - predicted[row];
        if (!std::isfinite(misses[row])) return;
        if (weights[row] > 0) leverage += variances[row] * weights[row] * weights[row];
    }
    if (!std::isfinite(leverage)) return;
    const Deviations deviations = deviationsBySite(Sites(samples), misses, weights, std::round(leverage));
    m_freedom = deviations.freedom;
    if (!known()) return;

    std::vector<double> implied;
    std::vector<double> wild;
    for (std::size_t row = 0; row < rows; ++row)
        if (weights[row] > 0)
            implied.push_back(
                std::hypot(deviations.ofRow / weights[row], deviations.ofFit * std::sqrt(variances[row])));
    // A search that did not see an outlier predicted it a little otherwise.
    const double leeway = outlierDeviations * rootMeanSquareOf(implied);
    for (std::size_t row = 0; row < rows; ++row)
        if (weights[row] == 0) wild.push_back(std::abs(misses[row]) + leeway);
    const double widening = wideningFor(model, implied, wild);
    m_rowDeviation = widening * deviations.ofRow;
    m_fitDeviation = widening * deviations.ofFit;
    if (!samples.weights.empty()) keepErrorBars(samples, predicted, weights);
}

void Intervals::keepErrorBars(const Samples& samples, std::span<const double> predicted,
                              std::span<const double> weights) {
    std::vector<std::pair<double, double>> rows;
    for (std::size_t row = 0; row < samples.rows(); ++row)
        if (weights[row] > 0) rows.emplace_back(predicted[row], 1 / samples.weights[row]);
    std::ranges::sort(rows);
    const auto bins = static_cast<std::size_t>(std::sqrt(rows.size()));
    for (std::size_t bin = 0; bin < bins; ++bin) {
        const std::size_t end = (bin + 1) * rows.size() / bins;
        std::vector<double> bars;
        for (std::size_t i = bin * rows.size() / bins; i < end; ++i) bars.push_back(rows[i].second);
        m_errorBars.emplace_back(rows[end - 1].first, rootMeanSquareOf(bars));
    }
}

double Intervals::errorBarNear(double prediction) const {
    if (m_errorBars.empty()) return 1;
    return std::ranges::lower_bound(m_errorBars.begin(), m_errorBars.end() - 1, prediction, {},
                                    &std::pair<double, double>::first)
        ->second;
}

Bounds Intervals::at(const Columns& inputs, std::size_t rows, const IntervalRequest& request) const {
    if (!(request.level > 0 && request.level < 1))
        throw InputError("The level of an interval must lie between 0 and 1, such as 0.9 for 90%.");
    const std::vector<double> none(rows, std::numeric_limits<double>::quiet_NaN());
    Bounds bounds{none, none};
    if (!known()) return bounds;
    const double reach = studentReach(request.level, m_freedom);
    const std::vector<double> predicted = evaluate(m_formula, inputs, rows);
    const std::vector<double> variances = m_covariance.variancesAt(inputs, rows);
    std::vector<double> weights = fittingWeights(m_noise, {.target = predicted}, predicted);
    weights.resize(rows, 1.0);
    for (std::size_t row = 0; row < rows; ++row) {
        const double scatter =
            request.kind == IntervalKind::Prediction ? m_rowDeviation * errorBarNear(predicted[row]) / weights[row] : 0;
        const double half = reach * std::hypot(scatter, m_fitDeviation * std::sqrt(variances[row]));
        if (!std::isfinite(predicted[row] + half)) continue;
        bounds.lower[row] = predicted[row] - half;
        bounds.upper[row] = predicted[row] + half;
        if (m_noise.kind == NoiseKind::Logarithmic) {
            bounds.lower[row] = predicted[row] * std::exp(-half / predicted[row]);
            bounds.upper[row] = predicted[row] * std::exp(half / predicted[row]);
        } else if (m_noise.kind != NoiseKind::Gaussian) {
            bounds.lower[row] = std::max(0.0, bounds.lower[row]);
            if (m_noise.kind == NoiseKind::YesOrNo) bounds.upper[row] = std::min(1.0, bounds.upper[row]);
        }
    }
    return bounds;
}

}  // namespace blockfit
