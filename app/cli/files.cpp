#include "app/cli/files.h"

#include "app/cli/terminal.h"
#include "core/base/code_points.h"
#include "core/project/project_file.h"
#include "core/table/table_reader.h"
#include "core/workbench/table_steps.h"

#include <fmt/format.h>

#include <algorithm>
#include <iostream>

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
