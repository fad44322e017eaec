#include "core/search/pipeline.h"

#include "core/engines/precision.h"
#include "core/engines/rows/seeds.h"
#include "core/fit/formula_fit.h"
#include "core/form/cost.h"
#include "core/search/hypotheses.h"
#include "core/search/plain_search.h"
#include "core/search/side_search.h"

namespace blockfit {
namespace {

// The schedule, cheapest first. Rounds are those of the row search, and effort is in evaluations.
constexpr int blockStepsBeforeRows = 6;
constexpr std::size_t roundOfPlainSearch = 8;
constexpr std::size_t roundOfFirstSideStep = roundOfPlainSearch;
constexpr std::uint64_t firstSideEffort = 6000;
constexpr std::size_t roundOfSurrogate = 40;
constexpr std::size_t roundOfFirstTrees = 150;
constexpr std::size_t growthBetweenTrees = 3;
constexpr std::uint64_t firstTreeEffort = 2500;
constexpr std::uint64_t longestTreeEffort = 200000;

/// Structure is a hypothesis, and the real rows are the judge: every source below only makes offers to the archive.
class Pipeline {
public:
    Pipeline(Run& run, std::uint64_t seed)
        : m_run(run), m_archive(run.archive()), m_budget(run.budget()), m_options(run.options()), m_random(seed),
          m_hypotheses(run, m_random, offerHandler()) {}

    void search() {
        offerGuesses();
        const Problem& problem = m_run.problem();
        if (problem.groupInput()) return searchAlone(*groupSearch(m_run, m_random.bits()));
        if (!problem.knowledge.partial.empty())
            return searchAlone(
                *partialSearch(m_run, m_random.bits(), problem.knowledge.partial, "your partial formula"));
        if (m_archive.solved()) return;
        const bool automatic = m_options.engine == EngineChoice::Auto;
        const std::optional<Surface> surface = m_options.decompose ? exactSurface() : std::nullopt;
        if (automatic && m_options.decompose && !surface && solveByPowerLaw()) return;
        m_archive.considerPlane(m_budget);
        if (!m_options.decompose) return searchWhole();
        if (surface) m_hypotheses.detectOn(*surface);
        if (automatic) return searchBlocksAndRows(surface);
        if (!surface) m_hypotheses.detectOnSurrogate();
        if (m_hypotheses.empty()) return searchWhole();
        while (!m_hypotheses.empty() && !m_archive.solved() && !m_run.mustStop()) m_hypotheses.step();
    }

private:
    void offerGuesses() {
        const Problem& problem = m_run.problem();
        const std::string source = "your guess";
        for (const std::string& text : problem.knowledge.guesses) {
            const ParsedFormula guess = parseFormulaOver(text, problem.inputs, Literals::Coefficients);
            const Expression formula =
                fitParsedFormula(guess.expression, guess.parameters, m_run.samples(), {}, m_budget.stopToken())
                    .expression;
            m_archive.consider({offerAsWritten(formula, source)}, m_budget);
            if (Gate::refusalOf(formula).empty()) m_guesses.push_back({m_archive.objective().formOf(formula), source});
        }
        if (!problem.groupInput() && problem.knowledge.partial.empty()) m_archive.consider(m_guesses, m_budget);
    }

    /// Where the user has fixed the kind of formula, only the search for that kind has anything to offer.
    void searchAlone(SideSearch& search) {
        constexpr int stepsToRuleOutRivals = 2;
        m_run.enter(Phase::Modelling);
        int idleSteps = 0;
        for (std::uint64_t effort = firstSideEffort; !m_run.mustStop(); effort += effort / 2) {
            const double before = m_archive.best().length();
            search.step(effort);
            idleSteps = m_archive.best().length() < before - 1 ? 0 : idleSteps + 1;
            if (isPlainAndExact(m_archive.best()) || search.isDone()) return;
            const Ranked& best = m_archive.best();
            if (idleSteps >= stepsToRuleOutRivals && best.unmet == 0 &&
                (best.noise.exact || m_archive.residuals().areNoise()))
                return;
        }
    }

