#include "core/view/law_sketches.h"

#include "core/laws/catalogue.h"
#include "core/view/axis.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// From 0 to 1. A constant is pictured in the middle.
double shareOfPicture(double value, double low, double high) {
    return high > low ? (value - low) / (high - low) : 0.5 + value - low;
}

/// The sum of squares between quantile bins of an input, up to a constant: the numerator of the correlation ratio.
double squaresBetweenBins(std::span<const double> input, std::span<const double> target) {
    constexpr std::size_t mostRows = 500;
    constexpr std::size_t bins = 6;
    std::vector<std::pair<double, double>> rows;
    for (std::size_t row = 0; row < target.size(); row += 1 + target.size() / mostRows)
        rows.emplace_back(input[row], target[row] - target.front());
    std::ranges::sort(rows);
    double squares = 0;
    double sum = 0;
    for (std::size_t first = 0, end = 1; end <= rows.size(); ++end) {
        sum += rows[end - 1].second;
        if (end < rows.size() && ((end - first) * bins < rows.size() || rows[end].first == rows[end - 1].first))
            continue;
        squares += sum * sum / static_cast<double>(end - first);
        sum = 0;
        first = end;
    }
    return squares;
}

}  // namespace

int mostTellingInput(const Problem& problem) {
    std::vector<double> squares(problem.groupInput().value_or(std::ssize(problem.inputs)));
    for (std::size_t input = 0; input < squares.size(); ++input)
        squares[input] = squaresBetweenBins(problem.samples.inputs[input], problem.samples.target);
    return static_cast<int>(std::ranges::max_element(squares) - squares.begin());
}

LawSketches sketchLaws(const Study& study, int input, const std::stop_token& stop) {
    constexpr std::size_t rowsDrawn = 60;
    constexpr int steps = 60;
    const Problem& problem = study.problem();
    const Samples rows = study.sample(rowsDrawn);
    const bool logarithmic = problem.inputs[input].min > 0 && callsForLogarithm(rows.inputs[input]);
    const auto placeOf = [logarithmic](double x) { return logarithmic ? std::log(x) : x; };
    const double left = placeOf(problem.inputs[input].min);
    const double right = placeOf(problem.inputs[input].max);
    const auto heightOf = [&](double y) { return shareOfPicture(y, problem.target.min, problem.target.max); };

    LawSketches sketches;
    for (std::size_t row = 0; row < rows.rows(); ++row)
        sketches.rows.emplace_back(shareOfPicture(placeOf(rows.inputs[input][row]), left, right),
                                   heightOf(rows.target[row]));
    Columns sweep(problem.inputs.size());
    for (int step = 0; step <= steps; ++step) {
        const double place = std::lerp(left, right, static_cast<double>(step) / steps);
        sweep[input].push_back(logarithmic ? std::exp(place) : place);
    }
    const std::shared_ptr<const Catalogue> catalogue = Catalogue::with(problem.knowledge.ownLaws);
    for (const Law& law : catalogue->laws()) {
        if (stop.stop_requested()) break;
        LawSketch sketch{.name = law.name, .field = law.field, .started = startedOn(study, law, input)};
        for (const LawParameter& parameter : law.parameters)
            sketch.meanings += parameter.name + ": " + parameter.meaning + '\n';
        if (!sketch.started.curve.empty()) sketch.heights = evaluate(sketch.started.curve, sweep, steps + 1);
        std::ranges::transform(sketch.heights, sketch.heights.begin(), heightOf);
        sketches.laws.push_back(std::move(sketch));
    }
    return sketches;
}

}  // namespace blockfit
