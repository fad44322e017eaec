#include "core/fit/likelihood/covariance.h"

#include "core/fit/likelihood/local_model.h"

#include <algorithm>
#include <numeric>

namespace blockfit {
namespace {

using RowsOfMatrix = Eigen::Map<Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>>;

constexpr double freeShare = 1e-6;  // of an unknown, in the directions that the rows leave free

double stableLengthOf(std::span<const double> values) {
    return std::accumulate(values.begin(), values.end(), 0.0, [](double a, double b) { return std::hypot(a, b); });
}

/// The determined directions, each as long as its standard deviation.
Eigen::MatrixXd rootOfInverse(const SingularValues& singular) {
    return singular.right.leftCols(singular.rank()) * singular.values.inverse().matrix().asDiagonal();
}

}  // namespace

Covariance::Covariance(const Linearization& system, const std::vector<bool>& held)
    : m_unknowns(system.unknowns), m_roots(m_unknowns.count() * m_unknowns.columns()), m_free(m_unknowns.count()) {
    using Eigen::Index;
    using Eigen::MatrixXd;
    std::vector<double> scales = system.columnNorms();
    for (std::size_t i = 0; i < scales.size(); ++i) scales[i] = held[i] ? 0 : scales[i];
    const LocalModel model(system, scales, nullptr);
    const auto own = static_cast<Index>(m_unknowns.own);
    const auto shared = static_cast<Index>(m_unknowns.shared);
    m_freeDirections.resize(m_roots.size());
    RowsOfMatrix roots(m_roots.data(), std::ssize(scales), own + shared);
    RowsOfMatrix free(m_freeDirections.data(), std::ssize(scales), own + shared);

    const MatrixXd sharedRoot = rootOfInverse(model.shared());
    const MatrixXd sharedFree = model.shared().right.rightCols(shared - sharedRoot.cols());
    const Index firstShared = roots.rows() - shared;
    roots.block(firstShared, own, shared, sharedRoot.cols()) = sharedRoot;
    free.block(firstShared, own, shared, sharedFree.cols()) = sharedFree;
    m_rank = sharedRoot.cols();
    for (Index g = 0; g < static_cast<Index>(m_unknowns.groups); ++g) {
        const auto& [singular, coupling] = model.group(g);
        const MatrixXd root = rootOfInverse(singular);
        const MatrixXd follows = -root.lazyProduct(coupling.leftCols(shared));  // how they move with the shared ones
        roots.block(g * own, 0, own, root.cols()) = root;
        roots.block(g * own, own, own, sharedRoot.cols()) = follows.lazyProduct(sharedRoot);
        free.block(g * own, 0, own, own - root.cols()) = singular.right.rightCols(own - root.cols());
        free.block(g * own, own, own, sharedFree.cols()) = follows.lazyProduct(sharedFree);
        m_rank += root.cols();
    }
    roots.array().colwise() *= model.inverseScales();
    m_inverseScales.assign(model.inverseScales().begin(), model.inverseScales().end());
    bool anyFree = false;
    for (std::size_t i = 0; i < m_free.size(); ++i) {
        m_free[i] = free.row(static_cast<Index>(i)).norm() > freeShare;
        anyFree = anyFree || (m_free[i] && !held[i]);
        if (m_inverseScales[i] == 0 && !held[i]) m_inverseScales[i] = 1;  // no row depends on it, so it has no scale
    }
    if (!anyFree) m_freeDirections.clear();
}

double Covariance::deviationOf(std::size_t unknown) const {
    return stableLengthOf(rootOf(unknown));
}

double Covariance::ownDeviationOf(std::size_t unknown) const {
    return stableLengthOf(rootOf(unknown).first(m_unknowns.own));
}

double Covariance::correlationOf(std::size_t first, std::size_t second) const {
    const bool ofOneGroup =
        std::max(first, second) < m_unknowns.firstShared() && first / m_unknowns.own == second / m_unknowns.own;
    const double ofFirst = deviationOf(first);
    const double ofSecond = deviationOf(second);
    double sum = 0;
    for (std::size_t j = ofOneGroup ? 0 : m_unknowns.own; j < m_unknowns.columns(); ++j)
        sum += rootOf(first)[j] / ofFirst * (rootOf(second)[j] / ofSecond);
    return sum;
}

double Covariance::varianceAlong(std::size_t group, std::span<const double> slopes) const {
    double variance = 0;
    for (std::size_t j = 0; j < m_unknowns.columns(); ++j) {
        double sum = 0;
        for (std::size_t column = 0; column < slopes.size(); ++column)
            sum += slopes[column] * rootOf(m_unknowns.at(group, column))[j];
        variance += sum * sum;
    }
    return variance;
}

bool Covariance::determinesSum(std::size_t group, std::span<const double> slopes) const {
    if (m_freeDirections.empty()) return true;
    const std::size_t columns = m_unknowns.columns();
    std::vector<double> scaled(slopes.size());
    std::vector<double> along(columns);
    for (std::size_t column = 0; column < slopes.size(); ++column) {
        const std::size_t unknown = m_unknowns.at(group, column);
        scaled[column] = slopes[column] * m_inverseScales[unknown];
        for (std::size_t j = 0; j < columns; ++j) along[j] += scaled[column] * m_freeDirections[unknown * columns + j];
    }
    return !(stableLengthOf(along) > freeShare * stableLengthOf(scaled));
}

std::vector<double> Covariance::ownTimes(std::span<const double> vector) const {
    std::vector<double> product(vector.size());
    for (std::size_t first = 0; first < m_unknowns.firstShared(); first += m_unknowns.own) {
        for (std::size_t j = 0; j < m_unknowns.own; ++j) {
            double along = 0;
            for (std::size_t i = first; i < first + m_unknowns.own; ++i) along += rootOf(i)[j] * vector[i];
            for (std::size_t i = first; i < first + m_unknowns.own; ++i) product[i] += rootOf(i)[j] * along;
        }
    }
    return product;
}

std::vector<double> Covariance::times(std::span<const double> vector) const {
    std::vector<double> product = ownTimes(vector);
    for (std::size_t j = m_unknowns.own; j < m_unknowns.columns(); ++j) {
        double along = 0;
        for (std::size_t i = 0; i < vector.size(); ++i) along += rootOf(i)[j] * vector[i];
        for (std::size_t i = 0; i < vector.size(); ++i) product[i] += rootOf(i)[j] * along;
    }
    return product;
}

}  // namespace blockfit
