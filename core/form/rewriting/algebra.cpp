#include "core/form/rewriting/algebra.h"

#include "core/form/rewrites.h"
#include "core/form/rewriting/factoring.h"
#include "core/form/rewriting/plainness.h"
#include "core/form/round_numbers.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace blockfit {
namespace {

constexpr double highestOpenedPower = 12;

/// A primitive polynomial to a whole power.
struct PolynomialPower {
    Polynomial base;
    int power = 1;
};

struct RationalFunction {
    Polynomial above;
    std::vector<PolynomialPower> below;
};

bool samePolynomial(const Polynomial& a, const Polynomial& b) {
    constexpr double sameCoefficient = 1e-9;
    return std::ranges::equal(a, b, [](const auto& x, const auto& y) {
        return x.first == y.first &&
               std::abs(x.second.value - y.second.value) <= sameCoefficient * std::abs(x.second.value);
    });
}

/// The power that a list has of a polynomial. It is entered with 0 if it is new.
int& powerAmong(std::vector<PolynomialPower>& powers, const Polynomial& base) {
    for (PolynomialPower& known : powers)
        if (samePolynomial(known.base, base)) return known.power;
    powers.push_back({base, 0});
    return powers.back().power;
}

Polynomial productOfAll(const std::vector<PolynomialPower>& powers) {
    Polynomial product = raised(Polynomial(), 0);
    for (const auto& [base, power] : powers) product = product * raised(base, power);
    return product;
}

RationalFunction inverseOf(const RationalFunction& function) {
    if (function.above.empty()) throw TooLongToRead();
    RationalFunction inverse;
    addMultiple(inverse.above, productOfAll(function.below), fixedAt(1) / function.above.begin()->second,
                timesPower({}, commonMonomial(function.above), -1));
    if (function.above.size() > 1) inverse.below = {{primitivePart(function.above)}};
    return inverse;
}

void addFraction(RationalFunction& sum, RationalFunction term) {
    for (const auto& [base, power] : term.below) {
        int& present = powerAmong(sum.below, base);
        if (present < power) sum.above = sum.above * raised(base, power - std::exchange(present, power));
    }
    for (const auto& [base, power] : sum.below)
        term.above = term.above * raised(base, power - powerAmong(term.below, base));
    addMultiple(sum.above, term.above, fixedAt(1));
}

/// Returns whether there were any.
bool cancelSharedFactors(RationalFunction& function) {
    bool cancelled = false;
    for (std::size_t i = 0; i < function.below.size(); ++i) {
        while (function.below[i].power > 0) {
            const std::optional<Polynomial> shared =
                sharedFactor(primitivePart(function.above), function.below[i].base);
            if (!shared) break;
            std::optional<Polynomial> above = exactQuotient(function.above, *shared);
            const std::optional<Polynomial> left = exactQuotient(function.below[i].base, *shared);
            if (!above || !left) break;
            function.above = std::move(*above);
            --function.below[i].power;
            cancelled = true;
            if (left->size() > 1) ++powerAmong(function.below, primitivePart(*left));
        }
    }
    std::erase_if(function.below, [](const PolynomialPower& each) { return each.power == 0; });
    return cancelled;
}

bool canBeOpened(const Factor& factor) {
    return factor.isBracket() && !factor.power.free && isInteger(factor.power.value) &&
           std::abs(factor.power.value) <= highestOpenedPower;
}

bool hasDividingBracket(const Form& sum) {
    return std::ranges::any_of(sum, [](const Term& term) {
        return std::ranges::any_of(term.factors, [](const Factor& factor) {
            return canBeOpened(factor) && (factor.power.value < 0 || hasDividingBracket(factor.argument));
        });
    });
}

/// Turns sums into polynomials in the atoms that it meets, and back.
class AtomTable {
public:
    explicit AtomTable(double precision = 0) : m_precision(precision) {}

    Polynomial polynomialOf(const Form& sum, bool opensBrackets = true) {
        Polynomial total;
        for (const Term& term : sum) {
            Polynomial product = raised(Polynomial(), 0);
            Monomial monomial{};
            for (const Factor& factor : term.factors) {
                if (opensBrackets && canBeOpened(factor) && factor.power.value > 0)
                    product = product * raised(polynomialOf(factor.argument), static_cast<int>(factor.power.value));
                else
                    include(monomial, factor);
            }
            addMultiple(total, product, term.coefficient, monomial);
        }
        return total;
    }

    /// In its lowest terms.
    RationalFunction fractionOf(const Form& sum) {
        RationalFunction function = overOneDenominator(sum);
        cancelSharedFactors(function);
        return function;
    }

    RationalFunction overOneDenominator(const Form& sum) {
        RationalFunction total;
        for (const Term& term : sum) {
            RationalFunction product{{{Monomial(), term.coefficient}}, {}};
            for (const Factor& factor : term.factors) {
                if (!canBeOpened(factor)) {
                    product.above = product.above * polynomialOf({termOf(factor, fixedAt(1))});
                    continue;
                }
                RationalFunction inner = fractionOf(factor.argument);
                if (factor.power.value < 0) inner = inverseOf(inner);
                const auto times = static_cast<int>(std::abs(factor.power.value));
                product.above = product.above * raised(inner.above, times);
                for (const auto& [base, power] : inner.below) powerAmong(product.below, base) += times * power;
            }
            addFraction(total, std::move(product));
        }
        return total;
    }

