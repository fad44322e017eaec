#include "core/engines/regimes.h"

#include "core/base/parallel.h"
#include "core/base/statistics.h"
#include "core/form/convert.h"
#include "core/form/normalize.h"
#include "core/form/round_numbers.h"
#include "core/form/simplify.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace blockfit {
namespace {

using Plane = Eigen::VectorXd;

/// A constant and some columns, centred and scaled, to fit planes to parts of the rows.
class PlaneRows {
public:
    PlaneRows(const Columns& columns, const std::vector<double>& target, std::vector<double> weights)
        : m_values(std::ssize(columns) + 1, std::ssize(target)), m_target(target), m_weights(std::move(weights)) {
        m_weights.resize(target.size(), 1.0);
        m_values.row(0).setOnes();
        for (Eigen::Index j = 0; const std::vector<double>& column : columns) {
            m_centres.push_back(quantile(column, 0.5));
            m_scales.push_back(std::isnormal(spreadOf(column)) ? spreadOf(column) : 1);
            m_values.row(++j) =
                (Eigen::Map<const Eigen::ArrayXd>(column.data(), std::ssize(column)) - m_centres.back()) /
                m_scales.back();
        }
    }

    [[nodiscard]] std::size_t count() const { return m_target.size(); }
    [[nodiscard]] double valueAt(const Plane& plane, std::size_t row) const {
        return plane.dot(m_values.col(static_cast<Eigen::Index>(row)));
    }
    [[nodiscard]] double squaredResidual(double value, std::size_t row) const {
        return std::pow((m_target[row] - value) * m_weights[row], 2);
    }

    /// One for each part. None if a part has too few rows to show its plane.
    [[nodiscard]] std::vector<Plane> planesFor(const std::vector<int>& partOf, int parts) const {
        const Eigen::Index size = m_values.rows();
        std::vector<Eigen::MatrixXd> normals(parts, Eigen::MatrixXd::Zero(size, size + 1));
        for (std::size_t row = 0; row < count(); ++row) {
            const double* values = &m_values(0, static_cast<Eigen::Index>(row));
            double* sum = normals[partOf[row]].data();
            for (Eigen::Index j = 0; j <= size; ++j) {
                const double times = m_weights[row] * m_weights[row] * (j < size ? values[j] : m_target[row]);
                for (Eigen::Index i = 0; i < size; ++i) *sum++ += times * values[i];
            }
        }
        std::vector<Plane> planes;
        for (int part = 0; part < parts; ++part) {
            if (std::ranges::count(partOf, part) <= size) return {};
            Eigen::MatrixXd normal = normals[part].leftCols(size);
            normal.diagonal().array() += 1e-12 * normal(0, 0);
            planes.emplace_back(normal.ldlt().solve(Eigen::VectorXd(normals[part].col(size))));
        }
        return planes;
    }

