#include "core/table/reader/sample_counter.h"

#include "core/base/code_points.h"
#include "core/base/word_list.h"
#include "core/formula/symbols.h"
#include "core/table/reader/sample.h"

#include <fmt/format.h>

#include <algorithm>

namespace blockfit::reader {
namespace {

constexpr std::string_view startSettings = "|start|starttime|tstart|t0|x0|xstart|xorigin|xzero|";
constexpr std::string_view stepSettings =
    "|increment|xincrement|xincr|tinc|dt|deltat|deltax|timestep|sampleinterval|samplinginterval|sampleperiod|";

bool countsSamples(const Column& column) {
    if (column.values.size() < 2 || (column.values[0] != 0 && column.values[0] != 1)) return false;
    return std::ranges::adjacent_find(column.values, [](double a, double b) { return b != a + 1; }) ==
           column.values.end();
}

/// The number to the right of a setting's name, or else under it.
std::optional<double> settingIn(const Sample& rows, std::string_view names) {
    for (std::size_t r = 0; r < rows.size(); ++r)
        for (std::size_t i = 0; i < rows[r].filled; ++i) {
            std::string name = lowerCased(withoutUnit(rows[r].raw(i)));
            std::erase_if(name, [](char c) { return !isAsciiLetter(c) && !isAsciiDigit(c); });
            if (!isListed(name, names)) continue;
            if (rows[r].kind(i + 1) == Cell::Number) return rows[r].cells[i + 1].value;
            if (r + 1 < rows.size() && rows[r + 1].kind(i) == Cell::Number) return rows[r + 1].cells[i].value;
        }
    return std::nullopt;
}

}  // namespace

std::optional<std::string> sampleCounterNote(const Table& table, const FieldReader& reader) {
    const Column& first = table.columns[0];
    if (!countsSamples(first)) return std::nullopt;
    const TableSource& source = *table.source;
    const std::string_view top = std::string_view(source.text).substr(0, source.offsets[0]);
    const Sample settings = takeSample({top, source.delimiter, top.size()}, reader);
    const std::optional<double> step = settingIn(settings, stepSettings);
    if (!step || *step == 1) return std::nullopt;
    const std::optional<double> start = settingIn(settings, startSettings);
    const std::string symbol = makeSymbols(table.names())[0];
    return fmt::format("{} counts samples, and the file gives {}a step of {}. To fit against time, derive a column as "
                       "{}{}*{}, and take that as the input.",
                       inQuotes(first.name), start ? fmt::format("a start of {} and ", *start) : "", *step,
                       start ? fmt::format("{} + ", *start) : "", *step,
                       first.values[0] == 0 ? symbol : "(" + symbol + " - 1)");
}

}  // namespace blockfit::reader
