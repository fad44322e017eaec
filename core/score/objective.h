#pragma once

#include "core/score/assumptions.h"
#include "core/score/constants_of_nature.h"
#include "core/score/levels.h"
#include "core/score/noise_model.h"
#include "core/score/poles.h"
#include "core/score/sinusoids.h"
#include "core/score/source.h"
#include "core/score/worst_case.h"

namespace blockfit {

/// A formula with its standing on the rows.
struct Ranked {
    Form form;              ///< In the inputs, shifted or not: see Origins.
    Expression expression;  ///< In the inputs alone.
    Source source;
    NoiseFit noise;
    double prior = 0;            ///< Minus its log prior, in nats. 0 if it is exact.
    double temperature = 1;      ///< See temperatureOf().
    double cost = 0;             ///< The prior times the temperature, plus the Occam factor.
    int constants = 0;           ///< That its shape has, in any units.
    double error = 0;            ///< The RMS residual, with the rows' own weights: 1 is that of the best constant.
    bool polished = false;       ///< Whether polishing is done with, or must leave it alone.
    bool isFinal = false;        ///< Whether its numbers and its writing stay, as those of an earlier search do.
    bool isNamedLaw = false;     ///< Whether it is written as a law of the catalogue.
    bool roundByChance = false;  ///< Whether it has round coefficients that the rows do not pin down.
    std::optional<int> saturatedInput{};  ///< See LevelCounts.

    double worst = HUGE_VAL;  ///< With a tolerance: its worst error, on the rows and between them.
    int unmet = 0;            ///< How many of the user's constraints it is not shown to meet.

    /// Minus its log posterior, times its temperature: lower is better. No gain makes up for a constraint.
    [[nodiscard]] double length() const {
        constexpr double forAnUnmetConstraint = 1e7;
        return noise.nats + cost + unmet * forAnUnmetConstraint;
    }
};

/// How many numbers were fitted to make a formula. `shape` is its form, which holds a number as often as it is used.
[[nodiscard]] int fittedNumbersOf(const Ranked& model, const Form& shape);

/// With a tolerance, what Ranked::length() is but for the constraints, for a formula with this worst error.
[[nodiscard]] double lengthUnder(const Tolerance& tolerance, const Expression& formula, double worst);

/// The one measure by which the search, steering, Continue and merging compare formulas. See docs/method.md. With a
/// tolerance it is no posterior: formulas that meet that come first, from the shortest, and then the closest.
class Objective {
public:
    /// `ranges` are those of the whole table. `unseen` holds further inputs that a formula must bear.
    Objective(Samples samples, const InputRanges& ranges, const Columns& unseen = {}, Assumptions assumptions = {},
              const PosteriorSettings& settings = {});
    explicit Objective(const Samples& samples, Assumptions assumptions = {})
        : Objective(samples, InputRanges(samples.inputs), {}, std::move(assumptions)) {}
    Objective(const Objective&) = delete;
    Objective& operator=(const Objective&) = delete;

    /// `form` is normalized, and `written` is the same function as an expression.
    [[nodiscard]] Ranked ranked(Form form, const Expression& written, Source source) const;
    /// A formula in the inputs, as final. One that no gate would pass has an infinite length.
    [[nodiscard]] Ranked ranked(const Expression& expression, Source source = {}) const;
    /// A formula in the inputs as a form, not yet normalized.
    [[nodiscard]] Form formOf(const Expression& expression) const;

    /// A ranked formula's values on the rows.
    [[nodiscard]] std::vector<double> predictedBy(const Ranked& model) const;
    /// The rows, weighted for the noise that a formula leaves.
    [[nodiscard]] Rows weightedFor(const Ranked& model) const;
    /// The first `count` rows, weighted so that the largest values do not decide everything.
    [[nodiscard]] Rows firstRowsBalanced(std::size_t count) const;
    /// The values that its parameters by group add to the one that each would have had.
    [[nodiscard]] int furtherGroupValuesOf(const Expression& formula) const;

    /// Nothing if the units say nothing.
    [[nodiscard]] std::optional<DimensionalConstants> dimensionalConstantsOf(const Form& form) const;
    [[nodiscard]] Agreement agreementWithNatureOf(const Ranked& model) const;

    [[nodiscard]] const Assumptions& assumptions() const { return m_assumptions; }
    [[nodiscard]] const PosteriorSettings& settings() const { return m_settings; }
    [[nodiscard]] const Origins& origins() const { return m_origins; }
    /// With the shifted inputs.
    [[nodiscard]] const Samples& samples() const { return m_samples; }
    [[nodiscard]] const Rows& rows() const { return m_rows; }
    [[nodiscard]] const Neighbours& neighbours() const { return m_neighbours; }
    [[nodiscard]] const PoleDetector& poles() const { return m_poles; }
    [[nodiscard]] const SinusoidCheck& sinusoids() const { return m_sinusoids; }
    [[nodiscard]] const LevelCounts& levels() const { return m_levels; }
    /// Null without a tolerance.
    [[nodiscard]] const WorstCase* worstCase() const { return m_worstCase ? &*m_worstCase : nullptr; }
    /// Whether there is a tolerance, and a formula is within it and meets every constraint.
    [[nodiscard]] bool meetsTolerance(const Ranked& model) const {
        return m_worstCase && model.worst <= m_worstCase->goal().tolerance.size && model.unmet == 0;
    }

private:
    /// What is recognised in a formula.
    struct Reading {
        std::optional<Law> law;  ///< That it is written as.
        std::optional<DimensionalConstants> dimensional;
        bool hasThresholds = false;

        [[nodiscard]] bool hasConsistentUnits() const { return dimensional && dimensional->all == 0; }
    };

    [[nodiscard]] Form inInputs(const Form& form) const;
    [[nodiscard]] double gainPerRow(const NoiseFit& noise) const;
    [[nodiscard]] static double costOfDimensions(const Ranked& model, const Reading& reading);
    [[nodiscard]] double shapePriorOf(const Ranked& model, const Reading& reading, const Form& shape) const;
    [[nodiscard]] double exactCost(const Ranked& model, const Reading& reading,
                                   std::span<const double> predicted) const;
    void weighInexact(Ranked& model, const Reading& reading, std::span<const double> predicted) const;
    void weighByTolerance(Ranked& model, std::span<const double> predicted, const WorstCase& worstCase) const;

    Assumptions m_assumptions;
    PosteriorSettings m_settings;
    int m_groups = 1;  ///< That the rows belong to.
    Origins m_origins;
    Samples m_samples;
    Rows m_rows;
    Rows m_fewRows;
    Neighbours m_neighbours;
    NoiseModel m_noise;
    PoleDetector m_poles;
    SinusoidCheck m_sinusoids;
    LevelCounts m_levels;
    std::optional<WorstCase> m_worstCase;
    double m_constantNats = 0;  ///< Of the residuals of the best constant, as if independent.
};

}  // namespace blockfit
