#pragma once

#include "core/score/between_rows.h"
#include "core/score/model.h"
#include "core/score/tolerance_goal.h"

namespace blockfit {

/// Finds the worst error of any number of formulas from a table alone: on its rows, and between them.
class WorstCase {
public:
    WorstCase(ToleranceGoal goal, const Samples& rows);
    /// On all the rows of a problem that has a tolerance.
    explicit WorstCase(const Problem& problem) : WorstCase(ToleranceGoal(problem), problem.samples) {}

    [[nodiscard]] const ToleranceGoal& goal() const { return m_goal; }
    /// As ToleranceGoal::weighted() gives them.
    [[nodiscard]] const Samples& rows() const { return m_rows; }
    [[nodiscard]] const Domain& domain() const { return m_domain; }

    [[nodiscard]] WorstError of(const Expression& formula) const;
    /// Points off the rows, with what the size of the error may be at each as their target.
    [[nodiscard]] Samples errorsBetweenRows(const Expression& formula) const;
    /// Whether it is shown to be defined and finite wherever the tolerance is to hold. So must its parts be, since a
    /// spreadsheet or a solver that traps a division by zero does not go on with infinity.
    [[nodiscard]] bool isFreeOfPoles(const Expression& formula) const;

private:
    [[nodiscard]] std::vector<double> atProbes(const Expression& formula, std::span<const double> onRows) const;

    ToleranceGoal m_goal;
    Samples m_rows;
    Domain m_domain;
    BetweenRows m_between;
    /// The target at the probes, with its deviation as an error of the tolerance's kind.
    std::vector<BetweenRows::Estimate> m_target;
};

/// One row of some points.
[[nodiscard]] std::vector<double> pointOf(const Columns& points, std::size_t row);

}  // namespace blockfit
