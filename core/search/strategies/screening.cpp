#include "core/base/indices.h"
#include "core/base/parallel.h"
#include "core/base/statistics.h"
#include "core/fit/compiled_form.h"
#include "core/form/convert.h"
#include "core/formula/kernels.h"
#include "core/search/strategies/strategies.h"
#include "core/search/strategies/subproblems.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace blockfit {
namespace {

constexpr std::size_t mostRowsScreened = 1000;

/// Ranks about 0, at unit length, so that no heavy tail decides a correlation.
std::vector<double> unitRanksOf(std::span<const double> values) {
    std::vector<double> ranks = centredRanksOf(values);
    const double length = std::sqrt(kernels().dot(ranks.data(), ranks.data(), ranks.size()));
    kernels().scale(ranks.data(), length > 0 ? 1 / length : 0, ranks.data(), ranks.size());
    return ranks;
}

/// Their squares, about their mean and at unit length: what shows a dependence that falls and rises again.
std::vector<double> bendOf(std::vector<double> ranks) {
    const std::size_t n = ranks.size();
    kernels().multiply(ranks.data(), ranks.data(), ranks.data(), n);
    kernels().shift(ranks.data(), -std::reduce(ranks.begin(), ranks.end()) / static_cast<double>(n), ranks.data(), n);
    const double length = std::sqrt(kernels().dot(ranks.data(), ranks.data(), n));
    kernels().scale(ranks.data(), length > 0 ? 1 / length : 0, ranks.data(), n);
    return ranks;
}

/// Iterated sure independence screening (Fan and Lv, 2008): picks the few inputs of a wide table that the best
/// formula's residuals depend on, by rank correlation, and searches them afresh.
class ScreenedSearch : public SubproblemSearch {
public:
    ScreenedSearch(SearchState& state, std::uint64_t seed)
        : SubproblemSearch(state, seed), m_count(std::min(mostRowsScreened, run().samples().rows())),
          m_ranks(run().samples().inputs.size()), m_bends(m_ranks.size()) {
        parallelFor(m_ranks.size(), [&](std::size_t v) {
            if (run().budget().spent()) return;
            m_ranks[v] = unitRanksOf({run().samples().inputs[v].data(), m_count});
            m_bends[v] = bendOf(m_ranks[v]);
        });
    }

    /// A faint input shows only once the strong ones are explained, so it screens again for as long as that gains.
    void search(std::uint64_t effort) override {
        constexpr double realGain = 10;
        for (bool gained = true; gained && !run().mustStop() && !archive().solved();) {
            const double before = archive().best().length();
            const std::vector<int> inputs = likelyInputs();
            const std::vector<std::uint32_t> rows = indicesBelow<std::uint32_t>(run().samples().rows());
            std::vector<Form> forms;
            for (const Expression& formula :
                 formulasFor(run().problem().part(run().samples().select(rows, inputs), inputs), effort))
                forms.push_back(archive().objective().formOf(formula.renumbered(inputs)));
            state().offer(offersOf(std::move(forms), Source::Screening));
            archive().polishBest(run().budget());
            gained = archive().best().length() < before - realGain;
        }
    }

private:
    /// What an input may correlate with: the residuals, their sizes, and the residuals times an input in use.
    [[nodiscard]] Columns probes(std::span<const int> used) const {
        std::vector<double> residual = residualOf(archive().best().form, archive().rows());
        kernels().multiply(residual.data(), archive().rows().weights.data(), residual.data(), m_count);
        Columns found{unitRanksOf({residual.data(), m_count})};
        found.push_back(bendOf(found.front()));
        for (const int v : used) {
            kernels().multiply(found.front().data(), m_ranks[v].data(), residual.data(), m_count);
            found.push_back(unitRanksOf({residual.data(), m_count}));
        }
        return found;
    }

    /// Those in use, and the best few of the others. Ascending.
    [[nodiscard]] std::vector<int> likelyInputs() {
        constexpr std::size_t mostUsed = 24;
        constexpr int fewestNew = 3;
        constexpr std::size_t furtherNew = 5;
        std::vector<int> inputs = archive().best().expression.variables();
        inputs.resize(std::min(inputs.size(), mostUsed));
        const Columns tests = probes(inputs);
        std::vector<std::pair<double, int>> strengths;
        for (int v = 0; v < std::ssize(m_ranks); ++v) {
            if (std::ranges::binary_search(inputs, v)) continue;
            double strength = 0;
            for (const std::vector<double>& probe : tests)
                strength = std::max(strength, std::hypot(kernels().dot(probe.data(), m_ranks[v].data(), m_count),
                                                         kernels().dot(probe.data(), m_bends[v].data(), m_count)));
            strengths.emplace_back(-strength, v);
        }
        std::ranges::sort(strengths);
        const std::size_t wanted = fewestNew + random().below(furtherNew);
        for (std::size_t i = 0; i < wanted; ++i) inputs.push_back(strengths[i].second);
        std::ranges::sort(inputs);
        return inputs;
    }

    std::size_t m_count;
    Columns m_ranks;
    Columns m_bends;
};

}  // namespace

std::unique_ptr<Strategy> strategies::screening(SearchState& state, std::uint64_t seed) {
    constexpr std::size_t mostInputsUnscreened = 40;
    if (state.run->problem().inputs.size() <= mostInputsUnscreened) return nullptr;
    return std::make_unique<ScreenedSearch>(state, seed);
}

}  // namespace blockfit
