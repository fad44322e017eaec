#pragma once

#include "core/base/note.h"
#include "core/table/censoring.h"
#include "core/table/left_out.h"
#include "core/table/recipe.h"

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace blockfit {

/// How to read a table. Whatever is left unset is guessed.
struct ReadOptions {
    std::string encoding;                  ///< Any name that ICU knows: "utf-8", "windows-1251", "shift_jis".
    std::string sheet;                     ///< Of a workbook: a name, or a number from 1.
    std::optional<char> delimiter;         ///< ' ' stands for any run of spaces and tabs.
    std::optional<char> decimalMark;       ///< '.' or ','. The other one may then group thousands.
    std::optional<std::size_t> skipLines;  ///< Lines before the header, or before the data if there is none.
    std::optional<bool> header;            ///< Whether the first row holds the names.
    std::optional<bool> unitsRow;          ///< Whether the row after that holds units.
    std::optional<bool> totalsRow;         ///< Whether the last row holds totals.
    std::vector<std::string> missing;      ///< More spellings of a missing value, such as "-999".
    /// Whether the header holds the values of a second input, and each cell the value at its row and column. The table
    /// then has those three columns, and a row for each cell. It is never guessed, only offered.
    std::optional<bool> twoWay;
    DateOrder dateOrder = DateOrder::Unknown;  ///< Of dates such as 01/02/2024. It is never guessed.
    std::string timeZone;                      ///< Of times that are written without one: "Europe/Berlin".
    /// One of several tables in a text or a sheet: a name, or a number from 1. For text, `sheet` does the same.
    std::string table;
    std::vector<std::string> wantedColumns;  ///< With no `table`, the first that has all of these is read.
    std::optional<bool> transposed;          ///< Whether each variable runs along a row.
    std::optional<bool> replicates;          ///< Whether to stack columns as replicates. See replicates.h.
    bool operator==(const ReadOptions&) const = default;
};

enum class ColumnKind { Number, Constant, Index, Date, Text, Empty };

/// "number", "constant", "index", "date", "text" or "empty".
[[nodiscard]] std::string_view kindName(ColumnKind kind);

struct Column {
    /// As typed, trimmed, in UTF-8. Unique and never empty: a repeat gets " (2)", and a nameless column is "x3".
    std::string name;
    std::string unit;  ///< As written with its numbers, or else in the units row. May be empty.
    ColumnKind kind = ColumnKind::Number;
    /// One for each row, NaN where the cell holds no finite number. Empty if no cell holds one.
    std::vector<double> values;
    bool hidden = false;        ///< In its workbook. It is used only if it is chosen, or there is no other.
    bool uncalculated = false;  ///< Most of its cells are formulas without a result.
    bool unnamed = false;       ///< Its `name` was made up.
    bool sideBySide = false;  ///< One of several responses, such as replicates. None is another's input unless chosen.

    bool derived = false;  ///< It is not in the file.
    /// Of a derived one: the other columns that it is computed from within a row, ascending, none of them derived.
    std::vector<int> sources;
    std::optional<TimeAxis> time;        ///< Of dates that have been turned into `values`.
    std::vector<std::string> texts;      ///< In a table with no source: the cells of a column of text or dates.
    std::vector<CensoredCell> censored;  ///< By row. Their `values` are NaN.
};

/// As given with its numbers or in the units row, or else in brackets after its name.
[[nodiscard]] std::string unitOf(const Column& column);

inline constexpr std::string_view recalculationAdvice =
    "Open the workbook in a spreadsheet program, have it recalculate, and save it again.";

struct TableSource;

/// A table as read. It shares its text with its copies, and may be read from several threads.
struct Table {
    std::vector<Column> columns;
    std::vector<std::uint32_t> lines;  ///< For each row, the line on which it starts.

    ReadOptions used;                   ///< The options given, with the guesses filled in. For showing, not rereading.
    std::vector<std::string> sheets;    ///< Every sheet of a workbook; empty for text.
    std::vector<std::string> tables;    ///< Every table of the text or the sheet, if it has several.
    Notes guesses;                      ///< How it was read, where that was not as plain CSV.
    Notes warnings;                     ///< Guesses that may be wrong. Always show these.
    std::vector<LeftOutLines> leftOut;  ///< Lines that are not rows: titles, comments, totals. Blank ones go unsaid.
    bool mayBeTwoWay = false;           ///< It looks like one, and ReadOptions::twoWay was not set.
    bool mayBeTransposed = false;       ///< The same for ReadOptions::transposed.
    bool mayHoldReplicates = false;     ///< The same for ReadOptions::replicates.
    std::shared_ptr<const TableSource> source;  ///< Null if its rows are not those of a text.

    Recipe recipe;  ///< The steps that have been taken since it was read.
    /// For each row, 0 or else the number from 1 of the step that set it aside. Empty if no step did that.
    std::vector<std::uint32_t> setAsideBy;

    [[nodiscard]] std::size_t rows() const { return lines.size(); }
    [[nodiscard]] bool isSetAside(std::size_t row) const { return !setAsideBy.empty() && setAsideBy[row] != 0; }
    [[nodiscard]] std::vector<std::string> names() const;
    /// The warnings, the guesses and the lines left out.
    [[nodiscard]] Notes notes() const;
    /// The text of any row's cells, one for each column, unquoted and trimmed. It costs about a microsecond.
    [[nodiscard]] std::vector<std::string> cells(std::size_t row) const;
    /// The same as the labels of groups: as written, but empty where a column of numbers has a missing value.
    [[nodiscard]] std::vector<std::string> labels(std::size_t row) const;
    /// The same down one column.
    [[nodiscard]] std::vector<std::string> labelsIn(int column) const;
    /// The same with each number spelled in one way, so that 1.10 equals 1.1.
    [[nodiscard]] std::vector<std::string> canonicalCellsIn(int column) const;

    /// The column with this name; else with this name in another case or with its unit; else with this number,
    /// counted from 1. Throws an InputError that lists the columns.
    [[nodiscard]] int findColumn(std::string_view nameOrNumber) const;
};

}  // namespace blockfit
