#pragma once

#include <compare>
#include <cstdint>
#include <string>
#include <vector>

namespace blockfit {

/// Why a line or a column is left out. left_out.cpp words each.
struct Omission {
    enum Cause : std::uint8_t {
        // Lines that are not rows.
        Comment,
        AboveTable,
        OtherTable,
        RepeatedHeader,
        ColumnNumbers,
        NoNumbers,
        Totals,
        TooManyCells,
        TooFewCells,
        // Rows.
        Excluded,
        Filtered,
        NoLabel,
        NoValue,
        NotPositive,
        NotADate,
        NotANumber,
        Spike,
        // Columns.
        OfKind,
        Hidden,
        MostlyEmpty,
        ErrorBars,
        NotChosen
    };

    Cause cause = Comment;
    std::string subject;  ///< Where the cause has one: a quoted column, a condition, a width, a kindName().

    /// "comment", "no value for 'a'".
    [[nodiscard]] std::string phrase() const;
    auto operator<=>(const Omission&) const = default;
};

/// Lines of the source that were left out for one reason.
struct LeftOutLines {
    Omission reason;
    std::vector<std::uint32_t> lines;  ///< From 1, ascending. In a workbook, row numbers.

    /// "Left out lines 6, 19 and 42: no value for 'a'." A long list is cut short and counted.
    [[nodiscard]] std::string sentence() const;
    bool operator==(const LeftOutLines&) const = default;
};

/// Adds a line to those with this reason.
void leaveOut(std::vector<LeftOutLines>& leftOut, const Omission& reason, std::uint32_t line);

}  // namespace blockfit
