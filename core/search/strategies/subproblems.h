#pragma once

#include "core/base/random.h"
#include "core/search/run.h"

namespace blockfit {

/// A strategy that poses smaller problems, has each searched from scratch, and offers what it makes of the answers.
class SubproblemSearch : public Strategy {
public:
    SubproblemSearch(SearchState& shared, std::uint64_t seed) : m_run(*shared.run), m_random(seed) {}

    [[nodiscard]] double weight() const override { return isPlainAndExact(archive().best()) ? 0 : 1; }
    void step(std::uint64_t effort) final;

protected:
    /// Takes about so many evaluations.
    virtual void search(std::uint64_t effort) = 0;
    /// Whether its last steps have brought no gain.
    [[nodiscard]] bool hasStood() const;
    /// The stopping rule of one that searches alone: the best formula is exact or leaves noise, and has stood.
    [[nodiscard]] bool hasConverged() const;
    [[nodiscard]] int steps() const { return m_steps; }

    /// The front that a short search of another problem finds, within the run's limits, with the recommended formula
    /// first. Its parameters have no names, unless the problem has a partial formula.
    [[nodiscard]] std::vector<Expression> formulasFor(const Problem& problem, std::uint64_t effort);
    /// The target over a scale, in other variables, on the rows where all are defined.
    [[nodiscard]] Problem problemIn(std::span<const Expression> variables, const Expression& scale) const;

    [[nodiscard]] Run& run() const { return m_run; }
    [[nodiscard]] SearchState& state() const { return m_run.state(); }
    [[nodiscard]] Archive& archive() const { return m_run.archive(); }
    [[nodiscard]] Random& random() { return m_random; }

private:
    Run& m_run;
    Random m_random;
    int m_steps = 0;
    int m_idleSteps = 0;
};

}  // namespace blockfit
