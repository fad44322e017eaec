#include "core/engines/approximation/approximation_edits.h"

#include "core/fit/compiled_form.h"
#include "core/form/normalize.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace blockfit {
namespace {

/// A whole power of a base that may be negative has no neighbours to move to.
bool mayTakeAnyPower(const Factor& factor, const Positivity& nonNegative) {
    return factor.op != Op::Exp && (!factor.isVariable() || nonNegative[factor.variable]);
}

class ApproximationEditor {
public:
    ApproximationEditor(Form& form, const ApproximationRows& rows, FunctionSet functions, Random& random)
        : m_form(form), m_rows(rows), m_functions(functions), m_random(random) {}

    bool edit() {
        using Self = ApproximationEditor;
        constexpr std::array edits{&Self::addTerm,    &Self::addFactor,     &Self::openProduct,
                                   &Self::blendTerms, &Self::applyFunction, &Self::swapFactor,
                                   &Self::removePart, &Self::freeNumber,    &Self::moveScale};
        constexpr std::array shares{0.16, 0.14, 0.22, 0.07, 0.09, 0.1, 0.12, 0.06, 0.04};
        return (this->*edits[m_random.byShares(shares)])();
    }

private:
    template <typename Items>
    [[nodiscard]] auto& anyOf(Items& items) {
        return items[m_random.below(items.size())];
    }

    [[nodiscard]] double anySign() { return m_random.chance(0.5) ? 1 : -1; }

    [[nodiscard]] Form& anySum() {
        const std::vector<NestedSum> sums = sumsOf(m_form);
        return *anyOf(sums).sum;
    }

    /// Null if there is none.
    [[nodiscard]] Term* anyTerm(bool mayBeConstant) {
        std::vector<Term*> terms;
        forEachTerm(m_form, [&](Term& term) {
            if (mayBeConstant || !term.isConstant()) terms.push_back(&term);
        });
        return terms.empty() ? nullptr : anyOf(terms);
    }

    [[nodiscard]] std::vector<double> on(const Form& form) const {
        std::vector<double> values = valuesOf(form, m_rows.rows);
        values.resize(m_rows.ordinary);
        return values;
    }

    [[nodiscard]] double anyValueOf(int variable) {
        const double value = m_rows.rows.inputs->plain[variable][m_random.below(m_rows.ordinary)];
        return value != 0 ? std::abs(value) : 1;
    }

    [[nodiscard]] Factor anyPowerOfInput() {
        constexpr std::array powers{1.0, 1.0, 1.0, 1.0, 2.0, 2.0, -1.0, -1.0, 0.5, 0.5, 3.0, -0.5, -2.0, 1.5};
        const int variable = m_random.below(m_rows.rows.variables());
        double power = anyOf(powers);
        if (!m_rows.rows.positive()[variable]) power = std::abs(power);
        if (!m_rows.nonNegative[variable]) return variableFactor(variable, fixedAt(std::ceil(power)));
        return variableFactor(variable, {power, m_random.chance(0.5)});
    }

    /// A short product, with the coefficient 1.
    [[nodiscard]] Term anyAtom() {
        constexpr std::array shares{0.7, 0.12, 0.07, 0.05, 0.06};
        Term atom = termOf(anyPowerOfInput(), fixedAt(1));
        const int variable = atom.factors[0].variable;
        const Form input{plainVariable(variable)};
        switch (m_random.byShares(shares)) {
        case 1: return m_rows.rows.variables() > 1 ? std::move(atom) * anyPowerOfInput() : atom;
        case 2:
            if (!m_functions.allows(Op::Exp)) return atom;
            return termOf(functionFactor(Op::Exp, input * freeAt(-1 / anyValueOf(variable))), fixedAt(1));
        case 3:
            if (!m_functions.allows(Op::Log) || !m_rows.rows.positive()[variable]) return atom;
            return termOf(functionFactor(Op::Log, input), fixedAt(1));
        case 4:
            return termOf(bracketFactor(input + constantTerm(freeAt(anyValueOf(variable))), {-1, m_random.chance(0.5)}),
                          fixedAt(1));
        default: return atom;
        }
    }

