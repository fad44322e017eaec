#include "core/fit/starts/typed_waves.h"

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
ParameterFit bestAmong(const Trials& trials, const TypedWave& wave, const std::vector<double>& values,
                       std::span<const double> frequencies) {
    constexpr int phases = 8;
    constexpr std::size_t followed = 3;
    std::vector<ParameterFit> screened;
    for (const double frequency : frequencies) {
        ParameterFit& best = screened.emplace_back();
        const std::vector<double> start = wave.withRate(values, frequency);
        for (int phase = 0; phase < (wave.shift() ? phases : 1); ++phase)
            if (ParameterFit trial = trials.fitLinear(wave.turned(start, static_cast<double>(phase) / phases));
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

TypedWave::TypedWave(const ParametricFormula& formula, int node, int input, const Samples& rows)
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

double TypedWave::phaseAt(std::span<const double> values, double share) const {
    std::vector<double> point = m_point;
    point[m_input] = std::lerp(m_low, m_high, share);
    point.insert(point.end(), values.begin(), values.end());
    return evaluateAt(m_phase, point);
}

double TypedWave::rateAt(std::span<const double> values) const {
    return (phaseAt(values, 1) - phaseAt(values, 0)) / (m_high - m_low);
}

bool TypedWave::findParameters(const ParametricFormula& formula, int node, std::vector<double> values) {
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

std::vector<TypedWave> TypedWave::allIn(const ParametricFormula& formula, const Samples& rows,
                                        std::span<const double> values) {
    std::vector<TypedWave> waves;
    for (int node = 0; node <= formula.form().root(); ++node) {
        const Op op = formula.form()[node].op;
        if (op != Op::Sin && op != Op::Cos && op != Op::Tan && op != Op::Mod) continue;
        for (const int input : formula.inputsUnder(node)) {
            TypedWave wave(formula, node, input, rows);
            const auto isSame = [&](const TypedWave& other) {
                return other.m_phase == wave.m_phase && other.m_input == input;
            };
            if (std::ranges::none_of(waves, isSame) &&
                wave.findParameters(formula, node, {values.begin(), values.end()}))
                waves.push_back(std::move(wave));
        }
    }
    return waves;
}

double TypedWave::turnAt(std::span<const double> values) const {
    std::vector<double> other(values.begin(), values.end());
    // A place needs a step in the input's own units, and an angle does not mind one.
    const double step = std::max({1.0, std::abs(m_low), std::abs(m_high)});
    other[*m_shift] += step;
    return wholeTurn * step / (phaseAt(other, 0) - phaseAt(values, 0));
}

double TypedWave::firstTurnAt(std::span<const double> values) const {
    const double turn = turnAt(values);
    return isAbout(-wholeTurn / turn, rateAt(values)) ? m_low : -std::abs(turn) / 2;
}

std::vector<double> TypedWave::withRate(std::vector<double> values, double rate) const {
    double& value = values[*m_frequency];
    if (value == 0) value = 1;
    const double next = value * std::pow(rate / std::abs(rateAt(values)), 1 / m_power);
    if (std::isnormal(next)) value = next;
    return values;
}

std::vector<double> TypedWave::turned(std::vector<double> values, double turns) const {
    if (const double change = m_shift ? turns * turnAt(values) : 0; std::isnormal(change)) values[*m_shift] += change;
    return values;
}

WaveStarts::WaveStarts(const Trials& trials, const Samples& all, const GivenStarts& given) : m_trials(trials) {
    const Samples& rows = trials.rows();
    for (TypedWave& wave : TypedWave::allIn(trials.formula(), rows, std::vector(given.size(), 1.0))) {
        // Harmonics follow the first wave of their frequency.
        const auto isSame = [&](const Scanned& other) { return other.wave.frequency() == wave.frequency(); };
        if (!wave.frequency() || given[*wave.frequency()] || std::ranges::any_of(m_waves, isSame)) continue;
        const int input = wave.input();
        const auto isAlong = [&](const Scanned& other) { return other.wave.input() == input; };
        if (const auto other = std::ranges::find_if(m_waves, isAlong); other != m_waves.end()) {
            m_waves.push_back({std::move(wave), other->highest, other->gridStep, other->ofTarget});
            continue;
        }
        const double highest = highestFrequencyAt(all.inputs[input], rows.rows());
        m_waves.push_back({std::move(wave), highest, gridStepOf(all.inputs[input]),
                           likelyFrequencies(rows.target, rows.inputs[input], highest, peaksTried)});
    }
}

std::vector<double> WaveStarts::drawn(std::vector<double> values, Random& random) const {
    constexpr double mostWaves = 0.7;
    for (const auto& [wave, highest, gridStep, ofTarget] : m_waves) {
        if (ofTarget.empty() || !random.chance(mostWaves)) continue;
        const double frequency = ofTarget[random.below(1 + random.below(ofTarget.size()))];
        values = wave.turned(wave.withRate(std::move(values), frequency), random.uniform());
    }
    return values;
}

ParameterFit WaveStarts::rescanned(ParameterFit best) const {
    const Samples& rows = m_trials.rows();
    for (std::size_t turn = 0; turn < (m_waves.size() > 1 ? 2 : 1) * m_waves.size() && !m_trials.spent(); ++turn) {
        const auto& [wave, highest, gridStep, ofTarget] = m_waves[turn % m_waves.size()];
        std::vector<double> frequencies = ofTarget;
        if (std::vector<double> left = m_trials.predictionsAt(best.values); best.fit.isDefined()) {
            kernels().subtract(rows.target.data(), left.data(), left.data(), left.size());
            std::ranges::copy(likelyFrequencies(std::move(left), rows.inputs[wave.input()], highest, peaksTried / 2),
                              std::back_inserter(frequencies));
        }
        // A squared wave shows at twice its frequency, and one with harmonics may show most at one of those.
        if (!ofTarget.empty()) frequencies.insert(frequencies.end(), {ofTarget.front() / 2, ofTarget.front() / 3});
        if (ParameterFit trial = bestAmong(m_trials, wave, best.values, frequencies); trial.fit.isBetterThan(best.fit))
            best = std::move(trial);
    }
    return best;
}

ParameterFit WaveStarts::withSlowestAliases(ParameterFit best) const {
    constexpr double asGood = 1.01;  // the rows' values may be printed to a few digits
    for (const auto& [wave, highest, gridStep, ofTarget] : m_waves) {
        const double step = std::abs(wave.rateAt(best.values)) * gridStep;
        if (!(step > wholeTurn / 2)) continue;
        const double slowest = std::abs(std::remainder(step, wholeTurn)) / gridStep;
        ParameterFit slower = bestAmong(m_trials, wave, best.values, {&slowest, 1});
        if (slower.fit.deviance <= asGood * best.fit.deviance + best.fit.dispersion) best = std::move(slower);
    }
    return best;
}

ParameterFit withLikeliestPeriods(const Trials& trials, ParameterFit best) {
    constexpr double significant = 2;  // nats, for a likelihood-ratio test at 5%
    const Samples& rows = trials.rows();
    for (const TypedWave& wave : TypedWave::allIn(trials.formula(), rows, best.values)) {
        if (!wave.frequency() || trials.task().given[*wave.frequency()]) continue;
        const std::vector<double>& places = rows.inputs[wave.input()];
        const auto [low, high] = std::ranges::minmax(places);
        const double nyquist = wholeTurn / 2 * static_cast<double>(places.size()) / (high - low);
        const double rate = std::abs(wave.rateAt(best.values));
        if (!(rate > nyquist)) continue;
        ParameterFit slow =
            bestAmong(trials, wave, best.values, likelyFrequencies(rows.target, places, nyquist, peaksTried));
        if (!slow.fit.isDefined() || !(std::abs(wave.rateAt(slow.values)) <= nyquist)) continue;
        const double loss = (slow.fit.deviance - best.fit.deviance) / (2 * best.fit.dispersion);
        if (loss > significant + std::log(rate / std::abs(wave.rateAt(slow.values)))) continue;
        slow = trials.fit(std::move(slow.values), Precision::Full);
        slow.alias = {*wave.frequency(), best.values[*wave.frequency()]};
        best = std::move(slow);
    }
    return best;
}

}  // namespace blockfit
