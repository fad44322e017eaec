#pragma once

#include "core/table/table.h"

namespace blockfit {

/// In quotes, with its own doubled, as CSV and spreadsheets write text.
[[nodiscard]] std::string inDoubledQuotes(std::string_view text);

/// Text that a spreadsheet would run as a formula (=1+1, @x, -a) gets a leading apostrophe, which the table reader
/// takes off a name again.
[[nodiscard]] std::string inertText(std::string_view text);

/// Users' text, made inert, as one cell of comma- or tab-separated text. It is quoted where needed.
[[nodiscard]] std::string csvCell(std::string_view text);

/// The shortest text that reads back as the same number. Empty for NaN.
[[nodiscard]] std::string csvNumber(double value);

/// The table's names, or one of its rows, as comma-separated text with no line end. Text and plain numbers are kept
/// as written. Other numbers get a decimal point, whatever the source used.
[[nodiscard]] std::string csvHeader(const Table& table);
[[nodiscard]] std::string csvRow(const Table& table, std::size_t row);

}  // namespace blockfit
