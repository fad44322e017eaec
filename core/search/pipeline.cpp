#include "core/search/pipeline.h"

#include "core/fit/parallel.h"
#include "core/search/block_search.h"
#include "core/structure/kriging.h"

#include <list>

namespace blockfit {
namespace {

// The schedule, in rounds of the row search.
constexpr std::size_t roundOfSurrogate = 40;
constexpr std::size_t roundOfFirstTrees = 150;
/// A surrogate's slices are not worth longer searches, since only the real rows can tell close rivals apart.
constexpr int stepsOnSoftStructure = 5;
constexpr std::uint64_t firstTreeEffort = 2500;

/// Structure is a hypothesis, and the real rows are the judge: every source below only makes offers to the ledger.
class Pipeline {
public:
    Pipeline(Run& run, std::uint64_t seed) : m_run(run), m_options(run.options()), m_random(seed) {}

    void search() {
        if (isExact()) return;
        m_run.ledger().considerPlane(m_run.budget());
        if (!m_options.decompose) return searchWhole();
        const std::optional<Surface> surface =
            m_run.problem().blackBox ? surfaceOf(m_run.problem().blackBox) : gridSurface(m_run.problem().samples);
        if (surface && !m_run.problem().blackBox)
            m_run.addNote("The rows form a complete grid, so the structure was tested on its exact slices.");
        if (surface) detect(*surface);
        if (m_options.engine == EngineChoice::Auto) return searchBlocksAndRows(surface.has_value());
        if (!surface) detectOnSurrogate();
        if (m_hypotheses.empty()) return searchWhole();
        searchBlocks();
    }

private:
    struct Hypothesis {
        BlockSearch search;
        std::string source;
        bool soft = false;

        Hypothesis(Structure structure, double tolerance, const Surface& surface, Run& run, std::uint64_t seed)
            : search(std::move(structure), tolerance, run.context(), seed), source("BiCT on " + surface.name),
              soft(tolerance > exactTolerance) {}
    };

    [[nodiscard]] bool isExact() const {
        const NoiseFit& noise = m_run.ledger().best().noise;
        return noise.exact && noise.outliers.empty();
    }

    /// Adds a hypothesis for each way in which the surface splits.
    void detect(const Surface& surface) {
        m_run.enter(Phase::Detecting);
        for (const double tolerance : surface.tolerances) {
            Structure structure = detectStructure(surface, tolerance, m_run.ledger().training().inputs,
                                                  m_options.functions, m_random.bits(), m_run.budget());
            const bool splits = structure.kind != Structure::Kind::Leaf;
            const bool smaller = structure.variables.size() < m_run.problem().inputs.size();
            const bool known = std::ranges::any_of(m_hypotheses, [&](const Hypothesis& other) {
                return other.search.structure().signature() == structure.signature();
            });
            const bool exact = tolerance <= exactTolerance;
            if (known || m_run.budget().spent() || !(splits || smaller || (exact && structure.variables.size() <= 2)))
                continue;
            if (exact) m_run.view().showStructure(structure);
            m_hypotheses.emplace_back(std::move(structure), tolerance, surface, m_run, m_random.bits());
            if (exact && splits) break;
        }
        m_run.gatherEvidence(surface);
        m_run.enter(Phase::Modelling);
    }

    void detectOnSurrogate() {
        m_run.enter(Phase::Detecting);
        if (const std::optional<Surface> surrogate = krigingSurface(m_run.ledger().training(), m_run.budget()))
            detect(*surrogate);
        m_run.enter(Phase::Modelling);
    }

    /// Models the factors of every open hypothesis a little further, and offers what they assemble to.
    void stepBlocks() {
        for (Hypothesis& hypothesis : m_hypotheses) {
            if (isExact() || !hypothesis.search.step()) continue;
            m_run.enter(Phase::Assembling);
            std::vector<Offer> offers;
            for (Form& form : hypothesis.search.assembled()) offers.push_back({std::move(form), hypothesis.source});
            offer(std::move(offers));
            if (isExact() || hypothesis.search.settled()) m_run.ledger().polishBest(m_run.budget());
            m_run.enter(Phase::Modelling);
        }
        m_hypotheses.remove_if([&](const Hypothesis& hypothesis) {
            const bool rowsTakeOver = hypothesis.soft && m_options.engine == EngineChoice::Auto;
            return hypothesis.search.settled() || (rowsTakeOver && hypothesis.search.steps() >= stepsOnSoftStructure);
        });
        if (m_hypotheses.empty()) m_run.view().showBestFormula();
    }

