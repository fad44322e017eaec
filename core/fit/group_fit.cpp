#include "core/fit/group_fit.h"

#include "core/base/statistics.h"
#include "core/formula/groups.h"
#include "core/formula/parameters.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <limits>

namespace blockfit {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double noFiniteValue = std::numeric_limits<double>::infinity();

/// The inverse of a symmetric matrix in the directions that it determines. `open` marks the unknowns in the others.
MatrixXd inverseWhereDetermined(const MatrixXd& matrix, std::vector<bool>& open) {
    constexpr double rankThreshold = 1e-13;
    constexpr double openShare = 1e-4;
    open.assign(matrix.rows(), false);
    if (matrix.size() == 0) return matrix;
    const VectorXd scales = (matrix.diagonal().array() > 0).select(matrix.diagonal().array().rsqrt(), 0);
    const Eigen::SelfAdjointEigenSolver<MatrixXd> solver(MatrixXd(scales.asDiagonal() * matrix * scales.asDiagonal()));
    MatrixXd inverse = MatrixXd::Zero(matrix.rows(), matrix.rows());
    for (Index k = 0; k < matrix.rows(); ++k) {
        const VectorXd direction = solver.eigenvectors().col(k);
        const VectorXd scaled = direction.cwiseProduct(scales);
        if (solver.eigenvalues()[k] > rankThreshold) {
            inverse += scaled.lazyProduct(scaled.transpose()) / solver.eigenvalues()[k];
            continue;
        }
        for (Index i = 0; i < matrix.rows(); ++i) open[i] = open[i] || std::abs(direction[i]) > openShare;
    }
    return inverse;
}

MatrixXd solvedWithDamping(MatrixXd matrix, const VectorXd& diagonal, double damping, const MatrixXd& right) {
    if (matrix.size() == 0) return right;
    const VectorXd scales = (diagonal.array() > 0).select(diagonal.array().rsqrt(), 0);
    matrix = scales.asDiagonal() * matrix * scales.asDiagonal();
    matrix.diagonal().array() += damping;
    return scales.asDiagonal() * matrix.ldlt().solve(MatrixXd(scales.asDiagonal() * right));
}

/// A formula's unknowns: first those by group, then the shared ones. A point has a column of them for each group.
class GroupUnknowns {
public:
    explicit GroupUnknowns(Expression formula) : m_formula(std::move(formula)), m_input(groupInputOf(m_formula)) {
        for (const Node& node : groupParametersOf(m_formula)) {
            m_groups = std::ssize(node.byGroup.all());
            if (node.byGroup.fitted()) m_own.push_back(node);
        }
        m_shared = unknownsOf(m_formula);
        m_count = own() + (m_shared.empty() ? 0 : static_cast<Index>(std::ranges::max(m_shared)) + 1);
        for (auto shared = m_shared.begin(); const Node& node : m_formula.nodes()) {
            if (node.fitted) m_columns.push_back(own() + static_cast<Index>(*shared++));
            if (node.byGroup.fitted())
                m_columns.push_back(std::ranges::find(m_own, node.name, &Node::name) - m_own.begin());
        }
    }

    [[nodiscard]] Index own() const { return std::ssize(m_own); }
    [[nodiscard]] Index count() const { return m_count; }
    [[nodiscard]] Index groups() const { return m_groups; }
    [[nodiscard]] int input() const { return m_input; }
    [[nodiscard]] Index ofConstant(std::size_t fitted) const { return own() + static_cast<Index>(m_shared[fitted]); }

    [[nodiscard]] MatrixXd start() const {
        MatrixXd point(m_count, m_groups);
        for (Index k = 0; k < own(); ++k)
            point.row(k) = Eigen::Map<const VectorXd>(m_own[k].byGroup.all().data(), m_groups);
        const std::vector<double> values = m_formula.fittedValues();
        for (std::size_t i = 0; i < values.size(); ++i) point.row(ofConstant(i)).setConstant(values[i]);
        return point;
    }

    [[nodiscard]] Expression at(const MatrixXd& point) const {
        Expression formula = m_formula;
        std::vector<double> values;
        values.reserve(m_shared.size());
        for (std::size_t i = 0; i < m_shared.size(); ++i) values.push_back(point(ofConstant(i), 0));
        formula.setFittedValues(values);
        for (Index k = 0; k < own(); ++k)
            formula = withGroupValues(formula, m_own[k].name, m_input, {point.row(k).begin(), point.row(k).end()});
        return formula;
    }

