#include "core/engines/rows/relation_forms.h"

#include "core/form/cost.h"
#include "core/form/normalize.h"
#include "core/form/rewrites.h"
#include "core/form/rewriting/algebra.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

Term productOfSums(Form a, Form b, double powerOfB = 1) {
    return termOf(bracketFactor(std::move(a)), fixedAt(1)) * bracketFactor(std::move(b), fixedAt(powerOfB));
}

/// above/below as it stands, and in each of its normal forms.
std::vector<Form> rewritesOfRatio(const Form& above, const Form& below, const Positivity& positive) {
    Form ratio{productOfSums(above, below, -1)};
    normalize(ratio, positive);
    std::vector<Form> forms = normalFormsOf(ratio, 0);
    forms.push_back(factorised(ratio, 0));
    forms.push_back(std::move(ratio));
    return forms;
}

/// The square root of a squared factor may be the factor itself or its absolute value, so both are offered.
std::vector<Term> rootsOfRatio(const Form& above, const Form& below, const Positivity& positive) {
    std::vector<Term> roots;
    for (Form& ratio : rewritesOfRatio(above, below, positive)) {
        normalize(ratio, positive);
        roots.push_back(termOf(bracketFactor(ratio, fixedAt(0.5))));
        if (ratio.size() != 1) continue;
        Term outside = constantTerm(freeAt(1));
        std::erase_if(ratio.front().factors, [&](const Factor& factor) {
            if (!isInteger(factor.power.value / 2)) return false;
            outside = outside * raised(termOf(factor, fixedAt(1)), fixedAt(0.5));
            return true;
        });
        if (outside.isConstant()) continue;
        const Factor rest = bracketFactor(ratio, fixedAt(0.5));
        roots.push_back(outside * rest);
        outside.coefficient = fixedAt(1);
        roots.push_back(termOf(functionFactor(Op::Abs, {outside})) * rest);
    }
    return roots;
}

/// A Taylor shift of each polynomial in one input, at any depth, to the point where its second highest term vanishes.
/// That shortens a power of a difference to one term.
Form recentred(Form sum) {
    constexpr double cancelsWithin = 1e-5;
    for (Term& term : sum)
        for (Factor& factor : term.factors) factor.argument = recentred(std::move(factor.argument));
    for (const int v : variablesOf(sum)) {
        const auto degreeOf = [v](const Term& term) {
            const bool pure = term.factors.size() == 1 && term.factors[0].isVariable() &&
                              term.factors[0].variable == v && isInteger(term.factors[0].power.value);
            return pure ? std::max(0, static_cast<int>(term.factors[0].power.value)) : 0;
        };
        std::vector<double> coefficients(1);
        for (const Term& term : sum) {
            const auto degree = static_cast<std::size_t>(degreeOf(term));
            coefficients.resize(std::max(coefficients.size(), degree + 1));
            if (degree > 0 || term.isConstant()) coefficients[degree] = term.coefficient.value;
        }
        const std::size_t top = coefficients.size() - 1;
        if (top < 2 || coefficients[top - 1] == 0) continue;
        const double centre = -coefficients[top - 1] / (static_cast<double>(top) * coefficients[top]);
        std::erase_if(sum, [&](const Term& term) { return term.isConstant() || degreeOf(term) > 0; });
        const Form shifted{constantTerm(freeAt(-centre)), plainVariable(v)};
        for (std::size_t k = 0; k <= top; ++k) {
            const double before = coefficients[k];
            for (std::size_t j = top; j-- > k;) coefficients[j] += centre * coefficients[j + 1];
            if (std::abs(coefficients[k]) > cancelsWithin * std::abs(before))
                sum.push_back(termOf(bracketFactor(shifted, fixedAt(static_cast<double>(k))), freeAt(coefficients[k])));
        }
    }
    return sum;
}

}  // namespace

std::vector<Form> solutionsOf(Quadratic relation, const Positivity& positive) {
    for (Form& part : relation) normalize(part, positive);
    if (relation[0].empty()) std::rotate(relation.begin(), relation.begin() + 1, relation.end());
    const Form& square = relation[2];
    const Form opposite = relation[0] * fixedAt(-1);
    std::vector<Form> forms;
    if (square.empty()) {
        forms = rewritesOfRatio(opposite, relation[1], positive);
    } else if (relation[1].empty()) {
        for (Term& root : rootsOfRatio(opposite, square, positive)) forms.push_back({std::move(root)});
    } else {
        const Form half = relation[1] * fixedAt(-0.5);
        const auto costOfRewrite = [&](const Form& form) { return costOf(form, positive.size()); };
        const Form centre = std::ranges::min(rewritesOfRatio(half, square, positive), {}, costOfRewrite);
        const Form discriminant = multipliedOut({productOfSums(half, half), productOfSums(square, opposite)});
        forms.push_back(centre +
                        termOf(bracketFactor(discriminant, fixedAt(0.5))) * bracketFactor(square, fixedAt(-1)));
        for (Term& root : rootsOfRatio(discriminant, multipliedOut({productOfSums(square, square)}), positive))
            forms.push_back(centre + std::move(root));
    }
    for (std::size_t f = 0, count = forms.size(); f < count; ++f) {
        normalize(forms[f], positive);
        forms.push_back(recentred(forms[f]));
    }
    for (Form& form : forms) freeCoefficients(form, false);
    return forms;
}

}  // namespace blockfit
