#include "core/base/code_points.h"
#include "core/problem/table_problem.h"
#include "core/table/csv_writer.h"
#include "core/table/table_reader.h"
#include "tests/fuzz/require.h"
#include "tests/support/sheet_files.h"

#include <algorithm>
#include <cmath>
#include <set>

using namespace blockfit;
using testing::require;

namespace {

/// Half of all bytes leave every option to be guessed.
ReadOptions optionsFrom(unsigned bits) {
    ReadOptions options;
    if (bits < 0x80) return options;
    const bool flag = (bits & 0x08) != 0;
    const unsigned value = bits >> 4 & 7;
    switch (bits & 7) {
    case 0: options.delimiter = ",;\t |:#1"[value]; break;
    case 1: options.decimalMark = flag ? ',' : '.'; break;
    case 2: options.header = flag; break;
    case 3: options.unitsRow = flag; break;
    case 4: options.totalsRow = flag; break;
    case 5: options.missing = {"1", "x"}; break;
    case 6: options.encoding = flag ? "shift_jis" : "utf-16"; break;
    default: options.skipLines = value;
    }
    if (value == 1) options.skipLines = 1;
    if (value == 2) options.header = true;
    if (value == 3) options.twoWay = true;
    return options;
}

void checkTable(const Table& table) {
    require(table.rows() > 0 && !table.columns.empty(), "a table has a row and a column");
    require(std::ranges::is_sorted(table.lines), "lines ascend");
    require(table.used.twoWay == true || std::ranges::adjacent_find(table.lines) == table.lines.end(),
            "only a two-way table has several rows on a line");
    std::set<std::string> names;
    for (const Column& column : table.columns) {
        require(!column.name.empty() && names.insert(column.name).second, "names are unique and never empty");
        require(fromCodePoints(toCodePoints(column.name)) == column.name, "names are valid UTF-8");
        require(column.values.empty() || column.values.size() == table.rows(), "a value for each row");
        require(column.kind != ColumnKind::Number || !column.values.empty(), "a column of numbers has values");
        require(std::ranges::none_of(column.values, [](double x) { return std::isinf(x); }), "values are finite");
    }
    for (std::size_t row = 0; row < table.rows(); ++row)
        require(csvRow(table, row).size() + 1 >= table.columns.size(), "every row can be written");
}

}  // namespace

/// The last byte chooses the options. Input that starts with "<row" or "<table-" goes into a workbook, whose checksums
/// would otherwise keep mutations from reaching the sheet.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    if (size == 0) return 0;
    std::string bytes(reinterpret_cast<const char*>(data), size - 1);
    if (bytes.starts_with("<row")) bytes = testing::zipBytes(testing::workbookParts({{"Data", bytes}}));
    if (bytes.starts_with("<table-")) bytes = testing::odsFile(bytes);
    ReadControl control;
    control.limits = {.rows = 10'000, .columns = 300, .cellBytes = 2000, .unpackedBytes = 1 << 16};
    try {
        const Table table = readTableBytes(bytes, optionsFrom(data[size - 1]), control);
        checkTable(table);
        const Samples samples = makeProblem(table, selectColumns(table)).problem.samples;
        for (const std::vector<double>& values : {samples.inputs[0], samples.target, samples.weights})
            require(std::ranges::all_of(values, [](double x) { return std::isfinite(x); }), "samples are finite");
    } catch (const InputError& error) {
        require(*error.what() != '\0', "a refusal has a message");
    }
    return 0;
}
