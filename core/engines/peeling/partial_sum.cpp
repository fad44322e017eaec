#include "core/engines/peeling/partial_sum.h"

#include "core/engines/logarithms.h"

#include <algorithm>

namespace blockfit {
namespace {

Form openTermsOf(Form sparseFit, bool ofProduct) {
    std::erase_if(sparseFit, [&](const Term& term) {
        if (term.isConstant()) return true;
        if (!ofProduct) return false;
        const Factor factor = exponentiated({term}).front().factors.front();
        return factor.isBracket() && factor.argument.size() == 1 && isPlane(factor.argument);
    });
    return sparseFit;
}

}  // namespace

std::vector<int> openInputsOf(const Form& sparseFit, bool ofProduct) {
    return variablesOf(openTermsOf(sparseFit, ofProduct));
}

std::vector<int> inputsOfProxies(const Form& sparseFit, bool ofProduct, Random& random) {
    constexpr double chanceOfAll = 0.7;
    constexpr double chanceOfOne = 0.3;
    const Form open = openTermsOf(sparseFit, ofProduct);
    std::vector<int> inputs = variablesOf(open.empty() ? sparseFit : open);
    if (open.empty() || (inputs.size() <= mostInputsOfProxies && random.chance(chanceOfAll))) return inputs;
    // The later of two, since proxies are chosen last.
    const auto lateTerm = [&] {
        const int first = random.below(open.size());
        return open[std::max(first, random.below(open.size()))];
    };
    Form proxies{lateTerm()};
    if (random.chance(0.5)) proxies.push_back(lateTerm());
    inputs = variablesOf(proxies);
    if (random.chance(chanceOfOne)) return {inputs[random.below(inputs.size())]};
    return inputs;
}

PartialSum partialSumOf(const Form& sparseFit, bool ofProduct, const std::vector<int>& proxied, std::size_t inputs,
                        const Rows& rows, Random& random) {
    constexpr int fewProxies = 3;
    constexpr int manyProxies = 8;
    constexpr double chanceThatAnyUseIsAProxy = 0.4;
    constexpr double chanceOfPolynomial = 0.3;
    constexpr std::size_t shortTerms = 30;
    const bool narrow = proxied.size() <= mostInputsOfProxies;
    // Too many proxies would span the missing terms, and hide them.
    int proxiesLeft = random.below(random.chance(0.5) ? fewProxies : manyProxies);
    PartialSum sum{{constantTerm(freeAt(1))}, {constantTerm(fixedAt(1))}, !ofProduct};
    if (narrow && proxiesLeft < fewProxies && std::ranges::includes(proxied, openInputsOf(sparseFit, ofProduct)))
        sum.shortestTried = shortTerms;
    const bool anyUse = random.chance(chanceThatAnyUseIsAProxy);
    for (const Term& term : sparseFit) {
        const std::vector<int> used = variablesOf({term});
        const bool mayBeProxy = narrow && (anyUse ? std::ranges::find_first_of(used, proxied) != used.end()
                                                  : std::ranges::includes(proxied, used));
        if (!used.empty() && (!mayBeProxy || proxiesLeft-- > 0)) sum.terms.push_back(term);
    }
    for (int v = 0; v < static_cast<int>(inputs); ++v) {
        if (ofProduct)
            if (std::optional<Term> logarithm = logOfInput(v, rows)) sum.terms.push_back(std::move(*logarithm));
        if (std::ranges::binary_search(proxied, v)) {
            const bool polynomial = !ofProduct && proxied.size() == 1 && random.chance(chanceOfPolynomial);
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
