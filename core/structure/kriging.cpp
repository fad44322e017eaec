#include "core/structure/kriging.h"

#include "core/base/parallel.h"
#include "core/fit/rows.h"

#include <Eigen/Cholesky>

#include <algorithm>

namespace blockfit {
namespace {

using Eigen::ArrayXd;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Length scales are tuned on the fewer rows, since each step costs their cube.
constexpr Eigen::Index rowsForTuning = 160;
constexpr std::size_t rowsForPredicting = 400;
constexpr std::size_t fewestKrigingRows = 40;
constexpr std::size_t mostKrigingInputs = 30;
constexpr int tuningSteps = 28;
constexpr double worstUsableError = 0.35;

/// Maps a column to mean 0 and variance 1, through its logarithm if asked.
struct Standardizer {
    double sign = 0;  ///< Of the values, when their logarithm is taken.
    double mean = 0;
    double deviation = 1;

    Standardizer(const std::vector<double>& values, bool logarithmic) {
        const auto range = std::ranges::minmax(values);
        if (logarithmic) sign = range.min > 0 ? 1 : range.max < 0 ? -1 : 0;
        const ArrayXd plain = (*this)(values);
        mean = plain.mean();
        deviation = (plain - mean).matrix().stableNorm() / std::sqrt(static_cast<double>(plain.size()));
        if (!(deviation > 0)) deviation = 1;
    }

    ArrayXd operator()(const std::vector<double>& values) const {
        ArrayXd mapped = Eigen::Map<const ArrayXd>(values.data(), static_cast<Eigen::Index>(values.size()));
        if (sign != 0) mapped = (sign * mapped).log();
        return (mapped - mean) / deviation;
    }

    [[nodiscard]] double undo(double standard) const {
        const double value = standard * deviation + mean;
        return sign == 0 ? value : sign * std::exp(value);
    }
};

class Kriging {
public:
    Kriging(const Samples& samples, bool logarithmic, const Budget& budget) : m_target(samples.target, logarithmic) {
        for (const std::vector<double>& column : samples.inputs) m_inputs.emplace_back(column, logarithmic);
        m_points = standardized(samples.inputs);
        const VectorXd y = m_target(samples.target);
        const Eigen::Index inputs = m_points.cols();
        m_logs = ArrayXd::Constant(inputs + 2, -std::log(2.0 * static_cast<double>(inputs)));
        constexpr double slightNoise = -5;
        m_logs.tail(2) << 1, slightNoise;
        tune(std::min(rowsForTuning, m_points.rows()), y, budget);
        if (budget.spent()) return;

        const MatrixXd inverse = inverted(covariance(m_points, m_points));
        m_weights = inverse * y;
        ArrayXd residuals(y.size());
        const ArrayXd actual = Eigen::Map<const ArrayXd>(samples.target.data(), y.size());
        for (Eigen::Index i = 0; i < y.size(); ++i)
            residuals[i] = m_target.undo(y[i] - m_weights[i] / inverse(i, i)) - actual[i];
        const double error = residuals.abs().mean() / (actual - actual.mean()).abs().mean();
        if (std::isfinite(error)) m_error = error;
    }

    /// The mean absolute leave-one-out error, over the mean absolute deviation.
    [[nodiscard]] double error() const { return m_error; }

    [[nodiscard]] std::vector<double> predict(const Columns& points) const {
        constexpr Eigen::Index batch = 16;  // its covariances stay in the cache
        const MatrixXd standard = standardized(points);
        std::vector<double> values(standard.rows());
        parallelFor((values.size() + batch - 1) / batch, [&](std::size_t index) {
            const Eigen::Index first = static_cast<Eigen::Index>(index) * batch;
            const MatrixXd some = standard.middleRows(first, std::min(batch, standard.rows() - first));
            const VectorXd means = covariance(m_points, some).transpose() * m_weights;
            for (Eigen::Index i = 0; i < means.size(); ++i) values[first + i] = m_target.undo(means[i]);
        });
        return values;
    }

private:
    [[nodiscard]] MatrixXd standardized(const Columns& points) const {
        MatrixXd matrix(points.front().size(), points.size());
        for (std::size_t v = 0; v < points.size(); ++v)
            matrix.col(static_cast<Eigen::Index>(v)) = m_inputs[v](points[v]);
        return matrix;
    }

