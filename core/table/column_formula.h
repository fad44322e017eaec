#pragma once

#include "core/base/input_error.h"
#include "core/formula/expression.h"
#include "core/table/table.h"

namespace blockfit {

/// A formula in a table's columns, which may also call lag() and cumsum().
struct ColumnFormula {
    /// One of those calls.
    struct RowCall {
        bool sums = false;    ///< Whether it is cumsum().
        std::size_t lag = 1;  ///< Rows.
        int group = -1;       ///< The column within whose groups it works, if there is one.
        Expression argument;
    };

    Expression expression;       ///< Variables past the columns stand for `calls`.
    std::vector<RowCall> calls;  ///< The argument of one may use those before it.
    std::vector<int> columns;    ///< All whose numbers it needs, ascending.
    std::vector<int> ofOwnRow;   ///< Those of them that it reads in the row itself.
};

/// Throws InputError, with the position of the mistake.
[[nodiscard]] ColumnFormula parseColumnFormula(std::string_view text, std::span<const std::string> names);

/// One value for each row, NaN where it has no finite one. Rows that are set aside take part like any others.
/// Throws InputError if one of its columns has no numbers.
[[nodiscard]] std::vector<double> valuesOf(const ColumnFormula& formula, const Table& table);

/// Empty unless it follows from the columns' units.
[[nodiscard]] std::string unitOf(const ColumnFormula& formula, const Table& table);

}  // namespace blockfit
