#include "app/cli/commands.h"
#include "app/cli/files.h"
#include "app/cli/result_text.h"
#include "app/cli/terminal.h"
#include "core/export/export.h"
#include "core/export/json_export.h"
#include "core/export/program_outline.h"
#include "core/inference/predict.h"
#include "core/inference/trajectories.h"
#include "core/project/project_file.h"
#include "core/view/wording.h"
#include "core/workbench/merge.h"
#include "core/workbench/workbench.h"

#include <fmt/format.h>

#include <algorithm>

namespace blockfit::cli {
namespace {

Equation chosenModel(const Project& project, const Arguments& arguments) {
    if (arguments.equationName.empty() && project.dynamics)
        throw InputError(
            "The project holds differential equations. Use forecast, or choose one state's rate with --target.");
    if (arguments.equationName.empty() && project.equations.size() > 1)
        throw InputError("The project has several targets. Choose one with --target.");
    const Equation& equation =
        project.equations[arguments.equationName.empty() ? 0 : project.equationNamed(arguments.equationName)];
    const std::vector<Model>& front = equation.summary.front;
    if (arguments.model > std::ssize(front))
        throw InputError(fmt::format("--model: the project's front has {}.", countText(front.size(), "model")));
    return arguments.model > 0 ? withChoice(equation, front[arguments.model - 1]) : equation;
}

ExportFormat formatOfFile(const std::filesystem::path& file) {
    for (const FormatInfo& info : exportFormats())
        if (file.extension() == info.extension) return info.format;
    throw InputError(fmt::format("Choose a --format: {}.", exportFormatNames()));
}

}  // namespace

int runPredict(const Arguments& arguments) {
    const Equation equation = chosenModel(openProject(inputPath(arguments.projects.front())), arguments);
    const Table table = readInputTable(arguments);
    std::optional<IntervalRequest> interval;
    if (arguments.level)
        interval = {*arguments.level, arguments.confidence ? IntervalKind::Confidence : IntervalKind::Prediction};
    const Prediction prediction = predict(equation, table, interval);
    printNotes(table.notes());
    printNotes(prediction.notes);
    writeOutput(arguments.output,
                [&](std::ostream& out) { writePrediction(out, table, prediction, arguments.status); });
    return exitSuccess;
}

int runForecast(const Arguments& arguments) {
    const Project project = openProject(inputPath(arguments.projects.front()));
    ForecastRequest request = arguments.forecast;
    std::optional<Table> drives;
    if (!arguments.file.empty()) request.drives = &drives.emplace(readInputTable(arguments));
    if (drives) printNotes(drives->notes());
    const Forecast result = forecast(project, request);
    printNotes(result.notes);
    writeOutput(arguments.output, [&](std::ostream& out) { writeTrajectory(out, project, result.trajectory); });
    return exitSuccess;
}

int runExport(const Arguments& arguments) {
    const std::filesystem::path output = arguments.output == "-" ? "" : arguments.output;
    ExportOptions options = arguments.exporting;
    options.format = arguments.format ? *arguments.format : formatOfFile(output);
    if (options.functionName.empty())
        options.functionName = output.empty() ? ExportOptions().functionName : pathText(output.stem());
    if (options.format == ExportFormat::Excel && output.extension() == ".csv") options.document = true;
    const Project project = openProject(inputPath(arguments.projects.front()));
    const bool whole = arguments.equationName.empty() && arguments.model == 0;
    const Export result = exportProject(whole ? project : Project{{chosenModel(project, arguments)}}, options);
    writeOutput(arguments.output, result.text);
    printLines(result.notes);
    return exitSuccess;
}

int runMerge(const Arguments& arguments) {
    std::vector<std::filesystem::path> paths(arguments.projects.size());
    std::ranges::transform(arguments.projects, paths.begin(), inputPath);
    const Merger merger = mergeProjects(paths);
    printLines(merger.losses);
    const Equation& equation = merger.equation;
    return saveAndPrint({{equation}}, arguments.save, arguments.json ? modelJson(equation) : searchText({{equation}}));
}

}  // namespace blockfit::cli
