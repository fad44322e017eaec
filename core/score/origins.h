#pragma once

#include "core/fit/rows.h"

namespace blockfit {

/// An input far from 0, such as a year or a timestamp, has an origin that may mean nothing. The search then also gets
/// a shifted input of it that counts from a round value nearby, as a further column after the inputs.
class Origins {
public:
    explicit Origins(const InputRanges& ranges);

    [[nodiscard]] std::size_t inputs() const { return m_inputs; }
    [[nodiscard]] bool isShifted(int variable) const { return static_cast<std::size_t>(variable) >= m_inputs; }
    [[nodiscard]] bool hasShifted(int variable) const;
    /// The input that a column is, or is the shifted input of.
    [[nodiscard]] int inputOf(int variable) const {
        return isShifted(variable) ? m_shifts[variable - m_inputs].input : variable;
    }

    [[nodiscard]] Samples withShifted(Samples samples) const;
    [[nodiscard]] InputRanges withShifted(InputRanges ranges) const;
    /// A formula in the inputs alone: each shifted input becomes (t - t0), and a rate times it in exp becomes (t -
    /// t0)/tau.
    [[nodiscard]] Expression inInputs(const Expression& formula) const;
    /// The reverse: each (t - t0) becomes its shifted input.
    [[nodiscard]] Expression inShifted(const Expression& formula) const;

private:
    struct Shift {
        int input = 0;
        double origin = 0;

        [[nodiscard]] Expression formula() const;
    };

    std::size_t m_inputs;
    std::vector<Shift> m_shifts;
};

}  // namespace blockfit
