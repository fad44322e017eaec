#include "core/score/misfit.h"

#include "core/formula/kernels.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace blockfit {
namespace {

/// Mixes in a likelihood with these log odds against the present one, and returns its probability.
double mixInMisfit(NoiseFit& noise, double logOdds) {
    const double gain = std::max(logOdds, 0.0) + std::log1p(std::exp(-std::abs(logOdds)));
    noise.nats -= gain;
    return -std::expm1(-gain);
}

/// One-way random effects. The scatter of replicates about their own mean is noise, and any more that the means show is
/// misfit. Leaves each row with its design point's mean.
void allowForDesignPoints(NoiseFit& noise, std::vector<double>& scaled, const DesignPoints& designPoints,
                          const PosteriorSettings& settings) {
    const auto rows = static_cast<double>(scaled.size());
    const auto points = static_cast<double>(designPoints.count);
    std::vector<double> sums(designPoints.count);
    std::vector<double> counts(designPoints.count);
    for (std::size_t row = 0; row < scaled.size(); ++row) {
        sums[designPoints.designPointOf[row]] += scaled[row];
        ++counts[designPoints.designPointOf[row]];
    }
    const double total = kernels().dot(scaled.data(), scaled.data(), scaled.size());
    double squaresWithin = 0;
    for (std::size_t row = 0; row < scaled.size(); ++row) {
        const double mean = sums[designPoints.designPointOf[row]] / counts[designPoints.designPointOf[row]];
        squaresWithin += std::pow(std::exchange(scaled[row], mean) - mean, 2);
    }
    // Mean squares, as shares of that of all the rows.
    double among = (total - squaresWithin) / total * rows / points;
    // Counts and chances scatter no less than their law says, however alike some happen to be.
    const double leastWithin = noise.isOfEvents() ? rows / total : std::numeric_limits<double>::epsilon();
    double within = std::max(squaresWithin / total * rows / (rows - points), leastWithin);
    if (!(among > 1 && within < 1)) among = within = 1;
    const double gain = -((rows - points) * std::log(within) + points * std::log(among)) / 2;
    const double occam = std::log(among / within * points) / 2 - settings.againstStrongMisfit * std::log(within);
    const double chance = mixInMisfit(noise, gain - occam - settings.againstMisfit);
    noise.misfit = chance * (1 - within);
    noise.evidence /= std::pow(among, chance);
    noise.residuals = std::lerp(noise.residuals, points, chance);
}

/// First-order autoregression: each design point's residual is predicted from its neighbour's.
void allowForNeighbours(NoiseFit& noise, std::vector<double>& scaled, const Neighbours& neighbours,
                        const PosteriorSettings& settings) {
    // A bias that all the rows share is no agreement of neighbours: a constant would remove it.
    const Kernels& loops = kernels();
    const double squares = loops.dot(scaled.data(), scaled.data(), scaled.size());
    const double mean = std::reduce(scaled.begin(), scaled.end()) / static_cast<double>(scaled.size());
    loops.shift(scaled.data(), -mean, scaled.data(), scaled.size());
    const double unbiased = squares > 0 ? loops.dot(scaled.data(), scaled.data(), scaled.size()) / squares : 0;
    const bool hasOwnScatter = noise.isOfEvents() && !noise.hasFixedScale();
    const double leastLeft = hasOwnScatter ? std::min(1.0, static_cast<double>(scaled.size()) / squares) : 1e-9;
    const double correlation = std::fmin(
        std::fmax(correlationOver(neighbours.links(), scaled) * std::sqrt(unbiased), 0), std::sqrt(1 - leastLeft));
    const auto links = static_cast<double>(neighbours.links().size());
    const double gain = -links * std::log1p(-correlation * correlation) / 2;
    const double occam = std::log1p(links) / 2 - settings.againstStrongMisfit * std::log1p(-correlation);
    const double independent = noise.nats;
    const double shared = correlation * mixInMisfit(noise, gain - occam - settings.againstMisfit);
    // The tree spans only the first design points of a large table, and stands for all.
    noise.nats = std::lerp(independent, noise.nats, static_cast<double>(neighbours.designPoints().count) / (links + 1));
    noise.savedByNeighbours = independent - noise.nats;
    noise.misfit = std::max(noise.misfit, shared);
    noise.evidence *= (1 - shared) / (1 + shared);
}

}  // namespace

NoiseFit withMisfit(NoiseFit noise, std::vector<double> scaled, const Neighbours& neighbours,
                    const PosteriorSettings& settings) {
    const DesignPoints& designPoints = neighbours.designPoints();
    if (designPoints.onlyCopies) {
        const double distinct = static_cast<double>(designPoints.count) / static_cast<double>(scaled.size());
        noise.nats *= distinct;
        noise.evidence *= distinct;
    }
    noise.independentNats = noise.nats;
    noise.residuals = noise.evidence;
    if (noise.exact) return noise;
    if (designPoints.hasReplicates()) allowForDesignPoints(noise, scaled, designPoints, settings);
    allowForNeighbours(noise, scaled, neighbours, settings);
    return noise;
}

double rowsOfMisfit(const NoiseFit& noise, const DesignPoints& designPoints) {
    constexpr double clearMisfit = 0.2;
    return std::min(1.0, std::pow(noise.misfit / clearMisfit, 2)) * static_cast<double>(designPoints.count);
}

double temperatureOf(const NoiseFit& noise, const DesignPoints& designPoints) {
    constexpr double mostRowsWorth = 1200;
    return 1 + rowsOfMisfit(noise, designPoints) / mostRowsWorth;
}

}  // namespace blockfit
