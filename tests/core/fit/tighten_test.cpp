#include "core/fit/tighten.h"
#include "core/form/convert.h"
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
};

BLOCKFIT_TEST(TightenTest);
#include "tighten_test.moc"
