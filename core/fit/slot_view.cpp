#include "core/fit/slot_view.h"

#include "core/base/statistics.h"
#include "core/formula/parameters.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace blockfit {
namespace {

/// A small share of the typical effect: where the effect is less, dividing by it would only magnify noise.
double leastVisibleEffect(const std::vector<double>& effects) {
    constexpr double share = 0.1;
    std::vector<double> sizes;
    for (const double effect : effects)
        if (std::isnormal(effect)) sizes.push_back(std::abs(effect));
    return sizes.empty() ? 0 : share * quantile(std::move(sizes), 0.25);
}

}  // namespace

Expression probeFor(const Expression& content) {
    return frozen(content) + Expression::parameter(0);
}

SlotView viewOfPart(const Expression& probed, const Expression& content, const Samples& samples) {
    std::vector<double> predicted(samples.rows());
    std::vector<double> effects(samples.rows());
    Evaluator().differentiate(probed, samples.inputs, predicted, effects);
    const std::vector<double> present = evaluate(content, samples.inputs, samples.rows());
    const double least = leastVisibleEffect(effects);

    SlotView view;
    for (std::uint32_t row = 0; row < samples.rows(); ++row) {
        if (!std::isfinite(predicted[row])) ++view.undefined;
        const double effect = std::abs(effects[row]);
        const double wanted = present[row] + (samples.target[row] - predicted[row]) / effects[row];
        if (!std::isfinite(wanted) || !std::isfinite(effect) || effect < least) continue;
        view.rows.push_back(row);
        view.present.push_back(present[row]);
        view.wanted.push_back(wanted);
        view.weights.push_back(samples.weights.empty() ? effect : effect * samples.weights[row]);
    }
    return view;
}

Samples samplesOf(const SlotView& view, const Samples& samples) {
    Samples through;
    std::vector<std::uint32_t> rows;
    for (std::size_t i = 0; i < view.rows.size(); ++i) {
        if (view.weights[i] == 0) continue;
        rows.push_back(view.rows[i]);
        through.target.push_back(view.wanted[i]);
        through.weights.push_back(view.weights[i]);
    }
    through.inputs = samples.select(rows).inputs;
    if (std::ranges::adjacent_find(through.weights, std::not_equal_to<>()) == through.weights.end())
        through.weights.clear();
    return through;
}

}  // namespace blockfit
