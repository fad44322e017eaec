#include "core/score/enclosure.h"

#include "core/base/distributions.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <vector>

namespace blockfit {
namespace {

constexpr double endless = std::numeric_limits<double>::infinity();
constexpr Span anything{-endless, endless};

Span hullOf(std::initializer_list<double> values) {
    return std::ranges::any_of(values, [](double value) { return std::isnan(value); })
               ? anything
               : Span{std::min(values), std::max(values)};
}

Span exactly(double value) {
    return {value, value};
}
bool holds(Span span, double value) {
    return span.low <= value && value <= span.high;
}
Span operator+(Span a, Span b) {
    return hullOf({a.low + b.low, a.high + b.high});
}
Span operator-(Span a) {
    return {-a.high, -a.low};
}

Span operator*(Span a, Span b) {
    const auto times = [](double x, double y) { return x == 0 || y == 0 ? 0 : x * y; };
    return hullOf({times(a.low, b.low), times(a.low, b.high), times(a.high, b.low), times(a.high, b.high)});
}

Span inverseOf(Span a) {
    if (a.low < 0 && a.high > 0) return anything;
    return a.high > 0 ? Span{1 / a.high, 1 / std::abs(a.low)} : Span{-1 / std::abs(a.high), 1 / a.low};
}

Span magnitudeOf(Span a) {
    return {holds(a, 0) ? 0 : std::min(std::abs(a.low), std::abs(a.high)), std::max(std::abs(a.low), std::abs(a.high))};
}

Span throughMonotonic(Op op, Span a) {
    return hullOf({applyOp(op, a.low), applyOp(op, a.high)});
}

Span powerOfSpan(Span base, double power) {
    if (power < 0) return inverseOf(powerOfSpan(base, -power));
    if (std::fmod(power, 2) == 0) base = magnitudeOf(base);
    return hullOf({std::pow(base.low, power), std::pow(base.high, power)});
}

/// Whether the span has one of first + k * period.
bool meetsAnyOf(Span a, double first, double period) {
    return !(std::ceil((a.low - first) / period) > (a.high - first) / period);
}

Span sineOf(Span a, double shift = 0) {
    constexpr double pi = std::numbers::pi;
    a = a + exactly(shift);
    const Span ends = throughMonotonic(Op::Sin, a);
    return {meetsAnyOf(a, -pi / 2, 2 * pi) ? -1 : ends.low, meetsAnyOf(a, pi / 2, 2 * pi) ? 1 : ends.high};
}

Enclosure gammaOn(Span a) {
    constexpr double lowestAt = 1.4616321449683623;
    Span value = throughMonotonic(Op::Gamma, a);
    if (holds(a, lowestAt)) value.low = std::tgamma(lowestAt);
    return {value, a.low > 0 ? value * Span{digamma(a.low), digamma(a.high)} : anything, a.low > 0};
}

/// With the slope by its own argument.
Enclosure functionOn(Op op, Span a) {
    constexpr double pi = std::numbers::pi;
    const Span ends = throughMonotonic(op, a);
    const auto onePlus = [](double sign, Span u) { return exactly(1) + exactly(sign) * powerOfSpan(u, 2); };
    switch (op) {
    case Op::Negate: return {-a, exactly(-1)};
    case Op::Sin: return {sineOf(a), sineOf(a, pi / 2)};
    case Op::Cos: return {sineOf(a, pi / 2), -sineOf(a)};
    case Op::Tan: return {ends, onePlus(1, ends), !meetsAnyOf(a, pi / 2, pi)};
    case Op::Asin:
    case Op::Acos:
        return {ends, exactly(op == Op::Asin ? 1 : -1) * powerOfSpan(onePlus(-1, a), -0.5), a.low >= -1 && a.high <= 1};
    case Op::Atan: return {ends, inverseOf(onePlus(1, a))};
    case Op::Sinh: return {ends, throughMonotonic(Op::Cosh, magnitudeOf(a))};
    case Op::Cosh: return {throughMonotonic(op, magnitudeOf(a)), throughMonotonic(Op::Sinh, a)};
    case Op::Tanh: return {ends, onePlus(-1, ends)};
    case Op::Exp: return {ends, ends};
    case Op::Log:
    case Op::Log10: return {ends, exactly(op == Op::Log ? 1 : std::numbers::log10e) * inverseOf(a), a.low >= 0};
    case Op::Sqrt: return {ends, exactly(0.5) * inverseOf(ends), a.low >= 0};
    case Op::Cbrt: return {ends, exactly(1.0 / 3) * powerOfSpan(ends, -2)};
    case Op::Abs: return {magnitudeOf(a), {a.low >= 0 ? 1.0 : -1.0, a.high > 0 || a.low >= 0 ? 1.0 : -1.0}};
    case Op::Erf: return {ends, exactly(2 * std::numbers::inv_sqrtpi) * throughMonotonic(Op::Exp, -powerOfSpan(a, 2))};
    case Op::Gamma: return gammaOn(a);
    case Op::Floor:
    case Op::Step: return {ends, {0, ends.low == ends.high ? 0 : endless}};
    default: return {anything, anything, false};
    }
}

Enclosure chained(Op op, const Enclosure& a) {
    const Enclosure outer = functionOn(op, a.value);
    return {outer.value, outer.slope * a.slope, outer.defined};
}

Enclosure combined(Op op, const Enclosure& a, const Enclosure& b) {
    switch (op) {
    case Op::Add: return {a.value + b.value, a.slope + b.slope};
    case Op::Subtract: return combined(Op::Add, a, {-b.value, -b.slope});
    case Op::Multiply: return {a.value * b.value, a.slope * b.value + a.value * b.slope};
    case Op::Divide: {
        const Enclosure inverse = combined(Op::Power, b, {exactly(-1)});
        return inverse.defined ? combined(Op::Multiply, a, inverse) : inverse;
    }
    case Op::Min:
    case Op::Max: {
        const Span value{applyOp(op, a.value.low, b.value.low), applyOp(op, a.value.high, b.value.high)};
        if (a.value.high < b.value.low) return {value, op == Op::Min ? a.slope : b.slope};
        if (b.value.high < a.value.low) return {value, op == Op::Min ? b.slope : a.slope};
        return {value, hullOf({a.slope.low, a.slope.high, b.slope.low, b.slope.high})};
    }
    case Op::Mod: {
        const Enclosure ratio = combined(Op::Divide, a, b);
        return ratio.defined ? combined(Op::Subtract, a, combined(Op::Multiply, b, chained(Op::Floor, ratio))) : ratio;
    }
    default: break;
    }
    if (const double power = b.value.low; power == b.value.high && b.slope.low == 0 && b.slope.high == 0)
        return {powerOfSpan(a.value, power), exactly(power) * powerOfSpan(a.value, power - 1) * a.slope,
                a.value.low >= 0 || (power == std::floor(power) && (power >= 0 || a.value.high <= 0))};
    Enclosure result = chained(Op::Exp, combined(Op::Multiply, b, chained(Op::Log, a)));
    result.defined = a.value.low >= 0;
    return result;
}

}  // namespace

Enclosure enclose(const Expression& formula, std::span<const Span> box, int slopeBy) {
    std::vector<Enclosure> stack;
    bool finiteInside = true;
    for (const Node& node : formula.nodes()) {
        if (node.op == Op::Variable) {
            stack.push_back({box[node.variable], exactly(node.variable == slopeBy ? 1 : 0)});
        } else if (arity(node.op) == 0) {
            stack.push_back({exactly(node.op == Op::Pi ? std::numbers::pi : node.value)});
        } else if (arity(node.op) == 1) {
            stack.back() = chained(node.op, stack.back());
        } else {
            const Enclosure right = stack.back();
            stack.pop_back();
            stack.back() = combined(node.op, stack.back(), right);
        }
        if (!stack.back().defined) break;
        finiteInside = finiteInside && std::isfinite(stack.back().value.high - stack.back().value.low);
    }
    stack.back().finiteInside = finiteInside;
    return stack.back();
}

}  // namespace blockfit
