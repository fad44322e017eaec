#include "core/table/reader/layout.h"

#include "core/base/code_points.h"
#include "core/table/reader/header_names.h"
#include "core/table/reader/two_way.h"
#include "core/table/reader/units.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace blockfit::reader {
namespace {

/// Fewer rows than this, above a header with more below it, are settings and not the table.
constexpr std::size_t fewestRowsOfTable = 5;
constexpr std::size_t mostHeadingRows = 4;
constexpr double firstYear = 1900;
constexpr double lastYear = 2100;

using RowIndex = std::optional<std::size_t>;

bool isWhole(const Cell& cell) {
    return cell.kind == Cell::Number && cell.decimalMark == 0 && cell.doubtfulMark == 0;
}

bool clearLabelMarks(Sample& sample) {
    const auto marked = std::ranges::count_if(sample, [](const auto& row) { return row.numbers > 0 && row.commented; });
    const auto labelled = std::ranges::count_if(sample, [](const SampleRow& row) {
        return row.numbers > 0 && row.commented && row.raw(0).size() > 1 && row.raw(0)[1] != ' ';
    });
    const auto numeric = std::ranges::count_if(sample, [](const SampleRow& row) { return row.numbers > 0; });
    if (marked == 0 || marked < numeric || 2 * labelled < marked) return false;
    for (SampleRow& row : sample) row.commented = row.commented && row.numbers == 0;
    return true;
}

class LayoutFinder {
public:
    LayoutFinder(Sample sample, char delimiter, const ReadOptions& options)
        : m_rows(std::move(sample)), m_options(options) {
        m_layout.commentsAreRows = clearLabelMarks(m_rows);
        m_shape = findShape(m_rows, delimiter);
        m_first = firstSureRow();
    }

    Layout run() {
        std::optional<TwoWayHeader> twoWay = findTwoWayHeader(m_rows, m_shape, m_first);
        if (m_options.twoWay == true) return layOutTwoWay(std::move(twoWay));
        RowIndex header = findHeader();
        if (!m_options.twoWay && twoWay && twoWay->convincing && header.value_or(0) <= twoWay->row)
            offerTwoWay(header, twoWay->row);
        RowIndex units;
        std::size_t body = header ? *header + 1 : m_options.skipLines ? 0 : firstRowWithoutHeader();
        if (header) {
            units = findUnits(*header);
            body = std::max(*header, units.value_or(0)) + 1;
            takeNames(*header);
            if (body < m_rows.size() && countsUnderMergedNames(m_rows[body])) {
                if (m_layout.names[0].empty()) m_layout.names[0] = m_rows[body].fields[0].text();
                ++body;
            }
        }
        if (units) takeUnits(*units);
        return layOutFrom(body);
    }

private:
    Layout layOutFrom(std::size_t body) {
        m_layout.names.resize(m_shape.width);
        m_layout.units.resize(m_shape.width);
        m_layout.firstDataLine = body < m_rows.size() ? m_rows[body].line : m_rows.back().line + 1;
        m_layout.shape = m_shape;
        return m_layout;
    }

    Layout layOutTwoWay(std::optional<TwoWayHeader> header) {
        if (!header)
            throw InputError("This is no two-way table: that has numbers down its first column, and two or more along "
                             "its header.");
        m_layout.names = std::move(header->names);
        m_layout.headerLine = m_rows[header->row].line;
        m_layout.headerText = m_rows[header->row].text;
        return layOutFrom(header->row + 1);
    }

    /// Under a full row of names, it is more likely a row of data with a gap.
    void offerTwoWay(RowIndex header, std::size_t row) {
        if (header && *header != row && std::ranges::count(namesIn(m_rows[*header], m_shape), "") == 0) return;
        m_layout.mayBeTwoWay = true;
        m_layout.warnings.emplace(
            m_layout.warnings.begin(),
            fmt::format(
                "This looks like a two-way table, with the values of a second input along line {}. As it stands, "
                "each column is a variable of its own.",
                m_rows[row].line),
            Remedy{"If it is a two-way table, read it as two inputs and a value", "two-way", {"yes"}});
    }

    /// Mostly words where the data has numbers.
    [[nodiscard]] bool isWordy(const SampleRow& row) const {
        if (row.numbers == 0)
            return std::ranges::any_of(row.cells, [](const Cell& c) { return c.kind == Cell::Text; }) &&
                   (m_shape.count(row.cells).words > 0 || row.width < m_shape.width);
        const Shape::Counts counts = m_shape.count(row.cells);
        return counts.words > counts.numbers || (counts.words > 0 && areUnits(namesIn(row, m_shape)));
    }

