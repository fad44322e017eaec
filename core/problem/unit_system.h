#pragma once

#include "core/problem/problem.h"
#include "core/units/conversion.h"

namespace blockfit {

/// What a formula from another system costs beyond its own length, so that a tie goes to the user's units.
constexpr double natsForConverting = 0.5;
/// Enough for UnitSystem::inOwnUnits().
constexpr std::size_t rowsForConverting = 200;

/// Other units for a problem's columns, in which a law may be plainer. Work is done on the converted() problem, and
/// its formulas are brought back with their conversions spelled out, so nothing else need know of them.
struct UnitSystem {
    std::vector<Conversion> inputs;
    Conversion target;

    [[nodiscard]] bool changes() const;

    /// Without the guesses, which are in the user's units.
    [[nodiscard]] Problem converted(Problem problem) const;
    [[nodiscard]] Samples converted(Samples samples) const;

    /// A formula of the converted problem, in the user's columns. A factor that its fitted constants can take up, or
    /// that cancels, is not written. `rows` are some of the user's, on which that is checked.
    [[nodiscard]] Expression inOwnUnits(const Expression& formula, const Samples& rows) const;
    /// The reverse, for any formula in the user's columns.
    [[nodiscard]] Expression inTheseUnits(const Expression& formula) const;
    /// Whether such a formula has one of these conversions written out.
    [[nodiscard]] bool isSpeltIn(const Expression& formula) const;

    bool operator==(const UnitSystem&) const = default;
};

/// The systems to try besides the user's own, the likeliest first. All have angles in radians, and are SI throughout
/// if the user's units disagree, as mm and m do. Temperatures are absolute in the first, unless their names say that
/// they are differences, and then differences in the next. None if the user's units are like that already.
[[nodiscard]] std::vector<UnitSystem> otherUnitSystems(const Problem& problem);

/// To kelvins or radians. It changes nothing for any other quantity.
[[nodiscard]] Conversion toAbsoluteScale(const Variable& variable);

}  // namespace blockfit
