#include "app/cli/commands.h"
#include "app/cli/files.h"
#include "app/cli/interruption.h"
#include "app/cli/result_text.h"
#include "app/cli/terminal.h"
#include "core/base/phrases.h"
#include "core/export/set_export.h"
#include "core/inference/trajectories.h"
#include "core/workbench/calls.h"

#include <fmt/format.h>

// The commands that work on several projects at once: several targets, or the states of a system.

namespace blockfit::cli {
namespace {

ProjectSet searchSideBySide(const ProjectSet& set, const std::stop_token& stop) {
    ProgressLine line;
    SetProgressHandler onProgress;
    if (line.visible())
        onProgress = [&](std::size_t index, const Progress& now) {
            // The members take turns of a second on the one line.
            if (set.dynamics && static_cast<std::size_t>(now.seconds) % set.members.size() != index) return;
            const Project& member = set.members[index];
            line.show(member.problem->target.symbol + ": " +
                      progressText(now, member.options.seconds, member.problem->symbols()));
        };
    return searched(set, stop, onProgress);
}

std::string setText(const ProjectSet& set) {
    if (set.dynamics)
        return systemText(set) + fmt::format("\n{} in {:.2f} s.\n",
                                             countText(set.dynamics->series->samples.rows(), "row"),
                                             set.members.front().summary.seconds.total);
    std::string text;
    for (const Project& member : set.members) text += (text.empty() ? "" : "\n") + searchText(member);
    return text;
}

int searchAndReport(const StartedSet& started, const Arguments& arguments) {
    printNotes(started.notes);
    const Interruption interruption;
    const ProjectSet set = searchSideBySide(started.set, interruption.token());
    return saveAndPrint(set, arguments.save, arguments.json ? exportSet(set, {ExportFormat::Json}).text : setText(set));
}

}  // namespace

int runTargets(const Arguments& arguments) {
    return searchAndReport(startOnTargets(readInputTable(arguments), arguments.asked, sourceName(arguments.file)),
                           arguments);
}

int runDynamics(const Arguments& arguments) {
    return searchAndReport(startOnLog(readInputTable(arguments), arguments.asked, sourceName(arguments.file)),
                           arguments);
}

int runForecast(const Arguments& arguments) {
    const ProjectSet set = openProjectSet(inputPath(arguments.projects.front()));
    ForecastRequest request = arguments.forecast;
    std::optional<Table> drives;
    if (!arguments.file.empty()) request.drives = &drives.emplace(readInputTable(arguments));
    if (drives) printReadingNotes(*drives);
    const Forecast result = forecast(set, request);
    printNotes(result.notes);
    writeOutput(arguments.output, [&](std::ostream& out) { writeTrajectory(out, set, result.trajectory); });
    return exitSuccess;
}

}  // namespace blockfit::cli
