#pragma once

#include "core/base/note.h"
#include "core/table/reader/text_table.h"
#include "core/table/workbook/number_format.h"

namespace blockfit::reader {

/// A sheet as comma-separated text, with row n on line n. Numbers mean what the cells show, dates are in ISO form, and
/// text is in quotes.
struct SheetText {
    std::string text;
    std::vector<SheetColumn> columns;
    std::size_t numericRows = 0;  ///< Rows with two or more numbers.
    Notes warnings;
};

/// Turns the cells of any kind of workbook into a SheetText. Rows and columns count from 1, and come in order.
/// Throws InputError.
class SheetWriter {
public:
    SheetWriter(const TableLimits& limits, DateSystem dates) : m_limits(limits), m_dates(dates) {}

    void hideColumns(std::size_t first, std::size_t last);
    /// `copies` is the number of rows in a run that all have these cells.
    void startRow(std::size_t row, bool hidden, std::size_t copies = 1);

    void addText(std::size_t column, std::string_view text);
    void addNumber(std::size_t column, double value, const NumberFormat& format);
    /// Programs that cannot calculate store 0 as every result, and ask whoever opens the file to calculate it.
    /// A column of such formulas with no other result is taken to have none.
    void addResult(std::size_t column, double value, const NumberFormat& format, bool recalculationAsked);
    void addFormulaWithoutResult(std::size_t column);

    [[nodiscard]] SheetText finish();

private:
    struct Zero {
        std::size_t row;
        std::size_t start;  ///< In the text.
        std::size_t end;
    };
    struct Results {
        bool calculated = false;
        std::vector<Zero> zeros;
    };

    void startCell(std::size_t column);
    void writeQuoted(std::string_view text);
    void endRow();
    void noteUncalculated(std::size_t column, std::size_t row);

    const TableLimits& m_limits;
    DateSystem m_dates;
    SheetText m_sheet;
    std::vector<Results> m_results;  ///< For each column.
    std::vector<std::pair<std::size_t, std::size_t>> m_hiddenColumns;
    std::size_t m_row = 0;
    std::size_t m_copies = 1;
    bool m_hidden = false;
    std::size_t m_line = 1;       ///< That on which the text ends.
    std::size_t m_lineStart = 0;  ///< Where it starts.
    std::size_t m_column = 0;     ///< The last of this row that is in the text.
    std::size_t m_numbers = 0;    ///< In this row.
    std::size_t m_cells = 0;      ///< In the rows with numbers so far.
    std::size_t m_hiddenRows = 0;
    std::size_t m_firstUncalculatedRow = 0;
};

}  // namespace blockfit::reader
