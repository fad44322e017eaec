#include "core/view/law_sketches.h"

#include "core/laws/catalogue.h"
#include "core/view/axis.h"

#include <algorithm>
#include <cmath>

namespace blockfit {

LawSketches sketchLaws(const Study& study, int input, const std::stop_token& stop) {
    constexpr std::size_t rowsDrawn = 60;
    constexpr int steps = 60;
    const Problem& problem = study.problem();
    const Samples rows = study.sample(rowsDrawn);
    const bool logarithmic = problem.inputs[input].min > 0 && callsForLogarithm(rows.inputs[input]);
    const auto placeOf = [logarithmic](double x) { return logarithmic ? std::log(x) : x; };
    const double left = placeOf(problem.inputs[input].min);
    const double right = placeOf(problem.inputs[input].max);
    const auto heightOf = [&](double y) {
        return (y - problem.target.min) / (problem.target.max - problem.target.min);
    };

    LawSketches sketches;
    for (std::size_t row = 0; row < rows.rows(); ++row)
        sketches.rows.emplace_back((placeOf(rows.inputs[input][row]) - left) / (right - left),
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
