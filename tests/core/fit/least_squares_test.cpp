#include "core/fit/likelihood/fit.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

class LeastSquaresTest : public QObject {
    Q_OBJECT

    static double errorOf(const Fit& fit, const Samples& samples, std::size_t parameter) {
        return Inference(fit.expression, {}, samples)
            .of({parametersOf(fit.expression).at(parameter).nodes.front()})
            .standardError;
    }

private slots:
    void matchesTheTextbookLine() {
        // Slope Sxy/Sxx = 6/10, rss 2.4 on 3 degrees of freedom.
        const Samples samples{{{1, 2, 3, 4, 5}}, {2, 4, 5, 4, 5}};
        const Fit fit = fitLeastSquares(formulaIn("0.0 + 0.0*x"), samples);
        QVERIFY(fit.converged);
        QCOMPARE(fit.expression.fittedValues()[0], 2.2);
        QCOMPARE(fit.expression.fittedValues()[1], 0.6);
        QCOMPARE(fit.rss(), 2.4);
        QCOMPARE(errorOf(fit, samples, 0), std::sqrt(0.8 * (1.0 / 5 + 9.0 / 10)));
        QCOMPARE(errorOf(fit, samples, 1), std::sqrt(0.8 / 10));
    }

    void findsPlantedConstants_data() {
        QTest::addColumn<QString>("truth");
        QTest::addColumn<QString>("start");
        QTest::addColumn<double>("high");
        QTest::addColumn<int>("rows");
        QTest::newRow("a decay") << "2.5*exp(-1.3*x) + 0.4"
                                 << "1.0*exp(-0.5*x) + 0.0" << 3.0 << 50;
        QTest::newRow("several chunks") << "1.5*sin(2.0*x + 0.3)*y"
                                        << "1.0*sin(1.9*x + 0.1)*y" << 3.0 << 2501;
        QTest::newRow("extreme units") << "6.6e-34*exp(-2.0e+9*x)"
                                       << "1.0e-34*exp(-1.0e+9*x)" << 1e-9 << 50;
        QTest::newRow("a huge target") << "3.0e+180*x^1.7"
                                       << "1.0e+180*x^1.0" << 3.0 << 50;
    }
    void findsPlantedConstants() {
        QFETCH(QString, truth);
        QFETCH(QString, start);
        QFETCH(double, high);
        QFETCH(int, rows);
        const Samples samples = plantedRows(truth, {.rows = static_cast<std::size_t>(rows), .low = 0, .high = high});
        const Fit fit = fitLeastSquares(formulaIn(start), samples);
        QVERIFY(fit.converged);
        QCOMPARE(textIn(fit.expression, 11), textIn(formulaIn(truth), 11));
    }

    void rowsOfWeightZeroDoNotCount() {
        const Samples samples{{{1, 4, -1, 9}}, {2, 4, 100, 6}, {1, 2, 0, 1}};
        QCOMPARE(fitLeastSquares(formulaIn("1.0*sqrt(x)"), samples).expression.fittedValues()[0], 2.0);
    }

    void weightsAreInverseErrorBars() {
        const Samples samples{{{0, 0}}, {0, 10}, {2, 1}};
        QCOMPARE(fitLeastSquares(formulaIn("1.0"), samples).expression.fittedValues()[0], 2.0);
    }

    void tiedConstantsMoveAsOne() {
        const Expression a = Expression::parameter(1, ParameterName("a"));
        const Fit fit = fitLeastSquares(a * Expression::variable(0) + a, {{{0, 1}}, {0, 5}});
        QCOMPARE(textIn(fit.expression, 12), "2*x + 2");
    }

    void undeterminedConstantsHaveNoStandardError() {
        const Samples samples = plantedRows("3*x", {.noise = 0.1});
        const Fit fit = fitLeastSquares(formulaIn("1.0*x*2.0 + 0.5"), samples);
        QVERIFY(std::isinf(errorOf(fit, samples, 0)) && std::isinf(errorOf(fit, samples, 1)));
        BLOCKFIT_NEAR(errorOf(fit, samples, 2), 0.1 / std::sqrt(200), 0.002);
    }

    void anUndefinedFormulaHasInfiniteRss() {
        const Fit fit = fitLeastSquares(formulaIn("1.0*log(x)"), plantedRows("x"));
        QVERIFY(std::isinf(fit.rss()) && !fit.converged);
    }

    void aSpentBudgetReturnsTheStart() {
        Budget budget(0);
        const Fit fit = fitLeastSquares(formulaIn("1.0*x"), plantedRows("3*x"), {.budget = &budget});
        QCOMPARE(fit.expression, formulaIn("1.0*x"));
        QVERIFY(!fit.converged);
    }
};

BLOCKFIT_TEST(LeastSquaresTest);
#include "core/fit/likelihood/inference.h"
#include "core/formula/parameters.h"
#include "least_squares_test.moc"
