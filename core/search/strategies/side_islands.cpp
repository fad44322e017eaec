#include "core/search/strategies/islands.h"
#include "core/search/strategies/strategies.h"

#include <algorithm>

namespace blockfit {
namespace {

/// An island that restarts again and again, each time on its own view of the target, and hands its front over.
class SideIsland : public Strategy {
public:
    SideIsland(SearchState& state, std::uint64_t seed) : m_state(state), m_random(seed) {}

    [[nodiscard]] double weight() const override { return m_state.fewRows ? 1 : 0; }

    /// A sum of many blocks takes many steps in a row, so an island goes on while it is catching up.
    void explore(std::uint64_t /*effort*/, Budget& budget) override {
        constexpr std::size_t expansions = 3;
        constexpr double nearTheLead = 1.5;
        if (!m_builder) restart();
        while (!budget.spent()) {
            m_builder->step(m_state.computed && m_turns >= stepsBeforeLatePhase ? 2 : expansions, budget);
            ++m_idleSteps;
            if (!(m_builder->lowestError() < m_start.gainThatExtends * m_errorAtGain)) break;
            m_errorAtGain = m_builder->lowestError();
            m_idleSteps = 0;
            if (!isPlain() || m_builder->foundExact() || m_errorAtGain > nearTheLead * m_state.lowestError ||
                m_turns < 1)
                break;
        }
    }

    void step(std::uint64_t /*effort*/) override {
        constexpr std::size_t turnsBetweenHandOvers = 12;
        const bool due = ++m_turns % turnsBetweenHandOvers == turnsBetweenHandOvers / 2 && isPlain();
        if (due || hasEnded() || m_state.budget.spent()) handOver();
        if (!hasEnded()) return;
        if (!isPlain()) m_state.addTransformedFit({m_start.transform, m_builder->someCloseForm(m_random)});
        m_builder.reset();
    }

protected:
    struct Start {
        TargetTransform transform;
        FormClass formClass = FormClass::Flat;
        double patience = 0;         ///< In steps.
        double gainThatExtends = 0;  ///< An error of this share of the last renews the patience.
        double ownWeights = 0;  ///< The chance of weights that suit the transform's values rather than the target's.
        bool mayTakeManyRows = true;
    };
    [[nodiscard]] virtual Start nextStart() = 0;
    /// Whether it builds the paper's class of formulas on the target itself.
    [[nodiscard]] virtual bool isPlain() const { return false; }

    [[nodiscard]] const SearchState& state() const { return m_state; }
    [[nodiscard]] Random& random() { return m_random; }
    [[nodiscard]] bool isRunning() const { return m_builder.has_value(); }

private:
    [[nodiscard]] bool hasEnded() const { return m_builder->foundExact() || m_idleSteps > m_start.patience; }

    /// Each start picks and weights the rows in its own way, so that it takes its own path.
    void restart() {
        constexpr double manyRowsShare = 0.25;
        constexpr double firstBalance = 0.95;
        constexpr double strongestBalance = 0.2;
        const bool first = isPlain() && m_turns == 0;
        const bool noise = m_state.archive.leavesNoise();
        m_start = nextStart();
        const bool many = m_state.manyRows && m_start.mayTakeManyRows && (noise || m_random.chance(manyRowsShare));
        const Subsample& subsample = many ? *m_state.manyRows : *m_state.fewRows;
        std::vector<double> weights =
            !first && m_state.hasLargeError() && m_random.chance(0.5)
                ? m_state.noiseWeights(subsample)
                : balancedWeights(subsample.samples, first ? firstBalance : m_random.uniform(strongestBalance, 1));
        const TargetTransform& transform = m_start.transform;
        const bool ownWeights = transform.function.kind != Outer::None && !noise && m_random.chance(m_start.ownWeights);
        m_builder.emplace(ownWeights ? transform.balancedRowsFrom(subsample.rows)
                                     : transform.rowsFrom(subsample.rows, std::move(weights)),
                          subsample.banks, m_state.options.functions, m_start.formClass, m_random.bits());
        m_idleSteps = 0;
        m_errorAtGain = 1;
    }

