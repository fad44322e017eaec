#include "core/table/replicate_sets.h"

#include "core/base/code_points.h"
#include "core/base/distributions.h"
#include "core/base/indices.h"

#include <boost/math/statistics/bivariate_statistics.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace blockfit {
namespace {

using boost::math::statistics::correlation_coefficient;

constexpr std::string_view counterSeparators = " _-.#(";

/// A name that is split at a count from 0 to 99, or at a letter that stands alone.
struct CountedName {
    std::string before;
    std::string counter;
    std::string after;

    [[nodiscard]] std::string text() const { return before + counter + after; }

    void advance() {
        if (isAsciiDigit(counter[0]))
            counter = fmt::format("{:0{}}", std::stoi(counter) + 1, counter.size());
        else
            ++counter[0];
    }

    /// "Rate [1/s]" for "Rate 2 [1/s]", "Rate (2) [1/s]" and "Rate rep 2 [1/s]".
    [[nodiscard]] std::string stem() const {
        const auto trimmed = [](const std::string& text) {
            return text.substr(0, text.find_last_not_of(counterSeparators) + 1);
        };
        std::string left = trimmed(before);
        const std::size_t word = left.find_last_of(counterSeparators);
        if (word != std::string::npos && isReplicateWord(left.substr(word + 1))) left = trimmed(left.substr(0, word));
        const bool closes = after.starts_with(')') && before.find('(', left.size()) != std::string::npos;
        const std::string whole = left + after.substr(closes ? 1 : 0);
        return whole.substr(std::min(whole.find_first_not_of(" _-."), whole.size()));
    }
};

std::vector<CountedName> countedReadings(const std::string& name) {
    const auto partsWords = [&](std::size_t at) {
        return at >= name.size() || name[at] == ')' || counterSeparators.find(name[at]) != std::string_view::npos;
    };
    std::vector<CountedName> readings;
    for (std::size_t at = 0, end = 1; at < name.size(); at = end++) {
        while (isAsciiDigit(name[at]) && end < name.size() && isAsciiDigit(name[end])) ++end;
        const bool letter = (name[at] == 'a' || name[at] == 'A') && at > 0 && partsWords(at - 1) && partsWords(end);
        if (letter || (isAsciiDigit(name[at]) && end - at <= 2))
            readings.push_back({name.substr(0, at), name.substr(at, end - at), name.substr(end)});
    }
    // The first of a repeated name has no count. The table reader numbers the others in one way, and pandas in another.
    readings.push_back({name + " (", "1", ")"});
    readings.push_back({name + ".", "0", ""});
    return readings;
}

bool holdsMeasurements(const Column& column) {
    return (column.kind == ColumnKind::Number || column.kind == ColumnKind::Constant) && !column.hidden;
}

/// The column, and those under its merged heading.
ReplicateSet withUnnamedNeighbours(const Table& table, int first) {
    ReplicateSet set{table.columns[first].name, {first}};
    for (int next = first + 1; next < std::ssize(table.columns) && table.used.header == true; ++next) {
        if (!table.columns[next].unnamed || !holdsMeasurements(table.columns[next])) break;
        set.columns.push_back(next);
    }
    return set;
}

}  // namespace

bool isReplicateWord(std::string_view word) {
    const std::string lower = lowerCased(word);
    return lower == "rep" || lower == "repl" || lower == "replicate" || lower == "repeat";
}

