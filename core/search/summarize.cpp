#include "core/search/summarize.h"

#include "core/base/parallel.h"
#include "core/base/phrases.h"
#include "core/base/statistics.h"
#include "core/formula/evaluator.h"
#include "core/formula/groups.h"
#include "core/formula/parameters.h"
#include "core/score/posterior.h"
#include "core/score/series.h"
#include "core/search/censored_ranking.h"
#include "core/search/expected_error.h"
#include "core/search/final_fit.h"
#include "core/search/next_measurement.h"
#include "core/search/plain_writing.h"
#include "core/search/tolerance_summary.h"
#include "core/search/verdict.h"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>

namespace blockfit {
namespace {

/// Once the budget is spent on a large table, only short formulas of the front are measured, and only for this long.
constexpr int sizeForTheRest = 8;
constexpr double secondsForTheRest = 0.03;
constexpr std::size_t rowsMeasuredAtOnce = 50000;
constexpr std::size_t rowsAveragedOver = 5000;

/// The likelihood's size of the noise is a mean over the rows. The usual estimate is over the degrees of freedom.
NoiseEstimate withFreedomAllowedFor(NoiseEstimate noise, int constants, std::size_t rows) {
    const auto kept = static_cast<double>(rows - noise.outliers);
    if (noise.exact || noise.isOfEvents() || !noise.populations.empty() || kept <= constants) return noise;
    const double factor = std::sqrt(kept / (kept - constants));
    noise.absolute *= factor;
    noise.relative *= factor;
    noise.outlierLimit /= factor;
    return noise;
}

/// Refits a formula on all the rows, under its own noise.
Model measuredOnAll(const Ranked& ranked, const SearchedRows& rows, Budget* budget) {
    const Samples& samples = rows.problem.samples;
    auto [formula, noise] = finalFitOf(ranked, rows, budget);
    Model model = measureModel(std::move(formula), samples, rows.split, ranked.source, noise.ceiling);
    // Rows that the search did not see may be outliers too, or may break a formula that was exact on the others.
    constexpr double roundingAtMost = 1e-5;
    const bool exactOnAll = noise.exactOnEveryRow() && model.overall().relative < roundingAtMost;
    if (noise.exactOnEveryRow()) noise = {.exact = exactOnAll};
    if (noise.outliers > 0) noise.outliers = outlierRows(model.expression, noise, samples).size();
    model.noise = withFreedomAllowedFor(
        noise, ranked.constants + rows.archive.objective().furtherGroupValuesOf(model.expression), samples.rows());
    model.expected = exactOnAll && !ranked.saturatedInput && !isTruncatedSeries(ranked, rows.archive.objective())
                         ? ExpectedError{ErrorBasis::Exact, model.overall()}
                         : expectedErrorOf(ranked, model, rows);
    return model;
}

bool isDefinedEverywhere(const Model& model) {
    return std::isfinite(model.overall().rmse);
}

/// A rewritten formula may have a pole of its own, which cancels, on a row that the search did not see.
Model finalModel(const Ranked& ranked, const SearchedRows& rows, Budget* budget) {
    Ranked plain = ranked;
    plain.expression = plainlyWritten(ranked, rows);
    Model model = measuredOnAll(plain, rows, budget);
    return isDefinedEverywhere(model) || plain.expression == ranked.expression ? model
                                                                               : measuredOnAll(ranked, rows, budget);
}

/// Empties each model that earned its place by being shorter than a closer one, and is not so as they are now written.
void dropOvertaken(std::vector<Model>& models, std::span<const Ranked* const> ranking, std::size_t recommended) {
    for (std::size_t i = 0; i < models.size(); ++i) {
        for (std::size_t other = 0; other < models.size() && i != recommended; ++other) {
            const bool isYardstick = isPlane(ranking[i]->form) && !ranking[other]->noise.exact;
            if (!isYardstick && !models[other].expression.empty() && isDefinedEverywhere(models[other]) &&
                ranking[other]->noise.nats <= ranking[i]->noise.nats &&
                ranking[other]->expression.size() > ranking[i]->expression.size() &&
                models[other].expression.size() <= models[i].expression.size())
                models[i].expression = {};
        }
    }
}

/// The measured models that are worth showing beside the recommended one, shortest first.
std::vector<Model> frontAround(const Model& recommended, const std::vector<Model>& models) {
    std::vector<Model> front;
    std::ranges::copy_if(models, std::back_inserter(front), [&](const Model& model) {
        constexpr double overfitted = 1.1;
        const bool longerAndWorse = model.expression.size() > recommended.expression.size() &&
                                    model.leading().rmse > overfitted * recommended.leading().rmse &&
                                    model.overall().rmse < recommended.overall().rmse;
        // Another writing of the same curve has the same size and error, as nearly as two fits agree.
        const auto isTheSame = [&](const Model& other) {
            constexpr double convergence = 1e-5;
            return other.expression.size() == model.expression.size() &&
                   std::abs(other.overall().rmse - model.overall().rmse) <= convergence * model.overall().rmse;
        };
        return &model == &recommended || (!model.expression.empty() && isDefinedEverywhere(model) && !longerAndWorse &&
                                          !isTheSame(recommended) && std::ranges::none_of(front, isTheSame));
    });
    std::ranges::sort(front, {},
                      [](const Model& model) { return std::pair(model.expression.size(), -model.overall().rmse); });
    return front;
}

/// The short list, and the further shapes that bands average over. Each needs a pass over the rows whenever a band is
/// drawn, so a large table keeps only the former.
void addPosterior(Summary& summary, const Posterior& posterior, const SearchedRows& rows, Budget* budget) {
    constexpr std::size_t mostShapes = 24;
    constexpr double leastOdds = 1e-3;
    summary.probability = posterior.recommended().probability;
    std::vector<const Posterior::Shape*> shapes = posterior.shortList();
    const std::size_t listed = shapes.size();
    for (const Posterior::Shape& shape : posterior.shapes())
        if (shapes.size() < mostShapes && rows.problem.samples.rows() <= rowsAveragedOver &&
            shape.probability > leastOdds * posterior.shapes().front().probability &&
            &shape != &posterior.recommended() && std::ranges::count(shapes, &shape) == 0)
            shapes.push_back(&shape);
    std::vector<Model> models(shapes.size());
    parallelFor(shapes.size(), [&](std::size_t i) {
        if (budget != nullptr && budget->spent()) return;
        const Ranked& formula = *shapes[i]->formula;
        models[i] = i < listed ? finalModel(formula, rows, budget) : measuredOnAll(formula, rows, budget);
    });
    for (std::size_t i = 0; i < shapes.size(); ++i) {
        if (models[i].expression.empty() || !isDefinedEverywhere(models[i])) continue;
        Rival rival{std::move(models[i]), std::log(posterior.recommended().probability / shapes[i]->probability),
                    std::vector(rows.problem.inputs.size(), std::numeric_limits<double>::quiet_NaN())};
        if (i < listed) chooseNextMeasurement(rival, summary.best(), rows);
        (i < listed ? summary.rivals : summary.unlisted).push_back(std::move(rival));
    }
}

std::size_t rowsWithGapsFor(const Problem& problem, std::span<const int> used) {
    const Samples further = problem.furtherRowsFor(used);
    const NoiseEstimate limits{.ceiling = problem.knowledge.ceiling.value_or(HUGE_VAL)};
    std::size_t count = 0;
    for (std::size_t row = 0; row < further.rows(); ++row) count += limits.isCensored(further, row) ? 0 : 1;
    return count;
}

/// The reader must know when more than the rows chose the formula.
void noteAgreementWithNature(Summary& summary, const Ranked& best, const Archive& archive) {
    const Agreement agreement = archive.objective().agreementWithNatureOf(best);
    if (agreement.nats > 1)
        summary.notes.push_back(fmt::format("A fitted constant or its inverse has the dimension of {}, and agrees with "
                                            "its value in SI units. That counted in the formula's favour.",
                                            agreement.name));
}

Summary withIdleInputs(Summary summary, const Problem& problem) {
    const std::vector<int> used = summary.best().expression.variables();
    for (int v = 0; v < static_cast<int>(problem.inputs.size()); ++v)
        if (!std::ranges::binary_search(used, v)) summary.idleInputs.push_back(v);
    return summary;
}

}  // namespace

Summary summaryOf(std::vector<const Ranked*> ranking, std::span<const Ranked* const> contenders,
                  const SearchedRows& rows, Budget& budget) {
    const Problem& problem = rows.problem;
    if (const WorstCase* worstCase = rows.archive.objective().worstCase())
        return withIdleInputs(toleranceSummaryOf(ranking, rows, *worstCase, budget), problem);
    std::ranges::stable_sort(ranking, {}, &Ranked::length);
    std::vector<const Ranked*> shapes(contenders.begin(), contenders.end());
    // Censored rows may favour any formula of the front, so all of those contend.
    constexpr std::size_t mostRankedAgain = 12;
    std::vector<const Ranked*> both = ranking;
    std::copy_n(shapes.begin(), std::min(shapes.size(), mostRankedAgain), std::back_inserter(both));
    const std::vector<Ranked> censored = rankedWithCensoredRows(both, rows);
    if (!censored.empty()) {
        for (std::size_t i = 0; i < both.size(); ++i) both[i] = &censored[i];
        std::copy_n(both.begin(), ranking.size(), ranking.begin());
        if (!shapes.empty()) shapes = std::move(both);
        for (auto* list : {&ranking, &shapes}) std::ranges::stable_sort(*list, {}, &Ranked::length);
    }
    std::optional<Posterior> posterior;
    if (!shapes.empty() && std::isfinite(shapes.front()->length())) {
        const Ranked* first = posterior.emplace(shapes, rows.archive.objective()).recommended().formula;
        std::erase_if(ranking, [first](const Ranked* each) { return each->expression == first->expression; });
        ranking.insert(ranking.begin(), first);
    }
    const bool large = problem.samples.rows() >= rowsMeasuredAtOnce;
    Budget* limit = large ? &budget : nullptr;
    std::vector<Model> models(ranking.size());
    const auto finish = [&](std::size_t i) { models[i] = finalModel(*ranking[i], rows, limit); };
    // The best-ranked comes first, and gives way only if it is undefined on a row that the search did not see.
    std::size_t chosen = 0;
    for (finish(0); !isDefinedEverywhere(models[chosen]) && chosen + 1 < models.size();) finish(++chosen);
    const Model& recommended = models[chosen];
    const bool cutShort = large && budget.spent() && !ranking[chosen]->isFinal && !recommended.noise.exact;

    Summary summary;
    const double deadline = budget.elapsed() + secondsForTheRest;
    parallelFor(models.size() - chosen, [&](std::size_t i) {
        if (i == 0)
            giveVerdict(summary, *ranking[chosen], recommended, rows);
        else if (!large || !budget.spent() ||
                 (budget.elapsed() < deadline && ranking[chosen + i]->expression.size() <= sizeForTheRest))
            finish(chosen + i);
    });
    dropOvertaken(models, ranking, chosen);
    summary.front = frontAround(recommended, models);
    summary.recommended = std::ranges::find(summary.front, recommended) - summary.front.begin();
    if (posterior && chosen == 0 && rows.wantsRivals) addPosterior(summary, *posterior, rows, limit);

    const std::vector<int> used = recommended.expression.variables();
    noteAgreementWithNature(summary, *ranking[chosen], rows.archive);
    if (cutShort)
        summary.notes.push_back(fmt::format("The search ended before the constants were refitted on all the rows: they "
                                            "rest on {} of them. Continue the search, or allow it more time.",
                                            rows.seen.size()));
    else if (const std::size_t further = rowsWithGapsFor(problem, used); further > 0 && !recommended.noise.exact)
        summary.notes.push_back(
            fmt::format("The constants were also fitted to {} with gaps only in inputs that the formula does not use.",
                        countText(further, "row")));
    return withIdleInputs(std::move(summary), problem);
}

}  // namespace blockfit
