#include "core/table/reader/transposed.h"

#include "core/base/code_points.h"
#include "core/base/word_list.h"
#include "core/table/reader/sample.h"
#include "core/table/reader/size_check.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

namespace blockfit::reader {
namespace {

constexpr std::size_t fewestValuesAlong = 4;
constexpr std::size_t mostLinesOfSettings = 500;
constexpr std::size_t mostRowsDownToAxis = 3;  ///< A count of cycles or a temperature may come before the time.

/// A row, seen as a variable.
struct RowAlong {
    std::string_view name;  ///< Empty unless it starts with text.
    std::size_t values = 0;
    std::size_t words = 0;  ///< After its first cell.
    bool ordered = false;   ///< Its values rise or fall all the way, or are times.

    explicit RowAlong(const SampleRow& row) {
        std::size_t first = 0;
        while (first + 1 < row.filled && row.raw(first).empty()) ++first;
        if (row.kind(first) == Cell::Text) name = row.raw(first);
        std::vector<double> numbers;
        for (std::size_t i = first + 1; i < row.filled; ++i) {
            if (row.kind(i) == Cell::Number) numbers.push_back(row.cells[i].value);
            if (row.kind(i) == Cell::Number || row.kind(i) == Cell::Date) ++values;
            if (row.kind(i) == Cell::Text) ++words;
        }
        ordered = std::ranges::adjacent_find(numbers, std::greater_equal()) == numbers.end() ||
                  std::ranges::adjacent_find(numbers, std::less_equal()) == numbers.end();
    }

    [[nodiscard]] bool isVariable() const { return values >= fewestValuesAlong && values > 2 * words; }
};

bool namesAnAxis(std::string_view name) {
    const std::string lower = lowerCased(name);
    return isListed(lower.substr(0, lower.find_first_of(" _([/.:")),
                    "|t|time|zeit|temps|tiempo|cycle|wavelength|wavel|");
}

/// Consecutive rows that could each be a variable.
class RowBlock {
public:
    RowBlock(const SampleRow& first, std::string caption)
        : part{.caption = std::move(caption), .text = first.text, .textLine = first.line, .firstLine = first.line} {}

    void add(const SampleRow& row, const RowAlong& along) {
        m_named = m_named && !along.name.empty();
        m_distinct.insert(along.name);
        if (along.ordered && part.names.size() < mostRowsDownToAxis) {
            m_ordered = m_ordered || along.values >= fewestValuesAlong;
            m_hasAxis = m_hasAxis || namesAnAxis(along.name);
        }
        values = std::max(values, along.values);
        part.names.emplace_back(along.name);
        part.extendTo(row);
    }

    [[nodiscard]] bool isNamed() const { return m_named; }

    [[nodiscard]] Evidence evidence() const {
        const std::size_t rows = part.names.size();
        if (!m_named || 2 * m_distinct.size() <= rows) return Evidence::None;
        const bool wide = values > rows;
        if (m_hasAxis || rows < fewestValuesAlong || (wide && m_ordered)) return Evidence::Clear;
        return wide || m_ordered ? Evidence::Some : Evidence::None;
    }

    TextPart part;
    std::size_t values = 0;  ///< Of its fullest row.

private:
    std::set<std::string_view> m_distinct;
    bool m_named = true;
    bool m_ordered = false;
    bool m_hasAxis = false;
};

/// Gathers a text's rows into blocks.
class BlockFinder {
public:
    explicit BlockFinder(bool asked) : m_asked(asked) {}

    void add(const SampleRow& row) {
        const RowAlong along(row);
        if (m_open && row.afterBlank && blocks.back().part.names[0] == along.name) m_open = false;
        const bool continues = m_open && (along.values > 1 || 2 * along.words > blocks.back().values);
        const bool starts = along.isVariable() || (m_asked && along.values + along.words >= fewestValuesAlong);
        if (row.commented || !(continues || starts)) return addOutside(row, along);
        // A short row of settings may stand right above the first variable.
        if (m_open && blocks.back().part.names.size() == 1 && blocks.back().values > 0 &&
            along.values > 2 * blocks.back().values) {
            blocks.pop_back();
            m_open = false;
        }
        if (!std::exchange(m_open, true)) blocks.emplace_back(row, std::exchange(m_caption, {}));
        RowBlock& block = blocks.back();
        block.add(row, along);
        const bool headed = blocks.size() == 1 && 2 * std::max(m_mostWords, along.words) > block.values;
        ordinary = ordinary || headed || !block.isNamed() || block.part.names.size() > TableLimits().columns;
    }

    std::vector<RowBlock> blocks;
    bool ordinary = false;  ///< There is a sign of a table whose variables run down its columns.

private:
    void addOutside(const SampleRow& row, const RowAlong& along) {
        m_mostWords = std::max(m_mostWords, along.words);
        m_caption = along.name;
        if (row.commented) return;
        m_open = false;
        const bool ofNarrowTable = along.values > 1 || (along.values > 0 && along.name.empty());
        m_narrowRows = ofNarrowTable && !blocks.empty() ? m_narrowRows + 1 : 0;
        ordinary = ordinary || ++m_otherRows > mostLinesOfSettings || m_narrowRows >= fewestValuesAlong;
    }

    bool m_asked;
    bool m_open = false;  ///< The last block may go on.
    std::string m_caption;
    std::size_t m_mostWords = 0;  ///< In a row outside the blocks.
    std::size_t m_otherRows = 0;
    std::size_t m_narrowRows = 0;  ///< In a run below a block, which then held settings.
};

}  // namespace

TransposedTables findTransposedTables(RecordScanner scanner, const FieldReader& reader, bool asked) {
    BlockFinder finder(asked);
    while (const std::optional<SampleRow> row = nextRow(scanner, reader)) {
        finder.add(*row);
        if (finder.ordinary && !asked) return {};
    }
    TransposedTables found;
    for (RowBlock& block : finder.blocks) {
        if (block.part.names.size() < 2) continue;
        if (found.parts.empty()) found.evidence = block.evidence();
        found.parts.push_back(std::move(block.part));
    }
    return found;
}

std::string transposedText(const TextPart& part, char delimiter, const TableLimits& limits) {
    if (part.names.size() > limits.columns)
        throw InputError(fmt::format("The table has too many rows to transpose. The limit is {}.", limits.columns));
    std::vector<Record> rows;
    std::size_t width = 0;
    RecordScanner scanner(part.text, delimiter, limits.rows);
    for (Record record; scanner.next(record);) {
        if (record.blank() || record.commented) continue;
        width = std::max(width, record.fields.size());
        rows.push_back(record);
        checkCellCount(width * rows.size(), limits);
    }
    std::string text;
    for (std::size_t i = 0; i < width; ++i)
        for (const Record& row : rows) {
            const Field field = i < row.fields.size() ? row.fields[i] : Field();
            // Quotes keep a gap between spaces, and a label such as #1 at the start of a line.
            const bool quoted = field.quoted || field.raw.empty() || field.raw.find_first_of("#%!;/") == 0;
            text += quoted ? quotedField(field.text()) : std::string(field.raw);
            text += &row == &rows.back() ? '\n' : delimiter;
        }
    return text;
}

}  // namespace blockfit::reader
