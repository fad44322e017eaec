#include "core/fit/likelihood/populations.h"

#include "core/base/statistics.h"
#include "core/fit/likelihood/covariance.h"
#include "core/fit/likelihood/fit_problem.h"
#include "core/formula/groups.h"
#include "core/formula/parameters.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

namespace blockfit {
namespace {

/// Gives the noise a size, and each population without a spread a start, from a fit in which their parameters are
/// shared.
NoiseEstimate startedNoise(const Expression& formula, NoiseEstimate noise, const Samples& samples,
                           const FitOptions& options) {
    std::erase_if(noise.populations,
                  [&](const Population& each) { return !hasPopulations(formula, {.populations = {each}}); });
    if (std::ranges::count(noise.populations, 0.0, &Population::spread) == 0) return noise;
    std::vector<Population> populations = std::exchange(noise.populations, {});
    Expression pooled = formula;
    for (Population& population : populations) {
        const auto node = std::ranges::find(formula.nodes(), ParameterName(population.name), &Node::name);
        population.mean = node->value;
        pooled = withParameter(pooled, node->name, node->value, true);
    }
    noise = maximizeLikelihood(formula, noise, samples, {.maxIterations = 0, .tolerance = 0}).noise;

    FitProblem problem(pooled, &noise, samples, options);
    const std::optional<Linearization> system = problem.deviance().linearized(problem.start());
    const std::vector<double> norms = system ? system->columnNorms() : std::vector<double>(problem.start().size());
    if (!(noise.size() > 0)) noise.absolute = spreadOf(samples.target, samples.weights);
    for (Population& population : populations) {
        const ParameterName name(population.name);
        const std::span<const double> values = std::ranges::find(formula.nodes(), name, &Node::name)->byGroup.all();
        const auto node = std::ranges::find(pooled.nodes(), name, &Node::name) - pooled.nodes().begin();
        const double norm = norms[problem.unknowns().at(0, problem.formula().columnOf(static_cast<int>(node)))];
        // No less than what one group's rows can tell apart, since a spread near 0 is slow to grow.
        const double resolved = problem.noiseScale() * std::sqrt(values.size()) / norm;
        std::vector<double> distances;
        for (const double value : values) distances.push_back(value - population.mean);
        population.spread = std::max(2 * magnitudeQuantile(distances, 0.5), std::isnormal(resolved) ? resolved : 0);
        if (!(population.spread > 0)) population.spread = std::max(std::abs(population.mean), 1.0);
    }
    noise.populations = std::move(populations);
    return noise;
}

/// The gradient of the groups' log-determinants, by finite differences. Each group's depends on its own unknowns and
/// the shared ones alone, so one pass serves a column in every group.
std::vector<double> determinantSlopes(FitProblem& problem, const Linearization& system, const Covariance& covariance,
                                      const std::vector<double>& point) {
    constexpr double ofADeviation = 1e-5;
    const Unknowns& unknowns = problem.unknowns();
    std::vector<double> slopes(point.size());
    for (std::size_t column = 0; column < problem.formula().unknowns().columns(); ++column) {
        const auto stepOf = [&](std::size_t group) {
            return ofADeviation * covariance.deviationOf(unknowns.at(group, column));
        };
        std::vector<double> moved = point;
        for (std::size_t group = 0; group < unknowns.groups; ++group)
            moved[unknowns.at(group, column)] = point[unknowns.at(group, column)] + stepOf(group);
        const std::optional<Linearization> other = problem.deviance().linearized(moved);
        for (std::size_t group = 0; other && group < unknowns.groups; ++group)
            if (stepOf(group) > 0)
                slopes[unknowns.at(group, column)] +=
                    (other->logDeterminantOf(group) - system.logDeterminantOf(group)) / stepOf(group);
    }
    return slopes;
}

/// Alternates between the conditional modes, and a step of scoring in the variances.
class PopulationFit {
public:
    PopulationFit(const Expression& formula, NoiseEstimate noise, const Samples& samples, const FitOptions& options)
        : m_samples(samples), m_options(options), m_fit{formula, std::move(noise)},
          m_lastSteps(m_fit.noise.populations.size()), m_boldness(m_lastSteps.size(), 1.0) {}

