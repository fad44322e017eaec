#pragma once

#include "core/table/reader/progress.h"

#include <span>

namespace blockfit::reader {

/// What a workbook knows of a column, beyond its text.
struct SheetColumn {
    bool hidden = false;
    std::size_t uncalculated = 0;  ///< Its formulas without a result.
    std::string_view timeUnit;     ///< "hours", if its numbers are durations that it shows so.
};

/// What is settled about a text before its rows are looked at.
struct TextDialect {
    char delimiter = ',';
    bool guessed = false;     ///< Of the delimiter.
    std::size_t skipped = 0;  ///< Lines at the top that are not looked at.
};

[[nodiscard]] TextDialect dialectOf(std::string_view text, const ReadOptions& options, bool workbook,
                                    const TableLimits& limits);

/// Reads UTF-8 text as one table whose variables run down its columns. For a sheet, the text is as SheetWriter writes
/// it, and `sheet` has its columns.
[[nodiscard]] Table readText(std::string text, const TextDialect& dialect, const ReadOptions& options,
                             const ReadProgress& progress, std::span<const SheetColumn> sheet = {});

}  // namespace blockfit::reader
