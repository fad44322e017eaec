#include "core/form/rewrites.h"

#include "core/form/normalize.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// Rewrites that look at pairs or triples of terms skip longer sums.
constexpr std::size_t mostTermsToCombine = 12;

Term shapeOf(Term term) {
    term.coefficient = fixedAt(1);
    return term;
}

double powerIn(const Term& term, const Factor& base) {
    for (const Factor& factor : term.factors)
        if (sameBase(factor, base)) return factor.power.value;
    return 0;
}

/// term / divisor, where a factor that cancels is gone even if its power was free.
Term dividedBy(Term term, const Term& divisor) {
    term.coefficient = term.coefficient * raised(constantTerm(divisor.coefficient), fixedAt(-1)).coefficient;
    for (const Factor& factor : divisor.factors) {
        const auto same = std::ranges::find_if(term.factors, [&](const Factor& own) { return sameBase(own, factor); });
        const Number inverse = factor.power * fixedAt(-1);
        if (same == term.factors.end()) {
            term.factors.push_back(factor);
            term.factors.back().power = inverse;
        } else if (std::abs(same->power.value + inverse.value) < 1e-9) {
            term.factors.erase(same);
        } else {
            same->power = same->power + inverse;
        }
    }
    return term;
}

/// The factors that all the terms have, each to the power nearest zero.
Term commonPart(const Form& terms) {
    Term common = constantTerm(fixedAt(1));
    for (Factor factor : terms.front().factors) {
        for (const Term& term : terms) {
            const double power = powerIn(term, factor);
            if (power * factor.power.value <= 0) factor.power.value = 0;
            if (std::abs(power) < std::abs(factor.power.value)) factor.power.value = power;
        }
        if (factor.power.value != 0) common.factors.push_back(std::move(factor));
    }
    return common;
}

Term factored(const Form& terms) {
    Term common = commonPart(terms);
    common.coefficient = freeAt(terms.front().coefficient.value);
    Form inner;
    for (const Term& term : terms) inner.push_back(dividedBy(term, common));
    for (Term& term : inner)
        if (std::abs(std::abs(term.coefficient.value) - 1) < 1e-7)
            term.coefficient = fixedAt(std::round(term.coefficient.value));
    return common * bracketFactor(std::move(inner));
}

/// Collects the rewrites of one sum.
class SumRewriter {
public:
    SumRewriter(const Form& sum, const Positivity& positive, bool withSeries)
        : m_sum(sum), m_positive(positive), m_withSeries(withSeries) {}

    std::vector<Form> all() {
        for (std::size_t t = 0; t < m_sum.size(); ++t) {
            for (std::size_t f = 0; f < m_sum[t].factors.size(); ++f) {
                takeOutSharedFactor(t, m_sum[t].factors[f]);
                if (m_sum[t].factors[f].isBracket()) rewriteBracket(t, f);
                if (m_sum[t].factors[f].isSinusoid()) rewriteSinusoid(t, f);
                if (m_withSeries) straighten(t, f);
            }
            if (m_sum.size() > mostTermsToCombine) continue;
            for (std::size_t other = t + 1; other < m_sum.size(); ++other) rewritePair(t, other);
        }
        return std::move(m_found);
    }

private:
    void replace(const std::vector<std::size_t>& indices, const Form& terms) {
        Form result = without(m_sum, indices);
        result.insert(result.end(), terms.begin(), terms.end());
        m_found.push_back(std::move(result));
    }

    void takeOutSharedFactor(std::size_t first, const Factor& factor) {
        std::vector<std::size_t> indices;
        Form terms;
        for (std::size_t t = 0; t < m_sum.size(); ++t) {
            if (powerIn(m_sum[t], factor) * factor.power.value <= 0) continue;
            indices.push_back(t);
            terms.push_back(m_sum[t]);
        }
        if (indices.size() >= 2 && indices.front() == first) replace(indices, {factored(terms)});
    }

    void rewriteBracket(std::size_t t, std::size_t f) {
        const Factor& bracket = m_sum[t].factors[f];
        const Term rest = withoutFactor(m_sum[t], f);
        if (bracket.power.is(1) || (bracket.power.is(2) && bracket.argument.size() == 2)) {
            Form opened;
            const Form second = bracket.power.is(2) ? bracket.argument : Form{constantTerm(fixedAt(1))};
            for (const Term& a : bracket.argument)
                for (const Term& b : second) opened.push_back(rest * a * b);
            replace({t}, opened);
        }
        const bool whole = !bracket.power.free && isInteger(bracket.power.value);
        const auto takeOut = [&](const Term& part) {
            const auto allowed = [&](const Factor& factor) { return whole || hasPositiveBase(factor, m_positive); };
            if (!std::ranges::all_of(part.factors, allowed)) return;
            Form inner;
            for (const Term& term : bracket.argument) inner.push_back(dividedBy(term, part));
            replace({t}, {rest * raised(part, bracket.power) * bracketFactor(std::move(inner), bracket.power)});
        };
        for (std::size_t i = 0; i < bracket.argument.size(); ++i) {
            const Term& inner = bracket.argument[i];
            for (const Factor& factor : inner.factors) takeOut(termOf(factor, fixedAt(1)));
            if (inner.factors.size() > 1) takeOut(shapeOf(inner));
            if (std::abs(inner.coefficient.value) == 1) continue;
            Term repivoted = m_sum[t];
            setPivot(repivoted, repivoted.factors[f], i);
            replace({t}, {repivoted});
        }
        if (const Term common = commonPart(bracket.argument); common.factors.size() > 1) takeOut(common);
    }

