#pragma once

#include "core/table/reader/cell.h"
#include "core/table/table.h"

#include <array>

namespace blockfit::reader {

/// Gathers one column's cells, and what they show about how its numbers are written.
class ColumnBuilder {
public:
    explicit ColumnBuilder(std::size_t expectedRows) : m_expectedRows(expectedRows) {}

    /// Rows come in order. Those that are passed over are missing.
    void add(std::size_t row, const Cell& cell);

    /// How many numbers prove that `mark` is the decimal mark.
    [[nodiscard]] std::size_t proofsOf(char mark) const { return isNumeric() ? m_marks[mark == ','].proofs : 0; }
    [[nodiscard]] bool isNumeric() const { return m_numbers > m_limits.size() && m_numbers >= m_texts + m_dates; }
    [[nodiscard]] bool isEmpty() const { return m_numbers + m_texts + m_dates == 0; }

    /// What the whole file says about decimal marks.
    struct Context {
        char provenMark = 0;       ///< The mark that most of its numbers prove, or 0.
        bool commasGroup = false;  ///< With no proof: whether 1,234 is more likely a thousand.
    };
    /// Gives `column`, which has its name, its values, unit and broad kind, and tells `table` what was guessed.
    /// Returns whether a comma was read as a decimal mark.
    bool finish(Column& column, const Context& context, Table& table);

private:
    struct Mark {
        std::size_t proofs = 0;
        std::vector<bool> doubtful;  ///< By row; as long as is needed.
    };
    bool settleDoubt(char mark, const Column& column, const Context& context, Table& table);
    void settleUnits(Column& column, Table& table);
    void moveLimitsTo(Column& column);

    std::size_t m_expectedRows;
    std::vector<double> m_values;
    std::size_t m_numbers = 0;
    std::size_t m_texts = 0;
    std::size_t m_dates = 0;
    std::array<Mark, 2> m_marks;     ///< The point, then the comma.
    std::size_t m_bareHundreds = 0;  ///< Numbers from 100 to 999 without a mark.
    std::string m_unit;
    std::string m_otherUnit;
    std::vector<bool> m_hasUnit;
    std::vector<std::pair<CensoredCell, bool>> m_limits;  ///< With Cell::orEqual. Until the end, `m_values` has them.
    bool m_uncertain = false;
    bool m_bracketed = false;
};

/// Tells constant columns and row numbers from other numbers. `named` says whether the header gave it a name, and
/// `leading` that it is the first column of a table that has a header.
void refineKind(Column& column, bool named, bool leading);

/// A warning if the column has a value such as -999 far from all its others.
[[nodiscard]] std::optional<std::string> sentinelWarning(const Column& column);

}  // namespace blockfit::reader
