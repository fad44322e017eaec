#include "core/fit/logistic.h"

#include "core/fit/normal_equations.h"
#include "core/form/convert.h"
#include "core/formula/kernels.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <utility>

namespace blockfit {
namespace {

constexpr double cauchyScale = 1.25;

/// With their signs, in the order of their constants.
void collectSummands(const Expression& formula, int node, bool negated, std::vector<Expression>& terms) {
    const Op op = formula[node].op;
    if (op == Op::Negate) return collectSummands(formula, formula.right(node), !negated, terms);
    if (op != Op::Add && op != Op::Subtract)
        return terms.push_back(negated ? -formula.subtree(node) : formula.subtree(node));
    collectSummands(formula, formula.left(node), negated, terms);
    collectSummands(formula, formula.right(node), negated != (op == Op::Subtract), terms);
}

/// A predictor's likelihood and the sizes of its terms, to second order about its constants. Given their variance, the
/// terms have a normal prior.
class LogitExpansion {
public:
    /// Keeps a reference to the samples.
    LogitExpansion(Expression predictor, const Samples& samples)
        : m_predictor(std::move(predictor)), m_samples(&samples) {
        const Eigen::Index count = std::ssize(m_predictor.fittedValues());
        m_logits.setZero(outcomes().size());
        m_slopes.resize(outcomes().size(), count);
        m_sizeCurvature.setZero(count, count);
        m_sizeGradient.resize(count);
        std::vector<Expression> terms;
        collectSummands(m_predictor, m_predictor.root(), false, terms);
        Evaluator evaluator;
        for (Eigen::Index first = 0; const Expression& term : terms) first += add(term, first, evaluator);
        m_nats = (m_logits.max(0) - outcomes() * m_logits + (-m_logits.abs()).exp().log1p()).sum();
    }

    [[nodiscard]] const Expression& predictor() const { return m_predictor; }
    /// Minus the log likelihood. Not finite if the predictor is undefined.
    [[nodiscard]] double nats() const { return m_nats; }
    [[nodiscard]] double penalisedNats(double variance) const { return m_nats + m_squaredSizes / variance / 2; }
    [[nodiscard]] double terms() const { return m_terms; }
    /// The likeliest variance, if the rows determine so many of the terms.
    [[nodiscard]] double varianceFor(double determined) const {
        return (cauchyScale * cauchyScale + m_squaredSizes) / (determined + 1);
    }

    /// A step of Fisher scoring, halved until it gains. Returns the nats that it gained.
    double improve(double variance, double leastGain, Budget& budget) {
        constexpr int mostHalvings = 40;
        const double before = penalisedNats(variance);
        Eigen::VectorXd step = scoringStep(variance);
        for (int halvings = 0; halvings < mostHalvings && step.allFinite(); ++halvings, step /= 2) {
            std::vector<double> values = m_predictor.fittedValues();
            Eigen::Map<Eigen::VectorXd>(values.data(), step.size()) += step;
            Expression moved = m_predictor;
            moved.setFittedValues(values);
            LogitExpansion next(std::move(moved), *m_samples);
            budget.charge(1);
            const double gain = before - next.penalisedNats(variance);
            if (gain > 0) *this = std::move(next);
            if (gain > -leastGain) return gain;
        }
        return 0;
    }

    struct Volume {
        double nats = 0;        ///< The logarithm of the prior's volume over the posterior's.
        double determined = 0;  ///< The effective number of terms.
    };

