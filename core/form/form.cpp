#include "core/form/form.h"

#include "core/base/random.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace blockfit {
namespace {

void collectSums(const NestedSum& nested, std::vector<NestedSum>& found) {
    found.push_back(nested);
    for (Term& term : *nested.sum)
        for (Factor& factor : term.factors)
            if (!factor.isVariable()) collectSums({&factor.argument, &factor, &term}, found);
}

/// `freeBits` is how many leading bits of a free number count.
std::uint64_t hashNumber(Number number, int freeBits) {
    const auto bits = std::bit_cast<std::uint64_t>(number.value);
    if (!number.free) return bits;
    return freeBits == 0 ? 1 : (bits >> (64 - freeBits)) + 1;
}

/// Terms and factors are combined by addition, so their order does not matter.
std::uint64_t hashSum(const Form& sum, int freeBits, bool outermost) {
    std::uint64_t hash = 0;
    for (const Term& term : sum) {
        std::uint64_t product = 0;
        for (const Factor& factor : term.factors) {
            const std::uint64_t base =
                factor.isVariable() ? factor.variable : hashSum(factor.argument, freeBits, false);
            product +=
                mixBits(mixBits(static_cast<std::uint64_t>(factor.op), base), hashNumber(factor.power, freeBits));
        }
        // The outermost coefficients are solved for, so where they start makes no difference.
        hash += mixBits(product, hashNumber(term.coefficient, outermost ? 0 : freeBits));
    }
    return hash;
}

bool nearlyEqual(Number a, Number b) {
    constexpr double tolerance = 1e-9;
    return std::abs(a.value - b.value) <= tolerance * std::abs(a.value);
}

}  // namespace

Factor variableFactor(int variable, Number power) {
    return {Op::Variable, variable, {}, power};
}

Factor functionFactor(Op op, Form argument, Number power) {
    return {op, 0, std::move(argument), power};
}

Factor bracketFactor(Form argument, Number power) {
    return functionFactor(Factor::bracket, std::move(argument), power);
}

Term termOf(Factor factor, Number coefficient) {
    return constantTerm(coefficient) * std::move(factor);
}

Term asTerm(Form sum) {
    return sum.size() == 1 ? std::move(sum.front()) : termOf(bracketFactor(std::move(sum)), fixedAt(1));
}

Term constantTerm(Number value) {
    return {value, {}};
}

Term plainVariable(int variable, double power) {
    return termOf(variableFactor(variable, fixedAt(power)), fixedAt(1));
}

Form planeIn(std::size_t variables) {
    Form plane{constantTerm(freeAt(0))};
    for (int v = 0; v < static_cast<int>(variables); ++v) plane.push_back(termOf(variableFactor(v)));
    return plane;
}

Number operator*(Number a, Number b) {
    return {a.value * b.value, a.free || b.free};
}

Number operator+(Number a, Number b) {
    return {a.value + b.value, a.free || b.free};
}

Term operator*(Term a, const Term& b) {
    a.coefficient = a.coefficient * b.coefficient;
    a.factors.insert(a.factors.end(), b.factors.begin(), b.factors.end());
    return a;
}

Term operator*(Term term, Factor factor) {
    term.factors.push_back(std::move(factor));
    return term;
}

Form operator*(Form sum, Number number) {
    for (Term& term : sum) term.coefficient = term.coefficient * number;
    return sum;
}

Form operator+(Form sum, Term term) {
    sum.push_back(std::move(term));
    return sum;
}

Term raised(Term term, Number power) {
    if (!term.coefficient.is(1))
        term.coefficient = {std::pow(term.coefficient.value, power.value), term.coefficient.free || power.free};
    for (Factor& factor : term.factors) factor.power = factor.power * power;
    return term;
}

bool isInteger(double value) {
    return value == std::floor(value);
}

std::vector<NestedSum> sumsOf(Form& form) {
    std::vector<NestedSum> found;
    collectSums({&form, nullptr, nullptr}, found);
    return found;
}

std::vector<int> variablesOf(const Form& form) {
    std::vector<int> used;
    forEachTerm(form, [&](const Term& term) {
        for (const Factor& factor : term.factors)
            if (factor.isVariable()) used.push_back(factor.variable);
    });
    std::ranges::sort(used);
    used.erase(std::unique(used.begin(), used.end()), used.end());
    return used;
}

std::vector<int> occurrencesIn(const Form& form, std::size_t variables) {
    std::vector<int> occurrences(variables);
    forEachTerm(form, [&](const Term& term) {
        for (const Factor& factor : term.factors) occurrences[factor.variable] += factor.isVariable();
    });
    return occurrences;
}

std::vector<Factor> partsOf(const Form& form) {
    std::vector<Factor> parts;
    forEachTerm(form, [&](const Term& term) {
        for (const Factor& factor : term.factors) {
            const auto same = [&](const Factor& other) { return sameBase(factor, other); };
            if (!factor.isVariable() && std::ranges::none_of(parts, same)) parts.push_back(factor);
        }
    });
    return parts;
}

Form renumbered(Form form, std::span<const int> indices) {
    forEachTerm(form, [&](Term& term) {
        for (Factor& factor : term.factors)
            if (factor.isVariable()) factor.variable = indices[factor.variable];
    });
    return form;
}

Form substituted(Form form, int variable, const Factor& base) {
    for (Term& term : form) {
        for (Factor& factor : term.factors) {
            if (!factor.isVariable())
                factor.argument = substituted(std::move(factor.argument), variable, base);
            else if (factor.variable == variable)
                factor = {base.op, base.variable, base.argument, factor.power};
        }
    }
    return form;
}

int freeNumbersOf(const Form& form) {
    int count = 0;
    forEachTerm(form, [&](const Term& term) {
        count += term.coefficient.free;
        for (const Factor& factor : term.factors) count += factor.power.free;
    });
    return count;
}

bool isPlane(const Form& form) {
    return std::ranges::all_of(form, [](const Term& term) {
        return term.isConstant() ||
               (term.factors.size() == 1 && term.factors[0].isVariable() && term.factors[0].power.is(1));
    });
}

bool usesOnly(const Form& form, FunctionSet functions) {
    const bool sinusoids = functions.allows(Op::Sin) || functions.allows(Op::Cos);  // either is the other, shifted
    bool allowed = true;
    forEachTerm(form, [&](const Term& term) {
        for (const Factor& factor : term.factors)
            allowed = allowed && (factor.isSinusoid() ? sinusoids : functions.allows(factor.op));
    });
    return allowed;
}

std::uint64_t shapeHash(const Form& form) {
    return hashSum(form, 0, true);
}

std::uint64_t startHash(const Form& form) {
    constexpr int signExponentAndFourBits = 16;
    return hashSum(form, signExponentAndFourBits, true);
}

bool sameBase(const Factor& a, const Factor& b) {
    if (a.op != b.op) return false;
    if (a.isVariable()) return a.variable == b.variable;
    return std::ranges::equal(a.argument, b.argument, [](const Term& first, const Term& second) {
        return nearlyEqual(first.coefficient, second.coefficient) && sameFactors(first, second);
    });
}

bool sameFactors(const Term& a, const Term& b) {
    return std::ranges::equal(a.factors, b.factors, [](const Factor& first, const Factor& second) {
        return nearlyEqual(first.power, second.power) && sameBase(first, second);
    });
}

}  // namespace blockfit
