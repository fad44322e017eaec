#include "core/engines/symmetries.h"

#include "core/base/statistics.h"
#include "core/formula/evaluator.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace blockfit {
namespace {

/// A variable, with the slope of the formula's logarithm by it on each row.
struct Axis {
    Form form;
    std::vector<double> values;
    std::vector<double> slopes;

    /// The elasticity, d log f / d log x.
    [[nodiscard]] double powerAt(std::size_t row) const { return values[row] * slopes[row]; }
    [[nodiscard]] bool canTake(double power) const { return isInteger(power) || std::ranges::min(values) > 0; }
    [[nodiscard]] Term to(double power) const { return termOf(bracketFactor(form, fixedAt(power)), fixedAt(1)); }
};

using RowValue = std::function<double(std::size_t)>;

class SymmetryFinder {
public:
    SymmetryFinder(const Expression& formula, const Samples& samples)
        : m_values(evaluate(formula, samples.inputs, samples.rows())) {
        constexpr double shareOfSpread = 1e-6;
        Columns inputs = samples.inputs;
        for (std::size_t v = 0; v < inputs.size(); ++v) {
            const double step = shareOfSpread * spreadOf(inputs[v]);
            for (double& value : inputs[v]) value += step;
            std::vector<double> slopes = evaluate(formula, inputs, samples.rows());
            for (std::size_t row = 0; row < slopes.size(); ++row)
                slopes[row] = (slopes[row] / m_values[row] - 1) / step;
            inputs[v] = samples.inputs[v];
            m_axes.push_back({{plainVariable(static_cast<int>(v))}, inputs[v], std::move(slopes)});
        }
    }

    /// Joins the two variables that match best. False if none do.
    bool joinTwo(double tolerance) {
        Join best{tolerance};
        for (std::size_t a = 0; a < m_axes.size(); ++a) {
            for (std::size_t b = 0; b < m_axes.size(); ++b) {
                if (a < b) compareAsSum(a, b, best);
                if (a != b) compareAsProduct(a, b, best);
            }
        }
        if (best.multiple == 0) return false;
        Axis& kept = m_axes[best.kept];
        const Axis& other = m_axes[best.other];
        for (std::size_t row = 0; row < m_values.size(); ++row) {
            const double factor = best.isSum ? 1 : std::pow(other.values[row], best.multiple);
            kept.values[row] = kept.values[row] * factor + (best.isSum ? best.multiple * other.values[row] : 0);
            kept.slopes[row] /= factor;
        }
        kept.form = best.isSum ? kept.form + other.to(1) * constantTerm(fixedAt(best.multiple))
                               : Form{kept.to(1) * other.to(best.multiple)};
        takeOut(best.other, best.power);
        return true;
    }

    void takeOutPowers(double tolerance) {
        constexpr double shareOfTolerance = 0.05;  // a faint correction must not pass for nothing
        for (std::size_t a = m_axes.size(); a-- > 0;) {
            const RowValue powers = [&](std::size_t row) { return m_axes[a].powerAt(row); };
            const double power = std::round(2 * middleOf(powers)) / 2;
            if (power != 0 && m_axes[a].canTake(power) && distanceOf(powers, power) < shareOfTolerance * tolerance)
                takeOut(a, power);
        }
    }

    [[nodiscard]] Reduced reduced() const {
        Reduced made{m_scale};
        for (const Axis& axis : m_axes) made.variables.push_back(axis.form);
        return made;
    }

private:
    /// kept + multiple * other; or kept * other^multiple, with other^power outside the function.
    struct Join {
        double mismatch = 0;
        std::size_t kept = 0;
        std::size_t other = 0;
        bool isSum = false;
        double multiple = 0;
        double power = 0;
    };

    [[nodiscard]] double quantileOf(const RowValue& valueAt, double share) const {
        std::vector<double> values;
        for (std::size_t row = 0; row < m_values.size(); ++row)
            if (const double value = valueAt(row); std::isfinite(value)) values.push_back(value);
        return values.empty() ? std::numeric_limits<double>::quiet_NaN() : quantile(std::move(values), share);
    }
    [[nodiscard]] double middleOf(const RowValue& valueAt) const { return quantileOf(valueAt, 0.5); }
    /// A quantile of the distance, since an approximation's derivatives are poor at the edges.
    [[nodiscard]] double distanceOf(const RowValue& valueAt, double from) const {
        constexpr double most = 0.7;
        return quantileOf([&](std::size_t row) { return std::abs(valueAt(row) - from); }, most);
    }
    /// NaN if it is only rounding error, so that two constant derivatives do not match.
    [[nodiscard]] double variationOf(const RowValue& valueAt) const {
        constexpr double rounding = 1e-4;
        const double middle = middleOf(valueAt);
        const double variation = distanceOf(valueAt, middle);
        return variation > rounding * std::abs(middle) ? variation : std::numeric_limits<double>::quiet_NaN();
    }

    void compareAsSum(std::size_t a, std::size_t b, Join& best) const {
        const double variation = variationOf([&](std::size_t row) { return m_axes[a].slopes[row] * m_values[row]; });
        for (const double sign : {1, -1}) {
            const RowValue difference = [&](std::size_t row) {
                return (m_axes[b].slopes[row] - sign * m_axes[a].slopes[row]) * m_values[row];
            };
            if (const double mismatch = distanceOf(difference, 0) / variation; mismatch < best.mismatch)
                best = {mismatch, a, b, true, sign};
        }
    }

    void compareAsProduct(std::size_t a, std::size_t b, Join& best) const {
        const double variation = variationOf([&](std::size_t row) { return m_axes[b].powerAt(row); });
        for (const double multiple : {1, -1, 2, -2}) {
            const RowValue difference = [&](std::size_t row) {
                return m_axes[b].powerAt(row) - multiple * m_axes[a].powerAt(row);
            };
            const double power = std::round(2 * middleOf(difference)) / 2;
            const double mismatch = distanceOf(difference, power) / variation;
            if (mismatch < best.mismatch && m_axes[b].canTake(power)) best = {mismatch, a, b, false, multiple, power};
        }
    }

    void takeOut(std::size_t a, double power) {
        if (power != 0) m_scale = m_scale * m_axes[a].to(power);
        m_axes.erase(m_axes.begin() + static_cast<std::ptrdiff_t>(a));
    }

    std::vector<double> m_values;
    std::vector<Axis> m_axes;
    Term m_scale = constantTerm(fixedAt(1));
};

}  // namespace

std::optional<Reduced> reducedBySymmetries(const Expression& formula, const Samples& samples, double tolerance) {
    SymmetryFinder finder(formula, samples);
    while (finder.joinTwo(tolerance)) {
    }
    finder.takeOutPowers(tolerance);
    Reduced reduced = finder.reduced();
    if (reduced.variables.empty() || reduced.variables.size() == samples.inputs.size()) return std::nullopt;
    return reduced;
}

}  // namespace blockfit