    /// The constant, and then the slopes by the columns as they were given.
    [[nodiscard]] std::vector<double> coefficientsOf(const Plane& plane) const {
        std::vector<double> coefficients(plane.begin(), plane.end());
        for (std::size_t j = 1; j < coefficients.size(); ++j)
            coefficients[0] -= (coefficients[j] /= m_scales[j - 1]) * m_centres[j - 1];
        return coefficients;
    }

private:
    Eigen::MatrixXd m_values;  ///< A column for each row.
    std::vector<double> m_target;
    std::vector<double> m_weights;
    std::vector<double> m_centres;
    std::vector<double> m_scales;
};

struct Regimes {
    std::vector<Plane> planes;
    double rss = std::numeric_limits<double>::infinity();
};

/// Alternating least squares, as in max-affine regression: fits a plane to each part, gives each row to the plane that
/// `joins` picks there, and repeats.
Regimes settledRegimes(const PlaneRows& rows, std::vector<int> partOf, std::span<const Op> joins, Budget& budget) {
    constexpr int mostTurns = 25;
    Regimes best;
    for (int turn = 0; turn < mostTurns; ++turn) {
        budget.charge(1);
        Regimes next{rows.planesFor(partOf, static_cast<int>(joins.size()) + 1), 0};
        if (next.planes.empty()) break;
        for (std::size_t row = 0; row < rows.count(); ++row) {
            double value = rows.valueAt(next.planes[0], row);
            partOf[row] = 0;
            for (int k = 1; k < std::ssize(next.planes); ++k) {
                const double other = rows.valueAt(next.planes[k], row);
                if ((other < value) != (joins[k - 1] == Op::Min)) continue;
                value = other;
                partOf[row] = k;
            }
            next.rss += rows.squaredResidual(value, row);
        }
        if (!(next.rss < best.rss)) break;
        best = std::move(next);
    }
    return best;
}

/// The middle of three stretches comes first, so that a clamp reads min(max(line, floor), ceiling).
std::vector<int> partsByCuts(const std::vector<double>& key, std::initializer_list<double> shares) {
    const double low = quantile(key, *shares.begin());
    const double high = quantile(key, *std::rbegin(shares));
    std::vector<int> partOf;
    partOf.reserve(key.size());
    for (const double value : key) partOf.push_back(value < low ? 1 : shares.size() > 1 && value > high ? 2 : 0);
    return partOf;
}

Regimes bestRegimes(const PlaneRows& rows, const Columns& keys, std::span<const Op> joins, Budget& budget) {
    Regimes best;
    const auto tryFrom = [&](std::vector<int> partOf) {
        if (Regimes found = settledRegimes(rows, std::move(partOf), joins, budget); found.rss < best.rss)
            best = std::move(found);
    };
    for (const std::vector<double>& key : keys) {
        if (budget.spent()) break;
        for (const double share : {0.08, 0.5, 0.92})
            if (joins.size() == 1) tryFrom(partsByCuts(key, {share}));
        for (const double share : {0.12, 0.33})
            if (joins.size() == 2) tryFrom(partsByCuts(key, {share, 1 - share}));
    }
    return best;
}

Expression planeFormula(const std::vector<double>& coefficients, std::span<const int> inputs, bool inLogarithms) {
    Expression formula = inLogarithms ? Expression::parameter(std::exp(coefficients[0])) : Expression();
    for (std::size_t j = 0; j < inputs.size(); ++j) {
        const Expression number = Expression::parameter(coefficients[j + 1]);
        const Expression input = Expression::variable(inputs[j]);
        formula = inLogarithms      ? std::move(formula) * pow(input, number)
                  : formula.empty() ? number * input
                                    : std::move(formula) + number * input;
    }
    return inLogarithms ? formula : simplify(std::move(formula) + Expression::parameter(coefficients[0]));
}

void addExtremes(std::vector<Expression>& found, const Samples& samples, std::span<const int> inputs, bool inLogarithms,
                 Budget& budget) {
    Columns keys;
    for (const int input : inputs) keys.push_back(samples.inputs[input]);
    keys.push_back(samples.target);
    for (std::vector<double>& column : keys) {
        if (inLogarithms && std::ranges::min(column) <= 0) return;
        for (double& value : column) value = inLogarithms ? std::log(value) : value;
    }
    const PlaneRows rows({keys.begin(), keys.end() - 1}, keys.back(),
                         inLogarithms ? std::vector<double>() : samples.weights);
    const std::vector<std::vector<Op>> kinds = {
        {Op::Min}, {Op::Max}, {Op::Max, Op::Min}, {Op::Min, Op::Min}, {Op::Max, Op::Max}};
    for (const std::vector<Op>& joins : std::span(kinds).first(inLogarithms ? 2 : kinds.size())) {
        const Regimes best = bestRegimes(rows, keys, joins, budget);
        Expression formula;
        for (std::size_t k = 0; k < best.planes.size(); ++k) {
            const Expression piece = planeFormula(rows.coefficientsOf(best.planes[k]), inputs, inLogarithms);
            formula = k == 0 ? Expression(piece) : Expression::binary(joins[k - 1], std::move(formula), piece);
        }
        if (!formula.empty()) found.push_back(std::move(formula));
    }
}

/// The roundest number well inside a gap between two rows.
double placeInGap(double below, double above) {
    constexpr int allDigits = 15;
    for (int digits = 1; digits < allDigits; ++digits)
        if (const double place = roundedToDigits(std::midpoint(below, above), digits); place > below && place < above)
            return place;
    return below;
}

void addJump(std::vector<Expression>& found, const Samples& samples, std::span<const int> inputs, int input,
             Budget& budget) {
    constexpr std::size_t cutsAtOnce = 12;
    Columns columns;
    for (const int each : inputs) columns.push_back(samples.inputs[each]);
    const PlaneRows rows(columns, samples.target, samples.weights);
    const std::vector<double>& key = samples.inputs[input];
    std::vector<double> levels = key;
    std::ranges::sort(levels);
    levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
    // A coarse-to-fine grid search for the change point, among the gaps between levels.
    Regimes best;
    std::size_t bestGap = 0;
    for (std::size_t first = 0, end = levels.size() - 1, stride = 0; first < end && stride != 1;) {
        stride = (end - first + cutsAtOnce - 1) / cutsAtOnce;
        for (std::size_t gap = first + stride / 2; gap < end; gap += stride) {
            budget.charge(1);
            std::vector<int> partOf;
            partOf.reserve(key.size());
            for (const double value : key) partOf.push_back(value > levels[gap] ? 1 : 0);
            Regimes trial{rows.planesFor(partOf, 2), 0};
            for (std::size_t row = 0; row < key.size() && !trial.planes.empty(); ++row)
                trial.rss += rows.squaredResidual(rows.valueAt(trial.planes[partOf[row]], row), row);
            if (trial.planes.empty() || !(trial.rss < best.rss)) continue;
            best = std::move(trial);
            bestGap = gap;
        }
        if (best.planes.empty()) return;
        first = bestGap - std::min(bestGap, 2 * stride);
        end = std::min(levels.size() - 1, bestGap + 2 * stride);
    }
    if (best.planes.empty()) return;
    const Expression step =
        Expression::unary(Op::Step, Expression::variable(input) -
                                        Expression::parameter(placeInGap(levels[bestGap], levels[bestGap + 1])));
    found.push_back(planeFormula(rows.coefficientsOf(best.planes[0]), inputs, false) +
                    planeFormula(rows.coefficientsOf(best.planes[1] - best.planes[0]), inputs, false) * step);
}

}  // namespace

