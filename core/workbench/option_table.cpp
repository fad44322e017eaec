#include "core/workbench/option_table.h"

#include "core/formula/template_text.h"
#include "core/laws/law.h"
#include "core/workbench/option_texts.h"

#include <array>
#include <cmath>
#include <fmt/format.h>

namespace blockfit {
namespace option_rows {
namespace {

using Asked = CallSettings&;
using Typed = const std::string&;
using Current = const SearchOptions&;
using enum ValueKind;
using enum Occurs;

constexpr int regressions = SearchCall | FitCall;
constexpr int tables = regressions | DynamicsCall;
constexpr int formulaSearches = SearchCall | SimulatorCall;
constexpr int searches = formulaSearches | DynamicsCall;
constexpr int formulas = formulaSearches | FitCall;

/// In Python, the arguments of fit() and the data frame itself do this job.
constexpr std::string_view noKeyword;

template <typename Number>
OptionTexts textsOf(Number number) {
    return {fmt::format("{}", number)};
}

template <typename Number>
OptionTexts unlessZero(Number number) {
    return number == 0 ? OptionTexts() : textsOf(number);
}

constexpr std::array<std::string_view, 2> orders = {"1", "2"};

OptionValue engineValue() {
    OptionValue value{Choice, "NAME"};
    for (const char* title : {"Automatic", "Closed form", "Simplex evolution", "Genetic programming",
                              "Parse-matrix evolution", "Bee colony programming"}) {  // in the order of EngineChoice
        value.choices.push_back(engineName(static_cast<EngineChoice>(value.titles.size())));
        value.titles.emplace_back(title);
    }
    return value;
}

// A row is: name, value, calls, help, how it is applied, and then Python's keyword and the window's field.
// clang-format off

OptionSection formulaRows() {
    return {"The formula", {
        {"form", {Formula, "FORMULA"}, FitCall, "The formula to fit. A name that is no column is a parameter",
         [](Asked asked, Typed formula) { asked.formula = formula; }, "formula"},
        {"law", {Text, "NAME"}, FitCall, "In place of a formula: a law that 'blockfit-cli laws' lists",
         [](Asked asked, Typed name) { asked.law = name; }},
        {"start", {Number, "NAME=VALUE", PerName}, FitCall, "A parameter's starting value",
         [](Asked asked, Typed text) { const auto [name, value] = startValue(text); asked.starts[name] = value; }},
    }};
}

OptionSection columnRows() {
    return {"Columns (by name, or by number from 1)", {
        {"clock", {Text, "COLUMN"}, DynamicsCall, "Required. The time or the date of each row",
         [](Asked asked, Typed name) { asked.dynamics.clock = name; }},
        {"run", {Text, "COLUMN"}, DynamicsCall, "What tells several runs of the system apart",
         [](Asked asked, Typed name) { asked.dynamics.run = name; }},
        {"state", {Text, "COLUMN", Repeatedly}, DynamicsCall, "Only the states named so [every other numeric column]",
         [](Asked asked, Typed name) { asked.dynamics.states.push_back(name); }, "states"},
        {"input", {Text, "COLUMN", Repeatedly}, DynamicsCall,
         "A driving input, which gets no equation; it may be the clock",
         [](Asked asked, Typed name) { asked.dynamics.drives.push_back(name); }, "inputs"},
        {"order", {Count, "N"}, DynamicsCall,
         "2 gives each state an unmeasured velocity [1; 2 if a lone state turns back]",
         [](Asked asked, Typed text) { asked.dynamics.order = 1 + choiceValue(text, orders); }},
        {"target", {Text, "COLUMN"}, regressions, "What to explain [the last numeric column]",
         [](Asked asked, Typed name) { asked.columns.target = name; }, noKeyword},
        {"targets", {Text, "COLUMN", Repeatedly}, TargetsCall, "One of several targets, searched side by side",
         [](Asked asked, Typed name) { asked.targets.push_back(name); }, noKeyword},
        {"input", {Text, "COLUMN", Repeatedly}, regressions, "Use only the inputs named so",
         [](Asked asked, Typed name) { asked.columns.inputs.push_back(name); }, noKeyword},
        {"ignore", {Text, "COLUMN", Repeatedly}, tables, "Leave a column out",
         [](Asked asked, Typed name) { asked.columns.ignored.push_back(name); }, noKeyword},
        {"error-bars", {Text, "COLUMN"}, regressions, "The target's standard deviations",
         [](Asked asked, Typed name) { asked.columns.errorBars = name; }, noKeyword},
        {"weights", {Text, "COLUMN"}, regressions, "Statistical weights, 1/sigma^2",
         [](Asked asked, Typed name) { asked.columns.weights = name; }, noKeyword},
        {"input-error-bars", {Text, "INPUT=COLUMN", PerName}, regressions, "An input's standard deviations",
         [](Asked asked, Typed pair) { asked.columns.inputErrorBars.push_back(pair); }, noKeyword},
        {"no-error-bars", {Flag}, regressions, "Take no column as error bars because of its name",
         [](Asked asked, Typed) { asked.columns.guessErrorBars = false; }, noKeyword},
        {"derive", {Text, "NAME=FORMULA", PerName}, tables, "A new column; lag() and cumsum() work too",
         [](Asked asked, Typed text) { asked.derived.push_back(deriveStepValue(text)); }, noKeyword},
        {"where", {Text, "CONDITION", Repeatedly}, tables, "Use only rows where, say, x > 0",
         [](Asked asked, Typed text) { asked.filters.push_back({StepKind::Filter, {}, text}); }, noKeyword},
        {"unit", {Text, "COLUMN=UNIT", PerName}, tables, "The unit that a column is in",
         [](Asked asked, Typed text) { asked.units.push_back(unitStepValue(text)); }, "units"},
        {"recipe", {Text, "PROJECT"}, regressions, "Repeat its steps, exclusions and choice of columns",
         [](Asked asked, Typed file) { asked.recipe = file; }, noKeyword},
    }};
}

OptionSection knowledgeRows() {
    return {"What you know", {
        {"group", {Text, "COLUMN"}, regressions, "Labels of groups, which share one shape",
         [](Asked asked, Typed name) { asked.columns.group = name; }},
        {"shared", {Text, "NAME", Repeatedly}, formulas, "A parameter that all groups share",
         [](Asked asked, Typed name) { asked.knowledge.shared.push_back(name); }},
        {"by-group", {Text, "NAME", Repeatedly}, formulas, "A parameter of which each group has its own",
         [](Asked asked, Typed name) { asked.knowledge.byGroup.push_back(name); }},
        {"random", {Text, "NAME", Repeatedly}, formulas, "A random effect: each group draws it from a population",
         [](Asked asked, Typed name) { asked.knowledge.random.push_back(name); }},
        {"ceiling", {Number, "VALUE"}, formulas, "The detector's highest reading, or none [from the rows]",
         [](Asked asked, Typed text) { asked.knowledge.ceiling = text == "inf" ? INFINITY : parseCeiling(text); }},
        {"errors", {Choice, "KIND", Once, errorKindWords()}, formulas, "How the measurements scatter",
         [](Asked asked, Typed word) { asked.knowledge.errors = ErrorKind(choiceValue(word, errorKindWords())); }},
        {"bound", {Range, "NAME=LOW:HIGH", PerName}, formulas, "A parameter's range; an end may be empty",
         [](Asked asked, Typed text) { asked.knowledge.parameters.push_back(parseParameterRange(text)); }, "bounds"},
        {"laws", {Text, "FILE", Repeatedly}, formulas, "A file of your own laws, in the format of the catalogue",
         [](Asked asked, Typed file) { asked.knowledge.ownLaws += readLaws(file) + "\n\n"; }},
        {"increasing", {Text, "COLUMN", Repeatedly}, searches, "The formula never falls as this input grows",
         [](Asked asked, Typed name) { asked.knowledge.increasing.push_back(name); }},
        {"decreasing", {Text, "COLUMN", Repeatedly}, searches, "The formula never rises as this input grows",
         [](Asked asked, Typed name) { asked.knowledge.decreasing.push_back(name); }},
        {"require", {Text, "COLUMN", Repeatedly}, searches, "The formula uses this input",
         [](Asked asked, Typed name) { asked.knowledge.required.push_back(name); }},
        {"within", {Range, "LOW:HIGH"}, searches, "The formula stays in this range; an end may be empty",
         [](Asked asked, Typed text) { asked.knowledge.target = parseValueRange(text); }},
        {"no-poles", {Flag}, searches, "The formula is defined and finite throughout the ranges",
         [](Asked asked, Typed) { asked.knowledge.noPoles = true; }},
        {"max-size", {Count, "N"}, searches, "The most inputs, functions and constants in the formula",
         [](Asked asked, Typed text) { asked.knowledge.largestSize = positiveCountValue(text); }},
        {"consistent-units", {Flag}, searches, "No constant has a dimension",
         [](Asked asked, Typed) { asked.knowledge.consistentUnits = true; }},
        {"tolerance", {Text, "ERROR"}, formulaSearches,
         "Seek the shortest formula whose worst error is within this: 0.5% is relative, 0.01 absolute",
         [](Asked asked, Typed text) { asked.knowledge.tolerance = parseTolerance(text); }},
        {"value-at", {Text, "PLACE:VALUE", Repeatedly}, formulaSearches, "The formula's value at a point, as in x=0: 1",
         [](Asked asked, Typed text) { asked.knowledge.values.push_back(text); }},
        {"limit", {Text, "PLACE:FORMULA", Repeatedly}, formulaSearches,
         "Its limit or asymptote, as in t=inf: 1 or Re=0: 24/Re",
         [](Asked asked, Typed text) { asked.knowledge.limits.push_back(text); }},
        {"partial", {Formula, "FORMULA"}, formulaSearches, "A formula with unknown functions, as in m*g*h + f(v)",
         [](Asked asked, Typed formula) { asked.knowledge.partial = formula; }},
        {"guess", {Formula, "FORMULA", Repeatedly}, formulaSearches, "A formula to start from",
         [](Asked asked, Typed formula) { asked.knowledge.guesses.push_back(formula); }, "guesses"},
        {"from", {Text, "PROJECT"}, formulaSearches, "Start from its best formulas",
         [](Asked asked, Typed file) { asked.from = file; }, noKeyword},
    }};
}

OptionSection searchRows() {
    constexpr double aWeek = 7 * 24 * 3600;
    return {"Search", {
        {"time", {Number, "SECONDS"}, searches, "Time limit, in seconds",
         [](Asked asked, Typed text) { asked.search.seconds = numberValue(text); }, "time_limit",
         {.values = [](Current now) { return textsOf(now.seconds); }, .label = "Time limit",
          .tip = "The search ends sooner if it finds an exact formula.", .unit = " s", .least = 0.1, .most = aWeek}},
        {"threads", {Count, "N"}, searches, "Worker threads [every core]",
         [](Asked asked, Typed text) { asked.search.threads = countValue<int>(text); }, {},
         {.values = [](Current now) { return unlessZero(now.threads); }, .label = "Threads",
          .tip = "How many processor cores to use.", .placeholder = "Every core", .most = 1024}},
        {"hold-out", {Number, "SHARE"}, searches,
         "Share of the rows kept from the search, if they are enough; 0 to 0.5",
         [](Asked asked, Typed text) { asked.search.heldOutShare = numberValue(text); }, {},
         {.values = [](Current now) { return textsOf(now.heldOutShare); }, .label = "Held-out rows",
          .tip = "These are kept from the search, to measure the prediction error. If they are fewer than 50, the "
                 "search sees every row and is cross-validated instead. On a complete grid, the tests of structure "
                 "read them too. The final constants are fitted to all rows.", .unit = "%", .most = 50}},
        {"seed", {Count, "N"}, searches, "Seed of the search and of the held-out rows",
         [](Asked asked, Typed text) { asked.search.seed = countValue<std::uint64_t>(text); }, "random_state",
         {.values = [](Current now) { return textsOf(now.seed); }, .label = "Seed",
          .tip = "Another seed holds out other rows and takes other random paths."}},
        {"max-evaluations", {Count, "N"}, searches, "Limit on work, for a repeatable result [none]",
         [](Asked asked, Typed text) { asked.search.maxEvaluations = countValue<std::uint64_t>(text); }, {},
         {.values = [](Current now) { return unlessZero(now.maxEvaluations); }, .label = "Evaluation limit",
          .tip = "If it ends the search, a seed gives the same model each time on this machine.",
          .placeholder = "None"}},
        {"engine", engineValue(), formulaSearches, "What models the factors",
         [](Asked asked, Typed name) { asked.search.engine = EngineChoice(choiceValue(name, engineValue().choices)); },
         {},
         {.values = [](Current now) { return textsOf(engineName(now.engine)); }, .label = "Engine",
          .tip = "What models the factors. Automatic tries the cheap ones first."}},
        {"no-decompose", {Flag}, formulaSearches, "Search the whole function at once",
         [](Asked asked, Typed) { asked.search.decompose = false; }, {},
         {.values = [](Current now) { return now.decompose ? OptionTexts() : textsOf(""); }, .label = "Decompose",
          .tip = "Without this, a tree engine searches the whole function at once, which is far slower.",
          .caption = "Split into blocks and factors"}},
        {"functions", {Subset, "LIST", Once, functionNames()}, searches,
         "The only functions to use, such as sin,cos,exp; or none [all]",
         [](Asked asked, Typed text) { asked.search.functions = functionsValue(text); }, {},
         {.values = [](Current now) { return textsOf(functionsText(now.functions)); }, .label = "Allow",
          .caption = "Allowed functions"}},
        {"template", {Formula, "FORMULA", Repeatedly}, searches, "A shape to try for factors, in x or in x and y",
         [](Asked asked, Typed text) { asked.search.templates.push_back(parseTemplate(text)); }, "templates",
         {.values = [](Current now) { return templateTexts(now.templates); }, .label = "Templates",
          .tip = "Shapes to try for a factor, one a line. x and y stand for any inputs, and other names for constants.",
          .caption = "Your templates", .placeholder = "x / (k + x)"}},
    }};
}

OptionSection runRows() {
    return {"Runs of a command", {
        {"max-calls", {Count, "N"}, SimulatorCall, "The most runs to make, with any that are resumed [200]",
         [](Asked asked, Typed text) { asked.runs.maxCalls = runCountValue(text); }},
        {"rows", {Count, "N"}, SimulatorCall, "Runs of the space-filling start [4 for each variable, and 4]",
         [](Asked asked, Typed text) { asked.runs.firstCalls = runCountValue(text); }},
        {"run-time", {Number, "SECONDS"}, SimulatorCall, "Time limit of each run [an hour; less if runs prove quick]",
         [](Asked asked, Typed text) { asked.runs.seconds = secondsValue(text); }, noKeyword},
        {"runs", {Text, "FOLDER"}, SimulatorCall, "Where each run is logged, or none [~/.local/state/blockfit/runs]",
         [](Asked asked, Typed folder) { asked.runs.folder = folder; }},
        {"resume", {Text, "LOG"}, SimulatorCall, "A log to trust and go on with, or none [the latest that is good]",
         [](Asked asked, Typed file) { asked.runs.resume = file; }},
    }};
}

template <std::optional<bool> ReadOptions::*Member>
Option readingOverride(std::string_view name, std::string_view help) {
    return {name, {YesOrNo}, ReadingCall, help, [](Asked asked, Typed text) { asked.reading.*Member = text == "yes"; }};
}

OptionSection readingRows() {
    return {"Reading the table (guessed unless given)", {
        {"sheet", {Text, "SHEET"}, ReadingCall, "A workbook's sheet, by name or number",
         [](Asked asked, Typed name) { asked.reading.sheet = name; }},
        {"table", {Text, "TABLE"}, ReadingCall, "One of several in the file or sheet, by name or number",
         [](Asked asked, Typed name) { asked.reading.table = name; }},
        {"encoding", {Text, "NAME"}, ReadingCall, "Such as utf-8, windows-1251 or shift_jis",
         [](Asked asked, Typed name) { asked.reading.encoding = name; }},
        {"delimiter", {Text, "MARK"}, ReadingCall, "comma, semicolon, tab, space, or one character",
         [](Asked asked, Typed text) { asked.reading.delimiter = delimiterValue(text); }},
        {"decimal", {Text, "MARK"}, ReadingCall, "point or comma",
         [](Asked asked, Typed text) { asked.reading.decimalMark = decimalMarkValue(text); }},
        {"skip-lines", {Count, "N"}, ReadingCall, "Lines before the table",
         [](Asked asked, Typed text) { asked.reading.skipLines = countValue<std::size_t>(text); }},
        readingOverride<&ReadOptions::header>("header", "Whether the first row holds the names"),
        readingOverride<&ReadOptions::unitsRow>("units-row", "Whether the next row holds units"),
        readingOverride<&ReadOptions::totalsRow>("totals-row", "Whether the last row holds totals"),
        readingOverride<&ReadOptions::twoWay>("two-way", "The header holds a second input, and each cell a value"),
        readingOverride<&ReadOptions::transposed>("transpose", "Whether each variable runs along a row"),
        readingOverride<&ReadOptions::replicates>("replicates", "Whether to stack columns such as Rate 1, Rate 2"),
        {"missing", {Text, "TEXT", Repeatedly}, ReadingCall, "Another spelling of a missing value",
         [](Asked asked, Typed text) { asked.reading.missing.push_back(text); }},
        {"dates", {Text, "ORDER"}, ReadingCall, "Of 01/02/2024: day-first, month-first or year-first",
         [](Asked asked, Typed word) {  // the first order is Unknown
             asked.reading.dateOrder = DateOrder(1 + choiceValue(word, std::span(dateOrderWords).subspan(1)));
         }},
        {"time-zone", {Text, "NAME"}, ReadingCall, "Of times without one, such as Europe/Berlin",
         [](Asked asked, Typed name) { asked.reading.timeZone = name; }},
    }};
}

// clang-format on

}  // namespace
}  // namespace option_rows

const OptionSection& searchSection() {
    static const OptionSection section = option_rows::searchRows();
    return section;
}

std::span<const OptionSection> optionSections() {
    using namespace option_rows;
    static const std::array sections = {formulaRows(),   columnRows(), knowledgeRows(),
                                        searchSection(), runRows(),    readingRows()};
    return sections;
}

}  // namespace blockfit