    /// Scales a term to be small beside some values: on every row, or else on one. False if it cannot be.
    [[nodiscard]] bool makeSlight(Term& term, std::span<const double> beside) {
        constexpr double chanceOfEveryRow = 0.7;
        const std::vector<double> values = on({term});
        const bool everywhere = m_random.chance(chanceOfEveryRow);
        double ratio = 0;
        const std::size_t one = m_random.below(values.size());
        for (std::size_t row = 0; row < values.size(); ++row)
            if ((everywhere || row == one) && beside[row] != 0)
                ratio = std::max(ratio, std::abs(values[row] / beside[row]));
        const double sign = everywhere ? anySign() : std::copysign(1, beside[one] * values[one]);
        term.coefficient = term.coefficient * freeAt(sign * m_random.logUniform(0.03, 0.6) / ratio);
        return std::isnormal(term.coefficient.value);
    }

    [[nodiscard]] bool addSlightTerm(Form& sum, double chanceOfAConstant) {
        const bool hasConstant = std::ranges::any_of(sum, &Term::isConstant);
        Term term = !hasConstant && m_random.chance(chanceOfAConstant) ? constantTerm(fixedAt(1)) : anyAtom();
        if (constexpr double chanceOfAMultiple = 0.1; m_random.chance(chanceOfAMultiple))
            term = std::move(term) * anyOf(sum);
        if (!makeSlight(term, on(sum))) return false;
        sum.push_back(std::move(term));
        return true;
    }

    bool addTerm() { return addSlightTerm(anySum(), 0.4); }

    /// By a factor near 1. The whole of a sum may be multiplied too.
    bool addFactor() {
        Term* term = anyTerm(true);
        if (Form& sum = anySum(); sum.size() > 1 && m_random.chance(0.3))
            term = &(sum = {asTerm(std::move(sum))}).front();
        if (term == nullptr) return false;
        term->coefficient.free = true;
        constexpr std::array shares{0.2, 0.2, 0.6};
        const int kind = m_random.byShares(shares);
        if (kind == 0) {
            Factor power = anyPowerOfInput();
            if (m_rows.rows.positive()[power.variable]) power.power = freeAt(0.02 * anySign());
            term->factors.push_back(std::move(power));
            return true;
        }
        Term slight = anyAtom();
        if (!makeSlight(slight, std::vector(m_rows.ordinary, 1.0))) return false;
        term->factors.push_back(
            kind == 1 && m_functions.allows(Op::Exp)
                ? functionFactor(Op::Exp, {std::move(slight)})
                : bracketFactor({constantTerm(fixedAt(1)), std::move(slight)}, {anySign(), m_random.chance(0.5)}));
        return true;
    }

    /// Takes one or all of a term's factors out of it, or a whole sum, and raises that to some power.
    struct Opened {
        Term* holder = nullptr;
        Term inner;
        Number outerPower;
    };
    [[nodiscard]] Opened anyPartRaised() {
        Opened part{anyTerm(false), constantTerm(fixedAt(1))};
        if (Form& sum = anySum(); sum.size() > 1 && m_random.chance(0.25))
            part.holder = &(sum = {asTerm(std::move(sum))}).front();
        if (part.holder == nullptr) return part;
        std::vector<Factor>& factors = part.holder->factors;
        const bool all = m_random.chance(0.5);
        const auto first = all ? factors.begin() : factors.begin() + m_random.below(factors.size());
        const auto last = all ? factors.end() : first + 1;
        part.inner.factors.assign(std::move_iterator(first), std::move_iterator(last));
        factors.erase(first, last);
        constexpr std::array powers{1.0, 1.0, -1.0, -1.0, 2.0, -2.0, 0.5, -0.5, 3.0};
        const double power = m_random.chance(0.3) ? anySign() / anyOf(part.inner.factors).power.value : anyOf(powers);
        const bool movesInner = m_random.chance(0.4);
        for (Factor& factor : part.inner.factors) {
            factor.power.value *= power;
            const bool isOne = std::abs(std::abs(factor.power.value) - 1) < 1e-12;
            if (isOne) factor.power = fixedAt(std::round(factor.power.value));
            if (movesInner && mayTakeAnyPower(factor, m_rows.nonNegative)) factor.power.free = true;
        }
        part.outerPower = {1 / power, std::abs(power) != 1 || m_random.chance(0.4)};
        part.holder->coefficient.free = true;
        return part;
    }

