#include "core/engines/law_starts.h"

#include "core/base/random.h"
#include "core/base/statistics.h"
#include "core/fit/likelihood/fit.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

namespace blockfit {
namespace {

using Role = LawParameter::Role;

std::vector<double> startsFor(Role role, const std::vector<double>& column) {
    constexpr double turn = 2 * std::numbers::pi;
    const auto [low, high] = std::ranges::minmax(column);
    const double span = high - low;
    const double typical = magnitudeQuantile(column, 0.5);
    const auto times = [](std::vector<double> values, double unit) {
        for (double& value : values) value *= unit;
        return values;
    };
    switch (role) {
    case Role::Linear:
    case Role::Amount: return {1};
    case Role::Rate:
        return {0.5 / span, 1.7 / span, 5 / span, 14 / span,
                std::max(40 / span, 1 / (quantile(column, 0.2) - low + 1e-9 * span) / 2)};
    case Role::Slope: return times({-25, -7, 7, 25}, 1 / span);
    case Role::Scale:
        return {magnitudeQuantile(column, 0.2), typical, magnitudeQuantile(column, 0.8),
                2 * magnitudeQuantile(column, 1)};
    case Role::Barrier: return times({0.4, 2, 8}, typical * typical / span);
    case Role::Place:
        return {quantile(column, 0.12), quantile(column, 0.31), quantile(column, 0.5), quantile(column, 0.69),
                quantile(column, 0.88)};
    case Role::Onset: return {low - 0.04 * span, low - 0.3 * span, low - 1.5 * span};
    case Role::Limit: return {high + 0.04 * span, high + 0.3 * span, high + 1.5 * span};
    case Role::Delay:
        return {std::midpoint(low, quantile(column, 0.1)), std::midpoint(quantile(column, 0.1), quantile(column, 0.3)),
                std::midpoint(quantile(column, 0.3), quantile(column, 0.55))};
    case Role::Width: return times({0.04, 0.12, 0.3}, span);
    case Role::Power: return {0.45, 1.3, 2.7};
    case Role::Exponent: return {-2.6, -1.1, 0.45, 1.3, 2.7};
    case Role::Number: return {0.8, 3.5, 15};
    case Role::Share: return {0.5};
    case Role::Phase: return {-2.36, -0.79, 0.79, 2.36};
    case Role::Frequency: break;
    }
    std::vector<double> cycles;
    for (int step = 2; step < std::min<int>(36, static_cast<int>(column.size())); ++step) cycles.push_back(step / 3.0);
    return times(cycles, turn / span);
}

/// Separable least squares: solves for the linear parameters of a law, with the nonlinear ones held.
class LinearPart {
public:
    LinearPart(const Law& law, const Samples& rows) : m_law(law), m_rows(rows) {
        std::vector<Node> nodes = law.formula.nodes();
        for (int node = 0; node < std::ssize(nodes); ++node) {
            if (nodes[node].op != Op::Variable || nodes[node].variable == 0) continue;
            const std::size_t parameter = nodes[node].variable - 1;
            m_parameterAt.emplace_back(node, parameter);
            nodes[node] = {.fitted = law.parameters[parameter].isLinear()};
        }
        m_nodes = std::move(nodes);
        for (std::size_t k = 0; k < law.parameters.size(); ++k)
            if (law.parameters[k].isLinear()) m_linear.push_back(k);
    }

