#include "core/form/convert.h"
#include "core/form/cost.h"
#include "core/form/normalize.h"
#include "core/form/outer_function.h"
#include "core/form/rewrites.h"
#include "core/form/round_numbers.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

class FormTest : public QObject {
    Q_OBJECT

    static Form normalized(Form form) {
        normalize(form, {true, true, false, false});
        return form;
    }

    static Form formIn(const QString& text) { return normalized(toForm(formulaIn(text))); }

private slots:
    void normalizingKeepsTheValue_data() {
        QTest::addColumn<QString>("formula");
        QTest::addColumn<QString>("spelling");
        QTest::newRow("like factors") << "x*y*x/y^3"
                                      << "x^2/y^2";
        QTest::newRow("like terms") << "x + y + x - y"
                                    << "2*x";
        QTest::newRow("odd function") << "sin(-x)"
                                      << "-sin(x)";
        QTest::newRow("quarter turn") << "sin(x + pi/2)"
                                      << "cos(x)";
        QTest::newRow("power by logarithm") << "exp(2*log(x))"
                                            << "x^2";
        QTest::newRow("logarithm of an exponential") << "y*log(exp(z))"
                                                     << "y*z";
        QTest::newRow("root of a positive product") << "sqrt(x^2*y^4)"
                                                    << "x*y^2";
        QTest::newRow("root of a signed square") << "sqrt(z^2)"
                                                 << "sqrt(z^2)";
        QTest::newRow("pi by name") << "x/y/pi/2"
                                    << "x/(2*pi*y)";
    }
    void normalizingKeepsTheValue() {
        QFETCH(QString, formula);
        QFETCH(QString, spelling);
        const Expression written = toExpression(formIn(formula));
        QCOMPARE(textIn(written), spelling);
        const std::array point = {0.7, 1.9, -1.3, 0.4};
        BLOCKFIT_NEAR(evaluateAt(written, point), evaluateAt(formulaIn(formula), point), 1e-13);
    }

    void shapeIgnoresOrderAndFittedValues() {
        QCOMPARE(shapeHash(formIn("1.5*x*sin(2.5*y) + z")), shapeHash(formIn("z + sin(0.7*y)*x*3.1")));
        QVERIFY(shapeHash(formIn("x^2*y")) != shapeHash(formIn("x*y^2")));
    }

    void rewritesIncludeTheFactoredForm() {
        QStringList spellings;
        for (const Form& form : rewritesOf(formIn("x*y + x*z"), {true, true, false, false}))
            spellings << textIn(toExpression(normalized(form)));
        QVERIFY2(spellings.contains("1*x*(y + z)"), qPrintable(spellings.join("; ")));
    }

    void plainerFormsCostLess() {
        QVERIFY(costOf(formIn("x^2"), 4) < costOf(formIn("x^2.1"), 4));
        QVERIFY(costOf(formIn("2*x"), 4) < costOf(formIn("2.137*x"), 4));
        QVERIFY(costOf(formIn("x*y"), 4) < costOf(formIn("x*sin(y)"), 4));
    }

    void aNumberIsRoundOnlyIfKnownWell() {
        QCOMPARE(roundNumbersNear(6.28319, 1e-5).front(), 2 * std::numbers::pi);
        QCOMPARE(roundNumbersNear(-1.20001, 1e-5).front(), -1.2);
        QVERIFY(roundNumbersNear(6.3, 0.5).empty());
    }

    void outerFunctionsAreUndone() {
        const std::vector<double> values = {0.2, 0.5, 0.6, 0.9};
        const std::vector<OuterFunction> functions = outerFunctionsFor(values, {});
        QVERIFY(functions.size() >= 5);
        for (const OuterFunction& function : functions)
            BLOCKFIT_NEAR(evaluateAt(toExpression(function.undone(formIn("x"))), std::array{function(0.9)}), 0.9,
                          1e-14);
    }
};

BLOCKFIT_TEST(FormTest);
#include "form_test.moc"