    [[nodiscard]] Volume volume(double variance) const {
        // The intercept is flat in the fit. Here its prior is wide enough to put even odds anywhere among the rows.
        const double ofIntercept = 4 * cauchyScale * cauchyScale + m_logits.square().mean();
        constexpr double rounding = 1e-9;
        Eigen::MatrixXd columns = m_slopes;
        Eigen::ArrayXd varies(columns.cols());
        for (Eigen::Index j = 0; j < columns.cols(); ++j) {
            const double mean = columns.col(j).mean();
            columns.col(j).array() -= mean;
            const double spread = std::sqrt(columns.col(j).squaredNorm() / static_cast<double>(columns.rows()));
            varies[j] = spread > rounding * std::abs(mean) ? 1 : 0;
            if (varies[j] > 0)
                columns.col(j) *= std::sqrt(variance) / spread;
            else
                columns.col(j).setConstant(std::sqrt(ofIntercept));
        }
        const Eigen::MatrixXd identity = Eigen::MatrixXd::Identity(columns.cols(), columns.cols());
        const Eigen::LLT<Eigen::MatrixXd> factors(informationOn(columns) + identity);
        const Eigen::MatrixXd covariance = factors.solve(identity);
        const double share = (varies * (1 - covariance.diagonal().array())).sum() / std::max(varies.sum(), 1.0);
        return {factors.matrixLLT().diagonal().array().log().sum(), share * m_terms};
    }

private:
    [[nodiscard]] Eigen::Map<const Eigen::ArrayXd> outcomes() const {
        return {m_samples->target.data(), std::ssize(m_samples->target)};
    }

    /// Returns the number of the term's constants.
    Eigen::Index add(const Expression& term, Eigen::Index first, Evaluator& evaluator) {
        const std::size_t rows = m_samples->rows();
        const Eigen::Index count = std::ssize(term.fittedValues());
        Eigen::VectorXd values(m_logits.size());
        const std::span jacobian(m_slopes.data() + first * m_logits.size(), count * rows);
        evaluator.differentiate(term, m_samples->inputs, std::span(values.data(), rows), jacobian);
        zeroUndefinedSlopes(jacobian);
        m_logits += values.array();
        if (count == 0) return 0;
        values.array() -= values.mean();
        Eigen::MatrixXd centred = m_slopes.middleCols(first, count);
        for (Eigen::Index j = 0; j < count; ++j) {
            centred.col(j).array() -= centred.col(j).mean();
            m_sizeGradient[first + j] = centred.col(j).dot(values) / static_cast<double>(rows);
            for (Eigen::Index k = 0; k <= j; ++k)
                m_sizeCurvature(first + j, first + k) = centred.col(j).dot(centred.col(k)) / static_cast<double>(rows);
        }
        m_squaredSizes += values.squaredNorm() / static_cast<double>(rows);
        m_terms += term.variables().empty() ? 0 : 1;
        return count;
    }

    /// The lower triangle of the Fisher information on the multiples of these columns.
    [[nodiscard]] Eigen::MatrixXd informationOn(const Eigen::MatrixXd& columns) const {
        constexpr double leastWeight = 1e-12;
        const Eigen::ArrayXd odds = (-m_logits.abs()).exp();
        const Eigen::ArrayXd weights = (odds / (1 + odds).square()).max(leastWeight);
        Eigen::MatrixXd information = Eigen::MatrixXd::Zero(columns.cols(), columns.cols());
        for (Eigen::Index j = 0; j < columns.cols(); ++j) {
            const Eigen::VectorXd weighted = columns.col(j).array() * weights;
            for (Eigen::Index k = 0; k <= j; ++k)
                information(j, k) = kernels().dot(weighted.data(), columns.col(k).data(), m_samples->rows());
        }
        return information;
    }

    [[nodiscard]] Eigen::VectorXd scoringStep(double variance) const {
        constexpr double damping = 1e-10;
        const Eigen::VectorXd misses = outcomes() - 1 / (1 + (-m_logits).exp());
        Eigen::VectorXd gradient = -m_sizeGradient / variance;
        for (Eigen::Index j = 0; j < m_slopes.cols(); ++j) gradient[j] += m_slopes.col(j).dot(misses);
        Eigen::MatrixXd curvature = informationOn(m_slopes) + m_sizeCurvature / variance;
        curvature.diagonal() = (curvature.diagonal() * (1 + damping)).cwiseMax(std::numeric_limits<double>::min());
        return curvature.llt().solve(gradient);
    }

