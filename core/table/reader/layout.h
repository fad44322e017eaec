#pragma once

#include "core/base/note.h"
#include "core/table/reader/shape.h"

namespace blockfit::reader {

/// Where the names, the units and the data are.
struct Layout {
    Shape shape;
    std::vector<std::string> names;  ///< One for each field; all empty if there is no header.
    std::vector<std::string> units;  ///< The same.
    std::uint32_t headerLine = 0;    ///< 0 for none.
    std::uint32_t unitsLine = 0;
    std::uint32_t firstDataLine = 1;
    std::string_view headerText;
    bool commentsAreRows = false;  ///< The rows start with labels such as #1.
    bool mayBeTwoWay = false;
    Notes guesses;
    Notes warnings;
};

/// The sample is not empty. Throws InputError where the header shows that the rows cannot be read without doubt.
[[nodiscard]] Layout findLayout(Sample sample, char delimiter, const ReadOptions& options);

}  // namespace blockfit::reader
