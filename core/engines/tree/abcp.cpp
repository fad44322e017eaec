#include "core/engines/tree/search_context.h"
#include "core/engines/tree/tree_engines.h"
#include "core/engines/tree/variation.h"

#include <algorithm>

namespace blockfit::tree {
namespace {

class BeeColony {
public:
    explicit BeeColony(SearchContext& context) : m_context(context), m_random(context.random()) {}

    void run() {
        constexpr std::size_t foodSources = 24;
        constexpr int biasToTheRich = 3;
        while (m_sources.size() < foodSources && !m_context.done()) {
            Source source = scout();
            if (source.food.viable()) m_sources.push_back(std::move(source));
        }
        while (!m_context.done()) {
            for (Source& source : m_sources) visit(source);  // the employed bees
            std::ranges::stable_sort(m_sources, {}, [](const Source& source) { return source.food.loss; });
            for (std::size_t onlooker = 0; onlooker < 2 * foodSources; ++onlooker)
                visit(m_sources[static_cast<std::size_t>(foodSources * std::pow(m_random.uniform(), biasToTheRich))]);
            replaceStale();
        }
    }

private:
    struct Source {
        Individual food;
        int failures = 0;
    };

    /// The best of a few random trees.
    Source scout() {
        constexpr int flights = 12;
        Source best;
        for (int i = 0; i < flights && !m_context.done(); ++i) {
            Individual found = m_context.evaluate(randomTree(m_context.builder(), m_random));
            if (found.loss < best.food.loss) best.food = std::move(found);
        }
        return best;
    }

    /// Greedy selection: tries a crossover with a neighbour, or a mutation, and keeps it only if it is better.
    void visit(Source& source) {
        constexpr double clearGain = 0.01;
        if (m_context.done()) return;
        const Expression tree = source.food.tree();
        const Individual& neighbour = m_sources[m_random.below(m_sources.size())].food;
        Individual found =
            m_context.evaluate(m_random.chance(0.5) ? crossedOver(tree, neighbour.tree(), m_context.builder(), m_random)
                                                    : mutated(tree, m_context.builder(), m_random));
        source.failures = found.loss < source.food.loss - clearGain ? 0 : source.failures + 1;
        if (found.loss < source.food.loss) source.food = std::move(found);
    }

    /// The scout phase. The fitter a source, the more failures it takes to abandon it. The sources are still about in
    /// rank order.
    void replaceStale() {
        constexpr int limitForPoorest = 6;
        constexpr int limitForRichest = 150;
        for (std::size_t rank = 0; rank < m_sources.size(); ++rank) {
            if (m_sources[rank].failures <= std::max(limitForPoorest, limitForRichest / static_cast<int>(rank + 1)))
                continue;
            Source fresh = scout();
            if (fresh.food.viable()) m_sources[rank] = std::move(fresh);
        }
    }

    SearchContext& m_context;
    Random& m_random;
    std::vector<Source> m_sources;
};

}  // namespace
}  // namespace blockfit::tree

namespace blockfit {

std::vector<Proposal> searchByAbcp(const EngineTask& task) {
    return tree::SearchContext::run(task, {}, [](tree::SearchContext& context) { tree::BeeColony(context).run(); });
}

}  // namespace blockfit
