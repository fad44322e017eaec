#include "core/fit/starts/symmetries.h"

#include "core/base/statistics.h"
#include "core/fit/starts/typed_sinusoids.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// More make too many combinations to try.
constexpr std::size_t mostNonlinear = 16;

/// Tells whether other values give the curve of the present ones.
class SameCurve {
public:
    SameCurve(const FitTask& task, const Samples& rows, std::span<const double> values)
        : m_curve(curveOf(task, rows, values)), m_trials(task, m_curve, {}) {}

    /// With the linear parameters solved anew.
    [[nodiscard]] std::optional<std::vector<double>> from(const std::vector<double>& values) const {
        return isWithinRanges(values) ? ifSame(m_trials.fitLinear(values)) : std::nullopt;
    }

    /// The same with two values exchanged, and all others fitted anew.
    [[nodiscard]] std::optional<std::vector<double>> swapped(std::vector<double> values, std::size_t first,
                                                             std::size_t second) const {
        constexpr double distinct = 1e-6;
        if (std::abs(values[first] - values[second]) <= distinct * std::abs(values[first])) return std::nullopt;
        std::swap(values[first], values[second]);
        if (!isWithinRanges(values)) return std::nullopt;
        std::vector<bool> moving(values.size(), true);
        moving[first] = moving[second] = false;
        return ifSame(m_trials.fit(m_trials.fitLinear(std::move(values)).values, Precision::Quick, moving));
    }

private:
    static Samples curveOf(const FitTask& task, const Samples& rows, std::span<const double> values) {
        constexpr std::size_t enoughRows = 200;
        Samples curve{someRowsOf(rows, task.formula.inputsUsed(), enoughRows + values.size()).inputs};
        const std::vector<int> inputs = task.formula.inputsUsed();
        curve.target =
            evaluate(task.formula.at(values), curve.inputs, inputs.empty() ? 1 : curve.inputs[inputs[0]].size());
        return curve;
    }

    [[nodiscard]] bool isWithinRanges(std::span<const double> values) const {
        return std::ranges::all_of(m_trials.formula().nonlinear(), [&](std::size_t p) {
            const ValueRange range = m_trials.task().rangeOf(p);
            return values[p] >= range.low && values[p] <= range.high;
        });
    }

    [[nodiscard]] std::optional<std::vector<double>> ifSame(ParameterFit found) const {
        constexpr double rounding = 1e-7;
        const double miss = found.fit.unit * std::sqrt(found.fit.deviance / static_cast<double>(m_curve.rows()));
        return miss <= rounding * spreadOf(m_curve.target) ? std::optional(std::move(found.values)) : std::nullopt;
    }

    Samples m_curve;
    Trials m_trials;
};

/// Whether a parameter, or a function of it alone, multiplies an input.
bool isRate(const ParametricFormula& formula, std::size_t parameter) {
    const Expression& form = formula.form();
    for (int node = 0; node <= form.root(); ++node) {
        if (form[node].op != Op::Multiply) continue;
        for (const auto& [own, other] : {std::pair(form.left(node), node - 1), std::pair(node - 1, form.left(node))})
            if (formula.parametersUnder(own) == std::vector{parameter} && formula.inputsUnder(own).empty() &&
                formula.parametersUnder(other).empty() && !formula.inputsUnder(other).empty())
                return true;
    }
    return false;
}

class Plainest {
public:
    Plainest(const FitTask& task, const Samples& rows, std::vector<double> values)
        : m_task(task), m_rows(rows), m_values(std::move(values)), m_nonlinear(task.formula.nonlinear()),
          m_sinusoids(TypedSinusoid::allIn(task.formula, rows, m_values)) {}

    std::vector<double> run(bool ordered) {
        if (m_nonlinear.size() > mostNonlinear) return m_values;
        for (const std::size_t p : m_nonlinear)
            if (hasWrongSign(m_values, p)) flip(p);
        for (const TypedSinusoid& sinusoid : m_sinusoids)
            if (sinusoid.shift() && wrongSignsIn(m_values) > 0) adoptIfPlainer(sinusoid.turned(m_values, 0.5));
        for (const TypedSinusoid& sinusoid : m_sinusoids)
            if (sinusoid.shift()) wrap(sinusoid);
        for (std::size_t i = 0; ordered && i < m_nonlinear.size(); ++i)
            for (std::size_t j = i + 1; j < m_nonlinear.size(); ++j) order(m_nonlinear[i], m_nonlinear[j]);
        return m_values;
    }

private:
    const SameCurve& sameCurve() { return m_same ? *m_same : m_same.emplace(m_task, m_rows, m_values); }

