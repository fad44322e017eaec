#include "core/fit/likelihood/solver.h"

#include "core/fit/likelihood/local_model.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace blockfit {
namespace {

class TrustRegion {
public:
    TrustRegion(Deviance& deviance, std::vector<double> start, std::span<const ValueRange> ranges)
        : m_deviance(deviance), m_ranges(ranges), m_scales(start.size()) {
        for (std::size_t i = 0; i < start.size(); ++i) start[i] = inRange(i, start[i]);
        m_now = solutionAt(std::move(start));
    }

    Solution run(const SolverLimits& limits) {
        const Solution start = m_now;
        Solution::End end = m_scales.empty() && std::isfinite(m_now.deviance) ? Solution::End::Minimum : m_now.end;
        for (int steps = 0; !m_scales.empty() && std::isfinite(m_now.deviance); ++steps) {
            if ((steps == limits.maxIterations && limits.tolerance == 0) || !linearize()) break;
            const LocalModel model(*m_system, m_freeScales, m_deviance.budget());
            const double promise = model.fullPromise();
            const bool settled = isSettled(promise, limits.tolerance);
            if (!settled && steps == limits.maxIterations) break;
            if (!settled && advance(model, steps == 0)) continue;
            if (!m_deviance.spent())
                end = settled || isNegligible(promise) ? Solution::End::Minimum : Solution::End::Stalled;
            break;
        }
        if (m_now.deviance > start.deviance + rounding()) m_now = start;
        m_now.end = end;
        return std::move(m_now);
    }

private:
    struct Trial {
        std::vector<double> point;
        double length = 0;
        double promise = 0;
    };

    [[nodiscard]] double inRange(std::size_t i, double value) const {
        return std::clamp(value, m_ranges[i].low, m_ranges[i].high);
    }
    [[nodiscard]] bool isBlocked(std::size_t i, double direction) const {
        return (direction <= 0 && m_now.point[i] <= m_ranges[i].low) ||
               (direction >= 0 && m_now.point[i] >= m_ranges[i].high);
    }
    [[nodiscard]] double rounding() const { return m_deviance.roundingOf(m_now.deviance); }

    /// Whether a step with this promise is far within the standard errors, or lost in a formula's own rounding.
    [[nodiscard]] bool isNegligible(double promise) const {
        constexpr double ofAVariance = 1e-4;
        constexpr double roundings = 1e3;
        return promise <= ofAVariance * m_deviance.sizeOf(m_now.deviance) / static_cast<double>(m_deviance.rows()) ||
               promise <= roundings * rounding();
    }

    [[nodiscard]] Solution solutionAt(std::vector<double> point) const {
        std::vector<double> byGroup = m_deviance.byGroup(point);
        const double sum = std::reduce(byGroup.begin(), byGroup.end());
        return {std::move(point), std::move(byGroup), sum};
    }

    bool linearize() {
        // A scale that falls only slowly keeps an unknown from running off to where it no longer matters.
        constexpr double scaleMemory = 0.7;
        m_system = m_deviance.linearized(m_now.point);
        if (!m_system) return false;
        const std::vector<double> norms = m_system->columnNorms();
        const std::vector<double> descent = m_system->descent();
        m_freeScales.resize(norms.size());
        for (std::size_t i = 0; i < norms.size(); ++i) {
            m_scales[i] = std::max(norms[i], scaleMemory * m_scales[i]);
            m_freeScales[i] = isBlocked(i, descent[i]) ? 0 : m_scales[i];
        }
        return true;
    }

    /// Once the deviance is too blunt to judge a step, steps go on for as long as their promise shrinks.
    bool isSettled(double promise, double tolerance) {
        const double before = std::exchange(m_lastPromise, promise);
        constexpr double shrinking = 0.8;
        // The residual of a row at 0 has no rounding error, and could shrink for ever.
        constexpr double farBelowRounding = 1e3;
        const double size = m_deviance.sizeOf(m_now.deviance);
        return promise <= tolerance * size || farBelowRounding * size < rounding() ||
               (promise <= rounding() && promise > shrinking * before);
    }

    /// The model's step, without the unknowns that it would push through the bound that they lie on.
    [[nodiscard]] LocalModel::Move moveWithin(const LocalModel& model, double radius) const {
        constexpr int mostRounds = 8;
        LocalModel::Move move = model.moveWithin(radius);
        std::vector<double> scales = m_freeScales;
        for (int round = 0; round < mostRounds; ++round) {
            bool held = false;
            for (std::size_t i = 0; i < scales.size(); ++i) {
                if (scales[i] == 0 || move.change[i] == 0 || !isBlocked(i, move.change[i])) continue;
                scales[i] = 0;
                held = true;
            }
            if (!held) break;
            move = LocalModel(*m_system, scales, m_deviance.budget()).moveWithin(radius);
        }
        return move;
    }

