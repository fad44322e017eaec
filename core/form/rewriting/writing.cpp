#include "core/form/rewriting/writing.h"

#include "core/form/convert.h"
#include "core/form/normalize.h"
#include "core/form/rewrites.h"
#include "core/form/rewriting/plainness.h"
#include "core/form/round_numbers.h"
#include "core/formula/parameters.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <optional>

namespace blockfit {
namespace {

/// intercept + slope * variable
struct StraightLine {
    int variable = 0;
    Number slope;
    Number intercept = fixedAt(0);

    [[nodiscard]] Number zero() const { return {-intercept.value / slope.value, intercept.free || slope.free}; }
};

std::optional<StraightLine> straightLineIn(const Form& sum) {
    if (sum.empty() || sum.size() > (sum.front().isConstant() ? 2 : 1) || sum.back().isConstant() || !isPlane(sum))
        return std::nullopt;
    return StraightLine{sum.back().factors[0].variable, sum.back().coefficient,
                        sum.size() == 2 ? sum[0].coefficient : fixedAt(0)};
}

/// The line of a term that is no more than its square, or than its exponential.
std::optional<StraightLine> lineUnder(const Term& term, Op op) {
    if (term.factors.size() != 1 || term.factors[0].op != op || !term.factors[0].power.is(op == Op::Exp ? 1 : 2))
        return std::nullopt;
    return straightLineIn(term.factors[0].argument);
}

Expression numberOf(Number number) {
    return toExpression({constantTerm(number)});
}

double degreeOf(const Term& term) {
    double degree = 0;
    for (const Factor& factor : term.factors) degree += factor.power.value;
    return degree;
}

/// A polynomial beyond the second degree starts at its highest power, variable by variable.
void orderByFallingPowers(Form& sum) {
    const auto isMonomial = [](const Term& term) {
        return std::ranges::all_of(term.factors, [](const Factor& factor) {
            return factor.isVariable() && factor.power.value > 0 && isInteger(factor.power.value);
        });
    };
    const auto leadsASeries = [&](const Term& term) {
        const auto isOfIt = [&](const Term& other) {
            return other.factors.size() == 1 && other.factors[0].variable == term.factors[0].variable;
        };
        return term.factors.size() == 1 && degreeOf(term) > 2 && std::ranges::count_if(sum, isOfIt) > 1;
    };
    if (sum.size() < 3 || !std::ranges::all_of(sum, isMonomial) || std::ranges::none_of(sum, leadsASeries)) return;
    std::ranges::stable_sort(sum, {}, [](const Term& term) {
        return term.isConstant() ? std::pair(std::numeric_limits<int>::max(), 0.0)
                                 : std::pair(term.factors[0].variable, -term.factors[0].power.value);
    });
}

/// cos(x) sin(y), in the order of the inputs.
void orderSinusoids(Term& term) {
    const auto first = std::ranges::find_if(term.factors, &Factor::isSinusoid);
    const auto last = std::find_if_not(first, term.factors.end(), std::mem_fn(&Factor::isSinusoid));
    std::ranges::stable_sort(first, last, {}, [](const Factor& sinusoid) { return variablesOf(sinusoid.argument); });
}

/// Works on a form in which further variables stand for the pieces that are written already.
class FormWriter {
public:
    FormWriter(const Columns& inputs, double precision, FunctionSet functions)
        : m_inputs(inputs), m_precision(precision), m_functions(functions) {
        for (int v = 0; v < std::ssize(inputs); ++v) m_pieces.push_back(Expression::variable(v));
    }

    Expression write(Form form) {
        prepare(form, nullptr);
        return expressionOf(form);
    }

private:
    void prepare(Form& sum, const Factor* around) {
        if (m_precision > 0 || freeNumbersOf(sum) == 0) orderByFallingPowers(sum);  // a fit is a + b x + ...
        const bool besideAConstant = sum.size() > 1 && sum.front().isConstant();
        for (Term& term : sum) {
            if (around != nullptr && (around->op == Op::Exp || (besideAConstant && !around->power.is(1))))
                centrePeak(term, around->op == Op::Exp);
            const bool saturates = around != nullptr && besideAConstant && sum.size() == 2 &&
                                   term.coefficient.value * sum[0].coefficient.value > 0 &&
                                   (around->power.value < 0 || around->op == Op::Log);
            if (saturates || (around != nullptr && around->op == Op::Exp)) centreExponential(term);
            for (Factor& factor : term.factors) {
                if (factor.isVariable()) continue;
                startFromOne(term, factor);
                leadWithVariable(factor);
                centreStep(factor);
                prepare(factor.argument, &factor);
                leadWithHalfwayPoint(term, factor);
            }
            orderSinusoids(term);
            nameCoefficient(term);
            raiseToVariablePowers(term);
        }
    }

    [[nodiscard]] Expression expressionOf(const Form& form) const { return toExpression(form).substituted(m_pieces); }

