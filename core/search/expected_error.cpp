#include "core/search/expected_error.h"

#include "core/formula/evaluator.h"

#include <algorithm>

namespace blockfit {

ExpectedError expectedErrorOf(const Ranked& ranked, const Model& model, const SearchedRows& rows) {
    const Samples& samples = rows.problem.samples;
    constexpr std::size_t enoughRows = 20000;
    const std::vector<int> used = ranked.expression.variables();
    if (rows.heldOutUnseen && !ranked.isFinal) {
        const Samples heldOut =
            samples.select(std::span(rows.split.heldOut).first(std::min(enoughRows, rows.split.heldOut.size())), used);
        const Errors errors =
            errorsOf(evaluate(ranked.expression, heldOut.inputs, heldOut.rows()), heldOut.target, model.spread);
        // New rows will not be met much better than those that were fitted: such held-out rows are a lucky draw.
        constexpr double mostLuck = 1.25;
        if (mostLuck * errors.rmse >= model.overall().rmse) return {ErrorBasis::HeldOut, errors};
    }
    return leaveOneOutError(model, samples.select(rows.split.firstRows(enoughRows), used));
}

}  // namespace blockfit
