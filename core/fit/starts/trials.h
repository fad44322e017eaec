#pragma once

#include "core/fit/likelihood/fit.h"
#include "core/fit/starts/parametric_formula.h"

namespace blockfit {

/// What stays the same through all the fits of one typed formula.
struct FitTask {
    ParametricFormula formula;
    GivenStarts given;
    std::vector<ParameterRange> ranges;
    Budget* budget = nullptr;  ///< Never null.

    [[nodiscard]] ValueRange rangeOf(std::size_t parameter) const;
};

/// Values for a formula's parameters, and how well they fit.
struct ParameterFit {
    std::vector<double> values;
    Fit fit;
    /// A parameter, and its value in a faster sinusoid that was passed over though it fits as well.
    std::optional<std::pair<std::size_t, double>> alias;
};

enum class Precision { Start, Quick, Full };

/// Fits of a task's formula to some rows under one noise, from any values.
class Trials {
public:
    /// Keeps references to the task and the rows.
    Trials(const FitTask& task, const Samples& rows, NoiseEstimate noise);

    [[nodiscard]] const FitTask& task() const { return m_task; }
    [[nodiscard]] const ParametricFormula& formula() const { return m_task.formula; }
    [[nodiscard]] const Samples& rows() const { return m_rows; }
    [[nodiscard]] const NoiseEstimate& noise() const { return m_noise; }
    [[nodiscard]] bool spent() const { return m_task.budget->spent(); }

    /// Where the start makes a row impossible, least squares leads away from it first.
    [[nodiscard]] ParameterFit fit(std::vector<double> values, Precision precision,
                                   const std::vector<bool>& moving = {}) const;
    /// Solves for the linear parameters, whatever their values were, and holds the others. It is by least squares, with
    /// weights that resemble the noise, so its deviance compares only with others of its kind.
    [[nodiscard]] ParameterFit fitLinear(std::vector<double> values) const;
    [[nodiscard]] std::vector<double> predictionsAt(std::span<const double> values) const;

private:
    const FitTask& m_task;
    const Samples& m_rows;
    NoiseEstimate m_noise;
    std::vector<double> m_weights;
};

/// Rows and a noise whose likelihood is quick and has few traps, for finding starts: limits count as values, inputs as
/// exact, and noise that follows the prediction follows the rows instead.
struct RoughRows {
    RoughRows(Samples given, const NoiseEstimate& exact);

    Samples rows;
    NoiseEstimate noise;
};

/// About `limit` of the rows, drawn evenly, and those at the ends of the inputs' ranges, where a formula first fails.
[[nodiscard]] Samples someRowsOf(const Samples& samples, std::span<const int> inputs, std::size_t limit);

}  // namespace blockfit
