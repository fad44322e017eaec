#include "core/formula/evaluator.h"
#include "core/formula/parse.h"
#include "tests/cli/cli_runner.h"

#include <QRegularExpression>

#include <cmath>
#include <utility>

using namespace blockfit;
using namespace blockfit::testing;

class ToleranceTest : public QObject {
    Q_OBJECT

    CliFolder m_folder;

    /// The complete elliptic integral of the first kind, by the arithmetic-geometric mean. No short formula is exact.
    static double ellipticK(double m) {
        double a = 1;
        double b = std::sqrt(1 - m);
        for (int step = 0; step < 8; ++step) b = std::sqrt(std::exchange(a, (a + b) / 2) * b);
        return std::acos(0.0) / a;
    }

    void writeRows(const char* file, int steps) const {
        std::string text = "x,K\n";
        for (int step = 0; step <= steps; ++step)
            text += fmt::format("{},{}\n", 0.9 * step / steps, ellipticK(0.9 * step / steps));
        m_folder.write(file, text);
    }

    [[nodiscard]] QJsonDocument search(const QString& arguments) const {
        return m_folder.json("discover --time 600 --max-evaluations 150000 " + arguments);
    }

    static double valueOf(const QJsonDocument& json, double x) {
        const std::vector<std::string> symbols{"x"};
        return evaluateAt(parseExpression(json["expression"].toString().toStdString(), {symbols}), std::array{x});
    }

    static double trueError(const QJsonDocument& json, double high, double (*function)(double), bool relative = true) {
        double worst = 0;
        for (int step = 0; step <= 2000; ++step) {
            const double x = high * step / 2000;
            worst = std::max(worst, std::abs(valueOf(json, x) - function(x)) / (relative ? function(x) : 1));
        }
        return worst;
    }

private slots:
    void initTestCase() {
        writeRows("many.csv", 200);
        writeRows("few.csv", 19);
    }

    void keepsItsPromiseAsPrinted_data() {
        QTest::addColumn<QString>("file");
        QTest::newRow("many rows") << "many.csv";
        QTest::newRow("few rows") << "few.csv";
    }
    void keepsItsPromiseAsPrinted() {
        QFETCH(QString, file);
        const QJsonDocument json = search(file + " --tolerance 0.2% --save found.blockfit");
        QVERIFY(json["tolerance"]["met"].toBool());
        const double stated = json["tolerance"]["max_error"].toDouble();
        QVERIFY(stated <= 0.002 && trueError(json, 0.9, ellipticK) <= 1.001 * stated);
        QVERIFY2(json["size"].toInt() <= 5, qPrintable(json["expression"].toString()));
        QVERIFY(!json["expression"].toString().contains(QRegularExpression("\\d{7}")));
        QCOMPARE(json["finding"].toString(), "approximate");
        for (const char* key : {"held_out", "expected_error", "probability", "noise", "standard_errors"})
            QVERIFY2(json[key].isNull(), key);
        double previous = HUGE_VAL;
        for (int place = 0; const QJsonValue model : json["front"].toArray()) {
            const double error = model["tolerance"]["max_error"].toDouble();
            QVERIFY(error < std::exchange(previous, error));
            QCOMPARE(model["tolerance"]["met"].toBool(), place++ >= json["recommended"].toInt());
        }
        const Outcome reopened = m_folder.cli("export found.blockfit --format json");
        QCOMPARE(QJsonDocument::fromJson(reopened.out.toUtf8())["tolerance"], json["tolerance"]);
    }

    void saysNothingOfNoise() {
        QCOMPARE(search("few.csv --tolerance 1% --save words.blockfit")["tolerance"]["check"].toString(),
                 "within_ranges");
        const QString report = m_folder.cli("export words.blockfit --format report").out;
        for (const char* wanted : {"The tolerance of 1% is met", "Error (%)", "Worst error (%)", "Lawson"})
            VERIFY_CONTAINS(report, wanted);
        for (const char* word : {"robabilit", "tandard error", "95%", "noise", "utlier"})
            QVERIFY2(!report.contains(word), word);
        VERIFY_CONTAINS(m_folder.cli("predict words.blockfit few.csv --interval 0.9").err, "There is no interval");
        VERIFY_CONTAINS(m_folder.cli("export words.blockfit --format c --digits 1").out, "The tolerance of 1% is");
    }

