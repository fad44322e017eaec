#include "core/fit/likelihood/fit_problem.h"

#include "core/base/statistics.h"
#include "core/fit/likelihood/orthogonal_residual.h"
#include "core/formula/groups.h"
#include "core/formula/thresholds.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace blockfit {
namespace {

/// Log-normal noise is Gaussian noise on the logarithm.
Expression onScaleOf(const NoiseEstimate& noise, const Expression& formula) {
    return noise.kind == NoiseKind::Logarithmic ? Expression::unary(Op::Log, formula) : formula;
}

/// The rows' own weights, with 0 for an outlier. Empty if the samples' will do.
std::vector<double> weightsUnder(const NoiseEstimate& noise, const Expression& formula, const Samples& samples) {
    const bool hasOutliers = std::isfinite(noise.outlierLimit);
    if (noise.exact && (hasOutliers || noise.relative > 0))
        return fittingWeights(noise, samples, evaluate(formula, samples.inputs, samples.rows()));
    if (!hasOutliers && (noise.kind != NoiseKind::Logarithmic || !samples.hasErrorBars)) return {};
    std::vector<double> weights(samples.rows());
    for (std::size_t row = 0; row < weights.size(); ++row) weights[row] = noise.weightOf(samples, row);
    for (const std::uint32_t row : outlierRows(formula, noise, samples)) weights[row] = 0;
    return weights;
}

}  // namespace

FitProblem::FitProblem(const Expression& formula, const NoiseEstimate* noise, const Samples& samples,
                       const FitOptions& options)
    : m_isLeastSquares(noise == nullptr || noise->exact), m_noise(m_isLeastSquares ? NoiseEstimate() : *noise),
      m_formula(onScaleOf(m_noise, formula)), m_samples(&samples) {
    if (noise != nullptr) m_weights = weightsUnder(*noise, formula, samples);
    chooseRows(samples, !options.weights.empty() ? options.weights : m_weights.empty() ? samples.weights : m_weights);
    if (!m_isLeastSquares) observe();
    chooseLikelihood();
    m_start = m_formula.start();
    m_deviance.emplace(*m_residual, *m_likelihood, m_groupStarts, priors(), options.budget);
    setRanges(options);
}

void FitProblem::chooseRows(const Samples& samples, std::span<const double> weights) {
    const Expression& formula = m_formula.formula();
    const std::size_t groups = m_formula.unknowns().groups;
    const std::span<const double> groupOf =
        groups > 0 ? samples.inputs[groupInputOf(formula)] : std::span<const double>();
    const auto counts = [&](std::size_t row) { return weights.empty() || weights[row] != 0; };
    const auto placeOf = [&](std::size_t row) { return groups > 0 ? static_cast<std::size_t>(groupOf[row]) : 0; };
    m_observed = {samples.target, weights};
    m_groupStarts = {0, samples.rows()};
    const bool allCount = std::ranges::count(weights, 0.0) == 0;
    if (groups == 0 && allCount) return;

    m_groupStarts.assign(std::max<std::size_t>(groups, 1) + 1, 0);
    for (std::size_t row = 0; row < samples.rows(); ++row) m_groupStarts[placeOf(row) + 1] += counts(row) ? 1 : 0;
    std::partial_sum(m_groupStarts.begin(), m_groupStarts.end(), m_groupStarts.begin());
    if (allCount && std::ranges::is_sorted(groupOf)) return;
    m_order.resize(m_groupStarts.back());
    std::vector<std::size_t> next = m_groupStarts;
    for (std::uint32_t row = 0; row < samples.rows(); ++row)
        if (counts(row)) m_order[next[placeOf(row)]++] = row;
    m_chosen = samples.select(m_order, formula.variables());
    m_chosen.weights.resize(weights.empty() ? 0 : m_order.size());
    for (std::size_t i = 0; i < m_chosen.weights.size(); ++i) m_chosen.weights[i] = weights[m_order[i]];
    m_samples = &m_chosen;
    m_observed = {m_chosen.target, m_chosen.weights};
}

