#include "core/score/between_rows.h"

#include "core/base/indices.h"
#include "core/base/random.h"
#include "core/base/statistics.h"
#include "core/problem/design_points.h"

#include <Eigen/Cholesky>

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// One row of each design point, whatever the table's order: those at the ends of the ranges, and then any.
std::vector<std::uint32_t> rowsForNodes(const Samples& rows) {
    constexpr std::size_t mostNodes = 1500;
    const DesignPoints designPoints(rows);
    std::vector<std::uint32_t> distinct;
    for (const std::uint32_t row : designPoints.order)
        if (distinct.empty() || designPoints.designPointOf[row] != designPoints.designPointOf[distinct.back()])
            distinct.push_back(row);
    Random(1).shuffle(distinct);
    std::size_t placed = 0;
    for (const std::vector<double>& column : rows.inputs) {
        for (const double side : {1, -1}) {
            const auto end = std::ranges::max_element(distinct, {}, [&](auto row) { return side * column[row]; });
            if (end >= distinct.begin() + static_cast<std::ptrdiff_t>(placed)) std::swap(distinct[placed++], *end);
        }
    }
    distinct.resize(std::min(distinct.size(), mostNodes));
    return distinct;
}

/// How many steps the rows take along each input: as many as a grid has, or as a grid of so many rows would have.
std::vector<double> stepsAlongInputs(const Samples& rows) {
    std::vector<double> steps;
    for (const std::vector<double>& column : rows.inputs) steps.push_back(static_cast<double>(gapsIn(column).size()));
    std::vector<int> order = indicesBelow(steps.size());
    std::ranges::stable_sort(order, {}, [&](int input) { return steps[input]; });
    auto left = static_cast<double>(rows.rows());
    for (auto sharers = static_cast<double>(order.size()); const int input : order) {
        steps[input] = std::min(steps[input], std::pow(left, 1 / sharers--));
        left = std::max(1.0, left / std::max(1.0, steps[input]));
    }
    return steps;
}

}  // namespace

/// Rows as places in a space where neighbours are about 1 apart.
class BetweenRows::Nodes {
public:
    using Place = Eigen::RowVectorXd;
    static constexpr int none = -1;

    Nodes(const Samples& rows, const Domain& domain) : m_domain(domain), m_steps(stepsAlongInputs(rows)) {
        // Of two rows that nearly coincide, the last digits would pass for a steep slope.
        constexpr double nearest = 0.1;
        m_places.resize(static_cast<Eigen::Index>(rows.rows()), std::ssize(m_steps));
        for (std::uint32_t row = 0; row < rows.rows(); ++row) {
            const Place place = placeOf(rows.inputs, row);
            if (count() > 0 && squaredDistancesTo(place).minCoeff() < nearest * nearest) continue;
            m_places.row(count()) = place;
            m_kept.push_back(row);
        }
    }

    [[nodiscard]] const std::vector<std::uint32_t>& kept() const { return m_kept; }
    [[nodiscard]] int count() const { return static_cast<int>(m_kept.size()); }

    [[nodiscard]] Place placeOf(const Columns& points, std::size_t point) const {
        Place place(m_places.cols());
        for (Eigen::Index i = 0; i < place.size(); ++i) place[i] = m_steps[i] * m_domain.shareOf(i, points[i][point]);
        return place;
    }

    /// Whether places anywhere in the domain are about as near to a node as the nodes are to each other.
    [[nodiscard]] bool fillDomain() const {
        constexpr int trials = 200;
        constexpr double mostOfThem = 0.9;
        constexpr double aboutAsNear = 2.5;
        if (m_places.cols() == 1 || count() < 2) return true;
        Random random(1);
        std::vector<double> ofNodes;
        std::vector<double> ofTrials;
        for (int trial = 0; trial < trials; ++trial) {
            const int node = trial % count();
            ofNodes.push_back((m_places.row(nearestTo(m_places.row(node), 1, node)[0]) - m_places.row(node)).norm());
            Place place(m_places.cols());
            for (Eigen::Index i = 0; i < place.size(); ++i) place[i] = m_steps[i] * random.uniform();
            ofTrials.push_back(std::sqrt(squaredDistancesTo(place).minCoeff()));
        }
        return quantile(ofTrials, mostOfThem) <= aboutAsNear * quantile(ofNodes, mostOfThem);
    }

    /// Halfway from each node to its nearest few.
    [[nodiscard]] Columns midpoints() const {
        constexpr std::size_t neighbours = 3;
        Columns points(m_steps.size());
        for (int node = 0; node < count(); ++node)
            for (const std::uint32_t other : nearestTo(m_places.row(node), neighbours, node))
                for (Eigen::Index i = 0; i < m_places.cols(); ++i)
                    points[i].push_back(m_domain.valueAt(
                        i, m_steps[i] > 0 ? (m_places(node, i) + m_places(other, i)) / (2 * m_steps[i]) : 0));
        return points;
    }

    /// With one input: the ends of its range, and even steps through every gap.
    [[nodiscard]] Columns pointsInGaps(int wanted) const {
        std::vector<double> shares{0, 1};
        for (int node = 0; node < count() && m_steps[0] > 0; ++node) shares.push_back(m_places(node, 0) / m_steps[0]);
        std::ranges::sort(shares);
        std::vector<double> values{m_domain.valueAt(0, 0), m_domain.valueAt(0, 1)};
        for (std::size_t i = 1; i < shares.size(); ++i) {
            const int parts = std::max(2, static_cast<int>((shares[i] - shares[i - 1]) * wanted));
            for (int part = 1; part < parts && shares[i] > shares[i - 1]; ++part)
                values.push_back(m_domain.valueAt(0, std::lerp(shares[i - 1], shares[i], 1.0 * part / parts)));
        }
        return {values};
    }

