#include "core/base/input_error.h"
#include "core/runs/command.h"
#include "tests/support/scratch.h"
#include "tests/support/test_registry.h"

#include <thread>

using namespace blockfit;
using namespace blockfit::testing;

class TestCommand : public QObject {
    Q_OBJECT

    static RunResult runOnce(const std::string& line, double seconds = 60, const std::stop_token& stop = {}) {
        const DesignPoint point{-2.5e-7};
        return makeCommandSimulator(line, std::vector<std::string>{"x"})->run({&point, 1}, seconds, stop).front();
    }

    /// A zombie has ended too.
    static bool isRunning(const std::string& process) {
        std::string word;
        std::ifstream("/proc/" + std::to_string(std::stoi(process)) + "/stat") >> word >> word >> word;
        return !word.empty() && word != "Z";
    }

private slots:
    void readsTheLastLine_data() {
        QTest::addColumn<QString>("line");
        QTest::addColumn<double>("value");
        QTest::newRow("every digit") << "echo {x}" << -2.5e-7;
        QTest::newRow("after a banner") << R"(printf "solver 2\n %s \r\n\n" {x})" << -2.5e-7;
        QTest::newRow("from Fortran") << "sh -c 'echo +1.5D+02' {x}" << 150.0;
        QTest::newRow("after a flood") << "sh -c 'seq 100000; seq 100000 >&2' {x}" << 100000.0;
        QTest::newRow("other braces") << "awk -v x={x} 'BEGIN { print 4 * x; if (x) {{exit}} }'" << -1e-6;
        QTest::newRow("no shell reads it") << "sh -c 'echo ${#1}' {x} '$(echo 1) * ;'" << 13.0;
    }
    void readsTheLastLine() {
        QFETCH(QString, line);
        QFETCH(double, value);
        const RunResult result = runOnce(line.toStdString());
        QCOMPARE(result.message, "");
        QCOMPARE(result.value, value);
    }

    void keepsTheMessageOfAGap_data() {
        QTest::addColumn<QString>("script");
        QTest::addColumn<QString>("message");
        QTest::newRow("status") << "echo 1; echo no licence >&2; exit 3"
                                << "status 3: no licence";
        QTest::newRow("signal") << "kill -9 $$"
                                << "signal 9";
        QTest::newRow("words") << "echo iterations: 12"
                               << "not one number: iterations: 12";
        QTest::newRow("decimal comma") << "echo 1,5"
                                       << "not one number";
        QTest::newRow("silence") << "cat"
                                 << "no value";
        QTest::newRow("NaN") << "echo NaN"
                             << "it gave NaN";
    }
    void keepsTheMessageOfAGap() {
        QFETCH(QString, script);
        QFETCH(QString, message);
        const RunResult result = runOnce("sh -c '" + script.toStdString() + "' {x}");
        QVERIFY(result.isGap());
        VERIFY_CONTAINS(QString::fromStdString(result.message), message);
    }

    void endsAllThatARunStarted() {
        const Scratch folder;
        const std::string hanging = "sh -c 'sleep 600 & echo $! >$0; wait' " + (folder / "pid").string() + " {x}";
        std::stop_source stop;
        const std::jthread stopper([&] {
            while (!folder.read("pid").ends_with('\n')) std::this_thread::yield();
            stop.request_stop();
        });
        QCOMPARE(runOnce(hanging, 600, stop.get_token()).kind, RunResult::Kind::Interrupted);
        QTRY_VERIFY(!isRunning(folder.read("pid")));
        QCOMPARE(runOnce("sh -c 'sleep 600' {x}", 0.05).message, "it passed its time limit of 0.05 s");

        const RunResult left = runOnce("sh -c 'sleep 600 & echo $!' {x}");
        QTRY_VERIFY(!isRunning(std::to_string(static_cast<int>(left.value))));
    }

    void refusesMistakes_data() {
        QTest::addColumn<QString>("line");
        QTest::addColumn<QString>("message");
        QTest::newRow("empty") << " "
                               << "is empty";
        QTest::newRow("unused variable") << "echo 1"
                                         << "does not use 'x'";
        QTest::newRow("no range") << "echo {x} {t}"
                                  << "{t} in the command has no range";
        QTest::newRow("pipe") << "echo {x} | tail"
                              << "without a shell";
        QTest::newRow("quote") << "echo '{x}"
                               << "never closed";
        QTest::newRow("no program") << "no-such-solver {x}"
                                    << "cannot be found";
    }
    void refusesMistakes() {
        QFETCH(QString, line);
        QFETCH(QString, message);
        VERIFY_CONTAINS(messageOf<InputError>([&] { (void)runOnce(line.toStdString()); }), message);
    }
};

BLOCKFIT_TEST(TestCommand);
#include "command_test.moc"