    /// A step that leaves the ranges is projected onto them, or cut short at the first bound, whichever promises more.
    [[nodiscard]] Trial trialWithin(const LocalModel& model, double radius) const {
        const LocalModel::Move move = moveWithin(model, radius);
        const auto reachOf = [&](std::size_t i) {
            const double wanted = m_now.point[i] + move.change[i];
            return inRange(i, wanted) == wanted ? HUGE_VAL : (inRange(i, wanted) - m_now.point[i]) / move.change[i];
        };
        const auto upTo = [&](double share) {
            Trial trial{m_now.point, move.length};
            std::vector<double> change(move.change.size());
            for (std::size_t i = 0; i < change.size(); ++i) {
                const bool meetsBound = reachOf(i) <= share;
                trial.point[i] = inRange(i, m_now.point[i] + (meetsBound ? 1 : share) * move.change[i]);
                change[i] = meetsBound ? trial.point[i] - m_now.point[i] : share * move.change[i];
            }
            trial.promise = m_system->promiseOf(change);
            return trial;
        };
        double firstBound = HUGE_VAL;
        for (std::size_t i = 0; i < move.change.size(); ++i)
            if (reachOf(i) > 0) firstBound = std::min(firstBound, reachOf(i));
        Trial projected = upTo(1);
        if (firstBound > 1) return projected;
        Trial cut = upTo(firstBound);
        return cut.promise > projected.promise ? std::move(cut) : std::move(projected);
    }

    /// One group's bad step must not hold up the others, so each keeps its own unknowns where that suits it better.
    void retreatByGroup(Solution& next) const {
        const Unknowns& unknowns = m_deviance.unknowns();
        std::vector<double> point = next.point;
        std::copy_n(m_now.point.begin(), unknowns.firstShared(), point.begin());
        const Solution stayed = unknowns.shared == 0 ? m_now : solutionAt(std::move(point));
        for (std::size_t group = 0; group < unknowns.groups; ++group) {
            if (next.byGroup[group] <= stayed.byGroup[group]) continue;
            next.byGroup[group] = stayed.byGroup[group];
            std::copy_n(&stayed.point[unknowns.at(group, 0)], unknowns.own, &next.point[unknowns.at(group, 0)]);
        }
        next.deviance = std::reduce(next.byGroup.begin(), next.byGroup.end());
    }

    /// Takes the step if the deviance falls by that share of its promise. Returns the share by which it fell.
    double attempt(const Trial& trial, double neededShare) {
        Solution next = solutionAt(trial.point);
        const auto shareOf = [&] {
            if (trial.promise <= rounding() && next.deviance <= m_now.deviance + rounding()) return 1.0;
            return (m_now.deviance - next.deviance) / trial.promise;
        };
        if (m_deviance.unknowns().own > 0 && !(shareOf() > goodShare)) retreatByGroup(next);
        const double share = shareOf();
        if (share >= neededShare) m_now = std::move(next);
        return share;
    }

    /// False if no step helps.
    bool advance(const LocalModel& model, bool first) {
        constexpr double acceptedShare = 1e-4;
        constexpr double poorShare = 0.25;
        constexpr double linearShare = 0.999;
        if (first) {
            double squares = 0;
            for (std::size_t i = 0; i < m_scales.size(); ++i) squares += std::pow(m_freeScales[i] * m_now.point[i], 2);
            m_radius = std::sqrt(std::max(squares, m_deviance.sizeOf(m_now.deviance)));
            const Trial full = trialWithin(model, HUGE_VAL);
            if (full.length > m_radius && full.promise > 0 && attempt(full, linearShare) >= linearShare) return true;
        }
        while (!m_deviance.spent()) {
            const Trial trial = trialWithin(model, m_radius);
            if (!(trial.promise > 0)) return false;
            const bool blunt = trial.promise <= rounding();
            if (blunt && trial.promise < 0.5 * model.fullPromise() && !meetsNewBound(trial)) return false;
            const double share = attempt(trial, acceptedShare);
            if (!(share >= poorShare)) m_radius = std::min(m_radius, trial.length) / (share > 0 ? 2 : 4);
            if (share > goodShare) m_radius = std::max(m_radius, 2 * trial.length);
            if (share >= acceptedShare) return true;
            if (blunt) return false;
        }
        return false;
    }

    [[nodiscard]] bool meetsNewBound(const Trial& trial) const {
        for (std::size_t i = 0; i < trial.point.size(); ++i)
            if (trial.point[i] != m_now.point[i] &&
                (trial.point[i] == m_ranges[i].low || trial.point[i] == m_ranges[i].high))
                return true;
        return false;
    }

    static constexpr double goodShare = 0.75;

    Deviance& m_deviance;
    std::span<const ValueRange> m_ranges;
    Solution m_now;
    std::optional<Linearization> m_system;
    std::vector<double> m_scales;
    std::vector<double> m_freeScales;  ///< 0 for an unknown that the gradient presses against its bound.
    double m_radius = 0;
    double m_lastPromise = HUGE_VAL;
};

}  // namespace

Solution minimize(Deviance& deviance, std::vector<double> start, std::span<const ValueRange> ranges,
                  const SolverLimits& limits) {
    return TrustRegion(deviance, std::move(start), ranges).run(limits);
}

}  // namespace blockfit