    void handOver() {
        std::vector<Offer> offers;
        for (const Candidate* candidate : m_builder->front())
            offers.push_back({m_start.transform.undoneOn(candidate->form, m_builder->rows()), Source::BlockBuilding});
        // Plain forms may rank best under noise, though the main island has closer ones.
        if (m_builder->foundExact() || m_state.budget.spent() || (isPlain() && m_state.hasLargeError() && hasEnded()))
            return m_state.offer(std::move(offers));
        for (Offer& offer : offers) m_state.migrants.push_back(std::move(offer.form));
    }

    SearchState& m_state;
    Random m_random;
    Start m_start;
    std::optional<BlockBuilder> m_builder;
    std::size_t m_turns = 0;
    int m_idleSteps = 0;
    double m_errorAtGain = 1;
};

/// Each start of an island is longer than the last, so that short laws come first.
constexpr double firstPatience = 5;

/// Sums of products of templates, as in the paper. It has few moves, so it gets far with many blocks.
class FlatIsland : public SideIsland {
public:
    using SideIsland::SideIsland;

private:
    [[nodiscard]] bool isPlain() const override { return true; }
    [[nodiscard]] Start nextStart() override {
        m_patience += firstPatience;
        return {.patience = m_patience, .gainThatExtends = 0.95};
    }

    double m_patience = firstPatience;
};

/// On 1/y, y², log y and the like in turn: first flat forms, then nested ones.
class OuterIsland : public SideIsland {
public:
    using SideIsland::SideIsland;

private:
    [[nodiscard]] Start nextStart() override {
        constexpr double growth = 1.7;
        if (m_queue.empty()) {
            std::vector<OuterFunction> functions =
                outerFunctionsFor(state().fewRows->samples.target, state().options.functions);
            for (const OuterFunction function : functions) m_queue.emplace_back(function, FormClass::Flat);
            functions.insert(functions.begin(), OuterFunction());
            functions.emplace_back();
            for (const OuterFunction function : functions) m_queue.emplace_back(function, FormClass::Nested);
            std::ranges::reverse(m_queue);
            m_patience = std::max(firstPatience, growth * m_patience);
        }
        const auto [function, formClass] = m_queue.back();
        m_queue.pop_back();
        return {.transform = {.function = function}, .formClass = formClass, .patience = m_patience, .ownWeights = 0.3};
    }

    std::vector<std::pair<OuterFunction, FormClass>> m_queue;
    double m_patience = 0;
};

/// On what peeling leaves. Most transforms are wrong, so each gets little time unless its error keeps halving.
class PeeledIsland : public SideIsland {
public:
    using SideIsland::SideIsland;

    [[nodiscard]] double weight() const override {
        return isRunning() || (state().fewRows && untriedFit() != nullptr && !state().archive.leavesNoise()) ? 1 : 0;
    }

private:
    [[nodiscard]] const TransformedFit* untriedFit() const {
        for (std::size_t i = state().transformedFits.size(); i-- > 0;) {
            const TransformedFit& fit = state().transformedFits[i];
            if (fit.isPeeled && !m_tried.contains(fit.transform.hash())) return &fit;
        }
        return nullptr;
    }

    [[nodiscard]] Start nextStart() override {
        constexpr double flatShare = 0.7;
        const TargetTransform& transform = untriedFit()->transform;
        m_tried.insert(transform.hash());
        return {.transform = transform,
                .formClass = random().chance(flatShare) ? FormClass::Flat : FormClass::Nested,
                .patience = 3,
                .gainThatExtends = 0.5,
                .ownWeights = 0.8,
                .mayTakeManyRows = false};
    }

    std::unordered_set<std::uint64_t> m_tried;
};

}  // namespace

std::unique_ptr<Strategy> strategies::flatIsland(SearchState& state, std::uint64_t seed) {
    return std::make_unique<FlatIsland>(state, seed);
}

std::unique_ptr<Strategy> strategies::outerIsland(SearchState& state, std::uint64_t seed) {
    return std::make_unique<OuterIsland>(state, seed);
}

std::unique_ptr<Strategy> strategies::peeledIsland(SearchState& state, std::uint64_t seed) {
    return std::make_unique<PeeledIsland>(state, seed);
}

}  // namespace blockfit
