#pragma once

#include "core/fit/likelihood/fit.h"
#include "core/fit/slot.h"
#include "core/inference/compare.h"
#include "core/steering/steer.h"

namespace blockfit {

/// A draft with edits made. The locked subtrees are kept aside, so that neither tidying nor fitting can touch them.
class Revision {
public:
    /// Throws InputError if an edit overlaps a lock, or the gate refuses the draft.
    Revision(const Study& study, const Draft& draft, Edits edits);

    /// Simplifies what is not locked. Throws InputError if a locked part would vanish.
    Revision& tidy();
    /// Fits the comparison's rows, and returns the length by its objective: infinite if it is undefined on one.
    double rank(const Comparison& comparison, const std::stop_token& stop);
    /// Fits all the rows. Throws InputError if the formula is undefined on one.
    [[nodiscard]] Step finish(std::string action, const std::stop_token& stop);

private:
    /// On weighted samples, or without them on all the rows. Returns the noise.
    NoiseEstimate fit(const Samples* samples, const std::stop_token& stop);
    [[nodiscard]] Draft unmasked(const NoiseEstimate& noise) const;
    [[nodiscard]] bool isLock(int variable) const { return variable >= m_inputs && variable < m_inputs + m_locks; }

    const Study* m_study;
    const Draft* m_before;
    int m_inputs;
    int m_locks = 0;
    Expression m_open;                 ///< Variable m_inputs + k stands for the k-th locked subtree or held number.
    std::vector<Expression> m_values;  ///< Of each of its variables.
};

/// Throws InputError if the slot overlaps a lock.
void requireUnlocked(const Draft& draft, const Slot& slot);

/// A step to `after`, or one that changes nothing if that is `before`.
[[nodiscard]] Step stepBetween(const Draft& before, Draft after, std::string action);

}  // namespace blockfit
