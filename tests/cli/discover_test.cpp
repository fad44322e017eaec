#include "core/project/equation.h"
#include "core/project/project_file.h"
#include "tests/cli/cli_runner.h"

#include <csignal>

using namespace blockfit;
using namespace blockfit::testing;

class DiscoverCommandTest : public QObject {
    Q_OBJECT

private slots:
    void printsTheJsonContract() {
        const QJsonDocument json = CliFolder().json("discover law.csv --time 100 --threads 2 --seed 3");
        QCOMPARE(arrayText(json["blocks"]), R"([[["a"],["b"]]])");
        QCOMPARE(arrayText(json["idle"]), R"(["c"])");
        VERIFY_CONTAINS(json["expression"].toString(), "2.5*a*b^2");
        VERIFY_CONTAINS(json["latex"].toString(), "2.5\\,a\\,b^{2}");
        QCOMPARE(json["finding"].toString(), "exact");
        QCOMPARE(json["rows"].toInt(), 100);
        QCOMPARE(json["held_out"]["rows"].toInt(), 20);
        QCOMPARE(json["front"][json["recommended"].toInt()]["expression"], json["expression"]);
        QCOMPARE(json["seconds"].toObject().keys(), QStringList({"assemble", "detect", "model", "total"}));
    }

    void printsForPeople() {
        const Outcome run = CliFolder().cli("discover law.csv --time 100");
        QCOMPARE(run.code, 0);
        QCOMPARE(run.err, "");
        for (const char* part :
             {"y = ", "2.5 a b^2", "is exact", "does not use 'c'", "On all rows, as fitted", "Factor in b: b^2"})
            VERIFY_CONTAINS(run.out, part);
    }

    void searchesATypedExpression() {
        const QJsonDocument json = CliFolder().json(
            "discover --expr=-3*x2^2+sin(2*x1-x3) --var=x1=-3:3 --var x2=-3:3 --var=x3=-3:3 --time 100");
        QCOMPARE(arrayText(json["blocks"]), R"([[["x1","x3"]],[["x2"]]])");
    }

    void readsStandardInputWithOverrides() {
        std::string table = "made on Monday\n";
        for (int i = 1; i <= 30; ++i)
            table += fmt::format("{},5|{}\n", 3 * i + 1, i == 4 ? "-999" : fmt::format("{},5", i));
        const QJsonDocument json = CliFolder().json(
            "discover - --skip-lines 1 --no-header --delimiter | --decimal comma --missing=-999 --target 1 --time 100",
            table);
        QCOMPARE(json["rows"].toInt(), 29);
        QCOMPARE(json["expression"].toString(), "3*x2");
    }

    void savesEveryChoice() {
        const CliFolder folder;
        const Outcome run = folder.cli("discover --ignore b law.csv --error-bars c --hold-out 0.3 --functions sin,ln "
                                       "--template x/(k+x) --template sin(2*x)*y --engine gp --no-decompose --seed 9 "
                                       "--max-evaluations 1e3 --time 100 --threads 1 --save work.blockfit");
        QVERIFY2(run.code == 0, qUtf8Printable(run.err));
        const Equation equation = openEquation(folder / "work.blockfit");
        QCOMPARE(equation.problem->symbols(), std::vector<std::string>{"a"});
        QCOMPARE(equation.problem->samples.weights.size(), 100U);
        QCOMPARE(equation.model().heldOut.rows, 30U);
        const SearchOptions& options = equation.options;
        QVERIFY(options ==
                (SearchOptions{100, 1, 9, 1000, 0.3, EngineChoice::Gp, false, options.functions, options.templates}));
        QVERIFY(options.functions.allows(Op::Log) && !options.functions.allows(Op::Exp));
        QCOMPARE(options.templates.at(1).fittedValues(), std::vector{2.0});
    }

    void runsEachExample() {
        const CliFolder folder;
        int examples = 0;
        for (const QString& line : folder.cli("examples").out.split('\n', Qt::SkipEmptyParts)) {
            if (line.startsWith(' ')) continue;
            const QString name = line.section(' ', 0, 0);
            QVERIFY(folder.json("discover --max-evaluations 200 --example " + name)["rows"].toInt() > 0);
            QVERIFY(!folder.cli("examples " + name).out.isEmpty());
            ++examples;
        }
        QVERIFY(examples > 1);
    }

    void signalPrintsAndSavesTheBestSoFar_data() {
        QTest::addColumn<int>("number");
        QTest::newRow("Ctrl-C") << SIGINT;
        QTest::newRow("SIGTERM") << SIGTERM;
    }
    void signalPrintsAndSavesTheBestSoFar() {
        QFETCH(int, number);
        if (!std::filesystem::exists("/proc/self/status")) QSKIP("There is no telling when the search has begun.");
        const CliFolder folder;
        folder.write("hard.csv", CliFolder::tableOf("a,b,c,y", 2000, [](double a, double b, double c) {
                         return std::tgamma(a * b) / (1 + std::erf(c - a)) + std::fmod(b * c, 1);
                     }));
        QProcess process;
        folder.start(process, BLOCKFIT_CLI, {"discover", "hard.csv", "--time=9999", "--json", "--save=work.blockfit"});
        QTRY_VERIFY_WITH_TIMEOUT(catchesTermination(process), 100'000);
        kill(static_cast<pid_t>(process.processId()), number);
        const Outcome run = finishProgram(process);
        QCOMPARE(run.code, 0);
        const QJsonDocument json = QJsonDocument::fromJson(run.out.toUtf8());
        QCOMPARE(json["stop_reason"].toString(), "stopped");
        QCOMPARE(folder.cli("export work.blockfit --format text").out.trimmed(), json["expression"].toString());
    }

    void printsTheResultThoughTheSaveFails() {
        if (!std::filesystem::is_character_file("/dev/full")) QSKIP("This system has no /dev/full.");
        const Outcome run = CliFolder().cli("discover law.csv --max-evaluations 200 --save /dev/full");
        QCOMPARE(run.code, 1);
        VERIFY_CONTAINS(run.out, "y = ");
        VERIFY_CONTAINS(run.err, "No space left");
    }
};

BLOCKFIT_TEST(DiscoverCommandTest);
#include "discover_test.moc"