std::vector<Expression> regimesIn(const Samples& rows, std::span<const int> inputs, Budget& budget) {
    constexpr std::size_t scales = 2;
    std::vector<std::vector<Expression>> byTask(scales + inputs.size());
    parallelFor(byTask.size(), [&](std::size_t task) {
        if (task < scales)
            addExtremes(byTask[task], rows, inputs, task == 1, budget);
        else if (!budget.spent())
            addJump(byTask[task], rows, inputs, inputs[task - scales], budget);
    });
    std::vector<Expression> found;
    for (std::vector<Expression>& some : byTask) std::ranges::move(some, std::back_inserter(found));
    return found;
}

std::vector<Expression> staircasesIn(const Samples& rows, int input, Budget& budget) {
    constexpr int shifts = 12;
    constexpr double fewestRowsOnAStair = 2;
    const std::vector<double>& column = rows.inputs[input];
    const auto [low, high] = std::ranges::minmax(column);
    const std::vector<int> onePart(rows.rows());
    double leastRss = std::numeric_limits<double>::infinity();
    std::vector<Expression> found;
    // Every width of three digits that moves the last stair by a fair share of itself.
    double last = 0;
    for (double stairs = 1.5;
         stairs < static_cast<double>(rows.rows()) / fewestRowsOnAStair && stairs < 60 && !budget.spent();
         stairs += 0.02) {
        const double width = roundedToDigits((high - low) / stairs, stairs < 4 ? 2 : 3);
        if (std::exchange(last, width) == width) continue;
        const bool round = shortDigitsOf(width).value_or(3) <= 2;
        for (int shift = 0; shift < (round ? shifts : 1); ++shift) {
            const double origin =
                isInteger(width) && width <= shifts ? std::fmod(shift, width) : shift * width / shifts;
            const Expression x = Expression::variable(input);
            const Expression from = origin == 0 ? x : x - Expression::number(origin);
            const Expression stair = Expression::unary(Op::Floor, from / Expression::number(width));
            const PlaneRows planes({column, evaluate(stair, rows.inputs, rows.rows())}, rows.target, rows.weights);
            const std::vector<Plane> plane = planes.planesFor(onePart, 1);
            budget.charge(1);
            double rss =
                round ? 0 : 1e-9 * std::pow(spreadOf(rows.target, rows.weights), 2) * static_cast<double>(rows.rows());
            for (std::size_t row = 0; row < rows.rows() && !plane.empty(); ++row)
                rss += planes.squaredResidual(planes.valueAt(plane[0], row), row);
            if (plane.empty() || !(rss < 0.999 * leastRss)) continue;
            leastRss = rss;
            const std::vector<double> c = planes.coefficientsOf(plane[0]);
            const auto number = [](double value) { return Expression::parameter(value); };
            found = {number(c[0]) + number(c[1]) * x + number(c[2]) * stair,
                     number(c[0]) + number(c[1]) * Expression::binary(Op::Mod, from, Expression::number(width))};
        }
    }
    return found;
}

std::vector<Expression> withKinksNamed(const Form& form) {
    constexpr std::size_t mostKinks = 3;
    Form rest;
    Form kinks;
    for (const Term& term : form) {
        const bool isKink = term.factors.size() == 1 && term.factors[0].op == Op::Abs && term.factors[0].power.is(1) &&
                            isPlane(term.factors[0].argument);
        (isKink ? kinks : rest).push_back(term);
    }
    std::vector<Expression> rewrites;
    std::vector<Expression> branches;
    for (unsigned sides = 0; !kinks.empty() && kinks.size() <= mostKinks && sides < 1U << kinks.size(); ++sides) {
        // |u| is 2 max(u, 0) - u, and so with -u.
        Form line = rest;
        std::vector<Expression> ramps;
        for (std::size_t k = 0; k < kinks.size(); ++k) {
            const Form u = kinks[k].factors[0].argument * fixedAt((sides >> k & 1U) != 0 ? -1 : 1);
            const double slope = kinks[k].coefficient.value;
            for (const Term& term : u* freeAt(-slope)) line.push_back(term);
            ramps.push_back(Expression::parameter(2 * slope) *
                            Expression::binary(Op::Max, toExpression(u), Expression::number(0)));
        }
        normalize(line, Positivity(variablesOf(form).back() + 1));
        Expression& rewrite = rewrites.emplace_back(branches.emplace_back(toExpression(line)));
        for (const Expression& ramp : ramps) rewrite = std::move(rewrite) + ramp;
    }
    if (kinks.size() == 1 && isPlane(rest))
        rewrites.push_back(
            Expression::binary(kinks[0].coefficient.value > 0 ? Op::Max : Op::Min, branches[0], branches[1]));
    return rewrites;
}

}  // namespace blockfit
