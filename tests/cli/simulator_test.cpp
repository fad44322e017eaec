#include "tests/cli/cli_runner.h"

#include <QSet>

using namespace blockfit;
using namespace blockfit::testing;

class TestSimulator : public QObject {
    Q_OBJECT

    static constexpr const char* search = R"(discover --command "sh solver {x} {t} calls" --var x=1:2 --var t=0:9 )"
                                          "--runs runs --threads 1 --time 600 --max-evaluations 20000 ";

    /// It lists its calls in a file that an argument names, and takes `first` steps before it answers.
    static void writeSolver(const CliFolder& folder, const std::string& formula, const std::string& first = {}) {
        folder.write(
            "solver",
            fmt::format("echo $1 $2 >>$3\n{}\nawk -v x=$1 -v t=$2 'BEGIN {{ printf \"%.17g\", {} }}'", first, formula));
    }
    static QStringList callsIn(const CliFolder& folder) {
        return QString::fromStdString(folder.read("calls")).split('\n', Qt::SkipEmptyParts);
    }

private slots:
    void resumesAfterAKill() {
        const CliFolder folder;
        writeSolver(folder, "3 * x * t", "[ $(wc -l <$3) = 9 ] && kill -9 $PPID");
        QCOMPARE(folder.cli(search + QString("--max-calls 18")).code, -1);
        QCOMPARE(callsIn(folder).size(), 9);

        const Outcome resumed = folder.cli(search + QString("--max-calls 18 --target drag"));
        VERIFY_CONTAINS(resumed.err, "Going on from the 9 runs in runs/");
        VERIFY_CONTAINS(resumed.out, "drag = 3 x t");
        VERIFY_CONTAINS(resumed.out, "confirmed on 3 fresh runs");
        const QStringList calls = callsIn(folder);
        QVERIFY(calls.size() <= 18);
        QCOMPARE(QSet(calls.begin(), calls.end()).size(), calls.size());
    }

    void anEditedProgramStartsAfreshAndAProjectRunsNothing() {
        const CliFolder folder;
        writeSolver(folder, "3 * x * t");
        QCOMPARE(folder.json(search + QString("--max-calls 15"))["expression"], "3*x*t");
        writeSolver(folder, "x + t");
        const Outcome second = folder.cli(search + QString("--max-calls 15 --save p.blockfit"));
        VERIFY_CONTAINS(second.err, "the program has changed in solver");
        VERIFY_CONTAINS(second.out, "y = x + t");

        QCOMPARE(folder.cli("validate p.blockfit --folds 2").code, 0);
        QCOMPARE(folder.cli("export p.blockfit --format report").code, 0);
        QCOMPARE(callsIn(folder).size(), 30);
    }

    void stopsIfTheFirstRunsAllFail() {
        const CliFolder folder;
        writeSolver(folder, "x", "[ -e licence ] || { echo No licence. >&2; exit 4; }");
        const Outcome failed = folder.cli(search);
        QCOMPARE(failed.code, 2);
        VERIFY_CONTAINS(failed.err, "5 other points, it exited with status 4: No licence.");
        QCOMPARE(callsIn(folder).size(), 6);
        folder.write("licence", "");
        QCOMPARE(folder.json(search)["expression"], "x");
    }

    void anOutageCostsFewRunsAndKeepsTheLog() {
        const CliFolder folder;
        writeSolver(folder, "3 * x * t", "[ $(wc -l <$3) -le 4 -o -e mended ] || { echo Disk full >&2; exit 1; }");
        VERIFY_CONTAINS(folder.cli(search).err,
                        "now fails where it gave a value before: it exited with status 1: Disk");
        QCOMPARE(callsIn(folder).size(), 12);
        folder.write("mended", "");
        VERIFY_CONTAINS(folder.cli(search).out, "after 12 earlier runs");
    }

    void refusesBeforeAnyRun_data() {
        QTest::addColumn<QString>("more");
        QTest::addColumn<QString>("message");
        QTest::newRow("budget") << "--max-calls 0"
                                << "at least 3 runs";
        QTest::newRow("time") << "--run-time -1"
                              << "above 0";
        QTest::newRow("knowledge") << "--increasing z"
                                   << "'z'";
        QTest::newRow("columns") << "--input x"
                                 << "no columns";
        QTest::newRow("log") << "--resume law.csv"
                             << "not a log of runs";
        QTest::newRow("destination") << "--save absent/p.blockfit"
                                     << "absent";
    }
    void refusesBeforeAnyRun() {
        QFETCH(QString, more);
        QFETCH(QString, message);
        const CliFolder folder;
        writeSolver(folder, "x");
        const Outcome outcome = folder.cli(search + more);
        QCOMPARE(outcome.code, 2);
        VERIFY_CONTAINS(outcome.err, message);
        QVERIFY(callsIn(folder).empty());
    }
};

BLOCKFIT_TEST(TestSimulator);
#include "simulator_test.moc"
