#pragma once

#include "core/score/levels.h"
#include "core/score/noise.h"
#include "core/score/poles.h"

namespace blockfit {

/// A formula with its standing on the rows.
struct Ranked {
    Form form;
    Expression expression;
    std::string source;
    NoiseFit noise;
    double cost = 0;  ///< Nats for the formula, with its penalties.
    bool polished = false;
    bool asItStands = false;              ///< Whether its numbers are final, as those of an earlier search are.
    std::optional<int> saturatedInput{};  ///< See LevelCounts.

    /// The description length of formula and residuals together: lower is better.
    [[nodiscard]] double length() const { return noise.nats + cost; }
};

/// The one measure by which the search, steering, Continue and merging compare formulas. See docs/method.md.
class Objective {
public:
    Objective(Samples samples, const InputRanges& ranges);
    explicit Objective(const Samples& samples) : Objective(samples, InputRanges(samples.inputs)) {}
    Objective(const Objective&) = delete;
    Objective& operator=(const Objective&) = delete;

    /// `form` is normalized, and `expression` is its spelling.
    [[nodiscard]] Ranked ranked(Form form, Expression expression, std::string source) const;
    /// A formula that no gate would pass has an infinite length.
    [[nodiscard]] Ranked ranked(const Expression& expression, std::string source = {}) const;

    /// Whether a formula's residuals show no pattern.
    [[nodiscard]] bool leavesNoise(const Ranked& model) const;
    /// Whether a formula blows up, or is undefined, between the rows.
    [[nodiscard]] bool hasPole(const Ranked& model) const { return m_poles.hasPole(model.form); }
    [[nodiscard]] const LevelCounts& levels() const { return m_levels; }
    [[nodiscard]] const Samples& samples() const { return m_samples; }

private:
    Samples m_samples;
    Rows m_rows;
    NoiseModel m_noise;
    PoleDetector m_poles;
    LevelCounts m_levels;
};

}  // namespace blockfit
