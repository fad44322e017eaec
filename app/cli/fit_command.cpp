#include "app/cli/commands.h"
#include "app/cli/files.h"
#include "app/cli/interruption.h"
#include "app/cli/option_values.h"
#include "app/cli/result_text.h"
#include "app/cli/terminal.h"
#include "core/export/json_export.h"
#include "core/problem/typed_expression.h"

#include <fmt/format.h>

#include "core/workbench/fit_plan.h"
#include "core/workbench/workbench.h"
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

int fitAndReport(const Arguments& arguments, const ParameterStarts& starts) {
    Table table = readInputTable(arguments);
    const FitPlan plan = planFit(table, arguments.columns, arguments.form);
    printNotes(plan.notes);
    const Project start = tableProject(table, plan.columns, arguments.file, {.heldOutShare = 0});
    const Interruption interruption;
    const auto [project, fit] = withOwnFormula(start, plan.formula, starts, interruption.token());
    std::vector<std::string> notes;
    if (!fit.converged) notes.emplace_back("The fit did not converge; this is the best so far. A --start may help.");
    printNotes(notes);
    return saveAndPrint(project, arguments.save, arguments.json ? fitJson(project, fit, notes) : fitText(project, fit));
}

}  // namespace

int runFit(const Arguments& arguments) {
    const ParameterStarts starts = readStarts(arguments.starts);
    try {
        return fitAndReport(arguments, starts);
    } catch (const InputError& error) {
        throw pointedAt(error, arguments.form);
    }
}

}  // namespace blockfit::cli
