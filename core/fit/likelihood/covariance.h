#pragma once

#include "core/fit/likelihood/linearization.h"

namespace blockfit {

/// The inverse of the information in a linearization, in the directions that it determines: the covariance of the
/// unknowns if each term has a variance of 1. It is kept as square roots, group by group.
class Covariance {
public:
    /// The unknowns that are `held` count as exact.
    Covariance(const Linearization& system, const std::vector<bool>& held);

    /// How many directions are determined.
    [[nodiscard]] std::size_t rank() const { return m_rank; }
    /// False if the unknown moves in a direction that changes nothing.
    [[nodiscard]] bool determines(std::size_t unknown) const { return !m_free[unknown]; }
    [[nodiscard]] double deviationOf(std::size_t unknown) const;
    /// Of a group's own unknown, with the shared ones held.
    [[nodiscard]] double ownDeviationOf(std::size_t unknown) const;
    [[nodiscard]] double correlationOf(std::size_t first, std::size_t second) const;
    /// Of a sum of a group's columns, with these weights.
    [[nodiscard]] double varianceAlong(std::size_t group, std::span<const double> slopes) const;
    /// False if such a sum changes in a direction that the rows leave free.
    [[nodiscard]] bool determinesSum(std::size_t group, std::span<const double> slopes) const;

    /// The covariance times a vector; or only its part that is left once the shared unknowns are held.
    [[nodiscard]] std::vector<double> times(std::span<const double> vector) const;
    [[nodiscard]] std::vector<double> ownTimes(std::span<const double> vector) const;

private:
    /// An unknown as a sum of independent variables of variance 1: its group's own, and then the shared ones.
    [[nodiscard]] std::span<const double> rootOf(std::size_t unknown) const {
        return {m_roots.data() + unknown * m_unknowns.columns(), m_unknowns.columns()};
    }

    Unknowns m_unknowns;
    std::vector<double> m_roots;
    std::vector<double> m_freeDirections;  ///< Laid out as the roots are. Empty if there are none.
    std::vector<double> m_inverseScales;
    std::vector<bool> m_free;
    std::size_t m_rank = 0;
};

}  // namespace blockfit
