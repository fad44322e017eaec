#include "core/fit/starts/typed_sinusoids.h"

#include "core/base/statistics.h"
#include "core/fit/starts/jumps.h"
#include "core/fit/starts/periodogram.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace blockfit {
namespace {

constexpr double wholeTurn = 2 * std::numbers::pi;
constexpr std::size_t peaksTried = 10;

bool isAbout(double first, double second) {
    constexpr double rounding = 1e-6;
    return std::abs(first - second) <= rounding * std::abs(second);
}

/// The best fit from these frequencies, each at any phase.
ParameterFit bestAmong(const Trials& trials, const TypedSinusoid& sinusoid, const std::vector<double>& values,
                       std::span<const double> frequencies) {
    constexpr int phases = 8;
    constexpr std::size_t followed = 3;
    std::vector<ParameterFit> screened;
    for (const double frequency : frequencies) {
        ParameterFit& best = screened.emplace_back();
        const std::vector<double> start = sinusoid.withRate(values, frequency);
        for (int phase = 0; phase < (sinusoid.shift() ? phases : 1); ++phase)
            if (ParameterFit trial = trials.fitLinear(sinusoid.turned(start, static_cast<double>(phase) / phases));
                trial.fit.deviance < best.fit.deviance)
                best = std::move(trial);
    }
    std::ranges::stable_sort(screened, {}, [](const ParameterFit& each) { return each.fit.deviance; });
    ParameterFit best;
    for (const ParameterFit& start : std::span(screened).first(std::min(followed, screened.size())))
        if (start.fit.isDefined())
            if (ParameterFit trial = fitAcrossJumps(trials, start.values); trial.fit.isBetterThan(best.fit))
                best = std::move(trial);
    return best;
}

}  // namespace

TypedSinusoid::TypedSinusoid(const ParametricFormula& formula, int node, int input, const Samples& rows)
    : m_point(rows.inputs.size()), m_input(input) {
    const Expression& form = formula.form();
    m_phase = form.subtree(form.left(node));
    if (form[node].op == Op::Tan) m_phase = Expression::number(2) * m_phase;
    if (form[node].op == Op::Mod) m_phase = Expression::number(wholeTurn) * m_phase / form.subtree(form.right(node));
    for (const int each : formula.inputsUnder(node)) m_point[each] = rows.inputs[each].front();
    const auto [low, high] = std::ranges::minmax(rows.inputs[input]);
    m_low = low;
    m_high = high;
}

double TypedSinusoid::phaseAt(std::span<const double> values, double share) const {
    std::vector<double> point = m_point;
    point[m_input] = std::lerp(m_low, m_high, share);
    point.insert(point.end(), values.begin(), values.end());
    return evaluateAt(m_phase, point);
}

double TypedSinusoid::rateAt(std::span<const double> values) const {
    return (phaseAt(values, 1) - phaseAt(values, 0)) / (m_high - m_low);
}

bool TypedSinusoid::findParameters(const ParametricFormula& formula, int node, std::vector<double> values) {
    for (double& value : values) value = value == 0 ? 1 : value;
    const double rate = rateAt(values);
    if (!std::isnormal(rate) || !isAbout(phaseAt(values, 0.5) - phaseAt(values, 0), rate * (m_high - m_low) / 2))
        return false;
    for (const std::size_t p : formula.parametersUnder(node)) {
        const auto with = [&](double value) {
            std::vector<double> other = values;
            other[p] = value;
            return other;
        };
        const double gain = rateAt(with(2 * values[p])) / rate;
        if (!isAbout(gain, 1) && !m_frequency && isAbout(rateAt(with(4 * values[p])) / rate, gain * gain)) {
            m_frequency = p;
            m_power = std::log2(gain);
        } else if (isAbout(gain, 1) && !m_shift) {
            m_shift = p;
            const double turn = turnAt(values);
            if (!isAbout(phaseAt(with(values[p] + turn), 0) - phaseAt(values, 0), wholeTurn)) m_shift.reset();
        }
    }
    return true;
}

std::vector<TypedSinusoid> TypedSinusoid::allIn(const ParametricFormula& formula, const Samples& rows,
                                                std::span<const double> values) {
    std::vector<TypedSinusoid> sinusoids;
    for (int node = 0; node <= formula.form().root(); ++node) {
        const Op op = formula.form()[node].op;
        if (op != Op::Sin && op != Op::Cos && op != Op::Tan && op != Op::Mod) continue;
        for (const int input : formula.inputsUnder(node)) {
            TypedSinusoid sinusoid(formula, node, input, rows);
            const auto isSame = [&](const TypedSinusoid& other) {
                return other.m_phase == sinusoid.m_phase && other.m_input == input;
            };
            if (std::ranges::none_of(sinusoids, isSame) &&
                sinusoid.findParameters(formula, node, {values.begin(), values.end()}))
                sinusoids.push_back(std::move(sinusoid));
        }
    }
    return sinusoids;
}

double TypedSinusoid::turnAt(std::span<const double> values) const {
    std::vector<double> other(values.begin(), values.end());
    // A place needs a step in the input's own units, and an angle does not mind one.
    const double step = std::max({1.0, std::abs(m_low), std::abs(m_high)});
    other[*m_shift] += step;
    return wholeTurn * step / (phaseAt(other, 0) - phaseAt(values, 0));
}

double TypedSinusoid::firstTurnAt(std::span<const double> values) const {
    const double turn = turnAt(values);
    return isAbout(-wholeTurn / turn, rateAt(values)) ? m_low : -std::abs(turn) / 2;
}

std::vector<double> TypedSinusoid::withRate(std::vector<double> values, double rate) const {
    double& value = values[*m_frequency];
    if (value == 0) value = 1;
    const double next = value * std::pow(rate / std::abs(rateAt(values)), 1 / m_power);
    if (std::isnormal(next)) value = next;
    return values;
}