    /// A function of a small argument is the start of its series: 2000 sin(x/10000) is x/5.
    void straighten(std::size_t t, std::size_t f) {
        const Factor& factor = m_sum[t].factors[f];
        if (factor.isVariable() || factor.isBracket() || factor.op == Op::Log || factor.op == Op::Abs) return;
        Form series = factor.argument;
        if (factor.op == Op::Cos || factor.op == Op::Cosh)
            series = {termOf(bracketFactor(std::move(series), fixedAt(2)), freeAt(factor.op == Op::Cos ? -0.5 : 0.5))};
        if (const double atZero = applyOp(factor.op, 0); atZero != 0) series.push_back(constantTerm(freeAt(atZero)));
        replace({t}, {withoutFactor(m_sum[t], f) * bracketFactor(std::move(series), factor.power)});
    }

    void rewriteSinusoid(std::size_t t, std::size_t f) {
        const Factor& sinusoid = m_sum[t].factors[f];
        const Term rest = withoutFactor(m_sum[t], f);
        const Op other = sinusoid.op == Op::Sin ? Op::Cos : Op::Sin;
        const auto times = [&](double number) { return rest * constantTerm(fixedAt(number)); };
        const auto of = [&](Op op, double multiple, double power) {
            return functionFactor(op, sinusoid.argument * fixedAt(multiple), fixedAt(power));
        };
        if (sinusoid.power.is(2)) {
            replace({t}, {times(0.5), times(sinusoid.op == Op::Sin ? -0.5 : 0.5) * of(Op::Cos, 2, 1)});
            replace({t}, {rest, times(-1) * of(other, 1, 2)});
        }
        if (sinusoid.power.is(1) && sinusoid.op == Op::Cos) {
            replace({t}, {rest, times(-2) * of(Op::Sin, 0.5, 2)});
            replace({t}, {times(-1), times(2) * of(Op::Cos, 0.5, 2)});
        }
        const double partner = powerIn(rest, of(other, 1, 1));
        if (sinusoid.op != Op::Sin || sinusoid.power.free || std::abs(partner) != std::abs(sinusoid.power.value))
            return;
        const double power = sinusoid.power.value;
        const Factor joined = partner == power ? of(Op::Sin, 2, power) : of(Op::Tan, 1, power);
        replace({t}, {times(partner == power ? std::exp2(-power) : 1) * of(Op::Cos, 1, -partner) * joined});
    }

    void rewritePair(std::size_t i, std::size_t j) {
        const Term& a = m_sum[i];
        const Term& b = m_sum[j];
        const double ratio = b.coefficient.value / a.coefficient.value;
        constexpr double nearlyEqual = 0.05;
        constexpr double leastRatio = 0.02;  // exp(1/ratio) must stay a sane number
        const bool alike = std::abs(std::abs(ratio) - 1) < nearlyEqual;
        if (alike || (m_sum.size() > 2 && !commonPart({a, b}).isConstant())) replace({i, j}, {factored({a, b})});

        const auto isPlainLog = [](const Term& term) {
            return term.factors.size() == 1 && term.factors[0].op == Op::Log && term.factors[0].power.is(1);
        };
        if (isPlainLog(b) && (isPlainLog(a) || (a.isConstant() && std::abs(ratio) > leastRatio))) {
            Term inner = a.isConstant() ? constantTerm(freeAt(std::exp(1 / ratio)))
                                        : termOf(bracketFactor(a.factors[0].argument, freeAt(1 / ratio)), fixedAt(1));
            if (alike && !a.isConstant()) inner.factors[0].power = fixedAt(std::round(ratio));
            inner.factors.push_back(bracketFactor(b.factors[0].argument));
            replace({i, j}, {termOf(functionFactor(Op::Log, {inner}), b.coefficient)});
        }
        completeSquare(i, j);
        centreLogistic(i, j);
        centreLogistic(j, i);
    }

