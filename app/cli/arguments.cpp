#include "app/cli/arguments.h"

#include "app/cli/commands.h"
#include "app/cli/knowledge_options.h"
#include "app/cli/search_options.h"
#include "app/cli/table_options.h"
#include "core/workbench/knowledge_words.h"

#include <CLI/CLI.hpp>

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
    addText(app, "--target", arguments.member, "NAME", "In a project of several targets or states, the one to use");
    addOutput(app, arguments);
}

void describeDiscover(CLI::App& app, Arguments& arguments) {
    CLI::Option* file = addText(app, "FILE", arguments.file, "", tableHelp);
    CLI::Option* typed = addText(app, "--expr", arguments.expression, "FORMULA", "A formula to treat as a black box");
    addRepeated(app, "--var", arguments.ranges, "NAME=LOW:HIGH", "The range of a variable of --expr");
    addText(app, "--example", arguments.example, "NAME", "A built-in example")->excludes(file)->excludes(typed);
    typed->excludes(file);
    app.get_option("--var")->needs(typed);
    addColumns(app, arguments.columns);
    addRepeated(app, "--targets", arguments.targets, "COLUMN", "One of several targets, searched side by side");
    app.get_option("--targets")->needs(file)->excludes("--target");
    addRepeated(app, "--input", arguments.columns.inputs, "COLUMN", "Use only the inputs named so");
    addRepeated(app, "--ignore", arguments.columns.ignored, "COLUMN", "Leave a column out");
    addKnowledge(app, arguments);
    addSearch(app, arguments.search);
    addResult(app, arguments);
    addReading(app, arguments.reading);
}

int runOneOrSeveral(const Arguments& arguments) {
    return arguments.targets.empty() ? runDiscover(arguments) : runTargets(arguments);
}

void describeDynamics(CLI::App& app, Arguments& arguments) {
    DynamicsChoices& choices = arguments.dynamics;
    addText(app, "FILE", arguments.file, "", tableHelp)->required();
    startGroup(app, "Columns (by name, or by number from 1)");
    addText(app, "--clock", choices.clock, "COLUMN", "Required. The time or the date of each row")->required();
    addText(app, "--run", choices.run, "COLUMN", "What tells several runs of the system apart");
    addRepeated(app, "--state", choices.states, "COLUMN", "Only the states named so [every other numeric column]");
    addRepeated(app, "--input", choices.drives, "COLUMN",
                "A driving input, which gets no equation; it may be the clock");
    addRepeated(app, "--ignore", choices.ignored, "COLUMN", "Leave a column out");
    addParsed(app, "--order", "N", "2 gives each state an unmeasured velocity [1; 2 if a lone state turns back]",
              [&choices](const std::string& text) {
                  if (text != "1" && text != "2") throw InputError("give 1 or 2.");
                  choices.order = text == "1" ? 1 : 2;
              });
    addColumns(app, arguments.columns);
    addKnowledge(app, arguments);
    addSearch(app, arguments.search);
    for (const char* forTables : {"--target", "--error-bars", "--weights", "--no-error-bars", "--recipe", "--group",
                                  "--partial", "--guess", "--from", "--engine", "--no-decompose"})
        app.remove_option(app.get_option(forTables));
    for (const KnowledgeWord& word : knowledgeWords())
        if (word.forFits) app.remove_option(app.get_option("--" + std::string(word.word)));
    app.footer("What you know holds for every equation. For one state's alone, write STATE:COLUMN.");
    addResult(app, arguments);
    addReading(app, arguments.reading);
}

void describeForecast(CLI::App& app, Arguments& arguments) {
    addProjectFile(app, arguments);
    addText(app, "FILE", arguments.file, "", "A table of the clock and the driving inputs");
    addRepeated(app, "--start", arguments.starts, "NAME=VALUE",
                "A state's start, or an input's constant value [as in the log]");
    addParsed(app, "--from", "TIME", "The first time [the end of the log]",
              [&arguments](const std::string& text) { arguments.forecastFrom = numberValue(text); });
    addParsed(app, "--until", "TIME", "The last time [as long again as the log]",
              [&arguments](const std::string& text) { arguments.forecastUntil = numberValue(text); });
    addCount(app, "--rows", arguments.forecastRows, "Evenly spaced times to print [201]");
    addOutput(app, arguments);
    addReading(app, arguments.reading);
}

void describeFit(CLI::App& app, Arguments& arguments) {
    addText(app, "FILE", arguments.file, "", tableHelp)->required();
    CLI::Option* form = addText(app, "--form", arguments.form, "FORMULA", "A name that is no column is a parameter");
    addText(app, "--law", arguments.law, "NAME", "In place of --form: one that the command 'laws' lists")
        ->excludes(form);
    addRepeated(app, "--start", arguments.starts, "NAME=VALUE", "A parameter's starting value");
    addColumns(app, arguments.columns);
    addRepeated(app, "--input", arguments.columns.inputs, "COLUMN", "The input of --law");
    app.get_option("--input")->excludes(form);
    addFitKnowledge(app, arguments);
    addResult(app, arguments);
    addReading(app, arguments.reading);
}

void describePredict(CLI::App& app, Arguments& arguments) {
    addProject(app, arguments);
    addText(app, "FILE", arguments.file, "", tableHelp)->required();
    app.add_flag("--status", arguments.status, "Add a column that flags rows outside the fitted range");
    CLI::Option* interval =
        addParsed(app, "--interval", "LEVEL", "Add the columns lower and upper, which hold this share of new rows: 0.9",
                  [&arguments](const std::string& text) { arguments.level = numberValue(text); });
    app.add_flag("--confidence", arguments.confidence, "Make them the confidence band of the formula's value")
        ->needs(interval);
    addReading(app, arguments.reading);
}

void describeExport(CLI::App& app, Arguments& arguments) {
    constexpr int mostDigits = 17;
    ExportOptions& options = arguments.exporting;
    addProject(app, arguments);
    addText(app, "--format", arguments.format, "FORMAT", formatNames() + " [by the extension of --output]");
    addParsed(app, "--digits", "N", "Significant digits of constants; 0 is full precision",
              [&options](const std::string& text) { options.digits = countValue(text, mostDigits); });
    app.add_flag("--document", options.document, "latex: a whole document. excel: a whole sheet, as CSV");
    app.add_flag("--blocks", options.byBlocks, "latex: an equation for each block and factor");
    app.add_flag("--symbolic", options.symbolic, "latex: symbols for the parameters, and their table");
    addCount(app, "--width", options.figure.width, "figure: in millimetres [85, or 170 for several inputs]");
    addCount(app, "--height", options.figure.height, "figure: in millimetres");
    options.functionName.clear();
    addText(app, "--name", options.functionName, "NAME", "python, c, matlab: the function's name");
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
    addParsed(app, "--time", "SECONDS", "Time limit [the project's]",
              [&arguments](const std::string& text) { arguments.foldSeconds = numberValue(text); });
    addCount(app, "--threads", arguments.foldThreads, "Worker threads [the project's]");
    addResult(app, arguments)->description("Save the project with the validation, under another name");
}

void describeMerge(CLI::App& app, Arguments& arguments) {
    addSeveral(app, "PROJECT", arguments.projects, "Searches of the same rows")->required();
    addResult(app, arguments)->required()->description("Required. The merged project");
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
    addCommand("discover", "Find the formula behind a table or a typed expression", describeDiscover, runOneOrSeveral);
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
    if (arguments.command != nullptr) return arguments;
    std::cerr << app.help();
    return {.exitCode = exitBadInput};
}

}  // namespace blockfit::cli
