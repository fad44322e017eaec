#include "app/cli/arguments.h"

#include "app/cli/commands.h"
#include "app/cli/option_values.h"

#include <CLI/CLI.hpp>

namespace blockfit::cli {
namespace {

/// Leaves out the library's remarks on what excludes what, and its notation for a flag's opposite.
class PlainHelp : public CLI::Formatter {
public:
    std::string make_option_name(const CLI::Option* option, bool positional) const override {
        const std::string names = Formatter::make_option_name(option, positional);
        return names.substr(0, names.find('{'));
    }
    std::string make_option_opts(const CLI::Option* option) const override {
        return option->get_type_size() == 0 ? "" : " " + option->get_type_name();
    }
};

/// An option that may be given several times, with one value each time.
void addRepeated(CLI::App& app, const std::string& name, std::vector<std::string>& values, const std::string& kind,
                 const std::string& help) {
    app.add_option(name, values, help + " (repeatable)")->type_name(kind)->allow_extra_args(false)->type_size(1);
}

CLI::Option* addText(CLI::App& app, const std::string& name, std::string& value, const std::string& kind,
                     const std::string& help) {
    return app.add_option(name, value, help)->type_name(kind);
}

/// An option whose value we read ourselves, for the sake of a message that says what is allowed.
CLI::Option* addParsed(CLI::App& app, const std::string& name, const std::string& kind, const std::string& help,
                       const std::function<void(const std::string&)>& read) {
    const auto readOrExplain = [name, read](const std::string& text) {
        try {
            read(text);
        } catch (const InputError& error) {
            throw InputError(name + ": " + error.what());
        }
    };
    return app.add_option(name)->description(help)->type_name(kind)->each(readOrExplain);
}

template <typename Count>
void addCount(CLI::App& app, const std::string& name, Count& count, const std::string& help) {
    addParsed(app, name, "N", help, [&count](const std::string& text) {
        count = static_cast<Count>(countValue(text, std::numeric_limits<Count>::max()));
    });
}

template <typename Count>
void addCount(CLI::App& app, const std::string& name, std::optional<Count>& count, const std::string& help) {
    addParsed(app, name, "N", help, [&count](const std::string& text) {
        count = static_cast<Count>(countValue(text, std::numeric_limits<Count>::max()));
    });
}

void addOverride(CLI::App& app, const std::string& name, std::optional<bool>& value, const std::string& help) {
    app.add_flag_function(
        "--" + name + ",!--no-" + name, [&value](std::int64_t votes) { value = votes > 0; }, help);
}

/// Options added from here on are listed under this heading.
void startGroup(CLI::App& app, const std::string& heading) {
    app.option_defaults()->group(heading);
}

void addReading(CLI::App& app, ReadOptions& options) {
    startGroup(app, "Reading the table (guessed unless given)");
    addText(app, "--sheet", options.sheet, "SHEET", "A workbook's sheet, by name or number");
    addText(app, "--encoding", options.encoding, "NAME", "Such as utf-8, windows-1251 or shift_jis");
    addParsed(app, "--delimiter", "MARK", "comma, semicolon, tab, space, or one character",
              [&options](const std::string& text) { options.delimiter = delimiterValue(text); });
    addParsed(app, "--decimal", "MARK", "point or comma",
              [&options](const std::string& text) { options.decimalMark = decimalMarkValue(text); });
    addParsed(app, "--skip-lines", "N", "Lines before the table",
              [&options](const std::string& text) { options.skipLines = countValue(text, SIZE_MAX); });
    addOverride(app, "header", options.header, "Whether the first row holds the names");
    addOverride(app, "units-row", options.unitsRow, "Whether the next row holds units");
    addOverride(app, "totals-row", options.totalsRow, "Whether the last row holds totals");
    addOverride(app, "two-way", options.twoWay, "The header holds a second input, and each cell a value");
    addRepeated(app, "--missing", options.missing, "TEXT", "Another spelling of a missing value");
}

void addColumns(CLI::App& app, ColumnChoices& columns) {
    startGroup(app, "Columns (by name, or by number from 1)");
    addText(app, "--target", columns.target, "COLUMN", "What to explain [the last numeric column]");
    CLI::Option* bars = addText(app, "--error-bars", columns.errorBars, "COLUMN", "The target's standard deviations");
    addText(app, "--weights", columns.weights, "COLUMN", "Statistical weights, 1/sigma^2")->excludes(bars);
    app.add_flag_callback(
           "--no-error-bars", [&columns] { columns.guessErrorBars = false; },
           "Take no column as error bars because of its name")
        ->excludes(bars);
}

void addSearch(CLI::App& app, SearchOptions& options) {
    startGroup(app, "Search");
    addParsed(app, "--time", "SECONDS", "Time limit [10]",
              [&options](const std::string& text) { options.seconds = numberValue(text); });
    addCount(app, "--threads", options.threads, "Worker threads [every core]");
    addCount(app, "--seed", options.seed, "Seed of the search and of the held-out rows [1]");
    addCount(app, "--max-evaluations", options.maxEvaluations, "Limit on work, the same on any machine [none]");
    addParsed(app, "--hold-out", "SHARE", "Share of the rows kept from the search, if they are enough; 0 to 0.5 [0.2]",
              [&options](const std::string& text) { options.heldOutShare = numberValue(text); });
    addParsed(app, "--functions", "LIST", "The only functions to use, such as sin,cos,exp; or none [all]",
              [&options](const std::string& text) { options.functions = functionsValue(text); });
    addParsed(app, "--template", "FORMULA", "A shape to try for factors, in x or in x and y (repeatable)",
              [&options](const std::string& text) { options.templates.push_back(templateValue(text)); })
        ->take_all();
    addParsed(app, "--engine", "NAME", "auto, closed, ldse, gp, pme or abcp [auto]",
              [&options](const std::string& text) { options.engine = engineValue(text); });
    app.add_flag_callback(
        "--no-decompose", [&options] { options.decompose = false; }, "Search the whole function at once");
}

CLI::Option* addResult(CLI::App& app, Arguments& arguments) {
    startGroup(app, "Result");
    app.add_flag("--json", arguments.json, "Print one JSON object");
    return addText(app, "--save", arguments.save, "PROJECT", "Save the rows, settings and models")
        ->check([](const std::string& file) { return file == "-" ? "a project needs a file name" : ""; });
}

void addProjectFile(CLI::App& app, Arguments& arguments) {
    addParsed(app, "PROJECT", "", "A .blockfit file; - is standard input", [&arguments](const std::string& path) {
        arguments.projects.push_back(path);
    })->required();
}

void addProject(CLI::App& app, Arguments& arguments) {
    addProjectFile(app, arguments);
    addCount(app, "--model", arguments.model, "Use model N of the front, not the project's choice");
    addText(app, "-o,--output", arguments.output, "FILE", "Write here, not to standard output");
}

constexpr const char* tableHelp = "CSV, TSV, text, .xlsx, .xls or .ods; - is standard input";

void describeDiscover(CLI::App& app, Arguments& arguments) {
    CLI::Option* file = addText(app, "FILE", arguments.file, "", tableHelp);
    CLI::Option* typed = addText(app, "--expr", arguments.expression, "FORMULA", "A formula to treat as a black box");
    addRepeated(app, "--var", arguments.ranges, "NAME=LOW:HIGH", "The range of a variable of --expr");
    addText(app, "--example", arguments.example, "NAME", "A built-in example")->excludes(file)->excludes(typed);
    typed->excludes(file);
    app.get_option("--var")->needs(typed);
    addColumns(app, arguments.columns);
    addRepeated(app, "--input", arguments.columns.inputs, "COLUMN", "Use only the inputs named so");
    addRepeated(app, "--ignore", arguments.columns.ignored, "COLUMN", "Leave a column out");
    addSearch(app, arguments.search);
    addResult(app, arguments);
    addReading(app, arguments.reading);
}

void describeFit(CLI::App& app, Arguments& arguments) {
    addText(app, "FILE", arguments.file, "", tableHelp)->required();
    addText(app, "--form", arguments.form, "FORMULA", "Required. A name that is no column is a parameter")->required();
    addRepeated(app, "--start", arguments.starts, "NAME=VALUE", "A parameter's starting value");
    addColumns(app, arguments.columns);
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
    app.add_option("PROJECT", arguments.projects, "Searches of the same rows")->type_name("")->required();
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
    addCommand("discover", "Find the formula behind a table or a typed expression", describeDiscover, runDiscover);
    addCommand("fit", "Fit the parameters of your own formula", describeFit, runFit);
    addCommand("predict", "Print a table's rows as CSV, with the prediction last", describePredict, runPredict);
    addCommand("export", "Write a project's model as LaTeX, code or a report", describeExport, runExport);
    addCommand("validate", "Repeat a project's search on parts of its rows, and test it on the rest", describeValidate,
               runValidate);
    addCommand("merge", "Refit and rank several searches into one project", describeMerge, runMerge);
    addCommand("examples", "List the built-in examples, or print one", describeExamples, runExamples);
    try {
        app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        return {.exitCode = app.exit(error) == 0 ? exitSuccess : exitBadInput};
    }
    if (arguments.command != nullptr) return arguments;
    std::cerr << app.help();
    return {.exitCode = exitBadInput};
}

}  // namespace blockfit::cli
