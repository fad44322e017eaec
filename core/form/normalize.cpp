#include "core/form/normalize.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace blockfit {
namespace {

int compareTerms(const Term& a, const Term& b);

template <typename T>
int compareValues(T a, T b) {
    return a < b ? -1 : b < a ? 1 : 0;
}

template <typename Item>
int compareLists(const std::vector<Item>& a, const std::vector<Item>& b, int (*compare)(const Item&, const Item&)) {
    for (std::size_t i = 0; i < a.size() && i < b.size(); ++i)
        if (const int order = compare(a[i], b[i])) return order;
    return compareValues(a.size(), b.size());
}

int compareFactors(const Factor& a, const Factor& b) {
    if (a.op != b.op) return compareValues(a.op, b.op);
    const int order =
        a.isVariable() ? compareValues(a.variable, b.variable) : compareLists(a.argument, b.argument, compareTerms);
    return order != 0 ? order : compareValues(a.power.value, b.power.value);
}

int compareTerms(const Term& a, const Term& b) {
    return compareLists(a.factors, b.factors, compareFactors);
}

bool hasWholePower(const Factor& factor) {
    return !factor.power.free && isInteger(factor.power.value);
}

void negateBase(Term& holder, const Factor& factor) {
    if (std::fmod(factor.power.value, 2) != 0) holder.coefficient.value = -holder.coefficient.value;
}

void makeLeadingCoefficientPositive(Term& holder, Factor& factor) {
    const Term& leading = factor.argument[factor.argument.front().isConstant() ? 1 : 0];
    const Parity parity = infoOf(factor.op).parity;
    const bool signCanLeave = parity == Parity::Even || (parity == Parity::Odd && hasWholePower(factor));
    if (leading.coefficient.value >= 0 || !signCanLeave) return;
    factor.argument = std::move(factor.argument) * fixedAt(-1);
    if (parity == Parity::Odd) negateBase(holder, factor);
}

/// Takes whole quarter turns out of a phase, trading sine for cosine and sign.
void reducePhase(Term& holder, Factor& sinusoid) {
    if (!sinusoid.argument.front().isConstant() || !hasWholePower(sinusoid)) return;
    constexpr double quarter = std::numbers::pi / 2;
    Number& phase = sinusoid.argument.front().coefficient;
    const double turns = std::round(phase.value / quarter);
    if (!(std::abs(turns) < 1e9) || (!phase.free && std::abs(phase.value - turns * quarter) > 1e-12)) return;
    phase.value -= turns * quarter;
    const int position = (static_cast<int>(turns) % 4 + 4 + (sinusoid.op == Op::Cos ? 1 : 0)) % 4;
    sinusoid.op = position % 2 == 0 ? Op::Sin : Op::Cos;
    if (position >= 2) negateBase(holder, sinusoid);
    if (!phase.free) sinusoid.argument.erase(sinusoid.argument.begin());
}

int fixedCoefficients(const Form& sum) {
    return static_cast<int>(std::ranges::count_if(sum, [](const Term& term) { return !term.coefficient.free; }));
}

class Normalizer {
public:
    enum class Order : std::uint8_t { Canonical, AsWritten };

    Normalizer(const Positivity& positive, Order order)
        : m_positive(positive), m_canonical(order == Order::Canonical) {}

    void sum(Form& terms) const {
        for (std::size_t i = 0; i < terms.size();) {
            term(terms[i]);
            if (terms[i].coefficient.is(0) || opens(terms[i], terms.size() == 1)) {
                Term removed = std::move(terms[i]);
                const auto place = terms.erase(terms.begin() + static_cast<std::ptrdiff_t>(i));
                if (removed.coefficient.is(0)) continue;
                Form inner = std::move(removed.factors.front().argument) * removed.coefficient;
                terms.insert(place, std::move_iterator(inner.begin()), std::move_iterator(inner.end()));
            } else {
                ++i;
            }
        }
        if (m_canonical) std::ranges::sort(terms, [](const Term& a, const Term& b) { return compareTerms(a, b) < 0; });
        for (std::size_t i = terms.size(); i-- > 1;) {
            Term* like = likeTermBefore(terms, i);
            if (like == nullptr) continue;
            like->coefficient = like->coefficient + terms[i].coefficient;
            terms[i].coefficient = fixedAt(0);
        }
        std::erase_if(terms, [](const Term& merged) { return merged.coefficient.is(0); });
    }

private:
    [[nodiscard]] Term* likeTermBefore(Form& terms, std::size_t i) const {
        if (m_canonical) return sameFactors(terms[i - 1], terms[i]) ? &terms[i - 1] : nullptr;
        const auto same = [](const Factor& a, const Factor& b) { return a.power == b.power && sameBase(a, b); };
        for (Term& earlier : std::span(terms).first(i))
            if (std::ranges::is_permutation(earlier.factors, terms[i].factors, same)) return &earlier;
        return nullptr;
    }

