#include "core/table/reader/totals.h"

#include "core/base/code_points.h"
#include "core/base/word_list.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace blockfit::reader {
namespace {

constexpr std::size_t longestSummaryLabel = 24;
constexpr std::size_t fewestRowsUnderBareTotal = 4;
constexpr double totalTolerance = 2e-3;  ///< Relative. The cells are often shown rounded.

constexpr std::string_view summaryWords =
    "|total|totals|grand total|subtotal|sub-total|sum|sums|σ|∑|all|overall|mean|average|avg|median|min|max|minimum|"
    "maximum|count|std|sd|stdev|std dev|std. dev|stddev|standard deviation|variance|sem|summe|gesamt|insgesamt|"
    "zwischensumme|gesamtergebnis|mittelwert|somme|moyenne|suma|soma|totale|totaal|summa|media|promedio|razem|celkem|"
    "toplam|итого|всего|сумма|среднее|合计|总计|合計|平均|합계|";

std::string labelKey(std::string_view text) {
    while (text.ends_with(':') || text.ends_with('.') || text.ends_with('=') || text.ends_with(' '))
        text.remove_suffix(1);
    return lowerCased(text);
}

/// In how many columns `row` holds the sum of the rows from `first` up to it.
struct SumMatch {
    int matched = 0;
    int unmatched = 0;
};

SumMatch matchSums(const Table& table, std::size_t first, std::size_t row) {
    SumMatch match;
    for (const Column& column : table.columns) {
        if (column.kind != ColumnKind::Number || std::isnan(column.values[row])) continue;
        double sum = 0;
        for (std::size_t i = first; i < row; ++i)
            if (!std::isnan(column.values[i])) sum += column.values[i];
        if (sum == 0 && column.values[row] == 0) continue;
        ++(isTotalOf(column.values[row], sum) ? match.matched : match.unmatched);
    }
    return match;
}

bool isBareTotal(const Table& table, std::size_t row) {
    if (row < fewestRowsUnderBareTotal) return false;
    const SumMatch match = matchSums(table, 0, row);
    // One column can add up by chance. In a series that doubles, every row is nearly the sum of those above it.
    return match.matched > 1 && match.unmatched == 0 && matchSums(table, 0, row - 1).matched == 0 &&
           matchSums(table, row - 2, row).matched == 0;
}

}  // namespace

bool isTotalOf(double cell, double sum) {
    return std::abs(cell - sum) <= totalTolerance * std::abs(sum);
}

bool isSummaryLabel(std::string_view text) {
    if (text.size() > longestSummaryLabel) return false;
    const std::string key = labelKey(text);
    return isListed(key, summaryWords) || key.starts_with("total ") || key.ends_with(" total");
}

std::vector<std::size_t> findSummaryRows(const Table& table, std::span<const SummaryLabel> labels) {
    std::size_t foot = table.rows();
    std::size_t above = labels.size();
    for (; above > 0 && labels[above - 1].row + 1 == foot; --above) --foot;

    std::vector<bool> addsUp;
    std::map<std::string, int> otherUses;
    std::size_t groupStart = 0;
    for (const SummaryLabel& label : labels) {
        const SumMatch match = label.row > groupStart + 1 ? matchSums(table, groupStart, label.row) : SumMatch();
        addsUp.push_back(match.matched > match.unmatched);
        if (!addsUp.back()) ++otherUses[labelKey(label.text)];
        groupStart = label.row + 1;
    }
    std::vector<std::size_t> rows;
    for (std::size_t i = 0; i < labels.size(); ++i)
        if (addsUp[i] || (i >= above && foot > 0 && otherUses[labelKey(labels[i].text)] == 1))
            rows.push_back(labels[i].row);
    if (rows.empty() && isBareTotal(table, table.rows() - 1)) rows.push_back(table.rows() - 1);
    return rows;
}

}  // namespace blockfit::reader
