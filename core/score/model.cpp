#include "core/score/model.h"

#include "core/base/statistics.h"
#include "core/fit/likelihood/inference.h"
#include "core/fit/likelihood/likelihood.h"
#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

namespace blockfit {
namespace {

/// Sums for one part of a split. Values are divided by `unit` first, so that their squares cannot overflow.
struct ErrorSums {
    std::size_t rows = 0;
    double origin = 0;
    double sum = 0;
    double squares = 0;
    double residualSquares = 0;
    double worst = 0;

    void add(double actual, double predicted) {
        if (rows++ == 0) origin = actual;
        sum += actual - origin;
        squares += (actual - origin) * (actual - origin);
        residualSquares += (actual - predicted) * (actual - predicted);
        worst = std::max(worst, std::abs(actual - predicted));
    }

    [[nodiscard]] double variance() const { return std::max(0.0, squares - sum * sum / rows) / rows; }

    [[nodiscard]] Errors errors(double unit) const {
        constexpr double infinity = std::numeric_limits<double>::infinity();
        if (rows == 0) return {};
        if (!std::isfinite(residualSquares)) return {rows, infinity, infinity, infinity, -infinity};
        const double rmse = std::sqrt(residualSquares / rows);
        const double deviation = std::sqrt(variance());
        const double relative = deviation > 0 ? rmse / deviation : rmse;
        return {rows, rmse * unit, worst * unit, relative, 1 - relative * relative};
    }
};

/// `clusterOf` numbers the rows that share an error alike. Empty, each row stands alone.
ExpectedError withUncertainty(ErrorBasis basis, std::span<const double> predicted, std::span<const double> actual,
                              double spread, std::span<const std::uint32_t> clusterOf = {}) {
    ExpectedError error{basis, errorsOf(predicted, actual, spread)};
    if (actual.empty()) return {};
    const double rmse = error.errors.rmse;
    std::vector<double> sizes;
    std::vector<double> excesses(clusterOf.empty() ? actual.size() : std::ranges::max(clusterOf) + 1);
    for (std::size_t i = 0; i < actual.size(); ++i) {
        sizes.push_back(std::isfinite(predicted[i]) ? std::abs(actual[i] - predicted[i]) : HUGE_VAL);
        excesses[clusterOf.empty() ? i : clusterOf[i]] += std::pow(sizes.back() / rmse, 2) - 1;
    }
    error.upperQuartile = quantile(std::move(sizes), 0.75);
    if (const auto clusters = static_cast<double>(excesses.size()); clusters > 1 && std::isnormal(rmse))
        error.standardError = rmse / 2 * rootMeanSquareOf(excesses) * clusters / std::sqrt(clusters - 1) /
                              static_cast<double>(actual.size());
    return error;
}

}  // namespace

ExpectedError ExpectedError::dividedBy(double scale) const {
    ExpectedError divided = *this;
    for (double* size :
         {&divided.errors.rmse, &divided.errors.maxError, &divided.standardError, &divided.upperQuartile})
        *size /= scale;
    return divided;
}

Errors errorsWith(std::size_t rows, double rmse, double maxError, double spread) {
    constexpr double infinity = std::numeric_limits<double>::infinity();
    if (rows == 0) return {};
    if (!std::isfinite(rmse)) return {rows, infinity, infinity, infinity, -infinity};
    const double relative = spread > 0 ? rmse / spread : rmse;
    return {rows, rmse, maxError, relative, 1 - relative * relative};
}

Errors Model::overall() const {
    const std::size_t rows = training.rows + heldOut.rows;
    const auto part = [&](const Errors& errors) {
        return errors.rmse * std::sqrt(static_cast<double>(errors.rows) / static_cast<double>(rows));
    };
    return errorsWith(rows, std::hypot(part(training), part(heldOut)), std::max(training.maxError, heldOut.maxError),
                      spread);
}

Errors errorsOf(std::span<const double> predicted, std::span<const double> actual, double spread) {
    std::vector<double> misses;
    double worst = 0;
    for (std::size_t i = 0; i < actual.size(); ++i) {
        misses.push_back(actual[i] - predicted[i]);
        worst = std::isfinite(misses.back()) ? std::max(worst, std::abs(misses.back()))
                                             : std::numeric_limits<double>::infinity();
    }
    return errorsWith(misses.size(), std::isfinite(worst) ? rootMeanSquareOf(misses) : worst, worst, spread);
}

ExpectedError errorOnUnseenRows(ErrorBasis basis, std::span<const double> predicted, const Samples& samples,
                                std::span<const std::uint32_t> rows, double spread) {
    // DesignPoints would need a copy of every column, and most comparisons end at the first.
    const auto comesBefore = [&](std::uint32_t a, std::uint32_t b) {
        for (const std::vector<double>& column : samples.inputs)
            if (column[a] != column[b]) return column[a] < column[b];
        return false;
    };
    std::map<std::uint32_t, std::uint32_t, decltype(comesBefore)> designPoints(comesBefore);
    std::vector<std::uint32_t> clusterOf;
    std::vector<double> actual;
    for (const std::uint32_t row : rows) {
        clusterOf.push_back(designPoints.emplace(row, designPoints.size()).first->second);
        actual.push_back(samples.target[row]);
    }
    return withUncertainty(basis, predicted, actual, spread, clusterOf);
}

ExpectedError leaveOneOutError(const Model& model, const Samples& samples) {
    constexpr double mostLeverage = 0.999;  // beyond it, the row alone decides a constant
    const std::vector<double> leverages = leveragesOf(model.expression, model.noise, samples);
    if (leverages.empty()) return {};
    std::vector<double> predicted = evaluate(model.expression, samples.inputs, samples.rows());
    for (std::size_t row = 0; row < predicted.size(); ++row) {
        if (!(leverages[row] < mostLeverage)) return {};
        predicted[row] = std::min(samples.target[row] - (samples.target[row] - predicted[row]) / (1 - leverages[row]),
                                  std::max(model.noise.ceiling, samples.target[row]));
    }
    return withUncertainty(ErrorBasis::Constants, predicted, samples.target, model.spread);
}

Model measureModel(Expression expression, const Samples& samples, const RowSplit& split, Source source,
                   double ceiling) {
    double unit = 0;
    for (const double value : samples.target) unit = std::max(unit, std::abs(value));
    unit = binaryOrderOf(unit);
    const double inverse = 1 / unit;

    // Rows are visited in the table's order, not the split's, which is many times faster on a large table.
    enum Role : std::uint8_t { Unused, Training, HeldOut };
    std::vector<Role> roles(samples.rows(), Unused);
    for (const std::uint32_t row : split.training) roles[row] = Training;
    for (const std::uint32_t row : split.heldOut) roles[row] = HeldOut;
    constexpr std::size_t chunkRows = 4096;
    std::vector<double> predicted(std::min(chunkRows, samples.rows()));
    Evaluator evaluator;
    std::array<ErrorSums, 3> sums;
    ErrorSums all;
    for (std::size_t first = 0; first < samples.rows(); first += chunkRows) {
        predicted.resize(std::min(chunkRows, samples.rows() - first));
        evaluator.evaluate(expression, samples.inputs, predicted, first);
        for (std::size_t i = 0; i < predicted.size(); ++i) {
            const double actual = samples.target[first + i] * inverse;
            sums[roles[first + i]].add(actual,
                                       std::min(predicted[i], std::max(ceiling, samples.target[first + i])) * inverse);
            all.add(actual, actual);
        }
    }
    const double spread = unit * std::sqrt(all.variance());
    return {.expression = std::move(expression),
            .training = sums[Training].errors(unit),
            .heldOut = sums[HeldOut].errors(unit),
            .source = std::move(source),
            .spread = spread > 0 ? spread : unit};
}

Model remeasured(Model model, Expression expression, const Samples& samples, const RowSplit& split) {
    Model measured = measureModel(std::move(expression), samples, split, std::move(model.source), model.noise.ceiling);
    measured.noise = model.noise;
    measured.expected = model.expected;
    if (measured.expression == model.expression) measured.worst = model.worst;
    if (measured.expression == model.expression || model.expected.basis == ErrorBasis::None) return measured;
    const double after = measured.overall().rmse;
    const double before = std::min(model.overall().rmse, after);
    Errors& errors = measured.expected.errors;
    errors = errorsWith(errors.rows, std::hypot(errors.rmse, std::sqrt(after - before) * std::sqrt(after + before)),
                        errors.maxError + std::max(0.0, measured.overall().maxError - model.overall().maxError),
                        measured.spread);
    return measured;
}

}  // namespace blockfit
