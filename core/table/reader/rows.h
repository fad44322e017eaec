#pragma once

#include "core/table/reader/column_builder.h"
#include "core/table/reader/layout.h"
#include "core/table/reader/progress.h"
#include "core/table/reader/totals.h"

namespace blockfit::reader {

/// The one pass over the whole text: sorts each record into a row of data or a line left out.
class RowCollector {
public:
    /// Fills in the table's lines, left-out lines and warnings, and the source's offsets.
    RowCollector(const Layout& layout, const FieldReader& reader, bool workbook, Table& table, TableSource& source)
        : m_layout(layout), m_shape(layout.shape), m_reader(reader), m_workbook(workbook), m_table(table),
          m_source(source) {}

    /// `text` lies in the source's text, and starts at `firstLine`.
    void collect(std::string_view text, std::uint32_t firstLine, const ReadProgress& progress);

    std::vector<ColumnBuilder> columns;  ///< One for each field.
    std::vector<SummaryLabel> summaryLabels;

private:
    void sort(Record& record, const TableLimits& limits);
    void sortWords(const Record& record);
    [[nodiscard]] bool hasHarmlessSurplus() const;
    void addRow(const Record& record, const TableLimits& limits);

    const Layout& m_layout;
    const Shape& m_shape;
    const FieldReader& m_reader;
    bool m_workbook;
    Table& m_table;
    TableSource& m_source;
    std::vector<Cell> m_cells;  ///< Of the current record.
    bool m_afterBlank = false;  ///< Since the last row.
    bool m_lastRowAfterBlank = false;
    std::uint32_t m_otherHeader = 0;  ///< The line of what may be the header of another table.
    bool m_inOtherTable = false;
    bool m_hasMarkedLabel = false;
    std::uint32_t m_firstShortLine = 0;
    std::uint32_t m_firstMidHeader = 0;
};

}  // namespace blockfit::reader
