#pragma once

#include "core/base/random.h"
#include "core/engines/rows/float_panels.h"
#include "core/engines/rows/scored_term.h"
#include "core/engines/rows/tangent.h"

namespace blockfit {

/// A periodogram of the first `count` rows: sines and cosines over a grid of frequencies, along each input, along
/// products and ratios of inputs, and across planes. Least squares is multimodal in a frequency, so it needs a close
/// start.
class SinusoidBank {
public:
    SinusoidBank(const Rows& rows, std::size_t count, FunctionSet functions, Random random, const Budget& budget);

    /// The strongest sinusoids over all insertion points: at most `most`, and one for a point and axis.
    [[nodiscard]] std::vector<ScoredTerm> scan(const Tangent& tangent, std::span<const InsertionPoint> points,
                                               std::size_t most) const;

    /// Whether so many inputs have more pairs than a bank takes.
    [[nodiscard]] static bool isPartial(std::size_t variables);

private:
    /// What a sinusoid's phase is linear in.
    struct Axis {
        Term term;
        std::vector<double> values;
        double halfCycle = 0;  ///< The frequency of half a cycle over the values' range: the grid's step.
    };
    /// sin(steps[0] * halfCycle * axis + ...) for one or two axes. Its cosine follows it in the panels.
    struct Sinusoid {
        std::array<std::size_t, 2> axes{};
        std::array<int, 2> steps{};
        std::array<double, 2> scales{};  ///< Of the sine and the cosine.
    };

    std::size_t addAxis(Term term, const Rows& rows, int steps);
    void addTriples(const Rows& rows, Random& random);
    void evaluateSinusoid(std::size_t index, std::size_t count);
    [[nodiscard]] Term termFor(const Sinusoid& sinusoid, double ofSine, double ofCosine) const;

    Op m_function;
    std::vector<Axis> m_axes;
    std::vector<Sinusoid> m_sinusoids;
    FloatPanels m_panels;
};

}  // namespace blockfit
