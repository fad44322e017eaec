#include "core/fit/grouped_fit.h"

#include "core/base/distributions.h"
#include "core/fit/starts/multistart.h"
#include "core/fit/starts/symmetries.h"

#include <algorithm>

namespace blockfit {
namespace {

class GroupedFit {
public:
    GroupedFit(const FitTask& task, const NoiseEstimate& noise, const Samples& samples, const GroupInput& groups,
               std::span<const Sharing> sharing)
        : m_task(task), m_noise(noise), m_samples(samples), m_rough(samples, noise), m_groups(groups),
          m_sharing(sharing) {}

    Fit run() {
        const ParameterFit pooled = fitFromAnyStart(m_task, m_rough.noise, m_rough.rows);
        if (!pooled.fit.isDefined()) return pooled.fit;
        m_starts.emplace_back(m_groups.count, pooled.values);
        // Where only one of two parameters that can swap is by group, the two orders are different models.
        for (Swap& swap : swapsOf(m_task, m_samples, pooled.values))
            if (m_sharing[swap.first] != m_sharing[swap.second] && !m_task.given[swap.first] &&
                !m_task.given[swap.second])
                m_starts.emplace_back(m_groups.count, std::move(swap.values));

        std::vector<bool> own(m_sharing.size(), true);
        const bool canStandAlone = m_samples.rows() > m_groups.count * own.size();
        const bool isLinear = m_task.formula.nonlinear().empty();
        if (canStandAlone && !isLinear && std::ranges::count(m_sharing, Sharing::Shared) < std::ssize(own))
            m_starts.insert(m_starts.begin(), withGroupsStarted(m_task, m_rough, m_groups, m_starts.front(), own));
        for (std::size_t p = 0; p < own.size(); ++p)
            own[p] = m_sharing[p] != Sharing::Shared && (canStandAlone || m_sharing[p] != Sharing::Open);
        if (std::ranges::count(m_sharing, Sharing::Random) > 0) return mixedFit(own);

        Fit best = bestOfStarts(own, m_noise, quick);
        if (std::ranges::count(m_sharing, Sharing::Open) > 0)
            best = withSharingChosen(std::move(best), own, canStandAlone);
        if (const auto count = std::ranges::count(own, true);
            count > 0 && count < std::ssize(own) && !isLinear && best.isDefined()) {
            const GroupTable mended = withGroupsStarted(m_task, m_rough, m_groups, tableOf(best), own);
            if (Fit other = fitted(mended, own, m_noise, quick); other.isBetterThan(best)) best = std::move(other);
        }
        return refined(best);
    }

private:
    struct Limits {
        int steps;
        double tolerance;
    };
    static constexpr Limits quick{50, 1e-8};

    [[nodiscard]] GroupTable tableOf(const Fit& fit) const {
        return groupTableOf(m_task.formula, m_groups, fit.expression);
    }

    [[nodiscard]] Fit fitted(const GroupTable& table, const std::vector<bool>& own, const NoiseEstimate& noise,
                             Limits limits) const {
        return maximizeLikelihood(groupedFormula(m_task.formula, m_groups, table, own), noise, comparedRows(),
                                  {limits.steps, limits.tolerance, m_task.budget, {}, m_task.ranges});
    }

    /// Beside error bars on the inputs alone, every fit has the same χ², so fits are compared without those.
    [[nodiscard]] const Samples& comparedRows() const {
        return m_samples.hasErrorBarsOnInputsOnly() && m_noise.hasOneSize() ? m_rough.rows : m_samples;
    }

    [[nodiscard]] Fit refined(const Fit& fit) const {
        if (!fit.isDefined()) return fit;
        return maximizeLikelihood(fit.expression, fit.noise, m_samples,
                                  {.maxIterations = 500, .budget = m_task.budget, .ranges = m_task.ranges});
    }

    [[nodiscard]] Fit bestOfStarts(const std::vector<bool>& own, const NoiseEstimate& noise, Limits limits) const {
        Fit best;
        for (const GroupTable& start : m_starts) {
            if (Fit fit = fitted(start, own, noise, limits); fit.isBetterThan(best)) best = std::move(fit);
            if (best.isDefined() && std::ranges::count(own, false) == 0 && noise.populations.empty()) break;
        }
        return best;
    }

    [[nodiscard]] Fit mixedFit(const std::vector<bool>& own) const {
        NoiseEstimate noise = m_noise;
        for (std::size_t p = 0; p < own.size(); ++p)
            if (m_sharing[p] == Sharing::Random) noise.populations.push_back({m_task.formula.name(p).text()});
        return refined(bestOfStarts(own, noise, {30, 1e-3}));
    }

    /// The chance of so large a gain from the groups' own values, were there no difference between them.
    [[nodiscard]] double pValueOf(const Fit& shared, const Fit& apart) const {
        const auto further = static_cast<double>(m_groups.count - 1);
        if (!(apart.freedom >= 1) || !apart.isDefined()) return 1;
        return fisherTail((shared.deviance - apart.deviance) / further / apart.dispersion, further, apart.freedom);
    }

    /// Backward elimination, or forward selection if the groups are too small to stand alone.
    Fit withSharingChosen(Fit best, std::vector<bool>& own, bool backward) const {
        constexpr double level = 0.01;
        while (best.isDefined() && !m_task.budget->spent()) {
            const GroupTable table = tableOf(best);
            std::optional<std::size_t> chosen;
            double chosenChance = level;
            Fit next;
            for (std::size_t p = 0; p < own.size(); ++p) {
                if (m_sharing[p] != Sharing::Open || own[p] != backward) continue;
                std::vector<bool> other = own;
                other[p] = !backward;
                Fit trial = fitted(table, other, m_noise, quick);
                const double chance = backward ? pValueOf(trial, best) : pValueOf(best, trial);
                if (backward ? chance > chosenChance : chance < chosenChance) {
                    chosen = p;
                    chosenChance = chance;
                    next = std::move(trial);
                }
            }
            if (!chosen) break;
            own[*chosen] = !backward;
            best = std::move(next);
        }
        return best;
    }

    const FitTask& m_task;
    const NoiseEstimate& m_noise;
    const Samples& m_samples;
    RoughRows m_rough;
    GroupInput m_groups;
    std::span<const Sharing> m_sharing;
    std::vector<GroupTable> m_starts;
};

}  // namespace

Fit fitByGroup(const FitTask& task, const NoiseEstimate& noise, const Samples& samples, const GroupInput& groups,
               std::span<const Sharing> sharing) {
    return GroupedFit(task, noise, samples, groups, sharing).run();
}

}  // namespace blockfit
