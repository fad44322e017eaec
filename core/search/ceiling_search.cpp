#include "core/search/ceiling_search.h"

#include "core/fit/tied_top.h"
#include "core/search/summarize.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

struct SplitProblem {
    Problem problem;
    RowSplit split;
};

/// The rows at the ceiling join the censored ones.
SplitProblem censoredAt(double ceiling, const Problem& whole, const RowSplit& split) {
    const std::vector<double>& target = whole.samples.target;
    std::vector<std::uint32_t> below;
    std::vector<std::uint32_t> clipped;
    std::vector<std::uint32_t> places(target.size());
    for (std::uint32_t row = 0; row < target.size(); ++row) {
        places[row] = static_cast<std::uint32_t>(below.size());
        (target[row] < ceiling ? below : clipped).push_back(row);
    }
    SplitProblem part{whole, split};
    Problem& problem = part.problem;
    problem.samples = whole.samples.select(below);
    problem.incomplete = whole.samples.select(clipped);
    if (whole.incomplete.rows() > 0) problem.incomplete.append(whole.incomplete);
    problem.knowledge.ceiling = ceiling;
    problem.labels.clear();
    problem.lines.clear();
    for (const std::uint32_t row : below) problem.lines.push_back(static_cast<std::uint32_t>(whole.lineOf(row)));
    for (std::vector<std::uint32_t>* rows : {&part.split.training, &part.split.heldOut}) {
        std::erase_if(*rows, [&](std::uint32_t row) { return target[row] >= ceiling; });
        for (std::uint32_t& row : *rows) row = places[row];
    }
    return part;
}

bool leavesEnoughRows(double ceiling, const Problem& problem, const RowSplit& split) {
    constexpr std::ptrdiff_t fewestRows = 6;
    const auto isBelow = [&](std::uint32_t row) { return problem.samples.target[row] < ceiling; };
    return std::ranges::count_if(split.training, isBelow) >= fewestRows;
}

Summary censoredSearch(const SearchOfRows& search, double ceiling, const Problem& problem, const RowSplit& split,
                       const SearchOptions& options, std::span<const Model> earlier) {
    const SplitProblem part = censoredAt(ceiling, problem, split);
    Summary summary = search(part.problem, part.split, options, earlier);
    const auto onEveryRow = [&](Model& model) {
        Expression formula = model.expression;
        const bool isLimited = formula[formula.root()].op == Op::Min;
        if (!problem.knowledge.ceiling && !isLimited && !formula.variables().empty())
            formula = Expression::binary(Op::Min, std::move(formula), Expression::number(ceiling));
        model.noise.ceiling = ceiling;
        const ExpectedError expected = model.expected;
        model = remeasured(model, std::move(formula), problem.samples, split);
        model.expected = expected;
    };
    summary.forEachModel(onEveryRow);
    return summary;
}

}  // namespace

Summary searchedBelowCeiling(const SearchOfRows& search, const Problem& problem, const RowSplit& split,
                             const SearchOptions& options, std::span<const Model> earlier,
                             const std::stop_token& stop) {
    const std::optional<double> stated = problem.knowledge.ceiling;
    if (stated && *stated <= problem.target.max && leavesEnoughRows(*stated, problem, split))
        return censoredSearch(search, *stated, problem, split, options, earlier);
    const std::optional<TiedTop> top = stated || problem.blackBox ? std::nullopt : tiedTopOf(problem.samples);
    if (!top || !leavesEnoughRows(top->value, problem, split)) return search(problem, split, options, earlier);

    // An exact law may have a flat top, and rounding makes ties too. Only a first search can tell.
    Summary first = search(problem, split, options.part(0.5), earlier);
    const NoiseEstimate& noise = first.best().noise;
    const bool isClipped = !top->mayBeChance(top->deviationUnder(noise, problem.samples));
    const SearchOptions rest = options.part(1, first.seconds.total, first.evaluations);
    if (noise.exactOnEveryRow() || stop.stop_requested() || rest.seconds <= 0 ||
        (!isClipped && first.stopReason == StopReason::Finished))
        return first;
    Summary second = isClipped ? censoredSearch(search, top->value, problem, split, rest, {})
                               : search(problem, split, rest, first.front);
    addEarlierWork(second, first.evaluations, first.seconds.total);
    // The flat top may be a piece of the law that no ceiling explains.
    constexpr double clearlyWorse = 1.5;
    if (second.best().overall().rmse < clearlyWorse * first.best().overall().rmse) return second;
    first.evaluations = second.evaluations;
    first.seconds = second.seconds;
    return first;
}

}  // namespace blockfit