    Expression m_predictor;
    const Samples* m_samples;
    Eigen::ArrayXd m_logits;
    Eigen::MatrixXd m_slopes;
    double m_nats = 0;
    double m_terms = 0;               ///< That vary, and have a constant.
    double m_squaredSizes = 0;        ///< The sum of their variances over the rows.
    Eigen::VectorXd m_sizeGradient;   ///< Of half that sum.
    Eigen::MatrixXd m_sizeCurvature;  ///< Its lower triangle.
};

}  // namespace

Expression logisticOf(Expression predictor) {
    return Expression::number(1) / (Expression::number(1) + Expression::unary(Op::Exp, -std::move(predictor)));
}

std::optional<Expression> logitOf(const Expression& chance) {
    const auto isOne = [&](int node) {
        return chance[node].op == Op::Constant && !chance[node].fitted && chance[node].value == 1;
    };
    if (chance.empty() || chance[chance.root()].op != Op::Divide) return std::nullopt;
    const int sum = chance.right(chance.root());
    if (!isOne(chance.left(chance.root())) || chance[sum].op != Op::Add) return std::nullopt;
    const auto [one, power] = isOne(chance.left(sum)) ? std::pair(chance.left(sum), chance.right(sum))
                                                      : std::pair(chance.right(sum), chance.left(sum));
    if (!isOne(one) || chance[power].op != Op::Exp) return std::nullopt;
    const int exponent = chance.right(power);
    return chance[exponent].op == Op::Negate ? chance.subtree(chance.right(exponent)) : -chance.subtree(exponent);
}

/// The EM algorithm, with the terms' variance as the missing value.
Expression fittedLogit(const Expression& predictor, const Samples& samples, Budget& budget) {
    constexpr int mostSteps = 100;
    constexpr double leastGain = 1e-6;  // nats
    LogitExpansion fit(predictor, samples);
    for (int steps = 0; steps < mostSteps && !budget.spent(); ++steps)
        if (!(fit.improve(fit.varianceFor(fit.terms()), leastGain, budget) > leastGain)) break;
    return fit.predictor();
}

/// With many terms the mode is no typical point of the posterior. So the constants are integrated out first, and then
/// the logarithm of their variance, about its own mode, which MacKay's iteration finds.
double occamFactorOfLogit(const Expression& predictor, const Samples& samples) {
    constexpr int mostSteps = 20;
    constexpr double leastGain = 0.02;  // nats
    LogitExpansion fit(predictor, samples);
    const double given = fit.nats();
    if (!std::isfinite(given)) return HUGE_VAL;
    Budget unlimited;
    double variance = fit.varianceFor(fit.terms());
    for (int steps = 0; steps < mostSteps; ++steps) {
        variance = fit.varianceFor(fit.volume(variance).determined);
        if (!(fit.improve(variance, leastGain, unlimited) > leastGain)) break;
    }
    const auto [volume, determined] = fit.volume(variance);
    const double chiSquare = cauchyScale * cauchyScale / variance;  // with one degree of freedom, under the prior
    const double ofVariance = (chiSquare - std::log(chiSquare) + std::log((determined + 1) / 2)) / 2;
    return std::max(0.0, fit.penalisedNats(variance) + volume + ofVariance - given);
}

std::optional<double> separatingValueOf(const Expression& formula, const Samples& samples) {
    const std::vector<double> values = evaluate(formula, samples.inputs, samples.rows());
    double highestNo = -HUGE_VAL;
    double lowestYes = HUGE_VAL;
    for (std::size_t row = 0; row < values.size(); ++row) {
        if (std::isnan(values[row])) return std::nullopt;
        if (samples.target[row] == 1)
            lowestYes = std::min(lowestYes, values[row]);
        else
            highestNo = std::max(highestNo, values[row]);
    }
    const double midway = (highestNo + lowestYes) / 2;
    return highestNo < lowestYes && std::isfinite(midway) ? std::optional(midway) : std::nullopt;
}

std::optional<Expression> separatingStepOf(const Expression& predictor, const Samples& samples) {
    Form boundary = toForm(predictor);
    std::erase_if(boundary, [](const Term& term) { return term.isConstant() || term.coefficient.value == 0; });
    if (boundary.empty()) return std::nullopt;
    const double scale = boundary.front().coefficient.value;
    boundary = std::move(boundary) * freeAt(1 / std::abs(scale));
    boundary.front().coefficient = fixedAt(std::copysign(1.0, scale));
    const std::optional<double> midway = separatingValueOf(toExpression(boundary), samples);
    if (!midway) return std::nullopt;
    return Expression::unary(Op::Step, toExpression(std::move(boundary) + constantTerm(freeAt(-*midway))));
}

}  // namespace blockfit
