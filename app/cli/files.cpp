#include "app/cli/files.h"

#include "app/cli/commands.h"
#include "app/cli/terminal.h"
#include "core/base/code_points.h"
#include "core/table/replicates.h"
#include "core/table/table_reader.h"
#include "core/workbench/calls.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <iostream>

namespace blockfit::cli {
namespace {

/// The columns that the arguments choose by name.
std::vector<std::string> chosenColumns(const Arguments& arguments) {
    const ColumnChoices& columns = arguments.columns;
    std::vector<std::string> names = {columns.target, columns.errorBars, columns.weights, columns.group};
    for (const auto* more : {&arguments.targets, &columns.inputs, &columns.ignored})
        names.insert(names.end(), more->begin(), more->end());
    if (std::error_code unknown; std::filesystem::is_regular_file(columns.recipeFrom, unknown))  // a pipe is read once
        for (const Project& member : openProjectSet(columns.recipeFrom).members) {
            const Problem& problem = *member.problem;
            for (const FileColumn& column : problem.recipe.columns) names.push_back(column.name);
            if (!problem.recipe.columns.empty()) continue;
            for (const Variable& input : problem.inputs) names.push_back(input.name);
            names.push_back(problem.target.name);
        }
    std::erase(names, "");
    return names;
}

}  // namespace

Table readInputTable(const Arguments& arguments) {
    ProgressLine line;
    ReadControl control;
    control.onProgress = [&line](double share) { line.show(fmt::format("Reading, {:.0f}%", 100 * share)); };
    ReadOptions options = arguments.reading;
    options.wantedColumns = chosenColumns(arguments);
    Table table = arguments.file == "-" ? readTableStream(std::cin, options, control)
                                        : readTableFile(arguments.file, options, control);
    if (!arguments.projects.empty() || arguments.command == runDynamics) return table;  // they name their own columns

    const ColumnChoices& columns = arguments.columns;
    std::vector<std::string> typed = std::move(options.wantedColumns);
    typed.push_back(arguments.form);
    for (const auto* more : {&columns.inputErrorBars, &columns.units, &columns.derived, &columns.conditions})
        typed.insert(typed.end(), more->begin(), more->end());
    return withReplicatesSettled(std::move(table), typed, columns.target);
}

void printReadingNotes(const Table& table) {
    printNotes(table.warnings);
    printNotes(table.guesses);
    for (const LeftOutLines& lines : table.leftOut) printNotes(std::array{lines.sentence()});
}

Project projectOf(Problem problem, std::string source, const Arguments& arguments, const SearchOptions& options,
                  std::string formula) {
    problem = withKnowledgeFrom(std::move(problem), arguments.knowledge, inputPath(arguments.from));
    return startProject(std::make_shared<const Problem>(std::move(problem)), std::move(source), options,
                        std::move(formula));
}

Project tableProject(Table table, const ColumnChoices& columns, const std::string& file, const Arguments& arguments,
                     const SearchOptions& options) {
    table = withChosenDates(std::move(table), columns);
    const Selection selection = selectColumns(table, columns);
    TableProblem made = makeProblem(table, selection);
    if (table.mayBeTwoWay) made.notes.emplace_back("Add --two-way to read it as a two-way table, or --no-two-way.");
    if (table.mayBeTransposed) made.notes.emplace_back("Add --transpose to read along the rows, or --no-transpose.");
    if (table.mayHoldReplicates) made.notes.emplace_back("Add --replicates to stack them, or --no-replicates.");
    if (const int group = likelyGroupColumn(table, selection); group >= 0)
        made.notes.push_back(
            fmt::format("If {0} names groups that follow one law with constants of their own, add --group {0}.",
                        inQuotes(table.columns[group].name)));
    if (const int dates = likelyDateColumn(table, selection);
        columns.inputs.empty() && std::ranges::count(made.leftOutColumns, dates, &LeftOutColumn::column) > 0)
        made.notes.push_back(
            fmt::format("To use {0} as elapsed time, add --input {0}, and --input for each other input.",
                        inQuotes(table.columns[dates].name)));
    printNotes(made.notes);
    return projectOf(std::move(made.problem), sourceName(file), arguments, options);
}

std::string sourceName(const std::string& file) {
    return file == "-" ? "standard input" : pathText(std::filesystem::path(file).filename());
}

std::filesystem::path inputPath(const std::string& argument) {
    return argument == "-" ? "/dev/stdin" : argument;
}

void checkDestinations(const Arguments& arguments) {
    std::vector<std::filesystem::path> inputs = {inputPath(arguments.file)};
    for (const std::string& project : arguments.projects) inputs.push_back(inputPath(project));
    for (const std::string& project : {arguments.from, arguments.columns.recipeFrom})
        if (!project.empty()) inputs.push_back(inputPath(project));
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

int saveAndPrint(const ProjectSet& set, const std::string& destination, std::string_view result) {
    // Saving comes first, because printing to a closed pipe ends the program.
    try {
        if (!destination.empty()) saveProjectSet(set, destination);
    } catch (const WriteError&) {
        writeOutput({}, result);
        throw;
    }
    writeOutput({}, result);
    return exitSuccess;
}

}  // namespace blockfit::cli
