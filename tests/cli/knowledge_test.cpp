#include "tests/cli/cli_runner.h"
#include "tests/support/test_registry.h"
#include <QStandardPaths>
#include <functional>

using namespace blockfit;
using namespace blockfit::testing;

using PlantedLaw = std::function<double(double, double, double)>;
Q_DECLARE_METATYPE(PlantedLaw)

class KnowledgeTest : public QObject {
    Q_OBJECT

    const QString m_limits = " --time 1000 --max-evaluations 25000";

    /// Michaelis-Menten with K = 1.4, and a top of its own for each batch.
    static std::string batches(int count) {
        Random random(1);
        std::string text = "batch,dose [mM],rate [mmol/s]\n";
        for (int batch = 0; batch < count; ++batch)
            for (int step = 0; step < 10; ++step) {
                const double dose = 0.1 * std::pow(1.7, step);
                text += fmt::format("\"it's \"\"{}\"\"\",{},{}\n", batch, dose,
                                    (50 + 20 * (batch % 9)) * dose / (1.4 + dose) + 0.5 * random.normal());
            }
        return text;
    }

private slots:
    void groupsShareOneLaw() {
        const CliFolder folder;
        folder.write("batches.csv", batches(3));
        const QJsonDocument found = folder.json("discover batches.csv --group batch --save b.blockfit" + m_limits);
        QCOMPARE(found["law"], "Michaelis-Menten equation");
        QCOMPARE(found["parameters"]["V_max"]["by_group"], true);
        QCOMPARE(found["parameters"]["V_max"]["unit"], "mmol/s");
        QCOMPARE(found["parameters"]["K_m"]["unit"], "mM");
        QVERIFY(std::abs(found["parameters"]["K_m"]["value"].toDouble() - 1.4) < 0.1);
        QCOMPARE(found["groups"][2]["label"], "it's \"2\"");
        QVERIFY(std::abs(found["groups"][2]["parameters"]["V_max"]["value"].toDouble() - 90) < 3);
        QCOMPARE(QJsonDocument::fromJson(folder.cli("export b.blockfit --format json").out.toUtf8())["groups"],
                 found["groups"]);

        const QJsonDocument overruled = folder.json("discover batches.csv --group batch --by-group K_m" + m_limits);
        QVERIFY(overruled["parameters"]["K_m"]["value"].isUndefined());
        VERIFY_CONTAINS(folder.cli("discover batches.csv --max-evaluations 100").err, "with --group 'batch'");
    }

    void groupsCarryThroughPredictionAndCode() {
        const CliFolder folder;
        folder.write("batches.csv", batches(3));
        QCOMPARE(folder.cli("fit batches.csv --group batch --law michaelis --shared K_m --save b.blockfit").code, 0);
        folder.write("new.csv", "batch,dose [µM]\n\"it's \"\"1\"\"\",2000\nother,2000\n");
        const Outcome predicted = folder.cli("predict b.blockfit new.csv --status");
        VERIFY_CONTAINS(predicted.err, "Converted 'dose [µM]' from µM to mM");
        VERIFY_CONTAINS(predicted.out, "other,2000,unknown group,\n");
        const double value = predicted.out.section('\n', 1, 1).section(',', -1).toDouble();
        QVERIFY(std::abs(value - 70 * 2 / 3.4) < 1);
        const auto agrees = [value](const Outcome& run) {
            QVERIFY2(run.code == 0, qUtf8Printable(run.err));
            QVERIFY2(std::abs(run.out.section(' ', 0, 0).toDouble() / value - 1) < 1e-12 &&
                         run.out.contains("nan", Qt::CaseInsensitive),
                     qUtf8Printable(run.out));
        };
        for (const char* file : {"rate.py", "rate.c", "rate.m"})
            QCOMPARE(folder.cli(QString("export b.blockfit -o ") + file).code, 0);
        agrees(folder.runPython("from rate import rate\nprint(*rate(2, ['it\\'s \"1\"', 'other']))"));
        folder.write("main.c", "#include \"rate.c\"\n#include <stdio.h>\nint main(void) { printf(\"%.17g %g\", rate(2, "
                               "\"it's \\\"1\\\"\"), rate(2, \"other\")); }\n");
        QCOMPARE(folder.run("cc", {"-Wall", "-Wextra", "-pedantic", "-Werror", "main.c", "-lm", "-o", "main"}).err, "");
        agrees(folder.run((folder / "main").c_str(), {}));
        if (!QStandardPaths::findExecutable("octave-cli").isEmpty())
            agrees(folder.run("octave-cli", {"--norc", "--no-history", "--eval",
                                             "printf('%.17g ', rate(2, {'it''s \"1\"', 'other'}))"}));

        folder.write("wrong.csv", "batch,dose [kg]\nother,2\n");
        VERIFY_CONTAINS(folder.cli("predict b.blockfit wrong.csv").err, "is in kg, which cannot be converted to mM");
    }

