#include "core/base/parallel.h"
#include "core/engines/template_engines.h"
#include "core/engines/tree/tree_engines.h"
#include "core/form/convert.h"
#include "core/search/strategies/single_turn.h"
#include "core/search/strategies/strategies.h"

namespace blockfit {
namespace {

struct NamedEngine {
    Engine search = nullptr;
    Source name;
};

/// Auto stands for multigene GP, the best of them on a whole function.
NamedEngine engineFor(EngineChoice choice) {
    switch (choice) {
    case EngineChoice::ClosedForm: return {searchByClosedForm, Source::ClosedForm};
    case EngineChoice::Ldse: return {searchByLdse, Source::Ldse};
    case EngineChoice::Gp: return {searchByGp, Source::Gp};
    case EngineChoice::Pme: return {searchByPme, Source::Pme};
    case EngineChoice::Abcp: return {searchByAbcp, Source::Abcp};
    case EngineChoice::Auto: break;
    }
    return {searchByMultigeneGp, Source::MultigeneGp};
}

std::vector<Offer> offersFromEngine(EngineChoice choice, const SearchState& state, std::uint64_t effort,
                                    std::uint64_t seed) {
    constexpr std::size_t rowsForAnInput = 100;  // as in the paper
    constexpr std::size_t mostRows = 600;
    constexpr std::uint64_t leastEffort = 4000;
    constexpr std::uint64_t mostEffort = 200'000;
    const Archive& archive = state.archive;
    Samples samples =
        firstRows(archive.training(), std::min(mostRows, rowsForAnInput * (1 + archive.rows().variables())));
    samples.weights = archive.rows().weights;
    samples.weights.resize(samples.rows());
    const NamedEngine engine = engineFor(choice);
    // Several runs may share what is left of a limit on evaluations.
    effort = std::min(effort, std::clamp(state.budget.evaluationsLeft() / 4, leastEffort, mostEffort));
    const EngineTask task{.samples = samples,
                          .budget = state.budget,
                          .seed = seed,
                          .effort = effort,
                          .functions = state.options.functions,
                          .templates = state.options.templates,
                          .onImprovement = [&](const Proposal& better) { state.onImprovement(better, engine.name); }};
    std::vector<Offer> offers;
    for (const Proposal& proposal : engine.search(task)) offers.push_back({toForm(proposal.expression), engine.name});
    return offers;
}

/// Runs engines side by side from scratch, whatever the number of threads, so that those cannot change the result.
void runEngines(const std::vector<EngineChoice>& engines, SearchState& state, std::uint64_t effort,
                std::uint64_t seed) {
    std::vector<std::vector<Offer>> found(engines.size());
    parallelFor(engines.size(),
                [&](std::size_t i) { found[i] = offersFromEngine(engines[i], state, effort, mixBits(seed, i)); });
    for (std::vector<Offer>& offers : found) state.offer(std::move(offers));
    state.archive.polishBest(state.budget);
}

class EngineRestarts : public Strategy {
public:
    EngineRestarts(SearchState& state, std::uint64_t seed, std::vector<EngineChoice> engines, bool alone)
        : m_state(state), m_random(seed), m_engines(std::move(engines)), m_alone(alone) {}

    [[nodiscard]] double weight() const override {
        return m_exhausted || m_state.archive.solved() || (m_alone && m_state.isDecomposed) ? 0 : 1;
    }
    [[nodiscard]] bool isOpen() const override { return m_alone && weight() > 0; }

    void step(std::uint64_t effort) override {
        runEngines(m_engines, m_state, effort, m_random.bits());
        m_exhausted = m_engines.front() == EngineChoice::ClosedForm;  // it draws nothing at random
    }

private:
    SearchState& m_state;
    Random m_random;
    std::vector<EngineChoice> m_engines;
    bool m_alone;
    bool m_exhausted = false;
};

}  // namespace

/// The closed forms and then LDSE, which model most factors at once.
std::unique_ptr<Strategy> strategies::factorTemplates(SearchState& state, std::uint64_t seed) {
    const auto work = [&state, seed] {
        constexpr std::uint64_t effort = 4000;
        runEngines({EngineChoice::ClosedForm}, state, effort, seed);
        if (!state.archive.solved() && state.archive.objective().origins().inputs() <= 2)
            runEngines({EngineChoice::Ldse}, state, effort, seed);
    };
    return std::make_unique<SingleTurn>(work, [] { return true; });
}

/// Bee colony programming solves the most of the tree engines. A whole function also gets a sum of trees.
std::unique_ptr<Strategy> strategies::treeEngines(SearchState& state, std::uint64_t seed) {
    std::vector engines{EngineChoice::Abcp};
    engines.push_back(state.run != nullptr ? EngineChoice::Auto : EngineChoice::Abcp);
    return std::make_unique<EngineRestarts>(state, seed, std::move(engines), false);
}

/// The user's engine on a factor, or on a whole function that does not split.
std::unique_ptr<Strategy> strategies::chosenEngine(SearchState& state, std::uint64_t seed) {
    const EngineChoice choice = state.options.engine;
    std::vector engines{choice};
    if (state.run != nullptr && choice != EngineChoice::ClosedForm)
        engines.push_back(choice == EngineChoice::Auto ? EngineChoice::Abcp : choice);
    return std::make_unique<EngineRestarts>(state, seed, std::move(engines), true);
}

}  // namespace blockfit
