#include "core/engines/rows/relation_forms.h"

#include "core/form/normalize.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// Coefficients that agree to this share cancel.
constexpr double cancelsWithin = 1e-5;

class PolynomialAlgebra {
public:
    explicit PolynomialAlgebra(const Positivity& positive) : m_positive(positive) {}

    /// sum + a*b, less the terms that cancel.
    [[nodiscard]] Form plusProduct(Form sum, const Form& a, const Form& b) const {
        for (const Term& left : a) {
            for (const Term& right : b) {
                const Term product = standard(left * right);
                const auto like = std::ranges::find_if(sum, [&](const Term& own) { return sameFactors(own, product); });
                if (like == sum.end()) {
                    sum.push_back(product);
                    continue;
                }
                like->coefficient = like->coefficient + product.coefficient;
                if (std::abs(like->coefficient.value) < cancelsWithin * std::abs(product.coefficient.value))
                    sum.erase(like);
            }
        }
        return sum;
    }

    /// above/below, with the whole multiples of the divisor as blocks of their own.
    [[nodiscard]] Form ratio(Form above, const Form& below) const {
        Form blocks;
        for (std::size_t t = 0; t < above.size();) {
            const Term quotient = standard(above[t] * raised(below.front(), fixedAt(-1)));
            Form rest = plusProduct(above, Form{quotient} * fixedAt(-1), below);
            if (rest.size() + below.size() > above.size()) {
                ++t;
                continue;
            }
            blocks.push_back(quotient);
            above = std::move(rest);
            t = 0;
        }
        if (!above.empty())
            blocks.push_back(termOf(bracketFactor(std::move(above))) * bracketFactor(below, fixedAt(-1)));
        return blocks;
    }

    /// Each polynomial in one input, at any depth, about the point where its second highest term vanishes. That
    /// shortens a power of a difference to one term.
    [[nodiscard]] static Form recentred(Form sum) {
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
                    sum.push_back(
                        termOf(bracketFactor(shifted, fixedAt(static_cast<double>(k))), freeAt(coefficients[k])));
            }
        }
        return sum;
    }

private:
    [[nodiscard]] Term standard(Term term) const {
        Form form{std::move(term)};
        normalize(form, m_positive);
        return form.empty() ? constantTerm(fixedAt(0)) : std::move(form.front());
    }

    const Positivity& m_positive;
};

}  // namespace

std::vector<Form> solutionsOf(Quadratic relation, const Positivity& positive) {
    for (Form& part : relation) normalize(part, positive);
    if (relation[0].empty()) std::ranges::rotate(relation, relation.begin() + 1);
    const PolynomialAlgebra algebra(positive);
    const auto root = [](Form of) { return termOf(bracketFactor(std::move(of), fixedAt(0.5))); };
    const Form& square = relation[2];
    const Form opposite = relation[0] * fixedAt(-1);
    std::vector<Form> forms;
    if (square.empty()) {
        forms = {algebra.ratio(opposite, relation[1])};
    } else if (relation[1].empty()) {
        forms = {{root(algebra.ratio(opposite, square))}};
        // A factor that changes sign stands outside the root.
        for (const int v : variablesOf(opposite)) {
            if (positive[v]) continue;
            forms.push_back({plainVariable(v) *
                             root(algebra.ratio(algebra.plusProduct({}, opposite, {plainVariable(v, -2)}), square))});
        }
    } else {
        const Form half = relation[1] * fixedAt(-0.5);
        const Form discriminant = algebra.plusProduct(algebra.plusProduct({}, half, half), square, opposite);
        const Form centre = algebra.ratio(half, square);
        forms = {centre + root(discriminant) * bracketFactor(square, fixedAt(-1)),
                 centre + root(algebra.ratio(discriminant, algebra.plusProduct({}, square, square)))};
    }
    for (std::size_t f = 0, count = forms.size(); f < count; ++f)
        forms.push_back(PolynomialAlgebra::recentred(forms[f]));
    return forms;
}

}  // namespace blockfit
