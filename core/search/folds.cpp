#include "core/search/folds.h"

#include "core/base/statistics.h"
#include "core/formula/evaluator.h"

namespace blockfit {
namespace {

Problem withoutRows(const Problem& problem, std::span<const std::uint32_t> keptBack) {
    std::vector<bool> out(problem.samples.rows());
    for (const std::uint32_t row : keptBack) out[row] = true;
    std::vector<std::uint32_t> rows;
    for (std::uint32_t row = 0; row < out.size(); ++row)
        if (!out[row]) rows.push_back(row);
    return {.inputs = problem.inputs,
            .target = problem.target,
            .samples = problem.samples.select(rows),
            .blackBox = problem.blackBox,
            .incomplete = problem.incomplete,
            .knowledge = problem.knowledge};
}

}  // namespace

std::vector<FoldResult> searchInFolds(const Problem& problem, std::span<const std::vector<std::uint32_t>> folds,
                                      const SearchOptions& options, const std::stop_token& stop,
                                      const std::function<void(const FoldResult&)>& onFold) {
    SearchOptions each = options;
    each.heldOutShare = 0;
    std::vector<FoldResult> results(folds.size());
    for (std::size_t i = 0; i < folds.size() && !stop.stop_requested(); ++i) {
        const Summary summary = searchOnce(withoutRows(problem, folds[i]), each, stop);
        if (summary.stopReason == StopReason::Stopped) break;
        const Expression& formula = summary.best().expression;
        results[i] = {formula,
                      evaluate(formula, problem.samples.select(folds[i], formula.variables()).inputs, folds[i].size())};
        if (onFold) onFold(results[i]);
    }
    return results;
}

ExpectedError errorOverFolds(const Samples& samples, std::span<const std::vector<std::uint32_t>> folds,
                             std::span<const FoldResult> results) {
    std::vector<double> predicted;
    std::vector<std::uint32_t> rows;
    for (std::size_t i = 0; i < folds.size(); ++i) {
        if (results[i].formula.empty()) return {};
        predicted.insert(predicted.end(), results[i].predicted.begin(), results[i].predicted.end());
        rows.insert(rows.end(), folds[i].begin(), folds[i].end());
    }
    return errorOnUnseenRows(ErrorBasis::Folds, predicted, samples, rows, spreadOf(samples.target));
}

}  // namespace blockfit