    Factor piece(Expression written, double power = 1) {
        m_pieces.push_back(std::move(written));
        return variableFactor(static_cast<int>(m_pieces.size()) - 1, fixedAt(power));
    }

    [[nodiscard]] Expression distanceFrom(Number centre, int variable) const {
        return Expression::binary(centre.value < 0 ? Op::Add : Op::Subtract, Expression::variable(variable),
                                  numberOf(snapped({std::abs(centre.value), centre.free}, m_precision)));
    }

    /// Within the variable's range, or one span from it.
    [[nodiscard]] bool isNearTheRows(double place, int variable) const {
        const auto [low, high] = std::ranges::minmax(m_inputs[variable]);
        return place > 2 * low - high && place < 2 * high - low;
    }

    /// a/(b + u) is c/(1 + u/b), so that the scale of a peak or a step can go into its width or its midpoint.
    static void startFromOne(Term& term, Factor& factor) {
        const Form& inner = factor.argument;
        if (factor.isBracket() && factor.power.value < 0 && term.coefficient.free && inner.size() == 2 &&
            inner[0].isConstant() && inner[0].coefficient.free && inner[1].coefficient.value > 0 &&
            (lineUnder(inner[1], Factor::bracket) || lineUnder(inner[1], Op::Exp)))
            setPivot(term, factor, 0);
    }

    /// (x - 3)^2, and not (3 - x)^2.
    static void leadWithVariable(Factor& factor) {
        const std::optional<StraightLine> line = straightLineIn(factor.argument);
        if (factor.isBracket() && factor.power.is(2) && line && line->slope.is(-1) && !line->intercept.is(1))
            factor.argument = std::move(factor.argument) * fixedAt(-1);
    }

    /// x/(K + x), as saturation is written.
    void leadWithHalfwayPoint(const Term& term, Factor& factor) {
        const std::optional<StraightLine> line = straightLineIn(factor.argument);
        const auto isAbove = [&](const Factor& other) {
            return other.isVariable() && other.variable == line->variable && other.power.is(1);
        };
        if (factor.isBracket() && factor.power.is(-1) && line && line->slope.is(1) && line->intercept.free &&
            line->intercept.value > 0 && std::ranges::any_of(term.factors, isAbove))
            factor.argument = {
                termOf(piece(numberOf(line->intercept) + Expression::variable(line->variable)), fixedAt(1))};
    }

    /// c (a + b x)^2 is ((x - centre)/width)^2. In a Gaussian, the width is the standard deviation.
    void centrePeak(Term& term, bool inExponent) {
        const std::optional<StraightLine> line = lineUnder(term, Factor::bracket);
        if (!line || !(term.coefficient.free || (line->slope.free && line->intercept.free))) return;
        const double scale = term.coefficient.value > 0 ? 1 : inExponent ? -0.5 : -1;
        const double width = std::sqrt(scale / term.coefficient.value) / std::abs(line->slope.value);
        term =
            termOf(piece(distanceFrom(line->zero(), line->variable) / numberOf(snapped(freeAt(width), m_precision)), 2),
                   fixedAt(scale));
    }

    /// c exp(k x) is exp(k (x - midpoint)). With more in the exponent, c becomes its constant term.
    void centreExponential(Term& term) {
        if (term.factors.size() != 1 || term.factors[0].op != Op::Exp) return;
        Form exponent = term.factors[0].argument;
        if (!exponent.front().isConstant()) exponent.insert(exponent.begin(), constantTerm(fixedAt(0)));
        Number& intercept = exponent.front().coefficient;
        intercept = intercept + Number{std::log(std::abs(term.coefficient.value)), term.coefficient.free};
        if (!intercept.free) return;
        constexpr double unreadableExponent = 10;
        if (const std::optional<StraightLine> line = straightLineIn(exponent)) {
            if (!isNearTheRows(line->zero().value, line->variable) && std::abs(intercept.value) < unreadableExponent)
                return;
            exponent = {termOf(piece(distanceFrom(line->zero(), line->variable)), line->slope)};
        } else if (exponent.size() > 2) {
            intercept = snapped(intercept, m_precision);
        } else {
            return;
        }
        term =
            termOf(functionFactor(Op::Exp, std::move(exponent)), fixedAt(std::copysign(1.0, term.coefficient.value)));
    }

    /// tanh(a + k x) is tanh(k (x - midpoint)).
    void centreStep(Factor& factor) {
        if (factor.op != Op::Tanh && factor.op != Op::Erf && factor.op != Op::Atan) return;
        const std::optional<StraightLine> line = straightLineIn(factor.argument);
        if (line && line->intercept.free && isNearTheRows(line->zero().value, line->variable))
            factor.argument = {termOf(piece(distanceFrom(line->zero(), line->variable)), line->slope)};
    }

