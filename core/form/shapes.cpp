#include "core/form/shapes.h"

#include "core/base/statistics.h"
#include "core/form/convert.h"
#include "core/form/normalize.h"
#include "core/formula/parse.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace blockfit {
namespace {

/// What a shape may need of its argument.
namespace trait {
enum : unsigned {
    Any = 0,
    Positive = 1U << 0,
    NotPositive = 1U << 1,
    NonNegative = 1U << 2,
    FromZero = 1U << 3,
    OneSign = 1U << 4,
    BothSigns = 1U << 5,
    OrderOne = 1U << 6,    ///< It could be an angle in radians as it stands.
    Angle = 1U << 7,       ///< The same, but not a small one of several inputs, whose sine only imitates a polynomial.
    StateAngle = 1U << 8,  ///< The same for the state of a system, which may make many turns.
    Exponent = 1U << 9,
    ThreeLevels = 1U << 10,
    FourLevels = 1U << 11,
    SixLevels = 1U << 12,
};
}  // namespace trait

unsigned traitsOf(const ShapeArgument& u) {
    using namespace trait;
    const auto bit = [](unsigned which, bool holds) { return holds ? which : 0; };
    const bool orderOne = u.span() > 0.2 && u.span() < 60;
    return bit(Positive, u.low > 0) | bit(NotPositive, u.low <= 0) | bit(NonNegative, u.low >= 0) |
           bit(FromZero, u.low == 0) | bit(OneSign, u.low > 0 || u.high < 0) | bit(BothSigns, u.low < 0 && u.high > 0) |
           bit(OrderOne, orderOne) | bit(Angle, orderOne && (u.span() >= 1.2 || variablesOf(u.form).size() == 1)) |
           bit(StateAngle, u.span() >= 0.3 && u.span() <= 200) | bit(Exponent, std::max(-u.low, u.high) < 30) |
           bit(ThreeLevels, u.levels >= 3) | bit(FourLevels, u.levels >= 4) | bit(SixLevels, u.levels >= 6);
}

/// From a point (i, j) of a grid to the numbers (a, b). A start that is not finite is left out.
namespace layout {

using Of = const ShapeArgument&;

double ifPositive(double value) {
    return value > 0 ? value : NAN;
}

// clang-format off
ShapeStart asGiven(Of, double i, double)             { return {i}; }
ShapeStart perSpan(Of u, double i, double)           { return {i / u.span()}; }
ShapeStart perLargest(Of u, double i, double)        { return {i / std::max(-u.low, u.high)}; }
ShapeStart perMedian(Of u, double i, double)         { return {i / u.median}; }
ShapeStart perTypical(Of u, double i, double)        { return {i / u.typical}; }
ShapeStart perTypicalSquared(Of u, double i, double) { return {i / (u.typical * u.typical)}; }
ShapeStart timesMedian(Of u, double i, double)       { return {i * ifPositive(u.median)}; }
ShapeStart timesTypical(Of u, double i, double)      { return {i * u.typical}; }
ShapeStart places(Of u, double i, double j)          { return {u.low + i * u.span(), j * u.span()}; }
ShapeStart quantiles(Of u, double i, double j)       { return {quantile(u.values, i), j * u.span()}; }
ShapeStart quantilesLessLow(Of u, double i, double)  { return {ifPositive(quantile(u.values, i) - u.low)}; }
ShapeStart quantilesAboveLow(Of u, double i, double) { return {u.low + quantilesLessLow(u, i, 0).a}; }
// clang-format on

/// b is the width of a decile there, and at most a tenth of the span.
ShapeStart quantilesAndSpacing(Of u, double i, double /*unused*/) {
    constexpr double decile = 0.1;
    const double width = (quantile(u.values, i + decile) - quantile(u.values, i - decile)) / 2;
    return {quantile(u.values, i), ifPositive(std::min(width, decile * u.span()))};
}

/// So many cycles in the span, with the phase at its middle in half turns.
ShapeStart cyclesAndPhase(Of u, double cycles, double phase) {
    const double frequency = 2 * std::numbers::pi * cycles / u.span();
    return {frequency, std::numbers::pi * phase - frequency * (u.low + u.span() / 2)};
}

}  // namespace layout

std::vector<Shape> tableOfShapes() {
    using namespace layout;
    using namespace trait;
    using namespace use;
    const std::vector<double> across = {0.1, 0.26, 0.42, 0.58, 0.74, 0.9};
    const ShapeGrid justBelow{places, {-0.6, -0.12, -0.02}};
    const ShapeGrid justAbove{places, {1.03, 1.3}};
    const ShapeGrid nearOne{perMedian, {0.3, 1, 3}};
    const ShapeGrid belowOne{perLargest, {0.5, 0.8, 0.97}};
    const ShapeGrid halfway{timesMedian, {0.03, 0.2, 1, 5}};
    ShapeGrid twoCycles{perLargest, {}};
    for (int sixth = 1; sixth <= 14; ++sixth) twoCycles.first.push_back(sixth * std::numbers::pi / 3);
    // clang-format off
    return {
        // shape                   uses                  needs         grid of a and b, and values of p
        // Powers
        {"u^p",                    Input,                Any,          {}, {1, 2, 3, 4, -1, -2, -3}},
        {"u^p",                    Input,                NonNegative,  {}, {0.5, -0.5, 1.5}},
        {"u^a",                    Input,                NonNegative,  {asGiven, {-4, -1.4, 0.25, 2.5, 6}}},
        {"u^p",                    Product,              Any,          {}, {1, 2}},
        {"u^p",                    Sum,                  Any,          {}, {1, 2, -1, -2}},
        {"u^p",                    Squares,              Any,          {}, {0.5, -0.5, -1}},
        {"u",                      Interaction | RateFactor},
        {"1/u",                    RateFactor,           OneSign},
        {"sqrt(u)",                RateFactor,           Positive},
        {"u^2",                    Curve,                ThreeLevels},
        {"sqrt(u)",                Interaction,          ThreeLevels | NonNegative},
        {"1/u",                    Interaction,          ThreeLevels | Positive},
        {"u^3",                    Curve,                FourLevels},
        // Logarithms and magnitudes
        {"log(u)",                 Input | Product | Sum | Interaction | RateFactor, ThreeLevels | Positive},
        {"log(abs(u))",            Input | Sum,          NotPositive},
        {"abs(u)",                 Input | Sum | RateFactor, BothSigns},
        {"log(u/a)^2",             Interaction,          FourLevels | Positive, {quantiles, {0.5}}},
        {"log(u + a/2)",           Curve,                FourLevels | FromZero, {quantilesLessLow, {0.25, 0.5}}},
        {"log(a*u)",               FirstPower,           Any,          nearOne},
        {"log(1 + a*u)",           FirstPower,           Any,          nearOne},
        {"log(1 + u)/u",           Series},
        // Exponentials
        {"exp(a*u)",               Input,                Any,          {perSpan, {-24, -10, -5, -2.5, -1, 1, 2.5, 5, 10}}},
        {"exp(a/u)",               Input,                Positive,     {timesTypical, {-4, -1, 1}}},
        {"exp(a*u^2)",             Input,                Any,          {perTypicalSquared, {-3, -0.7}}},
        {"exp(a*u^2)",             Sum,                  BothSigns,    {perTypicalSquared, {-1}}},
        {"exp(a*u)",               Product,              Any,          {perTypical, {-2, -0.6, 0.4}}},
        {"exp(-u/a)",              Interaction,          FourLevels,   {quantilesLessLow, {0.25, 0.5}}},
        {"exp(a*u)",               Curve,                FourLevels,   {perSpan, {5}}},
        {"exp(p*u)",               RateFactor,           StateAngle | Exponent, {}, {1, -1}},
        {"exp(a*u)",               AnyPower,             Any,          {perLargest, {1}}},
        {"exp(a*u) - 1",           SignedPower,          Any,          {perMedian, {0.3, 1, 3, -1}}},
        {"exp(a*u) + 1",           AnyPower,             Any,          nearOne},
        {"cosh(a*u)",              AnyPower,             Any,          nearOne},
        {"(exp(u) + 1)^p",         Correction,           Any,          {}, {-1, 1}},
        {"(exp(u) - 1)^p",         Correction,           Any,          {}, {-1, 1}},
        {"1/cosh(u)",              Correction},
        {"exp(u)",                 Series},
        {"((exp(u) - 1)/u)^p",     Series,               Any,          {}, {1, -1}},
        {"2/(exp(u) + 1)",         Series},
        {"(sinh(u)/u)^p",          Series,               Any,          {}, {1, -1}},
        {"cosh(u)^p",              Series,               Any,          {}, {1, -1, -2}},
        // Poles, roots and saturation
        {"1/(u - a)",              Input | WeightedSum,  Any,          justBelow},
        {"log(u - a)",             Input | WeightedSum,  Any,          justBelow},
        {"sqrt(u - a)",            Input | WeightedSum,  Any,          justBelow},
        {"1/(a - u)",              Input | WeightedSum,  Any,          justAbove},
        {"log(a - u)",             Input | WeightedSum,  Any,          justAbove},
        {"sqrt(a - u)",            Input | WeightedSum,  Any,          justAbove},
        {"1/(u + a)",              Product,              Positive,     {timesTypical, {2, 1.0 / 3}}},
        {"1 + a*u",                AnyPower,             Any,          nearOne},
        {"1 - a*u",                AnyPower,             Any,          belowOne},
        {"1 - a*u",                ThroughZero,          Any,          nearOne},
        {"(1 + u)^p",              Correction,           Any,          {}, {-1, -0.5, 0.5, 1}},
        {"(1 - u)^p",              Correction,           Any,          {}, {-1, -0.5, 0.5, 1}},
        {"(1 + u^2)^p",            Correction,           Any,          {}, {-1, -0.5, 0.5}},
        {"(1 - u^2)^p",            Correction,           Any,          {}, {-1, -0.5, 0.5}},
        {"(1 + u)^p",              Series,               Any,          {}, {-1, 0.5, -0.5, -1.5, -2}},
        // Michaelis-Menten and Hill terms. A value of p that is repeated is drawn more often.
        {"u^p/(a^p + u^p)",        RateTerm,             NonNegative,  halfway, {1, 1, 1, 1}},
        {"u^p/(a^p + u^p)",        RateTerm,             Any,          halfway, {2, 2}},
        // Sinusoids of a cycle or two, and their kin. Faster ones are left to the periodogram.
        {"sin(a*u + b)",           Input,                Any,          {cyclesAndPhase, {0.6, 1.1}, {0, 0.25, 0.5, 0.75}}},
        {"sin(u)^p",               Input,                OrderOne,     {}, {2, -1}},
        {"sin(p*u)",               Input,                OrderOne,     {}, {0.5, 2}},
        {"cos(u)^p",               Input,                OrderOne,     {}, {2, -1}},
        {"cos(p*u)",               Input,                OrderOne,     {}, {0.5, 2}},
        {"tan(u)^p",               Input,                OrderOne,     {}, {1, -1}},
        {"sin(u)",                 Input | Product | Sum, Angle},
        {"cos(u)",                 Input | Product | Sum, Angle},
        {"sin(u)",                 RateFactor,           StateAngle},
        {"cos(u)",                 RateFactor,           StateAngle},
        {"tan(u)",                 RateFactor,           StateAngle},
        {"sin(a*u)",               AnyPower,             Any,          {perLargest, {1.5, 2.8}}},
        {"sin(a*u)",               ThroughZero,          Any,          twoCycles},
        {"sin(a*u)^2",             ThroughZero,          Any,          twoCycles},
        {"cos(a*u)",               ThroughZero,          Any,          twoCycles},
        {"asin(a*u)",              FirstPower,           Any,          belowOne},
        {"(sin(u)/u)^p",           Series,               Any,          {}, {1, 2, -1, -2}},
        {"cos(u)^p",               Series,               Any,          {}, {1, 2, -1}},
        {"(tan(u)/u)^p",           Series,               Any,          {}, {1, -1}},
        {"asin(u)/u",              Series},
        // Bends, kinks, peaks and steps within the range
        {"(u - a)^p",              Input,                Any,          {places, {0.2, 0.5, 0.8}}, {2, 3}},
        {"(u - a)^2",              Curve,                FourLevels,   {quantiles, {0.75, 0.5}}},
        {"abs(u - a)",             Input,                Any,          {places, across}},
        {"abs(u - a)",             Curve,                SixLevels,    {quantilesAboveLow, {0.1, 0.3, 0.5, 0.7, 0.9}}},
        {"abs(u - a)",             Local,                Any,          {quantiles, {0, 0.5, 1}}},
        {"exp(-(u - a)^2/b^2)",    Input,                Any,          {places, across, {0.08, 0.25}}},
        {"exp(-(u - a)^2/b^2)",    Local,                Any,          {quantiles, {0.5}, {0.5}}},
        {"1/(1 + (u - a)^2/b^2)",  Input,                Any,          {places, across, {0.1}}},
        {"tanh(u/b - a/b)",        Input,                Any,          {places, across, {0.06, 0.2}}},
        {"tanh(u/b - a/b)",        Curve,                SixLevels,    {quantilesAndSpacing, {0.1, 0.3, 0.7, 0.9}}},
        {"tanh(u/b - a/b)",        Interaction,          SixLevels,    {quantilesAndSpacing, {0.5}}},
        {"tanh(u/b - a/b)",        Local,                Any,          {quantiles, {0, 0.5, 1}, {0.125}}},
        {"erf(u/b - a/b)",         Input,                Any,          {places, across, {0.06, 0.2}}},
        {"1/(1 + a*u^2)",          Input,                Any,          {perTypicalSquared, {0.5, 4}}},
        {"tanh(u)",                RateFactor,           StateAngle},
        {"tanh(u)",                Correction},
        {"tanh(a*u)",              SignedPower,          Any,          nearOne},
        {"atan(a*u)",              FirstPower,           Any,          nearOne},
        {"(tanh(u)/u)^p",          Series,               Any,          {}, {1, -1}},
        {"atan(u)/u",              Series},
    };
    // clang-format on
}

/// A multiple of variable 0 is multiplied out, so that each term of the argument gets a coefficient of its own.
Form withArgument(Form function, const Form& argument) {
    Form sum;
    for (Term& term : function) {
        if (term.factors.size() == 1 && term.factors[0].isVariable() && term.factors[0].power.is(1)) {
            std::ranges::move(argument * term.coefficient, std::back_inserter(sum));
            continue;
        }
        for (Factor& factor : term.factors) {
            if (factor.isVariable())
                factor = bracketFactor(argument, factor.power);
            else
                factor.argument = withArgument(std::move(factor.argument), argument);
        }
        sum.push_back(std::move(term));
    }
    return sum;
}

}  // namespace

