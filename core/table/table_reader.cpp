#include "core/table/table_reader.h"

#include "core/base/code_points.h"
#include "core/table/reader/arrangement.h"
#include "core/table/reader/encoding.h"
#include "core/table/reader/other_formats.h"
#include "core/table/reader/records.h"
#include "core/table/reader/size_check.h"
#include "core/table/replicates.h"
#include "core/table/workbook/workbook.h"
#include "core/table/yes_or_no.h"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <fstream>

namespace blockfit {
namespace {

using reader::ReadProgress;

constexpr double fetchingShare = 0.1;  ///< Of the progress bar.

void checkReadOptions(const ReadOptions& options) {
    if (options.decimalMark && options.decimalMark != '.' && options.decimalMark != ',')
        throw InputError("The decimal mark must be a point or a comma.");
    const char delimiter = options.delimiter.value_or(',');
    if (delimiter == '"' || delimiter == '\n' || delimiter == '\r' || static_cast<unsigned char>(delimiter) >= 0x80)
        throw InputError("The delimiter must be an ASCII character, and not a quote or a line end.");
}

void checkFileSize(std::uint64_t bytes, const TableLimits& limits) {
    if (bytes > limits.fileBytes)
        throw InputError(fmt::format("The table is too large. The limit is {} bytes.", limits.fileBytes));
}

/// `size` is 0 if it is not known.
std::string fetchStream(std::istream& stream, std::uint64_t size, const ReadProgress& progress) {
    checkFileSize(size, progress.limits());
    std::string bytes;
    bytes.reserve(size);
    std::vector<char> chunk(reader::progressStep / 16);
    while (stream) {
        progress.report(size == 0 ? 0 : static_cast<double>(bytes.size()) / static_cast<double>(size));
        stream.read(chunk.data(), static_cast<std::streamsize>(chunk.size()));
        bytes.append(chunk.data(), stream.gcount());
        checkFileSize(bytes.size(), progress.limits());
    }
    if (stream.bad()) throw InputError("The table could not be read to its end.");
    return bytes;
}

std::ifstream openTableFile(const std::filesystem::path& path) {
    std::error_code error;
    if (std::filesystem::is_directory(path, error))
        throw InputError(fmt::format("'{}' is a folder, not a file.", path.string()));
    std::ifstream file(path, std::ios::binary);
    if (!file)
        throw InputError(fmt::format("Cannot open '{}': {}.", path.string(), std::generic_category().message(errno)));
    return file;
}

/// A CSV file that a spreadsheet opened with the wrong delimiter has each whole row in one cell.
std::optional<Table> rereadSingleColumn(const Table& table, const ReadOptions& options, const ReadProgress& progress) {
    if (table.columns.size() != 1 || table.columns[0].kind != ColumnKind::Text || options.delimiter)
        return std::nullopt;
    std::string text;
    if (table.used.header == true) text = std::string(*table.used.skipLines, '\n') + table.columns[0].name;
    std::size_t line = 1 + static_cast<std::size_t>(std::ranges::count(text, '\n'));
    for (std::size_t row = 0; row < table.rows(); ++row) {
        text.append(table.lines[row] - line, '\n') += table.cells(row)[0];
        line = table.lines[row];
    }
    try {
        Table inner = reader::readArranged(std::move(text), options, progress);
        if (std::ranges::count(inner.columns, ColumnKind::Number, &Column::kind) < 2) return std::nullopt;
        inner.guesses.emplace_back("Each row stood whole in one cell, and was split.");
        inner.leftOut.insert(inner.leftOut.end(), table.leftOut.begin(), table.leftOut.end());
        return inner;
    } catch (const InputError&) {
        return std::nullopt;
    }
}

Table readDecoded(std::string text, const ReadOptions& options, const ReadProgress& progress,
                  std::span<const reader::SheetColumn> sheet = {}) {
    Table table = reader::readArranged(std::move(text), options, progress, sheet);
    std::optional<Table> split = rereadSingleColumn(table, options, progress.part(1, 1));
    return split ? std::move(*split) : std::move(table);
}

Table readWorkbook(std::string_view bytes, const ReadOptions& options, const ReadProgress& progress) {
    const std::unique_ptr<reader::Workbook> workbook = reader::openWorkbook(bytes, progress.part(0, 0.3));
    auto [name, sheet] = workbook->read(options.sheet, progress.part(0.3, 0.85));
    if (sheet.columns.empty()) throw InputError(fmt::format("The sheet {} is empty.", inQuotes(name)));
    Table table;
    try {
        table = readDecoded(std::move(sheet.text), options, progress.part(0.85, 1), sheet.columns);
    } catch (const InputError& error) {
        throw error.with(sheet.warnings);
    }
    table.sheets = workbook->sheetNames();
    table.used.sheet = name;
    table.used.delimiter.reset();
    table.warnings.insert(table.warnings.end(), sheet.warnings.begin(), sheet.warnings.end());
    if (options.sheet.empty() && table.sheets.size() > 1)
        table.guesses.insert(table.guesses.begin(), fmt::format("Of the workbook's {} sheets, {} was read.",
                                                                table.sheets.size(), inQuotes(name)));
    return table;
}

Table readEncoded(std::string bytes, const ReadOptions& options, const ReadProgress& progress) {
    reader::refuseOtherFormats(bytes);
    reader::DecodedText decoded = reader::decodeText(std::move(bytes), options.encoding, progress.part(0, 0.1));
    reader::refuseOtherText(decoded.text);
    Table table = readDecoded(std::move(decoded.text), options, progress.part(0.1, 1));
    table.used.encoding = decoded.encoding;
    if (decoded.detected)
        table.warnings.emplace_back(
            fmt::format("The text is not UTF-8, and was read as {}. Western Windows writes windows-1252.",
                        decoded.encoding),
            Remedy{"If a name looks wrong, set the encoding", "encoding"});
    else if (options.encoding.empty() && decoded.encoding != "utf-8")
        table.guesses.insert(table.guesses.begin(), fmt::format("The text was read as {}.", decoded.encoding));
    return table;
}

Table readFetched(std::string bytes, const ReadOptions& options, const ReadProgress& progress) {
    checkReadOptions(options);
    checkFileSize(bytes.size(), progress.limits());
    progress.report(0);
    Table table = reader::mayBeWorkbook(bytes) ? readWorkbook(bytes, options, progress)
                                               : readEncoded(std::move(bytes), options, progress);
    table.used.dateOrder = options.dateOrder;
    table.used.timeZone = options.timeZone;
    if (options.replicates == true) table = withReplicatesStacked(table, progress.limits());
    valueAnswers(table);
    progress.report(1);
    return table;
}

/// Counts a huge file's rows before it is taken into memory, and leaves the stream at its start.
void checkSizeOnDisk(std::istream& file, ReadOptions options, const ReadControl& control) {
    constexpr std::size_t headBytes = 4 << 20;
    std::string chunk(std::min(headBytes, control.limits.cells), '\0');
    const auto next = [&] {
        ReadProgress{control}.report(0);
        file.read(chunk.data(), static_cast<std::streamsize>(chunk.size()));
        return std::string_view(chunk.data(), file.gcount());
    };
    std::string_view text = next();
    std::optional<reader::SizeCheck> check;
    options.twoWay = options.transposed = options.replicates = false;
    try {
        // Zero bytes are of UTF-16 or of a workbook, whose lines cannot be counted so.
        if (text.find('\0') == std::string_view::npos) {
            const Table head = readTableBytes(std::string(text.substr(0, text.rfind('\n'))), options, {control.stop});
            check.emplace(head.source->width, head.lines[0] - 1, control.limits);
        }
    } catch (const InputError&) {
        check.reset();  // reading the whole file will tell what is wrong, if anything is
    }
    for (; check && !text.empty(); text = next()) check->add(text);
    file.clear();
    file.seekg(0);
}

Table readSized(std::istream& stream, std::uint64_t size, const ReadOptions& options, const ReadControl& control) {
    try {
        return readFetched(fetchStream(stream, size, {control, 0, fetchingShare}), options,
                           {control, fetchingShare, 1});
    } catch (const std::bad_alloc&) {
        throw InputError("The table does not fit in this computer's memory.");
    }
}

}  // namespace

Table readTableFile(const std::filesystem::path& path, const ReadOptions& options, const ReadControl& control) {
    std::ifstream file = openTableFile(path);
    std::error_code unknown;
    const std::uint64_t size = std::filesystem::file_size(path, unknown);
    if (!unknown && size > control.limits.cells && size <= control.limits.fileBytes)
        checkSizeOnDisk(file, options, control);
    return readSized(file, unknown ? 0 : size, options, control);
}

Table readTableBytes(std::string bytes, const ReadOptions& options, const ReadControl& control) {
    return readFetched(std::move(bytes), options, {control});
}

Table readTableStream(std::istream& stream, const ReadOptions& options, const ReadControl& control) {
    return readSized(stream, 0, options, control);
}

std::vector<std::string> sheetNames(const std::filesystem::path& path) {
    std::ifstream file = openTableFile(path);
    std::string start(4, '\0');
    if (!file.read(start.data(), static_cast<std::streamsize>(start.size())) || !reader::mayBeWorkbook(start))
        return {};
    const ReadControl control;
    const std::string bytes = start + fetchStream(file, 0, {control});
    return reader::openWorkbook(bytes, {control})->sheetNames();
}

}  // namespace blockfit
