#include "core/table/dates.h"
#include "core/table/workbook/number_format.h"
#include "tests/core/table/table_checks.h"

using namespace blockfit;
using namespace blockfit::testing;

/// Durations as workbooks and stopwatches write them, and time zones.
class ClocksTest : public QObject {
    Q_OBJECT

    static QString elapsed(const std::string& name, const std::vector<std::string>& cells,
                           const std::string& zone = {}) {
        std::string text = name + ",y\n";
        for (const std::string& cell : cells) text += cell + ",1.5\n";
        const ElapsedTime time = elapsedTimeIn(readTableBytes(text, {.timeZone = zone}), 0);
        return QString::fromStdString(fmt::format("{:.6g} {}", fmt::join(time.values, " "), elapsedText(time.axis)));
    }
    static QString shownAs(const char* code, const std::vector<double>& seconds) {
        std::vector<std::string> cells;
        cells.reserve(seconds.size());
        for (const double each : seconds)
            cells.push_back(
                reader::timeText(each / secondsPerDay, reader::parseNumberFormat(code), reader::DateSystem::Excel1900)
                    .value_or("?"));
        return elapsed("t", cells);
    }

private slots:
    void keepsTheMeaningOfElapsedTimeFormats() {
        for (const char* code : {"[mm]:ss", "[m]:ss.0", "mm:ss", "[h]:mm", "d hh:mm:ss"})
            QCOMPARE(shownAs(code, {0, 90, 180.6, 5400}), "0 1.5 3.01 90 minutes since 00:00:00");
        for (const char* code : {"d hh:mm", R"(d "days" h:mm)", "dd:hh:mm", "d"})
            QCOMPARE(shownAs(code, {0, 14'400, 86'400, 216'000}), "0 4 24 60 hours since 00:00:00");
        QCOMPARE(shownAs("d-mmm hh:mm", {45'292 * secondsPerDay, 45'292.5 * secondsPerDay}),
                 "0 12 hours since 2024-01-01");
    }

    void readsMinutesAndSecondsOnOneScale() {
        QCOMPARE(elapsed("t", {"00:00", "01:30.5", "03:00"}), "0 90.5 180 seconds since 00:00:00");
        QCOMPARE(elapsed("t (mm:ss)", {"00:00", "01:30", "03:00"}), "0 90 180 seconds since 00:00:00");
        QCOMPARE(elapsed("t (hh:mm:ss)", {"00:00", "01:30", "03:00"}), "0 90 180 minutes since 00:00:00");
    }

    void followsTheSystemsRules() {
        // Mexico gave up daylight saving in October 2022.
        QCOMPARE(elapsed("t", {"2023-04-02 01:00", "2023-04-02 04:00"}, "America/Mexico_City"),
                 "0 180 minutes since 2023-04-02 07:00 UTC");
        QCOMPARE(elapsed("t", {"2050-03-27 00:00", "2050-03-27 03:00"}, "Europe/London"),
                 "0 120 minutes since 2050-03-27 00:00 UTC");
        for (const char* zone : {"UTC+2", "GMT+02:00", "+02:00", "Etc/GMT-2", "CET"})
            QCOMPARE(elapsed("t", {"2024-07-01 12:00"}, zone), "0 seconds since 2024-07-01 10:00 UTC");
    }

    void refusesAbbreviationsAndPaths() {
        const auto refusal = [](const char* zone) {
            return refusalOf([&] { elapsed("t", {"2024-07-01 12:00"}, zone); });
        };
        for (const char* zone : {"BST", "CST", "IST", "EST"}) VERIFY_SAYS(refusal(zone), "is an abbreviation");
        for (const char* zone : {"Europe", "localtime", "Europe/../UTC"}) VERIFY_SAYS(refusal(zone), "no time zone");
    }

    void keepsTheMeaningOfAStoredAbbreviation() {
        const TimeAxis axis{.unit = "h", .unitSeconds = 3600, .zone = "PST"};
        QCOMPARE(elapsedTimeAt("1970-01-01 00:00", axis), std::optional(8.0));
    }
};

BLOCKFIT_TEST(ClocksTest);
#include "clocks_test.moc"