    /// A chance is searched for on the logistic scale, and a count on the logarithmic, where they cannot leave their
    /// range.
    void startSideSearches() {
        const Assumptions& assumptions = m_archive.objective().assumptions();
        if (auto search = dimensionlessSearch(m_run, m_options.seed, offerHandler()))
            m_sides.push_back(std::move(search));
        else if (auto reduced = symmetrySearch(m_run, m_options.seed, offerHandler()))
            m_sides.push_back(std::move(reduced));
        if (!m_options.functions.allows(Op::Exp)) return;
        const std::string unknown = "unknown_function_()";
        if (assumptions.errors == ErrorKind::YesOrNo)
            m_sides.push_back(partialSearch(m_run, m_options.seed, "1/(1 + exp(-" + unknown + "))",
                                            "a search on the logistic scale"));
        else if (assumptions.errors == ErrorKind::Counts || m_archive.best().noise.kind == NoiseKind::Counts)
            m_sides.push_back(
                partialSearch(m_run, m_options.seed, "exp(" + unknown + ")", "a search on the logarithmic scale"));
    }

    /// They get as much work as all else has had since their last turn.
    void stepSideSearches() {
        if (m_rows->rounds() < m_nextSideRound || isPlainAndExact(m_archive.best())) return;
        if (m_nextSideRound == roundOfFirstSideStep) startSideSearches();
        m_nextSideRound += m_nextSideRound;
        for (const std::unique_ptr<SideSearch>& search : m_sides)
            if (!isPlainAndExact(m_archive.best()))
                search->step(std::max(firstSideEffort, m_budget.evaluations() - m_evaluationsAtSideStep));
        m_evaluationsAtSideStep = m_budget.evaluations();
    }

    /// The function at points of BiCT's choice, which only a typed expression or a complete grid can give.
    std::optional<Surface> exactSurface() {
        if (m_run.problem().blackBox) return surfaceOf(m_run.problem().blackBox);
        std::optional<Surface> grid = gridSurface(m_run.problem().samples);
        if (grid)
            m_run.addNote("The rows form a complete grid, so the structure was tested on its exact slices, held-out "
                          "rows included.");
        return grid;
    }

    /// The commonest kind of law needs no search.
    bool solveByPowerLaw() {
        m_run.enter(Phase::Modelling);
        const Rows few = m_archive.objective().firstRowsBalanced(subsampleRows(m_archive.rows().variables()));
        offer(offersOf(powerLaws(few, m_budget), "a fit in logarithms"));
        m_archive.polishBest(m_budget);
        return isPlainAndExact(m_archive.best());
    }

    /// The routes fail on different functions, so they take turns, and each gets half of the work.
    void searchBlocksAndRows(const std::optional<Surface>& surface) {
        for (int step = 0; step < blockStepsBeforeRows && !m_hypotheses.empty() && !m_run.mustStop(); ++step) {
            m_hypotheses.step();
            if (isPlainAndExact(m_archive.best())) return;
        }
        if (m_run.mustStop() || isPlainAndExact(m_archive.best())) return;
        m_run.enter(Phase::Modelling);
        if (auto screened = screenedSearch(m_run, m_options.seed, offerHandler())) {
            m_sides.emplace_back(std::move(screened))->step(firstSideEffort);
            if (m_run.mustStop() || isPlainAndExact(m_archive.best())) return;
        }
        m_rows.emplace(m_archive, Vocabulary{m_options.functions, m_options.templates}, m_random.bits(), m_budget);
        m_rows->adopt(std::move(m_guesses));
        double blocksLead = 0;
        std::size_t roundOfTrees = roundOfFirstTrees;
        while (!m_run.mustStop() && !settled()) {
            const std::uint64_t before = m_budget.evaluations();
            const auto spent = [&] { return static_cast<double>(m_budget.evaluations() - before + 1); };
            if (!m_hypotheses.empty() && blocksLead <= 0) {
                m_hypotheses.step();
                blocksLead += spent();
                continue;
            }
            m_rows->step();
            blocksLead = std::max(blocksLead, 0.0) - spent();
            if (!m_archive.solved() && m_rows->rounds() >= roundOfPlainSearch) stepPlainSearch(spent());
            stepSideSearches();
            if (m_archive.solved()) continue;
            if (m_rows->rounds() == roundOfSurrogate && !surface) m_hypotheses.detectOnSurrogate();
            if (m_rows->rounds() == roundOfTrees) {
                runOnWhole(firstTreeEffort * roundOfTrees / roundOfFirstTrees);
                roundOfTrees *= growthBetweenTrees;
                // Factors can be exact on their slices and wrong together. Other anchors give other slices.
                if (surface && m_hypotheses.empty() && !m_archive.solved()) m_hypotheses.detectOn(*surface);
            }
        }
    }

