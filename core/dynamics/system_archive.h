#pragma once

#include "core/base/random.h"
#include "core/dynamics/system_objective.h"

#include <unordered_map>

namespace blockfit {

/// The systems that a search has integrated and ranked.
class SystemArchive {
public:
    /// It starts with the empty system, and keeps references to all of these.
    SystemArchive(const TimeSeries& series, const TimeGrid& grid, std::span<const EquationRules> rules, Budget& budget);

    [[nodiscard]] const RankedSystem& best() const { return m_systems.front(); }
    [[nodiscard]] const RankedSystem& empty() const { return m_empty; }
    /// The best first.
    [[nodiscard]] const std::vector<RankedSystem>& systems() const { return m_systems; }
    [[nodiscard]] SystemObjective& objective() { return m_objective; }

    /// Queues a system for rankQueued(), unless it has been fitted so many times already.
    bool queue(std::vector<Form> forms, int mostTimes = 3);
    /// Fits the queued systems and files them. Returns those that could be integrated.
    std::vector<RankedSystem> rankQueued(const SystemFit& start);
    /// Backward elimination on the best system: its faintest terms may have compensated for errors that later terms
    /// removed.
    void prune();
    /// A system to build on: one of the best few, with a penalty for each earlier use. Starting from a runner-up lets
    /// two equations change together.
    [[nodiscard]] const RankedSystem& chooseBase(Random& random);

private:
    SystemObjective m_objective;
    Budget& m_budget;
    RankedSystem m_empty;
    std::vector<RankedSystem> m_systems;
    std::vector<std::vector<Form>> m_queued;
    std::unordered_map<std::uint64_t, int> m_fits;
    std::unordered_map<std::uint64_t, int> m_turns;  ///< As a base.
};

[[nodiscard]] bool isExactInEveryState(const RankedSystem& system);

}  // namespace blockfit