    /// Calls `visit(row, value, slopes)` for each row, with the slopes by its own group's unknowns.
    template <typename Visit>
    void forEachRow(const Expression& formula, const Columns& inputs, std::size_t rows, const Visit& visit) const {
        constexpr std::size_t chunkRows = 512;
        // The slope by a group's value is that by a number added to it.
        std::vector<Node> nodes;
        for (const Node& node : formula.nodes()) {
            nodes.push_back(node);
            if (node.byGroup.fitted()) nodes.insert(nodes.end(), {Node{.fitted = true}, Node{.op = Op::Add}});
        }
        const Expression probe(std::move(nodes));
        Evaluator evaluator;
        std::vector<double> values;
        std::vector<double> jacobian;
        VectorXd slopes(m_count + 1);
        for (std::size_t first = 0; first < rows; first += chunkRows) {
            values.resize(std::min(chunkRows, rows - first));
            jacobian.resize(values.size() * m_columns.size());
            evaluator.differentiate(probe, inputs, values, jacobian, first);
            for (std::size_t i = 0; i < values.size(); ++i) {
                slopes.setZero();
                for (std::size_t c = 0; c < m_columns.size(); ++c)
                    if (const double slope = jacobian[c * values.size() + i]; std::isfinite(slope * slope))
                        slopes[m_columns[c]] += slope;
                visit(first + i, values[i], slopes);
            }
        }
    }

private:
    Expression m_formula;
    int m_input;
    Index m_groups = 0;
    Index m_count = 0;
    std::vector<Node> m_own;
    std::vector<std::size_t> m_shared;
    std::vector<Index> m_columns;  ///< The unknown behind each column of the Jacobian.
};

struct GroupCovariance {
    MatrixXd matrix;
    std::vector<bool> open;
};

class GroupFit {
public:
    GroupFit(const Expression& formula, const Samples& samples, const LeastSquaresOptions& options)
        : m_unknowns(formula), m_samples(samples), m_options(options),
          m_weights(options.weights.empty() ? samples.weights
                                            : std::vector(options.weights.begin(), options.weights.end())),
          m_point(m_unknowns.start()), m_rows(VectorXd::Zero(m_unknowns.groups())) {
        m_weights.resize(samples.rows(), 1.0);
        if (const double size = rootMeanSquareOf(samples.target, m_weights); std::isnormal(size)) m_unit = size;
        for (std::size_t row = 0; row < samples.rows(); ++row) m_rows[groupOf(row)] += m_weights[row] != 0 ? 1 : 0;
        m_rss = rssAt(m_point);
    }

    LeastSquaresFit run() {
        LeastSquaresFit fit;
        if (m_options.maxIterations > 0) borrowStarts();
        while (std::isfinite(m_rss.sum()) && !spent()) {
            linearise();
            if (fit.converged || fit.iterations++ == m_options.maxIterations) break;
            fit.converged = !advance();
        }
        if (m_options.maxIterations > 0) giveTypicalValuesToEmptyGroups();
        fit.expression = m_unknowns.at(m_point);
        fit.rss = m_rss.sum() * m_unit * m_unit;
        addStandardErrors(fit);
        return fit;
    }

    void linearise() {
        const Index size = m_unknowns.count() + 1;
        m_normal.assign(m_unknowns.groups(), MatrixXd::Zero(size, size));
        m_unknowns.forEachRow(m_unknowns.at(m_point), m_samples.inputs, m_samples.rows(),
                              [&](std::size_t row, double value, VectorXd& slopes) {
                                  if (m_weights[row] == 0) return;
                                  slopes[size - 1] = m_samples.target[row] - value;
                                  slopes *= m_weights[row] / m_unit;
                                  MatrixXd& normal = m_normal[groupOf(row)];
                                  for (Index j = 0; j < size; ++j)
                                      for (Index i = 0; i < size; ++i) normal(i, j) += slopes[i] * slopes[j];
                              });
    }

    /// After linearise(): of each group's unknowns, if the weighted residuals have a variance of 1.
    [[nodiscard]] std::vector<GroupCovariance> covariances() const {
        const Index own = m_unknowns.own();
        const Index shared = m_unknowns.count() - own;
        std::vector<GroupCovariance> all(m_normal.size(), {MatrixXd::Zero(own + shared, own + shared)});
        std::vector<MatrixXd> follows;  // how a group's own unknowns move with the shared ones
        MatrixXd reduced = MatrixXd::Zero(shared, shared);
        for (std::size_t g = 0; g < all.size(); ++g) {
            const MatrixXd inverse = inverseWhereDetermined(m_normal[g].topLeftCorner(own, own), all[g].open);
            all[g].matrix.topLeftCorner(own, own) = inverse;
            MatrixXd& follow = follows.emplace_back(own + shared, shared);
            follow.topRows(own) = -inverse.lazyProduct(m_normal[g].block(0, own, own, shared));
            follow.bottomRows(shared).setIdentity();
            reduced += m_normal[g].block(own, 0, shared, own + shared).lazyProduct(follow);
        }
        std::vector<bool> open;
        const MatrixXd inverse = inverseWhereDetermined(reduced, open);
        for (std::size_t g = 0; g < all.size(); ++g) {
            const MatrixXd half = follows[g].lazyProduct(inverse);
            all[g].matrix = (all[g].matrix + half.lazyProduct(follows[g].transpose())) / m_unit / m_unit;
            all[g].open.insert(all[g].open.end(), open.begin(), open.end());
        }
        return all;
    }

private:
    static constexpr double leastDamping = 1e-13;

