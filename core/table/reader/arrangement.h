#pragma once

#include "core/table/reader/text_table.h"

namespace blockfit::reader {

/// As readText(), but of a text that may hold several tables, or whose variables may run along its rows.
[[nodiscard]] Table readArranged(std::string text, const ReadOptions& options, const ReadProgress& progress,
                                 std::span<const SheetColumn> sheet = {});

}  // namespace blockfit::reader
