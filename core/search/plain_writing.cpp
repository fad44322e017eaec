#include "core/search/plain_writing.h"

#include "core/form/rewriting/rewriter.h"
#include "core/form/rewriting/writing.h"
#include "core/formula/parameters.h"

namespace blockfit {

Expression plainlyWritten(const Ranked& ranked, const SearchedRows& rows) {
    const bool usersOwn = ranked.source.isUser() || !rows.problem.knowledge.partial.empty();
    if (usersOwn || ranked.isFinal) return ranked.expression;
    const Objective& objective = rows.archive.objective();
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
