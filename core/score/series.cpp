#include "core/score/series.h"

#include "core/fit/form_fitter.h"
#include "core/formula/parameters.h"
#include "core/score/prior.h"

#include <Eigen/QR>

#include <algorithm>
#include <cmath>

namespace blockfit {

/// By Wald's approximation, from a QR factorisation, since normal equations would lose the digits in question.
bool isTruncatedSeries(const Ranked& model, const Objective& objective) {
    constexpr int fewestConstants = 5;
    constexpr std::size_t rowsUsed = 400;
    constexpr double mostGainOfATerm = 3e3;
    constexpr double rounding = 1e-15;
    if (model.source.isUser() || hasNamedParameters(model.expression)) return false;
    Form form = withScalesFree(model.form);
    if (freeNumbersOf(model.form) < fewestConstants && model.expression.size() < 2 * fewestConstants) return false;
    if (freeNumbersOf(form) < fewestConstants) return false;
    const Rows rows = objective.firstRowsBalanced(rowsUsed);
    FormFitter fitter;
    fitter.bind(form, rows);
    const std::vector<double> values = fitter.values();
    if (!std::isfinite(fitter.evaluate()) || !fitter.linearize()) return false;

    const auto n = static_cast<Eigen::Index>(rows.count());
    const auto count = std::ssize(values);
    if (n <= count) return false;
    Eigen::MatrixXd parts(n, count);
    for (Eigen::Index p = 0; p < count; ++p)
        parts.col(p) = values[p] * Eigen::Map<const Eigen::VectorXd>(fitter.jacobian(p), n);
    const Eigen::HouseholderQR<Eigen::MatrixXd> factors(parts);
    const Eigen::MatrixXd inverse =
        factors.matrixQR().topRows(count).triangularView<Eigen::Upper>().solve(Eigen::MatrixXd::Identity(count, count));
    const double withoutOne = 1 / inverse.rowwise().norm().maxCoeff();

    const std::vector<double> misses = residualOf(model.form, rows);
    const Eigen::Map<const Eigen::ArrayXd> weights(rows.weights.data(), n);
    const double present = (Eigen::Map<const Eigen::ArrayXd>(misses.data(), n) * weights).matrix().norm();
    // What is no more than the rounding of the formula's own terms is not the rest of a series.
    return present > rounding * parts.norm() && withoutOne < mostGainOfATerm * present;
}

}  // namespace blockfit
