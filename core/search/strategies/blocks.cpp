#include "core/search/block_search.h"
#include "core/search/run.h"
#include "core/search/strategies/strategies.h"
#include "core/structure/kriging.h"

#include <list>

namespace blockfit {
namespace {

/// The paper's method: BiCT proposes structures on a surface, and each factor of each is modelled alone.
class Blocks : public Strategy {
public:
    Blocks(SearchState& state, std::uint64_t seed) : m_state(state), m_run(*state.run), m_random(seed) {}

    [[nodiscard]] double weight() const override {
        return !m_state.archive.solved() && (!m_open.empty() || wantsDetection()) ? 1 : 0;
    }

    /// Beside other strategies it is only one more source of offers.
    [[nodiscard]] bool isOpen() const override { return isAlone() && weight() > 0; }

    void step(std::uint64_t effort) override {
        const std::uint64_t end = m_state.budget.evaluations() + effort;
        if (m_open.empty()) detect();
        while (!m_open.empty() && !m_state.archive.solved() && !m_run.mustStop()) {
            modelFactors();
            m_state.budget.charge(1);
            if (m_state.budget.evaluations() >= end) break;
        }
    }

private:
    struct Hypothesis {
        BlockSearch search;
        Source source;
        bool approximate = false;

        Hypothesis(Structure structure, double tolerance, const Surface& surface, Run& run, std::uint64_t seed)
            : search(std::move(structure), tolerance, run.context(), seed),
              source(surface.name == Source::Grid        ? Source::BlocksOnGrid
                     : surface.name == Source::Surrogate ? Source::BlocksOnSurrogate
                                                         : Source::BlocksOnExpression),
              approximate(tolerance > exactTolerance) {}
    };

    [[nodiscard]] bool isAlone() const { return m_state.options.engine != EngineChoice::Auto; }

    /// Factors can be exact on their slices and wrong together. Other anchors give other slices.
    [[nodiscard]] bool wantsDetection() const {
        constexpr std::uint64_t leastWait = 400'000;
        if (!m_detectedAt) return true;
        return m_run.exactSurface() && !isAlone() && m_state.budget.evaluations() > 2 * *m_detectedAt + leastWait;
    }

    void detect() {
        m_run.enter(Phase::Detecting);
        if (m_run.exactSurface())
            detectOn(*m_run.exactSurface());
        else if (const std::optional<Surface> surrogate = krigingSurface(m_run.samples(), m_state.budget))
            detectOn(*surrogate);
        m_detectedAt = m_state.budget.evaluations();
        m_state.isDecomposed = !m_open.empty();
        m_run.enter(Phase::Modelling);
    }

    void detectOn(const Surface& surface) {
        for (const double tolerance : surface.tolerances) {
            Structure structure = detectStructure(surface, tolerance, m_run.samples().inputs, m_state.options.functions,
                                                  m_random.bits(), m_state.budget);
            const bool exact = tolerance <= exactTolerance;
            const bool splits = structure.kind != Structure::Kind::Leaf;
            if (m_state.budget.spent() || !isWorthSearching(structure, exact)) continue;
            if (exact) m_run.view().showStructure(structure);
            m_open.emplace_back(std::move(structure), tolerance, surface, m_run, m_random.bits());
            if (exact && splits) break;
        }
        m_run.testPairs(surface);
    }

    [[nodiscard]] bool isWorthSearching(const Structure& structure, bool exact) const {
        // The templates cover so many inputs, so such a function is a factor even if it does not split.
        constexpr std::size_t mostInputsOfTemplate = 2;
        const bool known = std::ranges::any_of(m_open, [&](const Hypothesis& other) {
            return other.search.structure().signature() == structure.signature();
        });
        const std::size_t inputs = structure.variables.size();
        const bool simplifies = structure.kind != Structure::Kind::Leaf || inputs < m_run.problem().inputs.size();
        return !known && (simplifies || (exact && inputs <= mostInputsOfTemplate));
    }

    void modelFactors() {
        // A surrogate's slices are not worth longer searches, since only the real rows can tell close rivals apart.
        constexpr int stepsOnASurrogate = 5;
        Archive& archive = m_state.archive;
        for (Hypothesis& hypothesis : m_open) {
            if (archive.solved() || !hypothesis.search.step()) continue;
            m_run.enter(Phase::Assembling);
            m_state.offer(offersOf(hypothesis.search.assembled(), hypothesis.source));
            if (archive.solved() || hypothesis.search.settled()) archive.polishBest(m_state.budget);
            m_run.enter(Phase::Modelling);
        }
        m_open.remove_if([&](const Hypothesis& hypothesis) {
            return hypothesis.search.settled() ||
                   (hypothesis.approximate && !isAlone() && hypothesis.search.steps() >= stepsOnASurrogate);
        });
        if (m_open.empty()) m_run.view().showBestFormula();
    }

    SearchState& m_state;
    Run& m_run;
    Random m_random;
    std::list<Hypothesis> m_open;
    std::optional<std::uint64_t> m_detectedAt;  ///< In evaluations.
};

std::unique_ptr<Strategy> blocksOn(bool exactSurface, SearchState& state, std::uint64_t seed) {
    if (state.run == nullptr || !state.options.decompose || state.run->exactSurface().has_value() != exactSurface)
        return nullptr;
    return std::make_unique<Blocks>(state, seed);
}

}  // namespace

std::unique_ptr<Strategy> strategies::exactBlocks(SearchState& state, std::uint64_t seed) {
    return blocksOn(true, state, seed);
}

std::unique_ptr<Strategy> strategies::surrogateBlocks(SearchState& state, std::uint64_t seed) {
    return blocksOn(false, state, seed);
}

}  // namespace blockfit
