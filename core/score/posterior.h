#pragma once

#include "core/score/objective.h"

#include <cmath>

namespace blockfit {

/// What a shape at these odds counts for in a prediction. On measurements no shape is exactly right, and the rows say
/// less of what lies beyond them than a model believes. So the odds are tempered.
[[nodiscard]] inline double predictiveWeight(double odds) {
    constexpr double power = 0.4;
    return std::pow(odds, power);
}

/// The posterior over the shapes that a search has met, and what to make of it. See docs/method.md.
class Posterior {
public:
    struct Shape {
        const Ranked* formula = nullptr;
        double probability = 0;
        std::vector<double> curve;  ///< Its values at the probes of the objective's PoleDetector.
    };

    /// `contenders` are ranked by this objective, the best first. Keeps references.
    Posterior(std::span<const Ranked* const> contenders, const Objective& objective);

    /// Likeliest first. Formulas that are one function in two writings are one shape. The probabilities leave a share
    /// for the shapes that were not met.
    [[nodiscard]] const std::vector<Shape>& shapes() const { return m_shapes; }
    /// The likely shape that is nearest to all the others, within the rows and just beyond.
    [[nodiscard]] const Shape& recommended() const { return m_shapes[m_recommended]; }
    /// A few other shapes that new rows could tell from it and from each other, likeliest first.
    [[nodiscard]] std::vector<const Shape*> shortList() const;
    /// The largest difference of two shapes, within the rows and just beyond, in standard deviations of the noise.
    [[nodiscard]] double gapBetween(const Shape& first, const Shape& second) const;

private:
    [[nodiscard]] double deviationsApart(const Shape& first, const Shape& second, std::size_t probe) const;
    /// The mean square of those deviations, on every so many probes of a range.
    [[nodiscard]] double squareApart(const Shape& first, const Shape& second, std::size_t begin, std::size_t end) const;
    /// Takes a formula's noise as the unit of distance.
    void measureAgainst(const Ranked& model, const Objective& objective);
    void add(Shape shape);
    [[nodiscard]] std::size_t medoid() const;

    std::vector<double> m_deviations;  ///< Of the noise, at each probe.
    std::vector<Shape> m_shapes;
    std::size_t m_recommended = 0;
};

}  // namespace blockfit
