#pragma once

#include "core/base/input_error.h"
#include "core/table/table.h"

#include <map>

namespace blockfit {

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
    int group = -1;              ///< The column whose labels sort the rows into groups; -1 for none.
    /// For a column, that of its error bars. They count while the first is an input and the second plays no part.
    std::map<int, int> inputErrorBars;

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
    std::string group;
    std::vector<std::string> inputErrorBars;  ///< INPUT=COLUMN
};

/// The target is the file's last numeric column, and the inputs are the other columns of kind Number. A column such as
/// y_err is taken as error bars, and one such as sigma only if it behaves like them. One such as x_err is
/// taken as those of an input.
/// Throws InputError for an unknown column, a table with no numbers, or formulas without results in a column that would
/// play a part.
[[nodiscard]] Selection selectColumns(const Table& table, const ColumnChoices& choices = {});

/// Whether, through derived columns, an input is the target in another form, or is computed from it.
[[nodiscard]] bool givesTargetAway(const Table& table, int input, int target);

/// Turns into elapsed time the dates that are chosen as inputs, or the first dates if there would be no input.
[[nodiscard]] Table withChosenDates(Table table, const ColumnChoices& choices);

/// The first column of dates that vary, unless one is an input already. -1 if there is none.
[[nodiscard]] int likelyDateColumn(const Table& table, const Selection& selection);

/// The same parts for the columns of the same names in another table. Nothing if one is missing or has no numbers.
[[nodiscard]] std::optional<Selection> carriedOver(const Selection& selection, const Table& from, const Table& to);

/// A column that looks as if it sorts the rows into groups, and is not yet chosen as that: its few labels each recur,
/// and are text or count up from 0 or 1. -1 if there is none.
[[nodiscard]] int likelyGroupColumn(const Table& table, const Selection& selection);

/// For each column, whether it has fewer than half as many numbers as the fullest. Such a one is used only if chosen.
[[nodiscard]] std::vector<bool> mostlyEmptyColumns(const Table& table);

}  // namespace blockfit
