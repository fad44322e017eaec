#include "core/form/standard_curves.h"

#include "core/form/convert.h"
#include "core/form/normalize.h"
#include "core/formula/parse.h"

#include "core/base/random.h"
#include <array>
#include <bit>
#include <set>

namespace blockfit {
namespace {

/// A, B and C are linear; k and q are rates, K is a scale from 0, m a place, w a width and h an exponent.
constexpr auto curveFormulas = std::to_array<std::string_view>({
    "A*x",
    "A + B*x",
    "A + B*x + C*x^2",
    "A*x^h",
    "C + A*x^h",
    "C + A*log(x)",
    "A/x",
    "C + A/x",
    "A*exp(k*x)",
    "C + A*exp(k*x)",
    "A*(1 - exp(k*x))",
    "A*x*exp(k*x)",
    "A*(exp(k*x) - exp(q*x))",
    "A*exp(k*x) + B*exp(q*x)",
    "A*x/(K + x)",
    "A/(K + x)",
    "C + A/(K + x)",
    "A/(1 + (x/K)^h)",
    "C + A/(1 + (x/K)^h)",
    "A/(1 + exp(k*(x - m)))",
    "C + A/(1 + exp(k*(x - m)))",
    "A*exp(-((x - m)/w)^2)",
    "C + A*exp(-((x - m)/w)^2)",
});

StandardCurve::Role roleOf(char name) {
    switch (name) {
    case 'k':
    case 'q': return StandardCurve::Role::Rate;
    case 'K': return StandardCurve::Role::Scale;
    case 'm': return StandardCurve::Role::Place;
    case 'w': return StandardCurve::Role::Width;
    case 'h': return StandardCurve::Role::Exponent;
    default: return StandardCurve::Role::Linear;
    }
}

/// What is left of a shape without its signs, the order of its terms, and which number of a bracket sets its scale.
std::uint64_t outlineOf(const Form& sum) {
    std::uint64_t total = 0;
    for (const Term& term : sum) {
        std::uint64_t product = 1;
        for (const Factor& factor : term.factors)
            product += mixBits(mixBits(static_cast<std::uint64_t>(factor.op), outlineOf(factor.argument)),
                               factor.power.free ? 0 : std::bit_cast<std::uint64_t>(factor.power.value));
        total += mixBits(product, 1);
    }
    return total;
}

}  // namespace

Form StandardCurve::formAt(std::span<const double> values, int input) const {
    std::vector<Expression> numbers{Expression::variable(input)};
    for (const double value : values) numbers.push_back(Expression::parameter(value));
    return toForm(formula.substituted(numbers));
}

const std::vector<StandardCurve>& standardCurves() {
    static const std::vector<StandardCurve> curves = [] {
        const std::vector<std::string> input = {"x"};
        std::vector<StandardCurve> all;
        for (const std::string_view text : curveFormulas) {
            const ParsedFormula parsed = parseFormula(text, {.symbols = input});
            StandardCurve& curve = all.emplace_back(StandardCurve{parsed.expression});
            for (const std::string& name : parsed.parameters) curve.roles.push_back(roleOf(name.front()));
        }
        return all;
    }();
    return curves;
}

bool isStandardCurve(const Form& form) {
    static const std::set<std::uint64_t> outlines = [] {
        constexpr std::array distinctValues = {1.1, 1.3, 1.7, 1.9, 2.3};
        std::set<std::uint64_t> all;
        for (const StandardCurve& curve : standardCurves()) {
            for (const bool positive : {false, true}) {
                Form shape = curve.formAt(distinctValues, 0);
                normalize(shape, {positive});
                all.insert(outlineOf(shape));
            }
        }
        return all;
    }();
    return variablesOf(form).size() == 1 && outlines.contains(outlineOf(form));
}

}  // namespace blockfit
