#include "core/form/cost.h"
#include "core/search/run.h"
#include "core/search/strategies/islands.h"
#include "core/search/strategies/strategies.h"
#include "core/search/verdict.h"

#include <cmath>
#include <utility>

namespace blockfit {
namespace {

/// The steps to go on for after an exact formula. A long one may have a shorter equal, and a few outliers may be a
/// term not yet found.
double stepsAfterExact(const Ranked& best) {
    constexpr double forAnExcessNat = 3;
    constexpr double mostForExcess = 150;
    constexpr double forOutliers = 40;
    return std::min(forAnExcessNat * excessCost(best.form, best.cost), mostForExcess) +
           (best.noise.outliers == 0 ? 0 : forOutliers);
}

/// The steps without gain that rule out an inexact formula's rivals. The longer it is, and the more it leaves
/// unexplained, the more of them there are.
double stepsToRuleOutRivals(double cost, double error) {
    constexpr double mostlyUnexplained = 0.7;
    constexpr double forAnyRelation = 250;
    constexpr double fewest = 8;
    constexpr double forASquaredNat = 0.018;
    constexpr double growthWithError = 20;
    return std::max(error > mostlyUnexplained ? forAnyRelation : fewest,
                    forASquaredNat * cost * cost * (1 + growthWithError * std::sqrt(error)));
}

/// The island that never restarts, and builds on all that any strategy finds. Its steps without a gain are the
/// search's stopping rule.
class MainIsland : public Strategy {
public:
    MainIsland(SearchState& state, std::uint64_t seed) : m_state(state), m_archive(state.archive), m_random(seed) {}

    [[nodiscard]] bool isOpen() const override {
        if (m_archive.objective().meetsTolerance(m_archive.best()) && m_archive.best().polished) return false;
        return m_builder ? !hasConverged() : !isPlainAndExact(m_archive.best());
    }

    void explore(std::uint64_t /*effort*/, Budget& budget) override {
        if (m_builder) build(budget);
    }

    void step(std::uint64_t /*effort*/) override {
        constexpr std::size_t stepsBetweenOffers = 3;
        if (!m_builder) start();
        if (m_builder->foundExact() || m_steps >= m_nextOffer || m_state.budget.spent()) {
            offerFront();
            m_nextOffer = m_steps + stepsBetweenOffers;
        }
        noteProgress();
        if (m_steps >= m_nextRebase && !m_archive.best().noise.exact && !m_state.budget.spent()) rebase();
        adoptMigrants();
        m_state.closeForms = m_builder->closeForms();
        m_state.lowestError = m_builder->lowestError();
        m_state.stepCost = static_cast<double>(m_stepCost);
    }

private:
    static constexpr std::size_t firstRebase = 12;

    void start() {
        const Subsample& few = m_state.fewRows.emplace(subsampleOf(subsampleRows(m_archive.rows().variables())));
        m_builder.emplace(few.rows.with(few.samples.target, balancedWeights(few.samples)), few.banks,
                          m_state.options.functions, FormClass::Nested, m_random.bits());
        for (const Ranked* model : m_archive.front()) m_builder->adopt(model->form);
        adoptMigrants();
        build(m_state.budget);
    }

    void adoptMigrants() {
        for (Form& form : std::exchange(m_state.migrants, {})) m_builder->adopt(std::move(form));
    }

    void build(Budget& budget) {
        const std::uint64_t before = budget.evaluations();
        const bool late = m_state.computed && m_steps >= stepsBeforeLatePhase;
        m_builder->step(late ? 7 : 5, budget);
        m_stepCost = budget.evaluations() - before;
        ++m_steps;
    }

    [[nodiscard]] Subsample subsampleOf(std::size_t count) {
        Samples samples = firstRows(m_archive.training(), count);
        Rows rows(samples, m_archive.rows().inputs->ranges);
        const Vocabulary vocabulary{m_state.options.functions, m_state.options.templates};
        auto banks = std::make_shared<const Banks>(rows, vocabulary, m_random.bits(), m_state.budget);
        return {std::move(samples), std::move(rows), std::move(banks)};
    }