ShapeArgument::ShapeArgument(Form of, std::vector<double> onRows) : form(std::move(of)), values(std::move(onRows)) {
    if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); })) return;
    constexpr double justAboveMedian = 0.6;
    low = std::ranges::min(values);
    high = std::ranges::max(values);
    median = magnitudeQuantile(values, 0.5);
    typical = magnitudeQuantile(values, justAboveMedian);
}

Shape::Shape(std::string_view text, unsigned uses, unsigned needs, ShapeGrid grid, std::vector<double> exact)
    : m_formula(parseExpression(text, {.symbols = std::array<std::string, 4>{"u", "a", "b", "p"}})), m_uses(uses),
      m_needs(needs), m_grid(std::move(grid)), m_exact(std::move(exact)) {}

std::vector<ShapeStart> Shape::startsOn(const ShapeArgument& u) const {
    if (m_needs != trait::Any && (traitsOf(u) & m_needs) != m_needs) return {};
    if (m_grid.layout == nullptr) return {ShapeStart()};
    std::vector<ShapeStart> starts;
    for (const double i : m_grid.first)
        for (const double j : m_grid.second)
            if (const ShapeStart start = m_grid.layout(u, i, j); std::isfinite(start.a + start.b))
                starts.push_back(start);
    return starts;
}

