#include "core/search/hypotheses.h"

#include "core/structure/kriging.h"

namespace blockfit {
namespace {

/// A surrogate's slices are not worth longer searches, since only the real rows can tell close rivals apart.
constexpr int stepsOnSoftStructure = 5;
/// The templates cover so many inputs, so such a function is a factor even if it does not split.
constexpr std::size_t mostInputsOfTemplate = 2;

}  // namespace

bool Hypotheses::isWorthSearching(const Structure& structure, bool exact) const {
    const bool known = std::ranges::any_of(
        m_open, [&](const Hypothesis& other) { return other.search.structure().signature() == structure.signature(); });
    const std::size_t inputs = structure.variables.size();
    const bool simplifies = structure.kind != Structure::Kind::Leaf || inputs < m_run.problem().inputs.size();
    return !known && (simplifies || (exact && inputs <= mostInputsOfTemplate));
}

void Hypotheses::detectOn(const Surface& surface) {
    m_run.enter(Phase::Detecting);
    for (const double tolerance : surface.tolerances) {
        Structure structure = detectStructure(surface, tolerance, m_run.samples().inputs, m_run.options().functions,
                                              m_random.bits(), m_run.budget());
        const bool exact = tolerance <= exactTolerance;
        const bool splits = structure.kind != Structure::Kind::Leaf;
        if (m_run.budget().spent() || !isWorthSearching(structure, exact)) continue;
        if (exact) m_run.view().showStructure(structure);
        m_open.emplace_back(std::move(structure), tolerance, surface, m_run, m_random.bits());
        if (exact && splits) break;
    }
    m_run.testPairs(surface);
    m_run.enter(Phase::Modelling);
}

void Hypotheses::detectOnSurrogate() {
    m_run.enter(Phase::Detecting);
    if (const std::optional<Surface> surrogate = krigingSurface(m_run.samples(), m_run.budget())) detectOn(*surrogate);
    m_run.enter(Phase::Modelling);
}

void Hypotheses::step() {
    Archive& archive = m_run.archive();
    for (Hypothesis& hypothesis : m_open) {
        if (archive.solved() || !hypothesis.search.step()) continue;
        m_run.enter(Phase::Assembling);
        m_onOffers(offersOf(hypothesis.search.assembled(), hypothesis.source));
        if (archive.solved() || hypothesis.search.settled()) archive.polishBest(m_run.budget());
        m_run.enter(Phase::Modelling);
    }
    m_open.remove_if([&](const Hypothesis& hypothesis) {
        const bool rowsTakeOver = hypothesis.soft && m_run.options().engine == EngineChoice::Auto;
        return hypothesis.search.settled() || (rowsTakeOver && hypothesis.search.steps() >= stepsOnSoftStructure);
    });
    if (m_open.empty()) m_run.view().showBestFormula();
}

}  // namespace blockfit
