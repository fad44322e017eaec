#include "tests/cli/cli_runner.h"

#include <csignal>

using namespace blockfit;
using namespace blockfit::testing;

class ValidateCommandTest : public QObject {
    Q_OBJECT

    /// Leaves line.blockfit: a search of 24 noisy rows on a line, from three lots.
    static void searchLots(const CliFolder& folder) {
        Random random(3);
        std::string table = "lot,x,y\n";
        for (int row = 0; row < 24; ++row)
            table += fmt::format("lot {},{},{}\n", "ABC"[row % 3], row, 3.7 * row + 11.3 + 0.1 * random.normal());
        folder.write("line.csv", table);
        QCOMPARE(
            folder.cli("discover line.csv --time 999 --max-evaluations 2000 --threads 1 --save line.blockfit").code, 0);
    }

private slots:
    void printsAndKeepsTheFolds() {
        const CliFolder folder;
        searchLots(folder);
        const QJsonDocument json = folder.json("validate line.blockfit --by lot --threads 1 --save kept.blockfit");
        QCOMPARE(json["errors"]["rows"].toInt(), 24);
        QVERIFY(json["errors"]["rmse"].toDouble() > 0.05 && json["errors"]["rmse"].toDouble() < 0.2);
        QCOMPARE(json["same_shape"].toInt(), 3);
        QCOMPARE(arrayText(json["folds"][1]["groups"]), R"(["lot B"])");
        const QString exported = folder.cli("export kept.blockfit --format json").out;
        QCOMPARE(QJsonDocument::fromJson(exported.toUtf8())["validation"].toObject(), json.object());
        VERIFY_CONTAINS(folder.cli("export kept.blockfit --format report").out, "won in 3 of 3 folds");
        VERIFY_CONTAINS(folder.cli("validate line.blockfit --last 6 --time 500").out,
                        "up to 500 s, without the last 6 rows");
    }

    void refusesBadRequests() {
        const CliFolder folder;
        searchLots(folder);
        QCOMPARE(folder.cli("discover --expr 2*x --var x=1:2 --save typed.blockfit").code, 0);
        for (const auto& [arguments, reason] : {std::pair("line.blockfit --by lot --folds 4", "has only 3"),
                                                {"line.blockfit --by nothing", "no column 'nothing'"},
                                                {"line.blockfit --folds many", "--folds: 'many'"},
                                                {"line.blockfit --time 0", "time"},
                                                {"line.blockfit --save line.blockfit", "line.blockfit"},
                                                {"typed.blockfit --by x", "typed expression"}}) {
            const Outcome run = folder.cli(QString("validate ") + arguments);
            QCOMPARE(run.code, 2);
            VERIFY_CONTAINS(run.err, reason);
        }
    }

    void aSignalEndsItAndItSaysSo() {
        if (!std::filesystem::exists("/proc/self/status")) QSKIP("There is no telling when the search has begun.");
        const CliFolder folder;
        folder.write("hard.csv", CliFolder::tableOf("a,b,c,y", 2000, [](double a, double b, double c) {
                         return std::tgamma(a * b) / (1 + std::erf(c - a)) + std::fmod(b * c, 1);
                     }));
        QCOMPARE(folder.cli("discover hard.csv --time 0.1 --save hard.blockfit").code, 0);
        QProcess process;
        folder.start(process, BLOCKFIT_CLI, {"validate", "hard.blockfit", "--time=9999"});
        QTRY_VERIFY_WITH_TIMEOUT(catchesTermination(process), 100'000);
        kill(static_cast<pid_t>(process.processId()), SIGINT);
        const Outcome run = finishProgram(process);
        QCOMPARE(run.code, 0);
        VERIFY_CONTAINS(run.out, "stopped before its first fold ended");
    }
};

BLOCKFIT_TEST(ValidateCommandTest);
#include "validate_test.moc"
