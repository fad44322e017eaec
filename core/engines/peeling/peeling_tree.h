#pragma once

#include "core/base/random.h"
#include "core/engines/peeling/completion.h"
#include "core/engines/peeling/sparse_fit.h"
#include "core/engines/target_transform.h"

#include <deque>
#include <memory>
#include <optional>
#include <unordered_set>

namespace blockfit {

struct PeelingOptions {
    std::size_t inputs = 0;  ///< So many of the rows' first variables are used.
    FunctionSet functions;
    bool exactToRounding = false;  ///< Only on such rows can a sparse fit be completed.
    double breadth = 1;            ///< Multiplies the size of the dictionaries.
};

/// A best-first search that inverts a nested formula from the outside in. Each node is a transformed target, with a
/// quick sparse fit to it. A fit as a sum suggests terms to subtract; a fit of the rest as a product suggests factors
/// to divide by; and then a function is inverted. Once enough layers have gone, the fit is exact, or a few terms short.
class PeelingTree {
public:
    /// Half of them are for fitting, and half for validation. With fewer, all do both.
    static constexpr std::size_t rowsWanted = 192;

    PeelingTree(Rows rows, const PeelingOptions& options, Budget& budget);

    /// Visits some nodes. Returns the forms of the target that are exact or the closest yet, neither normalized nor
    /// fitted.
    [[nodiscard]] std::vector<Form> step(Random& random, Budget& budget);
    /// A promising transform, for a search that knows more shapes than the dictionary has.
    [[nodiscard]] std::optional<TransformedFit> promisingFit(Random& random);
    [[nodiscard]] std::size_t size() const { return m_nodes.size(); }

private:
    struct Scored {
        SparseFit sparseFit;  ///< Of a product, that of its logarithm.
        double score = 0;     ///< The mean log |residual| on the target, plus penalties.
    };
    /// Sums and products take turns along a path. A product's transform has only an offset, and a sum's has none.
    struct Node {
        Node* parent = nullptr;
        TargetTransform transform;  ///< Of the parent's rows.
        Rows rows;
        bool isProduct = false;
        int depth = 0;
        double pathCost = 0;
        Scored best;
        double visits = 0;
        double handOvers = 0;
        std::unordered_set<std::uint64_t> transformsTried;

        /// Its transform with all those above it.
        [[nodiscard]] TargetTransform wholeTransform() const;
        [[nodiscard]] Form ofTarget(Form sum) const;
    };
    struct Visit {
        Node* node = nullptr;
        Random random{0};
        bool selectsAgain = false;
        std::shared_ptr<const Dictionary> dictionary;  ///< To complete the sparse fit from, if at all.
        bool branches = true;

        Scored scored;
        Form exact;
        std::deque<Node> children;  ///< The first may be the parent of the others.
        bool refitted = false;
    };

    [[nodiscard]] Node* mostPromising(double scoreWeight, double Node::*uses, bool withProducts);
    [[nodiscard]] Visit planned(Random& random, Budget& budget);
    [[nodiscard]] std::shared_ptr<const Dictionary> deepDictionaryOf(std::vector<int> inputs, Random& random,
                                                                     Budget& budget);
    void run(Visit& visit, Budget& budget) const;
    void complete(Visit& visit, Budget& budget) const;
    void refit(Visit& visit, Budget& budget) const;
    void branch(Visit& visit, Budget& budget) const;
    Node& addChild(Visit& visit, Node& parent, TargetTransform transform, Budget& budget) const;
    [[nodiscard]] Node childOf(Node& parent, TargetTransform transform, Budget& budget) const;
    [[nodiscard]] Scored fittedSparsely(const Node& node, double parsimony, int passes, Budget& budget) const;
    [[nodiscard]] Scored scored(const Node& node, SparseFit sparseFit, Budget& budget) const;
    void absorb(Visit& visit, std::vector<Form>& found);
    void noteScore(const Node& node, std::vector<Form>& found);

    Rows m_rows;
    PeelingOptions m_options;
    Dictionary m_dictionary;
    std::deque<std::shared_ptr<const Dictionary>> m_deepDictionaries;  ///< Of fewer rows and inputs, and more terms.
    std::deque<Node> m_nodes;
    double m_lowestScore = std::numeric_limits<double>::infinity();
};

}  // namespace blockfit
