#include "core/table/dates.h"

#include "core/base/code_points.h"
#include "core/base/word_list.h"
#include "core/formula/symbols.h"
#include "core/table/local_clock.h"
#include "core/table/written_date.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <functional>
#include <span>
#include <utility>

namespace blockfit {
namespace {

constexpr double secondsPerHour = 3600;

std::string spelledDay(double seconds) {
    constexpr std::string_view months[] = {"January", "February", "March",     "April",   "May",      "June",
                                           "July",    "August",   "September", "October", "November", "December"};
    const std::string iso = dateText(seconds, {});
    return fmt::format("{} {} {}", std::stoi(iso.substr(8, 2)), months[std::stoi(iso.substr(5, 2)) - 1],
                       iso.substr(0, 4));
}

/// Turns one column into instants, and then into elapsed time.
class DateColumn {
public:
    DateColumn(const Table& table, int column, const std::optional<TimeAxis>& given)
        : m_table(table), m_name(inQuotes(table.columns[column].name)), m_texts(table.labelsIn(column)),
          m_given(given) {
        if (const int clock = clockColumnBeside(table, column); clock >= 0) {
            for (std::size_t row = 0; const std::string& time : table.labelsIn(clock))
                m_texts[row++] += " " + (time.empty() ? "?" : time);
            m_result.warnings.push_back(fmt::format("The dates in {} were joined with the times in {}.", m_name,
                                                    inQuotes(table.columns[clock].name)));
        }
        std::ptrdiff_t dated = 0;
        for (const std::string& text : m_texts) {
            const std::optional<WrittenDate>& date = m_dates.emplace_back(readWrittenDate(text));
            if (date) dated += date->hasDay() ? 1 : -1;
        }
        m_result.axis = given.value_or(TimeAxis{.calendar = dated >= 0});
        if (m_result.axis.calendar != (dated >= 0))
            throw InputError(fmt::format("{} has {}, unlike the column that was fitted.", m_name,
                                         dated >= 0 ? "dates" : "times without dates"));
        for (std::optional<WrittenDate>& date : m_dates)
            if (date && date->hasDay() != m_result.axis.calendar) date.reset();
        if (!m_result.axis.calendar) settleMinutes(lowerCased(table.columns[column].name + table.columns[column].unit));
    }

    ElapsedTime run() {
        TimeAxis& axis = m_result.axis;
        axis.order = chooseOrder();
        for (const std::optional<WrittenDate>& date : m_dates)
            m_result.values.push_back(date ? date->secondsIn(axis.order).value_or(NAN) : NAN);
        for (std::size_t row = 0; row < m_dates.size(); ++row)
            if (!std::isnan(m_result.values[row])) m_rows.push_back(row);
        if (m_rows.empty()) throw InputError(fmt::format("{} has no date that can be read.", m_name));
        axis.calendar ? settleZone() : passMidnights();
        if (!m_given) chooseOriginAndUnit();
        for (double& value : m_result.values) value = axis.elapsedAt(value);
        return std::move(m_result);
    }

private:
    [[nodiscard]] std::string cellAt(std::size_t row) const {
        return fmt::format("{} on line {}", inQuotes(m_texts[row]), m_table.lines[row]);
    }

    [[nodiscard]] bool anyDate(const std::function<bool(const WrittenDate&)>& test) const {
        return std::ranges::any_of(m_dates, [&](const auto& date) { return date && test(*date); });
    }

    /// 12:30 is minutes and seconds beside 12:30.5, or under a heading that says so.
    void settleMinutes(std::string_view heading) {
        const auto says = [heading](std::string_view text) { return heading.find(text) != std::string_view::npos; };
        if (!anyDate(&WrittenDate::minutesClock) && (says("h:m") || !(says("m:s") || says("min:s")))) return;
        for (std::optional<WrittenDate>& date : m_dates)
            if (date && std::exchange(date->bareClock, false)) date->clock = date->clock.value_or(0) / 60;
    }

    [[nodiscard]] std::optional<double> readingAt(std::size_t row, DateOrder order) const {
        const std::optional<WrittenDate>& date = m_dates[row];
        return date && date->needsOrder() ? date->secondsIn(order) : std::nullopt;
    }

    /// The orders that read every cell that any order reads.
    [[nodiscard]] std::vector<DateOrder> possibleOrders() const {
        std::vector<DateOrder> all = {DateOrder::DayFirst, DateOrder::MonthFirst};
        // With slashes or points, a short year comes first too seldom to ask about.
        if (anyDate([](const WrittenDate& date) { return date.needsOrder() && date.dashed; }))
            all.push_back(DateOrder::YearFirst);
        std::vector<DateOrder> possible = all;
        std::size_t decisive = 0;
        for (std::size_t row = 0; row < m_dates.size(); ++row) {
            const auto fails = [&](DateOrder order) { return !readingAt(row, order); };
            if (std::ranges::all_of(all, fails) || std::erase_if(possible, fails) == 0) continue;
            if (possible.empty())
                throw InputError(fmt::format("In {}, {} and {} have the day and the month in different places.", m_name,
                                             cellAt(decisive), cellAt(row)));
            decisive = row;
        }
        return possible;
    }

