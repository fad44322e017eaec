#include "core/engines/rows/outer_shapes.h"

#include "core/form/convert.h"
#include "core/formula/parse.h"

#include <numbers>

namespace blockfit {
namespace {

/// How large a grouped variable is on the rows.
struct GroupSize {
    double typical = 0;
    double largest = 0;
};

// The values of c worth trying in u = c * group.

std::vector<double> anyOneRate(GroupSize size) {
    return {1 / size.largest};
}

std::vector<double> nearOne(GroupSize size) {
    return {0.3 / size.typical, 1 / size.typical, 3 / size.typical};
}

std::vector<double> nearOneOrMinusOne(GroupSize size) {
    return {0.3 / size.typical, 1 / size.typical, 3 / size.typical, -1 / size.typical};
}

std::vector<double> belowOne(GroupSize size) {
    return {0.5 / size.largest, 0.8 / size.largest, 0.97 / size.largest};
}

std::vector<double> belowPi(GroupSize size) {
    return {1.5 / size.largest, 2.8 / size.largest};
}

std::vector<double> overTwoCycles(GroupSize size) {
    constexpr int steps = 14;
    constexpr int stepsInHalfACycle = 3;
    std::vector<double> rates;
    for (int step = 1; step <= steps; ++step)
        rates.push_back(step * std::numbers::pi / stepsInHalfACycle / size.largest);
    return rates;
}

/// How a function becomes a factor, and so how it is scored.
enum class ShapeUse : std::uint8_t {
    AnyPower,        ///< Scored by its logarithm, whose coefficient is then the power to start from.
    AnyPowerIfPlus,  ///< The same, but it has the sign of u, and where that can be negative the power is 1 or -1.
    AsItIs,          ///< Scored by its logarithm.
    ThroughZero      ///< As it is, but scored by its values, since it has no logarithm.
};

struct OuterShape {
    Expression function;  ///< Of u.
    ShapeUse use;
    std::vector<double> (*rates)(GroupSize);
};

const std::vector<OuterShape>& outerShapes() {
    using enum ShapeUse;
    static const std::vector<std::string> symbols = {"u"};
    const auto of = [](std::string_view text) { return parseExpression(text, {.symbols = symbols}); };
    // clang-format off
    static const std::vector<OuterShape> shapes = {
        {of("1 + u"),      AnyPower,       nearOne},            // saturation, and root sums of squares
        {of("1 - u"),      AnyPower,       belowOne},           // approach to a limit, as in the Lorentz factor
        {of("exp(u)"),     AnyPower,       anyOneRate},         // decay; the power finds the rate
        {of("exp(u) - 1"), AnyPowerIfPlus, nearOneOrMinusOne},  // charging curves, and occupation numbers of bosons
        {of("exp(u) + 1"), AnyPower,       nearOne},            // logistic curves, and those of fermions
        {of("tanh(u)"),    AnyPowerIfPlus, nearOne},
        {of("cosh(u)"),    AnyPower,       nearOne},
        {of("atan(u)"),    AsItIs,         nearOne},
        {of("asin(u)"),    AsItIs,         belowOne},
        {of("log(u)"),     AsItIs,         nearOne},
        {of("log(1 + u)"), AsItIs,         nearOne},
        {of("sin(u)"),     AnyPower,       belowPi},            // an angle within one lobe
        {of("sin(u)"),     ThroughZero,    overTwoCycles},
        {of("sin(u)^2"),   ThroughZero,    overTwoCycles},      // interference
        {of("sin(u)^2/u^2"), ThroughZero,  overTwoCycles},      // diffraction
        {of("cos(u)"),     ThroughZero,    overTwoCycles},
        {of("1 - u"),      ThroughZero,    nearOne},            // a difference that changes sign
    };
    // clang-format on
    return shapes;
}

/// The shape as a factor, for the score test's coefficient.
Term shapeTerm(const OuterShape& shape, const Term& u, bool uIsPositive, double coefficient) {
    Number power;
    if (shape.use == ShapeUse::AnyPower || shape.use == ShapeUse::AnyPowerIfPlus) power = freeAt(coefficient);
    if (shape.use == ShapeUse::AnyPowerIfPlus && !uIsPositive) power = fixedAt(std::copysign(1, coefficient));
    return termOf(bracketFactor(substituted(toForm(shape.function), 0, bracketFactor({u})), power));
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
                const Rows::Derived& derived = rows.inputs->derived(own.variable);
                loops.multiply(derived.centredLogs.data(), effect.data(), column.data(), n);
                const double slope = removeAlong(column.data());
                own.power.value -= slope;
                term.coefficient.value *= std::exp(slope * derived.meanLog);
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
    const std::vector<OuterShape>& shapes = outerShapes();
    std::vector<Hit> best(shapes.size());
    Evaluator evaluator;
    Columns u(1, std::vector<double>(n));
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
        const GroupSize size{magnitudeQuantile(values, 0.5), magnitudeQuantile(values, 1)};
        for (std::size_t s = 0; s < shapes.size() && size.typical > 0; ++s) {
            const OuterShape& shape = shapes[s];
            if (!shape.function.usesOnly(functions)) continue;
            for (const double rate : shape.rates(size)) {
                loops.scale(values.data(), rate, u.front().data(), n);
                evaluator.evaluate(shape.function, u, direction);
                if (shape.use != ShapeUse::ThroughZero)
                    for (const Op op : {Op::Abs, Op::Log})
                        loops.unary[static_cast<std::size_t>(op)](direction.data(), direction.data(), n);
                loops.multiply(direction.data(), site.effect.data(), direction.data(), n);
                const Gain gain = tangent.gainOf(direction.data());
                constexpr double ifLessPlain = 0.97;
                const double merit = logGain(gain.share) * (std::abs(power) == 1 ? 1 : ifLessPlain);
                if (merit <= best[s].merit) continue;
                const Term scaled = raised(unit, fixedAt(power)) * constantTerm(freeAt(rate));
                best[s] = {0, shapeTerm(shape, scaled, positive && rate > 0, gain.coefficient), merit};
            }
        }
    }
    std::erase_if(best, [](const Hit& hit) { return hit.merit <= 0; });
    return best;
}

}  // namespace blockfit
