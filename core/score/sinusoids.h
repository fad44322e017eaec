#pragma once

#include "core/fit/rows.h"
#include "core/score/neighbours.h"
#include "core/score/origins.h"
#include <climits>

namespace blockfit {

/// How well the rows show the sinusoids of a formula.
struct SinusoidSight {
    int sinusoids = 0;
    int unrepeated = 0;  ///< Those of a fitted frequency that the rows do not see come round again.
    int cliffs = 0;      ///< Exponentials and steps that rise or fall all the way between two values of an input.
    int fewestPhases = INT_MAX;  ///< The distinct phases at which the least seen sinusoid is seen, if they are few.
    bool unresolved = false;     ///< Whether one moves too far from one value of an input to the next to be followed.
};

/// Compares sinusoids with the spacing of the inputs.
class SinusoidCheck {
public:
    /// Keeps a reference to the rows, which have the shifted inputs of the origins.
    SinusoidCheck(const Rows& rows, const Neighbours& neighbours, const Origins& origins);

    [[nodiscard]] SinusoidSight sightOf(const Form& form) const;

    /// On evenly spaced rows, many frequencies give the same values. Takes the slowest.
    void slowAliases(Form& form) const;

private:
    struct Spacing {
        double typical = 0;      ///< The median gap between distinct values; 0 if it is not known.
        bool even = false;       ///< Whether every gap is a whole multiple of it.
        bool scattered = false;  ///< Many values, on no grid.
    };

    [[nodiscard]] double typicalStep(const Expression& phase, std::span<const double> values, int input) const;

    const Rows& m_rows;
    std::vector<Spacing> m_spacings;
};

}  // namespace blockfit
