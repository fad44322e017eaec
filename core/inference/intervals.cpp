#include "core/inference/intervals.h"

#include "core/base/distributions.h"
#include "core/base/input_error.h"
#include "core/base/parallel.h"
#include "core/base/statistics.h"
#include "core/form/convert.h"
#include "core/formula/evaluator.h"
#include "core/formula/groups.h"
#include "core/formula/parameters.h"
#include "core/formula/thresholds.h"
#include "core/score/posterior.h"
#include "core/score/prior.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace blockfit {
namespace {

/// Enough to tell a shape's noise to 0.5%.
constexpr std::size_t rowsForOtherShapes = 20000;

struct WeightedModel {
    const Model* model = nullptr;
    double odds = 0;  ///< Against the likeliest.
};

/// The model, and then the other shapes that are likely enough to move a bound.
std::vector<WeightedModel> likelyModels(const ModelAverage& average) {
    constexpr double leastOdds = 1e-4;
    double least = 0;
    for (const Rival& other : average.others)
        if (std::isfinite(other.natsBehind)) least = std::min(least, other.natsBehind);
    std::vector<WeightedModel> models{{&average.model, std::max(std::exp(least), leastOdds)}};
    for (const Rival& other : average.others)
        if (const double odds = std::exp(least - other.natsBehind); odds >= leastOdds && odds <= 1)
            models.push_back({&other.model, odds});
    return models;
}

/// A fair sample of a large table, whatever its order. Nothing if the table is small.
std::optional<Problem> sampleOfLarge(const Problem& problem) {
    if (problem.samples.rows() <= rowsForOtherShapes) return {};
    return Problem{.samples =
                       problem.samples.select(splitRows(problem.samples.rows(), 0, 0).firstRows(rowsForOtherShapes)),
                   .knowledge = problem.knowledge};
}

/// A search chose a round coefficient from the rows, which leave it as uncertain as any other.
Model withRoundNumbersFreed(Model model) {
    if (model.noise.exact || hasNamedParameters(model.expression) || hasThresholds(model.expression)) return model;
    const Form form = toForm(model.expression);
    if (const Form freed = withScalesFree(form); freeNumbersOf(freed) > freeNumbersOf(form))
        model.expression = toExpression(freed);
    return model;
}

bool hasColumnsFor(const Expression& formula, const Columns& inputs) {
    return std::ranges::all_of(formula.variables(),
                               [&](int input) { return input < std::ssize(inputs) && !inputs[input].empty(); });
}

}  // namespace

Intervals::Intervals(const ModelAverage& average, const Problem& problem) : m_averaged(average.isWeighed) {
    const std::vector<WeightedModel> models = likelyModels(average);
    const std::optional<Problem> sample = m_averaged ? sampleOfLarge(problem) : std::nullopt;
    std::vector<std::optional<Predictive>> made(models.size());
    parallelFor(models.size(), [&](std::size_t i) {
        // A sample would leave some group with too few rows.
        const Model& model = *models[i].model;
        const Problem& rows = i > 0 && sample && !hasGroupParameters(model.expression) ? *sample : problem;
        made[i].emplace(m_averaged ? withRoundNumbersFreed(model) : model, rows,
                        static_cast<double>(rows.samples.rows()) / static_cast<double>(problem.samples.rows()));
    });
    double total = 0;
    for (std::size_t i = 0; i < models.size(); ++i) {
        if (std::optional<Predictive>& each = made[i]; each && (i == 0 || each->known())) {
            const StudentTail tail(std::max(1.0, each->freedom()));
            m_shapes.push_back({std::move(*each), predictiveWeight(models[i].odds), tail});
            total += m_shapes.back().weight;
        }
    }
    for (Shape& shape : m_shapes) shape.weight /= total;
    if (m_averaged && known()) m_widening = wideningFor(average.model, sample ? sample->samples : problem.samples);
}

/// The error on unseen rows over the one that the mixture implies; 1 at least. One wild prediction or outlier can set
/// an RMSE, and says little of where most rows lie. So that error is also estimated from the ratio of the upper
/// quartiles of the misses, unseen and fitted, and the smaller estimate is taken.
double Intervals::wideningFor(const Model& model, const Samples& samples) const {
    const ExpectedError& unseen = model.expected;
    const bool wasUnseen = unseen.basis == ErrorBasis::HeldOut || unseen.basis == ErrorBasis::Folds;
    if (!wasUnseen || model.noise.hasFixedScale() || model.noise.exact) return 1;
    const std::size_t rows = samples.rows();
    const std::vector<double> predicted = evaluate(model.expression, samples.inputs, rows);
    std::vector<double> implied(rows);
    for (const Shape& shape : m_shapes) {
        const auto [values, deviations] = shape.predictive.at(samples.inputs, rows, IntervalKind::Prediction);
        const bool relative = shape.predictive.scale({}).noise == NoiseKind::Logarithmic;
        for (std::size_t row = 0; row < rows; ++row)
            if (const double own =
                    std::hypot(deviations[row] * (relative ? values[row] : 1), values[row] - predicted[row]);
                std::isfinite(own))
                implied[row] = std::hypot(implied[row], std::sqrt(shape.weight) * own);
    }
    std::vector<double> misses;
    std::vector<double> ofInliers;
    for (std::size_t row = 0; row < rows; ++row) {
        if (model.noise.isCensored(samples, row) || !std::isfinite(predicted[row])) continue;
        misses.push_back(samples.target[row] - predicted[row]);
        if (!model.noise.isOutlier(samples, row, predicted[row])) ofInliers.push_back(misses.back());
    }
    if (ofInliers.empty()) return 1;
    const double robust = rootMeanSquareOf(ofInliers) * (unseen.upperQuartile / magnitudeQuantile(misses, 0.75));
    const double widening = std::fmin(unseen.errors.rmse, robust) / rootMeanSquareOf(implied);
    return std::isfinite(widening) ? std::max(1.0, widening) : 1;
}

