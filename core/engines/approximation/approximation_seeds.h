#pragma once

#include "core/base/random.h"
#include "core/engines/approximation/approximation_rows.h"
#include "core/engines/peeling/short_formulas.h"

namespace blockfit {

/// The enumeration of ShortFormulas as shapes to fit, shortest first. Every coefficient and power becomes free, and
/// starts from its value there, with the inputs in units of their sizes on one row.
class ApproximationSeeds {
public:
    /// It keeps a reference to the rows. `known` are the formulas of limits and values, which the shapes are joined to.
    ApproximationSeeds(const ApproximationRows& rows, FunctionSet functions, std::vector<Form> known, std::size_t most,
                       Random& random);

    [[nodiscard]] std::size_t size() const { return m_formulas.size(); }
    /// A multiple of one, alone, beside a constant, or in an exponent. Not normalized.
    [[nodiscard]] std::vector<Form> shapesOf(std::size_t index, Random& random) const;

private:
    const ApproximationRows& m_rows;
    FunctionSet m_functions;
    std::vector<Form> m_known;
    std::vector<double> m_units;
    ShortFormulas m_formulas;
};

}  // namespace blockfit