    /// c*(a + b) keeps its bracket only where that ties two coefficients together.
    static bool opens(const Term& term, bool alone) {
        if (term.factors.size() != 1 || !term.factors[0].isBracket() || !term.factors[0].power.is(1)) return false;
        const Form& inner = term.factors[0].argument;
        if (term.coefficient.is(1) || term.coefficient.is(-1) || fixedCoefficients(inner) < 2) return true;
        return !alone && inner.front().isConstant() && inner.size() == 2 && !term.coefficient.free;
    }

    void term(Term& product) const {
        std::vector<Factor> pending = std::move(product.factors);
        product.factors.clear();
        product.factors.reserve(pending.size());
        Form exponent;
        for (std::size_t i = 0; i < pending.size(); ++i) {
            Factor factor = std::move(pending[i]);
            if (factor.power.is(0)) continue;
            const auto known = std::ssize(pending);
            if (factor.op == Op::Exp) {
                for (Term& part : std::move(factor.argument) * factor.power) exponent.push_back(std::move(part));
            } else if (factor.isVariable() || settle(product, factor, pending)) {
                include(product, std::move(factor));
            }
            // The factors of an opened bracket take its place.
            if (!m_canonical)
                std::rotate(pending.begin() + static_cast<std::ptrdiff_t>(i) + 1, pending.begin() + known,
                            pending.end());
        }
        if (!exponent.empty() && includeExponential(product, std::move(exponent))) return term(product);
        std::erase_if(product.factors, [](const Factor& factor) { return factor.power.is(0); });
        if (m_canonical)
            std::ranges::sort(product.factors,
                              [](const Factor& a, const Factor& b) { return compareFactors(a, b) < 0; });
    }

    static void include(Term& product, Factor factor) {
        for (Factor& other : product.factors) {
            if (!sameBase(other, factor)) continue;
            other.power = other.power + factor.power;
            return;
        }
        product.factors.push_back(std::move(factor));
    }

    /// Returns whether it made new factors that need another pass: exp(c log u) is u^c.
    bool includeExponential(Term& product, Form exponent) const {
        sum(exponent);
        const std::size_t before = product.factors.size();
        Form kept;
        for (Term& part : exponent) {
            constexpr double largestFoldedExponent = 300;
            if (part.isConstant() && std::abs(part.coefficient.value) < largestFoldedExponent)
                product.coefficient = product.coefficient * freeAt(std::exp(part.coefficient.value));
            else if (part.factors.size() == 1 && part.factors[0].op == Op::Log && part.factors[0].power.is(1))
                product.factors.push_back(bracketFactor(std::move(part.factors[0].argument), part.coefficient));
            else
                kept.push_back(std::move(part));
        }
        const bool madePowers = product.factors.size() > before;
        if (!kept.empty()) product.factors.push_back(functionFactor(Op::Exp, std::move(kept)));
        return madePowers;
    }