    [[nodiscard]] bool isShift(std::size_t p) const {
        return std::ranges::any_of(m_sinusoids, [p](const TypedSinusoid& sinusoid) { return sinusoid.shift() == p; });
    }
    [[nodiscard]] bool hasWrongSign(std::span<const double> values, std::size_t p) const {
        return !isShift(p) && values[p] * (m_task.given[p].value_or(1) < 0 ? -1 : 1) < 0;
    }
    /// One inside a function counts for more than all the amplitudes.
    [[nodiscard]] std::size_t wrongSignsIn(std::span<const double> values) const {
        std::size_t count = 0;
        for (std::size_t p = 0; p < values.size(); ++p)
            if (hasWrongSign(values, p)) count += m_task.formula.isLinear(p) ? 1 : values.size();
        return count;
    }

    bool adoptIfPlainer(const std::vector<double>& values) {
        const std::optional<std::vector<double>> same = sameCurve().from(values);
        if (!same || wrongSignsIn(*same) >= wrongSignsIn(m_values)) return false;
        m_values = *same;
        return true;
    }

    /// Alone, or with one other, as a frequency goes with its phase.
    void flip(std::size_t p) {
        std::vector<double> values = m_values;
        values[p] = -values[p];
        if (adoptIfPlainer(values)) return;
        for (const std::size_t other : m_nonlinear) {
            std::vector<double> both = values;
            both[other] = -both[other];
            if (other == p || hasWrongSign(both, other)) continue;
            if (adoptIfPlainer(both)) return;
            for (const TypedSinusoid& sinusoid : m_sinusoids)
                if (sinusoid.shift() == other && adoptIfPlainer(sinusoid.turned(both, 0.5))) return;
        }
    }

    void wrap(const TypedSinusoid& sinusoid) {
        const std::size_t p = *sinusoid.shift();
        const double turn = std::abs(sinusoid.turnAt(m_values));
        const double first = m_task.given[p] ? *m_task.given[p] - turn / 2 : sinusoid.firstTurnAt(m_values);
        const double surplus = turn * std::floor((m_values[p] - first) / turn);
        if (!std::isnormal(surplus)) return;
        std::vector<double> values = m_values;
        values[p] -= surplus;
        if (const std::optional<std::vector<double>> same = sameCurve().from(values)) m_values = *same;
    }

    void order(std::size_t first, std::size_t second) {
        const ParametricFormula& formula = m_task.formula;
        const bool areRates = isRate(formula, first);
        if (m_task.given[first] || m_task.given[second] || isShift(first) || isShift(second) ||
            areRates != isRate(formula, second) || (m_values[first] > m_values[second]) == areRates)
            return;
        if (const auto same = sameCurve().swapped(m_values, first, second);
            same && wrongSignsIn(*same) <= wrongSignsIn(m_values))
            m_values = *same;
    }

    const FitTask& m_task;
    const Samples& m_rows;
    std::vector<double> m_values;
    std::vector<std::size_t> m_nonlinear;
    std::vector<TypedSinusoid> m_sinusoids;
    std::optional<SameCurve> m_same;
};

}  // namespace

std::vector<double> plainestOf(const FitTask& task, const Samples& rows, std::vector<double> values, bool ordered) {
    return Plainest(task, rows, std::move(values)).run(ordered);
}

std::vector<Swap> swapsOf(const FitTask& task, const Samples& rows, const std::vector<double>& values) {
    const std::vector<std::size_t> nonlinear = task.formula.nonlinear();
    if (nonlinear.size() < 2 || nonlinear.size() > mostNonlinear) return {};
    const SameCurve same(task, rows, values);
    std::vector<Swap> swaps;
    for (std::size_t i = 0; i < nonlinear.size(); ++i)
        for (std::size_t j = i + 1; j < nonlinear.size(); ++j)
            if (std::optional<std::vector<double>> other = same.swapped(values, nonlinear[i], nonlinear[j]))
                swaps.push_back({nonlinear[i], nonlinear[j], std::move(*other)});
    return swaps;
}

}  // namespace blockfit
