#include "core/table/time_axis.h"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>

namespace blockfit {
namespace {

constexpr long long millisecondsPerDay = 86'400'000;

std::chrono::year_month_day calendarDay(double seconds) {
    constexpr double farthestDay = 5e6;  // std::chrono counts years in 16 bits
    const double day = std::clamp(std::floor(seconds / secondsPerDay), -farthestDay, farthestDay);
    return std::chrono::sys_days(std::chrono::days(static_cast<long>(day)));
}

std::string isoDay(double seconds) {
    const std::chrono::year_month_day day = calendarDay(seconds);
    return fmt::format("{:04}-{:02}-{:02}", static_cast<int>(day.year()), static_cast<unsigned>(day.month()),
                       static_cast<unsigned>(day.day()));
}

/// The hours have no upper limit.
std::string timeOfDay(long long milliseconds, bool withSeconds) {
    const long long size = std::abs(milliseconds);
    std::string text = fmt::format("{}{:02}:{:02}", milliseconds < 0 ? "-" : "", size / 3'600'000, size / 60'000 % 60);
    if (withSeconds || size % 60'000 != 0) text += fmt::format(":{:02}", size / 1000 % 60);
    if (size % 1000 != 0) text += fmt::format(".{:03}", size % 1000);
    return text;
}

long long millisecondsOfDay(long long milliseconds) {
    return (milliseconds % millisecondsPerDay + millisecondsPerDay) % millisecondsPerDay;
}

/// Beyond this many seconds from 1970, no date is meant.
bool isPlausibleTime(double seconds) {
    constexpr double farthest = 4e11;
    return std::abs(seconds) < farthest;
}

std::vector<DateTick> monthTicks(const TimeAxis& axis, double from, double to, double leastStep) {
    using namespace std::chrono;
    int step = 1;
    for (const int count : {1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 2400, 6000, 12'000, 60'000}) {
        step = count;
        if (count * secondsPerYear / 12 >= leastStep) break;
    }
    std::vector<DateTick> ticks;
    for (int count = static_cast<int>(calendarDay(from).year()) * 12 / step * step;; count += step) {
        const year_month first = year(0) / 1 + months(count);
        const double at = static_cast<double>(sys_days(first / 1).time_since_epoch().count()) * secondsPerDay;
        if (at > to || !isPlausibleTime(at)) return ticks;
        const std::string day = isoDay(at);
        if (at >= from) ticks.push_back({axis.elapsedAt(at), day.substr(0, day.size() - (step < 12 ? 3 : 6))});
    }
}

}  // namespace

std::string dateText(double elapsed, const TimeAxis& axis, double span) {
    const double seconds = axis.secondsAt(elapsed);
    if (!isPlausibleTime(seconds)) return "undefined";
    const double reach = span * axis.unitSeconds;
    const long long grain = axis.calendar && reach >= 30 * secondsPerDay ? millisecondsPerDay
                            : reach >= 3 * 3600                          ? 60'000
                            : reach >= 300                               ? 1000
                                                                         : 1;
    long long milliseconds = std::llround(1000 * seconds);
    milliseconds -= millisecondsOfDay(milliseconds) % grain;
    if (!axis.calendar) return timeOfDay(milliseconds, true);
    std::string day = isoDay(static_cast<double>(milliseconds) / 1000);
    const long long time = millisecondsOfDay(milliseconds);
    if (time == 0 && (axis.zone.empty() || grain == millisecondsPerDay)) return day;
    return day + " " + timeOfDay(time, false) + (axis.zone.empty() ? "" : " UTC");
}

std::string elapsedText(const TimeAxis& axis) {
    constexpr std::pair<std::string_view, std::string_view> words[] = {
        {"s", "seconds"}, {"min", "minutes"}, {"h", "hours"}, {"d", "days"}, {"yr", "years of 365.2422 days"}};
    std::string_view unit = axis.unit;
    for (const auto& [symbol, word] : words)
        if (axis.unit == symbol) unit = word;
    return fmt::format("{} since {}", unit, dateText(0, axis));
}

std::string durationText(double seconds) {
    const auto counted = [seconds](double unit, std::string_view noun) {
        const std::string count = fmt::format("{:.4g}", seconds / unit);
        return fmt::format("{} {}{}", count, noun, count == "1" ? "" : "s");
    };
    if (seconds >= 0.9 * secondsPerYear) return counted(secondsPerYear, "year");
    if (seconds >= 0.9 * secondsPerDay) return counted(secondsPerDay, "day");
    if (seconds >= 3600) return counted(3600, "hour");
    return seconds >= 120 ? counted(60, "minute") : counted(1, "second");
}

std::vector<DateTick> dateTicks(const TimeAxis& axis, double low, double high, double wanted) {
    constexpr double day = secondsPerDay;
    constexpr double steps[] = {0.001, 0.002, 0.005,  0.01,   0.02,   0.05, 0.1,     0.2,     0.5,     1,
                                2,     5,     10,     30,     60,     120,  300,     600,     900,     1800,
                                3600,  7200,  10'800, 21'600, 43'200, day,  2 * day, 7 * day, 14 * day};
    const double from = axis.secondsAt(low);
    const double to = axis.secondsAt(high);
    if (!isPlausibleTime(from) || !isPlausibleTime(to) || from >= to) return {};
    const double leastStep = (to - from) / std::clamp(wanted, 1.0, 100.0);
    const double* found = std::ranges::lower_bound(steps, leastStep);
    if (found == std::end(steps) && axis.calendar) return monthTicks(axis, from, to, leastStep);
    const double step = found == std::end(steps) ? day * std::ceil(leastStep / day) : *found;
    std::vector<DateTick> ticks;
    for (auto count = static_cast<long long>(std::ceil(from / step)); static_cast<double>(count) * step <= to;
         ++count) {
        const double at = static_cast<double>(count) * step;
        const long long milliseconds = std::llround(1000 * at);
        const long long time = axis.calendar ? millisecondsOfDay(milliseconds) : milliseconds;
        ticks.push_back({axis.elapsedAt(at), axis.calendar && time == 0 ? isoDay(at) : timeOfDay(time, step < 60)});
    }
    return ticks;
}

}  // namespace blockfit
