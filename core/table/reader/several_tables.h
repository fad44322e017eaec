#pragma once

#include "core/table/reader/progress.h"
#include "core/table/reader/text_part.h"

namespace blockfit::reader {

/// The tables that stand one under another in `text`, each with a header and a few rows. A header starts a new one
/// only after a blank line or a caption, or over rows of another width: else it may be a failed reading.
[[nodiscard]] std::vector<TextPart> findStackedTables(std::string_view text, char delimiter, std::uint32_t firstLine,
                                                      const FieldReader& reader, const ReadProgress& progress);

}  // namespace blockfit::reader
