#pragma once

#include "core/base/random.h"
#include "core/engines/rows/scored_term.h"
#include "core/engines/rows/tangent.h"

namespace blockfit {

/// Finds monomials that explain a residual, by hill climbing on their integer powers with the score statistic and
/// random restarts. The bases are the inputs, and the brackets and functions that the form already has.
class MonomialClimb {
public:
    MonomialClimb(const Tangent& tangent, const Rows& rows, Random& random);

    /// The distinct local maxima of `starts` ascents: the first from 1, the others from random products.
    [[nodiscard]] std::vector<ScoredTerm> search(const InsertionPoint& point, int starts, Random& random);

private:
    struct Base {
        Factor factor;
        std::array<std::vector<double>, 2> values;  ///< Of the base and of its inverse, near 1 in size.
        double size = 1;
    };
    struct Move {
        std::size_t base = 0;
        int step = 0;
    };

    void addBase(Factor factor, const Rows& rows);
    [[nodiscard]] ScoredTerm ascend(const InsertionPoint& point, const std::vector<Move>& start);
    [[nodiscard]] std::vector<Move> bestMoves(bool inPairs);
    void multiply(const double* from, Move move, double* to) const;
    [[nodiscard]] double meritOf(const double* direction, int degree) const;

    const Tangent& m_tangent;
    std::vector<Base> m_bases;
    std::vector<int> m_powers;
    double m_merit = 0;
    ArrayPool m_arrays;  ///< The present direction, and those one and two moves on.
};

}  // namespace blockfit
