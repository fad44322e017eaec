#include "core/base/distributions.h"
#include "core/fit/likelihood/likelihood.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace blockfit {
namespace {

const double logOfRootTwoPi = std::log(2 * std::numbers::pi) / 2;

/// Gaussian rows, in a unit near their size, so that squares neither overflow nor vanish.
class GaussianRows : public Likelihood {
protected:
    explicit GaussianRows(const Observations& given) : rows(given) {
        double largest = 0;
        for (std::size_t row = 0; row < count(); ++row)
            largest = std::max(largest, std::abs(rows.target[row] * weightOf(row)));
        size = binaryOrderOf(largest);
        const double inverse = 1 / size;
        for (std::size_t row = 0; row < count(); ++row) {
            const double value = rows.target[row] * weightOf(row) * inverse;
            length += value * value;
        }
        length = std::sqrt(length);
    }

    [[nodiscard]] std::size_t count() const { return rows.target.size(); }
    [[nodiscard]] double weightOf(std::size_t row) const { return rows.weights.empty() ? 1 : rows.weights[row]; }
    [[nodiscard]] int sideOf(std::size_t row) const {
        return rows.censoring.empty() ? 0 : static_cast<int>(rows.censoring[row]);
    }
    /// What the deviance leaves out of the measured rows' densities.
    [[nodiscard]] double logConstant() const {
        double sum = 0;
        for (std::size_t row = 0; row < count(); ++row)
            if (sideOf(row) == 0) sum += std::log(weightOf(row) / size) - logOfRootTwoPi;
        return sum;
    }

    Observations rows;
    double size = 1;
    double length = 0;
};

class LeastSquares final : public GaussianRows {
public:
    explicit LeastSquares(const Observations& given) : GaussianRows(given) {}

    [[nodiscard]] NoiseEstimate unit() const override { return {.absolute = size}; }

    void deviances(std::size_t first, std::span<const double> predicted, double* out) const override {
        writeResiduals(first, predicted, out);
        kernels().multiply(out, out, out, predicted.size());
    }
    void linearize(std::size_t first, std::span<const double> predicted, std::size_t /*term*/,
                   const Terms& out) const override {
        writeResiduals(first, predicted, out.residual);
        if (rows.weights.empty())
            std::fill_n(out.byPrediction, predicted.size(), 1 / size);
        else
            kernels().scale(&rows.weights[first], 1 / size, out.byPrediction, predicted.size());
    }
    void squares(std::size_t first, std::span<const double> predicted, double* out) const override {
        deviances(first, predicted, out);
    }

    [[nodiscard]] double sizeOf(double deviance) const override { return deviance; }
    [[nodiscard]] double targetNorm() const override { return length; }
    [[nodiscard]] double logLikelihood(double deviance) const override {
        const auto n = static_cast<double>(count());
        return logConstant() - n * (1 + std::log(std::max(deviance / n, std::numeric_limits<double>::min()))) / 2;
    }

private:
    void writeResiduals(std::size_t first, std::span<const double> predicted, double* out) const {
        kernels().subtract(&rows.target[first], predicted.data(), out, predicted.size());
        if (!rows.weights.empty()) kernels().multiply(out, &rows.weights[first], out, predicted.size());
        kernels().scale(out, 1 / size, out, predicted.size());
    }
};

/// Each row has a term for its standardised residual z, and a measured one has another for the logarithm of its
/// deviation. For a linear model these give the observed information, as in Olsen's form of Tobin's likelihood.
class LocationScale final : public GaussianRows {
public:
    LocationScale(const Observations& given, const NoiseEstimate& noise, bool isLeast)
        : GaussianRows(given), m_start(noise), m_isLeast(isLeast) {
        setScales(0, evenShare);
    }

    [[nodiscard]] std::vector<Scale> scales() const override {
        // Rows that are met exactly would take the noise down to 0.
        constexpr double rounding = 1e-14;
        const double least = std::log(rounding * normUnder(m_start) / std::sqrt(count()));
        const bool hasBoth = m_start.absolute > 0 && m_start.relative > 0;
        return {{0, {.low = m_isLeast ? 0 : least}},
                {evenShare, hasBoth ? ValueRange{0, 1} : ValueRange{evenShare, evenShare}}};
    }
    void moveTo(std::span<const double> scales) override { setScales(scales[0], scales[1]); }
    [[nodiscard]] NoiseEstimate unit() const override {
        return {.absolute = m_absolute * std::sqrt(1 - m_share) * size, .relative = m_relative * std::sqrt(m_share)};
    }
    [[nodiscard]] std::size_t termsInARow() const override { return 2; }

