#include "core/problem/typed_expression.h"
#include "core/search/discover.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

/// Laws to which no small step leads. Limits are in evaluations, so the machine's speed plays no part.
class HardLawsTest : public QObject {
    Q_OBJECT

    static Summary searched(const Problem& problem, std::uint64_t evaluations = 400000) {
        return discover(problem, {.seconds = 1000, .maxEvaluations = evaluations});
    }

    static Problem problemOf(Samples samples) {
        Problem problem{.target = {"f", "f"}, .samples = std::move(samples)};
        for (const std::vector<double>& column : problem.samples.inputs) {
            const std::string name = "c" + std::to_string(problem.inputs.size());
            problem.inputs.push_back({name, name, std::ranges::min(column), std::ranges::max(column)});
        }
        return problem;
    }

private slots:
    void findsTheLaw_data() {
        QTest::addColumn<QString>("law");
        QTest::addColumn<double>("low");
        QTest::addColumn<double>("high");
        QTest::newRow("a function under its series") << "cos(x)*tanh(x^2)" << -0.8 << 0.8;
        QTest::newRow("a series within the tolerance") << "x/sqrt(1 + 0.0004*y^2)" << 0.1 << 1.0;
        QTest::newRow("poles among the rows") << "(x*y - 3*z)/(x^2 - y*z + 2*z)" << -5.0 << 5.0;
        QTest::newRow("the logarithm of a ratio") << "log((x*y + z^2 + 1)/(w + x*z + y))" << 1.0 << 2.8;
        QTest::newRow("a root beside a block") << "0.37*x*y + sqrt(51.0 + x*z - y*z)" << -5.0 << 5.0;
        QTest::newRow("a product of fast waves") << "sin(11.3*x)*cos(7.9*y)" << -12.0 << 12.0;
        QTest::newRow("a phase that is a sum") << "z + cos(x*y - 2*z + x)" << -8.0 << 8.0;
        QTest::newRow("waves that divide") << "5 + x*sin(y)/cos(z)" << -40.0 << 40.0;
        QTest::newRow("layers within layers") << "z + log(x*y + 1.3*x*sqrt(y + 2.0*z))" << 0.5 << 6.0;
        QTest::newRow("a product that a series would meet") << "exp(-1/(2 + x))/(1 + x)^2" << 0.1 << 1.5;
        QTest::newRow("inputs that act as one") << "w*sqrt(1 + x^2/y^2)/(3 + x*cos(z)/y)" << 2.0 << 4.0;
        QTest::newRow("an exponent that is an input") << "1/(1 + exp(y*log(z/x)))" << 0.5 << 4.0;
    }
    void findsTheLaw() {
        QFETCH(QString, law);
        QFETCH(double, low);
        QFETCH(double, high);
        const Summary summary = searched(*plantedProblem(law, {.rows = 600, .low = low, .high = high}));
        const Expression& found = summary.best().expression;
        QVERIFY2(summary.finding == Finding::Exact && found.size() <= formulaIn(law).size() + 1,
                 qPrintable(textIn(found)));
        // A series would not hold so far beyond the rows.
        const Samples wider = plantedRows(law, {.low = low > 0 ? low : 1.02 * low, .high = low > 0 ? 9 * high : high});
        QVERIFY2(measureModel(found, wider, splitRows(wider.rows(), 0, 1), {}).training.relative < 1e-7,
                 qPrintable(textIn(found)));
    }

    void findsAnAngleWhoseCosineIsARatio() {
        const QString law = "acos((x^2 + y^2 - z^2)/(2*x*y + w*z))";
        const Summary summary = searched(*plantedProblem(law, {.rows = 600, .low = 1.5, .high = 2.8}), 30000);
        QCOMPARE(summary.finding, Finding::Exact);
        BLOCKFIT_NEAR(evaluateAt(summary.best().expression, std::array{30.0, 40.0, 50.0, 7.0}), std::acos(0.0), 1e-7);
    }