    Fit run() {
        const double tolerance = std::max(std::sqrt(m_options.tolerance), 1e-7);
        const bool wholeLaplace = m_fit.noise.isOfEvents();
        bool settled = false;
        for (int round = 0; round < m_options.maxIterations && !settled; ++round) {
            const std::optional<double> change = advance();
            if (!change) break;
            // Laplace's further terms are small, and are followed from near the answer.
            constexpr double near = 1e-2;
            settled = *change < tolerance && m_followsDeterminants == wholeLaplace;
            m_followsDeterminants = m_followsDeterminants || (wholeLaplace && *change < std::max(near, tolerance));
        }
        FitProblem problem(m_fit.expression, &m_fit.noise, m_samples, m_options);
        const Solution modes = modesOf(problem, 200);
        Fit fit = problem.fitAt(modes);
        if (!fit.isDefined()) return fit;
        fit.deviance = -2 * marginalLogLikelihood(problem, modes);
        fit.dispersion = 1;
        fit.converged = fit.converged && settled;
        return fit;
    }

private:
    Solution modesOf(FitProblem& problem, int steps) const {
        constexpr double precise = 1e-18;
        std::vector<ValueRange> ranges = problem.ranges();
        for (std::size_t i = problem.unknowns().firstShared(); m_followsDeterminants && i < ranges.size(); ++i)
            ranges[i] = {problem.start()[i], problem.start()[i]};
        const double tolerance = std::max(
            {precise, m_options.tolerance, std::pow(m_lastChange / 10, 2) / static_cast<double>(m_samples.rows())});
        return minimize(problem.deviance(), problem.start(), ranges, {steps, tolerance});
    }

    /// Returns the largest change, in standard errors or in proportion. Nothing if the fit cannot go on.
    std::optional<double> advance() {
        constexpr int stepsInARound = 20;
        FitProblem problem(m_fit.expression, &m_fit.noise, m_samples, m_options);
        Solution modes = modesOf(problem, stepsInARound);
        const std::optional<Linearization> system =
            std::isfinite(modes.deviance) ? problem.deviance().linearized(modes.point) : std::nullopt;
        if (!system) return std::nullopt;
        const Covariance covariance(*system, problem.heldAt(modes.point));
        const double scale = problem.noiseScale();

        // How far each conditional mean lies from its mode, and the step in the shared unknowns that follows from that.
        std::vector<double> skews(modes.point.size());
        std::vector<double> step(modes.point.size());
        if (m_followsDeterminants) {
            std::vector<double> pull = determinantSlopes(problem, *system, covariance, modes.point);
            for (double& each : pull) each *= -scale * scale / 2;
            skews = covariance.ownTimes(pull);
            std::ranges::transform(pull, system->descent(), pull.begin(), std::plus());
            step = covariance.times(pull);
        }

        double change = 0;
        double used = 0;
        std::vector<Population> populations = m_fit.noise.populations;
        for (std::size_t p = 0; p < populations.size(); ++p) {
            const Evidence evidence = evidenceOn(p, problem, covariance, modes.point, skews);
            const double factor = varianceFactor(p, evidence);
            populations[p].spread *= std::sqrt(factor);
            change = std::max(change, std::abs(std::log(factor)) * evidence.freedom /
                                          static_cast<double>(problem.unknowns().groups));
            used += evidence.freedom;
        }
        const std::size_t fixedByGroup = problem.unknowns().groups * (problem.unknowns().own - populations.size());
        const double chiSquare = problem.deviance().chiSquareAt(modes.point);
        const double nextScale = std::max(
            problem.scaleFor(chiSquare, static_cast<double>(problem.deviance().rows() -
                                                            std::min(fixedByGroup, problem.deviance().rows())) -
                                            used),
            std::sqrt(problem.deviance().roundingOf(modes.deviance)));
        change = std::max(change, std::abs(std::log(nextScale / scale)));
        NoiseEstimate noise = problem.noiseWith(nextScale);

        for (std::size_t i = 0; i < step.size(); ++i) {
            const bool isShared = i >= problem.unknowns().firstShared();
            if (isShared && step[i] != 0)
                change = std::max(change, std::abs(step[i]) / (scale * covariance.deviationOf(i)));
            modes.point[i] =
                std::clamp(modes.point[i] + step[i] - skews[i], problem.ranges()[i].low, problem.ranges()[i].high);
        }
        for (std::size_t p = 0; p < populations.size(); ++p)
            populations[p].mean = modes.point[problem.deviance().meanAt(p)];
        noise.populations = std::move(populations);
        m_fit = {problem.formulaAt(modes.point), std::move(noise)};
        m_lastChange = change;
        return change;
    }

