#include "core/inference/predictive.h"

#include "core/base/distributions.h"
#include "core/base/statistics.h"
#include "core/fit/likelihood/populations.h"
#include "core/formula/evaluator.h"
#include "core/problem/design_points.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

Expression withAnyNewGroup(const Model& model) {
    const Expression longer = withNewGroup(model.expression, model.noise);
    return longer.empty() ? model.expression : longer;
}

/// Standard deviations of residuals, over that which takes the rows as independent.
struct Deviations {
    double ofRow = 1;
    double ofFit = 1;
    double freedom = 0;
};

/// A one-way analysis of variance by design point. If the design points' means miss by clearly more than their rows
/// scatter, then a design point's rows share an error, and the evidence is one value for each design point. Nothing if
/// they do not.
std::optional<Deviations> deviationsByDesignPoint(const DesignPoints& designPoints, std::span<const double> misses,
                                                  std::span<const double> weights, double constants) {
    constexpr double clearly = 0.01;
    std::vector<double> scaled(misses.size());
    for (std::size_t row = 0; row < misses.size(); ++row) scaled[row] = weights[row] * misses[row];
    const auto rows = static_cast<double>(std::ranges::count_if(weights, [](double weight) { return weight > 0; }));
    if (rows <= constants) return {};
    // Sums of squares are in these units, so that they cannot overflow.
    const double unit = rootMeanSquareOf(scaled);
    const double heaviest = std::ranges::max(weights);
    if (unit == 0) return {};

    std::vector<double> sums(designPoints.count);
    std::vector<double> masses(designPoints.count);
    double total = 0;
    for (std::size_t row = 0; row < misses.size(); ++row) {
        const double weight = weights[row] / heaviest;
        sums[designPoints.designPointOf[row]] += weight * scaled[row] / unit;
        masses[designPoints.designPointOf[row]] += weight * weight;
        total += std::pow(scaled[row] / unit, 2);
    }
    double distinct = 0;
    double between = 0;
    for (std::size_t designPoint = 0; designPoint < designPoints.count; ++designPoint) {
        if (masses[designPoint] == 0) continue;
        ++distinct;
        between += sums[designPoint] * sums[designPoint] / masses[designPoint];
    }
    if (distinct <= constants && designPoints.onlyCopies) return Deviations();
    if (distinct <= constants || distinct == rows) return {};

    const double within = std::max(0.0, total - between) / (rows - distinct);
    between /= distinct - constants;
    if (within > 0 && fisherTail(between / within, distinct - constants, rows - distinct) > clearly) return {};
    const double plain = total / (rows - constants);
    return Deviations{std::sqrt((within + (between - within) * distinct / rows) / plain), std::sqrt(between / plain),
                      distinct - constants};
}

}  // namespace

double ErrorScale::moved(double value, double change) const {
    const bool ofMean = kind == IntervalKind::Confidence && value > 0;
    if (noise == NoiseKind::Logarithmic) return value * std::exp(change);
    switch (familyOf(noise).link) {
    case ErrorFamily::Link::Identity: break;
    case ErrorFamily::Link::Log: return ofMean ? value * std::exp(change / value) : std::max(0.0, value + change);
    case ErrorFamily::Link::Logit:
        return ofMean && value < 1 ? 1 / (1 + (1 - value) / value * std::exp(-change / (value * (1 - value))))
                                   : std::clamp(value + change, 0.0, 1.0);
    }
    return value + change;
}

double ErrorScale::changeBetween(double value, double bound) const {
    const bool ofMean = kind == IntervalKind::Confidence && value > 0;
    if (noise == NoiseKind::Logarithmic) return bound / value > 0 ? std::log(bound / value) : -HUGE_VAL;
    switch (familyOf(noise).link) {
    case ErrorFamily::Link::Identity: break;
    case ErrorFamily::Link::Log:
        if (bound < 0) return -HUGE_VAL;
        if (ofMean) return value * std::log(bound / value);
        break;
    case ErrorFamily::Link::Logit:
        if (bound < 0 || bound > 1) return std::copysign(HUGE_VAL, bound);
        if (ofMean && value < 1) return value * (1 - value) * std::log(bound / (1 - bound) * (1 - value) / value);
        break;
    }
    return bound - value;
}

