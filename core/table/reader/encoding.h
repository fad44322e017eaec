#pragma once

#include "core/table/reader/progress.h"

namespace blockfit::reader {

struct DecodedText {
    std::string text;  ///< Valid UTF-8, with no byte-order mark.
    std::string encoding;
    bool detected = false;  ///< The encoding is uchardet's guess, and the letters may be wrong.
};

/// A byte-order mark decides; else `encoding`, if it is not empty; else UTF-8, if the bytes are valid as that;
/// else uchardet. Throws InputError for an unknown encoding.
[[nodiscard]] DecodedText decodeText(std::string bytes, const std::string& encoding, const ReadProgress& progress);

}  // namespace blockfit::reader
