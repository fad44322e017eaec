#pragma once

#include "core/fit/least_squares.h"

namespace blockfit {

/// Values for a form's parameters, and how well they fit.
struct ParameterFit {
    std::vector<double> values;
    LeastSquaresFit fit;
};

/// A formula whose variables after the inputs are its parameters. It has no fitted constants of its own.
class ParametricFormula {
public:
    /// A parameter that occurs more than once needs a name.
    ParametricFormula(Expression form, std::size_t inputs, std::vector<ParameterName> names);

    [[nodiscard]] std::vector<int> inputsUsed() const;
    /// The parameters in the subtree that ends at a node.
    [[nodiscard]] std::vector<std::size_t> parametersUnder(int node) const;
    /// The formula in its inputs alone, node for node, with these values.
    [[nodiscard]] Expression at(std::span<const double> values) const {
        return at(values, std::vector(values.size(), true));
    }
    /// Whether the formula is linear in this parameter, jointly with all others that are said to be.
    [[nodiscard]] bool isLinear(std::size_t parameter) const { return m_linear[parameter]; }

    [[nodiscard]] ParameterFit fit(std::vector<double> values, const Samples& samples,
                                   const LeastSquaresOptions& options) const;
    /// Solves for the linear parameters, whatever their values were, and holds the others.
    [[nodiscard]] ParameterFit fitLinear(std::vector<double> values, const Samples& samples,
                                         Budget* budget = nullptr) const;

private:
    [[nodiscard]] Expression at(std::span<const double> values, const std::vector<bool>& moving) const;
    [[nodiscard]] int parameterAt(int node) const;
    [[nodiscard]] ParameterFit fitSome(std::vector<double> values, const std::vector<bool>& moving,
                                       const Samples& samples, const LeastSquaresOptions& options) const;
    [[nodiscard]] bool linearAsMarked() const;

    Expression m_form;
    int m_inputs;
    std::vector<ParameterName> m_names;
    std::vector<bool> m_linear;
};

/// Tries many starts, drawn to the scale of the data, for the parameters that have none. Returns the values that fitted
/// best, best first; none if the formula was undefined at every start.
[[nodiscard]] std::vector<std::vector<double>> searchStarts(const ParametricFormula& form,
                                                            std::span<const std::optional<double>> given,
                                                            const Samples& samples, Budget& budget);

}  // namespace blockfit
