#include "core/dynamics/system_search.h"

#include "core/base/indices.h"
#include "core/base/parallel.h"
#include "core/dynamics/proposals.h"
#include "core/dynamics/weak_form.h"

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace blockfit {
namespace {

/// Systems are made of each state's briefest rate if the rows were worth these shares: from short to accurate.
constexpr std::array evidenceShares = {0.04, 0.12, 0.35, 1.0};
constexpr std::size_t mostKeptSystems = 300;

/// What a round does.
struct RoundPlan {
    bool afresh = false;    ///< Whether it starts from the rows alone, not from a system found.
    double memory = 0;      ///< Of the weak form with each state alone; 0 for the coupled one.
    bool trusting = false;  ///< If afresh: whether the path goes through the rows, with no smoothing.
    bool wary = false;      ///< As in WeakForms::alone().
    bool onlyMonomials = false;
    int grafts = 0;
    int buildingRounds = 0;
};

bool isSameTerm(const Term& a, const Term& b) {
    return !a.isConstant() && sameFactors(a, b);
}

std::uint64_t systemHash(std::span<const Form> forms) {
    std::uint64_t hash = 0;
    for (const Form& form : forms) hash = mixBits(hash, shapeHash(form));
    return hash;
}

class SystemSearch {
public:
    SystemSearch(const TimeSeries& series, const Track& track, std::span<const EquationRules> rules, Budget& budget)
        : m_series(series), m_track(track), m_rules(rules), m_judge(series, track, rules), m_budget(budget),
          m_random(rules.front().options.seed), m_empty{emptySystem(series, track, budget),
                                                        std::vector<Form>(series.states())} {
        m_empty.admitted = holdsForAll([&](std::size_t i) { return rules[i].admits(m_empty.fit.equations[i]); });
        m_systems.push_back(m_empty);
    }

    SystemSearchResult run(const std::function<void(const RankedSystem&)>& onRound) {
        constexpr double clearGain = 1;
        const std::uint64_t mostEvaluations = m_rules.front().options.maxEvaluations;
        if (mostEvaluations > 0) m_budget.limitEvaluations(mostEvaluations);
        StopReason reason = StopReason::Finished;
        for (int round = 0, idle = 0; std::isfinite(m_empty.fit.nats) && idle < patience(); ++round) {
            if (m_budget.spent()) {
                reason = m_budget.stopRequested()          ? StopReason::Stopped
                         : m_budget.evaluationsLeft() == 0 ? StopReason::EvaluationLimit
                                                           : StopReason::TimeLimit;
                break;
            }
            const double before = best().length();
            const RoundPlan plan = planOf(round);
            play(plan);
            if (best().length() < before) prune();
            idle = best().length() < before - clearGain ? 0 : idle + 1;
            onRound(best());
        }
        m_budget.limitEvaluations(Budget::unlimited);
        return {std::move(m_systems), reason};
    }

private:
    [[nodiscard]] const RankedSystem& best() const { return m_systems.front(); }

    [[nodiscard]] bool holdsForAll(const auto& test) const {
        for (std::size_t state = 0; state < m_series.states(); ++state)
            if (!test(state)) return false;
        return true;
    }

    /// After so many rounds without a gain, the search has earned its verdict.
    [[nodiscard]] int patience() const {
        constexpr double plainRate = 36;  // nats; a dearer one that is exact may be a series for something shorter
        constexpr int ifExactAndPlain = 3;
        constexpr int ifExact = 30;
        constexpr int ifNoisy = 20;
        if (!best().isSound()) return INT32_MAX;
        const bool isLong = std::ranges::any_of(best().fit.equations, couldImitate);
        if (isExact(best()))
            return !isLong && best().cost < plainRate * static_cast<double>(m_series.states()) ? ifExactAndPlain
                                                                                               : ifExact;
        return !isLong && holdsForAll([&](std::size_t i) { return leavesOnlyNoise(best().fit, m_track, i); })
                   ? ifNoisy
                   : INT32_MAX;
    }

    RoundPlan planOf(int round) {
        constexpr int roundsBeforeShapes = 4;
        constexpr int cycle = 6;
        constexpr double shortestMemory = 0.5;
        constexpr double longestMemory = 30;
        constexpr int grafts = 25;
        constexpr int mostBuildingRounds = 40;
        if (round == 0) return {.afresh = true, .memory = 1, .trusting = true, .wary = true, .onlyMonomials = true};
        if (round == 1) return {.afresh = true, .memory = std::sqrt(longestMemory)};
        const bool noisy = holdsForAll([&](std::size_t i) { return best().fit.correlations[i] < 0.5; });
        RoundPlan plan{.afresh = round % cycle == cycle - 1 && !isExact(best())};
        if (plan.afresh || round % 2 == (noisy ? 1 : 0))
            plan.memory = m_random.logUniform(shortestMemory, longestMemory);
        plan.trusting = m_random.chance(0.5);
        plan.wary = m_random.chance(0.5);
        plan.onlyMonomials = plan.afresh && m_random.chance(0.5);
        if (round < roundsBeforeShapes || plan.afresh) return plan;
        plan.grafts = grafts;
        if (round % 3 == 0) plan.buildingRounds = std::min(round, mostBuildingRounds);
        return plan;
    }

    /// The best, until it has had its turns. A rival lets two equations change together.
    const RankedSystem& chooseBase() {
        constexpr std::size_t rivals = 12;
        constexpr double natsForATurn = 3;
        constexpr double bestShare = 0.3;
        const std::span near =
            std::span(m_systems).first(m_random.chance(bestShare) ? 1 : std::min(rivals, m_systems.size()));
        const RankedSystem& base = *std::ranges::min_element(near, {}, [&](const RankedSystem& system) {
            const int turns = m_turns[systemHash(system.forms)];
            return system.length() + natsForATurn * turns * turns;
        });
        ++m_turns[systemHash(base.forms)];
        return base;
    }

    /// The other equations' shaped terms, as they are and with the two states exchanged.
    [[nodiscard]] std::vector<Term> borrowedTerms(const RankedSystem& base, std::size_t state) const {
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

    [[nodiscard]] RateSearch searchState(const WeakForms& weak, const RankedSystem& base, std::size_t state,
                                         const RoundPlan& plan, const Vocabulary& vocabulary, std::uint64_t seed) {
        std::vector<Form> others = base.forms;
        others[state].clear();
        const std::size_t rows = m_track.predictedRows() * (plan.memory > 0 ? 1 : m_series.states());
        RateSearch search{weak.nodes(),
                          plan.memory > 0 ? weak.alone(state, plan.memory, plan.wary) : weak.coupled(state),
                          static_cast<double>(rows),
                          m_judge.priceFor(state, others),
                          vocabulary,
                          m_budget,
                          Random(seed, state)};
        if (m_terms[state].empty()) m_terms[state] = plainRateTerms(weak.nodes(), vocabulary.functions);
        std::vector<Term> terms = m_terms[state];
        if (plan.onlyMonomials) std::erase_if(terms, std::not_fn(isMonomial));
        for (Term& term : borrowedTerms(base, state)) terms.push_back(std::move(term));
        search.addSums(std::move(terms), base.forms[state]);
        if (m_series.roles.usesClock && !plan.onlyMonomials)
            search.addSinusoid(static_cast<int>(m_series.variables()) - 1);
        if (plan.grafts > 0) search.addGrafts(plan.grafts);
        if (plan.buildingRounds > 0) search.addBuilt(plan.buildingRounds);
        std::erase_if(search.found, [&](const Candidate& each) {
            const std::optional<Expression> equation = m_rules[state].gate.written(each.form);
            return !equation || !m_rules[state].admits(*equation);
        });
        return search;
    }

    void play(const RoundPlan& plan) {
        const std::size_t states = m_series.states();
        RankedSystem base = plan.afresh ? m_empty : chooseBase();
        if (plan.afresh && plan.trusting) base.fit = trustingSystem(m_series, m_track);
        if (likeliestPath(m_series, m_track, base.fit).empty()) base = m_empty;
        const WeakForms weak(m_series, m_track, base.fit);
        m_judge.setNodes(weak.nodes());
        m_terms.resize(states);
        const std::uint64_t seed = m_random.bits();
        std::vector<Vocabulary> vocabularies;
        for (const EquationRules& rules : m_rules)
            vocabularies.push_back({rules.options.functions, rules.options.templates});
        std::vector<std::optional<RateSearch>> searches(states);
        parallelFor(states, [&](std::size_t i) {
            searches[i].emplace(searchState(weak, base, i, plan, vocabularies[i], seed));
        });

        const double before = best().length();
        std::vector<std::vector<Form>> trials;
        for (const double share : evidenceShares) {
            std::vector<Form> forms = base.forms;
            for (std::size_t i = 0; i < states; ++i)
                if (const Candidate* rate = searches[i]->briefest(share)) forms[i] = rate->form;
            if (!isExact(best()) || m_judge.costOfForms(forms) < best().cost) enlist(std::move(forms), trials);
        }
        rank(std::exchange(trials, {}), plan.afresh ? loosened(m_track, base.fit) : base.fit);

        // Then one equation at a time, in the best system if the round began with none.
        if (best().length() < before) prune();
        if (plan.afresh) base = best();
        for (std::size_t i = 0; i < states; ++i) enlistChanges(base, i, *searches[i], trials);
        const std::vector<RankedSystem> changed = rank(std::exchange(trials, {}), base.fit);
        std::vector<Form> together = base.forms;
        for (std::size_t i = 0; i < states; ++i) {
            const RankedSystem* winner = &base;
            for (const RankedSystem& each : changed)
                if (shapeHash(each.forms[i]) != shapeHash(base.forms[i]) && each.length() < winner->length())
                    winner = &each;
            together[i] = winner->forms[i];
        }
        enlist(std::move(together), trials);
        enlistExchanges(best(), searches, trials);
        rank(std::move(trials), best().fit);
    }

    /// Tries the best system without its faintest terms, which may have made up for faults since mended.
    void prune() {
        for (double before = std::numeric_limits<double>::infinity(); best().length() < before;) {
            before = best().length();
            std::vector<std::vector<Form>> trials;
            std::vector<Form> plain(m_series.states());
            for (std::size_t i = 0; i < plain.size(); ++i) {
                const std::vector<double> shares = m_judge.sharesOf(best().forms[i]);
                for (std::size_t t = 0; t < shares.size(); ++t)
                    if (!(shares[t] < faintShare)) plain[i].push_back(best().forms[i][t]);
                constexpr double minorShare = 0.05;
                const auto least = std::ranges::min_element(shares);
                if (least == shares.end() || *least > minorShare) continue;
                std::vector<Form> forms = best().forms;
                forms[i].erase(forms[i].begin() + (least - shares.begin()));
                enlist(std::move(forms), trials);
            }
            if (systemHash(plain) != systemHash(best().forms)) enlist(std::move(plain), trials);
            rank(std::move(trials), best().fit);
        }
    }

    /// A system may be fitted again from another start, but only a few times.
    bool enlist(std::vector<Form> forms, std::vector<std::vector<Form>>& trials, int mostTimes = 3) {
        const std::uint64_t hash = systemHash(forms);
        const auto isSame = [&](const std::vector<Form>& other) { return systemHash(other) == hash; };
        if (std::ranges::any_of(trials, isSame) || m_tried[hash] >= mostTimes) return false;
        ++m_tried[hash];
        trials.push_back(std::move(forms));
        return true;
    }

    void enlistChanges(const RankedSystem& base, std::size_t state, const RateSearch& search,
                       std::vector<std::vector<Form>>& trials) {
        constexpr int mostChanges = 4;
        const auto tryRate = [&](const Form& rate) {
            std::vector<Form> forms = base.forms;
            forms[state] = rate;
            if (base.fit.isExact(state) && m_judge.costOfForms(forms) >= m_judge.costOfForms(base.forms)) return false;
            return enlist(std::move(forms), trials, 1);
        };
        int changes = 0;
        for (const double share : evidenceShares)
            if (const Candidate* rate = search.briefest(share)) changes += tryRate(rate->form);
        for (std::size_t i = 0; i < search.found.size() && changes < mostChanges; ++i)
            changes += tryRate(search.found[i].form);
        // The weak form misjudges a rate that is much stiffer than the base's, so a cheap one gets a turn on trust.
        const double cost = search.price.of(base.forms[state]);
        for (const Candidate& rate : search.found)
            if (rate.cost < cost - 1 && tryRate(rate.form)) break;
        if (base.forms[state].size() == 1) tryRate({});
    }

    /// Pairs of rates with a term in common, which may be cheap together though neither is alone.
    void enlistExchanges(const RankedSystem& base, std::span<const std::optional<RateSearch>> searches,
                         std::vector<std::vector<Form>>& trials) {
        constexpr double mostBehind = 12;
        constexpr int mostExchanges = 2;
        if (isExact(base)) return;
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
                        const double length = oneMisfit + otherMisfit + m_judge.costOfForms(forms);
                        pairs.emplace_back(length, std::move(forms));
                    }
                }
            }
        }
        std::ranges::stable_sort(pairs, {}, [](const auto& pair) { return pair.first; });
        for (std::size_t p = 0, taken = 0; p < pairs.size() && taken < mostExchanges; ++p)
            taken += enlist(std::move(pairs[p].second), trials, 1);
    }

    [[nodiscard]] bool isExact(const RankedSystem& system) const {
        return holdsForAll([&](std::size_t i) { return system.fit.isExact(i); });
    }

    /// Fits the systems and files them. Returns those that could be integrated.
    std::vector<RankedSystem> rank(std::vector<std::vector<Form>> trials, const SystemFit& start) {
        std::vector<RankedSystem> systems(trials.size());
        m_budget.runTasks(trials.size(), [&](std::size_t i) {
            if (!m_budget.spent()) systems[i] = m_judge.rated(std::move(trials[i]), start, best(), m_budget);
        });
        std::erase_if(systems, [](const RankedSystem& system) { return !std::isfinite(system.length()); });
        for (const RankedSystem& system : systems) {
            const std::uint64_t hash = systemHash(system.forms);
            const auto same = std::ranges::find_if(
                m_systems, [&](const RankedSystem& other) { return systemHash(other.forms) == hash; });
            if (same == m_systems.end())
                m_systems.push_back(system);
            else if (system.isBetterThan(*same))
                *same = system;
        }
        std::ranges::stable_sort(m_systems, &RankedSystem::isBetterThan);
        m_systems.resize(std::min(m_systems.size(), mostKeptSystems));
        return systems;
    }

    const TimeSeries& m_series;
    const Track& m_track;
    std::span<const EquationRules> m_rules;
    SystemJudge m_judge;
    Budget& m_budget;
    Random m_random;
    RankedSystem m_empty;
    std::vector<RankedSystem> m_systems;  ///< The best first.
    std::unordered_map<std::uint64_t, int> m_tried;
    std::unordered_map<std::uint64_t, int> m_turns;  ///< As the base of a round.
    std::vector<std::vector<Term>> m_terms;          ///< For each state.
};

}  // namespace

SystemSearchResult searchSystem(const TimeSeries& series, const Track& track, std::span<const EquationRules> rules,
                                Budget& budget, const std::function<void(const RankedSystem&)>& onRound) {
    return SystemSearch(series, track, rules, budget).run(onRound);
}

}  // namespace blockfit