std::vector<double> TypedSinusoid::turned(std::vector<double> values, double turns) const {
    if (const double change = m_shift ? turns * turnAt(values) : 0; std::isnormal(change)) values[*m_shift] += change;
    return values;
}

SinusoidStarts::SinusoidStarts(const Trials& trials, const Samples& all, const GivenStarts& given) : m_trials(trials) {
    const Samples& rows = trials.rows();
    for (TypedSinusoid& sinusoid : TypedSinusoid::allIn(trials.formula(), rows, std::vector(given.size(), 1.0))) {
        // Harmonics follow the first sinusoid of their frequency.
        const auto isSame = [&](const Scanned& other) { return other.sinusoid.frequency() == sinusoid.frequency(); };
        if (!sinusoid.frequency() || given[*sinusoid.frequency()] || std::ranges::any_of(m_sinusoids, isSame)) continue;
        const int input = sinusoid.input();
        const auto isAlong = [&](const Scanned& other) { return other.sinusoid.input() == input; };
        if (const auto other = std::ranges::find_if(m_sinusoids, isAlong); other != m_sinusoids.end()) {
            m_sinusoids.push_back({std::move(sinusoid), other->highest, other->gridStep, other->ofTarget});
            continue;
        }
        const double highest = highestFrequencyAt(all.inputs[input], rows.rows());
        m_sinusoids.push_back({std::move(sinusoid), highest, gridStepOf(all.inputs[input]),
                               likelyFrequencies(rows.target, rows.inputs[input], highest, peaksTried)});
    }
}

std::vector<double> SinusoidStarts::drawn(std::vector<double> values, Random& random) const {
    constexpr double mostSinusoids = 0.7;
    for (const auto& [sinusoid, highest, gridStep, ofTarget] : m_sinusoids) {
        if (ofTarget.empty() || !random.chance(mostSinusoids)) continue;
        const double frequency = ofTarget[random.below(1 + random.below(ofTarget.size()))];
        values = sinusoid.turned(sinusoid.withRate(std::move(values), frequency), random.uniform());
    }
    return values;
}

ParameterFit SinusoidStarts::rescanned(ParameterFit best) const {
    const Samples& rows = m_trials.rows();
    for (std::size_t turn = 0; turn < (m_sinusoids.size() > 1 ? 2 : 1) * m_sinusoids.size() && !m_trials.spent();
         ++turn) {
        const auto& [sinusoid, highest, gridStep, ofTarget] = m_sinusoids[turn % m_sinusoids.size()];
        std::vector<double> frequencies = ofTarget;
        if (std::vector<double> left = m_trials.predictionsAt(best.values); best.fit.isDefined()) {
            kernels().subtract(rows.target.data(), left.data(), left.data(), left.size());
            std::ranges::copy(
                likelyFrequencies(std::move(left), rows.inputs[sinusoid.input()], highest, peaksTried / 2),
                std::back_inserter(frequencies));
        }
        // A squared sinusoid shows at twice its frequency, and one with harmonics may show most at one of those.
        if (!ofTarget.empty()) frequencies.insert(frequencies.end(), {ofTarget.front() / 2, ofTarget.front() / 3});
        if (ParameterFit trial = bestAmong(m_trials, sinusoid, best.values, frequencies);
            trial.fit.isBetterThan(best.fit))
            best = std::move(trial);
    }
    return best;
}

ParameterFit SinusoidStarts::withSlowestAliases(ParameterFit best) const {
    constexpr double asGood = 1.01;  // the rows' values may be printed to a few digits
    for (const auto& [sinusoid, highest, gridStep, ofTarget] : m_sinusoids) {
        const double step = std::abs(sinusoid.rateAt(best.values)) * gridStep;
        if (!(step > wholeTurn / 2)) continue;
        const double slowest = std::abs(std::remainder(step, wholeTurn)) / gridStep;
        ParameterFit slower = bestAmong(m_trials, sinusoid, best.values, {&slowest, 1});
        if (slower.fit.deviance <= asGood * best.fit.deviance + best.fit.dispersion) best = std::move(slower);
    }
    return best;
}

ParameterFit withLikeliestPeriods(const Trials& trials, ParameterFit best) {
    constexpr double significant = 2;  // nats, for a likelihood-ratio test at 5%
    const Samples& rows = trials.rows();
    for (const TypedSinusoid& sinusoid : TypedSinusoid::allIn(trials.formula(), rows, best.values)) {
        if (!sinusoid.frequency() || trials.task().given[*sinusoid.frequency()]) continue;
        const std::vector<double>& places = rows.inputs[sinusoid.input()];
        const auto [low, high] = std::ranges::minmax(places);
        const double nyquist = wholeTurn / 2 * static_cast<double>(places.size()) / (high - low);
        const double rate = std::abs(sinusoid.rateAt(best.values));
        if (!(rate > nyquist)) continue;
        ParameterFit slow =
            bestAmong(trials, sinusoid, best.values, likelyFrequencies(rows.target, places, nyquist, peaksTried));
        if (!slow.fit.isDefined() || !(std::abs(sinusoid.rateAt(slow.values)) <= nyquist)) continue;
        const double loss = (slow.fit.deviance - best.fit.deviance) / (2 * best.fit.dispersion);
        if (loss > significant + std::log(rate / std::abs(sinusoid.rateAt(slow.values)))) continue;
        slow = trials.fit(std::move(slow.values), Precision::Full);
        slow.alias = {*sinusoid.frequency(), best.values[*sinusoid.frequency()]};
        best = std::move(slow);
    }
    return best;
}

}  // namespace blockfit