    [[nodiscard]] bool spent() const { return m_options.budget != nullptr && m_options.budget->spent(); }
    [[nodiscard]] Index groupOf(std::size_t row) const {
        return static_cast<Index>(m_samples.inputs[m_unknowns.input()][row]);
    }

    [[nodiscard]] VectorXd rssAt(const MatrixXd& point) const {
        if (m_options.budget != nullptr) m_options.budget->charge(1);
        VectorXd rss = VectorXd::Zero(m_unknowns.groups());
        if (!point.allFinite()) return rss.array() + noFiniteValue;
        const std::vector<double> values = evaluate(m_unknowns.at(point), m_samples.inputs, m_samples.rows());
        for (std::size_t row = 0; row < values.size(); ++row)
            if (m_weights[row] != 0)
                rss[groupOf(row)] += std::pow((m_samples.target[row] - values[row]) * m_weights[row] / m_unit, 2);
        return rss.array().isNaN().select(noFiniteValue, rss);
    }

    /// Each group takes its column of a point that has the same shared values, if that suits it better.
    void takeWhereBetter(const MatrixXd& trial) {
        const VectorXd rss = rssAt(trial);
        for (Index g = 0; g < rss.size(); ++g) {
            if (!(rss[g] < m_rss[g])) continue;
            m_rss[g] = rss[g];
            m_point.col(g) = trial.col(g);
        }
    }

    /// A group that was never fitted may lie nearer to one that was than to the typical one.
    void borrowStarts() {
        constexpr int mostLenders = 12;
        const MatrixXd start = m_point;
        const VectorXd typical = typicalColumn();
        const auto isUnfitted = [&](const auto& column) { return column == typical; };
        if (std::count_if(start.colwise().begin(), start.colwise().end(), isUnfitted) < 2) return;
        for (Index g = 0, lent = 0; g < start.cols() && lent < mostLenders; ++g)
            if (!isUnfitted(start.col(g)) && ++lent > 0) takeWhereBetter(start.col(g).replicate(1, start.cols()));
    }

    [[nodiscard]] VectorXd typicalColumn() const {
        VectorXd typical = m_point.col(0);
        for (Index k = 0; k < m_unknowns.own(); ++k) {
            std::vector<double> values;
            for (Index g = 0; g < m_point.cols(); ++g)
                if (m_rows[g] > 0) values.push_back(m_point(k, g));
            if (!values.empty()) typical[k] = quantile(values, 0.5);
        }
        return typical;
    }

    void giveTypicalValuesToEmptyGroups() {
        const VectorXd typical = typicalColumn();
        for (Index g = 0; g < m_point.cols(); ++g)
            if (m_rows[g] == 0) m_point.col(g) = typical;
    }

    /// The damped step of all the unknowns, and that of the groups' own alone.
    [[nodiscard]] std::pair<MatrixXd, MatrixXd> steps() const {
        const Index own = m_unknowns.own();
        const Index shared = m_unknowns.count() - own;
        std::vector<MatrixXd> solved(m_normal.size());
        MatrixXd reduced = MatrixXd::Zero(shared, shared + 1);
        VectorXd diagonal = VectorXd::Zero(shared);
        for (std::size_t g = 0; g < solved.size(); ++g) {
            const MatrixXd& normal = m_normal[g];
            if (m_rows[static_cast<Index>(g)] == 0) continue;
            solved[g] = solvedWithDamping(normal.topLeftCorner(own, own), normal.diagonal().head(own), m_damping,
                                          normal.topRightCorner(own, shared + 1));
            reduced +=
                normal.block(own, own, shared, shared + 1) - normal.block(own, 0, shared, own).lazyProduct(solved[g]);
            diagonal += normal.diagonal().segment(own, shared);
        }
        const VectorXd sharedStep =
            solvedWithDamping(reduced.leftCols(shared), diagonal, m_damping, reduced.rightCols(1));
        MatrixXd alone = MatrixXd::Zero(own + shared, m_point.cols());
        MatrixXd together = alone;
        together.bottomRows(shared).colwise() += sharedStep;
        for (Index g = 0; g < m_point.cols(); ++g) {
            if (m_rows[g] == 0) continue;
            alone.col(g).head(own) = solved[g].col(shared);
            together.col(g).head(own) = solved[g].col(shared) - solved[g].leftCols(shared).lazyProduct(sharedStep);
        }
        return {together, alone};
    }

