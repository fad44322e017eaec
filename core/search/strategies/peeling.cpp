#include "core/base/indices.h"
#include "core/engines/peeling/peeling_tree.h"
#include "core/search/strategies/direct_method.h"
#include "core/search/strategies/strategies.h"

#include <cmath>

namespace blockfit {
namespace {

/// Takes nested formulas apart from the outside in: see PeelingTree.
class Peeling : public DirectMethod {
public:
    using DirectMethod::DirectMethod;

    [[nodiscard]] double weight() const override { return DirectMethod::weight() / std::max(1.0, width()); }

    void step(std::uint64_t effort) override {
        DirectMethod::step(effort);
        if (std::optional<TransformedFit> fit = m_tree->promisingFit(random())) {
            fit->isPeeled = true;
            state().addTransformedFit(std::move(*fit));
        }
    }

private:
    [[nodiscard]] static double breadthOf(int tree) {
        constexpr double growth = 1.5;
        constexpr double mostBreadth = 4;
        return std::min(std::pow(growth, tree), mostBreadth);
    }

    /// A tree that has grown large is given up for one with other rows and more terms.
    [[nodiscard]] std::vector<Form> attempt(Budget& budget) override {
        constexpr double firstNodes = 2500;
        if (!m_tree || static_cast<double>(m_tree->size()) > firstNodes * breadthOf(m_trees - 1)) {
            std::vector<std::uint32_t> order = indicesBelow<std::uint32_t>(archive().rows().count());
            random().shuffle(order);
            order.resize(std::min(order.size(), PeelingTree::rowsWanted));
            Samples samples = archive().training().select(order);
            samples.weights = balancedWeights(samples);
            const PeelingOptions options{archive().objective().origins().inputs(), state().options.functions,
                                         state().computed, breadthOf(m_trees++)};
            m_tree.emplace(Rows(std::move(samples), archive().rows().inputs->ranges), options, budget);
        }
        return m_tree->step(random(), budget);
    }

    std::optional<PeelingTree> m_tree;
    int m_trees = 0;
};

}  // namespace

std::unique_ptr<Strategy> strategies::peeling(SearchState& state, std::uint64_t seed) {
    constexpr std::size_t mostInputs = 16;
    const Rows& rows = state.archive.rows();
    if (rows.variables() > mostInputs || rows.count() < handfulOfRows) return nullptr;
    return std::make_unique<Peeling>(state, seed);
}

}  // namespace blockfit