    DateOrder chooseOrder() {
        const DateOrder asked = m_table.used.dateOrder;
        const DateOrder earlier = m_result.axis.order;
        if (!anyDate(&WrittenDate::needsOrder)) return asked == DateOrder::Unknown ? earlier : asked;
        const std::vector<DateOrder> possible = possibleOrders();
        if (asked != DateOrder::Unknown) return checkedOrder(asked, possible.front());
        for (std::size_t row = 0; row < m_dates.size(); ++row) {
            const auto differs = [&](DateOrder order) { return readingAt(row, order) != readingAt(row, possible[0]); };
            if (std::ranges::none_of(possible, differs)) continue;
            if (std::ranges::count(possible, earlier) == 0) askForOrder(row, possible);
            m_result.warnings.push_back(fmt::format("In {}, {} was read as {}, in the order that was used before.",
                                                    m_name, cellAt(row),
                                                    spelledDay(readingAt(row, earlier).value_or(0))));
            return earlier;
        }
        return possible.front();
    }

    [[nodiscard]] DateOrder checkedOrder(DateOrder asked, DateOrder possible) const {
        for (std::size_t row = 0; row < m_dates.size(); ++row)
            if (!readingAt(row, asked) && readingAt(row, possible))
                throw InputError(fmt::format("In {}, {} cannot be read {}.", m_name, cellAt(row),
                                             dateOrderWords[static_cast<std::size_t>(asked)]));
        return asked;
    }

    [[noreturn]] void askForOrder(std::size_t row, std::span<const DateOrder> possible) const {
        std::vector<DateOrderNeeded::Reading> readings;
        std::vector<std::string> days;
        Remedy remedy{"Give the order of the dates", "dates"};
        for (const DateOrder order : possible) {
            days.push_back(spelledDay(readingAt(row, order).value_or(0)));
            remedy.values.emplace_back(dateOrderWords[static_cast<std::size_t>(order)]);
            readings.push_back({order, days.back()});
        }
        throw DateOrderNeeded(fmt::format("In {}, {} could be {}.", m_name, cellAt(row), fmt::join(days, " or ")),
                              std::move(remedy), std::move(readings));
    }

    /// Takes the clocks' readings to UTC, as far as their zone is known.
    void settleZone() {
        TimeAxis& axis = m_result.axis;
        const bool marked = anyDate([](const WrittenDate& date) { return date.offset.has_value(); });
        const bool unmarked = anyDate([](const WrittenDate& date) { return date.clock && !date.offset; });
        if (!marked && !unmarked && axis.zone.empty()) return;
        if (m_given && axis.zone.empty()) {
            if (marked || !m_table.used.timeZone.empty())
                m_result.warnings.push_back(fmt::format(
                    "{} was first read with no time zone, so its times are taken as the clock showed them.", m_name));
            return warnOfClockChange();
        }
        if (!m_table.used.timeZone.empty()) {
            refuseZoneAbbreviation(m_table.used.timeZone);
            axis.zone = m_table.used.timeZone;
        } else if (m_given && unmarked) {
            m_result.warnings.push_back(fmt::format("The times in {} were taken to be in {}.", m_name, axis.zone));
        } else if (!m_given && marked && unmarked) {
            throw InputError(fmt::format("Only some times in {} have a time zone.", m_name),
                             {"Give that of the others", "time-zone"});
        } else if (!m_given && marked) {
            axis.zone = "UTC";
        }
        if (axis.zone.empty()) return warnOfClockChange();
        const LocalClock clock(axis.zone);
        std::vector<double>& values = m_result.values;
        const bool rising = values[m_rows.front()] <= values[m_rows.back()];
        double previous = NAN;
        for (const std::size_t row : m_rows) {
            const std::optional<int> offset = m_dates[row].value_or(WrittenDate()).offset;
            previous = values[row] = offset ? values[row] - *offset : clock.instantOf(values[row], previous, rising);
        }
    }

    /// A steady log that gains or loses just an hour, on a weekend night in spring or autumn, shows daylight saving.
    void warnOfClockChange() {
        using namespace std::chrono;
        const std::vector<double>& values = m_result.values;
        for (std::size_t i = 2; i < m_rows.size(); ++i) {
            const double at = values[m_rows[i]];
            const double step = values[m_rows[i - 1]] - values[m_rows[i - 2]];
            const double jump = at - values[m_rows[i - 1]] - step;
            if (std::abs(std::abs(jump) - secondsPerHour) > std::min(std::abs(step) / 2, 60.0)) continue;
            const sys_days day(days(static_cast<long>(std::floor(at / secondsPerDay))));
            const auto month = static_cast<unsigned>(year_month_day(day).month());
            if (weekday(day) != Sunday || month < 3 || (month > 4 && month < 9) || month > 11) continue;
            m_result.warnings.emplace_back(fmt::format("In {}, the clock jumps by an hour at {}, as it does for "
                                                       "daylight saving. If that is why, the elapsed "
                                                       "time is an hour out from there on.",
                                                       m_name, cellAt(m_rows[i])),
                                           Remedy{"Give the time zone", "time-zone"});
            return;
        }
    }

