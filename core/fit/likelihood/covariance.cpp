#include "core/fit/likelihood/covariance.h"

#include "core/fit/likelihood/local_model.h"

#include <algorithm>
#include <numeric>

namespace blockfit {
namespace {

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
    constexpr double freeShare = 1e-6;  // of an unknown, in the directions that the rows leave free
    std::vector<double> scales = system.columnNorms();
    for (std::size_t i = 0; i < scales.size(); ++i) scales[i] = held[i] ? 0 : scales[i];
    const LocalModel model(system, scales, nullptr);
    const auto own = static_cast<Index>(m_unknowns.own);
    const auto shared = static_cast<Index>(m_unknowns.shared);
    Eigen::Map<Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>> roots(
        m_roots.data(), std::ssize(scales), own + shared);

    const MatrixXd sharedRoot = rootOfInverse(model.shared());
    const MatrixXd sharedFree = model.shared().right.rightCols(shared - sharedRoot.cols());
    const Index firstShared = roots.rows() - shared;
    roots.block(firstShared, own, shared, sharedRoot.cols()) = sharedRoot;
    for (Index i = 0; i < shared; ++i) m_free[firstShared + i] = sharedFree.row(i).norm() > freeShare;
    m_rank = sharedRoot.cols();
    for (Index g = 0; g < static_cast<Index>(m_unknowns.groups); ++g) {
        const auto& [singular, coupling] = model.group(g);
        const MatrixXd root = rootOfInverse(singular);
        const MatrixXd follows = -root.lazyProduct(coupling.leftCols(shared));  // how they move with the shared ones
        roots.block(g * own, 0, own, root.cols()) = root;
        roots.block(g * own, own, own, sharedRoot.cols()) = follows.lazyProduct(sharedRoot);
        for (Index i = 0; i < own; ++i)
            m_free[g * own + i] = singular.right.row(i).tail(own - root.cols()).norm() > freeShare ||
                                  follows.row(i).lazyProduct(sharedFree).norm() > freeShare;
        m_rank += root.cols();
    }
    roots.array().colwise() *= model.inverseScales();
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
