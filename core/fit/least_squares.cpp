#include "core/fit/least_squares.h"

#include "core/base/indices.h"
#include "core/fit/group_fit.h"
#include "core/fit/least_squares_system.h"
#include "core/formula/groups.h"

#include <Eigen/Jacobi>

#include <Eigen/Core>
#include <algorithm>
#include <optional>
#include <utility>

namespace blockfit {
namespace {

constexpr double noLimit = std::numeric_limits<double>::infinity();
constexpr double roundOff = std::numeric_limits<double>::epsilon();

/// Turns pairs of columns until all are orthogonal, and returns the turn: the singular value decomposition by one-sided
/// Jacobi. Eigen's cannot be interrupted, and takes many seconds on a thousand unknowns. Nothing, if it was.
std::optional<Eigen::MatrixXd> orthogonalize(Eigen::MatrixXd& matrix, const ResidualSystem& system) {
    constexpr int mostSweeps = 60;
    constexpr Eigen::Index quickSize = 40;
    const double orthogonal = roundOff * static_cast<double>(matrix.rows());
    Eigen::MatrixXd turn = Eigen::MatrixXd::Identity(matrix.cols(), matrix.cols());
    for (int sweep = 0, turned = 1; sweep < mostSweeps && turned > 0; ++sweep) {
        turned = 0;
        for (Eigen::Index p = 0; p < matrix.cols(); ++p) {
            if (matrix.cols() > quickSize && system.spent()) return std::nullopt;
            for (Eigen::Index q = p + 1; q < matrix.cols(); ++q) {
                const double first = matrix.col(p).squaredNorm();
                const double second = matrix.col(q).squaredNorm();
                const double product = matrix.col(p).dot(matrix.col(q));
                const bool negligible = std::min(first, second) < roundOff * roundOff * roundOff;
                Eigen::JacobiRotation<double> rotation;
                if (negligible || std::abs(product) <= orthogonal * std::sqrt(first * second) ||
                    !rotation.makeJacobi(first, product, second))
                    continue;
                matrix.applyOnTheRight(p, q, rotation);
                turn.applyOnTheRight(p, q, rotation);
                ++turned;
            }
        }
    }
    return turn;
}

/// The residuals' linear model at one point, in coordinates where each unknown is multiplied by its scale.
class LocalModel {
public:
    LocalModel(const Eigen::MatrixXd& triangle, const Eigen::ArrayXd& scales, const ResidualSystem& system)
        : m_inverseScales((scales > 0).select(scales.inverse(), 0)) {
        constexpr double rankThreshold = 1e-13;  // above the factorisation's rounding, even on millions of rows
        const Eigen::Index count = scales.size();
        Eigen::MatrixXd scaled = triangle.topLeftCorner(count, count) * m_inverseScales.matrix().asDiagonal();
        m_directions.setZero(count, count);
        const std::optional<Eigen::MatrixXd> turn = scaled.allFinite() ? orthogonalize(scaled, system) : std::nullopt;
        if (!turn) return;
        const Eigen::ArrayXd lengths = scaled.colwise().norm();
        std::vector<Eigen::Index> order = indicesBelow<Eigen::Index>(count);
        std::ranges::stable_sort(order, std::greater(), [&](Eigen::Index column) { return lengths[column]; });
        const Eigen::Index rank = (lengths > rankThreshold * lengths.maxCoeff()).count();
        m_singular.resize(rank);
        m_residual.resize(rank);
        for (Eigen::Index i = 0; i < count; ++i) {
            m_directions.col(i) = turn->col(order[i]);
            if (i >= rank) continue;
            m_singular[i] = lengths[order[i]];
            m_residual[i] = scaled.col(order[i]).dot(triangle.col(count).head(count)) / m_singular[i];
        }
    }

    struct Move {
        Eigen::ArrayXd change;
        double length = 0;
        double promise = 0;  ///< By how much the rss should fall.
    };