    /// A logistic step less half its height is a hyperbolic tangent: 1 - 2/(1 + exp(2u)) is tanh(u).
    void centreLogistic(std::size_t step, std::size_t offset) {
        for (std::size_t f = 0; f < m_sum[step].factors.size(); ++f) {
            const Factor& bracket = m_sum[step].factors[f];
            const Form& inner = bracket.argument;
            if (!bracket.isBracket() || !bracket.power.is(-1) || inner.size() != 2 || !inner[0].isConstant() ||
                inner[1].factors.size() != 1 || inner[1].factors[0].op != Op::Exp ||
                !sameFactors(withoutFactor(m_sum[step], f), m_sum[offset]))
                continue;
            constexpr double nearlyEqual = 1e-6;
            const double one = inner[0].coefficient.value;
            const double height = m_sum[step].coefficient.value / one;
            if (std::abs(inner[1].coefficient.value / one - 1) < nearlyEqual &&
                std::abs(height / m_sum[offset].coefficient.value + 2) < nearlyEqual)
                replace({step, offset},
                        {m_sum[offset] * functionFactor(Op::Tanh, inner[1].factors[0].argument * fixedAt(0.5))});
        }
    }

    /// With u the ratio of term j to term i, a third term that is u times term j makes a quadratic in u.
    void completeSquare(std::size_t i, std::size_t j) {
        for (std::size_t middle = 0; middle < m_sum.size(); ++middle) {
            if (middle == i || middle == j) continue;
            const Term step = dividedBy(shapeOf(m_sum[middle]), shapeOf(m_sum[i]));
            if (!dividedBy(dividedBy(m_sum[j], step), m_sum[middle]).isConstant()) continue;
            const double a = m_sum[j].coefficient.value;
            const double b = m_sum[middle].coefficient.value;
            const double c = m_sum[i].coefficient.value;
            const auto shifted = [&](double root, double power) {
                return bracketFactor({constantTerm(freeAt(-root)), step}, fixedAt(power));
            };
            Term outer = m_sum[i];
            outer.coefficient = freeAt(a);
            Term remainder = m_sum[i];
            remainder.coefficient = freeAt(c - b * b / (4 * a));
            const double vertex = -b / (2 * a);
            const Term square = outer * shifted(vertex, 2);
            constexpr double maybeZero = 0.2;
            if (std::abs(remainder.coefficient.value) < maybeZero * std::abs(c)) replace({i, middle, j}, {square});
            replace({i, middle, j}, {square, remainder});
        }
    }

    const Form& m_sum;
    const Positivity& m_positive;
    bool m_withSeries;
    std::vector<Form> m_found;
};

}  // namespace

Term withoutFactor(Term term, std::size_t index) {
    term.factors.erase(term.factors.begin() + static_cast<std::ptrdiff_t>(index));
    return term;
}

Form without(const Form& sum, const std::vector<std::size_t>& indices) {
    Form rest;
    for (std::size_t i = 0; i < sum.size(); ++i)
        if (std::ranges::find(indices, i) == indices.end()) rest.push_back(sum[i]);
    return rest;
}

std::vector<Form> withEachSumReplaced(Form form, const SumVariants& variantsOf) {
    std::vector<Form> found;
    const std::size_t count = sumsOf(form).size();
    for (std::size_t index = 0; index < count; ++index) {
        Form& place = *sumsOf(form)[index].sum;
        for (Form& variant : variantsOf(place)) {
            std::swap(place, variant);
            found.push_back(form);
            std::swap(place, variant);
        }
    }
    return found;
}

std::vector<Form> rearrangementsOf(const Form& sum, const Positivity& positive) {
    return SumRewriter(sum, positive, false).all();
}

std::vector<Form> rewritesOf(const Form& form, const Positivity& positive) {
    return withEachSumReplaced(form, [&](const Form& sum) { return SumRewriter(sum, positive, true).all(); });
}

std::vector<Form> removalsOf(const Form& form) {
    return withEachSumReplaced(form, [](const Form& sum) {
        std::vector<Form> variants;
        for (std::size_t t = 0; t < sum.size(); ++t) {
            if (sum.size() > 1) variants.push_back(without(sum, {t}));
            for (std::size_t f = 0; f < sum[t].factors.size(); ++f) {
                Term& term = variants.emplace_back(sum)[t];
                term.factors.erase(term.factors.begin() + static_cast<std::ptrdiff_t>(f));
                term.coefficient.free = true;
            }
        }
        return variants;
    });
}

void freeCoefficients(Form& form, bool inFunctions) {
    for (const NestedSum& nested : sumsOf(form)) {
        const bool bracketed = nested.factor != nullptr && nested.factor->isBracket();
        if (nested.factor != nullptr && !bracketed && !inFunctions) continue;
        bool needsPivot = bracketed;
        for (Term& term : *nested.sum) {
            if (needsPivot && !term.coefficient.free)
                needsPivot = false;
            else
                term.coefficient.free = true;
        }
    }
}

}  // namespace blockfit
