#include "core/score/series.h"

#include "core/fit/form_fitter.h"
#include "core/form/small_numbers.h"
#include "core/formula/parameters.h"

#include <Eigen/QR>

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// Rounding error differs from each row to the next, and the remainder of a series does not.
bool isSmoothOver(const Neighbours& neighbours, const Eigen::VectorXd& misses) {
    constexpr double leastCorrelation = 0.4;
    constexpr double deviations = 3;
    const std::vector<Link>& links = neighbours.links();
    return !links.empty() && correlationOver(links, {misses.data(), static_cast<std::size_t>(misses.size())}) >
                                 std::max(leastCorrelation, deviations / std::sqrt(static_cast<double>(links.size())));
}

/// Without those that others can stand in for exactly, as in log(a + b x) + c. They are no terms of a series.
Eigen::MatrixXd independentColumnsOf(const Eigen::MatrixXd& columns) {
    constexpr double dependent = 1e-13;
    Eigen::MatrixXd unit = columns;
    for (auto column : unit.colwise()) column.normalize();
    Eigen::ColPivHouseholderQR<Eigen::MatrixXd> pivoted(unit);
    pivoted.setThreshold(dependent);
    return (columns * pivoted.colsPermutation()).leftCols(pivoted.rank());
}

}  // namespace

/// The fit is linearised, and factorised by QR, since normal equations would lose the digits in question.
bool isTruncatedSeries(const Ranked& model, const Objective& objective) {
    constexpr int fewestConstants = 4;
    constexpr int manyConstants = 6;
    constexpr double mostGainOfAConstant = 3e3;
    constexpr double rounding = 1e-15;
    if (model.source.isUser() || hasNamedParameters(model.expression)) return false;
    Form form = withLongNumbersFree(model.form);
    Eigen::Index count = freeNumbersOf(form);
    const auto n = static_cast<Eigen::Index>(objective.rows().count());
    if (count < fewestConstants || count >= n) return false;
    const Rows rows = objective.firstRowsBalanced(n);
    FormFitter fitter;
    fitter.bind(form, rows);
    if (!std::isfinite(fitter.evaluate()) || !fitter.linearize()) return false;

    Eigen::MatrixXd parts(n, count);
    for (int p = 0; p < count; ++p)
        parts.col(p) = fitter.values()[p] * Eigen::Map<const Eigen::VectorXd>(fitter.jacobian(p), n);
    parts = independentColumnsOf(parts);
    count = parts.cols();
    const Eigen::HouseholderQR<Eigen::MatrixXd> factors(parts);
    Eigen::VectorXd misses = factors.householderQ().adjoint() * Eigen::Map<const Eigen::VectorXd>(fitter.residual(), n);
    misses.head(count).setZero();
    misses = factors.householderQ() * misses;
    const double ofTerms = rounding * parts.norm();
    if (misses.norm() > ofTerms && isSmoothOver(objective.neighbours(), misses)) return true;

    // By Wald's approximation: what is left without the constant that matters least.
    const Eigen::MatrixXd inverse =
        factors.matrixQR().topRows(count).triangularView<Eigen::Upper>().solve(Eigen::MatrixXd::Identity(count, count));
    return count >= manyConstants &&
           1 / inverse.rowwise().norm().maxCoeff() < mostGainOfAConstant * std::max(misses.norm(), ofTerms);
}

}  // namespace blockfit
