#include "core/steering/idle_numbers.h"

#include "core/base/statistics.h"
#include "core/formula/evaluator.h"
#include "core/steering/revision.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace blockfit {
namespace {

double errorOnRows(const Expression& formula, const Samples& samples) {
    std::vector<double> misses = evaluate(formula, samples.inputs, samples.rows());
    std::ranges::transform(misses, samples.target, misses.begin(), std::minus());
    return rootMeanSquareOf(misses, samples.weights);
}

/// An edit for each fitted number that would be shown as 1, or that could be 0 with no effect on the error.
std::vector<Edits> idleNumbersOf(const Draft& draft, const Samples& samples) {
    constexpr double shownAsOne = 5e-4;
    constexpr double noEffect = 1 + 1e-6;
    constexpr double roundingError = 1e-10;
    const Expression& formula = draft.model.expression;
    const double bearable =
        noEffect * errorOnRows(formula, samples) + roundingError * spreadOf(samples.target, samples.weights);
    std::vector<Edits> edits;
    for (int index = 0; index <= formula.root(); ++index) {
        const Node& node = formula[index];
        if (!node.fitted || !node.name.empty() || draft.isLocked(index)) continue;
        if (std::abs(std::abs(node.value) - 1) < shownAsOne)
            edits.push_back({{index, Expression::number(std::copysign(1.0, node.value))}});
        else if (errorOnRows(formula.replaced(index, Expression::number(0)), samples) <= bearable)
            edits.push_back({{index, Expression::number(0)}});
    }
    return edits;
}

std::optional<Draft> withOneNumberLess(const Study& study, const Draft& draft, const std::stop_token& stop) {
    const std::vector<Edits> candidates = idleNumbersOf(draft, study.sample(rowsForComparing));
    if (candidates.empty()) return std::nullopt;
    const Comparison comparison(study);
    const double present = comparison.objective.ranked(draft.model.expression).length();
    for (const Edits& edits : candidates) {
        try {
            Revision revision(study, draft, edits);
            if (revision.tidy().rank(comparison, stop) <= present) return revision.finish({}, stop).draft;
        } catch (const InputError&) {
            continue;  // it would take a locked factor with it, or is undefined on a row
        }
    }
    return std::nullopt;
}

}  // namespace

Step withoutIdleNumbers(const Study& study, Step step, const std::stop_token& stop) {
    while (!stop.stop_requested()) {
        std::optional<Draft> simpler = withOneNumberLess(study, step.draft, stop);
        if (!simpler) break;
        step.draft = std::move(*simpler);
    }
    return step;
}

}  // namespace blockfit
