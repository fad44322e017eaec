#pragma once

#include "core/table/reader/sample.h"

#include <span>

namespace blockfit::reader {

/// What the rows of data look like, by the majority of the sample.
struct Shape {
    char delimiter = ',';
    std::size_t width = 0;
    std::vector<std::size_t> numeric;          ///< The fields that hold numbers, ascending.
    std::optional<std::size_t> freeTextField;  ///< As in TableSource.

    /// Of a row's cells in the numeric fields.
    struct Counts {
        std::size_t numbers = 0;
        std::size_t words = 0;
    };
    [[nodiscard]] Counts count(std::span<const Cell> cells) const;
    /// Whether this is beyond doubt a row of data.
    [[nodiscard]] bool fits(const SampleRow& row) const;
};

[[nodiscard]] Shape findShape(const Sample& sample, char delimiter);

/// Whether a row has two or more words, and no two alike, as a header has and a line of "error,error" has not.
[[nodiscard]] bool hasDistinctWords(const Record& record);

/// Whether a row without numbers is one of the data all the same: it has "n/a" or "<0.1" where the `data` have numbers,
/// or a date or a label where they have those.
[[nodiscard]] bool isFailedReading(const SampleRow& row, std::span<const SampleRow> data, const Shape& shape);

}  // namespace blockfit::reader