Predictive::Predictive(const Model& model, const Problem& problem, double share)
    : m_formula(withAnyNewGroup(model)),
      m_inference(m_formula, model.noise, problem.allRowsFor(m_formula.variables()), problem.knowledge.parameters),
      m_freedom(m_inference.freedom()), m_fitFactor(std::sqrt(share)) {
    if (!known() || model.noise.hasFixedScale()) return;
    const Samples& samples = problem.samples;
    const std::vector<double> predicted = evaluate(m_formula, samples.inputs, samples.rows());
    std::vector<double> weights = fittingWeights(model.noise, samples, predicted);
    weights.resize(samples.rows(), 1.0);
    allowForDesignPoints(samples, predicted, weights);
    if (!samples.weights.empty()) keepErrorBars(samples, predicted, weights);
}

void Predictive::allowForDesignPoints(const Samples& samples, std::span<const double> predicted,
                                      std::vector<double> weights) {
    std::vector<double> misses(samples.rows());
    for (std::size_t row = 0; row < misses.size(); ++row) {
        misses[row] = samples.target[row] - predicted[row];
        if (m_inference.noise().isCensored(samples, row)) weights[row] = 0;
    }
    const GoodnessOfFit& scatter = m_inference.scatter();
    const std::optional<Deviations> shared = deviationsByDesignPoint(
        DesignPoints(samples), misses, weights, static_cast<double>(scatter.rows) - scatter.freedom);
    if (!shared) return;
    // A stated scale may be above the residuals' own already.
    const double shown =
        scatter.basis == GoodnessOfFit::Basis::Stated ? std::sqrt(scatter.chiSquare / scatter.freedom) : 1;
    const double least = scatter.basis == GoodnessOfFit::Basis::Stated ? 1 : 0;
    if (shown * shared->ofFit < least) return;
    m_rowFactor = std::max(least, shown * shared->ofRow);
    m_fitFactor = shown * shared->ofFit;
    m_freedom = shared->freedom;
}

void Predictive::keepErrorBars(const Samples& samples, std::span<const double> predicted,
                               std::span<const double> weights) {
    std::vector<std::pair<double, double>> rows;
    for (std::size_t row = 0; row < samples.rows(); ++row)
        if (weights[row] > 0) rows.emplace_back(predicted[row], 1 / m_inference.noise().weightOf(samples, row));
    std::ranges::sort(rows);
    const auto bins = static_cast<std::size_t>(std::sqrt(rows.size()));
    for (std::size_t bin = 0; bin < bins; ++bin) {
        const std::size_t end = (bin + 1) * rows.size() / bins;
        std::vector<double> bars;
        for (std::size_t i = bin * rows.size() / bins; i < end; ++i) bars.push_back(rows[i].second);
        m_errorBars.emplace_back(rows[end - 1].first, rootMeanSquareOf(bars));
    }
}

double Predictive::errorBarNear(double prediction) const {
    if (m_errorBars.empty()) return 1;
    return std::ranges::lower_bound(m_errorBars.begin(), m_errorBars.end() - 1, prediction, {},
                                    &std::pair<double, double>::first)
        ->second;
}

Predictive::Rows Predictive::at(const Columns& inputs, std::size_t rows, IntervalKind kind) const {
    Rows made{evaluate(m_formula, inputs, rows), m_inference.deviationsAt(inputs, rows)};
    const NoiseEstimate& noise = m_inference.noise();
    for (std::size_t row = 0; row < rows; ++row) {
        const double value = made.values[row];
        const double ofRow = noise.kind == NoiseKind::Logarithmic ? noise.relative : noise.deviationAt(value);
        const double scatter = kind == IntervalKind::Prediction ? m_rowFactor * errorBarNear(value) * ofRow : 0;
        made.deviations[row] = std::hypot(scatter, m_fitFactor * made.deviations[row]);
    }
    return made;
}

}  // namespace blockfit