    /// u becomes (u^q + c v)^(1/q).
    bool openProduct() {
        Opened part = anyPartRaised();
        Form sum{std::move(part.inner)};
        if (part.holder == nullptr || !addSlightTerm(sum, 0.6)) return false;
        part.holder->factors.push_back(bracketFactor(std::move(sum), part.outerPower));
        return true;
    }

    /// Two or more terms get a power of their sum, as in Churchill and Usagi's blend of asymptotes.
    bool blendTerms() {
        Form& sum = anySum();
        if (sum.size() < 2) return false;
        m_random.shuffle(sum);
        const auto first = sum.end() - 2 - m_random.below(sum.size() - 1);
        Form blend(std::make_move_iterator(first), std::make_move_iterator(sum.end()));
        sum.erase(first, sum.end());
        const double sign = std::copysign(1, on(blend).front());
        blend = std::move(blend) * fixedAt(sign);
        const bool movesPowers = m_random.chance(0.6);
        for (Term& term : blend) {
            term.coefficient.free = true;
            for (Factor& factor : term.factors)
                if (movesPowers && mayTakeAnyPower(factor, m_rows.nonNegative)) factor.power.free = true;
        }
        sum.push_back(termOf(bracketFactor(std::move(blend), freeAt(1)), fixedAt(sign)));
        return true;
    }

    /// u becomes (g(c u^q) / c)^(1/q), for a function g that starts out as its argument does.
    bool applyFunction() {
        constexpr std::array functions{Op::Tanh, Op::Tanh, Op::Atan, Op::Log, Op::Log, Op::Exp, Op::Exp};
        const Op op = anyOf(functions);
        Opened part = anyPartRaised();
        if (part.holder == nullptr || !m_functions.allows(op) ||
            !makeSlight(part.inner, std::vector(m_rows.ordinary, 3.0)))
            return false;
        const double scale = part.inner.coefficient.value = std::abs(part.inner.coefficient.value);
        part.holder->coefficient.value /= std::pow(scale, part.outerPower.value);
        Form argument{std::move(part.inner)};
        if (op == Op::Log) argument.push_back(constantTerm(fixedAt(1)));
        if (op != Op::Exp) {
            part.holder->factors.push_back(functionFactor(op, std::move(argument), part.outerPower));
            return true;
        }
        const double sign = anySign();
        const Form change{termOf(functionFactor(op, std::move(argument) * fixedAt(sign)), fixedAt(sign)),
                          constantTerm(fixedAt(-sign))};
        part.holder->factors.push_back(bracketFactor(change, part.outerPower));
        return true;
    }

    /// Another base for a factor, of the same argument or of none.
    [[nodiscard]] Factor anyBaseLike(const Factor& factor) {
        constexpr std::array functions{Factor::bracket, Factor::bracket, Op::Log,  Op::Log,
                                       Op::Exp,         Op::Exp,         Op::Tanh, Op::Atan};
        const Op op = anyOf(functions);
        Form argument = factor.isVariable() || m_random.chance(0.25) ? Form{anyAtom()} : factor.argument;
        if (op == Op::Exp) {
            if (argument.size() > 1) std::erase_if(argument, [](const Term& term) { return term.isConstant(); });
            return functionFactor(op, std::move(argument));
        }
        const std::vector<double> values = on(argument);
        const double size = anyOf(values);
        if (op == Op::Tanh || op == Op::Atan) return functionFactor(op, std::move(argument) * freeAt(1 / size));
        if (std::ranges::none_of(argument, &Term::isConstant) && m_random.chance(0.5))
            argument = std::move(argument) * freeAt(1 / size) + constantTerm(fixedAt(1));
        else if (op == Op::Log && m_random.chance(0.7)) {
            const auto [least, most] = std::ranges::minmax(values);
            const double margin = m_random.logUniform(2, 100);
            argument = std::move(argument) * freeAt(m_random.chance(0.5) ? margin / least : 1 / (margin * most));
        }
        return functionFactor(op, std::move(argument));
    }

