#include "core/dynamics/system_search.h"

#include "core/dynamics/system_builder.h"
#include "core/search/scheduler.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

constexpr double shortestMemory = 0.5;
constexpr double longestMemory = 30;

// Each strategy is a kind of pass. These give its plan for a turn.

/// Sparse regression on monomials, straight from the rows: the commonest systems need no more.
PassPlan polynomialRates(int /*turn*/, Random& /*random*/) {
    return {.afresh = true, .memory = 1, .interpolating = true, .discountsRoughSteps = true, .onlyMonomials = true};
}

/// The same on every simple term, with no heed to the systems found.
PassPlan freshRates(int turn, Random& random) {
    if (turn == 0) return {.afresh = true, .memory = std::sqrt(longestMemory)};
    return {.afresh = true,
            .memory = random.logUniform(shortestMemory, longestMemory),
            .interpolating = random.chance(0.5),
            .discountsRoughSteps = random.chance(0.5),
            .onlyMonomials = random.chance(0.5)};
}

/// Along the path of a system found, which is smoother than the rows. The two weak forms take turns.
PassPlan refinedRates(int turn, Random& random) {
    return {.memory = turn % 2 == 0 ? 0 : random.logUniform(shortestMemory, longestMemory),
            .discountsRoughSteps = random.chance(0.5)};
}

PassPlan graftedRates(int turn, Random& random) {
    PassPlan plan = refinedRates(turn, random);
    plan.grafts = 25;
    return plan;
}

PassPlan builtRates(int turn, Random& random) {
    PassPlan plan = graftedRates(turn, random);
    plan.buildingSteps = std::min(6 + 3 * turn, 40);
    return plan;
}

struct PassKind {
    PassPlan (*plan)(int turn, Random& random);
    int mostTurns;
    Allotment allotment;  ///< tests/bench/recovery/shares.py rewrites the shares.
};

constexpr int anyTurns = std::numeric_limits<int>::max();
constexpr std::array passKinds{
    PassKind{polynomialRates, 1, {"polynomialRates", 0, 0, {100, 100, 100}}},
    PassKind{freshRates, anyTurns, {"freshRates", 0, 0, {30, 30, 30}}},
    PassKind{refinedRates, 2, {"refinedRates", 0, 0, {5000, 5000, 5000}}},
    PassKind{graftedRates, anyTurns, {"graftedRates", 30, 0, {100, 100, 100}}},
    PassKind{builtRates, anyTurns, {"builtRates", 250, 0, {130, 130, 130}}},
};

/// What the strategies share: the archive, and the stopping rule.
class SystemSearch {
public:
    SystemSearch(const TimeSeries& series, const TimeGrid& grid, std::span<const EquationRules> rules, Budget& budget,
                 const std::function<void(const RankedSystem&)>& onPass)
        : m_grid(grid), m_archive(series, grid, rules, budget), m_builder(series, grid, rules, m_archive, budget),
          m_onPass(onPass) {}

    [[nodiscard]] const SystemArchive& archive() const { return m_archive; }

    void pass(const PassPlan& plan, Random& random) {
        const double before = m_archive.best().length();
        m_builder.pass(plan, random);
        m_idlePasses = m_archive.best().length() < before - 1 ? 0 : m_idlePasses + 1;
        m_onPass(m_archive.best());
    }

    [[nodiscard]] Regime regime() const {
        const RankedSystem& best = m_archive.best();
        if (isExactInEveryState(best)) return Regime::Computed;
        for (std::size_t state = 0; state < best.forms.size(); ++state)
            if (!leavesOnlyNoise(best.fit, m_grid, state)) return Regime::Measured;
        return Regime::Noise;
    }

    /// After so many passes without a gain, the search has earned its verdict.
    [[nodiscard]] bool hasConverged() const {
        constexpr double plainRate = 36;  // nats; a longer one that is exact may be a series for something shorter
        constexpr int ifExactAndPlain = 3;
        constexpr int ifExact = 30;
        constexpr int ifNoisy = 20;
        const RankedSystem& best = m_archive.best();
        if (!std::isfinite(m_archive.empty().fit.nats)) return true;
        if (!best.isSound()) return false;
        const bool isLong = std::ranges::any_of(best.fit.equations, isOverparameterized);
        const bool isPlain = !isLong && best.cost < plainRate * static_cast<double>(best.forms.size());
        if (regime() == Regime::Computed) return m_idlePasses >= (isPlain ? ifExactAndPlain : ifExact);
        return regime() == Regime::Noise && !isLong && m_idlePasses >= ifNoisy;
    }

private:
    const TimeGrid& m_grid;
    SystemArchive m_archive;
    SystemBuilder m_builder;
    const std::function<void(const RankedSystem&)>& m_onPass;
    int m_idlePasses = 0;
};

class Passes : public Strategy {
public:
    Passes(SystemSearch& search, const PassKind& kind, std::uint64_t seed)
        : m_search(search), m_kind(kind), m_random(seed) {}

    [[nodiscard]] double weight() const override { return isOpen() ? 1 : 0; }
    [[nodiscard]] bool isOpen() const override { return m_turns < m_kind.mostTurns && !m_search.hasConverged(); }
    void step(std::uint64_t /*effort*/) override { m_search.pass(m_kind.plan(m_turns++, m_random), m_random); }

private:
    SystemSearch& m_search;
    const PassKind& m_kind;
    Random m_random;
    int m_turns = 0;
};

}  // namespace

SystemSearchResult searchSystem(const TimeSeries& series, const TimeGrid& grid, std::span<const EquationRules> rules,
                                Budget& budget, const std::function<void(const RankedSystem&)>& onRound) {
    const SearchOptions& options = rules.front().options;
    SystemSearch search(series, grid, rules, budget, onRound);
    Scheduler scheduler(budget, options.seed);
    for (const PassKind& kind : passKinds)
        scheduler.add(kind.allotment, [&](std::uint64_t seed) { return std::make_unique<Passes>(search, kind, seed); });
    if (options.maxEvaluations > 0) budget.limitEvaluations(options.maxEvaluations);
    while (!budget.spent() && scheduler.isOpen() && scheduler.playRound(search.regime())) {
    }
    const StopReason reason = scheduler.isOpen() ? reasonToStop(budget) : StopReason::Finished;
    budget.limitEvaluations(Budget::unlimited);
    return {search.archive().systems(), reason};
}

}  // namespace blockfit