    /// Has a name for enough of the columns, as a title has not.
    [[nodiscard]] bool spansTable(const SampleRow& row) const {
        const std::vector<std::string> names = namesIn(row, m_shape);
        if (std::ranges::count(names, "=") > 0) return false;
        if (m_shape.delimiter == ' ' || row.commented)
            return names.size() == m_shape.width && (names.size() > 1 || !row.commented);
        const auto named = static_cast<std::size_t>(std::ranges::count_if(
            m_shape.numeric, [&names](std::size_t i) { return i < names.size() && !names[i].empty(); }));
        if (row.width <= m_shape.numeric.back() && 2 * named <= m_shape.numeric.size() && named < 2) return false;
        return named >= 2 || named == m_shape.numeric.size() || (named == 1 && names[0].empty() && m_shape.width == 2);
    }

    /// Of a comment that spans the table. Prose has spaces and commas, but seldom tabs or semicolons.
    [[nodiscard]] bool isSurelyTabular(const SampleRow& comment) const {
        return comment.afterBlank && m_shape.delimiter != ' ' && m_shape.delimiter != ',';
    }

    /// Whether the row at `index`, above a comment that could be the header, is rather one of a list of settings.
    [[nodiscard]] bool isSettingAbove(std::size_t index, std::size_t comment) const {
        const SampleRow& row = m_rows[index];
        if (row.raw(0).ends_with(':') || row.raw(0).ends_with('=')) return true;
        const std::span between = std::span(m_rows).subspan(index + 1, comment - index);
        if (std::ranges::any_of(between, [](const SampleRow& r) { return !r.commented && r.numbers > 0; })) return true;
        if (std::ranges::none_of(between, &SampleRow::afterBlank)) return false;
        const bool inList = index > 0 && !row.afterBlank && !m_rows[index - 1].commented &&
                            m_rows[index - 1].filled == row.filled && !areUnits(namesIn(row, m_shape));
        return inList || isSurelyTabular(m_rows[comment]);
    }

    [[nodiscard]] std::size_t firstSureRow() const {
        RowIndex first;
        std::size_t run = 0;
        for (std::size_t i = 0; i < m_rows.size() && run < fewestRowsOfTable; ++i) {
            const SampleRow& row = m_rows[i];
            if (m_shape.fits(row)) {
                if (run++ == 0) first = i;
            } else if (run > 0 && (!row.commented || isSurelyTabular(row)) && row.numbers == 0 && isWordy(row) &&
                       hasDistinctWords(row) && spansTable(row) && !repeatsEarlierRow(i)) {
                const auto below = std::count_if(m_rows.begin() + i, m_rows.end(),
                                                 [this](const SampleRow& later) { return m_shape.fits(later); });
                const bool headed = *first > 0 && isWordy(m_rows[*first - 1]) && spansTable(m_rows[*first - 1]);
                if (static_cast<std::size_t>(below) <= run) break;
                if (row.afterBlank || !headed) run = 0;
            }
        }
        if (first) return *first;
        return std::ranges::find_if(m_rows, [](const auto& row) { return !row.commented && row.numbers > 0; }) -
               m_rows.begin();
    }

    [[nodiscard]] bool repeatsEarlierRow(std::size_t index) const {
        return std::any_of(m_rows.begin(), m_rows.begin() + index,
                           [&](const SampleRow& row) { return row.text == m_rows[index].text; });
    }

    [[nodiscard]] std::size_t firstRowWithoutHeader() const {
        std::size_t first = m_first < m_rows.size() ? m_first : 0;
        while (first > 0 && m_rows[first - 1].width == m_shape.width && !isWordy(m_rows[first - 1])) --first;
        return first;
    }

