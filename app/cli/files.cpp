#include "app/cli/files.h"

#include "app/cli/terminal.h"
#include "core/base/code_points.h"
#include "core/project/project_file.h"
#include "core/table/table_reader.h"
#include "core/workbench/table_steps.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <iostream>
#include <utility>

namespace blockfit::cli {

Table readInputTable(const Arguments& arguments) {
    ProgressLine line;
    ReadControl control;
    control.onProgress = [&line](double share) { line.show(fmt::format("Reading, {:.0f}%", 100 * share)); };
    ReadOptions options = arguments.asked.reading;
    options.wantedColumns = namedColumns(arguments.asked);
    return arguments.file == "-" ? readTableStream(std::cin, options, control)
                                 : readTableFile(arguments.file, options, control);
}

void printReadingNotes(const Table& table) {
    printNotes(table.warnings);
    printNotes(table.guesses);
    for (const LeftOutLines& lines : table.leftOut) printNotes(std::array{lines.sentence()});
}

ColumnsHandler columnNotesPrinter(const Arguments& arguments) {
    const bool inputsChosen = !arguments.asked.columns.inputs.empty() || !arguments.asked.recipe.empty();
    return [inputsChosen](const Table& table, const Selection& selection, TableProblem& made) {
        if (table.mayBeTwoWay) made.notes.emplace_back("Add --two-way to read it as a two-way table, or --no-two-way.");
        if (table.mayBeTransposed)
            made.notes.emplace_back("Add --transpose to read along the rows, or --no-transpose.");
        if (table.mayHoldReplicates) made.notes.emplace_back("Add --replicates to stack them, or --no-replicates.");
        if (const int group = likelyGroupColumn(table, selection); group >= 0)
            made.notes.push_back(
                fmt::format("If {0} names groups that follow one law with constants of their own, add --group {0}.",
                            inQuotes(table.columns[group].name)));
        if (const int dates = likelyDateColumn(table, selection);
            !inputsChosen && std::ranges::count(made.leftOutColumns, dates, &LeftOutColumn::column) > 0)
            made.notes.push_back(
                fmt::format("To use {0} as elapsed time, add --input {0}, and --input for each other input.",
                            inQuotes(table.columns[dates].name)));
        printNotes(std::exchange(made.notes, {}));
    };
}

std::string sourceName(const std::string& file) {
    return file == "-" ? "standard input" : pathText(std::filesystem::path(file).filename());
}

std::filesystem::path inputPath(const std::string& argument) {
    return argument == "-" ? "/dev/stdin" : argument;
}

void checkDestinations(const Arguments& arguments) {
    std::vector<std::filesystem::path> inputs = {inputPath(arguments.file)};
    for (const std::string& equation : arguments.projects) inputs.push_back(inputPath(equation));
    for (const std::string& equation : {arguments.asked.from, arguments.asked.recipe})
        if (!equation.empty()) inputs.emplace_back(equation);
    if (std::ranges::count(inputs, inputPath("-")) > 1) throw InputError("Only one input can be standard input.");
    try {
        if (!arguments.output.empty() && arguments.output != "-") checkDestination(arguments.output, inputs);
        if (arguments.save.empty()) return;
        checkDestination(arguments.save, inputs);
        checkReplacesOnlyAProject(arguments.save);
    } catch (const WriteError& error) {
        throw InputError(error.what());
    }
}

void writeOutput(const std::string& destination, const std::function<void(std::ostream&)>& write) {
    if (!destination.empty() && destination != "-") return writeFileAtomically(destination, write);
    write(std::cout);
    if (!std::cout.flush()) throw WriteError("standard output", std::generic_category().message(errno));
}

void writeOutput(const std::string& destination, std::string_view text) {
    writeOutput(destination, [text](std::ostream& out) { out << text; });
}

int saveAndPrint(const Project& project, const std::string& destination, std::string_view result) {
    // Saving comes first, because printing to a closed pipe ends the program.
    try {
        if (!destination.empty()) saveProject(project, destination);
    } catch (const WriteError&) {
        writeOutput({}, result);
        throw;
    }
    writeOutput({}, result);
    return exitSuccess;
}

}  // namespace blockfit::cli
