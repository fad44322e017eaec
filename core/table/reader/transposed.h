#pragma once

#include "core/table/reader/text_part.h"

// In a transposed table, each variable runs along a row and is named in its first cell, as plate readers write.

namespace blockfit::reader {

enum class Evidence { None, Some, Clear };

struct TransposedTables {
    std::vector<TextPart> parts;
    Evidence evidence = Evidence::None;  ///< That the first is transposed, and no ordinary table with labelled rows.
};

/// Unless `asked`, it stops at the first sign of an ordinary table.
[[nodiscard]] TransposedTables findTransposedTables(RecordScanner scanner, const FieldReader& reader, bool asked);

/// The part's cells with its rows as columns, so that line n holds what was in column n.
[[nodiscard]] std::string transposedText(const TextPart& part, char delimiter, const TableLimits& limits);

}  // namespace blockfit::reader
