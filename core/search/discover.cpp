#include "core/search/discover.h"

#include "core/base/input_error.h"
#include "core/base/parallel.h"
#include "core/base/statistics.h"
#include "core/formula/evaluator.h"
#include "core/formula/parameters.h"
#include "core/formula/thresholds.h"
#include "core/problem/design_points.h"
#include "core/search/ceiling_search.h"
#include "core/search/converted_searches.h"
#include "core/search/folds.h"
#include "core/search/summarize.h"
#include "core/search/worst_point.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace blockfit {
namespace {

constexpr std::size_t foldCount = 5;
constexpr double shareForFolds = 0.2;
constexpr double mostForFolds = 0.5;

Summary searchedBy(Run& run, std::span<const Model> earlier, const ConvertedSearches* converted = nullptr) {
    Summary summary;
    withThreads(run.options().threads, [&] {
        for (const Model& model : earlier)
            if (run.problem().knowledge.tolerance || !considerWithConversions(run, model))
                run.archive().admit(run.archive().objective().ranked(model.expression, model.source));
        run.search();
        if (converted != nullptr) converted->offerTo(run);
        summary = run.finish();
    });
    if (converted != nullptr) converted->complete(summary);
    // An earlier formula has since been fitted to the held-out rows, so only what was measured then still holds.
    for (Model& model : summary.front)
        if (const auto same = std::ranges::find(earlier, model.expression, &Model::expression);
            same != earlier.end() && same->expected.basis != ErrorBasis::None)
            model.expected = same->expected;
    return summary;
}

/// A fold's search that is much shorter than the real one finds a worse formula, and so overstates the error. Each may
/// take twice the work that found the formula. Where the time would not give each even that work once, fewer folds are
/// run: the error then rests on fewer rows, which its standard error shows.
void measureInFolds(Summary& summary, Run& run, const ConvertedSearches& converted, const SearchOptions& asked,
                    const std::stop_token& stop) {
    constexpr std::uint64_t leastEvaluations = 1500;
    constexpr std::size_t fewestFolds = 2;
    constexpr std::size_t fewestRows = 16;
    const Samples& samples = run.problem().samples;
    const std::vector<std::vector<std::uint32_t>> folds = interiorFoldsOf(run.problem(), foldCount, run.options().seed);
    std::size_t fewest = 0;
    for (std::size_t rows = 0; fewest < folds.size() && (fewest < fewestFolds || rows < fewestRows);)
        rows += folds[fewest++].size();

    const std::uint64_t toBest = std::max(run.evaluationsToBest(), converted.evaluationsToBest());
    SearchOptions options =
        asked.part(mostForFolds / foldCount).cappedAt(converted.searches() * (leastEvaluations + 2 * toBest));
    const double secondsToBest = summary.seconds.total * static_cast<double>(converted.searches() * toBest) /
                                 static_cast<double>(summary.evaluations + 1);
    const double began = run.budget().elapsed();
    const double seconds = std::max(run.options().seconds - began, shareForFolds / 4 * asked.seconds);
    const SearchAim aim = summary.best().noise.exact ? SearchAim::Any : SearchAim::Approximation;
    run.enter(Phase::Checking);
    std::vector<FoldResult> results;
    for (std::size_t i = 0; i < folds.size(); ++i) {
        const double left = began + seconds - run.budget().elapsed();
        if (i >= fewest && left < secondsToBest) break;
        const double affordable = std::fmin(std::floor(left / secondsToBest), static_cast<double>(folds.size() - i));
        const double sharers = std::max({affordable, static_cast<double>(fewest) - static_cast<double>(i), 1.0});
        options.seconds = std::max(left / sharers, seconds / (2 * foldCount));
        results.push_back(searchWithout(run.problem(), folds[i], options, stop, aim));
        if (stop.stop_requested()) break;
    }
    const ExpectedError error = errorOverFolds(samples, std::span(folds).first(results.size()), results);
    if (!stop.stop_requested()) summary.front[summary.recommended].expected = error;
    const double spent = run.budget().elapsed() - began;
    summary.seconds.assemble += spent;
    summary.seconds.total += spent;
}

/// Every row, led by those that a formula misses most.
RowSplit withMissesFirst(const Samples& samples, const RowSplit& split, const Expression& formula) {
    constexpr std::size_t mostMisses = 40;
    constexpr double beyondRounding = 1e-6;
    const std::vector<double> predicted = evaluate(formula, samples.inputs, samples.rows());
    const double limit = beyondRounding * spreadOf(samples.target);
    RowSplit all{split.firstRows()};
    std::size_t moved = 0;
    for (std::uint32_t& row : all.training)
        if (moved < mostMisses && !(std::abs(predicted[row] - samples.target[row]) < limit))
            std::swap(row, all.training[moved++]);
    return all;
}

/// A formula was exact on the rows that the search saw, and not on others. Those are outliers or a part not yet found,
/// so the rest of the time goes to a search that sees them.
Summary searchedWithMisses(const Summary& first, Run& run, const RowSplit& split, const std::stop_token& stop,
                           const ProgressHandler& onProgress) {
    const Problem& problem = run.problem();
    const SearchOptions options = run.options().part(1, run.budget().elapsed(), first.evaluations);
    if (options.seconds <= 0 || options.maxEvaluations == 1) return first;
    const RowSplit all = withMissesFirst(problem.samples, split, first.best().expression);
    Run second(problem, all, options, stop, onProgress);
    Summary summary =
        searchedBy(second, std::array{Model{.expression = first.best().expression, .source = first.best().source}});
    for (Model& model : summary.front) model = remeasured(model, model.expression, problem.samples, split);
    summary.forgetPosterior();
    addEarlierWork(summary, first.evaluations, first.seconds.total);
    return summary;
}

Summary searchedAndChecked(const Problem& problem, const RowSplit& split, const SearchOptions& options,
                           std::span<const Model> earlier, const std::stop_token& stop,
                           const ProgressHandler& onProgress) {
    constexpr std::size_t fewestRowsForFolds = 6;
    const ConvertedSearches converted(problem, split, options, shareForFolds, stop, onProgress);
    Run run(problem, split, converted.optionsLeft(), stop, converted.progressHandler());
    const bool needsFolds =
        !run.sparesHeldOutRows() && !run.seesSomeGroups() && problem.samples.rows() >= fewestRowsForFolds;
    if (needsFolds)
        run.keepBack(std::min(mostForFolds, shareForFolds * (options.seconds / run.options().seconds)), 2 * foldCount);
    Summary summary = searchedBy(run, earlier, &converted);
    if (run.archive().solved() && !summary.best().noise.exact && summary.stopReason == StopReason::Finished)
        return searchedWithMisses(summary, run, split, stop, onProgress);
    if (run.budget().secondsLeft() <= 0) return summary;  // with no time for folds
    const ErrorBasis basis = summary.best().expected.basis;
    if (needsFolds && (basis == ErrorBasis::Constants || basis == ErrorBasis::None) && !stop.stop_requested())
        measureInFolds(summary, run, converted, options, stop);
    return summary;
}

/// A search sees only the first rows of a large table, and errors peak at the ends of the ranges.
RowSplit withEndsFirst(const Samples& samples, std::vector<std::uint32_t> rows) {
    std::vector<std::uint32_t> ends;
    for (const std::vector<double>& column : samples.inputs)
        std::ranges::copy(endRowsOf(column), std::back_inserter(ends));
    std::ranges::sort(ends);
    std::stable_partition(rows.begin(), rows.end(),
                          [&](std::uint32_t row) { return std::ranges::binary_search(ends, row); });
    return {std::move(rows)};
}

/// Every row counts, so none is held out, set aside or cross-validated. Units are not converted, since an approximation
/// has its own offsets and scales.
Summary searchedToTolerance(const Problem& problem, const RowSplit& split, const SearchOptions& options,
                            std::span<const Model> earlier, const std::stop_token& stop,
                            const ProgressHandler& onProgress) {
    const std::optional<Problem> wider = problem.blackBox ? std::optional(withBorderRows(problem)) : std::nullopt;
    const RowSplit all = withEndsFirst(wider ? wider->samples : problem.samples,
                                       wider ? splitFor(*wider, options).training : split.firstRows());
    Run run(wider ? *wider : problem, all, options, stop, onProgress);
    Summary summary = searchedBy(run, earlier);
    for (Model& model : summary.front) model = remeasured(model, model.expression, problem.samples, split);
    return summary;
}

}  // namespace