    [[nodiscard]] Stencil leftOut(int node) const { return stencilAt(m_places.row(node), node); }

    [[nodiscard]] Stencil stencilAt(const Place& place, int without = none) const {
        constexpr std::size_t nodesForAnInput = 8;
        constexpr std::size_t mostInAStencil = 32;
        constexpr double nugget = 1e-11;
        Stencil stencil{nearestTo(place, std::min(nodesForAnInput * m_steps.size(), mostInAStencil), without)};
        const auto n = std::ssize(stencil.nodes);
        stencil.deviation = 1;
        if (n == 0) return stencil;
        Eigen::MatrixXd among = (1 + nugget) * Eigen::MatrixXd::Identity(n, n);
        Eigen::VectorXd towards(n);
        for (Eigen::Index i = 0; i < n; ++i) {
            const auto own = m_places.row(stencil.nodes[i]);
            towards[i] = matern((own - place).norm());
            for (Eigen::Index j = 0; j < i; ++j) among(i, j) = matern((own - m_places.row(stencil.nodes[j])).norm());
        }
        const Eigen::VectorXd weights = among.llt().solve(towards);
        stencil.deviation = std::sqrt(std::max(1 - weights.dot(towards), nugget));
        // What the kernel leaves goes to the neighbours' mean.
        const double rest = (1 - weights.sum()) / static_cast<double>(n);
        for (const double weight : weights) stencil.weights.push_back(weight + rest);
        return stencil;
    }

private:
    /// Of order 5/2. Its length is well beyond a stencil's width, where it acts as a spline and needs no tuning.
    [[nodiscard]] static double matern(double distance) {
        constexpr double length = 6;
        const double r = distance / length;
        return (1 + r + r * r / 3) * std::exp(-r);
    }

    [[nodiscard]] Eigen::ArrayXd squaredDistancesTo(const Place& place) const {
        Eigen::ArrayXd squares = Eigen::ArrayXd::Zero(count());
        for (Eigen::Index i = 0; i < place.size(); ++i)
            squares += (m_places.col(i).head(count()).array() - place[i]).square();
        return squares;
    }

    [[nodiscard]] std::vector<std::uint32_t> nearestTo(const Place& place, std::size_t most, int without) const {
        const Eigen::ArrayXd squares = squaredDistancesTo(place);
        const auto distanceOf = [&](std::uint32_t node) { return squares[node]; };
        std::vector<std::uint32_t> nearest;
        for (int node = 0; node < count(); ++node) {
            if (node == without || (nearest.size() == most && squares[node] >= squares[nearest.back()])) continue;
            if (nearest.size() == most) nearest.pop_back();
            nearest.insert(std::ranges::upper_bound(nearest, squares[node], {}, distanceOf), node);
        }
        return nearest;
    }

    const Domain& m_domain;
    std::vector<double> m_steps;
    Eigen::MatrixXd m_places;
    std::vector<std::uint32_t> m_kept;
};

double BetweenRows::Stencil::of(std::span<const double> atNodes) const {
    double value = 0;
    for (std::size_t i = 0; i < nodes.size(); ++i) value += weights[i] * atNodes[nodes[i]];
    return value;
}

BetweenRows::BetweenRows(const Samples& rows, const Domain& domain) {
    constexpr int probesAlongALine = 400;
    constexpr std::size_t fewestProbes = 800;
    constexpr std::size_t mostProbes = 2000;
    const std::vector<std::uint32_t> distinct = rowsForNodes(rows);
    const Nodes nodes(rows.select(distinct), domain);
    for (const std::uint32_t place : nodes.kept()) m_rows.push_back(distinct[place]);
    m_fillsDomain = nodes.fillDomain();
    m_probes = domain.box().size() == 1 ? nodes.pointsInGaps(probesAlongALine)
               : m_fillsDomain          ? domain.spreadPoints(std::clamp(4 * m_rows.size(), fewestProbes, mostProbes))
                                        : nodes.midpoints();
    for (int node = 0; node < nodes.count(); ++node) m_leftOut.push_back(nodes.leftOut(node));
    for (std::size_t probe = 0; probe < m_probes.front().size(); ++probe)
        m_atProbes.push_back(nodes.stencilAt(nodes.placeOf(m_probes, probe)));
}

std::vector<BetweenRows::Estimate> BetweenRows::estimatesOf(std::span<const double> values) const {
    std::vector<double> atNodes;
    atNodes.reserve(m_rows.size());
    for (const std::uint32_t row : m_rows) atNodes.push_back(values[row]);
    std::vector<double> variances(atNodes.size());
    for (std::size_t node = 0; node < atNodes.size(); ++node)
        variances[node] = std::pow((atNodes[node] - m_leftOut[node].of(atNodes)) / m_leftOut[node].deviation, 2);
    std::vector<Estimate> estimates;
    estimates.reserve(m_atProbes.size());
    for (const Stencil& stencil : m_atProbes) {
        const std::size_t nearerHalf = (stencil.nodes.size() + 1) / 2;
        double sum = 0;
        for (std::size_t i = 0; i < nearerHalf; ++i) sum += variances[stencil.nodes[i]];
        estimates.push_back(
            {stencil.of(atNodes), stencil.deviation * std::sqrt(sum / static_cast<double>(nearerHalf))});
    }
    return estimates;
}

}  // namespace blockfit
