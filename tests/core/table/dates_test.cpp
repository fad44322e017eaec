#include "core/problem/design_points.h"
#include "core/problem/table_problem.h"
#include "core/table/dates.h"
#include "core/table/recipe_steps.h"
#include "core/table/table_reader.h"
#include "tests/support/scratch.h"
#include "tests/support/sheet_files.h"
#include "tests/support/test_registry.h"

#include <fmt/ranges.h>

using namespace blockfit;
using namespace blockfit::testing;

class DatesTest : public QObject {
    Q_OBJECT

    /// The cells are parted by bars.
    static Table logOf(const QString& cells, const ReadOptions& options = {}) {
        QString text = "when,y\n";
        for (int row = 0; const QString& cell : cells.split('|')) text += QString("\"%1\",%2.5\n").arg(cell).arg(row++);
        return readTableBytes(text.toStdString(), options);
    }
    static QString described(const Table& table) {
        const ElapsedTime time = elapsedTimeIn(table, 0);
        return QString::fromStdString(fmt::format("{:.6g} {}", fmt::join(time.values, " "), elapsedText(time.axis)));
    }

private slots:
    void reads_data() {
        QTest::addColumn<QString>("cells");
        QTest::addColumn<QString>("elapsed");
        const auto row = [](const char* cells, const char* elapsed) { QTest::newRow(cells) << cells << elapsed; };
        for (const char* cells : {"2024-02-28|2024-03-01", "2024/2/28|2024/3/1", "28.02.2024|01.03.2024",
                                  "2/28/24|3/1/24", "28 Feb 2024|1 March 2024", "Feb 28, 2024|Friday, March 1, 2024",
                                  "28-Feb-24|01-Mar-24", "2024年2月28日|2024年3月1日"})
            row(cells, "0 2 days since 2024-02-28");
        row("2024-03|2024-01|2024-02-30", "60 0 nan days since 2024-01-01");
        row("Jan 1960|Jan 1970", "0 10.0016 years of 365.2422 days since 1960-01-01");
        row("2024-03-01T09:00:00|2024-03-01 09:00:01.5", "0 1.5 seconds since 2024-03-01 09:00");
        row("3/13/2024 11:30 AM|3/13/2024 12:15 PM", "0 45 minutes since 2024-03-13 11:30");
        row("2024-03-31T01:30+01:00|2024-03-31T03:30+0200|2024-03-31T02:00Z",
            "0 60 90 minutes since 2024-03-31 00:30 UTC");
        row("2024-10-27 02:30 CEST|2024-10-27 02:30 CET", "0 60 minutes since 2024-10-27 00:30 UTC");
        row("23:50:00|23:59:30|00:10:00", "0 9.5 20 minutes since 23:50:00");
        row("01:00:00|30:00:00", "1 30 hours since 00:00:00");
    }
    void reads() {
        QFETCH(QString, cells);
        QCOMPARE(logOf(cells).columns[0].kind, ColumnKind::Date);
        QTEST(described(logOf(cells)), "elapsed");
    }

    void readsAListOfTimesAsOneColumn() {
        for (const char* text : {"when\n2024-03-01 09:00\n2024-03-02 10:00\n", "when\n1 Mar 2024\n2 Mar 2024\n"}) {
            const Table table = readTableBytes(text);
            QCOMPARE(table.names(), std::vector<std::string>{"when"});
            QVERIFY(table.rows() == 2 && table.columns[0].kind == ColumnKind::Date);
        }
        QCOMPARE(readTableBytes("Jan 2024 12\nFeb 2024 15\nMar 2024 17\n").columns.size(), 3);
    }

    void joinsADateWithItsTime() {
        QCOMPARE(described(readTableBytes("date,time,y\n2024-03-01,23:30,1\n2024-03-02,,2\n2024-03-02,00:15,4\n")),
                 "0 nan 45 minutes since 2024-03-01 23:30");
        QCOMPARE(described(readTableBytes("date,lap,y\n2024-03-01,23:30,1\n2024-03-02,00:15,4\n")),
                 "0 1 days since 2024-03-01");
    }

    void readsAWorkbooksDates() {
        const Table table = readTableBytes(
            xlsxFile({{{"when"}, {"y"}}, {{"date", 45292, 6}, {"1", 1}}, {{"date", 45293.5, 6}, {"2", 2}}}));
        QCOMPARE(described(table), "0 36 hours since 2024-01-01");
    }