Summary discover(const Problem& problem, const RowSplit& split, const SearchOptions& options,
                 std::span<const Model> earlier, const std::stop_token& stop, const ProgressHandler& onProgress) {
    if (problem.knowledge.tolerance) return searchedToTolerance(problem, split, options, earlier, stop, onProgress);
    const auto search = [&](const auto&... asked) { return searchedAndChecked(asked..., stop, onProgress); };
    return searchedBelowCeiling(search, problem, split, options, earlier, stop);
}

Summary searchOnce(const Problem& problem, const SearchOptions& options, const std::stop_token& stop,
                   const ProgressHandler& onProgress, SearchAim aim) {
    const RowSplit split = splitFor(problem, options);
    if (problem.knowledge.tolerance) return searchedToTolerance(problem, split, options, {}, stop, onProgress);
    const ConvertedSearches converted(problem, split, options, 0, stop, onProgress);
    Run run(problem, split, converted.optionsLeft(), stop, converted.progressHandler());
    run.skipRivals();
    if (aim == SearchAim::Approximation) run.state().computed = false;
    Summary summary = searchedBy(run, {}, &converted);
    for (Model& model : summary.front)
        if (problem.knowledge.partial.empty()) model.expression = withoutNames(model.expression);
    return summary;
}

std::vector<Expression> bestFirst(const Summary& summary) {
    std::vector<Expression> formulas;
    formulas.reserve(summary.front.size());
    for (const Model& model : summary.front) formulas.push_back(model.expression);
    std::reverse(formulas.begin(), formulas.begin() + static_cast<std::ptrdiff_t>(summary.recommended) + 1);
    return formulas;
}

