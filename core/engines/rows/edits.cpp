#include "core/engines/rows/edits.h"

#include "core/engines/rows/outer_shapes.h"
#include "core/form/rewrites.h"

#include <functional>

namespace blockfit {
namespace {

// Each kind of edit has a quota, filled at random, so that no kind crowds out the rest.
constexpr std::size_t mostRemovals = 14;
constexpr std::size_t mostLoosenings = 7;
constexpr std::size_t mostRewrites = 10;
constexpr std::size_t mostSwaps = 10;
constexpr std::size_t mostShifts = 12;
constexpr std::size_t mostWraps = 3;

/// Where a term or a factor is, in any copy of a form.
struct Address {
    std::size_t sum = 0;
    std::size_t term = 0;
    std::size_t factor = 0;

    [[nodiscard]] Term& termIn(Form& form) const { return (*sumsOf(form)[sum].sum)[term]; }
    [[nodiscard]] Factor& factorIn(Form& form) const { return termIn(form).factors[factor]; }
};

std::vector<Address> factorAddresses(Form& form) {
    std::vector<Address> found;
    const std::vector<NestedSum> sums = sumsOf(form);
    for (std::size_t s = 0; s < sums.size(); ++s)
        for (std::size_t t = 0; t < sums[s].sum->size(); ++t)
            for (std::size_t f = 0; f < (*sums[s].sum)[t].factors.size(); ++f) found.push_back({s, t, f});
    return found;
}

class Editor {
public:
    Editor(Form form, Workspace& space) : m_form(std::move(form)), m_space(space) {
        freeCoefficients(m_form, false);
        m_factors = factorAddresses(m_form);
    }

    std::vector<Form> all() {
        take(removalsOf(m_form), mostRemovals);
        loosen();
        take(std::exchange(m_made, {}), mostLoosenings);
        freeCoefficients(m_chosen.emplace_back(m_form), true);
        if (m_space.formClass == FormClass::Flat) return std::move(m_chosen);
        take(rewritesOf(m_form, positive()), mostRewrites);
        for (const Address& address : m_factors) changePowerOrFunction(address);
        take(std::exchange(m_made, {}), mostSwaps);
        for (std::size_t shift = 0; shift < mostShifts && !m_factors.empty(); ++shift)
            changeInput(m_factors[m_space.random.below(m_factors.size())]);
        take(std::exchange(m_made, {}), mostShifts);
        wrap();
        take(std::exchange(m_made, {}), mostWraps);
        return std::move(m_chosen);
    }

private:
    [[nodiscard]] const Positivity& positive() const { return m_space.rows.positive(); }
    Form& copy() { return m_made.emplace_back(m_form); }

    void take(std::vector<Form> forms, std::size_t most) {
        m_space.random.shuffle(forms);
        forms.resize(std::min(forms.size(), most));
        std::ranges::move(forms, std::back_inserter(m_chosen));
    }

    void loosen() {
        constexpr std::size_t mostPowers = 40;
        std::size_t terms = 0;
        for (const Address& address : m_factors) {
            if (address.factor != 0) continue;
            ++terms;
            if (!loosenPowers(address.termIn(copy()), positive(), positive().size() <= mostPowers / 2))
                m_made.pop_back();
        }
        for (const bool all : {false, true}) {
            if (terms < 2 || (all && terms * positive().size() > mostPowers)) continue;
            Form& form = m_chosen.emplace_back(m_form);
            forEachTerm(form, [&](Term& term) {
                if (!term.isConstant()) loosenPowers(term, positive(), all);
            });
        }
    }

    /// Puts another factor in one's place, keeping the term's size and, by its powers, its trend.
    void swapFactor(const Address& address, Factor replacement) {
        Term& term = address.termIn(copy());
        const Term ratio = termOf(replacement) * raised(termOf(term.factors[address.factor], fixedAt(1)), fixedAt(-1));
        const std::vector<double> ratios = valuesOf({ratio}, m_space.rows);
        const bool defined = std::ranges::none_of(ratios, [](double value) { return std::isnan(value); });
        if (defined && address.sum != 0) term.coefficient = term.coefficient * freeAt(1 / quantile(ratios, 0.5));
        term.factors[address.factor] = std::move(replacement);
        if (!defined) m_made.pop_back();
    }

