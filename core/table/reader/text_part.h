#pragma once

#include "core/table/reader/records.h"

namespace blockfit::reader {

/// One of the tables in a text.
struct TextPart {
    std::string caption;             ///< The first cell of the line over it. May be empty.
    std::vector<std::string> names;  ///< Of its variables.
    std::vector<std::string> units;  ///< The cells between its names and its values.
    std::string_view text;
    std::uint32_t textLine = 0;   ///< The line on which `text` starts, which may be that of a title.
    std::uint32_t firstLine = 0;  ///< That of its names.
    std::uint32_t lastLine = 0;

    void extendTo(const Record& record) {
        text = {text.data(), record.text.data() + record.text.size()};
        lastLine = record.line;
    }
};

}  // namespace blockfit::reader
