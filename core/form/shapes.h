#pragma once

#include "core/form/form.h"

#include <limits>

namespace blockfit {

// The one table of the shapes that searches try: functions of one argument, each with its uses and a grid of starts.

/// Who tries a shape, and on what. These are bits, since a shape may have several uses.
namespace use {
enum : unsigned {
    // Templates, for LDSE and block building: of an input or an inner part, and of four ways to join two inputs.
    Input = 1U << 0,
    Product = 1U << 1,      ///< x y or x/y
    Sum = 1U << 2,          ///< x + y or x - y
    WeightedSum = 1U << 3,  ///< x + c y
    Squares = 1U << 4,      ///< x^2 + y^2
    // A new factor in a product of many inputs, chosen by the score test.
    AnyPower = 1U << 5,     ///< Scored by its logarithm, whose coefficient is then the power to start from.
    SignedPower = 1U << 6,  ///< The same, but where u can be negative so can it, and the power is 1 or -1.
    FirstPower = 1U << 7,   ///< Scored by its logarithm, and not raised.
    ThroughZero = 1U << 8,  ///< Scored by its values, since it has no logarithm.
    // Terms of a response surface.
    Curve = 1U << 9,
    Interaction = 1U << 10,  ///< A curve that is tried in products too.
    Local = 1U << 11,        ///< Its argument is a stretch of an input around the worst row.
    // Differential equations.
    RateFactor = 1U << 12,  ///< In the library of products. It has no inner number.
    RateTerm = 1U << 13,
    Series = 1U << 14,      ///< Replaces the first two terms of its Taylor series. It is 1 at 0.
    Correction = 1U << 15,  ///< Of a dimensionless group. isUsualCorrection() recognises these for the prior.
};
}  // namespace use

/// What a shape is applied to, with its extent on the rows. Grids are laid out in that extent, so units do not matter.
struct ShapeArgument {
    Form form;
    std::vector<double> values;
    double low = 0;  ///< These four are 0 if some value is not finite.
    double high = 0;
    double median = 0;   ///< Of the magnitudes.
    double typical = 0;  ///< A little above that, so that it is not 0 even if half of the values are.
    /// How many distinct values it has, for a caller that wants no more curvature than they can show.
    std::size_t levels = std::numeric_limits<std::size_t>::max();

    ShapeArgument(Form of, std::vector<double> onRows);
    [[nodiscard]] double span() const { return high - low; }
};

/// Values of a shape's fitted numbers.
struct ShapeStart {
    double a = 0;
    double b = 0;
};

/// Starts for a scan. They need only put one in each valley of the error.
struct ShapeGrid {
    /// Turns a point of the grid, which has no units, into a start.
    ShapeStart (*layout)(const ShapeArgument&, double, double) = nullptr;
    std::vector<double> first{0};
    std::vector<double> second{0};
};

/// A function of u, in which a and b are fitted and p is exact.
class Shape {
public:
    /// Each of `exact` is a value of p. `needs` has the traits that the argument must have, as bits.
    Shape(std::string_view text, unsigned uses, unsigned needs = 0, ShapeGrid grid = {},
          std::vector<double> exact = {1});

    [[nodiscard]] bool has(unsigned anyOfUses) const { return (m_uses & anyOfUses) != 0; }
    [[nodiscard]] const std::vector<double>& exactValues() const { return m_exact; }
    /// None if the argument does not suit it.
    [[nodiscard]] std::vector<ShapeStart> startsOn(const ShapeArgument& u) const;
    /// In variable 0.
    [[nodiscard]] Expression at(ShapeStart start, double p = 1) const;

private:
    Expression m_formula;
    unsigned m_uses;
    unsigned m_needs;
    ShapeGrid m_grid;
    std::vector<double> m_exact;
};

[[nodiscard]] std::vector<const Shape*> shapesFor(unsigned anyOfUses);

/// A function of variable 0, with a sum in its place. Not normalized.
[[nodiscard]] Term applied(const Expression& function, const Form& argument);

/// One shape at a spread of values of its inner numbers that suits the rows. The variants differ only in their free
/// numbers. Some may be undefined on the rows.
struct Template {
    std::vector<Term> variants;

    /// Normalizes a term, and gives it a free coefficient of 1.
    void add(Term variant, const Positivity& positive);
};

/// Those of the table that have such a use, suit the argument, and need only the allowed functions.
[[nodiscard]] std::vector<Template> templatesFor(unsigned anyOfUses, const ShapeArgument& u, FunctionSet functions,
                                                 const Positivity& positive);

}  // namespace blockfit
