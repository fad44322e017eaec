#pragma once

#include "core/fit/form_fitter.h"

namespace blockfit {

/// A place where a form can grow by c*g(x). To first order, that moves the weighted prediction by c*g(x)*effect.
struct InsertionPoint {
    enum class Kind : std::uint8_t {
        Add,    ///< The sum gains the term c*g*multiplier.
        Scale,  ///< A term of the sum is multiplied by 1 + c*g.
        Divide  ///< The whole form is divided by 1 - c*g. With the target in the effect, this holds for large c too.
    };

    Kind kind = Kind::Add;
    std::size_t sum = 0;  ///< Index into sumsOf().
    std::size_t term = 0;
    Term multiplier;
    std::vector<double> effect;
};

/// How well one direction explains a residual.
struct Gain {
    double share = 0;        ///< Of the residual sum of squares: the partial R^2.
    double coefficient = 0;  ///< The multiple of the direction that does so.
};

/// The tangent plane of a fitted form: the span of its Jacobian, and the residual orthogonal to that. It gives Rao's
/// score test of a new term for a few inner products, where a refit would take thousands.
class Tangent {
public:
    /// Uses the first `count` rows.
    Tangent(Form form, const Rows& rows, std::size_t count);

    /// False if the form or a derivative is undefined on some row, or nothing is left to explain.
    [[nodiscard]] bool usable() const { return m_squares > 0; }
    [[nodiscard]] const Form& form() const { return m_form; }
    [[nodiscard]] std::size_t count() const { return m_count; }
    [[nodiscard]] const std::vector<InsertionPoint>& insertionPoints() const { return m_insertionPoints; }

    /// Vector 0 is the residual, scaled to unit length. The others are an orthonormal basis of the Jacobian's columns.
    [[nodiscard]] std::size_t vectors() const { return m_vectors; }
    [[nodiscard]] const double* vector(std::size_t index) const { return m_pool[index]; }

    [[nodiscard]] Gain gainOf(const double* direction) const;
    /// From a direction's inner product with vector 0, and its squared length outside the basis.
    [[nodiscard]] Gain gainOf(double product, double squaresOutside) const;

private:
    void orthonormalize(const FormFitter& fitter, std::size_t parameters);
    void findInsertionPoints(FormFitter& fitter, const Rows& rows);

    Form m_form;
    std::size_t m_count;
    ArrayPool m_pool;
    std::size_t m_vectors = 1;
    double m_squares = 0;
    std::vector<InsertionPoint> m_insertionPoints;
};

}  // namespace blockfit
