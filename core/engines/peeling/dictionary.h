#pragma once

#include "core/engines/peeling/short_formulas.h"

namespace blockfit {

/// The atoms for sparse regression, with their values side by side, each of unit length.
class TermBank {
public:
    /// With `forLogarithms`, those for the logarithm of a product: the logarithms of factors, and a few exponents.
    TermBank(const ShortFormulas& formulas, bool forLogarithms, bool keepsSquares);

    [[nodiscard]] std::size_t size() const { return m_entries.size(); }
    [[nodiscard]] std::size_t rowCount() const { return m_formulas.rowCount(); }
    [[nodiscard]] const double* values(std::size_t index) const { return m_values[index]; }
    [[nodiscard]] int length(std::size_t index) const { return m_entries[index].length; }
    /// How many come first that are an input alone, or its logarithm.
    [[nodiscard]] std::size_t plainTerms() const { return m_plainTerms; }
    /// The term that has `multiple` times those values.
    [[nodiscard]] Term term(std::size_t index, double multiple = 1) const;
    /// Each term's inner product with a probe.
    void productsWith(const double* probe, std::vector<double>& out) const;
    /// The same of its squares, if the bank keeps them.
    void squaresWith(const double* probe, std::vector<double>& out) const;

private:
    struct Entry {
        std::size_t formula = 0;
        int length = 0;
        bool isLogarithm = false;
        double sign = 0;  ///< Of a logarithm's argument; 0 if it has both.
        double size = 0;
    };

    const ShortFormulas& m_formulas;
    std::vector<Entry> m_entries;
    std::size_t m_plainTerms = 0;
    ArrayPool m_values;
    ArrayPool m_squares;
};

/// A dictionary of the short formulas in some inputs: one bank of atoms for sums, and one for the logarithms of
/// products.
class Dictionary {
public:
    Dictionary(const Rows& rows, std::size_t rowCount, std::vector<int> inputs, FunctionSet functions, std::size_t size,
               bool keepsSquares)
        : m_inputs(std::move(inputs)), m_formulas(rows, rowCount, m_inputs, functions, size),
          m_forSums(m_formulas, false, keepsSquares), m_forProducts(m_formulas, true, keepsSquares) {
        m_formulas.forgetValues();
    }
    Dictionary(const Dictionary&) = delete;
    Dictionary& operator=(const Dictionary&) = delete;

    [[nodiscard]] const std::vector<int>& inputs() const { return m_inputs; }
    [[nodiscard]] const TermBank& bank(bool forProducts) const { return forProducts ? m_forProducts : m_forSums; }

private:
    std::vector<int> m_inputs;
    ShortFormulas m_formulas;
    TermBank m_forSums;
    TermBank m_forProducts;
};

}  // namespace blockfit
