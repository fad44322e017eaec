#pragma once

#include "core/problem/problem.h"

namespace blockfit::tree {

/// Finds poles that fall between the rows. One is believed only if the target is far out on the row nearest to it.
class PoleCheck {
public:
    /// Keeps a reference to the rows.
    explicit PoleCheck(const Samples& rows);

    [[nodiscard]] bool hasUnseenPole(const Expression& tree);

private:
    bool vanishesUnseen(const Expression& divisor);

    const Samples& m_rows;
    std::vector<bool> m_farOut;
    Evaluator m_evaluator;
    std::vector<double> m_values;
};

}  // namespace blockfit::tree
