#pragma once

#include "core/table/column_formula.h"

#include <functional>

namespace blockfit {

/// Comparisons joined by `and`, `or`, `not` and brackets: `0 < x <= 2*y`, `state == "treated"`, `date >= 2020-01-01`.
/// Whatever is wrong with one throws InputError, with its position.
class Condition {
public:
    Condition(std::string_view text, const Table& table);

    /// Those whose numbers it needs.
    [[nodiscard]] std::vector<int> columns() const;
    /// For each row. A comparison with a missing value does not hold, and nor does its opposite.
    [[nodiscard]] std::vector<bool> rowsMeeting(const Table& table) const;
    /// Refuses a label that no row has, which is likely to be mistyped.
    void checkLabels(const Table& table) const;

private:
    enum class Sign { Less, LessOrEqual, Equal, NotEqual, GreaterOrEqual, Greater, And, Or, Not };

    struct Part {
        Sign sign = Sign::And;
        std::vector<Part> parts;  ///< Of And, Or and Not.
        ColumnFormula left;
        ColumnFormula right;  ///< Empty if `left` is one column, which is compared with the literal.
        std::string literal;
        std::size_t literalPosition = 0;
    };

    class Parser;
    [[nodiscard]] static std::vector<double> truthOf(const Part& part, const Table& table);
    [[nodiscard]] static std::vector<double> truthOfComparison(const Part& part, const Table& table);
    static void forEachComparison(const Part& part, const std::function<void(const Part&)>& visit);

    Part m_whole;
};

}  // namespace blockfit
