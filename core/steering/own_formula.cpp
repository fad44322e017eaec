#include "core/steering/own_formula.h"

#include "core/score/assumptions.h"

namespace blockfit {

OwnFit withOwnFormula(Equation equation, std::string_view formula, const ParameterStarts& starts,
                      const std::stop_token& stop) {
    const Assumptions assumed(*equation.problem);
    FormulaFit fit =
        fitFormula(formula, *equation.problem, starts, assumed.mayBeCounts ? ErrorKind::Counts : assumed.errors, stop);
    const Study fitted(equation.problem, equation.split, {.expression = fit.expression, .noise = fit.noise});
    equation.ownModels.push_back(fitted.measured(fit.expression, Source::TypedFormula));
    equation.draft = Draft{equation.ownModels.back()};
    Estimates estimates = estimatesOf(fitted, *equation.draft);
    fit.converged = fit.converged && estimates.determinesAll();
    return {std::move(equation), std::move(fit), std::move(estimates)};
}

}  // namespace blockfit