std::vector<ReplicateSet> numberedColumnSets(const Table& table) {
    std::unordered_map<std::string, int> open;
    for (int i = 0; i < std::ssize(table.columns); ++i)
        if (holdsMeasurements(table.columns[i]) && !table.columns[i].unnamed) open[table.columns[i].name] = i;
    std::vector<ReplicateSet> sets;
    std::vector<int> order = indicesBelow<int>(table.columns.size());  // so that a set is met at its lowest count
    std::ranges::sort(order, {}, [&](int i) {
        return std::pair(table.columns[i].name.size(), std::string_view(table.columns[i].name));
    });
    for (const int first : order) {
        const Column& column = table.columns[first];
        if (open.erase(column.name) == 0) continue;
        ReplicateSet best = withUnnamedNeighbours(table, first);
        for (CountedName reading : countedReadings(column.name)) {
            ReplicateSet set{reading.text() == column.name ? reading.stem() : column.name, {first}};
            for (reading.advance(); open.contains(reading.text()); reading.advance()) {
                const int next = open[reading.text()];
                const std::string& unit = table.columns[next].unit;
                if (unit != column.unit && !unit.empty()) break;
                set.columns.push_back(next);
            }
            if (set.columns.size() > best.columns.size()) best = std::move(set);
        }
        if (best.columns.size() < 2) continue;
        for (const int member : best.columns) open.erase(table.columns[member].name);
        std::ranges::sort(best.columns);
        sets.push_back(std::move(best));
    }
    std::ranges::sort(sets, {}, &ReplicateSet::columns);
    return sets;
}

bool differByAnotherColumn(const Table& table, const ReplicateSet& set) {
    constexpr double rareChance = 1e-3;
    constexpr std::size_t enoughRows = 2000;
    const std::vector<double>& first = table.columns[set.columns.front()].values;
    const std::vector<double>& last = table.columns[set.columns.back()].values;
    for (int i = 0; i < std::ssize(table.columns); ++i) {
        const Column& other = table.columns[i];
        if (other.kind != ColumnKind::Number || std::ranges::binary_search(set.columns, i)) continue;
        std::vector<double> values;
        std::vector<double> sums;
        std::vector<double> differences;
        for (std::size_t row = 0; row < table.rows(); row += 1 + table.rows() / enoughRows) {
            if (std::isnan(first[row] + last[row] + other.values[row])) continue;
            values.push_back(other.values[row]);
            sums.push_back(first[row] + last[row]);
            differences.push_back(first[row] - last[row]);
        }
        if (values.size() < 4) continue;
        const double explained = std::pow(correlation_coefficient(values, differences), 2);
        const auto freedom = static_cast<double>(values.size() - 2);
        if (explained > std::pow(correlation_coefficient(values, sums), 2) &&
            (explained >= 1 || fisherTail(freedom * explained / (1 - explained), 1, freedom) < rareChance))
            return true;
    }
    return false;
}

ReplicateAgreement agreementOf(const Table& table, const ReplicateSet& set) {
    double count = 0;
    double rows = 0;
    double mean = 0;
    double total = 0;   // sum of squares about the grand mean, by Welford's update
    double within = 0;  // the same about each row's mean
    double successive = 0;
    double paired = 0;
    double meanSteps = 0;
    double previousMean = NAN;
    std::vector<double> previous(set.columns.size(), NAN);
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const auto valueAt = [&](std::size_t i) { return table.columns[set.columns[i]].values[row]; };
        double sum = 0;
        double present = 0;
        for (std::size_t i = 0; i < previous.size(); ++i)
            if (!std::isnan(valueAt(i))) {
                sum += valueAt(i);
                ++present;
            }
        if (present < 2) continue;
        if (++rows > 1) meanSteps += std::pow(sum / present - previousMean, 2);
        previousMean = sum / present;
        for (std::size_t i = 0; i < previous.size(); ++i) {
            const double value = valueAt(i);
            if (std::isnan(value)) continue;
            const double step = value - mean;
            mean += step / ++count;
            total += step * (value - mean);
            const double deviation = value - sum / present;
            within += deviation * deviation;
            if (!std::isnan(previous[i])) {
                successive += (deviation - previous[i]) * (deviation - previous[i]);
                paired += (deviation * deviation + previous[i] * previous[i]) / 2;
            }
            previous[i] = deviation;
        }
    }
    if (rows < 3 || total == 0) return {};
    // The ratio is near 2 for noise, and near 0 for an offset or a smooth curve.
    const double variance = total / (count - 1);
    return {1 - within / (count - rows) / variance, successive > paired, meanSteps / (rows - 1) < variance};
}

}  // namespace blockfit
