#include "core/base/statistics.h"
#include "core/formula/parameters.h"
#include "core/score/objective.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace blockfit {
namespace {

/// On the scale of nats, half of which then stands for 2% of the error.
double lengthOfError(const Tolerance& tolerance, double worst) {
    constexpr double forAFactorOfE = 25;
    constexpr double leastShare = 1e-16;
    return forAFactorOfE * std::log(std::max(worst / tolerance.size, leastShare));
}

}  // namespace

/// The steps are so large that the order is lexicographic. Of one size, the formula with fewer symbols reads better. Of
/// those that fail, a longer one must be 2% closer for each unit of size.
double lengthUnder(const Tolerance& tolerance, const Expression& formula, double worst) {
    constexpr double forFailing = 5e6;
    constexpr double forSizeIfFailing = 0.5;
    constexpr double forSize = 4000;
    constexpr double forANode = 8;
    const double size = formula.size();
    return lengthOfError(tolerance, worst) +
           (worst <= tolerance.size ? forSize * size + forANode * static_cast<double>(formula.nodes().size())
                                    : forFailing + forSizeIfFailing * size);
}

void Objective::weighByTolerance(Ranked& model, std::span<const double> predicted, const WorstCase& worstCase) const {
    constexpr double mayBeExact = 1e-6;
    const Tolerance& tolerance = worstCase.goal().tolerance;
    model.constants = static_cast<int>(parametersOf(model.expression).size());
    // Without two rows to spare, nothing would show how it behaves between them.
    if (model.constants > 1 && std::cmp_greater(model.constants + 2, m_neighbours.designPoints().count)) return;
    const WorstError worst = worstCase.of(model.expression);
    // Where nothing comes close, the least relative error would be that of some writing of 0.
    constexpr double asBadAsZero = 0.99;
    if (!std::isfinite(worst.overall) ||
        (tolerance.relative && worst.onRows > asBadAsZero && model.expression.size() > 1))
        return;
    model.worst = worst.overall;
    if (model.error < mayBeExact) model.noise = m_noise.fit(predicted);
    if (!model.noise.exactOnEveryRow()) {
        std::vector<double> misses(predicted.size());
        kernels().subtract(predicted.data(), m_samples.target.data(), misses.data(), misses.size());
        kernels().multiply(misses.data(), worstCase.rows().weights.data(), misses.data(), misses.size());
        model.noise = {};
        (tolerance.relative ? model.noise.relative : model.noise.absolute) = rootMeanSquareOf(misses);
        model.noise.evidence = model.noise.residuals = static_cast<double>(misses.size());
        model.polished = true;  // which is by least squares
    }
    model.noise.nats = model.noise.independentNats = lengthOfError(tolerance, model.worst);
    model.cost = lengthUnder(tolerance, model.expression, model.worst) - model.noise.nats;
    model.unmet = static_cast<int>(m_assumptions.constraints.unmetBy(model.expression).size());
}

}  // namespace blockfit