void FitProblem::observe() {
    const Samples& samples = *m_samples;
    m_censoring = samples.censoring;
    if (std::isfinite(m_noise.ceiling) || m_noise.kind == NoiseKind::Logarithmic) {
        m_target = samples.target;
        m_censoring.resize(samples.rows());
        for (std::size_t row = 0; row < samples.rows(); ++row) {
            if (m_censoring[row] == Censoring::None && m_target[row] >= m_noise.ceiling) {
                m_censoring[row] = Censoring::Above;
                m_target[row] = std::nextafter(m_noise.ceiling, -HUGE_VAL);
            }
            if (m_noise.kind == NoiseKind::Logarithmic) m_target[row] = std::log(m_target[row]);
        }
        m_observed.target = m_target;
    }
    if (std::ranges::count(m_censoring, Censoring::None) < std::ssize(m_censoring)) m_observed.censoring = m_censoring;

    m_isOrthogonal = m_noise.hasOneSize() && !uncertainInputsOf(m_formula.formula(), samples).empty();
    m_hasStatedScale = m_noise.family().dispersion != ErrorFamily::Dispersion::Free ||
                       m_noise.followsErrorBars(samples) || m_isOrthogonal;
    if (!m_isOrthogonal || samples.hasErrorBars) return;
    // The target's noise has to be weighed against the inputs' error bars, so its size counts as stated too.
    m_weightUnit = m_noise.size() > 0 ? m_noise.size() : spreadOf(m_observed.target);
    std::vector<double> weights(m_observed.weights.begin(), m_observed.weights.end());
    weights.resize(samples.rows(), 1.0);
    for (double& weight : weights) weight /= m_weightUnit;
    m_weights = std::move(weights);
    m_observed.weights = m_weights;
}

void FitProblem::chooseLikelihood() {
    if (m_isOrthogonal)
        m_residual = std::make_unique<OrthogonalResidual>(m_formula, *m_samples, m_observed.target, m_observed.weights);
    else
        m_residual = std::make_unique<FormulaResidual>(m_formula, m_samples->inputs);

    if (m_noise.isOfEvents()) {
        m_likelihood = eventLikelihood(m_observed, m_noise.family());
    } else if (!m_noise.hasOneSize()) {
        m_likelihood = locationScaleLikelihood(m_observed, m_noise, false);
    } else if (!m_observed.censoring.empty()) {
        const double given = m_noise.size();
        const double size = m_hasStatedScale ? 1 : given > 0 ? given : rootMeanSquareOf(m_observed.target);
        m_likelihood = locationScaleLikelihood(m_observed, {.absolute = size}, m_hasStatedScale);
    } else {
        m_likelihood = leastSquaresLikelihood(m_observed);
    }
}

std::vector<GroupPrior> FitProblem::priors() {
    const Expression& formula = m_formula.formula();
    std::vector<GroupPrior> found;
    for (const Population& population : std::exchange(m_noise.populations, {})) {
        const auto node = std::ranges::find(formula.nodes(), ParameterName(population.name), &Node::name);
        if (node == formula.nodes().end() || !node->byGroup.fitted()) continue;
        const auto column =
            static_cast<std::size_t>(m_formula.columnOf(static_cast<int>(node - formula.nodes().begin())));
        found.push_back({column, 1 / population.spread});
        m_noise.populations.push_back(population);
        m_start.push_back(population.mean);
    }
    // Beside a prior the size of the noise matters, and fitPopulations() chooses it.
    for (const Likelihood::Scale& scale : m_likelihood->scales()) m_start.push_back(scale.start);
    if (found.empty()) return found;
    if (!m_likelihood->scales().empty()) {
        m_start[m_start.size() - 2] += std::log(noiseScale());
        m_likelihood->moveTo(std::span(m_start).last(2));
    }
    for (GroupPrior& prior : found) prior.weight *= noiseScale();
    return found;
}

void FitProblem::setRanges(const FitOptions& options) {
    const Expression& formula = m_formula.formula();
    const Unknowns& layout = unknowns();
    m_ranges.resize(layout.count());
    for (const ParameterRange& bound : options.ranges) {
        const auto node = std::ranges::find(formula.nodes(), ParameterName(bound.name), &Node::name);
        if (node == formula.nodes().end()) continue;
        const int column = m_formula.columnOf(static_cast<int>(node - formula.nodes().begin()));
        for (std::size_t group = 0; column >= 0 && group < (node->fitted ? 1 : layout.groups); ++group) {
            ValueRange& range = m_ranges[layout.at(group, column)];
            range.low = std::max(range.low, bound.range.low);
            range.high = std::max(range.low, std::min(range.high, bound.range.high));
        }
    }
    for (std::size_t i = firstScale(); const Likelihood::Scale& scale : m_likelihood->scales()) {
        const bool held = !m_noise.populations.empty() || (i > firstScale() && !options.freeNoiseShape);
        m_ranges[i] = held ? ValueRange{m_start[i], m_start[i]} : scale.range;
        ++i;
    }
}

