#include "core/problem/problem_table.h"
#include "core/problem/table_problem.h"
#include "core/table/exclusions.h"
#include "core/table/recipe_steps.h"
#include "core/table/scatter.h"
#include "core/table/table_reader.h"
#include "tests/support/scratch.h"
#include "tests/support/test_registry.h"

#include <fmt/ranges.h>

using namespace blockfit;
using namespace blockfit::testing;

class RecipeTest : public QObject {
    Q_OBJECT

    static Table rig() {
        return readTableBytes("kind,d [m],t [s],y\na,2,1,3\nb,4,2,5\na,9,3,7\nb,8,,11\na,15,5,13\nb,24,6,17\n");
    }
    static Table derived(const std::string& formula) { return withStep(rig(), {StepKind::Derive, "z", formula}); }
    static QString linesKept(const Table& table) {
        QStringList lines;
        for (std::size_t row = 0; row < table.rows(); ++row)
            if (!table.isSetAside(row)) lines << QString::number(table.lines[row]);
        return lines.join(' ');
    }

private slots:
    void derives_data() {
        QTest::addColumn<QString>("formula");
        QTest::addColumn<QString>("values");
        QTest::addColumn<QString>("unit");
        QTest::newRow("ratio") << "d/t"
                               << "2 2 3 nan 3 4"
                               << "m/s";
        QTest::newRow("pure") << "d/\"d [m]\"*t/t"
                              << "1 1 1 nan 1 1"
                              << "1";
        QTest::newRow("square") << "t^2"
                                << "1 4 9 nan 25 36"
                                << "s^2";
        QTest::newRow("conversion") << "1000*d"
                                    << "2000 4000 9000 8000 15000 24000"
                                    << "";
        QTest::newRow("unlike sum") << "d + t"
                                    << "3 6 12 nan 20 30"
                                    << "";
        QTest::newRow("pole") << "6/(y - 5)"
                              << "-3 nan 3 1 0.75 0.5"
                              << "";
        QTest::newRow("difference") << "d - lag(d)"
                                    << "nan 2 5 -1 7 9"
                                    << "m";
        QTest::newRow("longer lag") << "lag(y, 2)"
                                    << "nan nan 3 5 7 11"
                                    << "";
        QTest::newRow("within groups") << "lag(y, kind)"
                                       << "nan nan 3 5 7 11"
                                       << "";
        QTest::newRow("sum of groups") << "cumsum(y, kind)"
                                       << "3 5 10 16 23 33"
                                       << "";
        QTest::newRow("nested") << "lag(cumsum(2y))"
                                << "nan 6 16 30 52 78"
                                << "";
        QTest::newRow("sum past a gap") << "cumsum(t)"
                                        << "1 3 6 nan nan nan"
                                        << "s";
    }
    void derives() {
        QFETCH(QString, formula);
        const Column column = derived(formula.toStdString()).columns.back();
        QTEST(QString::fromStdString(fmt::format("{}", fmt::join(column.values, " "))), "values");
        QTEST(QString::fromStdString(column.unit), "unit");
    }

    void filters_data() {
        QTest::addColumn<QString>("condition");
        QTest::addColumn<QString>("lines");
        QTest::newRow("chain") << "3 < y <= 11"
                               << "3 4 5";
        QTest::newRow("and before or") << "y = 3 or y > 5 and d < 9"
                                       << "2 5";
        QTest::newRow("brackets") << "(y == 3 || y > 5) && (d + 1) < (10)"
                                  << "2 5";
        QTest::newRow("a gap meets neither") << "not t > 2"
                                             << "2 3";
        QTest::newRow("but another part may hold") << "t > 5 or y == 11"
                                                   << "5 7";
        QTest::newRow("label") << "kind == 'a'"
                               << "2 4 6";
        QTest::newRow("bare label first") << "a != kind"
                                          << "3 5 7";
    }
    void filters() {
        QFETCH(QString, condition);
        QTEST(linesKept(withStep(rig(), {StepKind::Filter, {}, condition.toStdString()})), "lines");
    }

