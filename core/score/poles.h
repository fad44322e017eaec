#pragma once

#include "core/fit/rows.h"

namespace blockfit {

/// Finds formulas that blow up or are undefined between the data's points.
class PoleDetector {
public:
    /// Points into `rows`.
    explicit PoleDetector(const Rows& rows);

    [[nodiscard]] bool hasPole(const Form& form) const;

private:
    const Rows& m_rows;
    Rows m_between;       ///< Points that each mix the inputs of two rows.
    double m_lowest = 0;  ///< The values that a formula may take there.
    double m_highest = 0;
};

}  // namespace blockfit
