#include "core/table/reader/column_builder.h"

#include "core/base/code_points.h"
#include "core/base/word_list.h"
#include "core/table/reader/units.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <utility>

namespace blockfit::reader {
namespace {

constexpr double noValue = std::numeric_limits<double>::quiet_NaN();
constexpr std::string_view indexNames = "|index|idx|id|#|№|no.|nr|nr.|row|rowid|row_id|rownames|obs|cycle nr.|";

/// Moves the decimal point, since multiplying by 100 would not give back the number as it was written.
double asPercentage(double fraction) {
    std::string text = fmt::format("{:.14e}", fraction);
    const std::size_t mark = text.find('e') + 1;
    text = text.substr(0, mark) + std::to_string(std::stoi(text.substr(mark)) + 2);
    std::from_chars(text.data(), text.data() + text.size(), fraction);
    return fraction;
}

void flagRow(std::vector<bool>& flags, std::size_t row) {
    if (flags.size() < row) flags.resize(row);
    flags.push_back(true);
}

}  // namespace

void ColumnBuilder::add(std::size_t row, const Cell& cell) {
    if (cell.kind != Cell::Number) {
        if (cell.kind != Cell::Missing) ++(cell.kind == Cell::Date ? m_dates : m_texts);
        return;
    }
    if (m_numbers++ == 0) m_values.reserve(m_expectedRows);
    if (m_values.size() < row) m_values.resize(row, noValue);
    m_values.push_back(cell.value);
    if (cell.decimalMark != 0)
        ++m_marks[cell.decimalMark == ','].proofs;
    else if (cell.doubtfulMark != 0)
        flagRow(m_marks[cell.doubtfulMark == ','].doubtful, row);
    else if (std::abs(cell.value) >= 100 && std::abs(cell.value) < 1000)
        ++m_bareHundreds;
    if (cell.side != Censoring::None) m_limits.push_back({{static_cast<std::uint32_t>(row), cell.side}, cell.orEqual});
    m_uncertain = m_uncertain || cell.uncertain;
    m_bracketed = m_bracketed || cell.bracketed;
    if (cell.unit.empty()) return;
    if (m_unit.empty()) m_unit = cell.unit;
    if (cell.unit != m_unit) m_otherUnit = cell.unit;
    flagRow(m_hasUnit, row);
}

/// Decides what 1,234 or 1.234 means: by the column's other numbers, else by the file's. True for a decimal mark.
bool ColumnBuilder::settleDoubt(char mark, const Column& column, const Context& context, Table& table) {
    const std::vector<bool>& doubtful = m_marks[mark == ','].doubtful;
    const std::size_t own = m_marks[mark == ','].proofs;
    const std::size_t other = m_marks[mark != ','].proofs;
    if (doubtful.empty()) return own > 0;
    bool decimal = false;
    bool sure = false;
    if (own + other > 0) {
        decimal = own > 0;
        sure = own == 0 || other == 0;
    } else if (context.provenMark != 0) {
        decimal = context.provenMark == mark;
        sure = decimal || m_bareHundreds > 0;
    } else if (mark == '.') {
        decimal = m_bareHundreds == 0 || table.used.delimiter != ';';
        sure = table.used.delimiter == ',' || (m_bareHundreds == 0 && table.used.delimiter != ';');
    } else {
        decimal = !context.commasGroup && m_bareHundreds == 0;
        sure = context.commasGroup && m_bareHundreds > 0;
    }
    const auto first = static_cast<std::size_t>(std::ranges::find(doubtful, true) - doubtful.begin());
    std::string written = fmt::format("{:.3f}", m_values[first]);
    std::ranges::replace(written, '.', mark);
    if (!decimal)
        for (std::size_t row = first; row < doubtful.size(); ++row)
            if (doubtful[row]) m_values[row] = std::round(1000 * m_values[row]);
    if (!isNumeric() || (sure && decimal)) return decimal;
    const std::string reading = fmt::format("In {}, {} on line {} was read as {}.", inQuotes(column.name), written,
                                            table.lines[first], m_values[first]);
    if (sure)
        table.guesses.push_back(reading);
    else
        table.warnings.push_back(reading + " If that is wrong, set the decimal mark.");
    return decimal;
}

void ColumnBuilder::settleUnits(Column& column, Table& table) {
    if (m_unit.empty() || !isNumeric()) return;
    const std::string name = inQuotes(column.name);
    const auto marked = static_cast<std::size_t>(std::ranges::count(m_hasUnit, true));
    const bool harmless = isCurrency(m_unit) || m_unit == column.unit || column.name.ends_with("(" + m_unit + ")") ||
                          column.name.ends_with("[" + m_unit + "]");
    if (2 * marked < m_numbers && (!m_otherUnit.empty() || !harmless || m_unit == "%")) {
        for (std::size_t row = 0; row < m_hasUnit.size(); ++row)
            if (m_hasUnit[row]) m_values[row] = noValue;
        table.warnings.push_back(fmt::format("Only some numbers in {} have a unit, such as {}. Those were not read.",
                                             name, inQuotes(m_unit)));
    } else if (!m_otherUnit.empty()) {
        table.warnings.push_back(fmt::format("{} mixes {} with {}, so it was read as text. Convert it to one unit.",
                                             name, inQuotes(m_unit), inQuotes(m_otherUnit)));
        m_texts += std::exchange(m_numbers, 0);
        m_values = {};
    } else if (m_unit == "%" && (column.unit == "%" || column.name.find('%') != std::string::npos)) {
        for (std::size_t row = 0; row < m_hasUnit.size(); ++row)
            if (m_hasUnit[row]) m_values[row] = asPercentage(m_values[row]);
        table.guesses.push_back(fmt::format("The percentages in {} were kept in percent, as its header says.", name));
    } else if (m_unit == "%") {
        column.unit = "1";  // whatever the header says, so that they convert to and from a column in percent
        table.guesses.push_back(fmt::format("The percentages in {} were read as fractions: 50% is 0.5.", name));
        if (marked < m_numbers)
            table.warnings.push_back(
                fmt::format("Some numbers in {} have no % sign, and were read as they stand.", name));
    } else {
        column.unit = m_unit;
        table.guesses.push_back(
            fmt::format("The {} with the numbers in {} was read as their unit.", inQuotes(m_unit), name));
    }
}

void ColumnBuilder::moveLimitsTo(Column& column) {
    if (m_values.empty()) return;
    for (auto [cell, orEqual] : m_limits) {
        cell.limit = std::exchange(m_values[cell.row], noValue);
        if (orEqual) cell.limit = std::nextafter(cell.limit, -static_cast<int>(cell.side) * HUGE_VAL);
        if (isNumeric() && !std::isnan(cell.limit)) column.censored.push_back(cell);
    }
    if (m_numbers == m_limits.size()) {  // labels, such as <18 and >65
        m_texts += m_numbers;
        m_values = {};
    }
}

bool ColumnBuilder::finish(Column& column, const Context& context, Table& table) {
    settleDoubt('.', column, context, table);
    const bool decimalComma = settleDoubt(',', column, context, table);
    settleUnits(column, table);
    if (proofsOf('.') > 0 && proofsOf(',') > 0)
        table.warnings.push_back(fmt::format("{} has both decimal points and decimal commas. Both were read as decimal "
                                             "marks.",
                                             inQuotes(column.name)));
    if (m_bracketed && isNumeric())
        table.guesses.push_back(
            fmt::format("The numbers in brackets in {} were read as negative.", inQuotes(column.name)));
    if (m_uncertain && isNumeric())
        table.guesses.push_back(
            fmt::format("The uncertainties written with the numbers in {} were not used.", inQuotes(column.name)));
    moveLimitsTo(column);
    if (!m_values.empty()) m_values.resize(table.rows(), noValue);
    column.values = std::move(m_values);
    column.kind = isNumeric()              ? ColumnKind::Number
                  : m_texts + m_dates == 0 ? ColumnKind::Empty
                  : m_dates > m_texts      ? ColumnKind::Date
                                           : ColumnKind::Text;
    return decimalComma && isNumeric();
}

void refineKind(Column& column, bool named, bool leading) {
    if (column.kind != ColumnKind::Number) return;
    std::size_t count = 0;
    bool constant = true;
    bool whole = true;
    bool rising = true;
    double last = noValue;
    for (const double value : column.values) {
        if (std::isnan(value)) continue;
        if (count++ > 0) {
            constant = constant && value == last;
            rising = rising && value > last;
        }
        whole = whole && value >= 0 && value == std::floor(value);
        last = value;
        if (!constant && !whole) return;
    }
    const std::string name = lowerCased(column.name);
    const bool unnamed = !named || name.starts_with("unnamed: ") || name == "...1";
    if (count == 0) {
        column.kind = ColumnKind::Empty;
        column.values = {};
    } else if (constant && column.values.size() > 1) {
        column.kind = ColumnKind::Constant;
    } else if (whole && ((unnamed && leading) || name.starts_with("unnamed: 0") ||
                         (rising && (column.unit == "#" || isListed(name, indexNames))))) {
        column.kind = ColumnKind::Index;
    }
}

std::optional<std::string> sentinelWarning(const Column& column) {
    constexpr double sentinels[] = {-999, -9999, -99999, -999.9, -999.99, -9999.9, -999.25, -99.99, -99.9,
                                    -99,  999,   9999,   99999,  999.9,   9999.9,  9.9e37,  9.91e37};
    constexpr double farFactor = 3;
    double sentinel = 0;
    double largest = 0;
    for (const double value : column.values) {
        if (!(std::abs(value) > largest) || value == sentinel) continue;
        if (sentinel == 0 && std::ranges::count(sentinels, value) > 0)
            sentinel = value;
        else
            largest = std::abs(value);
    }
    if (column.kind != ColumnKind::Number || std::abs(sentinel) <= farFactor * largest) return std::nullopt;
    return fmt::format("{} has the value {}, far from its others. If that marks a gap, add it to the missing values.",
                       inQuotes(column.name), sentinel);
}

}  // namespace blockfit::reader