    RowIndex findHeader() {
        if (m_options.header == false) return {};
        const auto top =
            static_cast<std::size_t>(std::ranges::find(m_rows, false, &SampleRow::commented) - m_rows.begin());
        if (top == m_rows.size()) return {};
        if (m_shape.numeric.empty()) return top;
        if (m_options.skipLines) {
            if (m_rows[0].commented && top == m_first && spansTable(m_rows[0])) return 0;
            if (top < m_first && m_shape.count(m_rows[top].cells).words > 0) return top;
            if (m_options.header) return top;
        }
        if (const RowIndex heading = lowestHeading()) {
            const std::size_t names = namesRowOf(aboveFailedReadings(*heading));
            if (names == *heading) warnOfOtherNames(names);
            return names;
        }
        if (m_options.header) return firstRowWithoutHeader();
        if (isNumberedHeader()) {
            m_layout.warnings.push_back(fmt::format("Line {} counts up like column numbers or years, so it was read as "
                                                    "the header. If it is data, turn the header off.",
                                                    m_rows[m_first].line));
            return m_first;
        }
        return {};
    }

    /// The nearest row above the data that holds names or units.
    RowIndex lowestHeading() {
        RowIndex comment;
        RowIndex mixed;
        RowIndex misfit;
        std::size_t passed = 0;
        for (std::size_t i = m_first; i-- > 0 && !misfit && passed < mostHeadingRows;) {
            const SampleRow& row = m_rows[i];
            if (row.commented) {
                if (!comment && i + mostHeadingRows > m_first && row.numbers == 0 && spansTable(row) &&
                    row.text.find_first_not_of("#%!-=, \t") != std::string_view::npos)
                    comment = i;
            } else if (comment && isSettingAbove(i, *comment)) {
                break;
            } else if (!isWordy(row)) {
                if (m_shape.count(row.cells).words > 0 && spansTable(row)) mixed = i;
            } else if (spansTable(row) && (!comment || row.width >= m_shape.width)) {
                return i;
            } else if (row.filled > 1 && m_shape.delimiter == ' ') {
                misfit = i;
            } else {
                ++passed;
            }
        }
        if (comment) return comment;
        if (mixed) {
            m_layout.warnings.push_back(
                fmt::format("Line {} has both words and numbers, and was read as the header.", m_rows[*mixed].line));
            return mixed;
        }
        if (!misfit || m_rows[*misfit].numbers > 0 || m_rows[*misfit].width == m_shape.width) return {};
        if (m_rows[*misfit].width + 1 == m_shape.width && hasRowNames()) return misfit;
        m_layout.warnings.push_back(
            fmt::format("Line {} has {} words for {} columns, so it was not read as their names. "
                        "Put a name that has spaces in quotes.",
                        m_rows[*misfit].line, m_rows[*misfit].width, m_shape.width));
        return {};
    }

    /// Both rows are comments or neither is, given that a first name may be "#" or "% solids".
    [[nodiscard]] bool areMarkedAlike(const SampleRow& above, const SampleRow& below) const {
        if (above.commented == below.commented) return true;
        return above.commented && m_shape.delimiter != ' ' && above.width == below.width &&
               (above.raw(0) == "#" || above.raw(0).starts_with('%')) && areUnits(namesIn(below, m_shape));
    }

    [[nodiscard]] bool continuesHeading(std::size_t index) const {
        if (index == 0 || index >= m_rows.size()) return false;
        const SampleRow& above = m_rows[index - 1];
        const bool doubleSpaced = m_first + 1 < m_rows.size() && m_rows[m_first + 1].afterBlank;
        return (!m_rows[index].afterBlank || doubleSpaced) && areMarkedAlike(above, m_rows[index]) &&
               above.numbers == 0 && spansTable(above) && !above.raw(0).ends_with(':');
    }

    [[nodiscard]] bool namesEveryColumn(const SampleRow& row) const {
        const std::vector<std::string> names = namesIn(row, m_shape);
        return hasDistinctWords(row) && std::ranges::all_of(m_shape.numeric, [&](std::size_t i) {
                   return i < names.size() && !names[i].empty();
               });
    }

    /// The heading over rows of data that have no number, if `lowest` is one of those. Otherwise `lowest` itself.
    [[nodiscard]] std::size_t aboveFailedReadings(std::size_t lowest) const {
        std::size_t index = lowest;
        while (continuesHeading(index) && !areUnits(namesIn(m_rows[index], m_shape)) &&
               isFailedReading(m_rows[index], std::span(m_rows).subspan(m_first), m_shape))
            --index;
        return namesEveryColumn(m_rows[index]) ? index : lowest;
    }

