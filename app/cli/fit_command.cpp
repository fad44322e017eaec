#include "app/cli/commands.h"
#include "app/cli/files.h"
#include "app/cli/interruption.h"
#include "app/cli/option_values.h"
#include "app/cli/result_text.h"
#include "app/cli/start_values.h"
#include "app/cli/table_steps.h"
#include "app/cli/terminal.h"
#include "core/base/phrases.h"
#include "core/export/json_export.h"
#include "core/inference/started_law.h"
#include "core/laws/catalogue.h"
#include "core/problem/typed_expression.h"
#include "core/view/fit_wording.h"
#include "core/workbench/calls.h"
#include "core/workbench/fit_plan.h"
#include "core/workbench/workbench.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace blockfit::cli {
namespace {

/// The project to fit in, and the formula with its starts.
std::pair<Project, StartedFormula> plannedFit(const Arguments& arguments, ParameterStarts starts) {
    ColumnChoices columns = arguments.columns;
    Table table = withAskedSteps(readInputTable(arguments), columns);
    if (arguments.law.empty()) {
        columns.inputs.clear();  // the formula names them
        const FitPlan plan = planFit(table, columns, arguments.form);
        printNotes(plan.notes);
        return {tableProject(std::move(table), plan.columns, arguments.file, arguments, {.heldOutShare = 0}),
                {plan.formula, std::move(starts)}};
    }
    Project project = tableProject(std::move(table), columns, arguments.file, arguments, {.heldOutShare = 0});
    std::vector<std::string> notes;
    StartedFormula started = startedOnLaw(project, arguments.law, std::move(starts), notes);
    printNotes(notes);
    return {std::move(project), std::move(started)};
}

int fitAndReport(const Arguments& arguments, const ParameterStarts& starts) {
    const auto [start, planned] = plannedFit(arguments, starts);
    const Interruption interruption;
    const OwnFit own = withOwnFormula(start, planned.formula, planned.starts, interruption.token());
    printNotes(fitNotes(own));
    return saveAndPrint({{own.project}}, arguments.save, arguments.json ? fitJson(own) : fitText(own));
}

}  // namespace

int runFit(const Arguments& arguments) {
    if (arguments.form.empty() && arguments.law.empty()) throw InputError("--form is required, or else --law.");
    ParameterStarts starts;
    for (const auto& [name, value] : startValues(arguments.starts)) starts[name] = value;
    try {
        return fitAndReport(arguments, starts);
    } catch (const InputError& error) {
        throw pointedAt(error, arguments.form);
    }
}

int runLaws(const Arguments& arguments) {
    const std::shared_ptr<const Catalogue> laws = Catalogue::with(arguments.knowledge.ownLaws);
    std::string text;
    for (const Law& law : laws->laws())
        text += fmt::format("{} ({}): {}\n", oneLine(law.name), oneLine(law.field), law.textIn("x"));
    writeOutput({}, text);
    return exitSuccess;
}

}  // namespace blockfit::cli