    /// Those that share variables go together.
    [[nodiscard]] std::vector<AtomSet> groups() const {
        std::vector<VariableSet> sets;
        sets.reserve(m_atoms.size());
        for (const Factor& atom : m_atoms) sets.push_back(variableSetOf(atom));
        std::vector<AtomSet> found;
        for (const VariableSet joined : joinedSets(sets)) {
            AtomSet& group = found.emplace_back();
            for (std::size_t atom = 0; atom < sets.size(); ++atom) group[atom] = (sets[atom] & joined) != 0;
        }
        return found;
    }

    [[nodiscard]] Form sumOf(const Polynomial& polynomial) const {
        Form sum;
        for (const auto& [monomial, coefficient] : polynomial) sum.push_back(termWith(coefficient, monomial));
        return sum;
    }

    /// Without a depth, nothing is factorised but for the monomial that the numerator's terms share.
    [[nodiscard]] Term productOf(const RationalFunction& function, std::optional<Factoring> depth) const {
        if (function.above.empty()) return constantTerm(fixedAt(0));
        std::vector<PolynomialPower> brackets;
        const auto enter = [&](const Polynomial& base, int power) {
            for (const Polynomial& factor : depth ? factorsOf(base, *depth) : std::vector{base})
                if (factor.size() > 1) powerAmong(brackets, factor) += power;
        };
        for (const auto& [base, power] : function.below) enter(base, -power);
        enter(primitivePart(function.above), 1);
        Term product = termWith(function.above.begin()->second, commonMonomial(function.above));
        for (const auto& [base, power] : brackets) includeBracket(product, sumOf(base), power);
        return product;
    }

private:
    void include(Monomial& monomial, const Factor& factor) {
        const double halves = 2 * factor.power.value;
        if (factor.op == Op::Exp) {
            for (Term part : factor.argument* factor.power) {
                const double sign = std::copysign(1.0, part.coefficient.value);
                part.coefficient.value *= sign;
                add(monomial, functionFactor(Op::Exp, {std::move(part)}), 2 * sign);
            }
            return;
        }
        constexpr double mostHalves = 60;
        const bool regular = !factor.power.free && isInteger(halves) && std::abs(halves) <= mostHalves;
        Factor atom = factor;
        atom.power.value = regular ? 1 : std::abs(factor.power.value);
        add(monomial, std::move(atom), regular ? halves : std::copysign(2.0, halves));
    }

    void add(Monomial& monomial, Factor atom, double halves) {
        const auto isSame = [&](const Factor& known) { return known.power == atom.power && sameBase(known, atom); };
        const std::size_t index = std::ranges::find_if(m_atoms, isSame) - m_atoms.begin();
        if (index == mostAtoms) throw TooLongToRead();
        if (index == m_atoms.size()) m_atoms.push_back(std::move(atom));
        monomial[index] = static_cast<std::int16_t>(monomial[index] + halves);
    }

    [[nodiscard]] Term termWith(Number coefficient, const Monomial& monomial) const {
        Term term = constantTerm(coefficient);
        for (std::size_t atom = 0; atom < m_atoms.size(); ++atom) {
            if (monomial[atom] == 0) continue;
            term.factors.push_back(m_atoms[atom]);
            term.factors.back().power.value *= monomial[atom] / 2.0;
        }
        return term;
    }

    /// The bracket gets the scale at which its numbers, and the one outside, are the easiest to read.
    void includeBracket(Term& product, Form inner, int power) const {
        std::vector<Number> scales;
        for (const Term& term : inner) {
            scales.push_back(term.coefficient);
            const Number round = snapped(term.coefficient, m_precision);
            if (const std::optional<Ratio> ratio = round.free ? std::nullopt : ratioOf(std::abs(round.value)))
                if (ratio->denominator > 1) scales.push_back(fixedAt(1.0 / ratio->denominator));
        }
        const auto outside = [&](Number scale) {
            return snapped(product.coefficient / Number{std::pow(scale.value, -power), scale.free}, m_precision);
        };
        std::vector<double> efforts;
        for (const Number scale : scales) {
            efforts.push_back(effortToRead(outside(scale), false));
            for (const Term& term : inner)
                efforts.back() += effortToRead(snapped(term.coefficient / scale, m_precision), term.isConstant());
        }
        const Number scale = scales[std::ranges::min_element(efforts) - efforts.begin()];
        for (Term& term : inner) term.coefficient = term.coefficient / scale;
        product.coefficient = outside(scale);
        product.factors.push_back(bracketFactor(std::move(inner), fixedAt(power)));
    }

