#pragma once

#include "core/base/input_error.h"
#include "core/table/table.h"

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <stop_token>

namespace blockfit {

/// Past one of these, reading stops with an InputError that names it.
struct TableLimits {
    std::size_t rows = 20'000'000;
    std::size_t columns = 16'384;
    std::size_t cells = 500'000'000;
    std::size_t cellBytes = 1 << 20;
    std::uint64_t fileBytes = 8ULL << 30;
    std::uint64_t unpackedBytes = 4ULL << 30;  ///< Of the parts of a workbook that are read.
};

struct ReadControl {
    std::stop_token stop;
    std::function<void(double)> onProgress;  ///< The share done, from 0 to 1, on the reading thread. May be empty.
    TableLimits limits;
};

/// Thrown when the stop token is set. It is no fault of the input, and needs no message.
class ReadCancelled : public std::runtime_error {
public:
    ReadCancelled() : std::runtime_error("Reading was cancelled.") {}
};

/// Reads delimited text in any encoding, or an .xlsx, .xls or .ods workbook; the contents tell which.
/// The table has at least one row and one column. Throws InputError or ReadCancelled.
[[nodiscard]] Table readTableFile(const std::filesystem::path& path, const ReadOptions& options = {},
                                  const ReadControl& control = {});
/// The same, from the clipboard or any other bytes.
[[nodiscard]] Table readTableBytes(std::string bytes, const ReadOptions& options = {}, const ReadControl& control = {});
/// The same, from standard input or any other stream, to its end.
[[nodiscard]] Table readTableStream(std::istream& stream, const ReadOptions& options = {},
                                    const ReadControl& control = {});

/// A workbook's sheets, even if none holds a table. Empty for a file that is no workbook. Throws InputError.
[[nodiscard]] std::vector<std::string> sheetNames(const std::filesystem::path& path);

}  // namespace blockfit
