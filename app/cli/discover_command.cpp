#include "app/cli/commands.h"
#include "app/cli/files.h"
#include "app/cli/interruption.h"
#include "app/cli/result_text.h"
#include "app/cli/terminal.h"
#include "core/export/export.h"
#include "core/notation/print.h"
#include "core/problem/examples.h"
#include "core/table/table_reader.h"
#include "core/view/progress_text.h"
#include "core/view/wording.h"
#include "core/workbench/calls.h"
#include "core/workbench/option_texts.h"
#include "core/workbench/simulation.h"
#include "core/workbench/table_steps.h"

#include <fmt/format.h>

namespace blockfit::cli {
namespace {

const Example& exampleNamed(const std::string& id) {
    std::vector<std::string> ids;
    for (const Example& example : examples()) {
        if (example.id == id) return example;
        ids.push_back(example.id);
    }
    throw InputError(fmt::format("No example is called '{}'. There are {}.", id, listText(ids)));
}

void refuseColumns(const CallSettings& asked, const std::string& source) {
    if (!namedColumns(asked).empty() || !asked.recipe.empty() || !asked.derived.empty() || !asked.filters.empty() ||
        !asked.units.empty())
        throw InputError(source + " has no columns to choose from.");
}

std::vector<VariableRange> askedRanges(const Arguments& arguments) {
    std::vector<VariableRange> ranges(arguments.ranges.size());
    std::ranges::transform(arguments.ranges, ranges.begin(), parseRange);
    return ranges;
}

Project typedProject(const std::string& formula, std::span<const VariableRange> ranges, const Arguments& arguments) {
    const CallSettings& asked = arguments.asked;
    refuseColumns(asked, "A typed expression");
    try {
        TypedProblem made = makeTypedProblem(formula, ranges, asked.search.seed);
        printNotes(made.notes);
        return {{startOnProblem(std::move(made.problem), asked, "typed expression", formula)}};
    } catch (const InputError& error) {
        throw pointedAt(error, formula);
    }
}

Project preparedProject(Table table, const std::string& file, const Arguments& arguments) {
    return startOnTable(std::move(table), arguments.asked, sourceName(file), printNotes).project;
}

Project projectToSearch(const Arguments& arguments) {
    if (!arguments.file.empty()) return preparedProject(readInputTable(arguments), arguments.file, arguments);
    if (!arguments.example.empty()) {
        const Example& example = exampleNamed(arguments.example);
        if (example.csv.empty()) return typedProject(example.formula, example.ranges, arguments);
        return preparedProject(readTableBytes(example.csv), example.id + ".csv", arguments);
    }
    if (arguments.expression.empty())
        throw InputError("Give a FILE (- for standard input), an --expr or a --command with a --var for each "
                         "variable, or an --example. See blockfit-cli discover --help.");
    return typedProject(arguments.expression, askedRanges(arguments), arguments);
}

Project searchWithProgress(const Project& project, const std::stop_token& stop) {
    ProgressLine line;
    if (!line.visible()) return searched(project, stop);
    return searched(project, stop, [&](std::size_t index, const Progress& now) {
        if (const std::optional<std::string> text = progressText(project, index, now)) line.show(*text);
    });
}

int report(const Project& project, const Arguments& arguments) {
    return saveAndPrint(project, arguments.save,
                        arguments.json ? exportProject(project, {ExportFormat::Json}).text : searchText(project));
}

int searchAndReport(const StartedProject& started, const Arguments& arguments) {
    printNotes(started.notes);
    const Interruption interruption;
    return report(searchWithProgress(started.project, interruption.token()), arguments);
}

Project runWithProgress(const Equation& equation, const std::stop_token& stop) {
    ProgressLine line;
    RunsObserver observer;
    if (line.visible()) observer = statusObserver(equation, [&](const std::string& text) { line.show(text); });
    observer.onNote = [&](const Note& note) {
        line.wipe();
        printNotes({&note, 1});
    };
    return searchedByCommand(equation, stop, observer).project;
}

int runAndReport(const Arguments& arguments) {
    CallSettings unnamed = arguments.asked;
    unnamed.columns.target.clear();  // it names the value
    refuseColumns(unnamed, "A command");
    const Equation equation = startOnCommand(arguments.commandLine, askedRanges(arguments), arguments.asked);
    const Interruption interruption;
    return report(runWithProgress(equation, interruption.token()), arguments);
}

}  // namespace

int runDiscover(const Arguments& arguments) {
    if (!arguments.commandLine.empty()) return runAndReport(arguments);
    if (arguments.file.empty() && !arguments.example.empty()) {
        if (const Example& example = exampleNamed(arguments.example); !example.clock.empty()) {
            CallSettings asked = arguments.asked;
            asked.dynamics.clock = example.clock;
            return searchAndReport(startOnLog(readTableBytes(example.csv), asked, example.id + ".csv"), arguments);
        }
    }
    if (arguments.asked.targets.empty()) return searchAndReport({projectToSearch(arguments)}, arguments);
    return searchAndReport(startOnTargets(readInputTable(arguments), arguments.asked, sourceName(arguments.file)),
                           arguments);
}

int runDynamics(const Arguments& arguments) {
    return searchAndReport(startOnLog(readInputTable(arguments), arguments.asked, sourceName(arguments.file)),
                           arguments);
}

int runExamples(const Arguments& arguments) {
    std::string text;
    if (arguments.example.empty()) {
        for (const Example& example : examples())
            text += fmt::format("{:<12}{}\n{:<12}{}\n", example.id, example.title, "", example.description);
    } else if (const Example& example = exampleNamed(arguments.example); example.csv.empty()) {
        text = fmt::format("--expr='{}'", example.formula);
        for (const VariableRange& range : example.ranges)
            text += fmt::format(" --var={}={}:{}", range.name, numberText(range.min), numberText(range.max));
        text += '\n';
    } else {
        text = example.csv;
    }
    writeOutput({}, text);
    return exitSuccess;
}

}  // namespace blockfit::cli