    void neverGuessesTheOrder() {
        const QString cells = "01/01/2024|01/02/2024";
        QCOMPARE(messageOf<DateOrderNeeded>([&] { described(logOf(cells)); }),
                 "In 'when', '01/02/2024' on line 3 could be 1 February 2024 or 2 January 2024. Give the order of the "
                 "dates.");
        QCOMPARE(described(logOf(cells, {.dateOrder = DateOrder::DayFirst})), "0 31 days since 2024-01-01");
        QCOMPARE(described(logOf(cells, {.dateOrder = DateOrder::MonthFirst})), "0 1 days since 2024-01-01");
        VERIFY_CONTAINS(messageOf<DateOrderNeeded>([&] { described(logOf("24-03-13|24-03-14")); }),
                        "24 March 2013 or 13 March 2024");
        VERIFY_CONTAINS(messageOf<InputError>([&] { described(logOf("13/01/2024|01/13/2024")); }), "different places");
        VERIFY_CONTAINS(
            messageOf<InputError>([&] { described(logOf("13/01/2024", {.dateOrder = DateOrder::MonthFirst})); }),
            "cannot be read month-first");
    }

    void daylightSavingDoesNotBendTheAxis() {
        const QString spring = "2024-03-31 01:00|2024-03-31 01:30|2024-03-31 03:00";
        const QString autumn = "2024-10-27 02:00|2024-10-27 02:30|2024-10-27 02:00|2024-10-27 02:30|2024-10-27 03:00";
        QCOMPARE(described(logOf(spring, {.timeZone = "Europe/Berlin"})), "0 30 60 minutes since 2024-03-31 00:00 UTC");
        QCOMPARE(described(logOf(autumn, {.timeZone = "Europe/Berlin"})),
                 "0 30 60 90 120 minutes since 2024-10-27 00:00 UTC");
        for (const QString& cells : {spring, autumn})
            VERIFY_CONTAINS(QString::fromStdString(elapsedTimeIn(logOf(cells), 0).warnings.at(0).text),
                            "daylight saving");
        VERIFY_CONTAINS(messageOf<InputError>([&] { described(logOf(spring, {.timeZone = "Berlin"})); }),
                        "no time zone");
        VERIFY_CONTAINS(messageOf<InputError>([&] { described(logOf("2024-03-01 09:00|2024-03-01 10:00Z")); }),
                        "Only some times");
    }

    void keepsItsOriginAndTakesAnotherUnit() {
        const Table first = withStep(logOf("2024-03-02|2024-03-03"), {StepKind::Unit, "when", "h"});
        QCOMPARE(first.columns[0].values, std::vector({0.0, 24.0}));
        const Table grown = replayed(logOf("2024-03-01|2024-03-02|2024-03-04"), first.recipe.steps);
        QCOMPARE(grown.columns[0].values, std::vector({-24.0, 0.0, 48.0}));
        const Table late = withStep(grown, {StepKind::Filter, {}, "2 Mar 2024 <= when < 2024-03-04"});
        QVERIFY(late.isSetAside(0) && !late.isSetAside(1) && late.isSetAside(2));
    }

    void ticksAreRoundDates() {
        const auto labels = [](double days) {
            QStringList texts;
            const TimeAxis axis = elapsedTimeIn(logOf("2023-12-30|2024-03-01"), 0).axis;
            for (const DateTick& tick : dateTicks(axis, 0.4, days, 4)) texts << QString::fromStdString(tick.label);
            return texts.join(' ');
        };
        QCOMPARE(labels(1.3), "12:00 18:00 2023-12-31 06:00");
        QCOMPARE(labels(100), "2024-01 2024-02 2024-03 2024-04");
        QCOMPARE(labels(5000), "2025 2030 2035");
    }

    void holdsOutTheLatestRows() {
        QStringList cells;
        for (int day = 30; day > 0; --day) cells << QString("2024-03-%1").arg(day, 2, 10, QChar('0'));
        const Table table = withChosenDates(logOf(cells.join('|')), {});
        RowSplit split = splitLatest(makeProblem(table, selectColumns(table)).problem, 0.2, 1);
        std::ranges::sort(split.heldOut);
        QCOMPARE(split.heldOut, std::vector<std::uint32_t>({0, 1, 2, 3, 4, 5}));
    }
};

BLOCKFIT_TEST(DatesTest);
#include "dates_test.moc"