    void changePowerOrFunction(const Address& address) {
        const Factor& factor = address.factorIn(m_form);
        const auto withPower = [&](Number power) {
            Factor changed = factor;
            changed.power = power;
            swapFactor(address, std::move(changed));
        };
        const auto withFunction = [&](Op op, double multiple = 1) {
            swapFactor(address, functionFactor(op, factor.argument * freeAt(multiple), factor.power));
        };
        // A power near zero approximates a logarithm (the Box-Cox limit), with a coefficient that diverges.
        constexpr double nearZero = 0.2;
        if (factor.power.free && std::abs(factor.power.value) < nearZero) {
            Factor base = factor;
            base.power = fixedAt(1);
            const Term logarithm = termOf(functionFactor(Op::Log, {termOf(base, fixedAt(1))}), factor.power);
            address.factorIn(m_chosen.emplace_back(m_form)) = bracketFactor({constantTerm(fixedAt(1)), logarithm});
        }
        if (factor.isVariable()) {
            if (!positive()[factor.variable])
                withPower(fixedAt(factor.power.value + (m_space.random.chance(0.5) ? 1 : -1)));
            return;
        }
        if (factor.op != Op::Exp && !factor.power.free) {
            address.factorIn(m_chosen.emplace_back(m_form)).power.free = true;
            withPower(fixedAt(2 * factor.power.value));
        }
        if (factor.op == Op::Exp) {
            for (const double sign : {1, -1}) {
                Factor inverse = factor;
                inverse.argument = factor.argument * freeAt(sign);
                constexpr double slight = 0.2;
                const Term offset = constantTerm(freeAt(m_space.random.chance(0.5) ? slight : -slight));
                swapFactor(address, bracketFactor({offset, termOf(inverse, fixedAt(1))}, fixedAt(sign)));
            }
        } else if (factor.isSinusoid()) {
            address.factorIn(copy()).argument.push_back(constantTerm(freeAt(0)));
            withFunction(factor.op, 0.5);
            swapFactor(address, functionFactor(Op::Sin, factor.argument * freeAt(0.5), fixedAt(2)));
            withFunction(Op::Tanh);
        } else if (factor.isBracket()) {
            // (1 + u)^p is exp(p u) for small u, and a bracket is the start of any odd function's series.
            if (factor.argument.front().isConstant()) {
                const double rate = factor.power.value / factor.argument.front().coefficient.value;
                swapFactor(address, functionFactor(Op::Exp, Form(factor.argument.begin() + 1, factor.argument.end()) *
                                                                freeAt(rate)));
            }
            if (factor.power.is(1)) withFunction(Op::Log);
        } else {
            for (const Op op : {Op::Tanh, Op::Atan, Op::Sin})
                if (op != factor.op) withFunction(op);
        }
    }