std::size_t FitProblem::censoredRows() const {
    return m_observed.censoring.size() - std::ranges::count(m_observed.censoring, Censoring::None);
}

double FitProblem::unit() const {
    return m_weightUnit * m_likelihood->unit().size();
}

double FitProblem::statedScale() const {
    return 1 / m_likelihood->unit().absolute;
}

double FitProblem::noiseScale() const {
    return m_noise.size() > 0 ? m_noise.size() / unit() : 1;
}

double FitProblem::scaleFor(double chiSquare, double freedom) const {
    if (m_noise.hasFixedScale()) return 1;
    const double shown = freedom > 0 ? std::sqrt(chiSquare / freedom) : 0;
    return m_hasStatedScale ? std::max(shown, statedScale()) : shown;
}

NoiseEstimate FitProblem::noiseWith(double scale) const {
    const NoiseEstimate one = m_likelihood->unit();
    NoiseEstimate noise = m_noise;
    if (!(scale > 0) || !std::isfinite(scale)) return noise;
    noise.absolute = scale * one.absolute * m_weightUnit;
    noise.relative = scale * one.relative;
    if (noise.kind == NoiseKind::Logarithmic) noise.relative = std::exchange(noise.absolute, 0);
    return noise;
}

Solution FitProblem::settledStart() {
    std::vector<double> point = m_start;
    std::vector<ValueRange> ranges = m_ranges;
    if (firstScale() < point.size() && ranges[firstScale()].low < ranges[firstScale()].high) {
        // Without censored rows, this is the answer.
        const double change = std::log(m_deviance->chiSquareAt(point) / static_cast<double>(m_deviance->rows())) / 2;
        if (!std::isnan(change) && change < HUGE_VAL)
            point[firstScale()] = std::max(point[firstScale()] + change, ranges[firstScale()].low);
    }
    for (std::size_t i = 0; i < firstScale(); ++i) ranges[i] = {point[i], point[i]};
    const bool isSettled = m_observed.censoring.empty() || firstScale() == point.size();
    return minimize(*m_deviance, std::move(point), ranges, isSettled ? SolverLimits{0, 0} : SolverLimits{50, 1e-12});
}

std::vector<bool> FitProblem::heldAt(std::span<const double> point) const {
    std::vector<bool> held(point.size());
    for (std::size_t i = 0; i < point.size(); ++i)
        held[i] = point[i] == m_ranges[i].low || point[i] == m_ranges[i].high;
    return held;
}

Expression FitProblem::formulaAt(std::span<const double> point) const {
    const Expression formula = m_formula.at(point);
    return m_noise.kind == NoiseKind::Logarithmic ? formula.subtree(formula.root() - 1) : formula;
}

Fit FitProblem::fitAt(const Solution& solution) {
    Fit fit{formulaAt(solution.point), m_noise, solution.deviance};
    if (!fit.isDefined()) return fit;
    if (unknowns().own > 0) fit.groupDeviances = solution.byGroup;
    // At a kink the slopes cannot show that it is a minimum.
    fit.converged =
        solution.end == Solution::End::Minimum || (solution.end == Solution::End::Stalled && !isSmooth(fit.expression));

    const bool isSumOfSquares = firstScale() == m_start.size() && !m_noise.isOfEvents();
    const double chiSquare = isSumOfSquares ? solution.deviance : m_deviance->chiSquareAt(solution.point);
    fit.freedom = static_cast<double>(m_deviance->rows()) - static_cast<double>(m_formula.unknowns().count());
    const double scale = scaleFor(chiSquare, fit.freedom);
    if (m_noise.hasFixedScale() || (m_hasStatedScale && scale == statedScale())) fit.freedom = HUGE_VAL;
    fit.unit = unit();
    constexpr double roundings = 1e3;
    constexpr double ofAnExactFit = 1e-28;
    fit.dispersion = std::max({scale * scale, roundings * m_deviance->roundingOf(solution.deviance), ofAnExactFit});
    if (m_noise.populations.empty()) fit.noise = noiseWith(scale);
    for (std::size_t p = 0; p < fit.noise.populations.size(); ++p)
        fit.noise.populations[p].mean = solution.point[m_deviance->meanAt(p)];
    return fit;
}

double FitProblem::logLikelihoodAt(const Solution& solution) const {
    double sum = m_likelihood->logLikelihood(solution.deviance);
    for (std::size_t row = 0; m_noise.kind == NoiseKind::Logarithmic && row < m_target.size(); ++row)
        if (m_censoring[row] == Censoring::None) sum -= m_target[row];
    return sum;
}

}  // namespace blockfit