    [[nodiscard]] MatrixXd covariance(const MatrixXd& first, const MatrixXd& second) const {
        const ArrayXd rates = m_logs.head(first.cols()).exp();
        MatrixXd matrix = MatrixXd::Constant(first.rows(), second.rows(), m_logs[first.cols()]);
        for (Eigen::Index j = 0; j < second.rows(); ++j)
            for (Eigen::Index v = 0; v < first.cols(); ++v)
                matrix.col(j).array() -= rates[v] * (first.col(v).array() - second(j, v)).square();
        kernels().unary[static_cast<std::size_t>(Op::Exp)](matrix.data(), matrix.data(), matrix.size());
        return matrix;
    }

    [[nodiscard]] double noiseVariance() const {
        constexpr double jitter = 1e-10;
        return std::exp(m_logs[m_logs.size() - 1]) + jitter * std::exp(m_logs[m_logs.size() - 2]);
    }

    [[nodiscard]] MatrixXd inverted(MatrixXd signal) const {
        signal.diagonal().array() += noiseVariance();
        return signal.llt().solve(MatrixXd::Identity(signal.rows(), signal.rows()));
    }

    /// Maximises the marginal likelihood by the signs of its gradient (Rprop), which needs no scaling and no line
    /// search.
    void tune(Eigen::Index rows, const VectorXd& target, const Budget& budget) {
        constexpr double growth = 1.2;
        constexpr double longestStep = 1.2;
        constexpr double lowestLog = -16;
        constexpr double highestLog = 8;
        const MatrixXd points = m_points.topRows(rows);
        const Eigen::Index inputs = points.cols();
        ArrayXd steps = ArrayXd::Constant(m_logs.size(), 0.5);
        ArrayXd previous = ArrayXd::Zero(m_logs.size());
        for (int step = 0; step < tuningSteps && !budget.spent(); ++step) {
            const MatrixXd signal = covariance(points, points);
            const MatrixXd inverse = inverted(signal);
            const VectorXd weights = inverse * target.head(rows);
            const MatrixXd pull = weights * weights.transpose() - inverse;
            const MatrixXd weighted = pull.cwiseProduct(signal);
            ArrayXd gradient = ArrayXd::Zero(m_logs.size());
            for (Eigen::Index v = 0; v < inputs; ++v)
                for (Eigen::Index j = 0; j < rows; ++j)
                    gradient[v] -= (weighted.col(j).array() * (points.col(v).array() - points(j, v)).square()).sum();
            gradient.tail(2) << weighted.sum(), pull.trace();
            steps = (gradient * previous < 0).select(0.5 * steps, (growth * steps).min(longestStep));
            m_logs = (m_logs + steps * gradient.sign()).max(lowestLog).min(highestLog);
            previous = gradient;
        }
    }

    Standardizer m_target;
    std::vector<Standardizer> m_inputs;
    MatrixXd m_points;
    ArrayXd m_logs;  ///< Of each input's 1 / (2 length^2), of the signal's variance, and of the noise's.
    VectorXd m_weights;
    double m_error = std::numeric_limits<double>::infinity();
};

}  // namespace

std::optional<Surface> krigingSurface(const Samples& samples, const Budget& budget) {
    const std::size_t inputs = samples.inputs.size();
    if (samples.rows() < fewestKrigingRows || inputs < 2 || inputs > mostKrigingInputs) return std::nullopt;
    const Samples rows = firstRows(samples, rowsForPredicting);
    std::array<std::shared_ptr<const Kriging>, 2> fits;
    parallelFor(fits.size(), [&](std::size_t i) { fits[i] = std::make_shared<const Kriging>(rows, i == 1, budget); });
    const std::shared_ptr<const Kriging> best = fits[fits[1]->error() < fits[0]->error() ? 1 : 0];
    if (best->error() > worstUsableError) return std::nullopt;
    const std::vector tolerances = {0.01, 0.04, 0.12, 0.25};  // its true error is unknown, so each is a hypothesis
    return Surface{Source::Surrogate, [best](const Columns& points) { return best->predict(points); }, tolerances};
}

}  // namespace blockfit