    void findsAProductOfSinusoidsAmongManyInputs() {
        const auto law = [](const std::array<double, 8>& x) {
            return x[0] * x[1] * x[2] * x[3] * std::sin(40 * x[4] * x[5]) * std::cos(55 * x[6] * x[7]);
        };
        Random random(2);
        Samples samples{Columns(8)};
        std::array<double, 8> point{};
        for (int row = 0; row < 600; ++row) {
            for (std::size_t v = 0; v < point.size(); ++v) samples.inputs[v].push_back(point[v] = random.uniform(1, 3));
            samples.target.push_back(law(point));
        }
        const Summary summary = searched(problemOf(std::move(samples)), 60000);
        QCOMPARE(summary.finding, Finding::Exact);
        point.fill(4);
        BLOCKFIT_NEAR(evaluateAt(summary.best().expression, point), law(point), 1e-5);
    }

    void aSinusoidThatStaysHiddenIsNotCalledNoise() {
        const Summary summary = searched(*plantedProblem("3*x + sin(exp(9 + y*x)*y)", {.rows = 800, .low = 1}), 30000);
        QCOMPARE(summary.finding, Finding::Approximate);
        QVERIFY2(summary.grounds.find("pile up at their extremes") != std::string::npos, summary.grounds.c_str());
    }

    void aTypedExpressionDoesNotSettleForNoise() {
        const std::array ranges = {parseRange("x=1:2")};
        const Problem problem =
            makeTypedProblem("x + (sin(exp(9*x)*7e4) + sin(exp(8*x)*9e4) + sin(exp(7*x)*8e4))^3/900", ranges).problem;
        QCOMPARE(searched(problem, 60000).stopReason, StopReason::EvaluationLimit);
    }

    void aConstantOfNatureDecidesWhatTheRowsCannot() {
        const auto searchedWith = [](const QString& law, const char* unit = "m/s") {
            Problem problem = problemOf(plantedRows(law, {.rows = 600, .low = 1e6, .high = 7e7, .noise = 2e-4}));
            problem.inputs[0].unit = unit;
            return searched(problem, 100000);
        };
        const auto isOfNature = [](const std::string& note) {
            return note.find("speed of light") != std::string::npos;
        };
        const Summary summary = searchedWith("1.4*sqrt(1 - x^2/299792458^2)");
        QVERIFY2(std::ranges::any_of(summary.notes, isOfNature), qPrintable(textIn(summary.best().expression)));
        BLOCKFIT_NEAR(evaluateAt(summary.best().expression, std::array{2.7e8}), 0.608, 0.02);
        QVERIFY(std::ranges::none_of(searchedWith("1.4*sqrt(1 - x^2/170000000^2)").notes, isOfNature));
        for (const char* unit : {"Pa", ""})
            QVERIFY(std::ranges::none_of(searchedWith("1.4*sqrt(1 - x^2/299792458^2)", unit).notes, isOfNature));
    }

    void findsFourInputsAmongManyIdleOnes() {
        Samples samples = plantedRows("x*sqrt(y)/z + 0.05*w", {.rows = 300, .low = 1, .high = 5});
        Random random(5);
        Columns idle(400, std::vector<double>(samples.rows()));
        for (std::vector<double>& column : idle)
            for (double& value : column) value = random.uniform(1, 5);
        samples.inputs.insert(samples.inputs.begin() + 2, idle.begin(), idle.end());
        const Summary summary = searched(problemOf(std::move(samples)));
        QCOMPARE(summary.finding, Finding::Exact);
        QCOMPARE(summary.best().expression.variables(), (std::vector{0, 1, 402, 403}));
    }

    void followsRelativeNoiseDownToRowsThatUnderflow() {
        const QString law = "x^2/(exp(x/y) - 1)";
        Samples samples{Columns(2, std::vector<double>(150))};
        Random random(3);
        for (std::size_t row = 0; row < 150; ++row) {
            samples.inputs[0][row] = random.logUniform(0.01, 3000);
            samples.inputs[1][row] = random.logUniform(1, 100);
        }
        const std::vector<double> clean = evaluate(formulaIn(law), samples.inputs, 150);
        QVERIFY(std::ranges::count(clean, 0.0) > 0);
        for (const double value : clean) samples.target.push_back(value * (1 + 0.05 * random.normal()));
        const Summary summary = searched(problemOf(std::move(samples)), 150000);
        const Expression& found = summary.best().expression;
        for (const double x : {0.1, 10.0, 120.0}) {
            const std::array point{x, 10.0};
            QVERIFY2(std::abs(evaluateAt(found, point) / evaluateAt(formulaIn(law), point) - 1) < 0.05,
                     qPrintable(textIn(found)));
        }
    }
};

BLOCKFIT_TEST(HardLawsTest);
#include "hard_laws_test.moc"
