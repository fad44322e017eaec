#include "core/dynamics/rate_terms.h"

#include "core/fit/compiled_form.h"
#include "core/form/cost.h"
#include "core/form/normalize.h"

#include <algorithm>
#include <cmath>
#include <unordered_set>

namespace blockfit {
namespace {

std::uint64_t termHash(Term term) {
    term.coefficient = freeAt(1);
    return shapeHash({std::move(term)});
}

/// Rate laws are mostly polynomial. Along one path, any other factor has many chances to imitate one.
double surchargeOn(const Factor& factor) {
    constexpr double forAFunction = 2;
    constexpr double forAPoleOrRoot = 2.5;
    const bool whole = !factor.power.free && isInteger(factor.power.value) && factor.power.value > 0;
    if (factor.isVariable()) return whole || factor.power.free ? 0 : forAPoleOrRoot;
    if (factor.isBracket()) return whole ? forAFunction : 0;
    return forAFunction + (whole ? 0 : forAPoleOrRoot);
}

std::vector<Factor> plainFactors(const Rows& nodes) {
    constexpr double narrowestAngle = 0.3;
    constexpr double widestAngle = 200;
    constexpr double largestExponent = 30;
    constexpr std::size_t mostForDifferences = 6;
    const InputRanges& ranges = nodes.inputs->ranges;
    std::vector<Factor> factors;
    std::vector<int> angles;
    for (int v = 0; v < static_cast<int>(nodes.variables()); ++v) {
        const double span = ranges.high[v] - ranges.low[v];
        if (!(span > 0)) continue;
        const Form x{plainVariable(v)};
        factors.push_back(variableFactor(v));
        if (ranges.low[v] > 0 || ranges.high[v] < 0) factors.push_back(variableFactor(v, fixedAt(-1)));
        if (ranges.low[v] > 0) {
            factors.push_back(variableFactor(v, fixedAt(0.5)));
            factors.push_back(functionFactor(Op::Log, x));
        } else if (ranges.high[v] > 0) {
            factors.push_back(functionFactor(Op::Abs, x));
        }
        if (span < narrowestAngle || span > widestAngle) continue;
        for (const Op op : {Op::Sin, Op::Cos, Op::Tan, Op::Tanh}) factors.push_back(functionFactor(op, x));
        factors.push_back(functionFactor(Op::Tan, x, fixedAt(-1)));
        if (std::max(-ranges.low[v], ranges.high[v]) < largestExponent)
            for (const double sign : {1, -1}) factors.push_back(functionFactor(Op::Exp, x * fixedAt(sign)));
        for (const int other : angles)
            for (const Op op : {Op::Sin, Op::Cos})
                factors.push_back(functionFactor(op, x * fixedAt(-1) + plainVariable(other)));
        if (angles.size() < mostForDifferences) angles.push_back(v);
    }
    return factors;
}

}  // namespace

RatePrice::RatePrice(std::size_t variables, std::size_t state, std::span<const Form> others)
    : m_variables(variables), m_state(static_cast<int>(state)) {
    for (const Form& other : others)
        for (const Term& term : other) m_known.push_back(termHash(term));
}

double RatePrice::of(const Term& term) const {
    constexpr double forACoefficient = 3.5;
    constexpr double forTheConstant = 1;
    constexpr double savedByOwnState = 0.7;
    constexpr double forAKnownShape = 1.5;
    if (term.isConstant()) return forACoefficient + forTheConstant;
    double shape = 0;
    for (const Factor& factor : term.factors) {
        shape += costOf(factor, m_variables) + surchargeOn(factor);
        if (m_variables > 1 && factor.isVariable() && factor.variable == m_state && factor.power.value > 0)
            shape -= savedByOwnState;
    }
    if (!m_known.empty() && std::ranges::count(m_known, termHash(term)) > 0) {
        const int innerNumbers = freeNumbersOf({term}) - term.coefficient.free;
        shape = std::min(shape, forAKnownShape + forACoefficient * innerNumbers);
    }
    return forACoefficient + shape;
}

double RatePrice::of(const Form& form) const {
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
    const RatePrice price(nodes.variables(), nodes.variables(), {});
    std::vector<Factor> factors = plainFactors(nodes);
    std::erase_if(factors, [&](const Factor& factor) { return !usesOnly({termOf(factor)}, functions); });
    using Priced = std::pair<double, Term>;
    std::array<std::vector<Priced>, 2> kinds{std::vector<Priced>{{0, constantTerm(freeAt(1))}}};
    std::unordered_set<std::uint64_t> seen{termHash(kinds[0][0].second)};
    std::unordered_set<std::uint64_t> grown;
    for (int round = 0; round < mostFactors; ++round) {
        std::vector<Term> parents;
        for (const std::vector<Priced>& kind : kinds)
            for (std::size_t i = 0; i < std::min(kind.size(), mostOthers / 4); ++i)
                if (grown.insert(termHash(kind[i].second)).second) parents.push_back(kind[i].second);
        for (const Term& parent : parents) {
            for (const Factor& factor : factors) {
                Form product{parent * factor};
                normalize(product, nodes.positive());
                if (product.size() == 1 && seen.insert(termHash(product[0])).second)
                    kinds[isMonomial(product[0]) ? 0 : 1].emplace_back(price.of(product[0]), std::move(product[0]));
            }
        }
        for (std::vector<Priced>& kind : kinds) std::ranges::stable_sort(kind, {}, &Priced::first);
        kinds[0].resize(std::min(kinds[0].size(), mostMonomials));
        kinds[1].resize(std::min(kinds[1].size(), mostOthers));
    }
    std::vector<Term> terms;
    for (std::vector<Priced>& kind : kinds)
        for (Priced& each : kind) terms.push_back(std::move(each.second));
    return terms;
}

std::vector<Template> shapedRateTerms(const Rows& nodes, const Vocabulary& vocabulary) {
    std::vector<Template> shapes;
    const int variables = static_cast<int>(nodes.variables());
    for (int v = 0; v < variables; ++v) {
        std::ranges::move(templatesOf(nodes, vocabulary, v), std::back_inserter(shapes));
        const double typical = magnitudeQuantile(nodes.inputs->plain[v], 0.5);
        for (const double power : {1, 2}) {
            if (!(typical > 0) || (power == 1 && nodes.inputs->ranges.low[v] < 0)) continue;
            Template saturation;
            for (const double half : {0.03, 0.2, 1.0, 5.0}) {
                const Form below{constantTerm(freeAt(std::pow(half * typical, power))), plainVariable(v, power)};
                saturation.variants.push_back(termOf(bracketFactor(below, fixedAt(-1))) * plainVariable(v, power));
            }
            // So common that they are drawn more often than other shapes.
            shapes.insert(shapes.end(), power == 1 ? 4 : 2, saturation);
        }
        for (int other = 0; other < v && !vocabulary.ownTemplates.empty(); ++other)
            std::ranges::move(templatesOf(nodes, vocabulary, other, v), std::back_inserter(shapes));
    }
    if (vocabulary.ownTemplates.empty())
        std::erase_if(shapes, [](const Template& shape) { return freeNumbersOf({shape.variants.front()}) < 2; });
    return shapes;
}

}  // namespace blockfit