    /// Times of day that fall from evening to morning have passed midnight.
    void passMidnights() {
        std::vector<double>& values = m_result.values;
        const auto bare = std::ranges::find_if(m_dates, [](const auto& date) { return date && date->bareClock; });
        if (bare != m_dates.end())
            m_result.warnings.push_back(
                fmt::format("In {}, {} was read as hours and minutes.", m_name, cellAt(bare - m_dates.begin())));
        if (std::ranges::any_of(values, [](double value) { return value >= secondsPerDay; })) return;
        std::vector<std::size_t> falls;
        for (std::size_t i = 1; i < m_rows.size(); ++i) {
            const double step = values[m_rows[i]] - values[m_rows[i - 1]];
            if (step < 0 && step > -secondsPerDay / 2) return;  // they are in no order
            if (step < 0) falls.push_back(m_rows[i]);
        }
        if (falls.empty()) return;
        for (const std::size_t row : m_rows)
            values[row] += secondsPerDay * static_cast<double>(std::ranges::upper_bound(falls, row) - falls.begin());
        m_result.warnings.push_back(
            fmt::format("In {}, {} was taken to be on the next day.", m_name, cellAt(falls[0])));
    }

    void chooseOriginAndUnit() {
        struct Choice {
            const char* unit;
            double seconds;
            double longestSpan;
        };
        constexpr Choice choices[] = {{"s", 1, 300},
                                      {"min", 60, 5 * secondsPerHour},
                                      {"h", secondsPerHour, 5 * secondsPerDay},
                                      {"d", secondsPerDay, 4 * secondsPerYear},
                                      {"yr", secondsPerYear, INFINITY}};
        TimeAxis& axis = m_result.axis;
        const auto [first, last] =
            std::ranges::minmax(m_rows, {}, [&](std::size_t row) { return m_result.values[row]; });
        axis.origin = m_result.values[first];
        const double span = m_result.values[last] - axis.origin;
        if (!axis.calendar && axis.origin < span / 2) axis.origin = 0;  // a stopwatch
        const bool timed = anyDate([](const WrittenDate& date) { return date.clock.has_value(); });
        const Choice* choice = std::ranges::find_if(choices, [&](const Choice& each) {
            return span <= each.longestSpan && (timed || each.seconds >= secondsPerDay);
        });
        axis.unit = choice->unit;
        axis.unitSeconds = choice->seconds;
    }

    const Table& m_table;
    std::string m_name;
    std::vector<std::string> m_texts;
    std::optional<TimeAxis> m_given;
    std::vector<std::optional<WrittenDate>> m_dates;
    std::vector<std::size_t> m_rows;  ///< Those with a date.
    ElapsedTime m_result;
};

}  // namespace

int clockColumnBeside(const Table& table, int column) {
    const int next = column + 1;
    if (next == std::ssize(table.columns) || table.columns[next].kind != ColumnKind::Date) return -1;
    // Under another name, it may well be a duration.
    const std::string name = lowerCased(withoutUnit(table.columns[next].name));
    if (name != fmt::format("x{}", next + 1) && !isListed(name, "|time|clock|time of day|zeit|uhrzeit|heure|hora|ora|"))
        return -1;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const std::vector<std::string> cells = table.cells(row);
        const std::optional<WrittenDate> day = readWrittenDate(cells[column]);
        const std::optional<WrittenDate> time = readWrittenDate(cells[next]);
        if (day && time) return !day->clock && !time->hasDay() && time->clock <= secondsPerDay ? next : -1;
    }
    return -1;
}

ElapsedTime elapsedTimeIn(const Table& table, int column, const std::optional<TimeAxis>& axis) {
    return DateColumn(table, column, axis).run();
}

std::optional<double> elapsedTimeAt(std::string_view text, const TimeAxis& axis) {
    const std::optional<WrittenDate> date = readWrittenDate(text);
    const std::optional<double> reading =
        date && date->hasDay() == axis.calendar ? date->secondsIn(axis.order) : std::nullopt;
    if (!date || !reading) return std::nullopt;
    if (axis.zone.empty()) return axis.elapsedAt(*reading);
    return axis.elapsedAt(date->offset ? *reading - *date->offset : LocalClock(axis.zone).instantOf(*reading));
}

}  // namespace blockfit