    /// Normalizes a bracket or function. Returns false if it dissolved into the coefficient and `pending`.
    bool settle(Term& product, Factor& factor, std::vector<Factor>& pending) const {
        Form& inner = factor.argument;
        sum(inner);
        if (inner.empty() || (inner.size() == 1 && inner[0].isConstant())) {
            Number value = inner.empty() ? fixedAt(0) : inner[0].coefficient;
            if (!factor.isBracket()) value = freeAt(applyOp(factor.op, value.value));
            product.coefficient = product.coefficient * raised(constantTerm(value), factor.power).coefficient;
            return false;
        }
        if (factor.op == Op::Log && inner.size() == 1 && inner[0].coefficient.value > 0 &&
            inner[0].factors.size() == 1 && inner[0].factors[0].op == Op::Exp) {
            Form exponent = std::move(inner[0].factors[0].argument);
            if (!inner[0].coefficient.is(1))
                exponent.push_back(constantTerm(freeAt(std::log(inner[0].coefficient.value))));
            pending.push_back(bracketFactor(std::move(exponent), factor.power));
            return false;
        }
        if (!factor.isBracket()) {
            makeLeadingCoefficientPositive(product, factor);
            if (factor.isSinusoid()) reducePhase(product, factor);
            return true;
        }
        if (inner.size() == 1) return openProduct(product, factor, pending);
        if (!m_canonical) return true;
        if (product.coefficient.free && fixedCoefficients(inner) == 0) setPivot(product, factor, 0);
        if (hasWholePower(factor) && inner.front().coefficient.value < 0) {
            inner = std::move(inner) * fixedAt(-1);
            negateBase(product, factor);
        }
        return true;
    }

    /// (a*b)^p is a^p * b^p for a whole p; otherwise only the positive factors may leave the bracket.
    bool openProduct(Term& product, Factor& bracket, std::vector<Factor>& pending) const {
        Term& inner = bracket.argument.front();
        const bool whole = hasWholePower(bracket);
        const auto staying = std::ranges::count_if(
            inner.factors, [&](const Factor& factor) { return !whole && !hasPositiveBase(factor, m_positive); });
        const double sign = whole || inner.coefficient.value > 0 ? 1 : -1;
        Term leaving = constantTerm(inner.coefficient * fixedAt(sign));
        std::vector<Factor> kept;
        for (Factor& factor : inner.factors) {
            // A lone base to an odd power, under a fractional one, must be positive or the bracket was undefined.
            const bool implied = staying == 1 && sign > 0 && std::fmod(factor.power.value, 2) != 0;
            (whole || implied || hasPositiveBase(factor, m_positive) ? leaving.factors : kept)
                .push_back(std::move(factor));
        }
        leaving = raised(std::move(leaving), bracket.power);
        product.coefficient = product.coefficient * leaving.coefficient;
        for (Factor& factor : leaving.factors) pending.push_back(std::move(factor));
        inner = {fixedAt(sign), std::move(kept)};
        return !inner.isConstant() || sign < 0;
    }

    const Positivity& m_positive;
    bool m_canonical;
};

}  // namespace

void normalize(Form& form, const Positivity& positive) {
    Normalizer(positive, Normalizer::Order::Canonical).sum(form);
}

void collect(Form& form, const Positivity& positive) {
    Normalizer(positive, Normalizer::Order::AsWritten).sum(form);
}

bool hasPositiveBase(const Factor& factor, const Positivity& positive) {
    if (factor.isVariable()) return positive[factor.variable];
    if (factor.op == Op::Exp || factor.op == Op::Cosh || factor.op == Op::Abs) return true;
    if (!isInteger(factor.power.value)) return true;
    return factor.isBracket() && std::ranges::all_of(factor.argument, [&](const Term& term) {
               return term.coefficient.value > 0 && std::ranges::all_of(term.factors, [&](const Factor& inner) {
                          return std::fmod(inner.power.value, 2) == 0 || hasPositiveBase(inner, positive);
                      });
           });
}

void setPivot(Term& holder, Factor& bracket, std::size_t pivot) {
    const Number old = bracket.argument[pivot].coefficient;
    const double scale = std::abs(old.value);
    if (!(scale > 0) || !std::isfinite(scale)) return;
    bracket.argument = std::move(bracket.argument) * Number{1 / scale, old.free};
    bracket.argument[pivot].coefficient = fixedAt(std::copysign(1.0, old.value));
    holder.coefficient = holder.coefficient * Number{std::pow(scale, bracket.power.value), old.free};
}

}  // namespace blockfit
