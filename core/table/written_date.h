#pragma once

#include "core/table/time_axis.h"

#include <optional>

namespace blockfit {

/// A date, a time or both, as one cell spells them.
struct WrittenDate {
    struct Number {
        int value = 0;
        std::size_t digits = 0;
    };
    std::array<Number, 3> numbers;  ///< Of the date, in the order written.
    std::size_t count = 0;
    int namedMonth = 0;  ///< From 1, if it is a word.
    bool dashed = false;
    std::optional<double> clock;  ///< Seconds since midnight, or a duration.
    bool bareClock = false;       ///< Two fields, such as 12:30, which were taken as hours and minutes.
    bool minutesClock = false;    ///< Two fields with a fraction, such as 12:30.5, which are minutes and seconds.
    std::optional<int> offset;    ///< Seconds ahead of UTC.

    [[nodiscard]] bool hasDay() const { return count > 0; }
    /// Whether it is all numbers, none of which has to be the day or the month.
    [[nodiscard]] bool needsOrder() const { return count == 3 && namedMonth == 0 && numbers[0].digits <= 2; }
    /// The clock's reading in seconds since 1970, or with no day since 00:00. Nothing if there is no such day.
    [[nodiscard]] std::optional<double> secondsIn(DateOrder order) const;
};

/// Nothing for any other text. The locale plays no part.
[[nodiscard]] std::optional<WrittenDate> readWrittenDate(std::string_view text);

/// Seconds ahead of UTC of a zone's abbreviation, in lower case: "z", "cest".
[[nodiscard]] std::optional<int> zoneOffset(std::string_view word);
/// From 1, of an English month's name or abbreviation in lower case; else 0.
[[nodiscard]] int monthNumber(std::string_view word);
/// Whether a word in lower case is an English weekday or its abbreviation.
[[nodiscard]] bool isWeekday(std::string_view word);

}  // namespace blockfit