std::vector<int> Intervals::inputs() const {
    std::set<int> used;
    for (const Shape& shape : m_shapes)
        for (const int input : shape.predictive.formula().variables()) used.insert(input);
    return {used.begin(), used.end()};
}

double Intervals::weightLacking(const Columns& inputs) const {
    double lacking = 0;
    for (const Shape& shape : m_shapes)
        if (!hasColumnsFor(shape.predictive.formula(), inputs)) lacking += shape.weight;
    return lacking;
}

std::string Intervals::caption(std::string_view subject) const {
    if (!m_averaged) return fmt::format("{} takes the formula's shape as right.", subject);
    if (m_shapes.size() == 1)
        return fmt::format("{} rests on this shape alone: the search found no other that is likely.", subject);
    return fmt::format("{} includes doubt about the shape: it averages over the {} likeliest shapes.", subject,
                       m_shapes.size());
}

Bounds Intervals::at(const Columns& inputs, std::size_t rows, const IntervalRequest& request) const {
    constexpr std::size_t chunkRows = 4096;
    if (!(request.level > 0 && request.level < 1))
        throw InputError("The level of an interval must lie between 0 and 1, such as 0.9 for 90%.");
    Bounds bounds{std::vector<double>(rows, NAN), std::vector<double>(rows, NAN)};
    if (!known()) return bounds;
    parallelFor((rows + chunkRows - 1) / chunkRows, [&](std::size_t chunk) {
        const auto first = static_cast<std::ptrdiff_t>(chunk * chunkRows);
        const auto end = static_cast<std::ptrdiff_t>(std::min(rows, (chunk + 1) * chunkRows));
        Columns part(inputs.size());
        for (std::size_t i = 0; i < inputs.size(); ++i)
            if (!inputs[i].empty()) part[i].assign(inputs[i].begin() + first, inputs[i].begin() + end);
        const Bounds ofPart = boundsOf(part, end - first, request);
        std::ranges::copy(ofPart.lower, bounds.lower.begin() + first);
        std::ranges::copy(ofPart.upper, bounds.upper.begin() + first);
    });
    return bounds;
}

Bounds Intervals::boundsOf(const Columns& inputs, std::size_t rows, const IntervalRequest& request) const {
    struct Evaluated {
        const Shape* shape = nullptr;
        Predictive::Rows rows;
        double reach = 0;
    };
    std::vector<Evaluated> all;
    for (const Shape& shape : m_shapes)
        if (all.empty() || hasColumnsFor(shape.predictive.formula(), inputs))
            all.push_back({&shape, shape.predictive.at(inputs, rows, request.kind),
                           tQuantile(request.level, shape.predictive.freedom())});

    Bounds bounds{std::vector<double>(rows, NAN), std::vector<double>(rows, NAN)};
    std::vector<MixtureComponent> components;
    for (std::size_t row = 0; row < rows; ++row) {
        const double own = all.front().rows.values[row];
        if (!std::isfinite(own)) continue;
        components.clear();
        double determinedLessNot = 0;
        for (const auto& [shape, ofShape, reach] : all) {
            const double value = ofShape.values[row];
            const double deviation = m_widening * ofShape.deviations[row];
            const ErrorScale scale = shape->predictive.scale(request.kind);
            const double lower = scale.moved(value, -reach * deviation);
            const double upper = scale.moved(value, reach * deviation);
            if (!std::isfinite(value) || lower > upper) continue;
            const bool determined = std::isfinite(deviation) && std::isfinite(upper - lower);
            determinedLessNot += determined ? shape->weight : -shape->weight;
            if (determined) components.push_back({shape->weight, value, deviation, scale, &shape->tail, lower, upper});
        }
        if (determinedLessNot <= 0) continue;
        const auto [lower, upper] = intervalOfMixture(components, request.level);
        bounds.lower[row] = std::min(lower, own);
        bounds.upper[row] = std::max(upper, own);
    }
    return bounds;
}

}  // namespace blockfit
