#pragma once

#include "core/score/summary.h"
#include "core/search/strategy.h"

#include <array>
#include <functional>
#include <memory>
#include <string_view>
#include <vector>

namespace blockfit {

/// What is known of the rows so far. Each regime has its own shares.
enum class Regime {
    Computed,  ///< They have more digits than an instrument gives, and may follow an exact law.
    Measured,  ///< They have few digits, and the best formula may leave more than noise.
    Noise      ///< The best formula has been shown to leave noise.
};

/// A strategy's line in a table of shares.
struct Allotment {
    std::string_view name;
    int firstRound = 0;
    /// Above 0 for a strategy that starts afresh at each turn: the effort of its first. It then saves up its share, so
    /// that each turn doubles the effort that it has had.
    double firstEffort = 0;
    std::array<double, 3> shares{};  ///< Evaluations a round, in each Regime.
};

/// Finished while the budget is not spent.
[[nodiscard]] StopReason reasonToStop(const Budget& budget);

/// Deficit round robin (Shreedhar and Varghese, 1995) over evaluations. Each round credits every strategy with its
/// share, gives a turn to those in credit, and debits their work. No clock and no thread has a say, so one seed gives
/// one result.
class Scheduler {
public:
    using Factory = std::function<std::unique_ptr<Strategy>(std::uint64_t seed)>;

    Scheduler(Budget& budget, std::uint64_t seed) : m_budget(budget), m_seed(seed) {}

    /// The factory may return null. Its seed depends on the name, so that no strategy disturbs another's draws. For
    /// experiments, the environment can scale shares: BLOCKFIT_SHARES="peeling=2 relations=0".
    void add(Allotment allotment, const Factory& factory);

    /// Plays the next round in which any strategy has a turn. False if none applies.
    bool playRound(Regime regime);
    [[nodiscard]] bool isOpen() const;

private:
    struct Account {
        Allotment allotment;
        std::unique_ptr<Strategy> strategy;
        double credit = 0;
        double granted = 0;  ///< In all its turns, if it starts afresh at each.
    };

    void giveTurns(const std::vector<Account*>& due);

    Budget& m_budget;
    std::uint64_t m_seed;
    std::vector<Account> m_accounts;
    int m_round = 0;
};

}  // namespace blockfit
