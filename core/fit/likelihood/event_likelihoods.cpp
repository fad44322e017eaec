#include "core/base/distributions.h"
#include "core/fit/likelihood/likelihood.h"

#include <algorithm>
#include <cmath>

// Families whose variance follows from the mean. Their terms are those of Fisher scoring.

namespace blockfit {
namespace {

/// A prediction on the edge of its range still needs a weight.
constexpr double leastEventVariance = 1e-150;

class Events : public Likelihood {
public:
    Events(const Observations& given, const ErrorFamily& family) : rows(given), m_family(family) {
        for (const double count : rows.target) m_total += count;
    }

    [[nodiscard]] NoiseEstimate unit() const override { return {.absolute = 1}; }

    void deviances(std::size_t first, std::span<const double> predicted, double* out) const override {
        m_family.deviances(&rows.target[first], predicted, out);
    }
    void linearize(std::size_t first, std::span<const double> predicted, std::size_t /*term*/,
                   const Terms& out) const override {
        for (std::size_t i = 0; i < predicted.size(); ++i) out.byPrediction[i] = varianceAt(predicted[i]);
        kernels().unary[static_cast<std::size_t>(Op::Sqrt)](out.byPrediction, out.byPrediction, predicted.size());
        kernels().divideInto(out.byPrediction, 1, out.byPrediction, predicted.size());
        kernels().subtract(&rows.target[first], predicted.data(), out.residual, predicted.size());
        kernels().multiply(out.residual, out.byPrediction, out.residual, predicted.size());
    }
    void squares(std::size_t first, std::span<const double> predicted, double* out) const override {
        for (std::size_t i = 0; i < predicted.size(); ++i)
            out[i] = std::pow(rows.target[first + i] - predicted[i], 2) / varianceAt(predicted[i]);
    }

    [[nodiscard]] double sizeOf(double deviance) const override { return deviance + 1; }
    [[nodiscard]] double targetNorm() const override { return std::sqrt(m_total); }
    [[nodiscard]] double logLikelihood(double deviance) const override { return -deviance / 2; }

protected:
    Observations rows;

private:
    [[nodiscard]] double varianceAt(double prediction) const {
        return std::max(m_family.variance(prediction), leastEventVariance);
    }

    const ErrorFamily& m_family;
    double m_total = 0;
};

/// A censored count is known to be below a whole number, or to be at least one.
class Poisson final : public Events {
public:
    using Events::Events;

    void deviances(std::size_t first, std::span<const double> predicted, double* out) const override {
        Events::deviances(first, predicted, out);
        forCensored(first, predicted, [&](std::size_t i, double /*edge*/, double chance, int /*side*/) {
            out[i] = -2 * std::log(chance);
        });
    }
    void linearize(std::size_t first, std::span<const double> predicted, std::size_t term,
                   const Terms& out) const override {
        Events::linearize(first, predicted, term, out);
        forCensored(first, predicted, [&](std::size_t i, double edge, double chance, int side) {
            const double mean = std::max(predicted[i], leastEventVariance);
            const double score = edge > 0 ? side * std::exp(poissonLogDensity(edge - 1, mean)) / chance : 0;
            // Below 1 the log-likelihood is a straight line, as for a count of 0, and takes that count's weight.
            const double information = edge == 1 && side < 0 ? 1 / mean : score * (score + 1 - (edge - 1) / mean);
            out.byPrediction[i] = information > 0 ? std::sqrt(information) : 0;
            out.residual[i] = information > 0 ? score / out.byPrediction[i] : 0;
        });
    }
    void squares(std::size_t first, std::span<const double> predicted, double* out) const override {
        Events::squares(first, predicted, out);
        forCensored(first, predicted,
                    [&](std::size_t i, double /*edge*/, double /*chance*/, int /*side*/) { out[i] = 1; });
    }

    [[nodiscard]] double logLikelihood(double deviance) const override {
        double saturated = 0;
        for (std::size_t row = 0; row < rows.target.size(); ++row)
            if (rows.censoring.empty() || rows.censoring[row] == Censoring::None)
                saturated += poissonLogDensity(rows.target[row], rows.target[row]);
        return saturated - deviance / 2;
    }

private:
    /// The edge is the least count of the upper side, and the chance that of the row's own side.
    void forCensored(std::size_t first, std::span<const double> predicted, const auto& visit) const {
        for (std::size_t i = 0; i < predicted.size() && !rows.censoring.empty(); ++i) {
            const auto side = static_cast<int>(rows.censoring[first + i]);
            if (side == 0) continue;
            const double limit = rows.target[first + i];
            const double edge = side < 0 ? std::ceil(limit) : std::floor(limit) + 1;
            visit(i, edge, side < 0 ? poissonBelow(edge, predicted[i]) : poissonAtLeast(edge, predicted[i]), side);
        }
    }
};

}  // namespace

std::unique_ptr<Likelihood> eventLikelihood(const Observations& rows, const ErrorFamily& family) {
    if (family.kind == NoiseKind::Counts) return std::make_unique<Poisson>(rows, family);
    return std::make_unique<Events>(rows, family);
}

}  // namespace blockfit
