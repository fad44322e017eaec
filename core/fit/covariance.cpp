#include "core/fit/covariance.h"

#include "core/fit/least_squares_system.h"
#include "core/formula/parameters.h"

#include "core/fit/group_fit.h"
#include "core/formula/groups.h"
#include "core/formula/kernels.h"
#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

namespace blockfit {
namespace {

/// The place of each fitted parameter's first value among the unknowns.
using UnknownPlaces = std::map<std::string, Eigen::Index>;

/// Adds the products of the slopes on some rows of one group. Every parameter has a name.
void addSlopeProducts(Eigen::MatrixXd& products, const Expression& formula, const UnknownPlaces& places,
                      std::size_t group, const Samples& rows) {
    const std::vector<Node> own = groupParametersOf(formula);
    const Expression plain = inGroup(formula, group);
    std::vector<Eigen::Index> unknowns;
    for (const Node& node : plain.nodes()) {
        const std::size_t offset = std::ranges::count(own, node.name, &Node::name) > 0 ? group : 0;
        if (node.fitted) unknowns.push_back(places.at(node.name.text()) + static_cast<Eigen::Index>(offset));
    }
    std::vector<double> values(rows.rows());
    std::vector<double> slopes(rows.rows() * unknowns.size());
    Evaluator().differentiate(plain, rows.inputs, values, slopes, 0);
    for (std::size_t row = 0; row < rows.rows(); ++row) {
        const double weight = rows.weights.empty() ? 1 : rows.weights[row];
        const auto slope = [&](std::size_t of) { return weight * slopes[of * rows.rows() + row]; };
        for (std::size_t i = 0; i < unknowns.size(); ++i)
            for (std::size_t j = 0; j < unknowns.size(); ++j)
                if (const double product = slope(i) * slope(j); std::isfinite(product))
                    products(unknowns[i], unknowns[j]) += product;
    }
}

Eigen::MatrixXd slopeProductsOf(const Expression& formula, const Samples& samples) {
    UnknownPlaces places;
    Eigen::Index count = 0;
    for (const Parameter& parameter : parametersOf(formula)) {
        const Node& node = formula[parameter.nodes.front()];
        places[parameter.name] = count;
        count += node.fitted ? 1 : node.byGroup.fitted() ? std::ssize(node.byGroup.all()) : 0;
    }
    const std::vector<double>* groups = hasGroupParameters(formula) ? &samples.inputs[groupInputOf(formula)] : nullptr;
    std::map<std::size_t, std::vector<std::uint32_t>> rowsByGroup;
    for (std::uint32_t row = 0; row < samples.rows(); ++row)
        rowsByGroup[groups != nullptr ? static_cast<std::size_t>((*groups)[row]) : 0].push_back(row);
    Eigen::MatrixXd products = Eigen::MatrixXd::Zero(count, count);
    for (const auto& [group, rows] : rowsByGroup)
        addSlopeProducts(products, formula, places, group, samples.select(rows, formula.variables()));
    return products;
}

}  // namespace

std::vector<std::vector<double>> correlationsOf(const Expression& formula, const Samples& samples) {
    constexpr double undetermined = 1e-14;
    constexpr double involved = 1e-4;
    Eigen::MatrixXd products = slopeProductsOf(withAllNamed(formula, {}), samples);
    const Eigen::Index count = products.rows();
    if (count == 0) return {};
    const Eigen::VectorXd scales = (products.diagonal().array() > 0).select(products.diagonal().array().rsqrt(), 0);
    products = scales.asDiagonal() * products * scales.asDiagonal();
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(products);
    std::vector matrix(count, std::vector(count, 0.0));
    for (Eigen::Index k = 0; k < count; ++k) {
        const auto direction = solver.eigenvectors().col(k);
        for (Eigen::Index i = 0; i < count; ++i) {
            if (solver.eigenvalues()[k] > undetermined)
                for (Eigen::Index j = 0; j < count; ++j)
                    matrix[i][j] += direction[i] * direction[j] / solver.eigenvalues()[k];
            else if (std::abs(direction[i]) > involved)
                matrix[i][i] = std::numeric_limits<double>::quiet_NaN();
        }
    }
    std::vector<double> deviations(count);
    for (Eigen::Index i = 0; i < count; ++i) deviations[i] = std::sqrt(matrix[i][i]);
    for (Eigen::Index i = 0; i < count; ++i)
        for (Eigen::Index j = 0; j < count; ++j) matrix[i][j] /= deviations[i] * deviations[j];
    return matrix;
}

Covariance::Covariance(Expression formula, const Samples& samples)
    : m_formula(std::move(formula)), m_unknowns(unknownsOf(m_formula)) {
    m_count = m_unknowns.empty() ? 0 : std::ranges::max(m_unknowns) + 1;
    if (hasGroupParameters(m_formula)) m_byGroup = groupVariances(m_formula, samples);
    if (m_byGroup || m_count == 0 || m_unknowns.size() > mostConstants) return;
    const LeastSquaresOptions options;
    ResidualSystem system(m_formula, samples, options);
    const std::vector<double> triangle = system.triangle(system.start());
    const std::size_t size = m_count + 1;
    const auto at = [&](std::size_t row, std::size_t column) { return triangle[column * size + row] * system.unit(); };
    // The inverse of the triangle, transposed. An unknown that the others make redundant is left out.
    m_whitening.resize(m_count * m_count);
    for (std::size_t j = 0; j < m_count; ++j) {
        constexpr double redundant = 1e-11;
        double length = 0;
        for (std::size_t i = 0; i <= j; ++i) length = std::hypot(length, at(i, j));
        if (!(std::abs(at(j, j)) > redundant * length)) continue;
        double* row = &m_whitening[j * m_count];
        row[j] = 1 / at(j, j);
        for (std::size_t i = 0; i < j; ++i)
            for (std::size_t k = 0; k <= i; ++k) row[k] -= at(i, j) / at(j, j) * m_whitening[i * m_count + k];
    }
}

std::vector<double> Covariance::variancesAt(const Columns& inputs, std::size_t rows) const {
    if (m_byGroup) return m_byGroup(inputs, rows);
    constexpr std::size_t chunkRows = 1024;
    std::vector<double> variances(rows,
                                  m_count > 0 && m_whitening.empty() ? std::numeric_limits<double>::infinity() : 0);
    Evaluator evaluator;
    std::vector<double> values;
    std::vector<double> jacobian;
    for (std::size_t first = 0; first < rows && !m_whitening.empty(); first += chunkRows) {
        const std::size_t count = std::min(chunkRows, rows - first);
        values.resize(count);
        jacobian.resize(count * m_unknowns.size());
        evaluator.differentiate(m_formula, inputs, values, jacobian, first);
        for (std::size_t j = 0; j < m_count; ++j) {
            std::ranges::fill(values, 0);
            for (std::size_t c = 0; c < m_unknowns.size(); ++c)
                if (m_unknowns[c] <= j)
                    kernels().addScaled(values.data(), m_whitening[j * m_count + m_unknowns[c]], &jacobian[c * count],
                                        values.data(), count);
            for (std::size_t i = 0; i < count; ++i) variances[first + i] += values[i] * values[i];
        }
    }
    return variances;
}

}  // namespace blockfit
