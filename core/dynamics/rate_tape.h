#pragma once

#include "core/formula/expression.h"

namespace blockfit {

/// One equation's right side as a scalar tape, since a solver asks for one point at a time. Give each thread its own.
class RateTape {
public:
    explicit RateTape(const Expression& formula);

    [[nodiscard]] double at(const double* point);
    /// After at(), by reverse-mode differentiation: adds the derivatives by the first `variables` variables, and by
    /// each unknown of unknownsOf(), `stride` apart.
    void addSlopes(double* byVariable, std::size_t variables, double* byUnknown, std::size_t stride);
    [[nodiscard]] std::size_t unknowns() const { return m_unknowns; }

private:
    struct Step {
        Op op = Op::Constant;
        int node = 0;
        int left = 0;
        int right = 0;
    };
    struct Leaf {
        int node = 0;
        std::size_t index = 0;
    };

    std::vector<Step> m_steps;
    std::vector<Leaf> m_variables;
    std::vector<Leaf> m_constants;  ///< The fitted ones.
    std::vector<double> m_values;
    std::vector<double> m_adjoints;
    std::size_t m_unknowns = 0;
};

}  // namespace blockfit
