#include "core/dynamics/system_builder.h"

#include "core/base/indices.h"
#include "core/base/parallel.h"
#include "core/dynamics/weak_form.h"

#include <algorithm>

namespace blockfit {
namespace {

/// Tempered likelihoods: each state's best rate at each of these shares of the sample size, from short to accurate.
constexpr std::array temperedShares = {0.04, 0.12, 0.35, 1.0};

bool isSameTerm(const Term& a, const Term& b) {
    return !a.isConstant() && sameFactors(a, b);
}

}  // namespace

SystemBuilder::SystemBuilder(const TimeSeries& series, const TimeGrid& grid, std::span<const EquationRules> rules,
                             SystemArchive& archive, Budget& budget)
    : m_series(series), m_grid(grid), m_rules(rules), m_archive(archive), m_objective(archive.objective()),
      m_budget(budget), m_terms(rules.size()) {
    for (const EquationRules& each : rules) m_vocabularies.push_back({each.options.functions, each.options.templates});
}

/// The other equations' shaped terms, as they are and with the two states exchanged.
std::vector<Term> SystemBuilder::borrowedTerms(const RankedSystem& base, std::size_t state) const {
    std::vector<Term> terms;
    for (std::size_t other = 0; other < m_series.states(); ++other) {
        std::vector<int> exchanged = indicesBelow(m_series.variables());
        for (std::size_t first = 0; first < m_series.dimensions(); first += m_series.states())
            std::swap(exchanged[first + state], exchanged[first + other]);
        for (const Term& term : base.forms[other]) {
            if (other == state || isMonomial(term)) continue;
            terms.push_back(term);
            terms.push_back(renumbered({term}, exchanged).front());
        }
    }
    return terms;
}

RateSearch SystemBuilder::searchState(const WeakForms& weak, const RankedSystem& base, std::size_t state,
                                      const PassPlan& plan, std::uint64_t seed) {
    const Vocabulary& vocabulary = m_vocabularies[state];
    std::vector<Form> others = base.forms;
    others[state].clear();
    const std::size_t rows = m_grid.predictedRows() * (plan.memory > 0 ? 1 : m_series.states());
    RateSearch search{weak.nodes(),
                      plan.memory > 0 ? weak.alone(state, plan.memory, plan.discountsRoughSteps) : weak.coupled(state),
                      static_cast<double>(rows),
                      m_objective.priorFor(state, others),
                      vocabulary,
                      m_budget,
                      Random(seed, state)};
    if (m_terms[state].empty()) m_terms[state] = plainRateTerms(weak.nodes(), vocabulary.functions);
    std::vector<Term> terms = m_terms[state];
    if (plan.onlyMonomials) std::erase_if(terms, std::not_fn(isMonomial));
    for (Term& term : borrowedTerms(base, state)) terms.push_back(std::move(term));
    search.addSums(std::move(terms), base.forms[state]);
    if (m_series.roles.usesClock && !plan.onlyMonomials) search.addSinusoid(static_cast<int>(m_series.variables()) - 1);
    if (plan.grafts > 0) search.addGrafts(plan.grafts);
    if (plan.buildingSteps > 0) search.addBuilt(plan.buildingSteps);
    std::erase_if(search.found, [&](const Candidate& each) {
        const std::optional<Expression> equation = m_rules[state].gate.written(each.form);
        return !equation || !m_rules[state].admits(*equation);
    });
    return search;
}

void SystemBuilder::pass(const PassPlan& plan, Random& random) {
    const std::size_t states = m_series.states();
    RankedSystem base = plan.afresh ? m_archive.empty() : m_archive.chooseBase(random);
    if (plan.afresh && plan.interpolating) base.fit = interpolatingSystem(m_series, m_grid);
    if (smoothedPath(m_series, m_grid, base.fit).empty()) base = m_archive.empty();
    const WeakForms weak(m_series, m_grid, base.fit);
    m_objective.setNodes(weak.nodes());
    const std::uint64_t seed = random.bits();
    std::vector<std::optional<RateSearch>> searches(states);
    parallelFor(states, [&](std::size_t i) { searches[i].emplace(searchState(weak, base, i, plan, seed)); });

    const double before = m_archive.best().length();
    for (const double share : temperedShares) {
        std::vector<Form> forms = base.forms;
        for (std::size_t i = 0; i < states; ++i)
            if (const Candidate* rate = searches[i]->shortest(share)) forms[i] = rate->form;
        if (!isExactInEveryState(m_archive.best()) || m_objective.costOfForms(forms) < m_archive.best().cost)
            m_archive.queue(std::move(forms));
    }
    m_archive.rankQueued(plan.afresh ? withInflatedNoise(m_grid, base.fit) : base.fit);

    // Then one equation at a time, in the best system if the round began with none.
    if (m_archive.best().length() < before) m_archive.prune();
    if (plan.afresh) base = m_archive.best();
    for (std::size_t i = 0; i < states; ++i) queueChanges(base, i, *searches[i]);
    const std::vector<RankedSystem> changed = m_archive.rankQueued(base.fit);
    std::vector<Form> together = base.forms;
    for (std::size_t i = 0; i < states; ++i) {
        const RankedSystem* winner = &base;
        for (const RankedSystem& each : changed)
            if (shapeHash(each.forms[i]) != shapeHash(base.forms[i]) && each.length() < winner->length())
                winner = &each;
        together[i] = winner->forms[i];
    }
    m_archive.queue(std::move(together));
    queueExchanges(m_archive.best(), searches);
    m_archive.rankQueued(m_archive.best().fit);
    if (m_archive.best().length() < before) m_archive.prune();
}

void SystemBuilder::queueChanges(const RankedSystem& base, std::size_t state, const RateSearch& search) {
    constexpr int mostChanges = 4;
    const auto tryRate = [&](const Form& rate) {
        std::vector<Form> forms = base.forms;
        forms[state] = rate;
        if (base.fit.isExact(state) && m_objective.costOfForms(forms) >= m_objective.costOfForms(base.forms))
            return false;
        return m_archive.queue(std::move(forms), 1);
    };
    int changes = 0;
    for (const double share : temperedShares)
        if (const Candidate* rate = search.shortest(share)) changes += tryRate(rate->form);
    for (std::size_t i = 0; i < search.found.size() && changes < mostChanges; ++i)
        changes += tryRate(search.found[i].form);
    // The weak form misjudges a rate that is much stiffer than the base's, so a cheap one is integrated whatever its
    // score.
    const double cost = search.prior.of(base.forms[state]);
    for (const Candidate& rate : search.found)
        if (rate.cost < cost - 1 && tryRate(rate.form)) break;
    if (base.forms[state].size() == 1) tryRate({});
}

/// Pairs of rates with a term in common, which may be cheap together though neither is alone.
void SystemBuilder::queueExchanges(const RankedSystem& base, std::span<const std::optional<RateSearch>> searches) {
    constexpr double mostBehind = 12;
    constexpr int mostExchanges = 2;
    if (isExactInEveryState(base)) return;
    std::vector<std::pair<double, std::vector<Form>>> pairs;
    for (std::size_t i = 0; i < searches.size(); ++i) {
        for (std::size_t j = 0; j < i; ++j) {
            const auto first = searches[i]->contenders(mostBehind);
            const auto second = searches[j]->contenders(mostBehind);
            for (const auto& [one, oneMisfit] : first) {
                for (const auto& [other, otherMisfit] : second) {
                    if (std::ranges::find_first_of(*one, *other, isSameTerm) == one->end()) continue;
                    std::vector<Form> forms = base.forms;
                    forms[i] = *one;
                    forms[j] = *other;
                    const double length = oneMisfit + otherMisfit + m_objective.costOfForms(forms);
                    pairs.emplace_back(length, std::move(forms));
                }
            }
        }
    }
    std::ranges::stable_sort(pairs, {}, [](const auto& pair) { return pair.first; });
    for (std::size_t p = 0, taken = 0; p < pairs.size() && taken < mostExchanges; ++p)
        taken += m_archive.queue(std::move(pairs[p].second), 1);
}

}  // namespace blockfit
