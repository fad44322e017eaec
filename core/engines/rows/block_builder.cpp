#include "core/engines/rows/block_builder.h"

#include "core/base/indices.h"
#include "core/base/parallel.h"
#include "core/form/cost.h"
#include "core/score/front.h"

namespace blockfit {
namespace {

constexpr std::size_t mostEntries = 4000;
constexpr std::size_t entriesRebased = 120;
/// So many choices go by error alone, and only to forms within so many nats of a law's usual cost.
constexpr double greedyShare = 0.15;
constexpr double mostGreedyExcess = 10;

/// A smaller gain for each nat is only fitting the noise.
constexpr double leastReturnOfACorner = 0.4;

using Kind = Expansion::Kind;
/// What each visit to a form does. After the last it starts again, with other random choices.
constexpr std::array visitKinds = {Kind::Monomials, Kind::Edits,  Kind::Atoms,  Kind::Shapes, Kind::ReplaceFactor,
                                   Kind::Regrow,    Kind::Shapes, Kind::Regrow, Kind::Edits,  Kind::Resum};

constexpr std::array flatVisitKinds = {Kind::Atoms,  Kind::ReplaceFactor, Kind::Monomials, Kind::Edits,
                                       Kind::Regrow, Kind::ReplaceFactor, Kind::Regrow};

/// In nats. The first visits try different moves, so they are worth nearly the same. Later ones yield less and less.
double visitPenalty(int visits) {
    constexpr int fullWorthVisits = 4;
    constexpr double forAnyVisit = 0.7;
    constexpr double forALateVisit = 1.8;
    return forAnyVisit * visits + forALateVisit * std::max(0, visits - fullWorthVisits + 1);
}

}  // namespace

BlockBuilder::BlockBuilder(Rows rows, std::shared_ptr<const Banks> banks, FunctionSet functions, FormClass formClass,
                           std::uint64_t seed)
    : m_rows(std::move(rows)), m_banks(std::move(banks)), m_functions(functions), m_formClass(formClass),
      m_random(seed) {
    m_pending.push_back({Kind::PlainSeeds});
    if (formClass == FormClass::Nested) m_pending.push_back({Kind::ProductSeeds});
}

void BlockBuilder::adopt(Form form) {
    m_pending.push_back({Kind::Adopt, {std::move(form)}});
}

std::vector<Expansion> BlockBuilder::plan(std::size_t count) {
    std::vector<Expansion> planned = std::exchange(m_pending, {});
    for (std::size_t i = 0; i < count && !m_entries.empty(); ++i) {
        Entry& entry = select(m_formClass == FormClass::Flat ? i < 2 : m_random.chance(greedyShare));
        const std::span<const Kind> kinds =
            m_formClass == FormClass::Flat ? std::span<const Kind>(flatVisitKinds) : visitKinds;
        planned.push_back({kinds[entry.visits++ % kinds.size()], entry.candidate});
    }
    // The forms with most proxies for a wrong function cost too much for select() to choose.
    constexpr double closeEnoughToPromote = 0.1;
    if (m_formClass == FormClass::Nested && m_lowestError < closeEnoughToPromote && m_random.chance(0.5))
        planned.push_back({Kind::Promote, {someCloseForm(m_random)}});
    // Yet such a form is often the law but for one part, which it only approximates.
    constexpr std::size_t manyExpansions = 6;
    if (m_formClass == FormClass::Nested && m_lowestError < closeEnoughToPromote && count >= manyExpansions) {
        constexpr double shareOfEdits = 0.7;
        const std::vector<const Candidate*> members = thinnedFront(leastReturnOfACorner);
        const int drawn = m_random.below(members.size());
        const Candidate& closer = *members[std::max(drawn, m_random.below(members.size()))];
        planned.push_back({m_random.chance(shareOfEdits) ? Kind::Edits : Kind::Regrow, closer});
    }
    if (const std::optional<std::size_t> series = cheapestSeries()) {
        m_entries[*series].resummed = true;
        planned.push_back({Kind::Resum, m_entries[*series].candidate});
    }
    for (Expansion& expansion : planned) expansion.seed = m_random.bits();
    return planned;
}

/// Where longer forms come ever closer, the short ones on the front are likely truncated series.
std::optional<std::size_t> BlockBuilder::cheapestSeries() const {
    constexpr double closeError = 0.05;
    constexpr double leastGainOfLonger = 0.2;
    constexpr double mostSurplus = 3;
    std::optional<std::size_t> cheapest;
    for (std::size_t e = 0; e < m_entries.size() && m_formClass == FormClass::Nested; ++e) {
        const Entry& entry = m_entries[e];
        const double error = entry.candidate.error;
        if (entry.resummed || entry.isBloated || entry.surplusCost > mostSurplus || error > closeError ||
            (error > m_rows.exactError && m_lowestError > leastGainOfLonger * error))
            continue;
        if (!cheapest || entry.candidate.cost < m_entries[*cheapest].candidate.cost) cheapest = e;
    }
    return cheapest;
}

bool BlockBuilder::mayBeTruncatedSeries() const {
    const std::vector<const Candidate*> exact = exactForms();
    return (exact.empty() || exact.front()->error > wellBelowExact * m_rows.exactError) && cheapestSeries();
}

/// On a smooth function any form gains accuracy with length, so selection by error alone causes bloat. Most choices go
/// instead by a form's cost above the Pareto front, plus parsimony pressure with a coefficient drawn afresh.
BlockBuilder::Entry& BlockBuilder::select(bool greedy) {
    if (greedy) {
        constexpr double fewestEffectiveRows = 15;
        const double accurateEnough = m_formClass == FormClass::Flat ? 1e-5 : 0.003;
        const double natsPerLog = m_random.logUniform(fewestEffectiveRows, 2 * (m_rows.count() + fewestEffectiveRows));
        if (m_lowestError > accurateEnough)
            return *std::ranges::min_element(m_entries, {}, [&](const Entry& entry) {
                return natsPerLog * (entry.isBloated ? 0 : entry.logError) + entry.candidate.cost +
                       2 * visitPenalty(entry.visits);
            });
    }
    constexpr double leastParsimony = 0.08;
    constexpr double mostParsimony = 0.8;
    const double parsimony = m_random.logUniform(leastParsimony, mostParsimony);
    return *std::ranges::min_element(m_entries, {}, [&](const Entry& entry) {
        return entry.surplusCost + parsimony * entry.candidate.cost + visitPenalty(entry.visits);
    });
}

void BlockBuilder::measureSurplusCosts() {
    struct Corner {
        double cost = 0;
        double logError = 0;
    };
    std::vector<Corner> corners;
    for (const Candidate* member : thinnedFront(leastReturnOfACorner))
        corners.push_back({member->cost, logErrorOf(*member)});
    for (Entry& entry : m_entries) {
        const auto next = std::ranges::lower_bound(corners, entry.logError, std::greater(), &Corner::logError);
        double needed = (next == corners.end() ? corners.back() : *next).cost;
        if (next != corners.begin() && next != corners.end()) {
            const Corner& last = *std::prev(next);
            needed =
                std::lerp(last.cost, next->cost, (last.logError - entry.logError) / (last.logError - next->logError));
        }
        entry.surplusCost = std::max(0.0, entry.candidate.cost - needed);
    }
}

void BlockBuilder::absorb(std::vector<Expansion> expansions) {
    for (Expansion& expansion : expansions) {
        m_seen.insert(expansion.tried.begin(), expansion.tried.end());
        for (Candidate& child : expansion.children) insert(std::move(child));
    }
    measureSurplusCosts();
    if (m_entries.size() > mostEntries) keepMostPromising(mostEntries / 2);
}

void BlockBuilder::step(std::size_t expansions, Budget& budget) {
    std::vector<Expansion> planned = plan(expansions);
    // The longest first, so that no thread is left with one at the end.
    std::vector<std::size_t> order = indicesBelow<std::size_t>(planned.size());
    std::ranges::stable_sort(order, std::greater(), [&](std::size_t i) {
        return planned[i].kind == Kind::Adopt ? -1 : planned[i].parent.cost;
    });
    parallelFor(order.size(), [&](std::size_t i) {
        Expansion& expansion = planned[order[i]];
        if (!budget.spent())
            expand(expansion, {m_rows, *m_banks, m_functions, m_formClass, budget, Random(expansion.seed)}, m_seen);
    });
    budget.charge(1);  // a step counts as work though every proposal has been seen
    absorb(std::move(planned));
}

void BlockBuilder::insert(Candidate candidate) {
    const bool exact = candidate.error <= m_rows.exactError;
    if (candidate.form.empty() || (candidate.cost > costLimitFor(m_rows.variables()) && !exact)) return;
    m_lowestError = std::min(m_lowestError, candidate.error);
    const double logError = logErrorOf(candidate);
    const bool isBloated = excessCost(candidate.form, candidate.cost) > mostGreedyExcess;
    const std::uint64_t shape = shapeHash(candidate.form);
    const auto [place, isNew] = m_entryOfShape.try_emplace(shape, m_entries.size());
    if (isNew) return m_entries.push_back({std::move(candidate), shape, logError, isBloated});
    Entry& entry = m_entries[place->second];
    constexpr double anotherMinimum = 0.8;
    if (candidate.error < anotherMinimum * entry.candidate.error) entry.visits = 0;
    if (candidate.error < entry.candidate.error)
        entry = {std::move(candidate), shape, logError, isBloated, entry.visits, 0, entry.resummed};
}

void BlockBuilder::keepMostPromising(std::size_t count) {
    std::ranges::stable_sort(m_entries, {}, [](const Entry& entry) {
        constexpr double tieBreak = 0.05;
        return entry.surplusCost == 0 ? 0 : entry.surplusCost + tieBreak * entry.candidate.cost;
    });
    m_entries.resize(std::min(m_entries.size(), count));
    m_entryOfShape.clear();
    for (std::size_t i = 0; i < m_entries.size(); ++i) m_entryOfShape[m_entries[i].shape] = i;
}

void BlockBuilder::rebase(Rows rows, std::shared_ptr<const Banks> banks, Budget& budget) {
    keepMostPromising(entriesRebased);
    m_rows = std::move(rows);
    m_banks = std::move(banks);
    std::vector<Entry> entries = std::exchange(m_entries, {});
    parallelFor(entries.size(), [&](std::size_t i) {
        Candidate& candidate = entries[i].candidate;
        candidate = budget.spent() ? Candidate() : fitted(std::move(candidate.form), m_rows, screening, budget);
    });
    m_entryOfShape.clear();
    m_seen.clear();
    m_lowestError = std::numeric_limits<double>::infinity();
    for (Entry& entry : entries) insert(std::move(entry.candidate));
    measureSurplusCosts();
    m_pending.push_back({Kind::PlainSeeds});
}

std::vector<const Candidate*> BlockBuilder::thinnedFront(double leastReturn) const {
    Front<const Candidate*> front;
    for (const Entry& entry : m_entries) front.offer(&entry.candidate, entry.candidate.cost, entry.logError);
    return front.items(0, leastReturn / static_cast<double>(m_rows.count()));
}

std::vector<Form> BlockBuilder::closeForms() const {
    const std::vector<const Candidate*> members = thinnedFront(leastReturnOfACorner);
    if (members.empty()) return {planeIn(0)};
    std::vector<Form> forms;
    forms.reserve(members.size());
    for (const Candidate* member : std::span(members).subspan(members.size() / 3)) forms.push_back(member->form);
    return forms;
}

Form BlockBuilder::someCloseForm(Random& random) const {
    std::vector<Form> forms = closeForms();
    return std::move(forms[random.below(forms.size())]);
}

std::vector<const Candidate*> BlockBuilder::exactForms() const {
    Front<const Candidate*> front;
    for (const Entry& entry : m_entries)
        if (entry.candidate.error <= m_rows.exactError)
            front.offer(&entry.candidate, entry.candidate.cost,
                        std::log(std::max(entry.candidate.error, wellBelowExact * m_rows.exactError)));
    return front.items(1);
}

double BlockBuilder::logErrorOf(const Candidate& candidate) const {
    return std::log(std::max(candidate.error, m_rows.exactError));
}

}  // namespace blockfit
