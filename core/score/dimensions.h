#pragma once

#include "core/form/form.h"
#include "core/problem/problem.h"
#include "core/units/unit.h"

#include <map>
#include <set>

namespace blockfit {

/// The numbers of a form that must have a dimension for it to give the target's.
struct DimensionalConstants {
    int all = 0;
    int round = 0;                       ///< Those that are not fitted, and so would be round in these units alone.
    std::map<double, Dimension> fitted;  ///< The dimensions of the others, by their values.
};

/// The dimensions of a problem's quantities. One without a unit, or with one that is not understood, is a pure number.
class Dimensions {
public:
    Dimensions() = default;
    explicit Dimensions(const Problem& problem);

    /// Whether they say anything: some input has a dimension, and a formula could do without a constant that has one.
    [[nodiscard]] bool constrain() const { return m_constrain; }
    [[nodiscard]] const std::vector<Dimension>& inputs() const { return m_inputs; }
    [[nodiscard]] const Dimension& target() const { return m_target; }
    /// Whether an input is a temperature that is not in kelvins, or an angle that is not in radians.
    [[nodiscard]] bool needsConverting(int input) const { return m_unconverted.contains(input); }
    /// How many of the inputs' dimensions are independent.
    [[nodiscard]] int rank() const { return m_rank; }

    /// Of a form in the inputs.
    [[nodiscard]] DimensionalConstants dimensionalConstantsOf(const Form& form) const;

private:
    [[nodiscard]] Dimension ofSum(const Form& sum, const Dimension* wanted, DimensionalConstants& constants) const;

    std::vector<Dimension> m_inputs;
    std::set<int> m_unconverted;
    Dimension m_target;
    int m_rank = 0;
    bool m_constrain = false;
};

/// The corrections that laws usually make by one dimensionless group u, such as 1/sqrt(1 - u²), from the table of
/// shapes. The coefficient of `group` goes with u.
[[nodiscard]] std::vector<Factor> usualCorrectionsBy(const Term& group);

[[nodiscard]] int usualCorrectionsIn(const Form& form);

/// The nats by which a consistent form is shorter than costOf() says: its inputs' powers mostly follow from their
/// dimensions, and the usual corrections are few.
[[nodiscard]] double savedByDimensions(const Form& form);

/// How many of them are independent.
[[nodiscard]] int rankOf(std::vector<std::vector<double>> vectors);

}  // namespace blockfit