    void deviances(std::size_t first, std::span<const double> predicted, double* out) const override {
        for (std::size_t i = 0; i < predicted.size(); ++i) out[i] = varianceAt(predicted[i]);
        kernels().unary[static_cast<std::size_t>(Op::Log)](out, out, predicted.size());
        for (std::size_t i = 0; i < predicted.size(); ++i) {
            const double z = standardized(first + i, predicted[i]);
            const int side = sideOf(first + i);
            out[i] = side == 0 ? z * z + out[i] : -2 * NormalTail(-side * z).logChance;
        }
    }

    void linearize(std::size_t first, std::span<const double> predicted, std::size_t term,
                   const Terms& out) const override {
        for (std::size_t i = 0; i < predicted.size(); ++i) {
            const double variance = varianceAt(predicted[i]);
            const double ofRelative = m_relative * predicted[i] / size;
            // The derivatives of the deviation's logarithm.
            const double byPrediction = m_share * ofRelative * m_relative / size / variance;
            const double byShare = (ofRelative * ofRelative - m_absolute * m_absolute) / (2 * variance);
            const int side = sideOf(first + i);
            const auto write = [&](double residual, double direct, double throughDeviation) {
                out.residual[i] = residual;
                out.byPrediction[i] = direct + throughDeviation * byPrediction;
                out.byScale[0][i] = throughDeviation;
                out.byScale[1][i] = throughDeviation * byShare;
            };
            if (term == 1) {
                write(side == 0 ? -1 : 0, 0, side == 0 ? 1 : 0);
                continue;
            }
            const double inverse = weightOf(first + i) / size / std::sqrt(variance);
            const double z = (rows.target[first + i] - predicted[i]) * inverse;
            if (side == 0) {
                write(z, inverse, z);
                continue;
            }
            const double hazard = NormalTail(-side * z).hazard;
            const double root = std::sqrt(std::clamp(hazard * (hazard - side * z), 0.0, 1.0));
            write(root > 0 ? side * hazard / root : 0, root * inverse, root * z);
        }
    }

    void squares(std::size_t first, std::span<const double> predicted, double* out) const override {
        for (std::size_t i = 0; i < predicted.size(); ++i) {
            const double z = standardized(first + i, predicted[i]);
            const int side = sideOf(first + i);
            out[i] = side == 0 ? z * z : 1 + side * z * NormalTail(-side * z).hazard;
        }
    }

    [[nodiscard]] double sizeOf(double deviance) const override {
        return std::max(std::abs(deviance), static_cast<double>(count()));
    }
    [[nodiscard]] double targetNorm() const override {
        const NoiseEstimate now = unit();
        return std::min(now.absolute > 0 ? length * size / now.absolute : HUGE_VAL,
                        now.relative > 0 ? std::sqrt(count()) / now.relative : HUGE_VAL);
    }
    [[nodiscard]] double logLikelihood(double deviance) const override { return logConstant() - deviance / 2; }

private:
    static constexpr double evenShare = 0.5;

    void setScales(double logFactor, double share) {
        const double factor = std::exp(logFactor) / std::sqrt(evenShare);
        m_absolute = factor * m_start.absolute / size;
        m_relative = factor * m_start.relative;
        m_share = share;
    }
    /// Of a row of weight 1, over the square of `size`.
    [[nodiscard]] double varianceAt(double prediction) const {
        const double ofRelative = m_relative * prediction / size;
        return (1 - m_share) * m_absolute * m_absolute + m_share * ofRelative * ofRelative;
    }
    [[nodiscard]] double standardized(std::size_t row, double prediction) const {
        return (rows.target[row] - prediction) * weightOf(row) / size / std::sqrt(varianceAt(prediction));
    }
    [[nodiscard]] double normUnder(const NoiseEstimate& noise) const {
        return noise.relative > 0 ? std::sqrt(count()) / std::hypot(noise.relative, noise.absolute / size)
                                  : length * size / noise.absolute;
    }

    NoiseEstimate m_start;
    bool m_isLeast;
    double m_absolute = 0;
    double m_relative = 0;
    double m_share = evenShare;
};

}  // namespace

std::unique_ptr<Likelihood> leastSquaresLikelihood(const Observations& rows) {
    return std::make_unique<LeastSquares>(rows);
}

std::unique_ptr<Likelihood> locationScaleLikelihood(const Observations& rows, const NoiseEstimate& noise,
                                                    bool isLeast) {
    return std::make_unique<LocationScale>(rows, noise, isLeast);
}

}  // namespace blockfit
