#pragma once

#include "core/table/reader/layout.h"

// In a two-way table, the first column holds one input, the header holds another, and each cell the value at the two.

namespace blockfit::reader {

struct TwoWayHeader {
    std::size_t row = 0;             ///< In the sample.
    std::vector<std::string> names;  ///< One for each field.
    bool convincing = false;         ///< Its numbers rise or fall all the way, and its corner is no number.
};

/// The row that would be the header if the table were two-way. It is no lower than `firstSureRow`.
[[nodiscard]] std::optional<TwoWayHeader> findTwoWayHeader(const Sample& sample, const Shape& shape,
                                                           std::size_t firstSureRow);

/// Gives a table that was read with such a header a row for each cell, and three columns. Throws InputError.
void unfoldTwoWay(Table& table, const Layout& layout, const FieldReader& reader, const TableLimits& limits);

}  // namespace blockfit::reader