    /// The new factor's power and scale come from a straight line through the logarithms.
    bool swapFactor() {
        Term* term = anyTerm(false);
        if (term == nullptr) return false;
        Factor& factor = anyOf(term->factors);
        Factor base = anyBaseLike(factor);
        if (!base.isBracket() && !m_functions.allows(base.op)) return false;
        const bool isExponential = base.op == Op::Exp;
        std::vector<double> ys = on({termOf(factor)});
        std::vector<double> xs = on(isExponential ? base.argument : Form{termOf(base)});
        if (base.op == Op::Log && xs.back() < 0) {
            // The logarithm of the reciprocal is positive, and so can take any power.
            base = bracketFactor({termOf(base, fixedAt(-1))});
        }
        std::array<double, 5> sums{};
        for (std::size_t row = 0; row < ys.size(); ++row) {
            const double x = isExponential ? xs[row] : std::log(std::abs(xs[row]));
            const double y = std::log(std::abs(ys[row]));
            if (std::isfinite(x + y)) sums = {sums[0] + 1, sums[1] + x, sums[2] + y, sums[3] + x * x, sums[4] + x * y};
        }
        const auto [n, x, y, xx, xy] = sums;
        const double slope = (n * xy - x * y) / (n * xx - x * x);
        term->coefficient = term->coefficient * freeAt(std::copysign(std::exp((y - slope * x) / n), ys.back()));
        base.power = freeAt(slope);
        factor = std::move(base);
        return std::isnormal(term->coefficient.value);
    }

    /// A term or a factor gives way to its usual value.
    bool removePart() {
        if (Form& sum = anySum(); sum.size() > 1 && m_random.chance(0.6)) {
            const auto term = sum.begin() + m_random.below(sum.size());
            const std::vector<double> values = on({*term});
            sum.erase(term);
            if (const auto constant = std::ranges::find_if(sum, &Term::isConstant); constant != sum.end())
                constant->coefficient.value += constant->coefficient.free ? anyOf(values) : 0;
            return true;
        }
        Term* term = anyTerm(false);
        if (term == nullptr) return false;
        const auto factor = term->factors.begin() + m_random.below(term->factors.size());
        const std::vector<double> values = on({termOf(*factor)});
        term->factors.erase(factor);
        term->coefficient = term->coefficient * freeAt(anyOf(values));
        return std::isnormal(term->coefficient.value);
    }

    bool freeNumber() {
        std::vector<Number*> fixed;
        forEachTerm(m_form, [&](Term& term) {
            if (!term.coefficient.free) fixed.push_back(&term.coefficient);
            for (Factor& factor : term.factors)
                if (!factor.power.free && mayTakeAnyPower(factor, m_rows.nonNegative)) fixed.push_back(&factor.power);
        });
        if (!fixed.empty()) anyOf(fixed)->free = true;
        return !fixed.empty();
    }

    /// The same function with other numbers, which may lie nearer to small ones: a bracket's scale goes to another of
    /// its terms, or its term's coefficient goes into it.
    bool moveScale() {
        const std::vector<NestedSum> sums = sumsOf(m_form);
        const NestedSum& nested = anyOf(sums);
        if (nested.factor == nullptr || !nested.factor->isBracket()) return false;
        Number& outside = nested.term->coefficient;
        for (Term& term : *nested.sum) term.coefficient.free = true;
        if (const std::size_t pivot = m_random.below(nested.sum->size() + 1); pivot < nested.sum->size()) {
            setPivot(*nested.term, *nested.factor, pivot);
            return true;
        }
        *nested.sum =
            std::move(*nested.sum) * freeAt(std::pow(std::abs(outside.value), 1 / nested.factor->power.value));
        outside = fixedAt(std::copysign(1, outside.value));
        return true;
    }

    Form& m_form;
    const ApproximationRows& m_rows;
    FunctionSet m_functions;
    Random& m_random;
};

}  // namespace

bool editApproximation(Form& form, const ApproximationRows& rows, FunctionSet functions, Random& random) {
    return ApproximationEditor(form, rows, functions, random).edit();
}

void relaxNumbers(Form& form, const Positivity& nonNegative) {
    forEachTerm(form, [&](Term& term) {
        if (std::abs(term.coefficient.value) != 1) term.coefficient.free = true;
        for (Factor& factor : term.factors) {
            // A square is likely to be of something that changes sign.
            const bool mayMove = factor.isVariable()
                                     ? nonNegative[factor.variable]
                                     : hasPositiveBase(factor, nonNegative) || std::abs(factor.power.value) != 2;
            if (mayMove && std::abs(factor.power.value) != 1) factor.power.free = true;
        }
    });
}

}  // namespace blockfit