    /// What an undamped step promises.
    [[nodiscard]] double fullPromise() const { return m_residual.square().sum(); }

    /// The best step of about the given length at most. Its damping comes from Newton's method on 1/length.
    [[nodiscard]] Move moveWithin(double radius) const {
        constexpr int mostCorrections = 30;
        constexpr double nearEnough = 1.1;
        double damping = 0;
        Eigen::ArrayXd along = m_residual / m_singular;
        double length = along.matrix().norm();
        for (int i = 0; i < mostCorrections && length > nearEnough * radius; ++i) {
            damping += (length / radius - 1) / ((along / length).square() / (m_singular.square() + damping)).sum();
            along = m_singular * m_residual / (m_singular.square() + damping);
            length = along.matrix().norm();
        }
        const Eigen::ArrayXd explained = m_singular * along;
        return {m_directions.leftCols(along.size()).lazyProduct(along.matrix()).array() * m_inverseScales, length,
                (explained * (2 * m_residual - explained)).sum()};
    }

    /// Per unit of the residuals' standard deviation.
    [[nodiscard]] double standardError(Eigen::Index unknown) const {
        constexpr double freeShare = 1e-6;  // of an unknown, in the directions that the rows leave free
        const Eigen::Index rank = m_singular.size();
        const Eigen::VectorXd shares = m_directions.row(unknown);
        if (rank == 0 || shares.tail(shares.size() - rank).norm() > freeShare) return noLimit;
        return (shares.head(rank).array() / m_singular).matrix().norm() * m_inverseScales[unknown];
    }

private:
    Eigen::ArrayXd m_inverseScales;
    Eigen::MatrixXd m_directions;
    Eigen::ArrayXd m_singular;
    Eigen::ArrayXd m_residual;
};

/// Levenberg-Marquardt in Moré's trust-region form.
class TrustRegionFit {
public:
    TrustRegionFit(const Expression& expression, const Samples& samples, const LeastSquaresOptions& options)
        : m_system(expression, samples, options), m_options(options), m_point(m_system.start()),
          m_rss(m_system.rss(m_point, noLimit)), m_scales(Eigen::ArrayXd::Zero(count())) {}

    LeastSquaresFit run() {
        const double startRss = m_rss;
        LeastSquaresFit fit;
        fit.converged = m_point.empty() && std::isfinite(m_rss);
        while (!m_point.empty() && std::isfinite(m_rss) && linearise()) {
            const LocalModel model(m_triangle, m_scales, m_system);
            fit.converged = isSettled(model.fullPromise()) && !m_system.spent();
            if (fit.converged || fit.iterations == m_options.maxIterations) break;
            if (!advance(model, fit.iterations == 0)) {
                fit.converged = !m_system.spent();
                break;
            }
            ++fit.iterations;
        }
        if (m_rss > startRss) {  // by rounding alone
            m_point = m_system.start();
            m_rss = startRss;
        }
        fit.expression = m_system.expressionAt(m_point);
        fit.rss = m_rss * m_system.unit() * m_system.unit();
        fit.standardErrors = standardErrors(fit.expression.fittedValues().size());
        return fit;
    }

private:
    [[nodiscard]] Eigen::Index count() const { return static_cast<Eigen::Index>(m_point.size()); }

    /// How much of the rss may be rounding.
    [[nodiscard]] double rssNoise() const { return 8 * roundOff * (m_rss + std::sqrt(m_rss) * m_system.targetNorm()); }

    [[nodiscard]] Eigen::ArrayXd columnNorms() const {
        Eigen::ArrayXd norms(count());
        for (Eigen::Index j = 0; j < count(); ++j) norms[j] = m_triangle.col(j).stableNorm();
        return norms;
    }

