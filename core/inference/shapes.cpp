#include "core/inference/shapes.h"

#include "core/form/convert.h"
#include "core/form/normalize.h"
#include "core/formula/parameters.h"
#include "core/score/gate.h"

#include <algorithm>
#include <cmath>
#include <optional>

namespace blockfit {
namespace {

/// Whether each item has a partner of its own.
template <typename Item, typename Alike>
bool pairOff(const std::vector<Item>& a, const std::vector<Item>& b, const Alike& alike) {
    if (a.size() != b.size()) return false;
    std::vector<const Item*> open;
    open.reserve(b.size());
    for (const Item& item : b) open.push_back(&item);
    for (const Item& item : a) {
        const auto partner = std::ranges::find_if(open, [&](const Item* other) { return alike(item, *other); });
        if (partner == open.end()) return false;
        open.erase(partner);
    }
    return true;
}

bool powersAlike(Number a, Number b) {
    constexpr double nearShare = 0.25;
    if (!a.free && !b.free) return a.value == b.value;
    return std::abs(a.value - b.value) <= nearShare * std::max(std::abs(a.value), std::abs(b.value));
}

bool sumsAlike(const Form& a, const Form& b);

bool factorsAlike(const Factor& a, const Factor& b) {
    if (!powersAlike(a.power, b.power)) return false;
    if (a.isVariable() || b.isVariable()) return a.op == b.op && a.variable == b.variable;
    if (!a.isSinusoid() || !b.isSinusoid()) return a.op == b.op && sumsAlike(a.argument, b.argument);
    // A sine is a cosine whose phase was snapped.
    const auto withoutPhase = [](Form argument) {
        std::erase_if(argument, [](const Term& term) { return term.isConstant(); });
        return argument;
    };
    return sumsAlike(withoutPhase(a.argument), withoutPhase(b.argument));
}

bool sumsAlike(const Form& a, const Form& b) {
    return pairOff(a, b, [](const Term& x, const Term& y) { return pairOff(x.factors, y.factors, factorsAlike); });
}

/// Nothing for a formula that is too large to rank.
std::optional<Form> standardSpelling(const Expression& formula, const Positivity& positive) {
    if (!Gate::refusalOf(formula).empty()) return std::nullopt;
    Form form = toForm(formula);
    forEachTerm(form, [](Term& term) { term.coefficient.free = true; });
    normalize(form, positive);
    return form;
}

}  // namespace

std::vector<std::size_t> shapeNumbers(std::span<const Expression> formulas, std::span<const Variable> inputs) {
    Positivity positive;
    for (const Variable& input : inputs) positive.push_back(input.min > 0);
    std::vector<std::optional<Form>> forms;
    std::vector<std::size_t> firsts;
    std::vector<std::size_t> numbers;
    for (std::size_t i = 0; i < formulas.size(); ++i) {
        forms.push_back(standardSpelling(formulas[i], positive));
        const auto known = std::ranges::find_if(firsts, [&](std::size_t first) {
            const std::optional<Form>& a = forms[first];
            const std::optional<Form>& b = forms[i];
            return a && b ? sumsAlike(*a, *b) : sameShape(formulas[first], formulas[i]);
        });
        numbers.push_back(known - firsts.begin());
        if (known == firsts.end()) firsts.push_back(i);
    }
    return numbers;
}

}  // namespace blockfit
