#include "core/dynamics/rate_terms.h"

#include "core/form/normalize.h"
#include "core/score/grammar.h"
#include "core/score/settings.h"

#include <algorithm>
#include <cmath>
#include <unordered_set>

namespace blockfit {
namespace {

std::uint64_t termHash(Term term) {
    term.coefficient = freeAt(1);
    return shapeHash({std::move(term)});
}

/// A rate stays finite and smooth as a state runs out, which a state's negative or fractional power does not.
bool isSingularAtZero(const Factor& factor) {
    return factor.isVariable() && !factor.power.free && !(factor.power.value > 0 && isInteger(factor.power.value));
}

/// Those of each variable, and the sinusoids of the difference of any two that are tried as angles.
std::vector<Factor> plainFactors(const Rows& nodes, FunctionSet functions) {
    constexpr std::size_t mostForDifferences = 6;
    std::vector<Factor> factors;
    std::vector<int> angles;
    for (int v = 0; v < static_cast<int>(nodes.variables()); ++v) {
        const ShapeArgument u = argumentOfInput(nodes, v);
        if (!(u.span() > 0)) continue;
        bool isAngle = false;
        for (const Template& shape : templatesFor(use::RateFactor, u, functions, nodes.positive()))
            isAngle = factors.emplace_back(shape.variants[0].factors[0]).isSinusoid() || isAngle;
        if (!isAngle) continue;
        for (const int other : angles)
            for (const Op op : {Op::Sin, Op::Cos})
                factors.push_back(functionFactor(op, u.form * fixedAt(-1) + plainVariable(other)));
        if (angles.size() < mostForDifferences) angles.push_back(v);
    }
    return factors;
}

}  // namespace

RatePrior::RatePrior(std::size_t variables, std::size_t state, std::span<const Form> others)
    : m_variables(variables), m_state(static_cast<int>(state)) {
    for (const Form& other : others)
        for (const Term& term : other) m_known.push_back(termHash(term));
}

/// Sparse regression needs a prior that adds up over terms, so each is parsed as the one effect of a surface.
double RatePrior::of(const Term& term) const {
    constexpr double forANumber = 3.5;  // its Occam factor
    constexpr double forTheConstant = 1;
    constexpr double savedByOwnState = 0.7;
    constexpr double forAKnownShape = 1.5;
    if (variablesOf({term}).empty()) return forANumber + forTheConstant;
    double shape = Grammar::ofSurfaces().natsOf({constantTerm(freeAt(1)), term}, m_variables);
    for (const Factor& factor : term.factors) {
        if (isSingularAtZero(factor)) shape += PosteriorSettings().forAPoleInCorners;
        if (m_variables > 1 && factor.isVariable() && factor.variable == m_state && factor.power.value > 0)
            shape -= savedByOwnState;
    }
    if (!m_known.empty() && std::ranges::count(m_known, termHash(term)) > 0) shape = std::min(shape, forAKnownShape);
    return shape + forANumber * (1 + freeNumbersOf({term}) - term.coefficient.free);
}

double RatePrior::of(const Form& form) const {
    double nats = 0;
    for (const Term& term : form) nats += of(term);
    return nats;
}

bool isMonomial(const Term& term) {
    return std::ranges::all_of(term.factors, [](const Factor& factor) {
        return factor.isVariable() && !factor.power.free && isInteger(factor.power.value) && factor.power.value > 0;
    });
}

std::vector<Term> plainRateTerms(const Rows& nodes, FunctionSet functions) {
    constexpr int mostFactors = 5;
    constexpr std::size_t mostMonomials = 200;
    const std::size_t mostOthers = nodes.variables() == 1 ? 60 : 400;
    const RatePrior prior(nodes.variables(), nodes.variables(), {});
    const std::vector<Factor> factors = plainFactors(nodes, functions);
    using Costed = std::pair<double, Term>;
    std::array<std::vector<Costed>, 2> kinds{std::vector<Costed>{{0, constantTerm(freeAt(1))}}};
    std::unordered_set<std::uint64_t> seen{termHash(kinds[0][0].second)};
    std::unordered_set<std::uint64_t> grown;
    for (int round = 0; round < mostFactors; ++round) {
        std::vector<Term> parents;
        for (const std::vector<Costed>& kind : kinds)
            for (std::size_t i = 0; i < std::min(kind.size(), mostOthers / 4); ++i)
                if (grown.insert(termHash(kind[i].second)).second) parents.push_back(kind[i].second);
        for (const Term& parent : parents) {
            for (const Factor& factor : factors) {
                Form product{parent * factor};
                normalize(product, nodes.positive());
                if (product.size() == 1 && seen.insert(termHash(product[0])).second)
                    kinds[isMonomial(product[0]) ? 0 : 1].emplace_back(prior.of(product[0]), std::move(product[0]));
            }
        }
        for (std::vector<Costed>& kind : kinds) std::ranges::stable_sort(kind, {}, &Costed::first);
        kinds[0].resize(std::min(kinds[0].size(), mostMonomials));
        kinds[1].resize(std::min(kinds[1].size(), mostOthers));
    }
    std::vector<Term> terms;
    for (std::vector<Costed>& kind : kinds)
        for (Costed& each : kind) terms.push_back(std::move(each.second));
    return terms;
}

std::vector<Template> shapedRateTerms(const Rows& nodes, const Vocabulary& vocabulary) {
    std::vector<Template> shapes;
    const int variables = static_cast<int>(nodes.variables());
    for (int v = 0; v < variables; ++v) {
        std::ranges::move(templatesOf(nodes, vocabulary, v), std::back_inserter(shapes));
        std::ranges::move(
            templatesFor(use::RateTerm, argumentOfInput(nodes, v), vocabulary.functions, nodes.positive()),
            std::back_inserter(shapes));
        for (int other = 0; other < v && !vocabulary.ownTemplates.empty(); ++other)
            std::ranges::move(templatesOf(nodes, vocabulary, other, v), std::back_inserter(shapes));
    }
    if (vocabulary.ownTemplates.empty())
        std::erase_if(shapes, [](const Template& shape) { return freeNumbersOf({shape.variants.front()}) < 2; });
    return shapes;
}

}  // namespace blockfit
