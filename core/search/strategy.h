#pragma once

#include "core/base/budget.h"

namespace blockfit {

/// One way to propose formulas. The Scheduler decides when it works, and for how long; effort is in evaluations.
class Strategy {
public:
    Strategy() = default;
    Strategy(const Strategy&) = delete;
    Strategy& operator=(const Strategy&) = delete;
    virtual ~Strategy() = default;

    /// Multiplies its share of the next round: 0 while it does not apply.
    [[nodiscard]] virtual double weight() const { return 1; }
    /// Whether it has work to do before the search may end. The search ends when no strategy has.
    [[nodiscard]] virtual bool isOpen() const { return false; }

    /// The first half of a turn, which runs side by side with other strategies' first halves. So it may only read what
    /// they share, and charges a budget of its own.
    virtual void explore(std::uint64_t /*effort*/, Budget& /*budget*/) {}
    /// The second half, which runs alone and charges the search's budget. It hands over what was found.
    virtual void step(std::uint64_t effort) = 0;
};

}  // namespace blockfit
