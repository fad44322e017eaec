#include "app/cli/arguments.h"

#include "app/cli/commands.h"
#include "app/cli/files.h"
#include "app/cli/option_kit.h"
#include "core/base/atomic_file.h"
#include "core/export/program_outline.h"
#include "core/workbench/option_table.h"

#include <CLI/CLI.hpp>

// The commands, and the options that only the command line has: files, output and formats. Those of a search or a fit
// come from core/workbench/option_table.cpp.

namespace blockfit::cli {
namespace {

/// Leaves out the library's remarks on what excludes what, and its notation for a flag's opposite.
class PlainHelp : public CLI::Formatter {
public:
    /// Newer versions of the library leave out the label.
    std::string make_usage(const CLI::App* app, std::string name) const override {
        std::string usage = Formatter::make_usage(app, name);
        return usage.starts_with("Usage") ? usage : usage.insert(usage.find(name), "Usage: ");
    }
    std::string make_option_name(const CLI::Option* option, bool positional) const override {
        const std::string names = Formatter::make_option_name(option, positional);
        return names.substr(0, names.find('{'));
    }
    std::string make_option_opts(const CLI::Option* option) const override {
        return option->get_type_size() == 0 ? "" : " " + option->get_type_name();
    }
};

constexpr const char* tableHelp = "CSV, TSV, text, .xlsx, .xls or .ods; - is standard input";

/// --json and --save. Returns the latter.
CLI::Option* addResult(CLI::App& app, Arguments& arguments) {
    startGroup(app, "Result");
    app.add_flag("--json", arguments.json, "Print one JSON object");
    return addText(app, "--save", arguments.save, "PROJECT", "Save the rows, settings and models")
        ->check([](const std::string& file) { return file == "-" ? "a project needs a file name" : ""; });
}

/// The options of a command that makes a project from a table.
void addCalls(CLI::App& app, int calls, Arguments& arguments) {
    addOptions(app, calls, arguments.asked);
    if (CLI::Option* bars = app.get_option_no_throw("--error-bars")) bars->excludes("--weights", "--no-error-bars");
    addResult(app, arguments);
    addOptions(app, ReadingCall, arguments.asked);
}

void addProjectFile(CLI::App& app, Arguments& arguments) {
    addParsed(app, "PROJECT", "", "A .blockfit file; - is standard input", [&arguments](const std::string& path) {
        arguments.projects.push_back(path);
    })->required();
}

void addOutput(CLI::App& app, Arguments& arguments) {
    addText(app, "-o,--output", arguments.output, "FILE", "Write here, not to standard output");
}

void addProject(CLI::App& app, Arguments& arguments) {
    addProjectFile(app, arguments);
    addCount(app, "--model", arguments.model, "Use model N of the front, not the project's choice");
    addText(app, "--target", arguments.equationName, "NAME",
            "In a project of several targets or states, the one to use");
    addOutput(app, arguments);
}

void describeDiscover(CLI::App& app, Arguments& arguments) {
    CLI::Option* file = addText(app, "FILE", arguments.file, "", tableHelp);
    CLI::Option* typed = addText(app, "--expr", arguments.expression, "FORMULA", "A formula to treat as a black box");
    CLI::Option* command = addText(app, "--command", arguments.commandLine, "'PROGRAM {x}'",
                                   "A program to run for each point, which prints its value last");
    addRepeated(app, "--var", arguments.ranges, "NAME=LOW:HIGH", "The range of a variable of --expr or --command");
    CLI::Option* example = addText(app, "--example", arguments.example, "NAME", "A built-in example");
    example->excludes(file, typed, command);
    typed->excludes(file, command);
    command->excludes(file);
    app.get_option("--var")->excludes(file, example);
    addCalls(app, SearchCall | TargetsCall | SimulatorCall, arguments);
    for (const OptionSection& section : optionSections())
        for (const Option& option : section.options)
            if (option.calls == SimulatorCall) app.get_option(option.nameIn(FrontEnd::CommandLine))->needs(command);
    app.get_option("--targets")->needs(file)->excludes("--target");
}

void describeDynamics(CLI::App& app, Arguments& arguments) {
    addText(app, "FILE", arguments.file, "", tableHelp)->required();
    addCalls(app, DynamicsCall, arguments);
    app.get_option("--clock")->required();
    app.footer("What you know holds for every equation. For one state's alone, write STATE:COLUMN.");
}

void describeForecast(CLI::App& app, Arguments& arguments) {
    ForecastRequest& request = arguments.forecast;
    addProjectFile(app, arguments);
    addText(app, "FILE", arguments.file, "", "A table of the clock and the driving inputs");
    addParsed(app, "--start", "NAME=VALUE",
              "A state's start, or an input's constant value [as in the log] (repeatable)",
              [&request](const std::string& text) { request.values.push_back(startValue(text)); })
        ->take_all();
    addNumber(app, "--from", request.from, "TIME", "The first time [the end of the log]");
    addNumber(app, "--until", request.until, "TIME", "The last time [as long again as the log]");
    addCount(app, "--rows", request.rows, "Evenly spaced times to print [201]");
    addOutput(app, arguments);
    addOptions(app, ReadingCall, arguments.asked);
}

void describeFit(CLI::App& app, Arguments& arguments) {
    addText(app, "FILE", arguments.file, "", tableHelp)->required();
    addCalls(app, FitCall, arguments);
    app.get_option("--form")->excludes("--law", "--input");
}

void describePredict(CLI::App& app, Arguments& arguments) {
    addProject(app, arguments);
    addText(app, "FILE", arguments.file, "", tableHelp)->required();
    app.add_flag("--status", arguments.status, "Add a column that flags rows outside the fitted range");
    CLI::Option* interval = addNumber(app, "--interval", arguments.level, "LEVEL",
                                      "Add the columns lower and upper, which hold this share of new rows: 0.9");
    app.add_flag("--confidence", arguments.confidence, "Make them the confidence band of the formula's value")
        ->needs(interval);
    addOptions(app, ReadingCall, arguments.asked);
}

void describeExport(CLI::App& app, Arguments& arguments) {
    constexpr int mostDigits = 17;
    ExportOptions& options = arguments.exporting;
    addProject(app, arguments);
    addParsed(app, "--format", "FORMAT", exportFormatNames() + " [by the extension of --output]",
              [&arguments](const std::string& name) { arguments.format = exportFormatNamed(name); });
    addParsed(app, "--digits", "N", "Significant digits of constants; 0 is full precision",
              [&options](const std::string& text) { options.digits = countValue(text, mostDigits); });
    app.add_flag("--document", options.document, "latex: a whole document. excel: a whole sheet, as CSV");
    app.add_flag("--blocks", options.byBlocks, "latex: an equation for each block and factor");
    app.add_flag("--symbolic", options.symbolic, "latex: symbols for the parameters, and their table");
    addCount(app, "--width", options.figure.width, "figure: in millimetres [85, or 170 for several inputs]");
    addCount(app, "--height", options.figure.height, "figure: in millimetres");
    options.functionName.clear();
    addText(app, "--name", options.functionName, "NAME", "python, c, fortran, matlab: the function's name");
}

void describeValidate(CLI::App& app, Arguments& arguments) {
    addProjectFile(app, arguments);
    startGroup(app, "What to leave out in turn");
    addCount(app, "--folds", arguments.validation.folds,
             "So many folds [5; with --by, one for each of up to 20 groups]");
    addText(app, "--by", arguments.validation.column, "COLUMN", "The groups of this label or input")
        ->check([](const std::string& name) { return name.empty() ? "give a column's name" : ""; });
    addCount(app, "--last", arguments.validation.last, "The last N rows, once");
    startGroup(app, "Each search");
    addNumber(app, "--time", arguments.foldSeconds, "SECONDS", "Time limit [the project's]");
    addCount(app, "--threads", arguments.foldThreads, "Worker threads [the project's]");
    addResult(app, arguments)->description("Save the project with the validation, under another name");
}

void describeMerge(CLI::App& app, Arguments& arguments) {
    addSeveral(app, "PROJECT", arguments.projects, "Searches of the same rows")->required();
    addResult(app, arguments)->required()->description("Required. The merged project");
}

void describeLaws(CLI::App& app, Arguments& arguments) {
    addOption(app, optionNamed("laws"), arguments.asked);
}

void describeExamples(CLI::App& app, Arguments& arguments) {
    addText(app, "NAME", arguments.example, "", "The example to print");
}

}  // namespace

Arguments parseArguments(int argc, char** argv) {
    constexpr std::size_t helpIndent = 30;
    Arguments arguments;
    CLI::App app("BlockFit finds the formula behind a table.", "blockfit-cli");
    app.set_version_flag("--version", "BlockFit " BLOCKFIT_VERSION);
    app.formatter(std::make_shared<PlainHelp>());
    app.get_formatter()->column_width(helpIndent);
    app.require_subcommand(0, 1);
    const auto addCommand = [&](const char* name, const char* help, auto describe, auto run) {
        describe(*app.add_subcommand(name, help)->callback([&arguments, run] { arguments.command = run; }), arguments);
    };
    addCommand("discover", "Find the formula behind a table, a typed expression or a program", describeDiscover,
               runDiscover);
    addCommand("dynamics", "Find the differential equations behind a log against time", describeDynamics, runDynamics);
    addCommand("forecast", "Integrate a project's differential equations, and print CSV", describeForecast,
               runForecast);
    addCommand("fit", "Fit the parameters of your own formula", describeFit, runFit);
    addCommand("predict", "Print a table's rows as CSV, with the prediction last", describePredict, runPredict);
    addCommand("export", "Write a project's model as LaTeX, code or a report", describeExport, runExport);
    addCommand("validate", "Repeat a project's search on parts of its rows, and test it on the rest", describeValidate,
               runValidate);
    addCommand("merge", "Refit and rank several searches into one project", describeMerge, runMerge);
    addCommand("laws", "List the named laws", describeLaws, runLaws);
    addCommand("examples", "List the built-in examples, or print one", describeExamples, runExamples);
    try {
        parseVerbatim(app, argc, argv);
    } catch (const CLI::ParseError& error) {
        return {.exitCode = app.exit(error) == 0 ? exitSuccess : exitBadInput};
    }
    if (arguments.command == nullptr) {
        std::cerr << app.help();
        return {.exitCode = exitBadInput};
    }
    if (const auto fault = arguments.asked.search.firstProblem()) throw InputError(*fault);
    for (std::string* equation : {&arguments.asked.from, &arguments.asked.recipe})
        *equation = pathText(inputPath(*equation));
    return arguments;
}

}  // namespace blockfit::cli
