#include "app/cli/commands.h"
#include "app/cli/files.h"
#include "app/cli/interruption.h"
#include "app/cli/option_values.h"
#include "app/cli/result_text.h"
#include "app/cli/terminal.h"
#include "core/base/code_points.h"
#include "core/export/json_export.h"
#include "core/formula/parse.h"
#include "core/formula/symbols.h"
#include "core/problem/typed_expression.h"
#include "core/workbench/wording.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace blockfit::cli {
namespace {

ParameterStarts readStarts(std::span<const std::string> assignments) {
    ParameterStarts starts;
    for (const std::string& assignment : assignments) {
        const std::size_t sign = assignment.find('=');
        try {
            if (sign == 0 || sign == std::string::npos) throw InputError("Write NAME=VALUE, as in b1=0.5.");
            starts[assignment.substr(0, sign)] = parseBound(assignment.substr(sign + 1));
        } catch (const InputError& error) {
            throw InputError(fmt::format("--start {}: {}", assignment, error.what()));
        }
    }
    return starts;
}

/// What to fit to which columns.
struct FitPlan {
    ColumnChoices columns;
    std::string formula;
};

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
void chooseTargetByLabel(const Table& table, const std::string& label, ColumnChoices& columns) {
    for (const Column& column : table.columns)
        if (lowerCased(withoutUnit(column.name)) == lowerCased(withoutUnit(label)) &&
            std::ranges::count(columns.inputs, column.name) == 0) {
            columns.target = column.name;
            return;
        }
    printNotes(std::array{fmt::format("{} is no column, so the target is {}.", inQuotes(label),
                                      inQuotes(table.columns[selectColumns(table, columns).target].name))});
}

/// The inputs are just the columns that the formula names, so that a gap in another column costs no row.
FitPlan planFit(Table& table, const Arguments& arguments) {
    std::vector<std::string> names;
    for (const Column& column : table.columns)
        if (!column.values.empty()) names.push_back(column.name);
    const std::vector<std::string> symbols = makeSymbols(names);
    const ParsedFormula form = parseFormula(arguments.form, {symbols, names});

    FitPlan plan{arguments.columns, arguments.form};
    for (const int variable : form.expression.variables())
        if (variable < std::ssize(names)) plan.columns.inputs.push_back(names[variable]);
    if (plan.columns.inputs.empty())
        throw InputError(fmt::format("The formula uses no column. Write it in {}.", listText(symbols)));

    const Expression response = responseOf(form, {symbols, names});
    if (response.empty()) {
        if (plan.columns.target.empty() && !form.leftSide.empty() && !isEquationSide(form.leftSide))
            chooseTargetByLabel(table, form.leftSide, plan.columns);
        return plan;
    }
    const std::string& name = names[response.variables().front()];
    const int target = table.findColumn(name);
    if (!plan.columns.target.empty() && table.findColumn(plan.columns.target) != target)
        throw InputError(fmt::format("The left side is in '{}', but --target is '{}'.", name, plan.columns.target));
    if (std::ranges::count(plan.columns.inputs, name) > 0)
        throw InputError(fmt::format("'{}' is on both sides of the formula.", name));
    plan.columns.target = name;
    if (response.nodes().size() > 1) transformTarget(table.columns[target], response, form.leftSide, plan);
    return plan;
}

int fitAndReport(const Arguments& arguments, const ParameterStarts& starts) {
    Table table = readInputTable(arguments);
    const FitPlan plan = planFit(table, arguments);
    Project project = tableProject(table, plan.columns, arguments.file);
    const Problem& problem = *project.problem;
    const Interruption interruption;
    const FormulaFit fit = fitFormula(plan.formula, problem.inputs, problem.samples, starts, interruption.token());

    project.options.heldOutShare = 0;
    const Model model = measureModel(fit.expression, problem.samples, splitOf(project), "your formula");
    project.draft = Draft{model};
    project.ownModels = {model};
    std::vector<std::string> notes;
    if (!fit.converged) notes.emplace_back("The fit did not converge; this is the best so far. A --start may help.");
    printNotes(notes);
    return saveAndPrint(project, arguments.save,
                        arguments.json ? fitJson(problem, model, fit, notes) : fitText(project, fit));
}

}  // namespace

int runFit(const Arguments& arguments) {
    const ParameterStarts starts = readStarts(arguments.starts);
    checkDestination(arguments.save, {&arguments.file, 1});
    try {
        return fitAndReport(arguments, starts);
    } catch (const InputError& error) {
        throw pointedAt(error, arguments.form);
    }
}

}  // namespace blockfit::cli
