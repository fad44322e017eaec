#pragma once

#include "core/search/live_view.h"
#include "core/search/search_state.h"

namespace blockfit {

/// What the searches of one run share.
struct SearchContext {
    const SearchOptions& options;
    Budget& budget;
    LiveView& view;
};

/// Models one factor from its slice, with a scheduler of its own.
class FactorSearch {
public:
    /// `tolerance` is how far the slice itself may be from the truth.
    FactorSearch(const Structure& leaf, double tolerance, const SearchContext& context, std::uint64_t seed);

    /// A little more work. Factors may step on different threads at once.
    void step(std::uint64_t mostEvaluations);
    [[nodiscard]] bool settled() const { return m_isSettled; }

    /// The formula so far, in the slice's inputs.
    [[nodiscard]] const Ranked& choice() const;
    /// The same as a form, without the shifted inputs of Origins.
    [[nodiscard]] Form form() const;

private:
    const Structure& m_leaf;
    double m_tolerance;
    SearchContext m_context;
    Budget m_budget;  ///< Its schedule goes by its own evaluations, since the run's depend on the other threads.
    Objective m_objective;
    Archive m_archive;
    SearchState m_state;
    Scheduler m_scheduler;
    bool m_isSettled = false;
    Expression m_shown;
};

}  // namespace blockfit
