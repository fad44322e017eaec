#include "app/cli/commands.h"
#include "app/cli/files.h"
#include "app/cli/interruption.h"
#include "app/cli/result_text.h"
#include "app/cli/terminal.h"
#include "core/export/json_export.h"
#include "core/project/project_file.h"
#include "core/view/wording.h"
#include "core/workbench/workbench.h"

#include <fmt/format.h>

namespace blockfit::cli {
namespace {

std::string foldProgressText(const Validation& validation) {
    const std::string ended =
        fmt::format("{} of {} ended", validation.folds.size(), countText(validation.planned, "fold"));
    return validation.folds.empty() ? ended
                                    : ended + ", RMSE on the rows left out " + errorText(validation.errors.rmse);
}

}  // namespace

int runValidate(const Arguments& arguments) {
    const Interruption interruption;
    Equation equation = openEquation(inputPath(arguments.projects.front()));
    SearchOptions options = equation.options;
    options.seconds = arguments.foldSeconds.value_or(options.seconds);
    options.threads = arguments.foldThreads.value_or(options.threads);
    Validation latest;
    {
        ProgressLine line;
        equation = validated(equation, arguments.validation, options, interruption.token(), [&](const Validation& now) {
            latest = now;
            line.show(foldProgressText(now));
        });
    }
    return saveAndPrint({{equation}}, arguments.save,
                        arguments.json ? validationJson(equation, latest) : validationText(equation, latest));
}

}  // namespace blockfit::cli
