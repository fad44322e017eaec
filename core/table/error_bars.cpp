#include "core/table/error_bars.h"

#include "core/base/code_points.h"
#include "core/base/word_list.h"
#include "core/formula/symbols.h"
#include "core/units/conversion.h"
#include "core/units/unit.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <unordered_map>

namespace blockfit {
namespace {

using Series = std::vector<double>;

constexpr std::size_t mostTestedRows = 1000;
constexpr std::size_t mostTestedInputs = 30;
constexpr std::size_t rowsPerTerm = 4;
/// The F statistic above which the target is held to depend on the column. Unequal scatter alone raises it somewhat.
constexpr double dependenceThreshold = 6;
/// The least scatter about a rough fit, in error bars, that real error bars would leave.
constexpr double leastScatter = 0.3;

constexpr std::string_view sureErrorWords = "|err|error|errors|unc|uncertainty|stderr|errorbar|errorbars|";
constexpr std::string_view likelyErrorWords = "|sigma|σ|std|sd|se|sem|stdev|stddev|fehler|";

std::string squeezedName(std::string_view name) {
    std::string text = lowerCased(withoutUnit(name));
    if (const std::size_t of = text.find(" of "); of != std::string::npos) text.erase(of, 4);
    std::erase_if(text, [](char c) { return std::string_view(" _-.()").find(c) != std::string_view::npos; });
    return text;
}

/// From -1 to 1, with equal values sharing a rank. Ranks keep the test sound for values that span decades.
Series centredRanks(const Series& values) {
    Series sorted = values;
    std::ranges::sort(sorted);
    Series ranks;
    for (const double value : values) {
        const auto [from, to] = std::equal_range(sorted.begin(), sorted.end(), value);
        ranks.push_back(static_cast<double>((from - sorted.begin()) + (to - sorted.begin())) / sorted.size() - 1);
    }
    return ranks;
}

double innerProduct(const Series& a, const Series& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

Series timesEach(Series a, const Series& b) {
    for (std::size_t i = 0; i < a.size(); ++i) a[i] *= b[i];
    return a;
}

/// An orthonormal basis that grows a term at a time.
class GrowingBasis {
public:
    void add(Series term) {
        const double before = innerProduct(term, term);
        term = residual(std::move(term));
        const double after = innerProduct(term, term);
        constexpr double roundingShare = 1e-12;
        if (after <= roundingShare * before) return;
        for (double& value : term) value /= std::sqrt(after);
        m_terms.push_back(std::move(term));
    }
    [[nodiscard]] Series residual(Series values) const {
        for (const Series& term : m_terms) {
            const double along = innerProduct(values, term);
            for (std::size_t i = 0; i < values.size(); ++i) values[i] -= along * term[i];
        }
        return values;
    }
    [[nodiscard]] double unexplained(const Series& values) const {
        const Series rest = residual(values);
        return innerProduct(rest, rest);
    }
    [[nodiscard]] std::size_t size() const { return m_terms.size(); }

private:
    std::vector<Series> m_terms;
};

std::vector<Series> completeRows(const Table& table, std::span<const int> columns) {
    std::vector<Series> data(columns.size());
    for (std::size_t row = 0; row < table.rows(); row += table.rows() / mostTestedRows + 1) {
        if (std::ranges::any_of(columns, [&](int c) { return std::isnan(table.columns[c].values[row]); })) continue;
        for (std::size_t i = 0; i < columns.size(); ++i) data[i].push_back(table.columns[columns[i]].values[row]);
    }
    return data;
}

}  // namespace

ErrorName errorNameOf(std::string_view name, std::string_view measured) {
    const std::string whole = squeezedName(name);
    if (isListed(whole, sureErrorWords) || isListed(whole, likelyErrorWords)) return ErrorName::Maybe;
    const std::string stem = squeezedName(measured);
    if (stem.empty()) return ErrorName::No;
    const std::string after = whole.starts_with(stem) ? whole.substr(stem.size()) : "";
    const std::string before = whole.ends_with(stem) ? whole.substr(0, whole.size() - stem.size()) : "";
    if (isListed(after, sureErrorWords) || isListed(before, sureErrorWords)) return ErrorName::Sure;
    if (isListed(after, likelyErrorWords) || isListed(before, likelyErrorWords)) return ErrorName::Maybe;
    return isListed(before, "|d|delta|δ|") ? ErrorName::Difference : ErrorName::No;
}

std::vector<int> measuredColumns(const Table& table) {
    std::vector<std::string> names;
    std::unordered_map<std::string, int> byName;
    for (const Column& column : table.columns) {
        names.push_back(squeezedName(column.name));
        if (!column.values.empty()) byName.emplace(names.back(), static_cast<int>(names.size()) - 1);
    }
    constexpr std::size_t longestErrorWord = 11;
    std::vector<int> measured(names.size(), -1);
    for (std::size_t i = 0; i < names.size(); ++i) {
        const std::string& name = names[i];
        for (std::size_t word = 1; word < name.size() && word <= longestErrorWord; ++word)
            for (const std::string& stem : {name.substr(word), name.substr(0, name.size() - word)}) {
                const auto found = byName.find(stem);
                if (found != byName.end() &&
                    errorNameOf(table.columns[i].name, table.columns[found->second].name) == ErrorName::Sure)
                    measured[i] = found->second;
            }
    }
    return measured;
}

std::vector<double> errorBarsIn(const Table& table, int errors, int measured) {
    std::vector<double> bars = table.columns[errors].values;
    const std::string from = unitOf(table.columns[errors]);
    const std::string to = unitOf(table.columns[measured]);
    if (from.empty() || from == to) return bars;
    if (const std::optional<UnitChange> change = changeOfUnit(from, to, Quantity::Difference)) {
        for (double& bar : bars) bar = (*change)(bar);
    } else if (from == "%" || from == "1") {
        for (std::size_t row = 0; row < bars.size(); ++row)
            bars[row] *= std::abs(table.columns[measured].values[row]) / (from == "%" ? 100 : 1);
    }
    return bars;
}

bool behavesLikeErrorBars(const Table& table, int errors, int target, std::span<const int> inputs) {
    std::vector<int> columns = {errors, target};
    columns.insert(columns.end(), inputs.begin(), inputs.begin() + std::min(inputs.size(), mostTestedInputs));
    const std::vector<Series> data = completeRows(table, columns);
    const std::size_t rows = data[0].size();
    if (rows < 2 * rowsPerTerm) return false;
    std::vector<Series> ranks(data.size());
    std::ranges::transform(data, ranks.begin(), centredRanks);

    GrowingBasis basis;
    basis.add(Series(rows, 1));
    for (std::size_t i = 2; i < ranks.size(); ++i) basis.add(ranks[i]);
    const std::size_t mostTerms = std::min(rows / rowsPerTerm, 3 * mostTestedInputs);
    for (std::size_t gap = 0; gap < ranks.size(); ++gap)
        for (std::size_t i = 2; i + gap < ranks.size() && basis.size() < mostTerms; ++i)
            basis.add(timesEach(ranks[i], ranks[i + gap]));

    Series scatter = basis.residual(data[1]);
    for (std::size_t row = 0; row < rows; ++row) scatter[row] /= data[0][row];
    if (!(std::sqrt(innerProduct(scatter, scatter) / rows) >= leastScatter)) return false;

    const double without = basis.unexplained(ranks[1]);
    const std::size_t terms = basis.size();
    basis.add(ranks[0]);
    basis.add(timesEach(ranks[0], ranks[0]));
    const double with = basis.unexplained(ranks[1]);
    if (basis.size() == terms || basis.size() >= rows) return false;
    return (without - with) / (basis.size() - terms) <= dependenceThreshold * with / (rows - basis.size());
}

}  // namespace blockfit