    double m_precision;
    std::vector<Factor> m_atoms;
};

/// The terms of a sum that have none but these variables, without the constant, and the others.
std::pair<Form, Form> blockAndRest(const Form& sum, VariableSet block) {
    std::pair<Form, Form> parts;
    for (const Term& term : sum) ((variableSetOf(term) & block) != 0 ? parts.first : parts.second).push_back(term);
    return parts;
}

void addFractions(std::vector<Form>& found, const Form& block, double precision) {
    AtomTable atoms(precision);
    const RationalFunction function = atoms.fractionOf(block);
    const Term whole = atoms.productOf(function, std::nullopt);
    found.push_back({whole});
    if (Term split = atoms.productOf(function, Factoring::Light); !sameFactors(split, whole))
        found.push_back({std::move(split)});
    if (function.below.size() != 1) return;
    const auto [quotient, remainder] = divided(function.above, productOfAll(function.below));
    if (!quotient.empty())
        found.push_back(atoms.sumOf(quotient) + atoms.productOf({remainder, function.below}, std::nullopt));
}

void addPolynomials(std::vector<Form>& found, const Form& block, double precision) {
    AtomTable atoms(precision);
    const Polynomial polynomial = atoms.polynomialOf(block);
    found.push_back(atoms.sumOf(polynomial));
    for (const auto& [first, second, rest] : gatheringsOf(polynomial, atoms.groups())) {
        // Any a + b x + c y + d x y is a product and an offset, but under noise its numbers are then poorly determined.
        if (precision == 0 && first.size() * second.size() + rest.size() != polynomial.size()) continue;
        found.push_back(atoms.sumOf(rest) + atoms.productOf({first * second, {}}, Factoring::Light));
        found.push_back(atoms.sumOf(rest) +
                        atoms.productOf({first, {}}, std::nullopt) * atoms.productOf({second, {}}, std::nullopt));
    }
}

template <typename Work>
Form unlessTooLong(const Form& sum, const Work& work) {
    try {
        return work();
    } catch (const TooLongToRead&) {
        return sum;
    }
}

std::vector<Form> normalFormsOfBlock(const Form& block, double precision, bool withPolynomials) {
    std::vector<Form> found;
    try {
        if (withPolynomials) addPolynomials(found, block, precision);
        addFractions(found, block, precision);
    } catch (const TooLongToRead&) {
        return found;
    }
    return found;
}

/// The sum as one product, unless that is no more than the same sum in a bracket.
std::optional<Term> asOneProduct(const Form& sum, double precision) {
    AtomTable atoms(precision);
    Term product = atoms.productOf(atoms.fractionOf(sum), Factoring::Thorough);
    const bool trivial =
        product.factors.size() == 1 && product.factors[0].isBracket() && product.factors[0].power.is(1);
    return trivial ? std::nullopt : std::optional(std::move(product));
}

}  // namespace

Form collected(const Form& sum) {
    AtomTable atoms;
    return unlessTooLong(sum, [&] { return atoms.sumOf(atoms.polynomialOf(sum, false)); });
}

Form multipliedOut(const Form& sum) {
    AtomTable atoms;
    return unlessTooLong(sum, [&] { return atoms.sumOf(atoms.polynomialOf(sum)); });
}

Form factorised(const Form& sum, double precision) {
    return unlessTooLong(sum, [&] {
        if (const std::optional<Term> product = asOneProduct(sum, precision)) return Form{*product};
        Form result = sum;
        for (const VariableSet variables : blocksIn(sum)) {
            auto [block, rest] = blockAndRest(result, variables);
            if (const std::optional<Term> product = asOneProduct(block, precision)) result = std::move(rest) + *product;
        }
        return result;
    });
}

bool hasFalsePole(const Form& sum) {
    if (!hasDividingBracket(sum)) return false;
    return std::ranges::any_of(blocksIn(sum), [&](VariableSet variables) {
        const Form block = blockAndRest(sum, variables).first;
        try {
            RationalFunction function = AtomTable().overOneDenominator(block);
            return cancelSharedFactors(function);
        } catch (const TooLongToRead&) {
            return false;
        }
    });
}

std::vector<Form> normalFormsOf(const Form& sum, double precision) {
    std::vector<Form> found;
    const auto replace = [&](const Form& block, const Form& rest, bool withPolynomials) {
        for (Form& variant : normalFormsOfBlock(block, precision, withPolynomials)) {
            variant.insert(variant.end(), rest.begin(), rest.end());
            found.push_back(std::move(variant));
        }
    };
    for (const VariableSet variables : blocksIn(sum)) {
        auto [block, rest] = blockAndRest(sum, variables);
        if (block.size() == 1 && std::ranges::none_of(block[0].factors, canBeOpened)) continue;
        const bool hasConstant = !rest.empty() && rest.front().isConstant();
        if (hasConstant) {
            replace(block, rest, false);
            block.push_back(std::move(rest.front()));
            rest.erase(rest.begin());
        }
        replace(block, rest, true);
    }
    // One term of several may be a fraction within a fraction.
    for (std::size_t t = 0; t < sum.size() && sum.size() > 1; ++t)
        if (hasDividingBracket({sum[t]})) replace({sum[t]}, without(sum, {t}), false);
    return found;
}

}  // namespace blockfit
