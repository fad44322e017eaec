#include "core/formula/parse.h"
#include "core/notation/latex.h"
#include "core/notation/print.h"
#include "tests/support/test_registry.h"

using namespace blockfit;

class PrintTest : public QObject {
    Q_OBJECT

    static Expression inXAndY(const QString& text) {
        const std::vector<std::string> symbols = {"x1", "x2"};
        return parseExpression(text.toStdString(), {symbols});
    }

private slots:
    void plainTextFoldsSignsOnRequest() {
        const Expression sum = Expression::variable(0) + Expression::number(-3) * Expression::variable(1);
        QCOMPARE(toText(sum), "x1 + -3*x2");
        QCOMPARE(toText(sum, {}, {.foldsSigns = true}), "x1 - 3*x2");
    }

    void aFarPlaceKeepsTheDigitsOfItsWidth() {
        const Expression distance = Expression::variable(0) - Expression::parameter(52345.678);
        QCOMPARE(toText(distance / Expression::parameter(2.34567), {}, {.digits = 3}), "(x1 - 52345.7)/2.35");
        QCOMPARE(toText(distance / Expression::parameter(2345.67), {}, {.digits = 3}), "(x1 - 52300)/2350");
    }

    void anOriginIsWrittenInFullAndNeverRounded() {
        const Expression t = Expression::variable(0);
        const Expression decay = (t - Expression::number(1712000000)) / Expression::parameter(7e9);
        const std::vector<std::string> names = {"t"};
        QCOMPARE(toText(decay, names, {.digits = 2}), "(t - 1712000000)/7e9");
        QCOMPARE(toText(decay, names, {Dialect::C}), "(t - 1712000000.0)/7e9");
        QVERIFY(toLatex(decay, names, 2).find("t - 1712000000}") != std::string::npos);
        QCOMPARE(toText(t - Expression::number(1000.125), names, {.digits = 4}), "t - 1000.125");
        QCOMPARE(toText(t - Expression::number(1.0 / 3), names, {.digits = 4}), "t - 0.3333");
    }

    void writesEachDialect_data() {
        QTest::addColumn<QString>("formula");
        QTest::addColumn<int>("dialect");
        QTest::addColumn<QString>("expected");
        const auto row = [](const char* name, const char* formula, Dialect dialect, const char* expected) {
            QTest::newRow(name) << formula << static_cast<int>(dialect) << expected;
        };
        row("implied products", "1.2 + 10*sin(2*x1 - x2) + -3*x2^2", Dialect::Readable,
            "1.2 + 10 sin(2 x1 - x2) - 3 x2^2");
        row("product after a division", "x1/2*x2", Dialect::Readable, "x1/2 * x2");
        row("needed parentheses only", "(x1*x2) - (x1 - (x2/(x1*x2)))", Dialect::Plain, "x1*x2 - (x1 - x2/(x1*x2))");
        row("no integer division", "x1^(1/2)", Dialect::C, "pow(x1, 1.0/2.0)");
        row("NumPy's names", "asin(x1)^2*pi", Dialect::Python, "np.arcsin(x1)**2*np.pi");
        row("by element", "x1*x2/x1^2", Dialect::Matlab, "x1.*x2./x1.^2");
        row("Excel's minus", "-x1^2 + log(x2)", Dialect::Excel, "-(x1^2) + LN(x2)");
    }
    void writesEachDialect() {
        QFETCH(QString, formula);
        QFETCH(int, dialect);
        QTEST(QString::fromStdString(toText(inXAndY(formula), {}, {static_cast<Dialect>(dialect)})), "expected");
    }

    void writesNumbers() {
        QCOMPARE(numberText(0.1 + 0.2), "0.30000000000000004");
        QCOMPARE(numberText(6.67430e-11, 4), "6.674e-11");
        QCOMPARE(numberText(299792458), "299792458");
        QCOMPARE(numberText(299792458, 3), "3e8");
        QCOMPARE(numberText(0.99996, 4), "1");
        QCOMPARE(toText(inXAndY("86401*x1 + 0.123456"), {}, {.digits = 3}), "86401*x1 + 0.123");
    }

    void writesLatex_data() {
        QTest::addColumn<QString>("formula");
        QTest::addColumn<QString>("firstName");
        QTest::addColumn<QString>("expected");
        QTest::newRow("fraction") << "-x1/(1 + x2)"
                                  << "x1"
                                  << R"(-\frac{x_{1}}{1 + b})";
        QTest::newRow("Greek") << "sin(x1)^2"
                               << "omega_0"
                               << R"(\sin^{2}(\omega_{0}))";
        QTest::newRow("power of ten") << "2.5e-9*sqrt(x1)"
                                      << "a"
                                      << R"(2.5 \times 10^{-9}\,\sqrt{a})";
        QTest::newRow("Euler") << "exp(-x1)"
                               << "a"
                               << R"(\mathrm{e}^{-a})";
        QTest::newRow("a column called e") << "exp(-x1)"
                                           << "e"
                                           << R"(\exp(-e))";
        QTest::newRow("a name that reads as a sum") << "x1^2"
                                                    << "T-T0"
                                                    << R"((\textit{T-T0})^{2})";
        QTest::newRow("markup") << "x1"
                                << "50% $_"
                                << R"(\textit{50\% \$\_})";
    }
    void writesLatex() {
        QFETCH(QString, formula);
        QFETCH(QString, firstName);
        const std::vector<std::string> names = {firstName.toStdString(), "b"};
        QTEST(QString::fromStdString(toLatex(inXAndY(formula), names)), "expected");
    }
};

BLOCKFIT_TEST(PrintTest);
#include "print_test.moc"