    /// Words alone cannot always tell a title from the names, or the names from a row without numbers.
    void warnOfOtherNames(std::size_t names) {
        if (!continuesHeading(names) || m_rows[names].commented || m_rows[names - 1].width != m_rows[names].width ||
            !namesEveryColumn(m_rows[names - 1]))
            return;
        const std::uint32_t above = m_rows[names - 1].line;
        m_layout.warnings.push_back(fmt::format("Line {} was read as the names. If they are on line {}, skip {} lines.",
                                                m_rows[names].line, above, above - 1));
    }

    /// Under the names may come units, types and remarks; above them, titles and the names of groups.
    [[nodiscard]] std::size_t namesRowOf(std::size_t lowest) const {
        for (std::size_t i = lowest; i + mostHeadingRows > lowest + 1 && continuesHeading(i); --i) {
            const std::vector<std::string> above = namesIn(m_rows[i - 1], m_shape);
            const auto named = std::ranges::count_if(above, [](const std::string& name) { return !name.empty(); });
            if (static_cast<std::size_t>(named) < m_shape.numeric.size()) break;
            if (i == lowest && m_options.unitsRow == true) return i - 1;
            if (!hasDistinctWords(m_rows[i - 1]) && i > 1 && continuesHeading(i - 1)) continue;
            if (areUnits(namesIn(m_rows[i], m_shape))) return i - 1;
            if (!hasDistinctWords(m_rows[i]) && hasDistinctWords(m_rows[i - 1]) && !areUnits(above)) return i - 1;
        }
        return lowest;
    }

    [[nodiscard]] RowIndex findUnits(std::size_t header) const {
        const std::size_t next = header + 1;
        if (next >= m_rows.size() || m_options.unitsRow == false) return {};
        if (m_options.unitsRow) return next;
        const SampleRow& row = m_rows[next];
        if (next >= m_first || !areMarkedAlike(m_rows[header], row)) return {};
        const std::vector<std::string> cells = namesIn(row, m_shape);
        if (m_shape.delimiter == ' ' && cells.size() != m_shape.width) return {};
        return std::ranges::count(row.cells, Cell::Text, &Cell::kind) > 0 && areUnits(cells) ? RowIndex(next)
                                                                                             : RowIndex();
    }

    /// "dose,1,2,3,1,2,3" under ",Control,,,Treated,,": it numbers replicates, and is no row of data.
    [[nodiscard]] bool countsUnderMergedNames(const SampleRow& row) const {
        const std::vector<std::string>& names = m_layout.names;
        double count = 0;
        for (std::size_t i = 1; i < row.filled; ++i) {
            count = i < names.size() && !names[i].empty() ? 1 : count + 1;
            if (!isWhole(row.cells[i]) || row.cells[i].value != count) return false;
        }
        return row.kind(0) != Cell::Number && count > 1;
    }

    /// 0,1,2 as pandas names its columns, or a run of years.
    [[nodiscard]] bool isNumberedHeader() const {
        if (m_first + fewestRowsOfTable > m_rows.size()) return false;
        const SampleRow& row = m_rows[m_first];
        const bool corner = row.raw(0).empty() && m_shape.numeric[0] == 0;
        const std::span<const std::size_t> fields = std::span(m_shape.numeric).subspan(corner ? 1 : 0);
        if (fields.size() < 2 || row.kind(fields.back()) != Cell::Number) return false;
        const double start = row.cells[fields[0]].value;
        for (std::size_t i = 0; i < fields.size(); ++i)
            if (!isWhole(row.cells[fields[i]]) || row.cells[fields[i]].value != start + i) return false;
        if (corner) return true;
        bool rising = true;
        bool fractions = false;
        double last = start;
        for (std::size_t i = m_first + 1; i < m_rows.size(); ++i) {
            if (m_rows[i].kind(fields[0]) != Cell::Number) continue;
            const Cell& cell = m_rows[i].cells[fields[0]];
            rising = rising && cell.value >= std::exchange(last, cell.value);
            fractions = fractions || !isWhole(cell);
        }
        const bool years = start >= firstYear && start <= lastYear;
        return !rising && (start == 0 ? fractions : years);
    }

    /// As R and pandas print a table: a label or a count starts each row, with no name over it.
    [[nodiscard]] bool hasRowNames() const {
        if (m_shape.numeric.empty() || m_shape.numeric[0] != 0) return true;
        double last = -1;
        return std::all_of(m_rows.begin() + m_first, m_rows.end(), [&](const SampleRow& row) {
            return !m_shape.fits(row) || row.fields[0].quoted ||
                   (isWhole(row.cells[0]) && row.cells[0].value > std::exchange(last, row.cells[0].value));
        });
    }

