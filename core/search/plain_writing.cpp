#include "core/search/plain_writing.h"

#include "core/form/rewriting/rewriter.h"
#include "core/form/rewriting/writing.h"
#include "core/formula/groups.h"
#include "core/formula/parameters.h"

#include <algorithm>

namespace blockfit {
namespace {

/// Whether fitting has taken a law to where its name does not hold: to a wrong sign, or to one flank of a peak.
bool outgrewItsName(const Expression& formula, const Assumptions& assumptions) {
    if (!hasNamedParameters(formula)) return false;
    const std::vector<int> used = inTypicalGroup(formula).variables();
    if (used.size() != 1) return false;
    if (const std::optional<Law> law = assumptions.laws->lawWrittenAs(formula))
        return !assumptions.lawPrior.runsAs(*law, formula, used[0]);
    return std::ranges::any_of(assumptions.laws->laws(), [&](const Law& law) { return law.isSpelledAs(formula); });
}

}  // namespace

Expression plainlyWritten(const Ranked& ranked, const SearchedRows& rows) {
    const bool usersOwn = ranked.source.isUser() || !rows.problem.knowledge.partial.empty();
    if (usersOwn || ranked.isFinal || ranked.source == Source::LogisticLink) return ranked.expression;
    const Objective& objective = rows.archive.objective();
    // The user's options refer to parameters by their names, which must then stay.
    if (parametersNamedIn(rows.problem.knowledge).empty() && outgrewItsName(ranked.expression, objective.assumptions()))
        return withNeutralNames(ranked.expression, rows.problem.symbols());
    Expression plain = ranked.expression;
    if (!hasNamedParameters(plain)) {
        const Samples& samples = objective.samples();
        const Expression inShifted = objective.origins().inShifted(plain);
        const Expression written = rewritten(
            inShifted, Spelling::Plain,
            {samples.inputs, samples.target, objective.rows().positive(), ranked.noise.exact, rows.functions});
        if (written != inShifted) plain = objective.origins().inInputs(written);
    }
    plain = withOriginsMerged(plain);
    if (plain == ranked.expression) return plain;
    const bool losesItsName = ranked.isNamedLaw && !objective.assumptions().laws->lawWrittenAs(plain);
    return losesItsName || unmetConstraintsOf(plain, rows) > ranked.unmet ? ranked.expression : plain;
}

}  // namespace blockfit
