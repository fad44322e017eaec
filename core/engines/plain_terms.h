#pragma once

#include "core/fit/form_fitter.h"

namespace blockfit {

/// The terms that a readable response surface is built from: gentle curves of one input, products of two such, and a
/// peak, a step or a kink where the residuals call for one. They are laid out by the quantiles of the rows.
class PlainTerms {
public:
    /// Of the given inputs, on the first `count` of the rows.
    PlainTerms(const Rows& rows, std::size_t count, std::vector<int> inputs, FunctionSet functions);

    /// A forward step of stepwise regression: the form with one term more, in the most promising ways by the score
    /// test. `rows` has the same inputs, and any weights. The results are not fitted.
    [[nodiscard]] std::vector<Form> grown(const Form& form, const Rows& rows, Budget& budget) const;

private:
    struct Entry {
        Term term;
        int input = 0;
        bool multiplies = false;  ///< Whether it is tried in products too.
        std::vector<double> values;
    };

    [[nodiscard]] std::vector<Term> localTerms(int input, const double* residual, const Rows& rows) const;

    std::size_t m_count;
    std::vector<int> m_inputs;
    FunctionSet m_functions;
    std::vector<Entry> m_entries;
};

}  // namespace blockfit
