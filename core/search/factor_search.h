#pragma once

#include "core/search/engine_runs.h"
#include "core/search/live_view.h"
#include "core/search/row_search.h"

namespace blockfit {

/// What the searches of one run share.
struct SearchContext {
    const SearchOptions& options;
    Budget& budget;
    LiveView& view;
};

/// Models one factor from its slice. With the automatic choice, the cheap engines come first: the closed forms, then
/// LDSE, then block building, with GP now and then.
class FactorSearch {
public:
    /// `tolerance` is how far the slice itself may be from the truth.
    FactorSearch(const Structure& leaf, double tolerance, const SearchContext& context, std::uint64_t seed);

    /// A little more work. Factors may step on different threads at once.
    void step();
    [[nodiscard]] bool settled() const;

    /// The formula so far, in the slice's inputs.
    [[nodiscard]] const Ranked& choice() const;
    /// The same as a form, without the shifted inputs of Origins.
    [[nodiscard]] Form form() const;

private:
    void search();
    void runEngine(EngineChoice engine, std::uint64_t effort);

    const Structure& m_leaf;
    double m_tolerance;
    SearchContext m_context;
    Budget m_budget;  ///< Its schedule goes by its own evaluations, since the run's depend on the other threads.
    Random m_random;
    Objective m_objective;
    Archive m_archive;
    std::optional<RowSearch> m_rows;
    int m_steps = 0;
    Expression m_shown;
};

}  // namespace blockfit
