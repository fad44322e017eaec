#pragma once

#include "core/base/budget.h"
#include "core/fit/likelihood/linearization.h"

#include <Eigen/Core>

namespace blockfit {

/// A singular value decomposition, in the directions that a matrix determines.
struct SingularValues {
    Eigen::MatrixXd left;   ///< A column for each of those.
    Eigen::ArrayXd values;  ///< Falling.
    Eigen::MatrixXd right;  ///< Square: those directions, and then the ones that are left free.

    [[nodiscard]] Eigen::Index rank() const { return values.size(); }
};

/// A linearization made ready to solve, in coordinates where each unknown is multiplied by its scale. Each group's own
/// unknowns are eliminated in turn, which leaves Schur's complement for the shared ones.
class LocalModel {
public:
    /// An unknown whose scale is 0 is held. A spent budget ends the work on a large model, which then has no rank.
    LocalModel(const Linearization& system, std::span<const double> scales, const Budget* budget);

    struct Move {
        std::vector<double> change;
        double length = 0;  ///< In the scaled coordinates.
    };

    /// By how much an undamped step should lower the deviance.
    [[nodiscard]] double fullPromise() const;
    /// The best step of about the given length at most. Its damping comes from Newton's method on 1/length.
    [[nodiscard]] Move moveWithin(double radius) const;

    struct Group {
        SingularValues own;
        Eigen::MatrixXd coupling;  ///< The shared columns and the residuals, along own.left.
    };

    [[nodiscard]] const Eigen::ArrayXd& inverseScales() const { return m_inverseScales; }
    [[nodiscard]] const Group& group(std::size_t number) const { return m_groups[number]; }
    [[nodiscard]] const SingularValues& shared() const { return m_shared.singular; }

private:
    /// The problem in the shared unknowns that is left under some damping.
    struct Reduced {
        SingularValues singular;
        Eigen::ArrayXd residual;  ///< Along singular.left.
    };

    [[nodiscard]] Reduced reduced(const Eigen::MatrixXd& triangle) const;
    [[nodiscard]] Reduced reducedWith(double damping) const;
    /// Writes the step in scaled coordinates, and returns how fast its length falls with the damping, in proportion.
    double solve(double damping, Eigen::VectorXd& step) const;

    Unknowns m_unknowns;
    const Budget* m_budget;
    Eigen::ArrayXd m_inverseScales;
    std::vector<Group> m_groups;
    Eigen::MatrixXd m_triangle;
    double m_sharedSize = 0;  ///< What a shared singular value is small beside, if the groups explain most of it.
    Reduced m_shared;
};

}  // namespace blockfit
