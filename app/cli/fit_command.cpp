#include "app/cli/commands.h"
#include "app/cli/files.h"
#include "app/cli/interruption.h"
#include "app/cli/option_values.h"
#include "app/cli/result_text.h"
#include "app/cli/terminal.h"
#include "core/data/symbols.h"
#include "core/data/typed_expression.h"
#include "core/expr/parse.h"
#include "core/io/json_export.h"
#include "core/io/wording.h"

#include <fmt/format.h>

#include <algorithm>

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

/// The inputs are just the columns that the formula names, so that a gap in another column costs no row.
ColumnChoices columnsOfForm(const Table& table, const Arguments& arguments) {
    std::vector<std::string> names;
    for (const Column& column : table.columns)
        if (!column.values.empty()) names.push_back(column.name);
    const std::vector<std::string> symbols = makeSymbols(names);
    const ParsedForm form = parseForm(arguments.form, {symbols, names});

    ColumnChoices columns = arguments.columns;
    for (std::size_t i = 0; i < names.size() && columns.target.empty(); ++i)
        if (form.leftSide == names[i] || form.leftSide == symbols[i]) columns.target = names[i];
    for (const int variable : form.expression.variables())
        if (variable < std::ssize(names)) columns.inputs.push_back(names[variable]);
    if (columns.inputs.empty())
        throw InputError(fmt::format("The formula uses no column. Write it in {}.", listText(symbols)));
    return columns;
}

int fitAndReport(const Arguments& arguments, const ParameterStarts& starts) {
    const Table table = readInputTable(arguments);
    Project project = tableProject(table, columnsOfForm(table, arguments), arguments.file);
    const Problem& problem = *project.problem;
    const Interruption interruption;
    const FormulaFit fit = fitFormula(arguments.form, problem.inputs, problem.samples, starts, interruption.token());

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
