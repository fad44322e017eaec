#include "core/workbench/fit_plan.h"

#include "core/base/code_points.h"
#include "core/base/input_error.h"
#include "core/formula/parse.h"
#include "core/formula/symbols.h"
#include "core/workbench/wording.h"
#include <algorithm>
#include <cmath>
#include <fmt/format.h>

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

/// Puts the values of the left side in the place of their column, and takes that side out of the formula.
void transformTarget(Column& target, const Expression& response, const std::string& leftSide, FitPlan& plan) {
    if (!plan.columns.errorBars.empty() || !plan.columns.weights.empty())
        throw InputError(fmt::format("Error bars or weights of '{}' do not hold for {}.", target.name, leftSide));
    plan.columns.guessErrorBars = false;
    const std::vector<int> toFirst(response.variables().back() + 1, 0);
    target.values = evaluate(response.renumbered(toFirst), {target.values}, target.values.size());
    for (double& value : target.values) value = std::isfinite(value) ? value : NAN;
    plan.columns.target = target.name = leftSide;
    plan.formula.erase(0, plan.formula.find('=', plan.formula.find(leftSide) + leftSide.size()) + 1);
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

FitPlan planFit(Table& table, const ColumnChoices& columns, const std::string& formula) {
    std::vector<std::string> names;
    for (const Column& column : table.columns)
        if (!column.values.empty()) names.push_back(column.name);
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
    if (response.nodes().size() > 1) transformTarget(table.columns[target], response, form.leftSide, plan);
    return plan;
}

}  // namespace blockfit
