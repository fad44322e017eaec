#include "core/table/labels.h"

#include "core/base/code_points.h"
#include "core/base/phrases.h"
#include "core/table/reader/cell.h"

#include <fmt/format.h>
#include <unicode/normalizer2.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <optional>
#include <set>
#include <unordered_map>

namespace blockfit {
namespace {

using reader::Cell;

std::string normalizedBy(const icu::Normalizer2* (*form)(UErrorCode&), std::string_view text) {
    UErrorCode status = U_ZERO_ERROR;
    const icu::Normalizer2* normalizer = form(status);
    if (U_FAILURE(status)) return std::string(text);
    std::string normalized;
    return normalizer->normalize(icu::UnicodeString::fromUTF8(text), status).toUTF8String(normalized);
}

std::optional<Cell> numberInLabel(std::string_view label) {
    const Cell cell = reader::readCell(trimmedText(label));
    return cell.kind == Cell::Number && cell.side == Censoring::None ? std::optional(cell) : std::nullopt;
}

/// Long serial numbers differ in digits that a double does not keep.
bool outrunsADouble(std::string_view label) {
    return std::ranges::count_if(label, isAsciiDigit) > std::numeric_limits<double>::digits10;
}

/// The known labels that are numbers, by value.
class NumberedLabels {
public:
    explicit NumberedLabels(std::span<const std::string> known) : m_known(known) {
        for (std::size_t place = 0; place < known.size(); ++place)
            if (const std::optional<Cell> cell = numberInLabel(known[place]))
                m_byValue.emplace(cell->value, Entry{place, cell->unit});
    }

    /// `unitOfAll` says that the new labels share their unit, which the known ones may then lack.
    [[nodiscard]] double placeOf(std::string_view label, bool unitOfAll) const {
        const std::optional<Cell> cell = numberInLabel(label);
        if (!cell) return NAN;
        std::vector<double> readings = {cell->value};
        if (cell->doubtfulMark != 0) readings.push_back(std::round(1000 * cell->value));
        if (const std::optional<Cell> percent = numberInLabel(label.substr(0, label.find('%')));
            cell->unit == "%" && percent)
            readings.push_back(percent->value);
        std::set<std::size_t> places;
        for (const double value : readings)
            for (auto [at, end] = m_byValue.equal_range(value); at != end; ++at) {
                const auto& [place, unit] = at->second;
                const bool sameUnit = unit == cell->unit || (unit.empty() && unitOfAll);
                const bool sameDigits = !outrunsADouble(label) || m_known[place] == fmt::format("{}", value);
                if (sameUnit && sameDigits) places.insert(place);
            }
        return places.size() == 1 ? static_cast<double>(*places.begin()) : NAN;
    }

private:
    struct Entry {
        std::size_t place;
        std::string_view unit;
    };
    std::span<const std::string> m_known;
    std::multimap<double, Entry> m_byValue;
};

}  // namespace

std::string foldedText(std::string_view text) {
    return normalizedBy(icu::Normalizer2::getNFKCCasefoldInstance, text);
}

std::vector<double> placesOfLabels(std::span<const std::string> labels, std::span<const std::string> known) {
    std::unordered_map<std::string_view, double> places;
    for (const std::string& label : labels) places.try_emplace(label, NAN);
    std::set<std::string_view> units;
    for (const auto& [label, place] : places)
        if (const std::optional<Cell> cell = numberInLabel(label)) units.insert(cell->unit);
    const NumberedLabels numbered(known);
    for (auto& [label, place] : places) place = numbered.placeOf(label, units.size() == 1);
    for (std::size_t place = 0; place < known.size(); ++place) places[known[place]] = static_cast<double>(place);

    std::vector<double> result(labels.size());
    std::ranges::transform(labels, result.begin(), [&](const std::string& label) { return places[label]; });
    return result;
}

std::vector<std::string> lookalikeLabelNotes(std::span<const std::string> labels, std::string_view column) {
    constexpr std::size_t mostNamed = 4;
    std::map<std::string_view, std::vector<std::string>> pairsByCause;
    std::unordered_map<std::string, std::string_view> firstOfKey;
    for (const std::string& label : labels) {
        const std::optional<Cell> number = outrunsADouble(label) ? std::nullopt : numberInLabel(label);
        const std::string key = number ? fmt::format("{}\n{}", number->value, number->unit)
                                       : foldedText(label.substr(0, label.find_last_not_of(".,;: ") + 1));
        const auto [entry, isNew] = firstOfKey.try_emplace(key, label);
        if (isNew) continue;
        const std::string_view first = entry->second;
        const auto composed = [](std::string_view text) {
            return normalizedBy(icu::Normalizer2::getNFCInstance, text);
        };
        const std::string_view cause = number                               ? "how a number is written"
                                       : composed(first) == composed(label) ? "how an accent is stored"
                                       : lowerCased(first) == lowerCased(label)
                                           ? "case"
                                           : "a last punctuation mark or characters that look alike";
        pairsByCause[cause].push_back(inQuotes(first) + " from " + inQuotes(label));
    }
    std::vector<std::string> notes;
    notes.reserve(pairsByCause.size());
    for (const auto& [cause, pairs] : pairsByCause)
        notes.push_back(fmt::format("Some labels in {} differ only in {}: {}. Each is a group of its own; to join "
                                    "them, spell them alike in the table.",
                                    inQuotes(column), cause, shortListText(pairs, mostNamed)));
    return notes;
}

}  // namespace blockfit
