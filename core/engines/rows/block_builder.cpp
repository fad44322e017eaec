#include "core/engines/rows/block_builder.h"

#include "core/fit/parallel.h"

namespace blockfit {
namespace {

constexpr std::size_t mostEntries = 4000;
constexpr std::size_t entriesRebased = 120;

using Kind = Expansion::Kind;
/// What each visit to a form does. After the last it starts again, with other random choices.
constexpr std::array visitKinds = {Kind::Monomials, Kind::Atoms,  Kind::Shapes, Kind::Edits,
                                   Kind::Regrow,    Kind::Shapes, Kind::Regrow, Kind::Edits};
/// The first visits try different moves, so they are worth nearly the same. Later ones yield less and less.
constexpr int fullWorthVisits = 4;

double visitPenalty(int visits) {
    return 0.03 * visits + 0.12 * std::max(0, visits - fullWorthVisits + 1);
}

}  // namespace

BlockBuilder::BlockBuilder(Rows rows, std::shared_ptr<const Banks> banks, FunctionSet functions, std::uint64_t seed)
    : m_rows(std::move(rows)), m_banks(std::move(banks)), m_functions(functions), m_random(seed) {
    m_pending.push_back({Kind::PlainSeeds});
    m_pending.push_back({Kind::ProductSeeds});
}

void BlockBuilder::adopt(Form form) {
    m_pending.push_back({Kind::Adopt, {std::move(form)}});
}

std::vector<Expansion> BlockBuilder::plan(std::size_t count) {
    std::vector<Expansion> planned = std::exchange(m_pending, {});
    for (std::size_t i = 0; i < count && !m_entries.empty(); ++i) {
        Entry& entry = select();
        planned.push_back({visitKinds[entry.visits++ % visitKinds.size()], entry.candidate});
    }
    for (Expansion& expansion : planned) expansion.seed = m_random.bits();
    m_expansions += count;
    return planned;
}

/// No one trade of error against cost suits every law, so each choice draws its own.
BlockBuilder::Entry& BlockBuilder::select() {
    const auto count = static_cast<double>(m_rows.count());
    constexpr double cheapest = 12;
    const double pricePerNat = std::exp(m_random.uniform(std::log(0.004), std::log(0.1)));
    const double highest = std::max(m_costOfBest + 10, 2 * cheapest);
    const double ceiling = m_random.chance(0.4) ? highest : cheapest * std::pow(highest / cheapest, m_random.uniform());
    // Under noise, what tells forms apart is their error beyond it. The lowest error so far may be that noise.
    const double noise = m_random.chance(0.5) ? m_lowestError * m_lowestError * (1 - 30 / (count + 30)) : 0;
    Entry* best = &m_entries.front();
    double bestScore = std::numeric_limits<double>::infinity();
    const double lowestLog = 0.5 * std::log(std::pow(std::max(m_lowestError, m_rows.exactError), 2) - noise);
    for (Entry& entry : m_entries) {
        const double cost = entry.candidate.cost;
        const double others = pricePerNat * cost + visitPenalty(entry.visits) + (cost > ceiling ? 100 : 0);
        if (others + lowestLog >= bestScore) continue;
        const double error = std::max(entry.candidate.error, m_rows.exactError);
        const double score = 0.5 * std::log(error * error - noise) + others;
        if (score >= bestScore) continue;
        bestScore = score;
        best = &entry;
    }
    return *best;
}

void BlockBuilder::run(Expansion& expansion, Budget& budget) const {
    if (!budget.spent()) expand(expansion, {m_rows, *m_banks, m_functions, budget, Random(expansion.seed)}, m_seen);
}

void BlockBuilder::absorb(std::vector<Expansion> expansions) {
    for (Expansion& expansion : expansions) {
        m_seen.insert(expansion.tried.begin(), expansion.tried.end());
        for (Candidate& child : expansion.children) insert(std::move(child));
    }
    if (m_entries.size() > mostEntries) keepMostPromising(mostEntries / 2);
}

void BlockBuilder::step(std::size_t count, Budget& budget) {
    std::vector<Expansion> expansions = plan(count);
    parallelFor(expansions.size(), [&](std::size_t i) { run(expansions[i], budget); });
    absorb(std::move(expansions));
}

void BlockBuilder::insert(Candidate candidate) {
    const bool exact = candidate.error <= m_rows.exactError;
    if (candidate.form.empty() || (candidate.cost > dearestForm(m_rows.variables()) && !exact)) return;
    if (candidate.error < m_lowestError) {
        m_lowestError = candidate.error;
        m_costOfBest = candidate.cost;
    }
    const std::uint64_t shape = shapeHash(candidate.form);
    const auto [place, isNew] = m_entryOfShape.try_emplace(shape, m_entries.size());
    if (isNew) return m_entries.push_back({std::move(candidate), shape});
    Entry& entry = m_entries[place->second];
    constexpr double anotherMinimum = 0.8;
    if (candidate.error < anotherMinimum * entry.candidate.error) entry.visits = 0;
    if (candidate.error < entry.candidate.error) entry.candidate = std::move(candidate);
}

/// Keeps the forms that are nearest the front, at whatever cost.
void BlockBuilder::keepMostPromising(std::size_t count) {
    std::ranges::stable_sort(m_entries, {}, [](const Entry& entry) { return entry.candidate.cost; });
    std::vector<double> lag;
    double lowest = std::numeric_limits<double>::infinity();
    for (const Entry& entry : m_entries) {
        const double error = std::max(entry.candidate.error, m_rows.exactError);
        lowest = std::min(lowest, error);
        lag.push_back(error == lowest ? 0 : std::log(error / lowest) + 0.002 * entry.candidate.cost);
    }
    const double limit = lag.size() > count ? quantile(lag, static_cast<double>(count) / lag.size()) : lowest + 1e9;
    std::vector<Entry> all = std::exchange(m_entries, {});
    m_entryOfShape.clear();
    for (std::size_t i = 0; i < all.size(); ++i) {
        if (lag[i] > limit) continue;
        m_entryOfShape[all[i].shape] = m_entries.size();
        m_entries.push_back(std::move(all[i]));
    }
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
    m_pending.push_back({Kind::PlainSeeds});
}

std::vector<const Candidate*> BlockBuilder::front() const {
    std::vector<const Candidate*> sorted;
    sorted.reserve(m_entries.size());
    for (const Entry& entry : m_entries) sorted.push_back(&entry.candidate);
    std::ranges::stable_sort(sorted, [](const Candidate* a, const Candidate* b) {
        return std::pair(a->cost, a->error) < std::pair(b->cost, b->error);
    });
    std::vector<const Candidate*> kept;
    for (const Candidate* candidate : sorted)
        if (kept.empty() || (candidate->error < kept.back()->error && kept.back()->error > m_rows.exactError))
            kept.push_back(candidate);
    return kept;
}

}  // namespace blockfit
