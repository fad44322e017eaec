#pragma once

#include "core/base/budget.h"
#include "core/score/gate.h"
#include "core/score/objective.h"
#include "core/score/offer.h"

namespace blockfit {

/// Turns offers into ranked formulas. It is a view of an archive's present state, and safe on any number of threads.
struct Refitter {
    const Objective& objective;
    const Gate& gate;
    const Rows& rows;   ///< Weighted for the noise that the best formula leaves.
    double bestLength;  ///< A formula far behind this gets less work.
    /// With a tolerance: the worst error that a formula of a size must beat to be of any use.
    std::function<double(int size)> errorToBeat;

    /// A normalized form as it is. Its length is infinite if the gate refuses it.
    [[nodiscard]] Ranked ranked(Form form, Source source) const;
    /// Iteratively reweighted least squares, with the noise estimated afresh in each pass. No node of a written formula
    /// moves. With a tolerance, the fit is minimax.
    [[nodiscard]] Ranked refitted(Offer offer, Budget& budget) const;
    /// Backward elimination on a written formula: fixes unnamed constants at 0 or at a round value while that pays.
    [[nodiscard]] Ranked pruned(Ranked model, Budget& budget) const;
    /// Converges, prunes and rounds a formula's form. `thoroughly` also tries removals and rewrites.
    [[nodiscard]] Ranked polished(const Ranked& model, bool thoroughly, Budget& budget) const;
    /// Refits the round coefficients that the rows do not pin down.
    [[nodiscard]] Ranked withChanceNumbersFreed(Ranked model, Budget& budget) const;

private:
    [[nodiscard]] Ranked approximated(Offer offer, const WorstCase& worstCase, Budget& budget) const;
};

/// Those of the forms that show outliers after a robust fit, as that fit leaves them. Many outliers pull least squares
/// so far that they are masked.
[[nodiscard]] std::vector<Offer> robustlyFitted(std::vector<Offer> offers, const Objective& objective, Budget& budget);

}  // namespace blockfit