Summary discover(const Problem& problem, const SearchOptions& options, const std::stop_token& stop,
                 const ProgressHandler& onProgress) {
    return discover(problem, splitFor(problem, options), options, {}, stop, onProgress);
}

Summary rankModels(const Problem& problem, const RowSplit& split, const SearchOptions& options,
                   std::span<const Model> models) {
    Run run(problem, split, options, {}, {});
    Summary summary;
    withThreads(options.threads, [&] {
        run.enter(Phase::Assembling);
        std::vector<Offer> offers;
        for (const Model& model : models) {
            if (!problem.knowledge.tolerance && considerWithConversions(run, model)) continue;
            if (problem.knowledge.tolerance || hasNamedParameters(model.expression) ||
                hasThresholds(model.expression) || model.source == Source::LogisticLink)
                run.archive().admit(run.archive().objective().ranked(model.expression, model.source));
            else if (Gate::refusalOf(model.expression).empty())
                offers.push_back({run.archive().objective().formOf(model.expression), model.source});
        }
        run.archive().consider(std::move(offers), run.budget());
        summary = run.finish();
    });
    return summary;
}

Summary appraise(const Problem& problem, const RowSplit& split, const Model& model) {
    const SearchOptions options;
    Run run(problem, split, options, {}, {});
    const Ranked ranked = run.archive().objective().ranked(model.expression, model.source);
    return run.summarize({&ranked});
}

}  // namespace blockfit
