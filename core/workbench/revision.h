#pragma once

#include "core/fit/least_squares.h"
#include "core/workbench/slot.h"
#include "core/workbench/steer.h"

namespace blockfit {

/// Enough rows to compare alternatives on; the one chosen is then refitted on all.
constexpr std::size_t rowsForComparing = 2000;

/// The description length, in nats, of rows and a formula of that size which leaves that weighted residual.
/// All residuals that are rounding error count alike.
[[nodiscard]] double lengthOfFit(const LeastSquaresFit& fit, const Samples& samples, int size);

/// A draft with edits made. The locked subtrees are kept aside, so that neither tidying nor fitting can touch them.
class Revision {
public:
    /// Throws InputError if an edit overlaps a lock.
    Revision(const Study& study, const Draft& draft, Edits edits);

    /// Simplifies what is not locked. Throws InputError if a locked part would vanish.
    Revision& tidy();
    /// Returns lengthOfFit(), which is infinite if the formula is undefined on a row.
    double fit(const Samples& samples, const std::stop_token& stop);
    /// Fits all the training rows. Throws InputError if the formula is undefined on one.
    [[nodiscard]] Step finish(std::string action, const std::stop_token& stop);

private:
    [[nodiscard]] Draft unmasked() const;

    const Study* m_study;
    const Draft* m_before;
    int m_inputs;
    Expression m_open;                 ///< Variable m_inputs + k stands for the k-th locked subtree.
    std::vector<Expression> m_values;  ///< Of each of its variables.
};

/// Throws InputError if the slot overlaps a lock.
void requireUnlocked(const Draft& draft, const Slot& slot);

/// A step to `after`, or one that changes nothing if that is `before`.
[[nodiscard]] Step stepBetween(const Draft& before, Draft after, std::string action);

}  // namespace blockfit