    /// A typed expression has no noise, so what looks like noise is a part not yet found.
    [[nodiscard]] bool settled() const {
        if (m_run.problem().blackBox && !m_archive.best().noise.exactOnEveryRow()) return false;
        return m_rows->settled() && (m_archive.best().noise.exact || !m_plain || m_plain->hasClimbed());
    }

    /// It takes turns with the row search. A formula that is already very close has no use for a surface.
    void stepPlainSearch(double spentOnRows) {
        constexpr double closeError = 1e-3;
        if (!m_plain && m_archive.best().error > closeError)
            m_plain.emplace(m_archive, m_run.lawSearch(), m_options.functions, m_options.seed, m_budget);
        // Its evaluations are on more rows than the row search's, and so count for more.
        // A table that a formula made has less use for it.
        constexpr double usualWeight = 4;
        constexpr double weightIfComputed = 48;
        const double weight = m_looksComputed && !m_archive.leavesNoise() ? weightIfComputed : usualWeight;
        for (m_plainLead -= spentOnRows; m_plain && m_plain->isPromising() && m_plainLead < 0 && !m_budget.spent();) {
            const double before = m_archive.best().length();
            const std::uint64_t evaluations = m_budget.evaluations();
            m_plain->step();
            m_plainLead += weight * static_cast<double>(m_budget.evaluations() - evaluations + 1);
            // A long surface would only draw the row search away from short laws.
            const Ranked& best = m_archive.best();
            if (best.length() < before && excessCost(best.form, costOf(best.form, m_archive.rows().variables())) == 0)
                m_rows->adopt({{best.form, best.source}});
        }
        m_plainLead = std::max(m_plainLead, 0.0);
    }

    /// One engine on the whole function, in ever longer runs.
    void searchWhole() {
        m_run.enter(Phase::Modelling);
        for (std::uint64_t effort = firstTreeEffort; !m_archive.solved() && !m_run.mustStop();) {
            runOnWhole(effort);
            m_archive.polishBest(m_budget);
            if (m_options.engine == EngineChoice::ClosedForm) return;  // it draws nothing at random
            effort = std::min(2 * effort, longestTreeEffort);
        }
    }

    void runOnWhole(std::uint64_t effort) {
        const auto showProgress = [this](const Proposal&) { m_run.view().follow(m_archive); };
        const EngineRun run{engineFor(m_options.engine), m_random.bits(), effort, showProgress};
        offer(offersFromTwoRuns(run, m_archive, m_options, m_budget));
    }

    Hypotheses::OfferHandler offerHandler() {
        return [this](std::vector<Offer> offers) { offer(std::move(offers)); };
    }

    /// Once the row search runs, it builds on every offer too.
    void offer(std::vector<Offer> offers) {
        if (m_rows)
            m_rows->adopt(std::move(offers));
        else
            m_archive.consider(std::move(offers), m_budget);
    }

    Run& m_run;
    Archive& m_archive;
    Budget& m_budget;
    const SearchOptions& m_options;
    Random m_random;
    Hypotheses m_hypotheses;
    std::optional<RowSearch> m_rows;
    std::optional<PlainSearch> m_plain;
    double m_plainLead = 0;
    bool m_looksComputed = looksComputed(m_archive.rows().target);
    std::vector<Offer> m_guesses;
    std::vector<std::unique_ptr<SideSearch>> m_sides;
    std::size_t m_nextSideRound = roundOfFirstSideStep;
    std::uint64_t m_evaluationsAtSideStep = 0;
};

}  // namespace

void runPipeline(Run& run, std::uint64_t seed) {
    Pipeline(run, seed).search();
}

}  // namespace blockfit
