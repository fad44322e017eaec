#include "core/table/reader/other_formats.h"

#include "core/base/code_points.h"
#include "core/base/input_error.h"

#include <fmt/format.h>

#include <algorithm>

namespace blockfit::reader {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view unpackAdvice = "Unpack it first.";
constexpr std::string_view exportAdvice = "Export the table from it as CSV.";
constexpr std::string_view resaveAdvice = "Open it in a spreadsheet program, and save it as .xlsx or CSV.";

struct OtherFormat {
    std::string_view signature;
    std::string_view name;
    std::string_view advice;
};

constexpr OtherFormat otherFormats[] = {{"\x09\x00\x04\x00"sv, "a sheet of Excel 2", resaveAdvice},
                                        {"\x09\x02\x06\x00"sv, "a sheet of Excel 3", resaveAdvice},
                                        {"\x09\x04\x06\x00"sv, "a sheet of Excel 4", resaveAdvice},
                                        {"\x1F\x8B", "a gzip archive", unpackAdvice},
                                        {"BZh91AY", "a bzip2 archive", unpackAdvice},
                                        {"\xFD\x37zXZ", "an xz archive", unpackAdvice},
                                        {"\x28\xB5\x2F\xFD", "a zstd archive", unpackAdvice},
                                        {"7z\xBC\xAF", "a 7z archive", unpackAdvice},
                                        {"%PDF-", "a PDF document", "Copy the table from it, and paste that."},
                                        {"{\\rtf", "a rich text document", "Save it as plain text."},
                                        {"\x89PNG", "a picture", "A table must be text or a workbook."},
                                        {"\xFF\xD8\xFF", "a picture", "A table must be text or a workbook."},
                                        {"PAR1\x15", "a Parquet file", exportAdvice},
                                        {"\x89HDF", "an HDF5 file", exportAdvice},
                                        {"\x93NUMPY", "a NumPy array", exportAdvice},
                                        {"MATLAB 5.0 MAT", "a MATLAB file", exportAdvice},
                                        {"MATLAB 7.3 MAT", "a MATLAB file", exportAdvice},
                                        {"SQLite format 3\0"sv, "an SQLite database", exportAdvice}};

[[noreturn]] void refuseFormat(std::string_view name, std::string_view advice) {
    throw InputError(fmt::format("This is {}, which cannot be read. {}", name, advice));
}

}  // namespace

void refuseOtherFormats(std::string_view bytes) {
    for (const OtherFormat& format : otherFormats)
        if (bytes.starts_with(format.signature)) refuseFormat(format.name, format.advice);
}

void refuseOtherText(std::string_view text) {
    constexpr std::size_t examinedBytes = 4096;
    const std::string_view head = text.substr(0, examinedBytes);
    if (3 * static_cast<std::size_t>(std::ranges::count(head, '\0')) > head.size())
        throw InputError("This is neither text nor a workbook, unless it is UTF-16 without a byte-order mark.",
                         {"If so, set the encoding to utf-16le or utf-16be", "encoding"});
    const auto controls = std::ranges::count_if(
        head, [](char c) { return c > 0 && c < ' ' && (c < '\t' || c > '\r') && c != '\x1B' && c != '\x1F'; });
    constexpr std::size_t strayControls = 2;
    constexpr std::size_t bytesForAControl = 25;  // random bytes have one in 11
    if (static_cast<std::size_t>(controls) > strayControls + head.size() / bytesForAControl)
        throw InputError("This is neither text nor a workbook. Export the table as CSV.");

    const std::string start = lowerCased(trimmedText(head).substr(0, 16));
    for (const std::string_view tag : {"<?xml", "<!doctype", "<html", "<table"})
        if (start.starts_with(tag)) refuseFormat("a web page or XML file", resaveAdvice);
    // Each line has one abscissa and a run of ordinates, which would pass for columns. Plain pairs are a table.
    if (start.starts_with("##") && text.find("(X++(") != std::string_view::npos)
        refuseFormat("a JCAMP-DX spectrum with packed ordinates", "Export it as two columns of CSV.");
    const std::size_t key = head.find_first_not_of("[{ \t\r\n");
    if (key != std::string_view::npos && head[key] == '"' && head.find('{') < key) refuseFormat("JSON", exportAdvice);
}

}  // namespace blockfit::reader
