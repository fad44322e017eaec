#include "core/fit/formula_fit_traps.h"

#include "core/base/statistics.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace blockfit {
namespace {

constexpr double wholeTurn = 2 * std::numbers::pi;

/// How far the phase of the wave at `node` moves from the first row to the next value of an input.
double phaseStep(const Expression& formula, int node, const Samples& samples, int input, double gap) {
    const Expression phase = formula.subtree(node - 1);
    std::vector<double> point(samples.inputs.size());
    for (const int each : phase.variables()) point[each] = samples.inputs[each].front();
    const double before = evaluateAt(phase, point);
    point[input] += gap;
    return std::abs(evaluateAt(phase, point) - before);
}

/// Starts at which one parameter, a frequency or a period, gives the wave its slowest alias. The others that move its
/// phase are left open.
std::optional<std::vector<std::optional<double>>> slowerStart(const ParametricFormula& form,
                                                              const std::vector<double>& values,
                                                              std::span<const std::optional<double>> given, int node,
                                                              const Samples& samples, int input, double gap) {
    constexpr double sameStep = 1e-6;
    const double step = phaseStep(form.at(values), node, samples, input, gap);
    const double slowest = std::abs(std::remainder(step, wholeTurn));
    if (!(step > wholeTurn / 2) || slowest == 0) return std::nullopt;
    for (std::size_t p = 0; p < values.size(); ++p) {
        for (const double factor : {slowest / step, step / slowest}) {
            std::vector<double> trial = values;
            trial[p] *= factor;
            const bool isMeant = given[p] && std::abs(*given[p] - values[p]) < std::abs(*given[p] - trial[p]);
            if (isMeant ||
                !(std::abs(phaseStep(form.at(trial), node, samples, input, gap) - slowest) < sameStep * step))
                continue;
            std::vector<std::optional<double>> start(trial.begin(), trial.end());
            for (const std::size_t other : form.parametersUnder(node))
                if (other != p) start[other].reset();
            return start;
        }
    }
    return std::nullopt;
}

}  // namespace

ParameterFit withSlowestWaves(const ParametricFormula& form, ParameterFit best,
                              std::span<const std::optional<double>> given, const Samples& samples,
                              const LeastSquaresOptions& options) {
    constexpr double asGood = 1.01;  // the rows' values may be printed to a few digits
    const Expression shape = form.at(best.values);
    for (int node = 0; node <= shape.root() && !options.budget->spent(); ++node) {
        if (shape[node].op != Op::Sin && shape[node].op != Op::Cos) continue;
        for (const int input : shape.subtree(node).variables()) {
            const double gap = evenGapOf(samples.inputs[input]);
            const auto start = slowerStart(form, best.values, given, node, samples, input, gap);
            if (!start) continue;
            for (const std::vector<double>& values : searchStarts(form, *start, samples, *options.budget)) {
                ParameterFit slower = form.fit(values, samples, options);
                if (slower.fit.rss > asGood * best.fit.rss ||
                    phaseStep(slower.fit.expression, node, samples, input, gap) > wholeTurn / 2)
                    continue;
                best = std::move(slower);
                break;
            }
        }
    }
    return best;
}

ParameterFit withStepsPlaced(const ParametricFormula& form, ParameterFit best, const Samples& samples,
                             const LeastSquaresOptions& options) {
    constexpr std::size_t mostPlaces = 1000;
    constexpr std::size_t mostParameters = 20;
    constexpr double nudge = 1e-7;
    constexpr double noChange = 1e-13;
    for (std::size_t p = 0; p < best.values.size() && best.values.size() <= mostParameters; ++p) {
        std::vector<double> values = best.values;
        values[p] *= 1 + nudge;
        const std::vector<double> before = evaluate(best.fit.expression, samples.inputs, samples.rows());
        std::vector<double> change = evaluate(form.at(values), samples.inputs, samples.rows());
        for (std::size_t row = 0; row < change.size(); ++row) change[row] -= before[row];
        if (form.isLinear(p) || rootMeanSquareOf(change) > noChange * rootMeanSquareOf(before)) continue;
        for (const int input : form.inputsUsed()) {
            std::vector<double> sorted = samples.inputs[input];
            std::ranges::sort(sorted);
            for (std::size_t i = 1; i < sorted.size() && !options.budget->spent();
                 i += sorted.size() / mostPlaces + 1) {
                values[p] = std::midpoint(sorted[i - 1], sorted[i]);
                const ParameterFit trial = form.fitLinear(values, samples);
                if (trial.fit.rss < best.fit.rss * (1 - nudge)) best = form.fit(trial.values, samples, options);
            }
        }
    }
    return best;
}

}  // namespace blockfit
