#include "core/table/reader/shape.h"

#include <algorithm>
#include <map>
#include <set>

namespace blockfit::reader {
namespace {

/// A row with one number is more likely a setting above the table than a row of it.
constexpr double singleNumberVote = 0.05;
constexpr double wordsOnlyVote = 1e-6;

std::size_t commonestWidth(const Sample& sample, bool spaced) {
    std::map<std::size_t, double> votes;
    for (const SampleRow& row : sample)
        if (!row.commented)
            votes[row.width] += row.numbers > 1 ? row.numbers : row.numbers == 1 ? singleNumberVote : wordsOnlyVote;
    if (votes.empty()) return 0;
    std::size_t width = std::ranges::max_element(votes, {}, [](const auto& vote) { return vote.second; })->first;
    if (!spaced) return width;

    // With labels of several words, the table's width is that of a row whose label has one.
    const auto typical = std::ranges::find_if(
        sample, [width](const SampleRow& row) { return !row.commented && row.width == width && row.numbers > 1; });
    if (typical == sample.end() || static_cast<std::size_t>(typical->numbers) + 1 >= width) return width;
    for (auto row = typical == sample.begin() ? typical : typical - 1; row != sample.end(); ++row)
        if (!row->commented && row->numbers == typical->numbers && row->width > static_cast<std::size_t>(row->numbers))
            width = std::min(width, row->width);
    return width;
}

bool standsForANumber(std::string_view text, Cell::Kind kind) {
    if (kind == Cell::Missing) return !text.empty() && text != "Na" && text != "Nd";  // those are elements too
    const std::size_t number = text.find_first_not_of("<>= ");
    return (text.starts_with('<') || text.starts_with('>')) && number != std::string_view::npos &&
           readCell(text.substr(number)).kind == Cell::Number;
}

}  // namespace

Shape::Counts Shape::count(std::span<const Cell> cells) const {
    Counts counts;
    for (const std::size_t field : numeric) {
        if (field >= cells.size()) break;
        if (cells[field].kind == Cell::Number)
            ++counts.numbers;
        else if (cells[field].kind != Cell::Missing)
            ++counts.words;
    }
    return counts;
}

bool Shape::fits(const SampleRow& row) const {
    if (row.commented || numeric.empty() || row.width <= numeric.back()) return false;
    if (freeTextField && row.hasFreeText(*freeTextField, width))
        return static_cast<std::size_t>(row.numbers) >= numeric.size();
    if (delimiter == ' ' && row.width != width) return false;
    for (std::size_t i = width; i < row.cells.size(); ++i)
        if (row.kind(i) == Cell::Number) return false;
    const Counts counts = count(row.cells);
    return counts.words == 0 && 2 * counts.numbers > numeric.size();
}

Shape findShape(const Sample& sample, char delimiter) {
    Shape shape{delimiter, commonestWidth(sample, delimiter == ' ')};
    std::vector<std::size_t> numbers(shape.width);
    std::vector<std::size_t> words(shape.width);
    for (const SampleRow& row : sample) {
        if (row.commented || row.numbers == 0 || row.width != shape.width) continue;
        for (std::size_t i = 0; i < std::min(shape.width, row.cells.size()); ++i) {
            if (row.kind(i) == Cell::Number) ++numbers[i];
            if (row.kind(i) == Cell::Text || row.kind(i) == Cell::Date) ++words[i];
        }
    }
    const std::size_t fullest = numbers.empty() ? 0 : std::ranges::max(numbers);
    constexpr std::size_t mostTimesEmptier = 4;  // a sparser column is a note beside the table
    for (std::size_t i = 0; i < shape.width; ++i) {
        if (numbers[i] > 0 && numbers[i] >= words[i] && mostTimesEmptier * numbers[i] >= fullest)
            shape.numeric.push_back(i);
        else if (delimiter == ' ' && words[i] > numbers[i])
            shape.freeTextField = i;
    }
    return shape;
}

bool hasDistinctWords(const Record& record) {
    std::set<std::string_view> words;
    for (const Field& field : record.fields)
        if (!field.raw.empty() && !words.insert(field.raw).second) return false;
    return words.size() > 1;
}

bool isFailedReading(const SampleRow& row, std::span<const SampleRow> data, const Shape& shape) {
    for (std::size_t i = 0; i < shape.width && row.numbers == 0; ++i) {
        const auto isAlike = [&](const SampleRow& other) {
            return shape.fits(other) && other.kind(i) == row.kind(i) &&
                   (row.kind(i) == Cell::Date || (row.kind(i) == Cell::Text && other.raw(i) == row.raw(i)));
        };
        if (std::ranges::binary_search(shape.numeric, i) ? standsForANumber(row.raw(i), row.kind(i))
                                                         : std::ranges::any_of(data, isAlike))
            return true;
    }
    return false;
}

}  // namespace blockfit::reader