    void offer(std::vector<Offer> offers) {
        if (m_rows)
            m_rows->adopt(std::move(offers));
        else
            m_run.ledger().consider(std::move(offers), m_run.budget());
    }

    /// The paper's method alone, with the chosen engine.
    void searchBlocks() {
        while (!m_hypotheses.empty() && !isExact() && !m_run.mustStop()) stepBlocks();
    }

    /// The routes fail on different functions, so they take turns.
    void searchBlocksAndRows(bool hasExactSurface) {
        constexpr int blockStepsBeforeRows = 6;
        for (int step = 0; step < blockStepsBeforeRows && !m_hypotheses.empty() && !m_run.mustStop(); ++step) {
            stepBlocks();
            if (isPlainAndExact(m_run.ledger().best())) return;
        }
        if (m_run.mustStop()) return;
        m_run.enter(Phase::Modelling);
        m_rows.emplace(m_run.ledger(), Vocabulary{m_options.functions, m_options.templates}, m_random.bits(),
                       m_run.budget());
        double blocksLead = 0;
        std::size_t roundOfTrees = roundOfFirstTrees;
        while (!m_run.mustStop() && !m_rows->settled()) {
            // Each gets half of the work, however many factors are open.
            const std::uint64_t before = m_run.budget().evaluations();
            const bool blocksTurn = !m_hypotheses.empty() && blocksLead <= 0;
            if (blocksTurn)
                stepBlocks();
            else
                m_rows->step();
            const auto spent = static_cast<double>(m_run.budget().evaluations() - before + 1);
            blocksLead = blocksTurn ? blocksLead + spent : std::max(blocksLead - spent, -spent);
            if (blocksTurn || isExact()) continue;
            if (m_rows->rounds() == roundOfSurrogate && !hasExactSurface) detectOnSurrogate();
            if (m_rows->rounds() == roundOfTrees) {
                growTrees(EngineChoice::Auto, firstTreeEffort * roundOfTrees / roundOfFirstTrees);
                roundOfTrees *= 3;
            }
        }
    }

    /// One engine on the whole function, in ever longer runs.
    void searchWhole() {
        m_run.enter(Phase::Modelling);
        constexpr std::uint64_t longestRun = 200000;
        for (std::uint64_t effort = firstTreeEffort; !isExact() && !m_run.mustStop();) {
            growTrees(m_options.engine, effort);
            m_run.ledger().polishBest(m_run.budget());
            if (m_options.engine == EngineChoice::ClosedForm) return;
            effort = std::min(2 * effort, longestRun);
        }
    }

    void growTrees(EngineChoice engine, std::uint64_t effort) {
        constexpr std::size_t runs = 2;
        const std::uint64_t seed = m_random.bits();
        std::array<std::vector<Offer>, runs> found;
        parallelFor(runs, [&](std::size_t i) {
            // The automatic choice pairs a sum of trees with a single one, which is likelier to be a law.
            const EngineChoice own = engine == EngineChoice::Auto && i == 1 ? EngineChoice::Gp : engine;
            const EngineRun run{engineFor(own), mixBits(seed, i), own == engine ? effort : 2 * effort,
                                [this](const Proposal&) { m_run.view().follow(m_run.ledger()); }};
            found[i] = offersFrom(run, m_run.ledger(), m_options, m_run.budget());
        });
        for (std::vector<Offer>& offers : found) offer(std::move(offers));
    }

    Run& m_run;
    const SearchOptions& m_options;
    Random m_random;
    std::list<Hypothesis> m_hypotheses;
    std::optional<RowSearch> m_rows;
};

}  // namespace

void runPipeline(Run& run, std::uint64_t seed) {
    Pipeline(run, seed).search();
}

}  // namespace blockfit