    /// Decimal commas or thousands commas without quotes make more cells than there are names.
    void refuseCommasInNumbers(const SampleRow& header) const {
        bool onlyDigits = true;
        bool someMatch = false;
        std::vector<bool> thousands(m_shape.width, true);
        for (std::size_t r = m_first; r < m_rows.size(); ++r) {
            const SampleRow& row = m_rows[r];
            someMatch = someMatch || (row.numbers > 1 && !row.commented && row.width == header.width);
            if (!m_shape.fits(row)) continue;
            for (const std::size_t i : m_shape.numeric) {
                onlyDigits =
                    onlyDigits && !row.fields[i].quoted && row.cells[i].decimalMark + row.cells[i].doubtfulMark == 0;
                thousands[i] = thousands[i] && i > 0 && isWhole(row.cells[i - 1]) && row.raw(i - 1).size() <= 4 &&
                               row.raw(i).substr(0, row.raw(i).find('.')).size() == 3;
            }
        }
        if (onlyDigits || someMatch ||
            std::ranges::any_of(m_shape.numeric, [&](std::size_t i) { return thousands[i]; }))
            throw InputError(fmt::format("Line {} has {} names, but line {} has {} cells. If the numbers have commas "
                                         "in them, save the table with "
                                         "semicolons, tabs or quotes. If line {} is a title, skip it.",
                                         header.line, header.width, m_rows[m_first].line, m_rows[m_first].width,
                                         header.line));
    }

    void takeNames(std::size_t index) {
        const SampleRow& row = m_rows[index];
        std::vector<std::string>& names = m_layout.names = namesIn(row, m_shape);
        m_layout.headerLine = row.line;
        m_layout.headerText = row.text;
        if (row.commented && names[0] != row.raw(0))
            m_layout.guesses.push_back(fmt::format("The comment on line {} was read as the names.", row.line));
        if (m_first < m_rows.size() && names.size() < m_rows[m_first].filled && row.width < m_shape.width) {
            if (m_shape.delimiter == ',') refuseCommasInNumbers(row);
            const bool rowNames = names.size() + 1 == m_shape.width && hasRowNames();
            m_layout.warnings.push_back(
                fmt::format("Line {} has {} names for {} columns. They were given to the {} ones.", row.line,
                            names.size(), m_shape.width, rowNames ? "last" : "first"));
            if (rowNames) names.insert(names.begin(), "");
        }
        while (names.size() > m_shape.width && names.back().empty()) names.pop_back();
        if (names.size() > m_shape.width && m_shape.delimiter != ' ') {
            if (std::none_of(m_rows.begin() + index + 1, m_rows.end(),
                             [&](const auto& r) { return r.width >= names.size(); }))
                m_layout.warnings.push_back(
                    fmt::format("Line {} has {} names, but the rows have {} cells. Check that each "
                                "name is over its column.",
                                row.line, names.size(), m_shape.width));
            m_shape.width = names.size();
        }
        if (index == 0 || m_rows[index].afterBlank || m_rows[index - 1].width != row.width || row.commented) return;
        const std::vector<std::string> above = namesIn(m_rows[index - 1], m_shape);  // cells merged over both rows
        if (std::ranges::count_if(above, [](const std::string& name) { return !name.empty(); }) < 2) return;
        for (std::size_t i = 0; i < std::min(names.size(), above.size()); ++i)
            if (names[i].empty()) names[i] = above[i];
    }

    void takeUnits(std::size_t index) {
        for (const std::string& cell : namesIn(m_rows[index], m_shape)) {
            const std::string_view unit = unbracketed(cell);
            m_layout.units.emplace_back(unit == "-" || unit == "1" ? "" : unit);
        }
        m_layout.unitsLine = m_rows[index].line;
        if (!m_options.unitsRow)
            m_layout.guesses.push_back(fmt::format("Line {} was read as units.", m_layout.unitsLine));
    }

    Sample m_rows;
    const ReadOptions& m_options;
    Shape m_shape;
    std::size_t m_first = 0;  ///< The first row that is surely data; past the end if no row has a number.
    Layout m_layout;
};

}  // namespace

Layout findLayout(Sample sample, char delimiter, const ReadOptions& options) {
    return LayoutFinder(std::move(sample), delimiter, options).run();
}

}  // namespace blockfit::reader
