#pragma once

#include "core/formula/expression.h"

#include <string>
#include <vector>

namespace blockfit {

/// How a curve runs over a range of its input.
class CurveCourse {
public:
    /// Of a formula in one input, whichever that is.
    CurveCourse(const Expression& formula, double low, double high);

    /// Whether it ends higher than it starts. False, as falls() is, if it is undefined somewhere.
    [[nodiscard]] bool rises() const { return !m_values.empty() && m_values.back() > m_values.front(); }
    [[nodiscard]] bool falls() const { return !m_values.empty() && m_values.back() < m_values.front(); }
    /// Whether it shows both flanks of a peak or a trough, each over a tenth of its height at least.
    [[nodiscard]] bool turns() const;

    /// "Falls and levels off", "Rises to a peak near 3.2, then falls". Empty if it is constant, or undefined somewhere.
    /// Without `withPlaces` it names no value of the input.
    [[nodiscard]] std::string text(bool withPlaces = true) const;

private:
    /// The extremes from which it moves away on both sides by this share of its height.
    [[nodiscard]] std::vector<std::size_t> turningPoints(double prominence) const;
    [[nodiscard]] std::string monotonicText() const;

    std::vector<double> m_places;
    std::vector<double> m_values;
    double m_height = 0;
};

}  // namespace blockfit