    bool linearise() {
        // A scale that falls only slowly keeps an unknown from running off to where it no longer matters.
        constexpr double scaleMemory = 0.7;
        const std::vector<double> triangle = m_system.triangle(m_point);
        const Eigen::Index size = triangle.empty() ? 0 : count() + 1;
        m_triangle = Eigen::Map<const Eigen::MatrixXd>(triangle.data(), size, size);
        if (!m_triangle.allFinite()) m_triangle.resize(0, 0);
        if (m_triangle.size() == 0) return false;
        m_scales = columnNorms().max(scaleMemory * m_scales);
        return true;
    }

    /// Once the rss is too blunt to judge a step, steps go on for as long as their promise shrinks.
    bool isSettled(double promise) {
        const double before = std::exchange(m_lastPromise, promise);
        constexpr double shrinking = 0.8;
        return promise <= m_options.tolerance * m_rss || (promise <= rssNoise() && promise > shrinking * before);
    }

    /// Takes the move if the rss falls by that share of its promise. Returns the share by which it fell.
    double attempt(const LocalModel::Move& move, double neededShare) {
        std::vector<double> trial = m_point;
        for (Eigen::Index j = 0; j < count(); ++j) trial[j] += move.change[j];
        const double rss = m_system.rss(trial, m_rss + rssNoise());
        const double share = move.promise <= rssNoise() && std::isfinite(rss) ? 1 : (m_rss - rss) / move.promise;
        if (share >= neededShare) {
            m_point = std::move(trial);
            m_rss = rss;
        }
        return share;
    }

    /// False if no step helps.
    bool advance(const LocalModel& model, bool first) {
        constexpr double acceptedShare = 1e-4;
        constexpr double linearShare = 0.999;
        if (first) {
            const Eigen::Map<const Eigen::ArrayXd> point(m_point.data(), count());
            m_radius = std::max((m_scales * point).matrix().norm(), std::sqrt(m_rss));
            const LocalModel::Move full = model.moveWithin(noLimit);
            if (full.length > m_radius && attempt(full, linearShare) >= linearShare) return true;
        }
        while (!m_system.spent()) {
            const LocalModel::Move move = model.moveWithin(m_radius);
            if (!(move.promise > 0)) return false;
            const bool blunt = move.promise <= rssNoise();
            if (blunt && move.promise < 0.5 * model.fullPromise()) return false;
            const double share = attempt(move, acceptedShare);
            constexpr double poorShare = 0.25;
            constexpr double goodShare = 0.75;
            if (!(share >= poorShare)) m_radius = std::min(m_radius, move.length) / (share > 0 ? 2 : 4);
            if (share > goodShare) m_radius = std::max(m_radius, 2 * move.length);
            if (share >= acceptedShare) return true;
            if (blunt) return false;
        }
        return false;
    }

    [[nodiscard]] std::vector<double> standardErrors(std::size_t constants) const {
        std::vector<double> errors(constants, noLimit);
        if (!m_options.standardErrors || m_triangle.size() == 0 || m_system.countedRows() <= m_point.size())
            return errors;
        const LocalModel model(m_triangle, columnNorms(), m_system);
        const double scatter = std::sqrt(m_rss / static_cast<double>(m_system.countedRows() - m_point.size()));
        for (std::size_t i = 0; i < constants; ++i) {
            const double error = model.standardError(static_cast<Eigen::Index>(m_system.unknownOf(i)));
            if (std::isfinite(error)) errors[i] = scatter * error;
        }
        return errors;
    }

    ResidualSystem m_system;
    const LeastSquaresOptions& m_options;
    std::vector<double> m_point;
    double m_rss;
    Eigen::ArrayXd m_scales;
    Eigen::MatrixXd m_triangle;
    double m_radius = 0;
    double m_lastPromise = noLimit;
};

}  // namespace

LeastSquaresFit fitLeastSquares(const Expression& expression, const Samples& samples,
                                const LeastSquaresOptions& options) {
    if (hasGroupParameters(expression)) return fitByGroup(expression, samples, options);
    return TrustRegionFit(expression, samples, options).run();
}

}  // namespace blockfit
