#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace blockfit {

enum class DateOrder { Unknown, DayFirst, MonthFirst, YearFirst };

constexpr std::array<std::string_view, 4> dateOrderWords = {"unknown", "day-first", "month-first", "year-first"};

constexpr double secondsPerDay = 86'400;
constexpr double secondsPerYear = 31'556'925.9747;  ///< The year of the seasons, which is also UDUNITS-2's.

/// How a column of dates or times stands for numbers: as the time elapsed since an origin.
struct TimeAxis {
    double origin = 0;  ///< Seconds since 1970 began, in UTC if there is a zone. Without a calendar, since 00:00.
    std::string unit = "s";
    double unitSeconds = 1;
    bool calendar = true;                  ///< False for times of day and durations.
    std::string zone;                      ///< Of times that are written without one. Empty if no zone is known at all.
    DateOrder order = DateOrder::Unknown;  ///< Of dates that are all numbers, and do not start with the century.

    [[nodiscard]] double secondsAt(double elapsed) const { return origin + elapsed * unitSeconds; }
    [[nodiscard]] double elapsedAt(double seconds) const { return (seconds - origin) / unitSeconds; }
    bool operator==(const TimeAxis&) const = default;
};

/// "2024-03-01", "2024-03-01 09:30" or "09:30:15". It is no finer than is needed to place it within `span`, which is in
/// the axis's unit; with 0, it is exact to the millisecond.
[[nodiscard]] std::string dateText(double elapsed, const TimeAxis& axis, double span = 0);
/// "days since 2024-03-01".
[[nodiscard]] std::string elapsedText(const TimeAxis& axis);
/// "1.002 years", "7 days" or "90 seconds", in whichever unit suits it.
[[nodiscard]] std::string durationText(double seconds);

struct DateTick {
    double elapsed = 0;
    std::string label;
};

/// Round dates or times from `low` to `high`, which are in the axis's unit: at most about `wanted` of them.
[[nodiscard]] std::vector<DateTick> dateTicks(const TimeAxis& axis, double low, double high, double wanted);

}  // namespace blockfit
