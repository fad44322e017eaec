#pragma once

#include "core/form/form.h"
#include "core/problem/problem.h"
#include "core/units/unit.h"

namespace blockfit {

/// The dimensions of a problem's quantities. One without a unit, or with one that is not understood, is a pure number.
class Dimensions {
public:
    Dimensions() = default;
    explicit Dimensions(const Problem& problem);

    /// Whether they say anything: some input has a dimension, and a formula could do without a constant that has one.
    [[nodiscard]] bool constrain() const { return m_constrain; }
    [[nodiscard]] const std::vector<Dimension>& inputs() const { return m_inputs; }
    [[nodiscard]] const Dimension& target() const { return m_target; }
    /// How many of the inputs' dimensions are independent.
    [[nodiscard]] int rank() const { return m_rank; }

    /// How many numbers of a form in the inputs must have a dimension for it to give the target's.
    [[nodiscard]] int dimensionalConstantsOf(const Form& form) const;

private:
    [[nodiscard]] Dimension ofSum(const Form& sum, const Dimension* wanted, int& constants) const;

    std::vector<Dimension> m_inputs;
    Dimension m_target;
    int m_rank = 0;
    bool m_constrain = false;
};

/// How many of them are independent.
[[nodiscard]] int rankOf(std::vector<std::vector<double>> vectors);

}  // namespace blockfit
