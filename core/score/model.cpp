#include "core/score/model.h"

#include <algorithm>
#include <cmath>
#include <limits>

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

    [[nodiscard]] Errors errors(double unit) const {
        constexpr double infinity = std::numeric_limits<double>::infinity();
        if (rows == 0) return {};
        if (!std::isfinite(residualSquares)) return {rows, infinity, infinity, infinity, -infinity};
        const double rmse = std::sqrt(residualSquares / rows);
        const double deviation = std::sqrt(std::max(0.0, squares - sum * sum / rows) / rows);
        const double relative = deviation > 0 ? rmse / deviation : rmse;
        return {rows, rmse * unit, worst * unit, relative, 1 - relative * relative};
    }
};

}  // namespace

Model measureModel(Expression expression, const Samples& samples, const RowSplit& split, std::string source) {
    double unit = 0;
    for (const double value : samples.target) unit = std::max(unit, std::abs(value));
    unit = unit > 0 ? std::exp2(std::ilogb(unit)) : 1;

    // Rows are visited in the table's order, not the split's, which is many times faster on a large table.
    enum Role : std::uint8_t { Unused, Training, HeldOut };
    std::vector<Role> roles(samples.rows(), Unused);
    for (const std::uint32_t row : split.training) roles[row] = Training;
    for (const std::uint32_t row : split.heldOut) roles[row] = HeldOut;
    constexpr std::size_t chunkRows = 4096;
    std::vector<double> predicted(std::min(chunkRows, samples.rows()));
    Evaluator evaluator;
    std::array<ErrorSums, 3> sums;
    for (std::size_t first = 0; first < samples.rows(); first += chunkRows) {
        predicted.resize(std::min(chunkRows, samples.rows() - first));
        evaluator.evaluate(expression, samples.inputs, predicted, first);
        for (std::size_t i = 0; i < predicted.size(); ++i)
            sums[roles[first + i]].add(samples.target[first + i] / unit, predicted[i] / unit);
    }
    return {std::move(expression), sums[Training].errors(unit), sums[HeldOut].errors(unit), std::move(source)};
}

Model remeasured(Model model, Expression expression, const Samples& samples, const RowSplit& split) {
    Model measured = measureModel(std::move(expression), samples, split, std::move(model.source));
    measured.noise = model.noise;
    return measured;
}

}  // namespace blockfit