    void groupsThatTheSearchNeverSawGetTheirConstants() {
        const CliFolder folder;
        folder.write("batches.csv", batches(150));
        const QJsonDocument found = folder.json("discover batches.csv --group batch" + m_limits);
        QCOMPARE(found["groups"].toArray().size(), 150);
        QVERIFY(found["all_rows"]["rmse"].toDouble() < 0.6);
    }

    void findsWhatItIsToldOf_data() {
        QTest::addColumn<QString>("header");
        QTest::addColumn<PlantedLaw>("law");
        QTest::addColumn<QString>("options");
        QTest::addColumn<QString>("expected");
        const auto row = [](const char* name, const char* header, const PlantedLaw& law, const char* options,
                            const char* expected) { QTest::newRow(name) << header << law << options << expected; };
        row(
            "a partial sum", "m,h,v,y", [](double m, double h, double v) { return 9.81 * m * h + 0.7 * std::exp(v); },
            "--partial \"y = m*g*h + f(v)\"", "y = m * 9.81 h + 0.7 exp(v)\n");
        row(
            "a partial product", "T,p,x,y", [](double t, double p, double x) { return std::exp(-2 / t) * (p + x); },
            "--partial f(T)*g(p,x)", "is exact");
        row(
            "a guess", "a,b,c,y",
            [](double a, double b, double c) { return std::sin(a * b * b + 3.3 * std::log(c + a)); },
            "--guess sin(a*b^2+3.2*log(c+a))", "is exact");
        row(
            "the lesser of two", "a,b,c,y", [](double a, double b, double) { return std::min(2 * a, 3 * b - 2); }, "",
            "y = min(");
        row(
            "a jump", "a,b,c,y", [](double a, double b, double) { return b + (a > 2.2 ? 3 : 0); }, "",
            "y = b + 3 step(a - 2.2)\n");
        row(
            "stairs", "a,b,c,y", [](double a, double, double) { return 4 + 2 * std::floor(a / 0.25); }, "",
            "y = 4 + 2 floor(");
        row(
            "a dimensionless group", "v [m/s],c [km/h],m [kg],y [kg]",
            [](double v, double c, double m) { return m * std::exp(-v / c); }, "--consistent-units",
            "v/c is a dimensionless group");
        row(
            "a size", "a,b,c,y", [](double a, double b, double c) { return a * b + std::sin(c) / a; }, "--max-size 3",
            "has a size of at most 3.");
        row(
            "an input", "a,b,c,y", [](double a, double b, double) { return a * b; }, "--require c", "it uses 'c'.");
        row(
            "against the rows", "a,b,c,y", [](double a, double b, double) { return b / a; }, "--increasing a",
            "was refused: it was not shown that it never falls as 'a' grows");
        row(
            "cannot be met", "a,b,c,y", [](double a, double b, double) { return a * b; },
            "--require a --require b --max-size 1", "A requirement is not met");
    }
    void findsWhatItIsToldOf() {
        QFETCH(QString, header);
        QFETCH(PlantedLaw, law);
        QFETCH(QString, options);
        QFETCH(QString, expected);
        const CliFolder folder;
        folder.write("rows.csv", CliFolder::tableOf(header.toStdString(), 300, law));
        const Outcome run = folder.cli("discover rows.csv --save p.blockfit " + options + m_limits);
        VERIFY_CONTAINS(run.out + run.err, expected);
        QCOMPARE(folder.cli("export p.blockfit --format report").code, 0);
    }

    void thresholdsAreCasesInLatexAndAbsForPrograms() {
        const CliFolder folder;
        folder.write("rows.csv", CliFolder::tableOf("a,b,c,y", 100, [](double a, double, double) {
                         return std::clamp(2 * a, 3.0, 5.0);
                     }));
        const QString expression =
            folder.json("fit rows.csv --form min(max(k*a,3),5) --save p.blockfit")["expression"].toString();
        QVERIFY2(expression.contains("abs(") && !expression.contains("min"), qPrintable(expression));
        VERIFY_CONTAINS(folder.cli("export p.blockfit --format latex").out,
                        "2\\,a & \\text{if } 1.5 < a \\le 2.5 \\\\");
    }

