#include "core/engines/rows/outer_shapes.h"

#include <numbers>
#include <numeric>

namespace blockfit {
namespace {

/// (offset + sign * inner(c u))^power, or inner(c u)^power without an offset. `Factor::bracket` is no function at all.
struct OuterShape {
    Op inner = Factor::bracket;
    double offset = 0;
    double sign = 1;
    Number power;
    bool belowOne = false;  ///< Whether c u must stay under 1, or for a sine under pi.
};

constexpr Op noFunction = Factor::bracket;
const std::array<OuterShape, 16> outerShapes = {{
    {noFunction, 1, 1, freeAt(1)},
    {noFunction, 1, -1, freeAt(1), true},
    {Op::Exp, 0, 1, {}},
    {Op::Exp, -1, 1, freeAt(1)},
    {Op::Exp, 1, 1, freeAt(1)},
    {Op::Tanh, 0, 1, freeAt(1)},
    {Op::Cosh, 0, 1, freeAt(1)},
    {Op::Atan, 0, 1, {}},
    {Op::Asin, 0, 1, {}, true},
    {Op::Log, 0, 1, {}},
    {Op::Log, 1, 1, {}},
    {Op::Sin, 0, 1, freeAt(1), true},
    {Op::Sin, 0, 1, {}},
    {Op::Sin, 0, 1, fixedAt(2)},
    {Op::Cos, 0, 1, {}},
    {noFunction, 1, -1, {}},
}};

void evaluateShape(const OuterShape& shape, std::span<const double> group, double rate, double* out) {
    const Kernels& loops = kernels();
    const std::size_t n = group.size();
    loops.scale(group.data(), rate * shape.sign, out, n);
    if (shape.inner == Op::Log) loops.shift(out, shape.offset, out, n);
    if (shape.inner != noFunction) loops.unary[static_cast<std::size_t>(shape.inner)](out, out, n);
    if (shape.inner != Op::Log) loops.shift(out, shape.offset, out, n);
    if (shape.power.is(2)) loops.multiply(out, out, out, n);
}

Term shapeTerm(const OuterShape& shape, const Term& group, double rate, double power) {
    const Term offset = constantTerm(fixedAt(shape.offset));
    Form inner{group * constantTerm(freeAt(rate * shape.sign))};
    if (shape.inner == Op::Exp && shape.offset == 0) return termOf(functionFactor(Op::Exp, inner * freeAt(power)));
    if (shape.inner == Op::Log) return termOf(functionFactor(Op::Log, inner + offset));
    const Number outer = shape.power.free ? freeAt(power) : shape.power;
    if (shape.offset == 0) return termOf(functionFactor(shape.inner, std::move(inner), outer));
    if (shape.inner != noFunction) inner = {termOf(functionFactor(shape.inner, std::move(inner)), fixedAt(1))};
    return termOf(bracketFactor(inner + offset, outer));
}

/// The values of c worth trying, for a group of the given typical and largest size.
std::vector<double> ratesFor(const OuterShape& shape, double typical, double largest) {
    if (shape.belowOne && shape.inner == Op::Sin) return {1.5 / largest, 2.8 / largest};
    if (shape.belowOne) return {0.5 / largest, 0.8 / largest, 0.97 / largest};
    if (shape.inner == Op::Exp && shape.offset == 0) return {1 / largest};
    std::vector<double> rates;
    const bool wave = shape.inner == Op::Sin || shape.inner == Op::Cos;
    constexpr int waveSteps = 14;
    constexpr int stepsInHalfACycle = 3;
    for (int step = 1; wave && step <= waveSteps; ++step)
        rates.push_back(step * std::numbers::pi / stepsInHalfACycle / largest);
    if (!wave) rates = {0.3 / typical, 1 / typical, 3 / typical};
    if (shape.inner == Op::Exp && shape.offset < 0) rates.push_back(-1 / typical);
    return rates;
}

}  // namespace

bool loosenPowers(Term& term, const Positivity& positive, bool all) {
    bool changed = false;
    std::vector<bool> present(positive.size());
    for (Factor& factor : term.factors) {
        if (!factor.isVariable() || !positive[factor.variable]) continue;
        present[factor.variable] = true;
        changed = changed || !factor.power.free;
        factor.power.free = true;
    }
    for (std::size_t v = 0; all && v < positive.size(); ++v) {
        if (present[v] || !positive[v]) continue;
        term.factors.push_back(variableFactor(static_cast<int>(v), freeAt(0)));
        changed = true;
    }
    term.coefficient.free = term.coefficient.free || changed;
    return changed;
}

Term timesKeepingTrend(Term term, const Term& factor, const Rows& rows, std::span<const double> effect) {
    const Kernels& loops = kernels();
    const std::size_t n = effect.size();
    std::vector<double> trend = valuesOf({factor}, rows);
    std::vector<double> column(n);
    const auto positives = std::count_if(trend.begin(), trend.begin() + n, [](double value) { return value > 0; });
    const double sign = 2 * static_cast<std::size_t>(positives) >= n ? 1 : -1;
    if (positives != 0 && static_cast<std::size_t>(positives) != n) {
        constexpr double clearOfZero = 0.7;
        term.coefficient.value /= sign * magnitudeQuantile(trend, clearOfZero);
    } else {
        for (const Op op : {Op::Abs, Op::Log}) loops.unary[static_cast<std::size_t>(op)](trend.data(), trend.data(), n);
        loops.multiply(trend.data(), effect.data(), trend.data(), n);
        const auto removeAlong = [&](const double* direction) {
            const double slope = loops.dot(trend.data(), direction, n) / loops.dot(direction, direction, n);
            loops.addScaled(trend.data(), -slope, direction, trend.data(), n);
            return slope;
        };
        constexpr int sweeps = 4;
        for (int sweep = 0; sweep < sweeps; ++sweep) {
            term.coefficient.value *= std::exp(-removeAlong(effect.data()));
            for (Factor& own : term.factors) {
                if (!own.isVariable() || !own.power.free || !rows.positive()[own.variable]) continue;
                loops.multiply(rows.inputs->centredLogs[own.variable].data(), effect.data(), column.data(), n);
                const double slope = removeAlong(column.data());
                own.power.value -= slope;
                term.coefficient.value *= std::exp(slope * rows.inputs->meanLog[own.variable]);
            }
        }
        term.coefficient.value *= sign;
    }
    term.coefficient.free = true;
    return std::move(term) * factor;
}

std::vector<Hit> outerShapesOf(const Term& group, const Tangent& tangent, const Site& site, const Rows& rows,
                               FunctionSet functions) {
    const Kernels& loops = kernels();
    const std::size_t n = tangent.count();
    std::vector<Hit> best(outerShapes.size());
    std::vector<double> direction(n);
    Term unit = group;
    unit.coefficient = fixedAt(1);
    const std::vector<double> plain = valuesOf({unit}, rows);
    const bool positive = std::ranges::min(plain) > 0;
    const bool halvable =
        positive && std::ranges::all_of(unit.factors, [](const Factor& f) { return std::abs(f.power.value) >= 2; });
    for (const double power : {1.0, -1.0, 2.0, -2.0, 0.5, -0.5}) {
        if ((power < 0 && !positive) || (!isInteger(power) && !halvable)) continue;
        std::vector<double> values(plain.size());
        loops.raise(plain.data(), power, values.data(), values.size());
        const double typical = magnitudeQuantile(values, 0.5);
        const double largest = magnitudeQuantile(values, 1);
        for (std::size_t s = 0; s < outerShapes.size() && typical > 0; ++s) {
            const OuterShape& shape = outerShapes[s];
            if (!functions.allows(shape.inner)) continue;
            for (const double rate : ratesFor(shape, typical, largest)) {
                evaluateShape(shape, std::span(values).first(n), rate, direction.data());
                // A power's logarithm is linear in the exponent, so its coefficient is the exponent to start from.
                const bool anyPower = shape.power.free || (shape.inner == Op::Exp && shape.offset == 0);
                if (anyPower || (shape.inner != Op::Sin && shape.inner != Op::Cos && shape.inner != noFunction))
                    for (const Op op : {Op::Abs, Op::Log})
                        loops.unary[static_cast<std::size_t>(op)](direction.data(), direction.data(), n);
                loops.multiply(direction.data(), site.effect.data(), direction.data(), n);
                const Gain gain = tangent.gainOf(direction.data());
                constexpr double ifLessPlain = 0.97;
                const double merit = logGain(gain.share) * (std::abs(power) == 1 ? 1 : ifLessPlain);
                if (merit <= best[s].merit) continue;
                const bool needsWhole = shape.offset < 0 && (rate < 0 || !positive);
                Term part = shapeTerm(shape, raised(unit, fixedAt(power)), rate, gain.coefficient);
                if (needsWhole || (!positive && shape.inner == Op::Tanh))
                    part.factors[0].power = fixedAt(std::copysign(1, gain.coefficient));
                best[s] = {0, std::move(part), merit};
            }
        }
    }
    std::erase_if(best, [](const Hit& hit) { return hit.merit <= 0; });
    return best;
}

}  // namespace blockfit