    /// False once no step gains enough.
    bool advance() {
        constexpr double mostDamping = 1e6;
        constexpr double dampingChange = 8;
        constexpr double lightDamping = 1e-2;
        constexpr double rounding = 1e-15;
        const double before = m_rss.sum();
        const double enough = std::max(m_options.tolerance, rounding) * before;
        for (; m_damping < mostDamping && !spent(); m_damping *= dampingChange) {
            const auto [together, alone] = steps();
            if (VectorXd rss = rssAt(m_point + together); rss.sum() <= before) {
                m_point += together;
                m_rss = std::move(rss);
                m_damping = std::max(leastDamping, m_damping / dampingChange);
                return before - m_rss.sum() > enough || (m_damping > lightDamping && m_rss.sum() < before);
            }
            // One group that overshoots should not hold back the others.
            takeWhereBetter(m_point + alone);
            if (constexpr double realGain = 0.9; m_rss.sum() < realGain * before) return true;
            if (m_rss.sum() < before) linearise();
        }
        return false;
    }

    void addStandardErrors(LeastSquaresFit& fit) const {
        const auto filled = static_cast<double>((m_rows.array() > 0).count());
        const auto own = static_cast<double>(m_unknowns.own());
        const double freedom = m_rows.sum() - filled * own - (static_cast<double>(m_unknowns.count()) - own);
        const bool known = m_options.standardErrors && freedom > 0 && !m_normal.empty() && std::isfinite(fit.rss);
        const std::vector<GroupCovariance> all = known ? covariances() : std::vector<GroupCovariance>();
        const auto errorOf = [&](Index unknown, Index group) {
            return !known || all[group].open[unknown]
                       ? noFiniteValue
                       : std::sqrt(all[group].matrix(unknown, unknown) * fit.rss / freedom);
        };
        for (std::size_t i = 0; i < fit.expression.fittedValues().size(); ++i)
            fit.standardErrors.push_back(errorOf(m_unknowns.ofConstant(i), 0));
        for (Index k = 0; const Node& parameter : groupParametersOf(fit.expression)) {
            std::vector<double>& errors = fit.groupErrors.emplace_back(m_unknowns.groups(), 0.0);
            if (!parameter.byGroup.fitted()) continue;
            for (Index g = 0; g < m_unknowns.groups(); ++g) errors[g] = errorOf(k, g);
            ++k;
        }
    }

    GroupUnknowns m_unknowns;
    const Samples& m_samples;
    const LeastSquaresOptions& m_options;
    std::vector<double> m_weights;
    double m_unit = 1;  ///< Of the residuals, so that their squares cannot overflow.
    MatrixXd m_point;
    VectorXd m_rows;  ///< That count, by group.
    VectorXd m_rss;
    std::vector<MatrixXd> m_normal;  ///< By group: the normal equations, with the residual as a last unknown.
    double m_damping = 1e-4;
};

}  // namespace

LeastSquaresFit fitByGroup(const Expression& formula, const Samples& samples, const LeastSquaresOptions& options) {
    return GroupFit(formula, samples, options).run();
}

std::function<std::vector<double>(const Columns&, std::size_t)> groupVariances(const Expression& formula,
                                                                               const Samples& samples) {
    const LeastSquaresOptions options;
    GroupFit fit(formula, samples, options);
    fit.linearise();
    return
        [formula, unknowns = GroupUnknowns(formula), all = fit.covariances()](const Columns& inputs, std::size_t rows) {
            std::vector<double> variances(rows, std::numeric_limits<double>::quiet_NaN());
            unknowns.forEachRow(formula, inputs, rows, [&](std::size_t row, double value, const VectorXd& slopes) {
                if (!std::isfinite(value)) return;
                const auto direction = slopes.head(unknowns.count());
                const MatrixXd& matrix = all[static_cast<std::size_t>(inputs[unknowns.input()][row])].matrix;
                variances[row] = std::max(0.0, direction.dot(matrix.lazyProduct(direction)));
            });
            return variances;
        };
}

}  // namespace blockfit