    LawFit solved(std::vector<double> values) {
        const auto rows = static_cast<Eigen::Index>(m_rows.rows());
        for (const std::size_t k : m_linear) values[k] = 0;
        for (const auto& [node, parameter] : m_parameterAt) m_nodes[node].value = values[parameter];
        m_values.resize(rows);
        m_jacobian.resize(rows * m_parameterAt.size());
        m_evaluator.differentiate(Expression(m_nodes), m_rows.inputs, m_values,
                                  m_linear.empty() ? std::span<double>() : m_jacobian);
        using Column = Eigen::Map<const Eigen::VectorXd>;
        Eigen::MatrixXd columns = Eigen::MatrixXd::Zero(rows, std::ssize(m_linear));
        const double* slope = m_jacobian.data();
        for (const auto& [node, parameter] : m_parameterAt)
            if (m_nodes[node].fitted)
                columns.col(std::ranges::find(m_linear, parameter) - m_linear.begin()) +=
                    Column(std::exchange(slope, slope + rows), rows);
        Eigen::VectorXd left = Column(m_rows.target.data(), rows) - Column(m_values.data(), rows);
        if (!m_rows.weights.empty()) {
            columns.array().colwise() *= Column(m_rows.weights.data(), rows).array();
            left.array() *= Column(m_rows.weights.data(), rows).array();
        }
        if (!m_linear.empty()) {
            const Eigen::VectorXd scales = columns.cwiseAbs().colwise().maxCoeff().cwiseInverse();
            columns = columns * scales.asDiagonal();
            if (!columns.allFinite()) return {&m_law};
            Eigen::MatrixXd normal = columns.transpose().lazyProduct(columns);
            normal.diagonal().array() += 1e-10;
            const Eigen::VectorXd amounts = normal.ldlt().solve(columns.transpose().lazyProduct(left).eval());
            left -= columns.lazyProduct(amounts);
            for (Eigen::Index j = 0; j < amounts.size(); ++j) values[m_linear[j]] = amounts[j] * scales[j];
        }
        return std::isfinite(left.squaredNorm()) ? LawFit{&m_law, std::move(values), left.squaredNorm()}
                                                 : LawFit{&m_law};
    }

private:
    const Law& m_law;
    const Samples& m_rows;
    std::vector<Node> m_nodes;
    std::vector<std::pair<int, std::size_t>> m_parameterAt;  ///< By node, ascending.
    std::vector<std::size_t> m_linear;
    Evaluator m_evaluator;
    std::vector<double> m_values;
    std::vector<double> m_jacobian;
};

/// A fit with a parameter outside its physical range must be clearly closer to win.
double penalizedRss(const LawFit& fit) {
    constexpr double penalty = 1.05;
    const bool meaningful =
        std::ranges::equal(fit.values, fit.law->parameters,
                           [](double value, const LawParameter& parameter) { return parameter.allows(value); });
    return fit.rss * (meaningful ? 1 : penalty);
}

/// The residuals in the order of the input, smoothed by a 1-2-1 kernel.
std::vector<std::pair<double, double>> residualsInOrder(const Samples& rows, const std::vector<double>& predicted) {
    std::vector<std::pair<double, double>> residuals;
    residuals.reserve(rows.rows());
    for (std::size_t row = 0; row < rows.rows(); ++row)
        residuals.emplace_back(rows.inputs[0][row], rows.target[row] - predicted[row]);
    std::ranges::sort(residuals);
    std::vector<std::pair<double, double>> smooth = residuals;
    for (std::size_t i = 1; i + 1 < residuals.size(); ++i)
        smooth[i].second = (residuals[i - 1].second + 2 * residuals[i].second + residuals[i + 1].second) / 4;
    return smooth;
}

/// `values` with those of one more peak, at the highest residual or the lowest.
std::vector<double> withAnotherPeak(std::vector<double> values, const Law& peak,
                                    const std::vector<std::pair<double, double>>& residuals, double sign) {
    const auto top =
        std::ranges::max_element(residuals, {}, [sign](const auto& residual) { return sign * residual.second; });
    const auto belowHalf = [&](const auto& residual) { return residual.second / top->second < 0.5; };
    const double right = std::find_if(top, residuals.end() - 1, belowHalf)->first;
    const double left = std::find_if(std::make_reverse_iterator(top + 1), residuals.rend() - 1, belowHalf)->first;
    for (const LawParameter& parameter : peak.parameters)
        values.push_back(parameter.role == Role::Place   ? top->first
                         : parameter.role == Role::Width ? (right - left) / 2.5
                         : parameter.role == Role::Share ? 0.5
                                                         : 1);
    return values;
}

/// Peaks that lie outside the rows, span them all or cancel each other only approximate some other curve.
bool arePeaks(const Law& sum, std::span<const double> values, std::size_t baselineTerms, const Samples& rows) {
    const auto [low, high] = std::ranges::minmax(rows.inputs[0]);
    const auto [least, most] = std::ranges::minmax(rows.target);
    for (std::size_t k = baselineTerms; k < values.size(); ++k) {
        const LawParameter& parameter = sum.parameters[k];
        if (!parameter.allows(values[k]) || (parameter.role == Role::Place && (values[k] < low || values[k] > high)) ||
            (parameter.role == Role::Width && values[k] > (high - low) / 2) ||
            (parameter.isLinear() && std::abs(values[k]) > 2 * (most - least)))
            return false;
    }
    return true;
}

}  // namespace

LawFit fittedLaw(const Law& law, std::span<const double> start, const Samples& rows, Budget& budget) {
    const Fit fit = fitLeastSquares(law.at(start, Expression::variable(0)), rows,
                                    {.maxIterations = 60, .tolerance = 1e-5, .budget = &budget});
    LawFit result{&law, {start.begin(), start.end()}, fit.rss()};
    for (int node = 0; node <= law.formula.root(); ++node) {
        const int parameter = law.formula[node].variable - 1;
        if (law.formula[node].op != Op::Variable || parameter < 0) continue;
        const Role role = law.parameters[parameter].role;
        const double value = fit.expression[node].value;
        result.values[parameter] = role == Role::Phase ? std::remainder(value, 2 * std::numbers::pi) : value;
    }
    // A parameter that is squared may have come out with the wrong sign.
    for (std::size_t k = 0; k < result.values.size(); ++k) {
        if (law.parameters[k].allows(result.values[k])) continue;
        std::vector<double> flipped = result.values;
        flipped[k] = -flipped[k];
        const auto valuesAt = [&](std::span<const double> values) {
            return evaluate(law.at(values, Expression::variable(0)), rows.inputs, rows.rows());
        };
        if (valuesAt(flipped) == valuesAt(result.values)) result.values = std::move(flipped);
    }
    return result;
}

LawFit startedLaw(const Law& law, const Samples& rows, Budget& budget) {
    constexpr std::size_t mostStarts = 150;
    constexpr std::size_t startsFollowed = 2;
    constexpr std::size_t startsInAnEvaluation = 3;
    std::vector<std::vector<double>> grids;
    std::size_t combinations = 1;
    for (const LawParameter& parameter : law.parameters)
        combinations *= grids.emplace_back(startsFor(parameter.role, rows.inputs[0])).size();
    LinearPart linear(law, rows);
    Random random(1);
    std::vector<LawFit> starts;
    for (std::size_t i = 0; i < std::min(combinations, mostStarts); ++i) {
        std::vector<double> values;
        for (std::size_t rest = combinations > mostStarts ? random.below(combinations) : i;
             const std::vector<double>& grid : grids) {
            values.push_back(grid[rest % grid.size()]);
            rest /= grid.size();
        }
        if (LawFit start = linear.solved(std::move(values)); std::isfinite(start.rss))
            starts.push_back(std::move(start));
    }
    budget.charge(starts.size() / startsInAnEvaluation);
    std::ranges::stable_sort(starts, {}, penalizedRss);
    LawFit best{&law};
    for (const LawFit& start : std::span(starts).first(std::min(starts.size(), startsFollowed)))
        if (LawFit fit = fittedLaw(law, start.values, rows, budget); penalizedRss(fit) < penalizedRss(best))
            best = std::move(fit);
    return best;
}

std::vector<Expression> peakSums(const Law& peak, std::size_t baselineTerms, const Samples& rows,
                                 const Expression& input, std::span<const std::string> taken, Budget& budget) {
    constexpr double natsForANumber = 3;
    constexpr std::size_t rowsForANumber = 3;
    const auto count = static_cast<double>(rows.rows());
    std::vector<double> values(baselineTerms);
    std::vector<double> predicted(rows.rows(), baselineTerms == 0 ? 0 : quantile(rows.target, 0.5));
    double rss = std::numeric_limits<double>::infinity();
    std::vector<Expression> sums;
    constexpr int mostFailures = 2;
    int failures = 0;
    for (std::size_t peaks = 1;
         rowsForANumber * (values.size() + peak.parameters.size()) <= rows.rows() && !budget.spent(); ++peaks) {
        const Law sum = sumOfPeaks(peak, peaks, baselineTerms);
        const auto residuals = residualsInOrder(rows, predicted);
        LawFit best{&sum};
        for (const double sign : {1.0, -1.0})
            if (const LawFit start = LinearPart(sum, rows).solved(withAnotherPeak(values, peak, residuals, sign));
                !start.values.empty())
                if (LawFit fit = fittedLaw(sum, start.values, rows, budget); penalizedRss(fit) < penalizedRss(best))
                    best = std::move(fit);
        if (!(count * std::log(rss / best.rss) / 2 > natsForANumber * static_cast<double>(peak.parameters.size())))
            break;
        rss = best.rss;
        // Peaks are numbered from the left.
        std::vector<std::vector<double>> each;
        for (auto first = best.values.begin() + static_cast<std::ptrdiff_t>(baselineTerms); first != best.values.end();
             first += std::ssize(peak.parameters))
            each.emplace_back(first, first + std::ssize(peak.parameters));
        const auto place =
            std::ranges::find(peak.parameters, Role::Place, &LawParameter::role) - peak.parameters.begin();
        if (place < std::ssize(peak.parameters))
            std::ranges::stable_sort(each, {}, [place](const std::vector<double>& one) { return one[place]; });
        values.assign(best.values.begin(), best.values.begin() + static_cast<std::ptrdiff_t>(baselineTerms));
        for (const std::vector<double>& one : each) values.insert(values.end(), one.begin(), one.end());
        predicted = evaluate(sum.at(values, Expression::variable(0)), rows.inputs, rows.rows());
        // While there are too few peaks, one may stand in for the others.
        if (!arePeaks(sum, values, baselineTerms, rows)) {
            if (++failures == mostFailures) break;
            continue;
        }
        if (sums.size() == 2) sums.erase(sums.begin());
        sums.push_back(sum.at(values, input, taken));
    }
    return sums;
}

}  // namespace blockfit
