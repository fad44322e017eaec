#include "core/steering/own_formula.h"

#include "core/score/assumptions.h"

namespace blockfit {

OwnFit withOwnFormula(Project project, std::string_view formula, const ParameterStarts& starts,
                      const std::stop_token& stop) {
    const Assumptions assumed(*project.problem);
    FormulaFit fit =
        fitFormula(formula, *project.problem, starts, assumed.mayBeCounts ? ErrorKind::Counts : assumed.errors, stop);
    const Study fitted(project.problem, project.split, {.expression = fit.expression, .noise = fit.noise});
    project.ownModels.push_back(fitted.measured(fit.expression, std::string(ownFormulaSource)));
    project.draft = Draft{project.ownModels.back()};
    Estimates estimates = estimatesOf(fitted, *project.draft);
    fit.converged = fit.converged && estimates.determinesAll();
    return {std::move(project), std::move(fit), std::move(estimates)};
}

}  // namespace blockfit
