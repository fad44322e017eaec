#pragma once

#include "core/fit/rows.h"

namespace blockfit {

/// A form laid out on a tape over some rows, with its free numbers as one vector. It points into both.
class CompiledForm {
public:
    struct Parameter {
        Number* number = nullptr;
        Term* term = nullptr;
        Factor* factor = nullptr;  ///< Whose power it is; null for a coefficient.
        /// A coefficient beside free powers is held as if each variable were divided by its geometric mean. Otherwise
        /// a small change of power would need a huge one of the coefficient, and fitting would crawl.
        bool centred = false;
    };

    /// One of the form's own terms.
    struct Block {
        int step = 0;        ///< The product of its factors.
        int parameter = -1;  ///< Its coefficient, if free.
        double fixedCoefficient = 0;
    };

    /// A sum of the form, in the order of sumsOf().
    struct Place {
        int step = -1;              ///< Its value; none for the form itself.
        std::vector<int> products;  ///< Of each term, without the coefficient; -1 for an inner constant.
    };

    /// With `watchSums`, records places(), and the tape gives the adjoint of each.
    void compile(Form& form, const Rows& rows, bool watchSums = false);

    /// The inner numbers come first, then the blocks' coefficients, on which the form depends linearly.
    [[nodiscard]] const std::vector<Parameter>& parameters() const { return m_parameters; }
    [[nodiscard]] std::size_t innerCount() const { return m_innerCount; }
    [[nodiscard]] const std::vector<Block>& blocks() const { return m_blocks; }
    [[nodiscard]] const std::vector<Place>& places() const { return m_places; }
    [[nodiscard]] Tape& tape() { return m_tape; }

    void read(std::vector<double>& values) const;
    /// Stores values into the form.
    void write(std::span<const double> values) const;

private:
    int compileProduct(Term& term, bool centred);
    int compileBase(Factor& factor);
    int compileSum(Form& sum);
    Tape::Scalar scalar(const Parameter& parameter);
    [[nodiscard]] bool isCentred(const Term& term) const;
    [[nodiscard]] bool usesLogarithm(const Factor& factor) const;
    [[nodiscard]] double centringScale(const Term& term) const;

    Tape m_tape;
    const Rows::Inputs* m_inputs = nullptr;
    bool m_watchSums = false;
    std::vector<Parameter> m_parameters;
    std::size_t m_innerCount = 0;
    std::vector<Block> m_blocks;
    std::vector<Place> m_places;
};

/// A form's value at each of the rows' points.
[[nodiscard]] std::vector<double> valuesOf(const Form& form, const Rows& rows);
/// The target less those values, not weighted.
[[nodiscard]] std::vector<double> residualOf(const Form& form, const Rows& rows);

}  // namespace blockfit
