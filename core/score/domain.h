#pragma once

#include "core/formula/evaluator.h"
#include "core/score/enclosure.h"

#include <cmath>

namespace blockfit {

/// The box of the inputs' ranges, with each input on the scale, from linear to logarithmic, on which its rows lie most
/// evenly. A share runs from 0 to 1 along that scale.
class Domain {
public:
    Domain(const Columns& rows, std::vector<Span> box);

    [[nodiscard]] const std::vector<Span>& box() const { return m_box; }
    [[nodiscard]] double shareOf(std::size_t input, double value) const;
    [[nodiscard]] double valueAt(std::size_t input, double share) const;
    [[nodiscard]] bool isLogarithmic(std::size_t input) const { return std::isfinite(m_knees[input]); }

    /// About so many points, and always the same. Errors peak at the border, so they favour the corners, the faces and
    /// their surroundings.
    [[nodiscard]] Columns spreadPoints(std::size_t count) const;

private:
    std::vector<Span> m_box;
    std::vector<double> m_knees;  ///< The scale is asinh(value / knee), or linear if that is infinite.
};

}  // namespace blockfit