    void seeksTheWorstPointOfAFunction() {
        const QJsonDocument json = search("--expr erf(x) --var x=0:3 --tolerance 0.003 --functions exp");
        QVERIFY(json["tolerance"]["met"].toBool());
        QCOMPARE(json["tolerance"]["check"].toString(), "sought");
        const double error = trueError(
            json, 3, [](double x) { return std::erf(x); }, false);
        QVERIFY(std::abs(error / json["tolerance"]["max_error"].toDouble() - 1) < 1e-3);
    }

    void countsEveryRow() {
        m_folder.write("odd.csv", m_folder.read("many.csv") + fmt::format("0.4501,{}\n", 1.1 * ellipticK(0.45)));
        const QJsonDocument json = search("odd.csv --tolerance 1%");
        QVERIFY(!json["tolerance"]["met"].toBool() && json["outliers"].toArray().isEmpty());
        QVERIFY(json["tolerance"]["max_error"].toDouble() > 0.04);
    }

    void givesTheClosestIfItCannotBeMet() {
        const Outcome run =
            m_folder.cli("discover many.csv --time 600 --max-evaluations 50000 --tolerance 1e-9 --max-size 3");
        VERIFY_CONTAINS(run.out, "The tolerance of 1e-9 is not met");
        VERIFY_CONTAINS(run.out, "closest");
    }

    void keepsAValueAndALimit() {
        const QJsonDocument json = search(R"(many.csv --tolerance 1% --value-at "x=0: pi/2" --limit "x=-inf: 0")");
        QVERIFY(json["tolerance"]["met"].toBool() && json["unmet"].toArray().isEmpty());
        QVERIFY(std::abs(valueOf(json, 0) - ellipticK(0)) < 2e-6);
        QVERIFY(std::abs(valueOf(json, -1e40)) < 1e-3);
    }

    void findsALawThatIsShortest() {
        const QJsonDocument json = search("law.csv --tolerance 0.1%");
        QCOMPARE(json["finding"].toString(), "exact");
        QCOMPARE(json["size"].toInt(), 2);
    }

    void aCloseSeriesIsNotExact() {
        std::string text = "x,K\n";
        for (int step = 0; step < 100; ++step) text += fmt::format("{},{}\n", 0.001 * step, ellipticK(0.001 * step));
        m_folder.write("narrow.csv", text);
        const QJsonDocument json = m_folder.json("discover narrow.csv --time 600 --max-evaluations 30000");
        QVERIFY(json["all_rows"]["max_error"].toDouble() < 1e-10);
        QCOMPARE(json["finding"].toString(), "approximate");
    }

    void refusesWhatMakesNoSense_data() {
        QTest::addColumn<QString>("arguments");
        QTest::addColumn<QString>("message");
        const auto row = [](const char* arguments, const char* message) {
            QTest::newRow(arguments) << arguments << message;
        };
        row("--tolerance 0", "above 0");
        row("--tolerance tight", "0.5% for a relative error");
        row("--tolerance 100%", "below 100%");
        row("--tolerance 1% --errors counts", "takes every row as exact");
        row("--value-at x=0", "INPUT=PLACE: VALUE");
        row("--value-at x=inf:1", "give a limit");
        row("--value-at x=0:1/x", "no finite value");
        row("--limit t=0:1", "In the limit 't=0:1'");
    }
    void refusesWhatMakesNoSense() {
        QFETCH(QString, arguments);
        QFETCH(QString, message);
        const Outcome run = m_folder.cli("discover few.csv " + arguments);
        QCOMPARE(run.code, 2);
        VERIFY_CONTAINS(run.err, message);
    }
};

BLOCKFIT_TEST(ToleranceTest);
#include "tolerance_test.moc"
