#pragma once

#include "core/table/reader/records.h"

namespace blockfit::reader {

/// A record from the top of the text, with its cells read.
struct SampleRow : Record {
    std::vector<Cell> cells;
    std::size_t width = 0;   ///< Its cells, the empty ones included.
    std::size_t filled = 0;  ///< The same, up to the last that is not empty.
    int numbers = 0;
    bool afterBlank = false;

    SampleRow(const Record& record, const FieldReader& reader);
    [[nodiscard]] Cell::Kind kind(std::size_t i) const { return i < cells.size() ? cells[i].kind : Cell::Missing; }
    [[nodiscard]] std::string_view raw(std::size_t i) const { return i < fields.size() ? fields[i].raw : ""; }
};

/// The next that is not blank. Nothing at the end of the text.
[[nodiscard]] std::optional<SampleRow> nextRow(RecordScanner& scanner, const FieldReader& reader);

/// The rows that the guesses are made from. None is blank.
using Sample = std::vector<SampleRow>;

[[nodiscard]] Sample takeSample(RecordScanner scanner, const FieldReader& reader);

/// The delimiter that gives the most numbers in rows of one width, under a header of that width.
[[nodiscard]] char guessDelimiter(std::string_view text, const FieldReader& reader, std::size_t mostFields);

}  // namespace blockfit::reader