    /// x becomes x + c, x + y, x - y, y or a function of x: at one place, or everywhere.
    void changeInput(const Address& address) {
        const Factor& factor = address.factorIn(m_form);
        if (!factor.isVariable()) return;
        Random& random = m_space.random;
        const InputRanges& ranges = m_space.rows.inputs->ranges;
        const int x = factor.variable;
        const int y = random.below(positive().size());
        const Term self = termOf(variableFactor(x), fixedAt(1));
        const auto size = [&](int v) { return std::max(std::abs(ranges.low[v]), std::abs(ranges.high[v])); };
        const double sign = random.chance(0.5) ? 1 : -1;
        Factor replacement;
        enum Change { Function, OtherInput, Shift, LikeSum, UnlikeSum };
        constexpr std::array changes = {Function, OtherInput, Shift, LikeSum, LikeSum, LikeSum, UnlikeSum, UnlikeSum};
        const Change change = changes[random.below(changes.size())];
        if (change == Function) {
            replacement = functionFactor(std::array{Op::Sin, Op::Cos, Op::Log, Op::Sin}[random.below(4)], {self});
        } else if (change == OtherInput && y != x) {
            replacement = variableFactor(y);
        } else if (change == Shift || y == x) {
            constexpr double upwardShift = 0.3;
            const double shift = sign > 0 ? upwardShift * size(x) : -random.uniform(0.5, 1) * ranges.low[x];
            replacement = bracketFactor({constantTerm(freeAt(shift)), self});
        } else {
            const double ratio = size(x) / size(y);
            constexpr double minor = 0.1;  // inputs of sizes further apart than this hardly share a unit
            const double share = change != UnlikeSum && ratio > minor && ratio < 1 / minor ? 1 : minor * ratio;
            replacement = bracketFactor({self, termOf(variableFactor(y), freeAt(sign * share))});
        }
        constexpr double everywhereShare = 0.25;
        if (random.chance(everywhereShare)) return m_made.push_back(substituted(m_form, x, replacement));
        replacement.power = factor.power;
        if (sign < 0 && !isInteger(factor.power.value) && random.chance(0.5))
            replacement.power = fixedAt(std::copysign(std::ceil(std::abs(factor.power.value)), factor.power.value));
        swapFactor(address, std::move(replacement));
    }

    /// The whole form inside a power or a function.
    void wrap() {
        if (m_factors.empty()) return;
        constexpr double nearlyOne = 1.0001;  // a power of 1 would be multiplied out again
        constexpr double gentleBend = 0.7;    // the argument's size: the function bends, but stays defined
        if (m_form.size() > 1) m_made.push_back({termOf(bracketFactor(m_form, freeAt(nearlyOne)))});
        const double largest = magnitudeQuantile(valuesOf(m_form, m_space.rows), 1);
        for (const Op op : {Op::Asin, Op::Tanh, Op::Sin, Op::Atan})
            m_made.push_back({termOf(functionFactor(op, m_form * freeAt(gentleBend / largest)))});
        m_made.push_back(
            {termOf(functionFactor(Op::Log, m_form * freeAt(gentleBend / largest) + constantTerm(fixedAt(1))))});
        m_made.push_back(Form{termOf(functionFactor(Op::Exp, m_form * freeAt(0.5 / largest)))} +
                         constantTerm(freeAt(0)));
    }

    Form m_form;
    Workspace& m_space;
    std::vector<Address> m_factors;
    std::vector<Form> m_made;
    std::vector<Form> m_chosen;
};

}  // namespace

std::vector<Form> editsOf(const Form& form, Workspace& space) {
    return Editor(form, space).all();
}

Reduction reduced(Form form, Random& random) {
    std::vector<Address> addresses = factorAddresses(form);
    if (addresses.empty()) return {std::move(form), {}};
    // A bracket or function is likelier to be the wrong part than a plain power.
    Address address = addresses[random.below(addresses.size())];
    constexpr int mostRetries = 3;
    for (int retry = 0; retry < mostRetries && address.factorIn(form).isVariable(); ++retry)
        address = addresses[random.below(addresses.size())];
    Reduction reduction;
    const Form inside = address.factorIn(form).argument;
    std::ranges::copy_if(inside, std::back_inserter(reduction.groups), std::not_fn(&Term::isConstant));
    if (reduction.groups.size() == 2)
        reduction.groups = {reduction.groups[0] * raised(reduction.groups[1], fixedAt(-1))};
    Form& holder = *sumsOf(form)[address.sum].sum;
    if (holder.size() > 1 && random.chance(0.5)) {
        holder.erase(holder.begin() + static_cast<std::ptrdiff_t>(address.term));
    } else {
        std::vector<Factor>& factors = holder[address.term].factors;
        factors.erase(factors.begin() + static_cast<std::ptrdiff_t>(address.factor));
        holder[address.term].coefficient.free = true;
    }
    reduction.form = std::move(form);
    return reduction;
}

}  // namespace blockfit
