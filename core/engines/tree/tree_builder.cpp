#include "core/engines/tree/tree_builder.h"

#include "core/fit/form_fitter.h"
#include "core/form/convert.h"
#include "core/form/rewrites.h"

#include <algorithm>

namespace blockfit::tree {
namespace {

// How often a primitive takes its operand as it is, with no new constant. Laws mostly do, and fewer constants fit
// faster.
constexpr double bareSumShare = 0.3;
constexpr double barePositiveShare = 0.55;
constexpr double bareCentredShare = 0.4;
constexpr double bareScaleShare = 0.15;
constexpr double bareDivisorShare = 0.6;
constexpr double bareReciprocalShare = 0.4;

/// A new constant starts where its part matters but does not dominate. Each span is drawn log-uniformly.
struct Span {
    double low = 0;
    double high = 0;
    double drawn(Random& random) const { return random.logUniform(low, high); }
};
constexpr Span termToTerm{0.1, 3};
constexpr Span marginToWidth{0.1, 2};
constexpr Span radiansOfSinusoid{2, 50};
constexpr Span widthOfExponent{1, 10};
constexpr Span widthOfStep{2, 12};

double randomSign(Random& random) {
    return random.chance(0.5) ? 1 : -1;
}

/// Whether a coefficient is near enough to 1 to try the part without it.
bool isModerate(double coefficient) {
    constexpr double factor = 5;
    return coefficient > 1 / factor && coefficient < factor;
}

Expression times(double coefficient, const Expression& tree) {
    return Expression::parameter(std::isnormal(coefficient) ? coefficient : 1) * tree;
}

Expression plus(Expression tree, double shift) {
    return std::move(tree) + Expression::parameter(shift);
}

/// If the target has a spike, its reciprocal about the median: near a pole, that is a multiple of the divisor. The
/// weights follow by the delta method.
std::optional<Rows> reciprocalOfSpike(const Rows& rows) {
    constexpr double farBeyond = 10;
    std::vector<double> values = rows.target;
    kernels().shift(values.data(), -quantile(values, 0.5), values.data(), values.size());
    const double farthest = magnitudeQuantile(values, 1);
    if (!(farthest > farBeyond * magnitudeQuantile(values, 0.5))) return std::nullopt;
    std::vector<double> weights;
    for (double& value : values) {
        weights.push_back(std::pow(value / farthest, 2));
        value = weights.back() > 0 ? farthest / value : 0;
    }
    return rows.with(std::move(values), std::move(weights));
}

}  // namespace

TreeBuilder::TreeBuilder(const Rows& rows, FunctionSet functions)
    : m_rows(rows), m_functions(functions), m_reciprocal(reciprocalOfSpike(rows)) {
    constexpr std::size_t rowsForExtents = 32;
    m_values.resize(std::min(rowsForExtents, rows.count()));
    for (const Op op : {Op::Tan, Op::Asin, Op::Acos, Op::Sinh, Op::Cosh, Op::Cbrt})
        if (functions.allows(op)) m_rareFunctions.push_back(op);
    const auto offer = [this](Primitive primitive, int shares, bool allowed = true) {
        if (allowed) m_primitives.insert(m_primitives.end(), shares, primitive);
    };
    offer(Primitive::Sum, 10);
    offer(Primitive::Product, 12);
    offer(Primitive::Ratio, 5);
    offer(Primitive::Shift, 4);
    offer(Primitive::Square, 4);
    offer(Primitive::Cube, 1);
    offer(Primitive::Reciprocal, 4);
    offer(Primitive::Power, 3);
    offer(Primitive::Root, 2, functions.allows(Op::Sqrt));
    offer(Primitive::Log, 3, functions.allows(Op::Log) || functions.allows(Op::Log10));
    offer(Primitive::Exp, 4, functions.allows(Op::Exp));
    offer(Primitive::Sinusoid, 7, functions.allows(Op::Sin) || functions.allows(Op::Cos));
    offer(Primitive::Step, 2, functions.allows(Op::Tanh) || functions.allows(Op::Atan));
    offer(Primitive::Abs, 1, functions.allows(Op::Abs));
    offer(Primitive::Rare, 1, !m_rareFunctions.empty());
}

Primitive TreeBuilder::anyPrimitive(Random& random) const {
    return m_primitives[random.below(m_primitives.size())];
}

Primitive TreeBuilder::anyUnary(Random& random) const {
    Primitive primitive = anyPrimitive(random);
    while (takesTwo(primitive)) primitive = anyPrimitive(random);
    return primitive;
}

Op TreeBuilder::either(Op first, Op second, Random& random) const {
    return m_functions.allows(first) && (!m_functions.allows(second) || random.chance(0.5)) ? first : second;
}

TreeBuilder::Extent TreeBuilder::extentOf(const Expression& tree) {
    m_evaluator.evaluate(tree, m_rows.inputs->plain, m_values);
    const auto [low, high] = std::ranges::minmax(m_values);
    return std::isnormal(high - low) ? Extent{low, high} : Extent{0, 1};
}

Expression TreeBuilder::sum(Expression u, const Expression& v, Random& random) {
    const double ratio = extentOf(u).width() / extentOf(v).width();
    constexpr double plusShare = 0.6;
    if (isModerate(ratio) && random.chance(bareSumShare))
        return Expression::binary(random.chance(plusShare) ? Op::Add : Op::Subtract, std::move(u), v);
    const double sign = randomSign(random);
    return std::move(u) + times(sign * ratio * termToTerm.drawn(random), v);
}

/// u itself if it is positive; otherwise, and now and then anyway, its distance from a point outside its range.
Expression TreeBuilder::positive(Expression u, Random& random) {
    const Extent extent = extentOf(u);
    if (extent.low > 0 && random.chance(barePositiveShare)) return u;
    const double margin = extent.width() * marginToWidth.drawn(random);
    constexpr double belowShare = 0.7;
    if (random.chance(belowShare)) return plus(std::move(u), margin - extent.low);
    return Expression::parameter(extent.high + margin) - u;
}

/// u less a value inside its range.
Expression TreeBuilder::centred(Expression u, Random& random) {
    const Extent extent = extentOf(u);
    if (extent.low < 0 && extent.high > 0 && random.chance(bareCentredShare)) return u;
    return plus(std::move(u), -random.uniform(extent.low, extent.high));
}

/// No fit can move a pole past a row. So where the target has a spike, half of the divisors start with their zeros
/// where its reciprocal has them.
Expression TreeBuilder::divisor(Expression u, double bareShare, Random& random) {
    if (!m_reciprocal || random.chance(0.5)) return random.chance(bareShare) ? u : positive(std::move(u), random);
    Form form = toForm(u) + constantTerm(freeAt(0));
    freeCoefficients(form, false);
    Budget unlimited;
    const Candidate fit = fitted(std::move(form), *m_reciprocal, linearOnly, unlimited);
    return fit.form.empty() ? u : toExpression(fit.form);
}

/// A multiple of u whose range is about so wide.
Expression TreeBuilder::spanning(const Expression& u, double width, Random& random) {
    const double coefficient = width / extentOf(u).width();
    return isModerate(coefficient) && random.chance(bareScaleShare) ? u : times(coefficient, u);
}

Expression TreeBuilder::sinusoid(const Expression& u, Random& random) {
    constexpr double phaseShare = 0.6;
    Expression angle = spanning(u, radiansOfSinusoid.drawn(random), random);
    if (random.chance(phaseShare)) angle = plus(std::move(angle), random.uniform(-1, 1) * std::numbers::pi / 2);
    return Expression::unary(either(Op::Sin, Op::Cos, random), std::move(angle));
}

Expression TreeBuilder::rare(Expression u, Random& random) {
    const Op op = m_rareFunctions[random.below(m_rareFunctions.size())];
    if (op == Op::Cbrt) return Expression::unary(op, std::move(u));
    const double largest = op == Op::Sinh || op == Op::Cosh ? 4 : 0.9;  // the others are undefined from about 1
    constexpr double leastShareOfLargest = 0.4;
    return Expression::unary(op, times(largest * random.uniform(leastShareOfLargest, 1) / extentOf(u).size(), u));
}

Expression TreeBuilder::apply(Primitive primitive, Expression u, const Expression& v, Random& random) {
    switch (primitive) {
    case Primitive::Sum: return sum(std::move(u), v, random);
    case Primitive::Product: return std::move(u) * v;
    case Primitive::Ratio: return std::move(u) / divisor(v, bareDivisorShare, random);
    case Primitive::Shift: return random.chance(0.5) ? positive(std::move(u), random) : centred(std::move(u), random);
    case Primitive::Square: return pow(random.chance(0.5) ? u : centred(u, random), Expression::number(2));
    case Primitive::Cube: return pow(std::move(u), Expression::number(3));
    case Primitive::Reciprocal: return Expression::number(1) / divisor(std::move(u), bareReciprocalShare, random);
    case Primitive::Power:
        u = positive(std::move(u), random);
        return pow(u, Expression::parameter(random.uniform(-2, 3)));
    case Primitive::Root: return Expression::unary(Op::Sqrt, positive(std::move(u), random));
    case Primitive::Log:
        return Expression::unary(m_functions.allows(Op::Log) ? Op::Log : Op::Log10, positive(std::move(u), random));
    case Primitive::Exp: {
        const double sign = randomSign(random);
        return Expression::unary(Op::Exp, spanning(u, sign * widthOfExponent.drawn(random), random));
    }
    case Primitive::Sinusoid: return sinusoid(u, random);
    case Primitive::Step:
        u = centred(std::move(u), random);
        u = spanning(u, widthOfStep.drawn(random), random);
        return Expression::unary(either(Op::Tanh, Op::Atan, random), std::move(u));
    case Primitive::Abs: return Expression::unary(Op::Abs, centred(std::move(u), random));
    default: return rare(std::move(u), random);
    }
}

Expression TreeBuilder::grow(int primitives, Random& random) {
    if (primitives == 0) return Expression::variable(random.below(variables()));
    const Primitive primitive = anyPrimitive(random);
    const int onRight = takesTwo(primitive) ? random.below(primitives) : 0;
    Expression u = grow(primitives - 1 - onRight, random);
    Expression v = grow(onRight, random);
    if (takesTwo(primitive) && u == v) v = grow(onRight, random);  // x + x and x/x are wasted draws
    return apply(primitive, std::move(u), v, random);
}

Expression TreeBuilder::sizedLike(Expression tree, const Expression& model) {
    constexpr double tolerated = 4;
    const double ratio = extentOf(model).size() / extentOf(tree).size();
    return ratio > 1 / tolerated && ratio < tolerated ? std::move(tree) : times(ratio, tree);
}

Expression TreeBuilder::lineLike(const Expression& tree, const Expression& model) {
    const Extent extent = extentOf(tree);
    const auto [least, greatest] = std::ranges::minmax_element(m_values);
    m_evaluator.evaluate(model, m_rows.inputs->plain, m_values);
    const double slope = (*greatest - *least) / extent.width();
    return plus(times(slope, tree), *least - slope * extent.low);
}

}  // namespace blockfit::tree