Expression Shape::at(ShapeStart start, double p) const {
    const std::array<Node, 4> values = {Node{.op = Op::Variable}, Node{.fitted = true, .value = start.a},
                                        Node{.fitted = true, .value = start.b}, Node{.value = p}};
    std::vector<Node> nodes = m_formula.nodes();
    for (Node& node : nodes)
        if (node.op == Op::Variable) node = values[node.variable];
    return Expression(std::move(nodes));
}

std::vector<const Shape*> shapesFor(unsigned anyOfUses) {
    static const std::vector<Shape> table = tableOfShapes();
    std::vector<const Shape*> found;
    for (const Shape& shape : table)
        if (shape.has(anyOfUses)) found.push_back(&shape);
    return found;
}

Term applied(const Expression& function, const Form& argument) {
    return asTerm(withArgument(toForm(function), argument));
}

void Template::add(Term variant, const Positivity& positive) {
    variant.coefficient.free = true;
    Form form;
    form.push_back(std::move(variant));
    normalize(form, positive);
    variants.push_back(asTerm(std::move(form)));
    variants.back().coefficient = freeAt(1);
}

std::vector<Template> templatesFor(unsigned anyOfUses, const ShapeArgument& u, FunctionSet functions,
                                   const Positivity& positive) {
    std::vector<Template> templates;
    for (const Shape* shape : shapesFor(anyOfUses)) {
        const std::vector<ShapeStart> starts = shape->startsOn(u);
        for (const double p : shape->exactValues()) {
            Template made;
            for (const ShapeStart start : starts) {
                Term variant = applied(shape->at(start, p), u.form);
                if (made.variants.empty() && !usesOnly({variant}, functions)) break;
                made.add(std::move(variant), positive);
            }
            if (!made.variants.empty()) templates.push_back(std::move(made));
        }
    }
    return templates;
}

}  // namespace blockfit