    void guessesCountsAndChances() {
        const CliFolder folder;
        Random random(2);
        const auto poisson = [&](double mean) {
            int count = 0;
            for (double time = -std::log(random.uniform()); time < mean; time -= std::log(random.uniform())) ++count;
            return count;
        };
        folder.write("counts.csv", CliFolder::tableOf("a,b,c,y", 400, [&](double a, double, double) {
                         return poisson(60 * std::exp(-1.7 * a));
                     }));
        const QJsonDocument counts = folder.json("discover counts.csv --input a" + m_limits);
        QCOMPARE(counts["noise"]["kind"], "counts");
        QCOMPARE(counts["law"], "Exponential decay");
        folder.write("yes.csv", CliFolder::tableOf("a,b,c,y", 600, [&](double a, double b, double) {
                         return random.chance(1 / (1 + std::exp(3 * (b - a)))) ? 1 : 0;
                     }));
        const Outcome chance = folder.cli("discover yes.csv --time 1000 --max-evaluations 90000");
        VERIFY_CONTAINS(chance.out, "y = 1/(1 + exp(");
        VERIFY_CONTAINS(chance.out, "the formula is the chance that 'y' is 1");
    }

    void fitsUnderEachKindOfError_data() {
        QTest::addColumn<QString>("errors");
        QTest::addColumn<double>("slope");
        // y/x is 1, 2, 4 and 1, and each kind has its own mean of those.
        QTest::newRow("absolute") << "absolute" << 61.0 / 30;
        QTest::newRow("relative") << "relative" << 2.0;
        QTest::newRow("logarithmic") << "logarithmic" << std::pow(8, 0.25);
        QTest::newRow("counts") << "counts" << 2.1;
    }
    void fitsUnderEachKindOfError() {
        QFETCH(QString, errors);
        QFETCH(double, slope);
        const double found =
            CliFolder()
                .json("fit - --form k*x --errors " + errors, "x,y\n1,1\n2,4\n3,12\n4,4\n")["parameters"]["k"]["value"]
                .toDouble();
        QVERIFY2(std::abs(found - slope) < 1e-6, qPrintable(QString::number(found)));
    }

    void findsTheUsersOwnLawAndStartsFromAProject() {
        const CliFolder folder;
        folder.write("mine.txt", "Our rig's curve | lab | common | A*atan(x/K)^3\n A linear: size; K scale: knee\n");
        Random random(1);
        folder.write("rows.csv", CliFolder::tableOf("a,b,c,y", 60, [&](double a, double, double) {
                         return 7.137 * std::pow(std::atan(a / 0.8317), 3) + 0.01 * random.normal();
                     }));
        QCOMPARE(folder.json("discover rows.csv --input a --laws mine.txt --save p.blockfit" + m_limits)["law"],
                 "Our rig's curve");
        VERIFY_CONTAINS(folder.json("discover rows.csv --from p.blockfit --max-evaluations 1")["expression"].toString(),
                        "atan(");
    }

    void refusesWhatCannotHold_data() {
        QTest::addColumn<QString>("options");
        QTest::addColumn<QString>("message");
        QTest::newRow("no such input") << "discover law.csv --increasing q"
                                       << "'q' is no input. The inputs are 'a', 'b' and 'c'.";
        QTest::newRow("both ways") << "discover law.csv --increasing a --decreasing a"
                                   << "cannot both rise and fall with 'a'";
        QTest::newRow("not counts") << "discover law.csv --errors counts"
                                    << "on line 2";
        QTest::newRow("no groups") << "discover law.csv --shared k"
                                   << "only if a column names the groups";
        QTest::newRow("a label for each row") << "discover law.csv --group c"
                                              << "'c' has 100 labels on 100 rows";
        QTest::newRow("no units") << "discover law.csv --consistent-units"
                                  << "no input has a unit";
        QTest::newRow("an unknown argument") << "discover law.csv --partial f(a,q)"
                                             << "'q' is no input";
        QTest::newRow("a range backwards") << "fit law.csv --form k*a --bound k=2:1"
                                           << "lower bound is above";
        QTest::newRow("no such parameter") << "fit law.csv --form k*a --bound q=0:"
                                           << "'q' is no parameter";
        QTest::newRow("no such law") << "fit law.csv --law nobody"
                                     << "No law is called 'nobody'";
    }
    void refusesWhatCannotHold() {
        QFETCH(QString, options);
        QFETCH(QString, message);
        const Outcome run = CliFolder().cli(options);
        QCOMPARE(run.code, 2);
        VERIFY_CONTAINS(run.err, message);
    }
};

BLOCKFIT_TEST(KnowledgeTest);
#include "knowledge_test.moc"
