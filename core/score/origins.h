#pragma once

#include "core/fit/rows.h"

namespace blockfit {

/// An input far from 0, such as a year or a timestamp, has an origin that may mean nothing. The search then also gets
/// a twin of it that counts from a round value nearby, as a further column after the inputs.
class Origins {
public:
    explicit Origins(const InputRanges& ranges);

    [[nodiscard]] std::size_t inputs() const { return m_inputs; }
    [[nodiscard]] bool isTwin(int variable) const { return static_cast<std::size_t>(variable) >= m_inputs; }
    [[nodiscard]] bool hasTwin(int variable) const;
    /// The input that a column is, or is the twin of.
    [[nodiscard]] int inputOf(int variable) const {
        return isTwin(variable) ? m_twins[variable - m_inputs].input : variable;
    }

    [[nodiscard]] Samples withTwins(Samples samples) const;
    [[nodiscard]] InputRanges withTwins(InputRanges ranges) const;
    /// A formula in the inputs alone: each twin becomes (t - t0), and a rate times it in exp becomes (t - t0)/tau.
    [[nodiscard]] Expression inInputs(const Expression& formula) const;
    /// The reverse: each (t - t0) becomes its twin.
    [[nodiscard]] Expression inTwins(const Expression& formula) const;

private:
    struct Twin {
        int input = 0;
        double origin = 0;

        [[nodiscard]] Expression formula() const;
    };

    std::size_t m_inputs;
    std::vector<Twin> m_twins;
};

}  // namespace blockfit
