#include "app/cli/table_options.h"

#include <algorithm>

namespace blockfit::cli {

void addReading(CLI::App& app, ReadOptions& options) {
    startGroup(app, "Reading the table (guessed unless given)");
    addText(app, "--sheet", options.sheet, "SHEET", "A workbook's sheet, by name or number");
    addText(app, "--table", options.table, "TABLE", "One of several in the file or sheet, by name or number");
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
    addOverride(app, "transpose", options.transposed, "Whether each variable runs along a row");
    addOverride(app, "replicates", options.replicates, "Whether to stack columns such as Rate 1, Rate 2");
    addRepeated(app, "--missing", options.missing, "TEXT", "Another spelling of a missing value");
    addParsed(app, "--dates", "ORDER", "Of 01/02/2024: day-first, month-first or year-first",
              [&options](const std::string& text) {
                  const auto* found = std::ranges::find(dateOrderWords.begin() + 1, dateOrderWords.end(), text);
                  if (found == dateOrderWords.end()) throw InputError("Give day-first, month-first or year-first.");
                  options.dateOrder = static_cast<DateOrder>(found - dateOrderWords.begin());
              });
    addText(app, "--time-zone", options.timeZone, "NAME", "Of times without one, such as Europe/Berlin");
}

void addColumns(CLI::App& app, ColumnChoices& columns) {
    startGroup(app, "Columns (by name, or by number from 1)");
    addText(app, "--target", columns.target, "COLUMN", "What to explain [the last numeric column]");
    CLI::Option* bars = addText(app, "--error-bars", columns.errorBars, "COLUMN", "The target's standard deviations");
    addText(app, "--weights", columns.weights, "COLUMN", "Statistical weights, 1/sigma^2")->excludes(bars);
    addRepeated(app, "--input-error-bars", columns.inputErrorBars, "INPUT=COLUMN", "An input's standard deviations");
    app.add_flag_callback(
           "--no-error-bars", [&columns] { columns.guessErrorBars = false; },
           "Take no column as error bars because of its name")
        ->excludes(bars);
    addRepeated(app, "--derive", columns.derived, "NAME=FORMULA", "A new column; lag() and cumsum() work too");
    addRepeated(app, "--where", columns.conditions, "CONDITION", "Use only rows where, say, x > 0");
    addRepeated(app, "--unit", columns.units, "COLUMN=UNIT", "The unit that a column is in");
    addText(app, "--recipe", columns.recipeFrom, "PROJECT", "Repeat its steps, exclusions and choice of columns");
}

}  // namespace blockfit::cli
