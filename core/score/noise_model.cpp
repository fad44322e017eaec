#include "core/score/noise_model.h"

#include "core/base/distributions.h"
#include "core/base/statistics.h"
#include "core/formula/kernels.h"
#include "core/score/misfit.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

namespace blockfit {
namespace {

constexpr double noCrossover = std::numeric_limits<double>::infinity();
constexpr double crossoverCost = 3;
constexpr double outlierShareAllowed = 0.22;
constexpr std::size_t fewestRowsForAnOutlier = 9;
constexpr double medianToDeviation = 1.4826;

/// How noise grows with each size, if it turns relative at `crossover`: sqrt(1 + (size / crossover)^2).
std::vector<double> growthOfNoise(const std::vector<double>& sizes, double crossover) {
    const Kernels& loops = kernels();
    const std::size_t n = sizes.size();
    std::vector<double> growth(n, 1.0);
    if (crossover == noCrossover) return growth;
    loops.scale(sizes.data(), 1 / crossover, growth.data(), n);
    loops.multiply(growth.data(), growth.data(), growth.data(), n);
    loops.shift(growth.data(), 1, growth.data(), n);
    loops.unary[static_cast<std::size_t>(Op::Sqrt)](growth.data(), growth.data(), n);
    for (std::size_t i = 0; i < n; ++i)
        if (!std::isfinite(growth[i])) growth[i] = std::hypot(1, sizes[i] / crossover);
    return growth;
}

/// The size of residual beyond which a row is an outlier, given the largest of them.
double outlierLimit(const std::vector<double>& residuals, double largest, double mostShare) {
    const auto countAbove = [&](double limit) {
        return static_cast<double>(std::ranges::count_if(residuals, [limit](double z) { return z > limit; }));
    };
    constexpr double inMedians = outlierDeviations * medianToDeviation;
    const auto rows = static_cast<double>(residuals.size());
    // Counting often shows that there are none, and is many times quicker than finding the median.
    if (mostShare == 0 || 2 * countAbove(largest / inMedians) > rows) return largest;
    // The outliers themselves raise the median, so it is taken again without them.
    const double share = countAbove(inMedians * quantile(residuals, 0.5)) / rows;
    const double limit = inMedians * quantile(residuals, (1 - share) / 2);
    return countAbove(limit) > mostShare * rows ? quantile(residuals, 1 - mostShare) : limit;
}

/// The step to which the target seems to have been rounded, or 0. It does if its values lie on a grid, and some input
/// has more values than it has.
double readingStepOf(const Samples& samples, const DesignPoints& designPoints) {
    constexpr std::size_t fewestSteps = 2;
    const double step = designPoints.count < handfulOfRows ? 0 : gridStepOf(samples.target);
    if (step == 0) return 0;
    const std::size_t steps = gapsIn(samples.target).size();
    const auto isFiner = [steps](const std::vector<double>& column) { return gapsIn(column).size() > steps; };
    return steps >= fewestSteps && std::ranges::any_of(samples.inputs, isFiner) ? step : 0;
}

}  // namespace

/// One formula's residuals, as every crossover needs them.
struct NoiseModel::Misses {
    std::span<const double> predicted;
    /// In units of the spread, and never below rounding error, where no formula is better than another.
    std::vector<double> floored;
    std::vector<double> sizes;  ///< What relative noise is relative to.
    std::vector<char> rounded;
    std::size_t beyondRounding = 0;
};

/// An account that takes the rows as independent.
struct NoiseModel::Account {
    NoiseFit noise;
    std::vector<double> scaled;  ///< Each residual in proportion to its deviation, with its sign; 0 for an outlier.
    std::vector<signed char> outlierSides;  ///< For each row 1, -1 or 0. Empty if there is no outlier.
};

NoiseModel::NoiseModel(const Samples& samples, const Neighbours& neighbours, ErrorKind errors, bool mayBeCounts,
                       const PosteriorSettings& settings)
    : m_neighbours(neighbours), m_settings(settings), m_errors(errors), m_mayBeCounts(mayBeCounts),
      m_target(samples.target), m_weights(samples.weights),
      m_readingStep(errors == ErrorKind::Logarithmic ? 0 : readingStepOf(samples, neighbours.designPoints())) {
    m_weights.resize(m_target.size());
    const NoiseEstimate stated = noiseOfKind(errors);
    for (std::size_t row = 0; row < m_weights.size(); ++row) m_weights[row] = stated.weightOf(samples, row);
    const double centre = quantile(m_target, 0.5);
    constexpr double tail = 0.2;  // measures of spread leave the tails out, so that outliers cannot set them
    m_spread = quantile(m_target, 1 - tail) - quantile(m_target, tail);
    if (m_spread == 0) m_spread = std::ranges::max(m_target) - std::ranges::min(m_target);
    if (m_spread == 0) m_spread = centre == 0 ? 1 : std::abs(centre);
    std::vector<double> sizes;
    std::vector<double> offCentre;
    for (const double value : m_target) {
        if (value != 0) sizes.push_back(std::abs(value));
        offCentre.push_back(std::abs(value - centre));
    }
    const double variation = quantile(offCentre, 2 * tail) > 0 ? quantile(offCentre, 2 * tail) : m_spread;
    constexpr double ofVariation = 2e-10;
    constexpr double ofValue = 3e-13;
    for (std::size_t i = 0; i < m_target.size(); ++i)
        m_rounding.push_back(ofVariation * (variation + offCentre[i]) + ofValue * std::abs(m_target[i]));
    // A miss counts as no less than the rounding, which must stay far below the noise on the smallest rows.
    constexpr double aboveRounding = 1e4;
    const double leastCrossover = aboveRounding * ofVariation * variation;
    m_crossovers.push_back(noCrossover);
    for (const double share : {0.95, 0.8, 0.55, 0.3, 0.1, 0.0}) {
        constexpr double distinct = 0.4;
        constexpr double belowEveryRow = 0.3;
        // A reading of 0 is only below what the instrument resolves. Noise that shrank to nothing there would reward
        // any contortion that meets it.
        if (share == 0 && sizes.size() < m_target.size()) break;
        const double crossover =
            sizes.empty() ? noCrossover
                          : std::max(leastCrossover, quantile(sizes, share) * (share == 0 ? belowEveryRow : 1));
        if (crossover < distinct * m_crossovers.back()) m_crossovers.push_back(crossover);
    }
    if (errors == ErrorKind::Relative && !sizes.empty()) {
        constexpr double farBelowEveryRow = 1e-3;
        m_crossovers = {std::max(leastCrossover, farBelowEveryRow * std::ranges::min(sizes))};
    } else if (errors != ErrorKind::Guess) {
        m_crossovers = {noCrossover};
    }
    // Small whole numbers are usually counts, and large ones rounded readings. Poisson's law also has no scale to fit.
    constexpr double smallCount = 20;
    constexpr double clearOdds = 3;
    m_oddsAgainstCounts = centre < smallCount ? -clearOdds : clearOdds;
    if (mayBeCounts || errors == ErrorKind::Counts) {
        // On the scale of the Gaussian accounts, which leave out the same for every row.
        const double leftOut = std::log(m_spread) + std::log(2 * std::numbers::pi * std::numbers::e) / 2;
        for (const double count : m_target) m_saturatedNats -= poissonLogDensity(count, count) + leftOut;
    }
    m_exactNats = asGaussian(m_target).nats;
}

NoiseFit NoiseModel::fit(std::span<const double> predicted) const {
    // Outcomes that happen to separate are met by many formulas, and show none of them to be exact.
    if (m_errors == ErrorKind::YesOrNo) return asEvents(predicted);
    NoiseFit gaussian = asGaussian(predicted);
    if (familyOf(m_errors).variance != nullptr) return gaussian.exactOnEveryRow() ? gaussian : asEvents(predicted);
    if (!m_mayBeCounts || gaussian.exact) return gaussian;
    NoiseFit counts = asEvents(predicted);
    counts.nats += m_oddsAgainstCounts;
    return counts.nats < gaussian.nats ? counts : gaussian;
}

double NoiseModel::shareOfRounding(std::span<const double> predicted) const {
    double squares = 0;
    for (std::size_t i = 0; i < predicted.size(); ++i)
        if (const double share = (m_target[i] - predicted[i]) / m_rounding[i]; std::abs(share) <= 1)
            squares += share * share;
    return std::sqrt(squares / static_cast<double>(predicted.size()));
}

/// Poisson's likelihood, or Bernoulli's.
NoiseFit NoiseModel::asEvents(std::span<const double> predicted) const {
    constexpr double leastChance = 1e-9;
    const ErrorFamily& family = familyOf(m_mayBeCounts ? ErrorKind::Counts : m_errors);
    const double highest = family.link == ErrorFamily::Link::Logit ? 1 : HUGE_VAL;
    const auto rows = static_cast<double>(m_target.size());
    Account account{{{.absolute = 1, .kind = family.kind}, 0, rows}};
    NoiseFit& noise = account.noise;
    const Samples samples{.target = m_target};
    std::vector<double> means(m_target.size());
    for (std::size_t row = 0; row < m_target.size(); ++row) {
        if (!(predicted[row] > -leastChance && predicted[row] < highest + leastChance)) return {};
        means[row] = std::clamp(predicted[row], leastChance, highest - leastChance);
        // With a fixed scale no variance is left for misfit to take over: the likelihood counts it in full.
        account.scaled.push_back(noise.hasFixedScale() ? 0 : noise.deviationsOf(samples, row, predicted[row]));
    }
    std::vector<double> deviances(means.size());
    family.deviances(m_target.data(), means, deviances.data());
    noise.nats = std::reduce(deviances.begin(), deviances.end()) / 2;
    if (!noise.hasFixedScale()) {
        // Counts often scatter more than Poisson's. Only the user can say that far more is still counts.
        constexpr double mostGuessed = 2;
        constexpr double forExtraScatter = 2;
        const double least =
            family.dispersion == ErrorFamily::Dispersion::Free ? std::numeric_limits<double>::min() : 1;
        const double excess = std::clamp(2 * noise.nats / rows, least, m_mayBeCounts ? mostGuessed : noCrossover);
        if (const double widened = noise.nats / excess + rows * std::log(excess) / 2 + forExtraScatter;
            widened < noise.nats) {
            noise.nats = widened;
            noise.absolute = std::sqrt(excess);
        }
        noise.nats += m_saturatedNats;
    }
    return withDependence(std::move(account));
}

NoiseFit NoiseModel::asGaussian(std::span<const double> predicted) const {
    const std::size_t n = m_target.size();
    Misses misses{predicted, std::vector<double>(n), std::vector<double>(n), std::vector<char>(n)};
    for (std::size_t i = 0; i < n; ++i) {
        if (!std::isfinite(predicted[i])) return {};
        const double miss = std::abs(m_target[i] - predicted[i]);
        const bool rounded = miss <= m_rounding[i];
        misses.floored[i] = std::max(miss, m_rounding[i]) / m_spread;
        if (m_errors == ErrorKind::Logarithmic) {
            if (predicted[i] <= 0) return {};
            misses.floored[i] = std::max(std::abs(std::log(m_target[i] / predicted[i])), m_rounding[i] / m_target[i]);
        }
        misses.sizes[i] = rounded ? m_target[i] : predicted[i];
        misses.rounded[i] = static_cast<char>(rounded);
        misses.beyondRounding += !rounded;
    }
    allowForReadingStep(misses);
    Account robust =
        briefest(misses, m_neighbours.distinctRows().size() < fewestRowsForAnOutlier ? 0 : outlierShareAllowed);
    if (robust.noise.outliers == 0) return withDependence(std::move(robust));
    NoiseFit plain = withDependence(briefest(misses, 0));
    if (lieTogether(robust)) return plain;
    const NoiseFit withOutliers = withDependence(std::move(robust));
    return withOutliers.nats < plain.nats ? withOutliers : plain;
}

/// A formula that hugs the steps of rounded readings only repeats the rounding. So no row counts as met more closely
/// than the line under the steps would meet it, unless every row is met: then each has a probability of 1, and no more.
void NoiseModel::allowForReadingStep(Misses& misses) const {
    const double step = m_readingStep / m_spread;
    // Half of all rounding errors are above a quarter of the step.
    const auto isClose = [step](double miss) { return 4 * miss < step; };
    if (step == 0 || 2 * std::ranges::count_if(misses.floored, isClose) < std::ssize(misses.floored)) return;
    const double shortfall = 1 - std::pow(4 * quantile(misses.floored, 0.5) / step, 2);
    const double variance = misses.beyondRounding == 0 ? 1 / (2 * std::numbers::pi * std::numbers::e) : 1.0 / 12;
    const double least = step * std::sqrt(variance * std::max(shortfall, 0.0));
    for (double& miss : misses.floored) miss = std::max(miss, least);
}

NoiseModel::Account NoiseModel::briefest(const Misses& misses, double mostOutliersShare) const {
    // The length has one valley over the crossovers, so the search ends once it has clearly climbed out.
    constexpr double clearlyLonger = 20;
    Account best;
    for (const double crossover : m_crossovers) {
        Account trial = withCrossover(misses, crossover, mostOutliersShare);
        if (trial.noise.nats > best.noise.nats + clearlyLonger) break;
        if (trial.noise.nats < best.noise.nats) best = std::move(trial);
    }
    for (std::size_t i = 0; i < best.scaled.size(); ++i)
        best.scaled[i] = std::copysign(best.scaled[i], m_target[i] - misses.predicted[i]);
    return best;
}

NoiseModel::Account NoiseModel::withCrossover(const Misses& misses, double crossover, double mostOutliersShare) const {
    const Kernels& loops = kernels();
    const std::size_t n = m_target.size();
    Account account{{{}, crossover == noCrossover ? 0 : crossoverCost}, std::vector<double>(n)};
    auto& [noise, scaled, sides] = account;
    std::vector<double> shape = growthOfNoise(misses.sizes, crossover);
    loops.divide(shape.data(), m_weights.data(), shape.data(), n);
    loops.divide(misses.floored.data(), shape.data(), scaled.data(), n);
    const double largest = magnitudeQuantile(scaled, 1);
    const double limit = outlierLimit(scaled, largest, mostOutliersShare);
    double nearestOutlier = largest;
    if (limit < largest) sides.resize(n);
    for (std::size_t i = 0; i < sides.size(); ++i) {
        if (scaled[i] <= limit || misses.rounded[i] != 0) continue;
        // An outlier is drawn from the target's own spread, with heavy tails.
        const double wild = std::abs(misses.predicted[i]) > std::abs(m_target[i]) ? 2 : 1;
        noise.nats += 2 * wild * std::log1p(misses.floored[i]);
        ++noise.outliers;
        nearestOutlier = std::min(nearestOutlier, scaled[i]);
        sides[i] = m_target[i] > misses.predicted[i] ? 1 : -1;
        shape[i] = 1;
        scaled[i] = 0;
    }
    noise.exact = noise.outliers == misses.beyondRounding;
    const double unit = std::min(limit, largest);  // so that squares neither overflow nor vanish
    loops.scale(scaled.data(), 1 / unit, scaled.data(), n);
    const auto outliers = static_cast<double>(noise.outliers);
    noise.evidence = static_cast<double>(n) - outliers;
    const double deviation = unit * std::sqrt(loops.dot(scaled.data(), scaled.data(), n) / noise.evidence);
    loops.unary[static_cast<std::size_t>(Op::Log)](shape.data(), shape.data(), n);
    noise.nats += noise.evidence * std::log(deviation) + std::reduce(shape.begin(), shape.end());
    noise.absolute = deviation * m_spread;
    noise.relative = noise.absolute / crossover;
    if (m_errors == ErrorKind::Logarithmic) {
        noise.kind = NoiseKind::Logarithmic;
        noise.relative = deviation;
        noise.absolute = 0;
    }
    if (noise.outliers > 0) {
        constexpr double forHavingAny = 2;
        constexpr double besidesItsRow = 2;
        noise.nats += forHavingAny + outliers * (besidesItsRow + std::log(static_cast<double>(n) / outliers));
        noise.outlierLimit = std::sqrt(nearestOutlier / deviation * (limit / deviation));
    }
    return std::isfinite(noise.nats) ? std::move(account) : Account();
}

/// Mistakes fall anywhere. Rows that deviate to the same side next to each other are a kink, a peak or a regime, and
/// where every other row does so they are a second branch.
bool NoiseModel::lieTogether(const Account& account) const {
    // Links join one row of each design point, which stands for any of its replicates.
    const std::vector<std::uint32_t>& pointOf = m_neighbours.designPoints().designPointOf;
    std::vector<signed char> ofPoints(m_neighbours.designPoints().count);
    for (std::size_t row = 0; row < pointOf.size(); ++row)
        if (account.outlierSides[row] != 0) ofPoints[pointOf[row]] = account.outlierSides[row];
    std::vector<signed char> sides(pointOf.size());
    for (std::size_t row = 0; row < pointOf.size(); ++row) sides[row] = ofPoints[pointOf[row]];
    const auto tooOften = [&](std::span<const Link> links, double deviations) {
        double together = 0;
        std::array<double, 3> ends{};
        for (const auto [from, to] : links) {
            together += sides[from] != 0 && sides[from] == sides[to] ? 1 : 0;
            ++ends[sides[from] + 1];
            ++ends[sides[to] + 1];
        }
        const double byChance = (ends[0] * ends[0] + ends[2] * ends[2]) / static_cast<double>(4 * links.size());
        return together > 1 + byChance + deviations * std::sqrt(byChance);
    };
    constexpr double inAllInputs = 3;
    constexpr double alongAnyOne = 4;
    if (tooOften(m_neighbours.links(), inAllInputs)) return true;
    for (std::size_t input = 0; input < m_neighbours.orderedInputs(); ++input)
        for (const std::size_t lag : {1, 2})
            if (tooOften(linksAlong(m_neighbours.along(input), lag), alongAnyOne)) return true;
    return false;
}

NoiseFit NoiseModel::withDependence(Account account) const {
    if (!std::isfinite(account.noise.nats)) return account.noise;
    NoiseFit noise = withMisfit(account.noise, std::move(account.scaled), m_neighbours, m_settings);
    // However smooth, a residual above rounding error is longer to write than none.
    const double least = m_exactNats + static_cast<double>(m_neighbours.designPoints().count);
    noise.nats = std::max(noise.nats, std::min(noise.independentNats, least));
    return noise;
}

}  // namespace blockfit