    void offerFront() {
        constexpr double leastReturn =
            0.15;  // a form that gains less for each nat cannot lead, and would crowd the front
        std::vector<Offer> offers;
        for (const Candidate* each : m_builder->thinnedFront(leastReturn))
            offers.push_back({each->form, Source::BlockBuilding});
        for (const Candidate* each : m_builder->exactForms()) offers.push_back({each->form, Source::BlockBuilding});
        m_archive.consider(std::move(offers), m_state.budget);
        m_state.polishIfExact();
    }

    void noteProgress() {
        constexpr double realGain = 2;
        if (!m_archive.best().noise.exact) m_exactSince = m_steps;
        if (m_archive.best().length() > m_lengthAtGain - realGain) return;
        m_lengthAtGain = m_archive.best().length();
        m_lastGain = m_steps;
    }

    /// Moves to the weights of the best formula's noise, and to more rows if a few are not enough: when the error has
    /// stopped falling, or a form is exact on the few alone.
    void rebase() {
        constexpr double stillFalling = 0.7;
        constexpr std::size_t mostRows = 1200;
        std::optional<Subsample>& few = m_state.fewRows;
        std::optional<Subsample>& many = m_state.manyRows;
        const double error = m_archive.error();
        // On a computed table a stall is as likely a hard law, so the quicker few rows have every other turn.
        const bool stalled = error > stillFalling * m_errorAtRebase &&
                             !(m_state.computed && m_builder->rows().count() > few->rows.count());
        const bool noisy = m_state.hasLargeError() && (stalled || m_archive.leavesNoise());
        const bool needsMany = (noisy || m_builder->foundExact()) && m_archive.rows().count() > few->rows.count();
        m_errorAtRebase = error;
        m_nextRebase = m_steps + (needsMany && m_state.computed && !m_archive.leavesNoise() ? m_steps / 4 : m_steps);
        // With many inputs, a bank has only some of their pairs, so each rebase draws others.
        const bool banksArePartial = SinusoidBank::isPartial(few->rows.variables());
        if (banksArePartial) few = subsampleOf(few->rows.count());
        if (needsMany && (!many || banksArePartial)) many = subsampleOf(mostRows);
        const Subsample& subsample = needsMany ? *many : *few;
        m_builder->rebase(subsample.rows.with(subsample.samples.target, m_state.noiseWeights(subsample)),
                          subsample.banks, m_state.budget);
    }

    /// Whether the best formula is exact, or has been shown to leave noise and has long had no rival.
    [[nodiscard]] bool hasConverged() const {
        // A formula with a constant for each level of an input has shown nothing, so a law gets this long to turn up.
        constexpr std::size_t stepsAfterSaturation = 600;
        const Ranked& best = m_archive.best();
        const std::size_t idle = m_steps - m_lastGain;
        // A typed expression has no noise, so what looks like noise is a part not yet found.
        if (m_state.run != nullptr && m_state.run->problem().blackBox && !best.noise.exactOnEveryRow()) return false;
        if (best.saturatedInput && idle < stepsAfterSaturation) return false;
        if (best.noise.exact)
            return best.polished && !m_builder->mayBeTruncatedSeries() &&
                   static_cast<double>(m_steps - m_exactSince) >= stepsAfterExact(best);
        // Noise shows only on the many rows of the first rebase, and a gain that took long to find earns as long again.
        if (m_steps <= firstRebase + 2 || idle < m_lastGain) return false;
        const double cost = costOf(best.form, m_archive.rows().variables());
        if (static_cast<double>(idle) < stepsToRuleOutRivals(cost, m_archive.error())) return false;
        return hasEarnedVerdict(m_archive);
    }

    SearchState& m_state;
    Archive& m_archive;
    Random m_random;
    std::optional<BlockBuilder> m_builder;
    std::size_t m_steps = 0;
    std::uint64_t m_stepCost = 0;
    std::size_t m_nextOffer = 0;
    std::size_t m_nextRebase = firstRebase;
    std::size_t m_lastGain = 0;
    std::size_t m_exactSince = 0;
    double m_errorAtRebase = 1;
    double m_lengthAtGain = std::numeric_limits<double>::infinity();
};

}  // namespace

std::unique_ptr<Strategy> strategies::mainIsland(SearchState& state, std::uint64_t seed) {
    return std::make_unique<MainIsland>(state, seed);
}

}  // namespace blockfit
