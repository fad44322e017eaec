#include "core/engines/peeling/unfinished.h"

#include "core/engines/logarithms.h"

#include <algorithm>

namespace blockfit {
namespace {

Form openTermsOf(Form sketch, bool ofProduct) {
    std::erase_if(sketch, [&](const Term& term) {
        if (term.isConstant()) return true;
        if (!ofProduct) return false;
        const Factor factor = exponentiated({term}).front().factors.front();
        return factor.isBracket() && factor.argument.size() == 1 && isPlane(factor.argument);
    });
    return sketch;
}

}  // namespace

std::vector<int> openInputsOf(const Form& sketch, bool ofProduct) {
    return variablesOf(openTermsOf(sketch, ofProduct));
}

std::vector<int> inputsOfPatches(const Form& sketch, bool ofProduct, Random& random) {
    constexpr double chanceOfAll = 0.7;
    constexpr double chanceOfOne = 0.3;
    const Form open = openTermsOf(sketch, ofProduct);
    std::vector<int> inputs = variablesOf(open.empty() ? sketch : open);
    if (open.empty() || (inputs.size() <= mostInputsOfPatches && random.chance(chanceOfAll))) return inputs;
    // The later of two, since patches are chosen last.
    const auto lateTerm = [&] {
        const int first = random.below(open.size());
        return open[std::max(first, random.below(open.size()))];
    };
    Form patches{lateTerm()};
    if (random.chance(0.5)) patches.push_back(lateTerm());
    inputs = variablesOf(patches);
    if (random.chance(chanceOfOne)) return {inputs[random.below(inputs.size())]};
    return inputs;
}

Unfinished unfinishedSum(const Form& sketch, bool ofProduct, const std::vector<int>& patched, std::size_t inputs,
                         const Rows& rows, Random& random) {
    constexpr int fewPatches = 3;
    constexpr int manyPatches = 8;
    constexpr double chanceThatAnyUseIsAPatch = 0.4;
    constexpr double chanceOfPolynomial = 0.3;
    constexpr std::size_t shortTerms = 30;
    const bool narrow = patched.size() <= mostInputsOfPatches;
    // Too many patches leave nothing to tell the missing terms by.
    int patchesLeft = random.below(random.chance(0.5) ? fewPatches : manyPatches);
    Unfinished sum{{constantTerm(freeAt(1))}, {constantTerm(fixedAt(1))}, !ofProduct};
    if (narrow && patchesLeft < fewPatches && std::ranges::includes(patched, openInputsOf(sketch, ofProduct)))
        sum.shortestTried = shortTerms;
    const bool anyUse = random.chance(chanceThatAnyUseIsAPatch);
    for (const Term& term : sketch) {
        const std::vector<int> used = variablesOf({term});
        const bool mayPatch = narrow && (anyUse ? std::ranges::find_first_of(used, patched) != used.end()
                                                : std::ranges::includes(patched, used));
        if (!used.empty() && (!mayPatch || patchesLeft-- > 0)) sum.terms.push_back(term);
    }
    for (int v = 0; v < static_cast<int>(inputs); ++v) {
        if (ofProduct)
            if (std::optional<Term> logarithm = logOfInput(v, rows)) sum.terms.push_back(std::move(*logarithm));
        if (std::ranges::binary_search(patched, v)) {
            const bool polynomial = !ofProduct && patched.size() == 1 && random.chance(chanceOfPolynomial);
            const int degree = polynomial ? 2 + random.below(3) : random.below(2);
            for (int power = 1; power <= degree; ++power) sum.terms.push_back(plainVariable(v, power));
        } else if (!ofProduct) {
            sum.terms.push_back(plainVariable(v));
            sum.multipliers.push_back(plainVariable(v));
        }
    }
    return sum;
}

}  // namespace blockfit
