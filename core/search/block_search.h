#pragma once

#include "core/search/factor_search.h"

namespace blockfit {

/// Block building as in the paper, for one hypothesis of structure: each factor is modelled alone, and the results are
/// assembled by least squares.
class BlockSearch {
public:
    BlockSearch(Structure structure, double tolerance, const SearchContext& context, std::uint64_t seed);
    BlockSearch(const BlockSearch&) = delete;
    BlockSearch& operator=(const BlockSearch&) = delete;

    /// A little more work on every open factor, in parallel. Returns whether any has a new formula.
    bool step();
    [[nodiscard]] bool settled() const;
    [[nodiscard]] int steps() const { return m_steps; }
    [[nodiscard]] const Structure& structure() const { return m_structure; }

    /// The whole function, from the factors' present formulas.
    [[nodiscard]] std::vector<Form> assembled() const;

private:
    void addLeaves(const Structure& node, double tolerance, std::uint64_t seed);
    [[nodiscard]] Form assemble(const Structure& node, bool dropAnchors) const;
    [[nodiscard]] Form combine(const Structure& node, bool dropAnchors) const;

    Structure m_structure;
    SearchContext m_context;
    std::vector<const Structure*> m_leaves;
    std::vector<std::unique_ptr<FactorSearch>> m_factors;  ///< One for each of m_leaves.
    int m_steps = 0;
};

}  // namespace blockfit
