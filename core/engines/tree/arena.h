#pragma once

#include "core/engines/engine.h"
#include "core/engines/tree/gene_fitter.h"
#include "core/engines/tree/pole_check.h"
#include "core/engines/tree/tree_builder.h"

#include <unordered_map>

namespace blockfit::tree {

struct ArenaOptions {
    std::size_t screeningRows = 128;  ///< Candidates are compared on so many rows, and the leaders refitted on all.
    int largestSize = 32;
    double sizePrice = 0.03;   ///< The share by which one more unit of size must cut the error.
    bool leaveOneOut = false;  ///< Whether to compare by GeneFitter::leaveOneOutError().
};

/// What the tree engines share: it tunes and scores their candidates, remembers those it has seen, keeps the front,
/// reports improvements, and says when to stop.
class Arena {
public:
    /// Runs `search` until it returns, unless there is nothing to explain, and gives the front.
    [[nodiscard]] static std::vector<Proposal> run(const EngineTask& task, const ArenaOptions& options,
                                                   void (*search)(Arena&));

    [[nodiscard]] Random& random() { return m_random; }
    [[nodiscard]] TreeBuilder& builder() { return m_builder; }
    [[nodiscard]] bool done() const;

    /// The result's genes are settled. It is not viable if it is too large, constant, or has an unseen pole.
    [[nodiscard]] Individual judge(Genes genes);
    [[nodiscard]] Individual judge(Expression tree) { return judge(Genes{{std::move(tree)}}); }
    /// The best so far of each size, shortest first.
    [[nodiscard]] const std::vector<Individual>& leaders() const { return m_leaders; }

private:
    Arena(const EngineTask& task, const ArenaOptions& options, const Samples& rows);

    Individual score(Genes genes, Tuning tuning);
    [[nodiscard]] bool leads(const Individual& individual) const;
    void promote(Individual& individual);
    void publish(const Expression& formula);
    void charge(std::uint64_t evaluations);
    [[nodiscard]] bool reachedTarget() const { return m_front.back().error <= m_task.targetError; }
    void shorten(const Individual& individual);

    const EngineTask& m_task;
    ArenaOptions m_options;
    Random m_random;
    GeneFitter m_allRows;
    GeneFitter m_screen;
    TreeBuilder m_builder;
    PoleCheck m_poles;
    std::unordered_map<std::uint64_t, Individual> m_seen;
    std::vector<Individual> m_leaders;
    std::vector<Proposal> m_front;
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