    void pointsAtMistakes_data() {
        QTest::addColumn<bool>("filter");
        QTest::addColumn<QString>("text");
        QTest::addColumn<QString>("message");
        QTest::newRow("after a lag") << false << "lag(y) + w"
                                     << "At character 10: 'w' is not known";
        QTest::newRow("in a lag") << false << "1 + lag(y + w)"
                                  << "At character 13";
        QTest::newRow("lead") << false << "lag(y, -1)"
                              << "At character 7: write lag";
        QTest::newRow("text") << false << "2*kind"
                              << "'kind' has no numbers";
        QTest::newRow("never defined") << false << "log(-y)"
                                       << "no value on any row";
        QTest::newRow("right side") << true << "y > 1 and d < w"
                                    << "At character 15";
        QTest::newRow("no side") << true << "y >"
                                 << "a value is missing";
        QTest::newRow("no comparison") << true << "y"
                                       << "no comparison";
        QTest::newRow("label") << true << "kind == c"
                               << "At character 9: no row has the label 'c'";
        QTest::newRow("order of text") << true << "kind < a"
                                       << "is text";
        QTest::newRow("nothing left") << true << "y > 100"
                                      << "No row meets";
    }
    void pointsAtMistakes() {
        QFETCH(bool, filter);
        QFETCH(QString, text);
        QFETCH(QString, message);
        const RecipeStep step{filter ? StepKind::Filter : StepKind::Derive, "z", text.toStdString()};
        VERIFY_CONTAINS(messageOf<InputError>([&] { (void)withStep(rig(), step); }), message);
    }

    void neverGivesTheTargetAway() {
        const Table table = withStep(derived("log(y)"), {StepKind::Derive, "before", "lag(y)"});
        QCOMPARE(selectColumns(table).target, 3);
        QCOMPARE(selectColumns(table).inputs, std::vector({1, 2, 5}));
        QCOMPARE(selectColumns(table, {.target = "z"}).inputs, std::vector({1, 2, 5}));
    }

    void findsExcludedRowsInAFileThatHasGrown() {
        const Table first = readTableBytes("id,x,y\n1,1,2\n2,2,40\n3,3,6\n4,3,6\n5,4,8\n");
        const std::vector<RecipeStep> steps = stepsExcluding(first, 0, std::array{1U, 3U});
        QCOMPARE(linesKept(replayed(first, steps)), "2 4 6");
        const Table grown = replayed(readTableBytes("id;x;y\n1;0,5;1\n2;1;2\n3;2,0;40\n4;3;6\n5;3;6\n6;3;6\n"), steps);
        QCOMPARE(linesKept(grown), "2 3 5 7");
        QCOMPARE(recipeSentences(grown.recipe), std::vector<std::string>{"Excluded lines 4 and 6."});
        QCOMPARE(stepsRestoring(grown, 0, std::array{2U})[0].rows.size(), 1);

        const Table mended = replayed(readTableBytes("id,x,y\n1,1,2\n2,2,4\n3,3,6\n4,3,6\n5,4,8\n"), steps);
        QCOMPARE(linesKept(mended), "2 3 4 6");
        VERIFY_CONTAINS(QString::fromStdString(mended.warnings.back().text), "1 is no longer in the table");
    }

    void stepsTakenOnAProblemsRowsHoldForItsFile() {
        const Table table = withStep(derived("d*y"), {StepKind::Rename, "d", "distance"});
        const Problem problem = makeProblem(table, selectColumns(table, {.inputs = {"z"}, .group = "kind"})).problem;
        const auto [kept, selection] = tableOf(problem);
        QCOMPARE(makeProblem(kept, selection).problem.inputs, problem.inputs);
        const Table further = replayed(kept, stepsExcluding(kept, 2, std::array{4U}));
        QCOMPARE(linesKept(replayed(rig(), further.recipe.steps)), "2 3 4 5 7");
        VERIFY_CONTAINS(messageOf<InputError>([&, rows = kept] {
                            (void)withStep(rows, {StepKind::Derive, "distance", "z"});
                        }),
                        "already a column");
    }

    void aPlotKeepsTheStrayPoint() {
        std::vector<double> xs;
        std::vector<double> ys;
        for (int i = 0; i < 20'000; ++i) {
            xs.push_back(i + 1);
            ys.push_back(i == 12'345 ? 1e5 : std::exp(i / 3000.0));
        }
        const std::vector<std::size_t> shown = pointsToShow(xs, ys, false, true);
        QVERIFY(shown.size() < 500 && std::ranges::count(shown, 12'345) == 1);
    }
};

BLOCKFIT_TEST(RecipeTest);
#include "recipe_test.moc"