    /// A number that is known to many digits may be the root of a ratio, or a whole power of e.
    void nameCoefficient(Term& term) {
        constexpr double manyDigits = 1e-9;
        constexpr double dearestRatio = 4.5;
        if (m_precision == 0 || m_precision > manyDigits || isRound(term.coefficient)) return;
        const double magnitude = std::abs(term.coefficient.value);
        const Number sign = fixedAt(std::copysign(1.0, term.coefficient.value));
        const double power = std::round(std::log(magnitude));
        const auto exponential = std::ranges::find(term.factors, Op::Exp, &Factor::op);
        if (exponential != term.factors.end() &&
            (exponential->argument.size() == 1 || variablesOf(exponential->argument).size() == 1) &&
            std::abs(std::log(magnitude) - power) < m_precision) {
            exponential->argument.insert(exponential->argument.begin(), constantTerm(fixedAt(power)));
            term.coefficient = sign;
            return;
        }
        const std::optional<Ratio> ratio = ratioNear(magnitude * magnitude, m_precision * magnitude * magnitude);
        if (!ratio || ratio->cost() > dearestRatio || !m_functions.allows(Op::Sqrt)) return;
        const bool divides = ratio->numerator == 1 && ratio->piPower <= 0;
        const Expression radicand = numberOf(fixedAt(divides ? 1 / ratio->value() : ratio->value()));
        term.factors.insert(term.factors.begin(), piece(Expression::unary(Op::Sqrt, radicand), divides ? -1 : 1));
        term.coefficient = sign;
    }

    /// exp(y log(x)) is x^y.
    void raiseToVariablePowers(Term& term) {
        const auto exponential = std::ranges::find(term.factors, Op::Exp, &Factor::op);
        if (exponential == term.factors.end()) return;
        std::vector<Factor> powers;
        Form kept;
        for (const Term& part : exponential->argument) {
            const auto log = std::ranges::find(part.factors, Op::Log, &Factor::op);
            if (std::ranges::count(part.factors, Op::Log, &Factor::op) != 1 || !log->power.is(1)) {
                kept.push_back(part);
                continue;
            }
            Term exponent = withoutFactor(part, log - part.factors.begin());
            const double sign = std::copysign(1.0, exponent.coefficient.value);
            exponent.coefficient.value *= sign;
            powers.push_back(piece(pow(expressionOf(log->argument), expressionOf({exponent})), sign));
        }
        exponential->argument = std::move(kept);
        if (exponential->argument.empty()) term.factors.erase(exponential);
        term.factors.insert(term.factors.end(), powers.begin(), powers.end());
    }

    const Columns& m_inputs;
    double m_precision;
    FunctionSet m_functions;
    std::vector<Expression> m_pieces;  ///< For each variable of the form.
};

bool addsOrSubtracts(const Node& node) {
    return node.op == Op::Add || node.op == Op::Subtract;
}

/// If a parameter ends at `node` and is the last operand of (t - origin) - parameter: what to add to it.
std::optional<double> originBefore(const Expression& formula, int node) {
    if (node == formula.root() || !addsOrSubtracts(formula[node + 1])) return std::nullopt;
    const int left = formula.left(node + 1);
    if (!addsOrSubtracts(formula[left]) || formula[left].length != 3 || formula[left - 2].op != Op::Variable)
        return std::nullopt;
    const Node& origin = formula[left - 1];
    const bool isPhase =
        node + 1 < formula.root() && (formula[node + 2].op == Op::Sin || formula[node + 2].op == Op::Cos);
    if (origin.op != Op::Constant || origin.fitted || !origin.name.empty() || isPhase) return std::nullopt;
    return formula[left].op == formula[node + 1].op ? origin.value : -origin.value;
}

}  // namespace

Expression writtenOut(Form form, const Columns& inputs, double precision, FunctionSet functions) {
    return FormWriter(inputs, precision, functions).write(std::move(form));
}

Expression withOriginsMerged(const Expression& formula) {
    Expression result = formula;
    // From the end, so that the nodes still to be visited keep their places.
    for (int node = formula.root(); node >= 0; --node) {
        Node place = formula[node];
        const std::optional<double> origin =
            place.fitted || place.byGroup.fitted() ? originBefore(formula, node) : std::nullopt;
        const auto hasSameOrigin = [&](int other) { return originBefore(formula, other) == origin; };
        if (!origin || !std::ranges::all_of(occurrencesOf(formula, node), hasSameOrigin)) continue;
        place.value += *origin;
        if (place.op == Op::ByGroup) {
            std::vector<double> values;
            for (const double value : place.byGroup.all()) values.push_back(value + *origin);
            place.byGroup = {std::move(values), true};
        }
        Op op = formula[node + 1].op;
        if (place.name.empty() && place.value < 0) {
            place.value = -place.value;
            op = op == Op::Add ? Op::Subtract : Op::Add;
        }
        std::vector<Node> operand = formula.subtree(node).nodes();
        operand.back() = place;
        const Expression variable = formula.subtree(formula.left(node + 1) - 2);
        result = result.replaced(node + 1, Expression::binary(op, variable, Expression(std::move(operand))));
    }
    return result;
}

}  // namespace blockfit
