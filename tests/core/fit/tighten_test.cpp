#include "core/fit/tighten.h"
#include "core/form/convert.h"
#include "core/score/noise.h"
#include "core/score/poles.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

/// The path of every candidate: refit, prune, snap, and weigh what is left.
class TightenTest : public QObject {
    Q_OBJECT

private slots:
    void polishingGivesTheReadableFormula_data() {
        QTest::addColumn<QString>("truth");
        QTest::addColumn<QString>("start");
        QTest::addColumn<double>("noise");
        QTest::newRow("phase of pi") << "1.2 - 3*y^2 + 10*sin(2*x - z)"
                                     << "1.1 + 9.9*sin(1.01*z - 2.02*x + 3.1) - 2.9*y^2.1" << 0.0;
        QTest::newRow("a short phase") << "3*cos(1.5*x + 5)"
                                       << "2.9*sin(1.5*x + 0.3)" << 0.0;
        QTest::newRow("a sign inside the bracket") << "z*(y - x)"
                                                   << "-1.1*z*(x - 0.9*y)" << 0.0;
        QTest::newRow("dead term") << "x*y"
                                   << "0.9*x*y + 0.1*sin(1.3*z) + 0.2" << 0.0;
        QTest::newRow("dead term under noise") << "x*y"
                                               << "0.9*x*y^1.1 + 0.1*z + 0.2" << 0.01;
        QTest::newRow("an irregular power stays") << "x^2.03"
                                                  << "1.1*x^2.2" << 0.0;
        QTest::newRow("a flattened wave") << "0.3*x + y"
                                          << "3000.0*sin(0.0001*x) + y" << 0.0;
    }
    void polishingGivesTheReadableFormula() {
        QFETCH(QString, truth);
        QFETCH(QString, start);
        QFETCH(double, noise);
        const Rows rows(plantedRows(truth + " + 0*z", {.low = 0.5, .noise = noise}));
        Budget budget;
        QCOMPARE(textIn(toExpression(polished({toForm(formulaIn(start))}, rows, 200, budget).form)), truth);
    }

    void noiseIsAbsoluteOrRelative() {
        const Samples exact = plantedRows("exp(2*x)", {.rows = 1000});
        std::vector<double> absolute = exact.target;
        std::vector<double> relative = exact.target;
        Random random(2);
        for (double& value : absolute) value += 0.5 * random.normal();
        for (double& value : relative) value *= 1 + 0.05 * random.normal();
        const NoiseFit first = NoiseModel(absolute, {}).fit(exact.target);
        BLOCKFIT_NEAR(first.absolute, 0.5, 0.04);
        QCOMPARE(first.relative, 0.0);
        const NoiseFit second = NoiseModel(relative, {}).fit(exact.target);
        BLOCKFIT_NEAR(second.relative, 0.05, 0.005);
        QVERIFY(!second.exact && second.absolute < 0.001);
    }

    void outliersAreSetApart() {
        const Samples exact = plantedRows("x");
        std::vector<double> target = exact.target;
        target[7] = 40;
        target[90] -= 3;
        const NoiseFit noise = NoiseModel(target, {}).fit(exact.target);
        QVERIFY(noise.exact);
        QCOMPARE(noise.outliers, 2U);
        for (const std::size_t row : {7, 90}) QVERIFY(noise.isOutlier({{}, target}, row, exact.target[row]));
    }

    void neighboursShowAPattern() {
        const std::array variables = {0, 1};
        const Samples pattern = plantedRows("sin(x*y)", {.rows = 400, .noise = 0.5});
        const Samples noise = plantedRows("0*x*y", {.rows = 400, .noise = 0.5});
        QVERIFY(neighbourAgreement(pattern.target, pattern.inputs, variables) > 4);
        QVERIFY(std::abs(neighbourAgreement(noise.target, noise.inputs, variables)) < 3);
    }

    void polesBetweenRowsAreSeen() {
        const Rows rows(plantedRows("x"));
        const PoleDetector detector(rows);
        QVERIFY(detector.hasPole(toForm(formulaIn("x + 0.00001/(x - 0.3)"))));
        QVERIFY(!detector.hasPole(toForm(formulaIn("x + 1/(x - 4)"))));
    }
};

BLOCKFIT_TEST(TightenTest);
#include "tighten_test.moc"
