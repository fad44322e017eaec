#include "core/search/expected_error.h"

#include "core/formula/evaluator.h"

#include <algorithm>

namespace blockfit {

ExpectedError expectedErrorOf(const Ranked& ranked, const Model& model, const SearchedRows& rows) {
    const Samples& samples = rows.problem.samples;
    constexpr std::size_t enoughRows = 20000;
    const std::vector<int> used = ranked.expression.variables();
    if (rows.heldOutUnseen && !ranked.isFinal) {
        const std::span heldOut = std::span(rows.split.heldOut).first(std::min(enoughRows, rows.split.heldOut.size()));
        const std::vector<double> predicted =
            evaluate(ranked.expression, samples.select(heldOut, used).inputs, heldOut.size());
        return errorOnUnseenRows(ErrorBasis::HeldOut, predicted, samples, heldOut, model.spread);
    }
    return leaveOneOutError(model, samples.select(rows.split.firstRows(enoughRows), used));
}

}  // namespace blockfit
