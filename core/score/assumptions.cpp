#include "core/score/assumptions.h"

#include "core/base/code_points.h"
#include "core/base/input_error.h"
#include "core/notation/print.h"

#include <algorithm>
#include <fmt/format.h>

namespace blockfit {
namespace {

void requireTargets(const Problem& problem, bool (*suits)(double), std::string_view need) {
    const std::vector<double>& target = problem.samples.target;
    if (const auto odd = std::ranges::find_if_not(target, suits); odd != target.end())
        throw InputError(fmt::format("{}, but {} is {} on {} {}.", need, inQuotes(problem.target.name),
                                     numberText(*odd, 6), problem.lines.empty() ? "row" : "line",
                                     problem.lineOf(odd - target.begin())));
}

}  // namespace

Assumptions::Assumptions(const Problem& problem)
    : errors(problem.knowledge.errors), dimensions(problem), constraints(problem),
      laws(Catalogue::with(problem.knowledge.ownLaws)), lawPrior(laws, problem), groupInput(problem.groupInput()) {
    if (problem.knowledge.tolerance) goal.emplace(problem);
    const ErrorFamily& family = familyOf(errors);
    if (family.suits != nullptr) requireTargets(problem, family.suits, family.need);
    if (family.variance != nullptr && !problem.samples.weights.empty())
        throw InputError("Counts and yes-or-no targets have errors of their own. Leave out the error bars or weights. "
                         "For k of n, give a row for each of the n trials.");
    if (!groupInput &&
        !(problem.knowledge.shared.empty() && problem.knowledge.byGroup.empty() && problem.knowledge.random.empty()))
        throw InputError("A parameter can be shared, by group or random only if a column names the groups.");
    for (const std::string& name : problem.knowledge.shared)
        if (std::ranges::count(problem.knowledge.byGroup, name) + std::ranges::count(problem.knowledge.random, name) >
            0)
            throw InputError(inQuotes(name) + " cannot be both shared and by group.");
    if (const std::optional<double> ceiling = problem.knowledge.ceiling) {
        if (!(*ceiling > problem.target.min))
            throw InputError(fmt::format("No row of {} is below the ceiling.", inQuotes(problem.target.name)));
        if (errors == ErrorKind::YesOrNo && std::isfinite(*ceiling))
            throw InputError("A yes-or-no target has no ceiling.");
    }
    const bool isCensored = problem.incomplete.hasCensoredRows();
    if (family.variance != nullptr && errors != ErrorKind::Counts && isCensored)
        throw InputError(fmt::format("{}, and no limit such as <1.", family.need));

    const std::vector<double>& target = problem.samples.target;
    if (errors != ErrorKind::Guess || !problem.samples.weights.empty() || problem.blackBox || goal ||
        target.size() < handfulOfRows || problem.target.min == problem.target.max)
        return;
    if (!isCensored && std::ranges::all_of(target, familyOf(ErrorKind::YesOrNo).suits)) errors = ErrorKind::YesOrNo;
    mayBeCounts = errors == ErrorKind::Guess && std::ranges::all_of(target, familyOf(ErrorKind::Counts).suits);
}

}  // namespace blockfit
