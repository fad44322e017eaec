#include "core/search/row_search.h"

#include "core/fit/parallel.h"

namespace blockfit {
namespace {

/// Fixed, whatever the number of threads, so that they cannot change the result.
constexpr std::size_t mainExpansions = 6;
constexpr std::size_t sideExpansions = 4;
constexpr std::size_t roundsBeforeSideLane = 3;
constexpr double firstSideRounds = 5;
constexpr double sideRoundsGrowth = 1.7;
constexpr std::size_t firstRebase = 12;
constexpr std::size_t mostSearchedRows = 1200;
/// Above this error, a subsample would hide the differences between the leading forms.
constexpr double noisyError = 0.004;

std::size_t subsampleRows(std::size_t variables) {
    return std::clamp<std::size_t>(96 + 24 * variables, 160, 640);
}

const std::string rowSource = "block building on the rows";

}  // namespace

RowSearch::RowSearch(Ledger& ledger, const Vocabulary& vocabulary, std::uint64_t seed, Budget& budget)
    : m_ledger(ledger), m_vocabulary(vocabulary), m_budget(budget), m_random(seed), m_nextRebase(firstRebase) {
    chooseRows(subsampleRows(ledger.rows().variables()));
    m_main.emplace(m_rows->with(m_samples.target, temperedWeights(m_samples)), m_banks, vocabulary.functions,
                   m_random.bits());
    for (const Ranked* model : ledger.front()) m_main->adopt(model->form);
}

void RowSearch::chooseRows(std::size_t count) {
    m_samples = firstRows(m_ledger.training(), count);
    m_rows.emplace(m_samples, m_ledger.rows().inputs->ranges);
    m_banks = std::make_shared<const Banks>(*m_rows, m_vocabulary, m_random.bits(), m_budget);
}

Rows RowSearch::rowsWithLedgerWeights() const {
    std::vector<double> weights = m_ledger.rows().weights;
    weights.resize(m_samples.rows());
    return m_rows->with(m_samples.target, std::move(weights));
}

void RowSearch::step() {
    if (!m_side && m_rounds >= roundsBeforeSideLane) startSideLane();
    std::vector<Expansion> main = m_main->plan(mainExpansions);
    std::vector<Expansion> side = m_side ? m_side->plan(sideExpansions) : std::vector<Expansion>();
    parallelFor(main.size() + side.size(), [&](std::size_t i) {
        if (i < main.size())
            m_main->run(main[i], m_budget);
        else
            m_side->run(side[i - main.size()], m_budget);
    });
    ++m_rounds;
    m_main->absorb(std::move(main));
    if (m_side) m_side->absorb(std::move(side));
    if (m_side && (m_side->foundExact() || m_rounds >= m_sideEnds)) handOverSideLane();
    constexpr std::size_t roundsBetweenOffers = 3;
    if (m_main->foundExact() || m_rounds % roundsBetweenOffers == 1 || m_budget.spent()) offerMainFront();
    if (m_ledger.best().noise.exact || m_budget.evaluations() >= m_nextPolish) polish();
    noteProgress();
    if (m_rounds >= m_nextRebase && !m_ledger.best().noise.exact) rebaseMainLane();
}

void RowSearch::adopt(std::vector<Offer> offers) {
    for (const Offer& offer : offers) m_main->adopt(offer.form);
    for (Form& leader : m_ledger.consider(std::move(offers), m_budget)) m_main->adopt(std::move(leader));
}

void RowSearch::startSideLane() {
    if (m_sideQueue.empty()) {
        m_sideQueue = outerFunctionsFor(m_samples.target, m_vocabulary.functions);
        for (const std::size_t place : {2, 5, 9})
            m_sideQueue.insert(m_sideQueue.begin() + static_cast<std::ptrdiff_t>(std::min(place, m_sideQueue.size())),
                               OuterFunction());
        std::ranges::reverse(m_sideQueue);
        m_sideRounds = m_sideRounds == 0 ? firstSideRounds : m_sideRounds * sideRoundsGrowth;
    }
    m_sideFunction = m_sideQueue.back();
    m_sideQueue.pop_back();

    std::vector<double> weights = m_random.chance(0.5) && m_ledger.error() > noisyError
                                      ? rowsWithLedgerWeights().weights
                                      : temperedWeights(m_samples, m_random.uniform(0.1, 0.9));
    std::vector<double> target = m_samples.target;
    for (std::size_t i = 0; i < target.size(); ++i) {
        weights[i] *= m_sideFunction.stretch(target[i]);
        target[i] = m_sideFunction(target[i]);
        if (!std::isfinite(target[i] * weights[i])) target[i] = weights[i] = 0;
    }
    m_side.emplace(m_rows->with(std::move(target), std::move(weights)), m_banks, m_vocabulary.functions,
                   m_random.bits());
    m_sideEnds = m_rounds + 1 + static_cast<std::size_t>(m_sideRounds);
}

void RowSearch::handOverSideLane() {
    std::vector<Offer> offers;
    for (const Candidate* candidate : m_side->front())
        offers.push_back({m_sideFunction.undone(candidate->form), rowSource});
    if (m_side->foundExact())
        adopt(std::move(offers));
    else
        for (Offer& offer : offers) m_main->adopt(std::move(offer.form));
    m_side.reset();
}

void RowSearch::offerMainFront() {
    std::vector<Offer> offers;
    const Candidate* last = nullptr;
    const std::vector<const Candidate*> front = m_main->front();
    for (const Candidate* candidate : front) {
        // A gain that does not pay a fraction of its cost cannot lead, and would crowd the front.
        const double gain = last == nullptr ? 1e9 : m_samples.rows() * std::log(last->error / candidate->error);
        if (last != nullptr && gain < 0.15 * (candidate->cost - last->cost)) continue;
        offers.push_back({candidate->form, rowSource});
        last = candidate;
    }
    m_ledger.consider(std::move(offers), m_budget);
}

void RowSearch::polish() {
    // Polishing gets a tenth of the work.
    constexpr std::uint64_t searchPerPolish = 9;
    const std::uint64_t before = m_budget.evaluations();
    if (m_ledger.polishBest(m_budget)) m_main->adopt(m_ledger.best().form);
    m_nextPolish = m_budget.evaluations() + searchPerPolish * (m_budget.evaluations() - before);
}

void RowSearch::noteProgress() {
    constexpr double realGain = 2;
    if (!m_ledger.best().noise.exact) m_exactSince = m_rounds;
    if (m_ledger.best().length() > m_lengthAtGain - realGain) return;
    m_lengthAtGain = m_ledger.best().length();
    m_lastGain = m_rounds;
}

void RowSearch::rebaseMainLane() {
    m_nextRebase = 2 * m_rounds;
    const std::size_t available = std::min(m_ledger.training().rows(), mostSearchedRows);
    // A form that is exact on the subsample alone also shows that it is too small.
    const bool needsAll = m_ledger.error() > noisyError || m_main->foundExact();
    const bool banksArePartial = m_rows->variables() > 7;
    const std::size_t wanted = needsAll ? available : std::min(available, subsampleRows(m_rows->variables()));
    if (wanted != m_samples.rows() || banksArePartial) chooseRows(wanted);
    m_main->rebase(rowsWithLedgerWeights(), m_banks, m_budget);
}

bool RowSearch::settled() const {
    const Ranked& best = m_ledger.best();
    const auto idle = static_cast<double>(m_rounds - m_lastGain);
    if (best.noise.exact) {
        // A long exact formula may be a roundabout spelling, and a few outliers may be a term not yet found.
        const double patience = std::min(3 * excessCost(best), 150.0) + (best.noise.outliers.empty() ? 0 : 40);
        return best.polished && static_cast<double>(m_rounds - m_exactSince) >= patience;
    }
    // The dearer the best formula, and the more it leaves unexplained, the more rivals there are to rule out.
    const double patience = 0.06 * best.cost * best.cost * (0.3 + 6 * std::sqrt(m_ledger.error()));
    constexpr double mostlyUnexplained = 0.7;
    constexpr double roundsToRuleOutAnyRelation = 250;
    constexpr std::size_t handfulOfRows = 20;
    if (idle < std::max({8.0, patience, static_cast<double>(m_lastGain)})) return false;
    if (m_ledger.error() > mostlyUnexplained && idle < roundsToRuleOutAnyRelation) return false;
    return m_samples.rows() < handfulOfRows || m_ledger.leavesNoise();
}

}  // namespace blockfit
