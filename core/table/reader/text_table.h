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

/// Reads UTF-8 text. For a sheet, the text is as SheetWriter writes it, and `sheet` has its columns.
[[nodiscard]] Table readText(std::string text, const ReadOptions& options, const ReadProgress& progress,
                             std::span<const SheetColumn> sheet = {});

}  // namespace blockfit::reader
