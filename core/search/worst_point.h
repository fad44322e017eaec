#pragma once

#include "core/score/worst_case.h"

namespace blockfit {

/// A black box's problem with further rows at the corners and on the border of its ranges, where it is defined there.
[[nodiscard]] Problem withBorderRows(Problem problem);

/// Seeks the points at which formulas stray furthest from a black box.
class WorstPointSearch {
public:
    /// It asks the box at a few thousand points, and keeps references to both arguments.
    WorstPointSearch(const BlackBox& box, const WorstCase& worstCase);

    /// Compass search, from the highest few peaks of the error on rows(). Where they end is added to those.
    [[nodiscard]] WorstError of(const Expression& formula);
    /// Those of the WorstCase, and then the further points that are kept.
    [[nodiscard]] const Samples& rows() const { return m_rows; }

private:
    /// With no value where the function has none.
    [[nodiscard]] Samples askedAt(Columns points) const;
    [[nodiscard]] std::vector<std::uint32_t> peaksOf(std::span<const double> errors) const;

    const BlackBox& m_box;
    const WorstCase& m_worstCase;
    Samples m_rows;
    std::size_t m_fresh = 0;  ///< How many points it began with that the search of formulas had not seen.
};

}  // namespace blockfit
