#include "core/search/row_search.h"

#include "core/base/parallel.h"
#include "core/engines/precision.h"
#include "core/engines/rows/resummation.h"
#include "core/form/cost.h"
#include "core/score/constants_of_nature.h"

namespace blockfit {
namespace {

// A round's expansions are fixed, whatever the number of threads, so that they cannot change the result.
constexpr std::size_t mainExpansions = 5;
constexpr std::size_t sideExpansions = 3;
/// By then peeling has met what the side islands find most easily.
constexpr std::size_t roundsBeforeLateShares = 10;
constexpr std::size_t lateMainExpansions = 7;
constexpr std::size_t lateSideExpansions = 2;
constexpr std::size_t extraFlatExpansions = 2;

// The schedule, in rounds. Each start of a side island gets longer than the last, so that short laws come first.
constexpr std::size_t roundsBeforeOuterIsland = 3;
constexpr std::size_t roundsBeforeDirectSearch = 5;
constexpr std::size_t roundsBeforeDirectSearchIfComputed = 2;
constexpr std::size_t roundsBeforePeeledIsland = 8;
constexpr double firstSideRounds = 5;
constexpr double peeledRounds = 3;
constexpr double sideRoundsGrowth = 1.7;
constexpr std::size_t roundsBetweenOffers = 3;
constexpr std::size_t roundsBetweenHandOvers = 12;
constexpr std::size_t firstRebase = 12;
/// A formula with a constant for each level of an input has shown nothing, so a law gets this long to turn up.
constexpr std::size_t roundsAfterSaturation = 600;

constexpr std::size_t mostSearchedRows = 1200;
/// Above this error, a subsample would hide the differences between the leading forms.
constexpr double noisyError = 0.004;

const std::string rowSource = "block building on the rows";

/// The rounds to go on for after an exact formula. A long one may be a roundabout spelling, and a few outliers may be
/// a term not yet found.
double roundsAfterExact(const Ranked& best) {
    constexpr double forAnExcessNat = 3;
    constexpr double mostForExcess = 150;
    constexpr double forOutliers = 40;
    return std::min(forAnExcessNat * excessCost(best.form, best.cost), mostForExcess) +
           (best.noise.outliers == 0 ? 0 : forOutliers);
}

/// The rounds without gain that rule out an inexact formula's rivals. The dearer it is, and the more it leaves
/// unexplained, the more of them there are.
double roundsToRuleOutRivals(double cost, double error) {
    constexpr double mostlyUnexplained = 0.7;
    constexpr double forAnyRelation = 250;
    constexpr double fewest = 8;
    constexpr double forASquaredNat = 0.018;
    constexpr double growthWithError = 20;
    return std::max(error > mostlyUnexplained ? forAnyRelation : fewest,
                    forASquaredNat * cost * cost * (1 + growthWithError * std::sqrt(error)));
}

}  // namespace

std::size_t subsampleRows(std::size_t variables) {
    constexpr std::size_t forAnInput = 24;
    constexpr std::size_t spare = 96;
    constexpr std::size_t fewest = 160;
    constexpr std::size_t most = 640;
    return std::clamp(spare + forAnInput * variables, fewest, most);
}

RowSearch::RowSearch(Archive& archive, const Vocabulary& vocabulary, std::uint64_t seed, Budget& budget)
    : m_archive(archive), m_vocabulary(vocabulary), m_budget(budget), m_random(seed),
      m_looksComputed(looksComputed(archive.rows().target)),
      m_few(subsampleOf(subsampleRows(archive.rows().variables()))),
      m_direct(archive, vocabulary.functions, mixBits(seed, 1)), m_nextRebase(firstRebase) {
    m_main.emplace(m_few.rows.with(m_few.samples.target, balancedWeights(m_few.samples)), m_few.banks,
                   vocabulary.functions, FormClass::Nested, m_random.bits());
    for (const Ranked* model : archive.front()) m_main->adopt(model->form);
}

RowSearch::Subsample RowSearch::subsampleOf(std::size_t count) {
    Samples samples = firstRows(m_archive.training(), count);
    Rows rows(samples, m_archive.rows().inputs->ranges);
    auto banks = std::make_shared<const Banks>(rows, m_vocabulary, m_random.bits(), m_budget);
    return {std::move(samples), std::move(rows), std::move(banks)};
}

std::vector<double> RowSearch::archiveWeights(const Subsample& subsample) const {
    std::vector<double> weights = m_archive.rows().weights;
    weights.resize(subsample.rows.count());
    return weights;
}

void RowSearch::step() {
    if (!m_flat.builder && m_rounds > 0) startFlatIsland();
    if (!m_outer.builder && m_rounds >= roundsBeforeOuterIsland) startOuterIsland();
    if (!m_peeled.builder && m_rounds >= roundsBeforePeeledIsland && !m_archive.leavesNoise()) startPeeledIsland();
    stepIslandsAndDirectSearch();
    ++m_rounds;
    tendSideIslands();
    if (m_main->foundExact() || m_rounds % roundsBetweenOffers == 1 || m_budget.spent()) offerMainFront();
    // Polishing a long series takes as long as many rounds, and hardly shortens it.
    constexpr double excessOfASeries = 40;
    const Ranked& best = m_archive.best();
    if ((best.noise.exact && excessCost(best.form, best.cost) < excessOfASeries) ||
        m_budget.evaluations() >= m_nextPolish)
        polish();
    noteProgress();
    if (m_rounds >= m_nextRebase && !m_archive.best().noise.exact && !m_budget.spent()) rebaseMainIsland();
}

/// They run side by side, since a step of the direct search has too few tasks to keep the threads busy.
void RowSearch::stepIslandsAndDirectSearch() {
    // Under noise it can find only sinusoids, which mostly show at once.
    const double usualShare = m_looksComputed ? 1.3 : 0.2;
    constexpr double shareUnderNoise = 0.05;
    const std::size_t firstRound = m_looksComputed ? roundsBeforeDirectSearchIfComputed : roundsBeforeDirectSearch;
    const bool wanted = m_rounds >= firstRound && !isPlainAndExact(m_archive.best());
    const bool noisy = wanted && m_archive.leavesNoise() && m_archive.residuals().areNoise();
    const bool due = wanted && (m_directLead <= 0 || (noisy && m_direct.suspectsSinusoids()));
    const std::vector<Form> close = due ? m_main->closeForms() : std::vector<Form>();
    const std::uint64_t before = m_budget.evaluations();
    Budget ofDirect(m_budget.secondsLeft(), m_budget.stopToken());
    std::uint64_t ofIslands = 0;
    DirectSearch::Findings found;
    parallelFor(due ? 2 : 1, [&](std::size_t task) {
        if (task == 0) {
            stepIslands();
            ofIslands = m_budget.evaluations() - before;
            if (m_flat.builder) pressOnInFlatIsland();
        } else {
            found = m_direct.search(close, noisy ? 0 : -m_directLead, ofDirect);
        }
    });
    if (m_rounds + 1 >= firstRound)
        m_directLead = std::max(m_directLead + static_cast<double>(ofDirect.evaluations()), 0.0) -
                       (noisy ? shareUnderNoise : usualShare) * static_cast<double>(ofIslands);
    m_budget.charge(ofDirect.evaluations());
    if (!found.exact.empty()) return adopt(offersOf(std::move(found.exact), "a direct method"));
    for (Form& form : found.close) m_main->adopt(std::move(form));
}

void RowSearch::stepIslands() {
    std::vector<BlockBuilder*> builders{&*m_main};
    const bool late = m_looksComputed && m_rounds >= roundsBeforeLateShares;
    std::vector<std::size_t> expansions{late ? lateMainExpansions : mainExpansions};
    for (SideIsland* island : {&m_flat, &m_outer, &m_peeled}) {
        if (!island->builder) continue;
        builders.push_back(&*island->builder);
        expansions.push_back(late && island != &m_peeled ? lateSideExpansions : sideExpansions);
    }
    BlockBuilder::stepTogether(builders, expansions, m_budget);
}

/// A sum of many blocks takes many steps in a row, so the flat island has the threads to itself while it gains.
void RowSearch::pressOnInFlatIsland() {
    constexpr double realGain = 0.95;
    constexpr double nearTheLead = 1.5;
    constexpr int mostExtraSteps = 6;
    BlockBuilder& flat = *m_flat.builder;
    for (int extra = 0; flat.lowestError() < realGain * m_flat.errorAtGain; ++extra) {
        m_flat.errorAtGain = flat.lowestError();
        m_flat.ends = m_rounds + 1 + static_cast<std::size_t>(m_flat.patience);
        if (extra < mostExtraSteps && flat.lowestError() < nearTheLead * m_main->lowestError() && !flat.foundExact() &&
            !m_main->foundExact())
            BlockBuilder::stepTogether(std::array{&flat}, {extraFlatExpansions}, m_budget);
    }
}

void RowSearch::tendSideIslands() {
    for (SideIsland* island : {&m_flat, &m_outer, &m_peeled}) {
        if (!island->builder) continue;
        // Most frames are wrong, so each gets little time unless its error keeps falling fast.
        constexpr double fastGain = 0.5;
        if (island == &m_peeled && island->builder->lowestError() < fastGain * island->errorAtGain) {
            island->errorAtGain = island->builder->lowestError();
            island->ends = m_rounds + static_cast<std::size_t>(island->patience);
        }
        const bool ends = island->builder->foundExact() || m_rounds >= island->ends;
        const bool due = island == &m_flat && m_rounds % roundsBetweenHandOvers == roundsBetweenHandOvers / 2;
        if (ends || due || m_budget.spent()) handOver(*island);
        if (ends && island != &m_flat) m_direct.follow({island->frame, island->builder->someCloseForm(m_random)});
        if (ends) island->builder.reset();
    }
}

void RowSearch::adopt(std::vector<Offer> offers) {
    for (const Offer& offer : offers) m_main->adopt(offer.form);
    for (Form& leader : m_archive.consider(std::move(offers), m_budget)) m_main->adopt(std::move(leader));
}

void RowSearch::startFlatIsland() {
    m_flat.patience = m_flat.patience == 0 ? 2 * firstSideRounds : m_flat.patience + firstSideRounds;
    start(m_flat, FormClass::Flat);
}

void RowSearch::startOuterIsland() {
    if (m_outerQueue.empty()) {
        std::vector<OuterFunction> functions = outerFunctionsFor(m_few.samples.target, m_vocabulary.functions);
        for (const OuterFunction function : functions) m_outerQueue.emplace_back(function, FormClass::Flat);
        functions.insert(functions.begin(), OuterFunction());
        for (const OuterFunction function : functions) m_outerQueue.emplace_back(function, FormClass::Nested);
        m_outerQueue.emplace_back(OuterFunction(), FormClass::Nested);
        std::ranges::reverse(m_outerQueue);
        m_outer.patience = m_outer.patience == 0 ? firstSideRounds : m_outer.patience * sideRoundsGrowth;
    }
    m_outer.frame.function = m_outerQueue.back().first;
    start(m_outer, m_outerQueue.back().second);
    m_outerQueue.pop_back();
}

void RowSearch::startPeeledIsland() {
    constexpr double flatShare = 0.7;
    constexpr int mostDraws = 8;
    constexpr double chanceToRepeat = 0.1;
    for (int draw = 0;; ++draw) {
        if (draw == mostDraws) return;
        std::optional<Lead> lead = m_direct.lead(m_random);
        if (!lead) return;
        m_peeled.frame = std::move(lead->frame);
        if (m_triedFrames.insert(m_peeled.frame.hash()).second || m_random.chance(chanceToRepeat)) break;
    }
    m_peeled.patience = peeledRounds;
    start(m_peeled, m_random.chance(flatShare) ? FormClass::Flat : FormClass::Nested);
}

void RowSearch::start(SideIsland& island, FormClass formClass) {
    // Each start picks and weighs the rows in its own way, so that it takes its own path.
    constexpr double manyRowsShare = 0.25;
    constexpr double firstBalance = 0.95;
    constexpr double strongestBalance = 0.2;
    const bool many = m_many && &island != &m_peeled && (m_archive.leavesNoise() || m_random.chance(manyRowsShare));
    const Subsample& subsample = many ? *m_many : m_few;
    const bool byNoise = m_rounds > 1 && m_archive.error() > noisyError && m_random.chance(0.5);
    std::vector<double> weights =
        byNoise
            ? archiveWeights(subsample)
            : balancedWeights(subsample.samples, m_rounds > 1 ? m_random.uniform(strongestBalance, 1) : firstBalance);
    constexpr double ownWeightsIfPeeled = 0.8;
    constexpr double ownWeightsOtherwise = 0.3;
    const bool ownWeights = island.frame.function.kind != Outer::None && !m_archive.leavesNoise() &&
                            m_random.chance(&island == &m_peeled ? ownWeightsIfPeeled : ownWeightsOtherwise);
    island.builder.emplace(ownWeights ? island.frame.balancedRowsFrom(subsample.rows)
                                      : island.frame.rowsFrom(subsample.rows, std::move(weights)),
                           subsample.banks, m_vocabulary.functions, formClass, m_random.bits());
    island.ends = m_rounds + 1 + static_cast<std::size_t>(island.patience);
    island.errorAtGain = 1;
}

void RowSearch::handOver(SideIsland& island) {
    std::vector<Offer> offers;
    for (const Candidate* candidate : island.builder->front())
        offers.push_back({island.frame.undoneOn(candidate->form, island.builder->rows()), rowSource});
    // The flat island's forms are the plainest, and may rank best though the main island has closer ones.
    if (island.builder->foundExact() || m_budget.spent() ||
        (&island == &m_flat && m_archive.error() > noisyError && m_rounds >= island.ends))
        adopt(std::move(offers));
    else
        for (Offer& offer : offers) m_main->adopt(std::move(offer.form));
}

void RowSearch::offerMainFront() {
    std::vector<Offer> offers;
    constexpr double leastReturn = 0.15;  // a form that gains less for each nat cannot lead, and would crowd the front
    for (const Candidate* candidate : m_main->thinnedFront(leastReturn)) offers.push_back({candidate->form, rowSource});
    for (const Candidate* candidate : m_main->exactForms()) offers.push_back({candidate->form, rowSource});
    m_archive.consider(std::move(offers), m_budget);
}

void RowSearch::polish() {
    // Polishing gets a tenth of the work, and less while the best formula is too long to be a law.
    const bool sprawls = excessCost(m_archive.best().form, costOf(m_archive.best().form, m_few.rows.variables())) > 0;
    const std::uint64_t searchPerPolish = sprawls ? 29 : 9;
    const std::uint64_t before = m_budget.evaluations();
    const bool isNew = !m_archive.best().polished;
    if (m_archive.polishBest(m_budget)) m_main->adopt(m_archive.best().form);
    // Under noise a correction fits as well as the functions that start with it, so the islands have no use for those.
    // The archive may have, if that makes a constant one of nature's.
    if (isNew && !sprawls && !m_archive.best().noise.exact && hasExtremeCoefficient(m_archive.best().form))
        m_archive.consider(offersOf(resummed(m_archive.best().form, m_few.rows, m_random), rowSource), m_budget);
    m_nextPolish = m_budget.evaluations() + searchPerPolish * (m_budget.evaluations() - before);
}

void RowSearch::noteProgress() {
    constexpr double realGain = 2;
    if (!m_archive.best().noise.exact) m_exactSince = m_rounds;
    if (m_archive.best().length() > m_lengthAtGain - realGain) return;
    m_lengthAtGain = m_archive.best().length();
    m_lastGain = m_rounds;
}

void RowSearch::rebaseMainIsland() {
    // An error that has stopped falling may be noise. A form exact on the few rows alone also shows that they are too
    // few.
    constexpr double stillFalling = 0.7;
    const double error = m_archive.error();
    // On a table that a formula made it is as likely a hard law, so the quicker few rows have every other turn.
    const bool stalled =
        error > stillFalling * m_errorAtRebase && !(m_looksComputed && m_main->rows().count() > m_few.rows.count());
    const bool noisy = error > noisyError && (stalled || m_archive.leavesNoise());
    const bool needsMany = (noisy || m_main->foundExact()) && m_archive.rows().count() > m_few.rows.count();
    m_errorAtRebase = error;
    m_nextRebase = m_rounds + (needsMany && m_looksComputed && !m_archive.leavesNoise() ? m_rounds / 4 : m_rounds);
    // With many inputs, a bank has only some of their pairs, so each rebase draws others.
    const bool banksArePartial = SinusoidBank::isPartial(m_few.rows.variables());
    if (banksArePartial) m_few = subsampleOf(m_few.rows.count());
    if (needsMany && (!m_many || banksArePartial)) m_many = subsampleOf(mostSearchedRows);
    const Subsample& subsample = needsMany ? *m_many : m_few;
    m_main->rebase(subsample.rows.with(subsample.samples.target, archiveWeights(subsample)), subsample.banks, m_budget);
}

bool RowSearch::settled() const {
    const Ranked& best = m_archive.best();
    if (best.saturatedInput && m_rounds - m_lastGain < roundsAfterSaturation) return false;
    if (best.noise.exact)
        return best.polished && !m_main->mayBeImitating() &&
               static_cast<double>(m_rounds - m_exactSince) >= roundsAfterExact(best);
    // Noise shows only on the many rows of the first rebase, and a gain that took long to find earns as long again.
    const std::size_t idle = m_rounds - m_lastGain;
    if (m_rounds <= firstRebase + 2 || idle < m_lastGain) return false;
    if (static_cast<double>(idle) < roundsToRuleOutRivals(costOf(best.form, m_few.rows.variables()), m_archive.error()))
        return false;
    if (m_direct.suspectsSinusoids()) return false;
    const Residuals& residuals = m_archive.residuals();
    return best.expression.variables().empty() ? !residuals.havePattern() : residuals.areNoise();
}

}  // namespace blockfit
