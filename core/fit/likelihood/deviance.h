#pragma once

#include "core/base/budget.h"
#include "core/fit/likelihood/likelihood.h"
#include "core/fit/likelihood/linearization.h"
#include "core/fit/likelihood/residual.h"

#include <functional>
#include <optional>

namespace blockfit {

/// Each group's value of one of their own unknowns is drawn from a normal distribution, whose mean is a further
/// unknown.
struct GroupPrior {
    std::size_t column = 0;
    double weight = 0;  ///< The noise, in the likelihood's unit, over the spread between the groups.
};

/// What the solver lowers: a likelihood's deviance at a residual's predictions, with any priors. Its shared unknowns
/// are the residual's, then the priors' means, and then the likelihood's scales.
class Deviance {
public:
    /// Keeps references. Group g has the rows from `groupStarts[g]` to `groupStarts[g + 1]`; without unknowns by group,
    /// all the rows are one. Each pass over them is charged to the budget, if there is one.
    Deviance(Residual& residual, Likelihood& likelihood, std::span<const std::size_t> groupStarts,
             std::vector<GroupPrior> priors, Budget* budget);

    [[nodiscard]] const Unknowns& unknowns() const { return m_unknowns; }
    [[nodiscard]] std::span<const GroupPrior> priors() const { return m_priors; }
    /// The place in a point of a prior's mean. The scales follow the last.
    [[nodiscard]] std::size_t meanAt(std::size_t prior) const { return m_firstMean + prior; }
    [[nodiscard]] std::size_t rows() const { return m_groupStarts.back(); }
    [[nodiscard]] const Budget* budget() const { return m_budget; }
    [[nodiscard]] bool spent() const { return m_budget != nullptr && m_budget->spent(); }

    /// Each group's part. One with a row that is undefined or impossible has infinity.
    [[nodiscard]] std::vector<double> byGroup(std::span<const double> point);
    /// Pearson's χ², in the likelihood's unit.
    [[nodiscard]] double chiSquareAt(std::span<const double> point);
    /// Nothing if the budget ran out, or if the slopes overflow.
    [[nodiscard]] std::optional<Linearization> linearized(std::span<const double> point);
    /// Calls `visit(row, group, slopes)` with the derivatives of each row's first term.
    void visitSlopes(std::span<const double> point,
                     const std::function<void(std::size_t, std::size_t, std::span<const double>)>& visit);

    [[nodiscard]] double sizeOf(double deviance) const { return m_likelihood.sizeOf(deviance); }
    /// How much of it may be rounding.
    [[nodiscard]] double roundingOf(double deviance) const;

private:
    void moveTo(std::span<const double> point);
    /// Predicts the chunk from `first` on.
    std::span<const double> predictFrom(std::size_t first, bool withSlopes);
    /// Each column is multiplied by its entry of `orders`.
    void writeTerms(std::size_t first, std::span<const double> predicted, std::size_t term,
                    std::span<const double> orders);
    /// Calls `visit(group, offset, count)` for each group's part of a chunk.
    void forGroupsIn(std::size_t first, std::size_t rows, const auto& visit) const;
    void addPriors(Linearization& system, std::span<const double> point, std::span<const double> orders);

    Residual& m_residual;
    Likelihood& m_likelihood;
    std::span<const std::size_t> m_groupStarts;
    std::vector<GroupPrior> m_priors;
    Budget* m_budget;
    Unknowns m_unknowns;
    std::size_t m_modelColumns;
    std::size_t m_firstMean;
    ArrayPool m_slopes;  ///< The residual's, then the predictions and a column of work.
    ArrayPool m_terms;   ///< A column for each unknown, then the residuals.
};

}  // namespace blockfit
