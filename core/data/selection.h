#pragma once

#include "core/data/problem.h"
#include "core/data/table.h"
#include "core/expr/input_error.h"

namespace blockfit {

constexpr std::size_t minimumRows = 4;

enum class Weighting {
    ErrorBars,  ///< The column holds standard deviations.
    Weights     ///< The column holds statistical weights, 1/sigma^2.
};

/// The part that each column plays, by index into Table::columns.
struct Selection {
    int target = -1;
    std::vector<int> inputs;
    int weightColumn = -1;  ///< -1 for none.
    Weighting weighting = Weighting::ErrorBars;
    bool weightGuessed = false;  ///< Whether the user is to be told that a name decided it.
    bool operator==(const Selection&) const = default;
};

/// What the user asked for, each column as for Table::findColumn(). Whatever is left empty is guessed.
struct ColumnChoices {
    std::string target;
    std::vector<std::string> inputs;
    std::vector<std::string> ignored;
    std::string errorBars;
    std::string weights;
    bool guessErrorBars = true;
};

/// The target is the last numeric column, and the inputs are the other columns of kind Number. A column with an
/// unmistakable name (sigma, y_err) and positive values is taken as error bars, unless the target depends on it.
/// Throws InputError for an unknown column, or a table with no numbers.
[[nodiscard]] Selection selectColumns(const Table& table, const ColumnChoices& choices = {});

/// For each column, whether it has fewer than half as many numbers as the fullest. Such a one is used only if chosen.
[[nodiscard]] std::vector<bool> mostlyEmptyColumns(const Table& table);
/// The column whose error bars this one holds, if its name says so beyond doubt: x for x_err.
[[nodiscard]] std::optional<int> measuredColumn(const Table& table, int errors);

struct LeftOutColumn {
    int column = 0;
    std::string reason;  ///< A phrase: "text", "constant", "not chosen".
    bool operator==(const LeftOutColumn&) const = default;
};

struct TableProblem {
    Problem problem;                  ///< Its inputs are in the order of Selection::inputs.
    std::vector<std::uint32_t> rows;  ///< For each sample, its row in the table.
    std::vector<LeftOutLines> leftOutRows;
    std::vector<LeftOutColumn> leftOutColumns;
    /// All there is to tell, in whole sentences: the table's warnings and guesses, each line and column left out, and
    /// the use of error bars. Empty for a clean table.
    std::vector<std::string> notes;
};

/// Takes the rows that have a number in every selected column. Throws InputError if they are fewer than
/// `minimumRows`, if there is no input, or if a column has two parts to play.
[[nodiscard]] TableProblem makeProblem(const Table& table, const Selection& selection);

}  // namespace blockfit
