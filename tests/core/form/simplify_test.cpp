#include "core/form/simplify.h"
#include "tests/support/arbitrary_formula.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

class SimplifyTest : public QObject {
    Q_OBJECT

private slots:
    void givesTheKnownForm_data() {
        QTest::addColumn<QString>("before");
        QTest::addColumn<QString>("after");
        QTest::newRow("neutral numbers") << "1*x + 0 - 0*y"
                                         << "x";
        QTest::newRow("like terms") << "x + y + 2*x"
                                    << "3*x + y";
        QTest::newRow("terms cancel") << "x*y - y*x"
                                      << "0";
        QTest::newRow("like multiplicands") << "x*y*x/y"
                                            << "x^2";
        QTest::newRow("coefficients join") << "2.5*(x*2.0)"
                                           << "5*x";
        QTest::newRow("a scale is multiplied out") << "2.0*(1.5*x + 0.25) + 1.0"
                                                   << "3*x + 1.5";
        QTest::newRow("inverse functions") << "log(exp(x))"
                                           << "x";
        QTest::newRow("an even function") << "cos(-x)"
                                          << "cos(x)";
        QTest::newRow("a power of a power") << "(x^2)^3"
                                            << "x^6";
        QTest::newRow("the root of a square stays") << "(x^2)^(1/2)"
                                                    << "(x^2)^(1/2)";
        QTest::newRow("the order stays") << "y*exp(1 - x) + 0*x + max(y, x + 0)/(y - 3)"
                                         << "y*exp(1 - x) + max(y, x)/(y - 3)";
        QTest::newRow("a power keeps its place") << "x^3*1*y"
                                                 << "x^3*y";
        QTest::newRow("an exact divisor cancels") << "x/2 + x/2 + y/3600"
                                                  << "x + y/3600";
        QTest::newRow("exact numbers stay") << "sqrt(2)*pi*x/3"
                                            << "sqrt(2)*pi*x/3";
    }
    void givesTheKnownForm() {
        QFETCH(QString, before);
        QFETCH(QString, after);
        QCOMPARE(textIn(simplify(formulaIn(before))), after);
    }

    void aNumberMadeFromAFittedOneIsFitted() {
        QCOMPARE(simplify(formulaIn("2*1.5*x")).fittedValues(), std::vector<double>{3});
        QVERIFY(simplify(formulaIn("2*3*x")).fittedValues().empty());
    }

    void keepsTheValueAndNeverGrows() {
        Random random(7);
        int compared = 0;
        for (int trial = 0; trial < 6000; ++trial) {
            const Expression before = arbitraryFormula(random, 2 + trial % 3);
            const Expression after = simplify(before);
            const QByteArray both = (textIn(before) + "  became  " + textIn(after)).toUtf8();
            QVERIFY2(after.size() <= before.size(), both);
            const std::vector<double> point = {random.uniform(-2, 2), random.uniform(0.2, 2)};
            if (!isTameAt(before, point)) continue;
            const double expected = evaluateAt(before, point);
            QVERIFY2(std::abs(evaluateAt(after, point) - expected) <= 1e-8 * (1 + std::abs(expected)), both);
            ++compared;
        }
        QVERIFY(compared > 3000);
    }
};

BLOCKFIT_TEST(SimplifyTest);
#include "simplify_test.moc"