    /// What the groups say of a population's variance, in units of it.
    struct Evidence {
        double squares = 0;      ///< Of their distances from the mean.
        double freedom = 0;      ///< What that sum should be: the share of each value that its own rows decide, summed.
        double information = 0;  ///< The sum of those shares' squares.
    };

    Evidence evidenceOn(std::size_t p, FitProblem& problem, const Covariance& covariance, std::span<const double> point,
                        std::span<const double> skews) const {
        const double spread = m_fit.noise.populations[p].spread;
        const GroupPrior prior = problem.deviance().priors()[p];
        Evidence evidence;
        for (std::size_t group = 0; group < problem.unknowns().groups; ++group) {
            const std::size_t unknown = problem.unknowns().at(group, prior.column);
            const double distance = (point[unknown] - point[problem.deviance().meanAt(p)]) / spread;
            const double share = std::max(0.0, 1 - std::pow(prior.weight * covariance.ownDeviationOf(unknown), 2));
            evidence.squares += distance * (distance + 2 * skews[unknown] / spread);
            evidence.freedom += share;
            evidence.information += share * share;
        }
        return evidence;
    }

    /// Fisher scoring, which turns into MacKay's slower and surer update if it overshoots.
    double varianceFactor(std::size_t p, const Evidence& evidence) {
        constexpr double vanished = 1e-9;
        constexpr double longestStep = 30;
        const double score = evidence.squares - evidence.freedom;
        if (score * m_lastSteps[p] < 0) m_boldness[p] /= 2;
        m_lastSteps[p] = score;
        if (!(evidence.freedom > 0) || (score < 0 && evidence.freedom < vanished)) return 1;
        const double curvature = evidence.freedom * std::pow(evidence.information / evidence.freedom, m_boldness[p]);
        return std::clamp(1 + score / curvature, 1 / longestStep, longestStep);
    }

    const Samples& m_samples;
    const FitOptions& m_options;
    Fit m_fit;
    std::vector<double> m_lastSteps;
    std::vector<double> m_boldness;
    double m_lastChange = 1;
    bool m_followsDeterminants = false;
};

}  // namespace

bool hasPopulations(const Expression& formula, const NoiseEstimate& noise) {
    return !noise.exact && !noise.populations.empty() && std::ranges::any_of(formula.nodes(), [&](const Node& node) {
        return node.byGroup.fitted() && noise.populationOf(node.name) != nullptr;
    });
}

Fit fitPopulations(const Expression& formula, NoiseEstimate noise, const Samples& samples, const FitOptions& options) {
    return PopulationFit(formula, startedNoise(formula, std::move(noise), samples, options), samples, options).run();
}

double marginalLogLikelihood(FitProblem& problem, const Solution& modes) {
    const std::optional<Linearization> system = problem.deviance().linearized(modes.point);
    if (!system) return -std::numeric_limits<double>::max() / 4;
    double sum = problem.logLikelihoodAt(modes);
    for (std::size_t group = 0; group < problem.unknowns().groups; ++group) {
        sum -= system->logDeterminantOf(group) / 2;
        for (const GroupPrior& prior : problem.deviance().priors()) sum += std::log(prior.weight);
    }
    return sum;
}

Expression withNewGroup(const Expression& formula, const NoiseEstimate& noise) {
    if (!hasPopulations(formula, noise)) return {};
    Expression longer = formula;
    for (const Node& node : groupParametersOf(formula)) {
        const Population* population = noise.populationOf(node.name);
        if (population == nullptr || !node.byGroup.fitted()) return {};
        std::vector<double> values(node.byGroup.all().begin(), node.byGroup.all().end());
        values.push_back(population->mean);
        longer = withGroupValues(longer, node.name, groupInputOf(formula), std::move(values));
    }
    return longer;
}

}  // namespace blockfit
