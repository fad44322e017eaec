#pragma once

#include "core/base/budget.h"
#include "core/fit/compiled_form.h"
#include "core/fit/normal_equations.h"

namespace blockfit {

/// A form with its RMS weighted residual on some rows: 1 is no better than a constant, and infinity is undefined.
struct Candidate {
    Form form;
    double error = std::numeric_limits<double>::infinity();
    double cost = 0;
};

/// How hard to fit.
struct Effort {
    int iterations = 0;
    double patience = 0;  ///< Stop once a step lowers the squared error by less than this share.
};
constexpr Effort linearOnly{0, 0};
constexpr Effort screening{7, 0.02};
constexpr Effort refining{40, 2e-3};
constexpr Effort converging{80, 1e-6};

/// Levenberg-Marquardt on a form's inner numbers, with the blocks' coefficients solved exactly at every step.
class FormFitter {
public:
    /// This thread's fitter, whose memory is warm. Its state lasts until the thread's next fit.
    [[nodiscard]] static FormFitter& local();

    void bind(Form& form, const Rows& rows, bool watchSums = false);
    /// The parameters' present values, which the caller may change.
    [[nodiscard]] std::vector<double>& values() { return m_values; }
    [[nodiscard]] CompiledForm& compiled() { return m_compiled; }

    /// Solves the blocks' coefficients for the present inner numbers, and returns the error.
    double evaluate();
    /// Improves the numbers, stores them in the form, and returns the error.
    double minimize(Effort effort, Budget& budget);

    /// How many minimize() has charged so far. Unlike a budget's count, this is of one thread's work.
    [[nodiscard]] std::uint64_t evaluations() const { return m_evaluations; }

    /// After evaluate(): fills jacobian() and assembles equations(). False if a derivative is not finite.
    bool linearize();
    [[nodiscard]] NormalEquations& equations() { return m_equations; }
    /// Weighted, like the residual.
    [[nodiscard]] const double* jacobian(std::size_t parameter) const { return m_columns[parameter]; }
    [[nodiscard]] const double* residual() const { return m_columns[m_values.size()]; }

private:
    /// Valid until the next call.
    [[nodiscard]] const double* onRows(const double* atPoints);

    const Rows* m_rows = nullptr;
    CompiledForm m_compiled;
    ArrayPool m_columns;   ///< The Jacobian, then the residual.
    ArrayPool m_unmapped;  ///< With a RowMap: the inner numbers' slopes at the points, then what onRows() gives.
    NormalEquations m_linear;
    NormalEquations m_equations;
    std::vector<double> m_values;
    std::vector<double> m_accepted;
    std::vector<double> m_gradient;
    std::vector<double> m_step;
    std::uint64_t m_evaluations = 0;
};

/// Normalizes and fits a form.
[[nodiscard]] Candidate fitted(Form form, const Rows& rows, Effort effort, Budget& budget);

/// What counts as exact is generous, and a series can come within it. A law comes within this share of it.
constexpr double wellBelowExact = 1e-3;
/// The nats by which an exact formula is less likely, for an error that is this share of the most that counts as exact.
[[nodiscard]] double costOfRemainder(double share);

/// Lower is better: the nats to write down a candidate and the residuals of `rows` rows.
[[nodiscard]] double descriptionLength(const Candidate& candidate, double rows, double exactError);

}  // namespace blockfit
