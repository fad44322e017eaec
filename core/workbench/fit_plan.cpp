#include "core/workbench/fit_plan.h"

#include "core/base/code_points.h"
#include "core/base/input_error.h"
#include "core/formula/parse.h"
#include "core/formula/parse_tokens.h"
#include "core/formula/symbols.h"
#include "core/problem/problem_table.h"
#include "core/table/recipe_steps.h"
#include "core/view/wording.h"
#include "core/workbench/workbench.h"

#include <fmt/format.h>

#include <algorithm>

namespace blockfit {
namespace {

/// The left side as a formula in one column: y, log(y), 1/y. Empty for a mere label, such as f(x).
Expression responseOf(const ParsedFormula& form, const ParseOptions& columns) {
    try {
        const Expression response = parseExpression(form.leftSide, columns);
        return response.variables().size() == 1 ? response : Expression();
    } catch (const InputError&) {
        return {};
    }
}

/// Derives the left side as a column, and makes that the target.
void transformTarget(Table& table, const std::string& leftSide, FitPlan& plan) {
    if (!plan.columns.errorBars.empty() || !plan.columns.weights.empty())
        throw InputError(
            fmt::format("Error bars or weights of '{}' do not hold for {}.", plan.columns.target, leftSide));
    if (std::ranges::count(table.columns, leftSide, &Column::name) == 0)
        table = withStep(std::move(table), {StepKind::Derive, leftSide, leftSide});
    plan.columns.guessErrorBars = false;
    plan.columns.target = leftSide;
    plan.formula = withoutLeftSide(plan.formula, leftSide);
}

/// A left side that is no column as it stands may be one in another case, or a mere label.
void chooseTargetByLabel(const Table& table, const std::string& label, FitPlan& plan) {
    ColumnChoices& columns = plan.columns;
    for (const Column& column : table.columns)
        if (lowerCased(withoutUnit(column.name)) == lowerCased(withoutUnit(label)) &&
            std::ranges::count(columns.inputs, column.name) == 0) {
            columns.target = column.name;
            return;
        }
    plan.notes.push_back(fmt::format("{} is no column, so the target is {}.", inQuotes(label),
                                     inQuotes(table.columns[selectColumns(table, columns).target].name)));
}

}  // namespace

std::string withoutLeftSide(const std::string& formula, const std::string& leftSide) {
    if (leftSide.empty()) return formula;
    const std::size_t start = formula.find(leftSide);
    const std::size_t sign = formula.find('=', start == std::string::npos ? 0 : start + leftSide.size());
    if (sign == std::string::npos) return formula;
    return std::string(toCodePoints(formula.substr(0, sign + 1)).size(), ' ') + formula.substr(sign + 1);
}

FitPlan planFit(Table& table, const ColumnChoices& columns, const std::string& formula) {
    std::vector<std::string> names;
    for (const Column& column : table.columns)
        if (!column.values.empty() || column.kind == ColumnKind::Date) names.push_back(column.name);
    const std::vector<std::string> symbols = makeSymbols(names);
    const ParsedFormula form = parseFormula(formula, {symbols, names});

    FitPlan plan{columns, formula};
    for (const int variable : form.expression.variables())
        if (variable < std::ssize(names)) plan.columns.inputs.push_back(names[variable]);
    if (plan.columns.inputs.empty())
        throw InputError(fmt::format("The formula uses no column. Write it in {}.", listText(symbols)));

    const Expression response = responseOf(form, {symbols, names});
    if (response.empty()) {
        if (plan.columns.target.empty() && !form.leftSide.empty() && !isEquationSide(form.leftSide))
            chooseTargetByLabel(table, form.leftSide, plan);
        return plan;
    }
    const std::string& name = names[response.variables().front()];
    const int target = table.findColumn(name);
    if (!plan.columns.target.empty() && table.findColumn(plan.columns.target) != target)
        throw InputError(fmt::format("The left side is in '{}', but the target is '{}'.", name, plan.columns.target));
    if (std::ranges::count(plan.columns.inputs, name) > 0)
        throw InputError(fmt::format("'{}' is on both sides of the formula.", name));
    plan.columns.target = name;
    if (response.nodes().size() > 1) transformTarget(table, form.leftSide, plan);
    return plan;
}

EquationFitPlan planFit(const Equation& equation, const std::string& formula) {
    const Problem& problem = *equation.problem;
    const std::string leftSide = splitFormula(formula).leftSide;
    const std::string& target = problem.target.name;
    if (leftSide == target && isEquationSide(leftSide)) return {equation, withoutLeftSide(formula, leftSide)};
    const auto derivation = std::ranges::find(problem.recipe.steps, target, &RecipeStep::column);
    if (!leftSide.empty() && derivation != problem.recipe.steps.end() && derivation->text == target)
        throw InputError(fmt::format("The target is now {0}, so write {0} = or no left side. Undo goes back.", target));
    if (!isEquationSide(leftSide)) return {equation, formula};

    auto [table, selection] = tableOf(problem);
    FitPlan plan = planFit(table, {.target = target, .weights = selection.weightColumn < 0 ? "" : "given"}, formula);
    if (plan.columns.target != leftSide)
        throw InputError(fmt::format("The left side must be a formula in '{}' alone.", target), 0);
    selection.target = table.findColumn(leftSide);
    // What was known of the target's values and errors does not hold for the new one.
    const Knowledge& known = problem.knowledge;
    Problem transformed = withKnowledge(makeProblem(table, selection).problem, {.parameters = known.parameters,
                                                                                .shared = known.shared,
                                                                                .byGroup = known.byGroup,
                                                                                .random = known.random,
                                                                                .ownLaws = known.ownLaws});
    return {startEquation(std::make_shared<const Problem>(std::move(transformed)), equation.source, equation.options),
            std::move(plan.formula)};
}

}  // namespace blockfit
