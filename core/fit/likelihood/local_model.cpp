#include "core/fit/likelihood/local_model.h"

#include "core/base/indices.h"

#include <Eigen/Jacobi>
#include <algorithm>

namespace blockfit {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Turns pairs of columns until all are orthogonal, and returns the turn: one-sided Jacobi. Eigen's decomposition
/// cannot be interrupted, and takes many seconds on a thousand unknowns. If this one is, it leaves the matrix 0.
MatrixXd orthogonalize(MatrixXd& matrix, const Budget* budget) {
    constexpr int mostSweeps = 60;
    constexpr Index quickSize = 40;
    constexpr double roundOff = std::numeric_limits<double>::epsilon();
    const double orthogonal = roundOff * static_cast<double>(matrix.rows());
    MatrixXd turn = MatrixXd::Identity(matrix.cols(), matrix.cols());
    for (int sweep = 0, turned = 1; sweep < mostSweeps && turned > 0; ++sweep) {
        turned = 0;
        for (Index p = 0; p < matrix.cols(); ++p) {
            if (matrix.cols() > quickSize && budget != nullptr && budget->spent()) {
                matrix.setZero();
                return turn;
            }
            for (Index q = p + 1; q < matrix.cols(); ++q) {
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

/// A direction counts as free if its value is tiny beside the largest, or beside `size`.
SingularValues singularValuesOf(MatrixXd matrix, double size, const Budget* budget) {
    constexpr double rankThreshold = 1e-13;  // above the factorisation's rounding, even on millions of rows
    if (matrix.size() == 0) return {};
    if (!matrix.allFinite()) matrix.setZero();
    const MatrixXd turn = orthogonalize(matrix, budget);
    const ArrayXd lengths = matrix.colwise().norm();
    std::vector<Index> order = indicesBelow<Index>(matrix.cols());
    std::ranges::sort(order, {}, [&](Index column) { return std::pair(-lengths[column], column); });
    const Index rank = (lengths > rankThreshold * std::max(size, lengths.maxCoeff())).count();
    SingularValues singular{MatrixXd(matrix.rows(), rank), ArrayXd(rank), MatrixXd(turn.rows(), turn.cols())};
    for (Index i = 0; i < matrix.cols(); ++i) {
        singular.right.col(i) = turn.col(order[i]);
        if (i >= rank) continue;
        singular.values[i] = lengths[order[i]];
        singular.left.col(i) = matrix.col(order[i]) / singular.values[i];
    }
    return singular;
}

/// Gathers rows, and folds them into a square triangle.
class RowFolder {
public:
    RowFolder(MatrixXd& triangle, std::size_t mostRows) : m_triangle(triangle) {
        m_rows.reshape(triangle.cols(), mostRows);
    }
    void add(const auto& row) {
        for (Index column = 0; column < row.size(); ++column) m_rows[column][m_count] = row[column];
        ++m_count;
    }
    void fold() { foldRows(m_triangle.data(), m_triangle.rows(), m_triangle.cols(), m_rows, 0, 0, m_count); }

private:
    MatrixXd& m_triangle;
    ArrayPool m_rows;
    std::size_t m_count = 0;
};

}  // namespace

LocalModel::LocalModel(const Linearization& system, std::span<const double> scales, const Budget* budget)
    : m_unknowns(system.unknowns), m_budget(budget) {
    const Eigen::Map<const ArrayXd> given(scales.data(), std::ssize(scales));
    m_inverseScales = (given >= std::numeric_limits<double>::min()).select(given.inverse(), 0);
    const auto own = static_cast<Index>(m_unknowns.own);
    const auto shared = static_cast<Index>(m_unknowns.shared);
    const auto scaleShared = [&](MatrixXd& matrix) {
        matrix.leftCols(shared).array().rowwise() *= m_inverseScales.tail(shared).transpose();
    };
    m_triangle = Eigen::Map<const MatrixXd>(system.shared.data(), shared + 1, shared + 1);
    scaleShared(m_triangle);
    if (own > 0) {
        RowFolder unexplained(m_triangle, m_unknowns.firstShared());
        MatrixXd rest;
        m_groups.reserve(m_unknowns.groups);
        for (Index g = 0; g < static_cast<Index>(m_unknowns.groups); ++g) {
            const Eigen::Map<const MatrixXd> block(system.block(g), own, own + shared + 1);
            rest = block.rightCols(shared + 1);
            scaleShared(rest);
            m_sharedSize += rest.leftCols(shared).squaredNorm();
            Group& group = m_groups.emplace_back(Group{singularValuesOf(
                block.leftCols(own) * m_inverseScales.segment(g * own, own).matrix().asDiagonal(), 0, nullptr)});
            group.coupling = group.own.left.transpose().lazyProduct(rest);
            if (group.own.rank() == own) continue;
            rest -= group.own.left.lazyProduct(group.coupling);
            for (Index i = 0; i < own; ++i) unexplained.add(rest.row(i));
        }
        unexplained.fold();
        m_sharedSize = std::sqrt(m_sharedSize);
    }
    m_shared = reduced(m_triangle);
}

LocalModel::Reduced LocalModel::reduced(const MatrixXd& triangle) const {
    const auto shared = static_cast<Index>(m_unknowns.shared);
    Reduced problem{singularValuesOf(triangle.topLeftCorner(shared, shared), m_sharedSize, m_budget)};
    problem.residual = problem.singular.left.transpose().lazyProduct(triangle.col(shared).head(shared));
    return problem;
}

/// Damping keeps a group's own unknowns from explaining all of its rows, and what they leave is the shared ones' task.
LocalModel::Reduced LocalModel::reducedWith(double damping) const {
    MatrixXd triangle = m_triangle;
    RowFolder left(triangle, m_unknowns.firstShared());
    for (const Group& group : m_groups)
        for (Index i = 0; i < group.own.rank(); ++i)
            left.add(group.coupling.row(i) * std::sqrt(damping / (std::pow(group.own.values[i], 2) + damping)));
    left.fold();
    return reduced(triangle);
}

double LocalModel::fullPromise() const {
    double promise = m_shared.residual.square().sum();
    for (const Group& group : m_groups) promise += group.coupling.rightCols(1).squaredNorm();
    return promise;
}

double LocalModel::solve(double damping, VectorXd& step) const {
    const auto own = static_cast<Index>(m_unknowns.own);
    const auto shared = static_cast<Index>(m_unknowns.shared);
    const bool isCoupled = damping > 0 && own > 0 && shared > 0;
    const Reduced damped = isCoupled ? reducedWith(damping) : Reduced();
    const auto& [singular, residual] = isCoupled ? damped : m_shared;
    const auto directions = singular.right.leftCols(singular.rank());
    step.setZero(static_cast<Index>(m_unknowns.count()));
    const ArrayXd along = singular.values * residual / (singular.values.square() + damping);
    step.tail(shared) = directions.lazyProduct(along.matrix());

    // The rate is step' (H + damping)^-1 step, over the squared length.
    double rate = 0;
    VectorXd pull = step.tail(shared);
    for (Index g = 0; g < std::ssize(m_groups); ++g) {
        const auto& [ofGroup, coupling] = m_groups[g];
        for (Index i = 0; i < ofGroup.rank(); ++i) {
            const double stiffness = std::pow(ofGroup.values[i], 2) + damping;
            const double amount = ofGroup.values[i] *
                                  (coupling(i, shared) - coupling.row(i).head(shared).dot(step.tail(shared))) /
                                  stiffness;
            step.segment(g * own, own) += amount * ofGroup.right.col(i);
            rate += amount * amount / stiffness;
            pull -= coupling.row(i).head(shared).transpose() * (ofGroup.values[i] * amount / stiffness);
        }
    }
    rate += (directions.transpose().lazyProduct(pull).array().square() / (singular.values.square() + damping)).sum();
    return rate / step.squaredNorm();
}

LocalModel::Move LocalModel::moveWithin(double radius) const {
    constexpr int mostCorrections = 30;
    constexpr double nearEnough = 1.1;
    VectorXd step;
    double damping = 0;
    double rate = solve(damping, step);
    for (int i = 0; i < mostCorrections && step.norm() > nearEnough * radius; ++i) {
        damping += (step.norm() / radius - 1) / rate;
        rate = solve(damping, step);
    }
    const double length = step.norm();
    step.array() *= m_inverseScales;
    return {{step.begin(), step.end()}, length};
}

}  // namespace blockfit
