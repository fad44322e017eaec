#include "core/score/occam.h"

#include "core/fit/form_fitter.h"
#include "core/formula/parameters.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <utility>

namespace blockfit {

/// The weighted derivatives of the predictions, a column for each constant.
struct OccamFactor::Slopes {
    Eigen::MatrixXd columns;
    Eigen::VectorXd constants;
};

namespace {

Eigen::Map<const Eigen::VectorXd> asColumn(const double* values, const Rows& rows) {
    return {values, static_cast<Eigen::Index>(rows.count())};
}

/// A power has no unit, so one near 0 is a coincidence and not a small scale.
double sizeOfPower(double power) {
    return std::max(std::abs(power), 1.0);
}

/// An intercept's prior is that of the mean level, so that the inputs' origins and the units in a logarithm play no
/// part.
void centreOnIntercept(Eigen::MatrixXd& columns, Eigen::VectorXd& constants, const Rows& rows) {
    const auto weights = asColumn(rows.weights.data(), rows);
    for (Eigen::Index j = 0; j < columns.cols(); ++j) {
        if (columns.col(j) != weights) continue;
        for (Eigen::Index other = 0; other < columns.cols(); ++other)
            if (other != j) columns.col(other) -= weights.dot(columns.col(other)) / weights.squaredNorm() * weights;
        constants[j] = weights.cwiseAbs2().dot(asColumn(rows.target.data(), rows)) / weights.squaredNorm();
        return;
    }
}

}  // namespace

double OccamFactor::of(Form form) const {
    FormFitter& fitter = FormFitter::local();
    fitter.bind(form, m_rows);
    const double error = fitter.evaluate();
    const Eigen::Index count = std::ssize(fitter.values());
    Slopes slopes{Eigen::MatrixXd::Zero(static_cast<Eigen::Index>(m_rows.count()), count),
                  Eigen::Map<const Eigen::VectorXd>(fitter.values().data(), count)};
    for (Eigen::Index j = 0; j < count; ++j)
        if (fitter.compiled().parameters()[j].factor != nullptr) slopes.constants[j] = sizeOfPower(slopes.constants[j]);
    if (std::isfinite(error) && fitter.linearize())
        for (Eigen::Index j = 0; j < count; ++j) slopes.columns.col(j) = asColumn(fitter.jacobian(j), m_rows);
    return of(std::move(slopes), error * error);
}

double OccamFactor::of(const Expression& formula) const {
    const std::vector<double> occurrences = formula.fittedValues();
    const std::vector<std::size_t> unknowns = unknownsOf(formula);
    std::vector<double> predicted(m_rows.count());
    std::vector<double> jacobian(m_rows.count() * occurrences.size());
    Evaluator().differentiate(formula, m_rows.inputs->plain, predicted, jacobian);
    zeroUndefinedSlopes(jacobian);
    const auto weights = asColumn(m_rows.weights.data(), m_rows);
    const auto count = static_cast<Eigen::Index>(unknowns.empty() ? 0 : 1 + std::ranges::max(unknowns));
    Slopes slopes{Eigen::MatrixXd::Zero(weights.size(), count), Eigen::VectorXd(count)};
    for (std::size_t i = 0; i < occurrences.size(); ++i) {
        const auto unknown = static_cast<Eigen::Index>(unknowns[i]);
        slopes.columns.col(unknown) += asColumn(&jacobian[i * m_rows.count()], m_rows).cwiseProduct(weights);
        slopes.constants[unknown] = occurrences[i];
    }
    for (int node = 0, occurrence = 0; node < formula.root(); ++node) {
        if (!formula[node].fitted) continue;
        const auto unknown = static_cast<Eigen::Index>(unknowns[occurrence++]);
        if (formula[node + 1].op == Op::Power) slopes.constants[unknown] = sizeOfPower(formula[node].value);
    }
    const Eigen::VectorXd misses = asColumn(m_rows.target.data(), m_rows) - asColumn(predicted.data(), m_rows);
    return of(std::move(slopes), misses.cwiseProduct(weights).squaredNorm() / static_cast<double>(weights.size()));
}

/// Half the log determinant of 1 + (prior variance) (information), with the information as a matrix of correlations.
double OccamFactor::of(Slopes slopes, double residualSquare) const {
    auto& [columns, constants] = slopes;
    const Eigen::Index count = columns.cols();
    if (count == 0) return 0;
    centreOnIntercept(columns, constants, m_rows);
    const double rows = std::max(1.0, m_noise.evidence);
    const double ofSpread = std::max(1.0, rows * std::expm1(2 * m_gain) / static_cast<double>(count));
    const double variance = residualSquare * static_cast<double>(m_rows.count()) / rows;
    Eigen::VectorXd priorVariances = Eigen::VectorXd::Constant(count, ofSpread);
    for (Eigen::Index j = 0; j < count; ++j) {
        // A constant without a slope, such as the place of a jump, counts as independent of the others.
        const double length = columns.col(j).stableNorm();
        const double ofItself = std::pow(constants[j] * length, 2) / variance;
        if (length > 0 && std::isfinite(ofItself / length)) {
            columns.col(j) /= length;
            priorVariances[j] += ofItself;
        } else {
            columns.col(j).setZero();
        }
    }
    constexpr double rounding = 1e-12;
    Eigen::MatrixXd precision(count, count);
    for (Eigen::Index j = 0; j < count; ++j) {
        precision(j, j) = 1 + rounding + 1 / priorVariances[j];
        for (Eigen::Index below = j + 1; below < count; ++below)
            precision(below, j) = columns.col(below).dot(columns.col(j));
    }
    return priorVariances.array().log().sum() / 2 + precision.llt().matrixLLT().diagonal().array().log().sum();
}

double natsForLostFreedom(double residuals, double constants) {
    return (residuals * std::log(residuals / std::max(residuals - constants, 1.0)) - constants) / 2;
}

}  // namespace blockfit
