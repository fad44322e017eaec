#pragma once

#include "core/engines/proposal_list.h"
#include "core/engines/tree/individual.h"
#include "core/engines/tree/tree_builder.h"

#include <unordered_map>

namespace blockfit::tree {

struct ContextOptions {
    std::size_t screeningRows = 128;  ///< Candidates are compared on so many rows, and the leaders refitted on all.
    double mostCost = 120;            ///< In nats.
};

/// What the tree engines share: the fitness function with its cache, the Pareto front, whose members it proposes as
/// leaders, and the stopping rule.
class SearchContext {
public:
    /// Runs `search` until it returns, unless there is nothing to explain, and gives the front.
    [[nodiscard]] static std::vector<Proposal> run(const EngineTask& task, const ContextOptions& options,
                                                   void (*search)(SearchContext&));

    [[nodiscard]] Random& random() { return m_random; }
    [[nodiscard]] TreeBuilder& builder() { return m_builder; }
    [[nodiscard]] bool done() const { return m_found.done() || m_evaluations >= m_task.effort; }

    /// Fits the sum of a new tree, which may be empty, and of genes that are `inherited` from a fitted parent. Only the
    /// weights of those move. The result is not viable if it is too long, constant or undefined.
    [[nodiscard]] Individual evaluate(const Expression& tree, const Form& inherited = {});
    /// A random member of the Pareto front. There must have been a viable individual.
    [[nodiscard]] const Individual& anyLeader();

private:
    SearchContext(const EngineTask& task, const ContextOptions& options, Samples screened);

    [[nodiscard]] Candidate screened(Form form, const Form& inherited);
    [[nodiscard]] Individual scored(Candidate fit) const;
    void promote(Individual& individual);
    void shortenBest();

    const EngineTask& m_task;
    ContextOptions m_options;
    Random m_random;
    ProposalList m_found;
    Rows m_rows;  ///< The screening rows.
    TreeBuilder m_builder;
    std::unordered_map<std::uint64_t, Individual> m_seen;
    Front<Individual> m_leaders;
    std::uint64_t m_evaluations = 0;
};

/// Tells when a population has stopped getting better.
class Stagnation {
public:
    explicit Stagnation(int patience) : m_patience(patience) {}

    /// Call it once a generation, with the least loss.
    [[nodiscard]] bool reached(double loss) {
        constexpr double clearGain = 0.02;
        if (loss < m_best - clearGain) {
            m_best = loss;
            m_idle = 0;
        }
        return ++m_idle > m_patience;
    }

private:
    int m_patience;
    int m_idle = 0;
    double m_best = std::numeric_limits<double>::infinity();
};

}  // namespace blockfit::tree
