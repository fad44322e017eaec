#include "core/search/folds.h"

#include "core/base/statistics.h"
#include "core/formula/evaluator.h"
#include "core/problem/design_points.h"
#include <algorithm>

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

std::vector<std::vector<std::uint32_t>> interiorFoldsOf(const Problem& problem, std::size_t count, std::uint64_t seed) {
    const Samples& samples = problem.samples;
    std::vector<std::vector<std::uint32_t>> folds = foldsOf(samples, count, seed);
    std::vector<std::vector<std::uint32_t>> interior = folds;
    for (int input = 0; input < std::ssize(samples.inputs); ++input) {
        if (input == problem.groupInput()) continue;
        const std::vector<double>& column = samples.inputs[input];
        for (const std::uint32_t end : endRowsOf(column)) {
            const auto isAtEnd = [&](std::uint32_t row) { return column[row] == column[end]; };
            const auto atEnd = std::ranges::count(column, column[end]);
            for (std::vector<std::uint32_t>& fold : interior)
                if (std::ranges::count_if(fold, isAtEnd) == atEnd) std::erase_if(fold, isAtEnd);
        }
    }
    std::erase(interior, std::vector<std::uint32_t>());
    std::size_t tested = 0;
    for (const std::vector<std::uint32_t>& fold : interior) tested += fold.size();
    const double leastShare = samples.inputs.size() == (problem.groupInput() ? 2 : 1) ? 0.5 : 0.75;
    return static_cast<double>(tested) >= leastShare * static_cast<double>(samples.rows()) ? interior : folds;
}

FoldResult searchWithout(const Problem& problem, std::span<const std::uint32_t> fold, SearchOptions options,
                         const std::stop_token& stop, SearchAim aim) {
    options.heldOutShare = 0;
    const Summary summary = searchOnce(withoutRows(problem, fold), options, stop, {}, aim);
    if (summary.stopReason == StopReason::Stopped) return {};
    const Expression& formula = summary.best().expression;
    return {formula, evaluate(formula, problem.samples.select(fold, formula.variables()).inputs, fold.size())};
}

std::vector<FoldResult> searchInFolds(const Problem& problem, std::span<const std::vector<std::uint32_t>> folds,
                                      const SearchOptions& options, const std::stop_token& stop,
                                      const std::function<void(const FoldResult&)>& onFold) {
    std::vector<FoldResult> results(folds.size());
    for (std::size_t i = 0; i < folds.size() && !stop.stop_requested(); ++i) {
        results[i] = searchWithout(problem, folds[i], options, stop);
        if (results[i].formula.empty()) break;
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
