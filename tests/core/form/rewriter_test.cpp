#include "core/fit/rows.h"
#include "core/form/rewriting/rewriter.h"
#include "core/form/rewriting/writing.h"
#include "core/formula/groups.h"
#include "core/formula/parameters.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

class RewriterTest : public QObject {
    Q_OBJECT

    static Expression written(const QString& text, Spelling spelling, bool exact, const Planting& planting = {.low = 1},
                              FunctionSet functions = {}) {
        const Samples rows = plantedRows(text, planting);
        return rewritten(formulaIn(text), spelling,
                         {rows.inputs, rows.target, InputRanges(rows.inputs).positive, exact, functions});
    }

    /// A row of the test at hand. Without `wanted`, the formula is to stay as it is.
    static void row(const char* name, const QString& given, const QString& wanted = {}, double low = 1,
                    double high = 3) {
        QTest::newRow(name) << given << (wanted.isEmpty() ? textIn(formulaIn(given), 4) : wanted) << low << high;
    }

    static void addColumns() {
        QTest::addColumn<QString>("given");
        QTest::addColumn<QString>("wanted");
        QTest::addColumn<double>("low");
        QTest::addColumn<double>("high");
    }

    static void checkRow(Spelling spelling, bool exact) {
        QFETCH(QString, given);
        QFETCH(QString, wanted);
        QFETCH(double, low);
        QFETCH(double, high);
        const Expression formula = written(given, spelling, exact, {.low = low, .high = high});
        QCOMPARE(textIn(formula, 4), wanted);
        const std::size_t before = parametersOf(formulaIn(given)).size();
        const std::size_t after = parametersOf(formula).size();
        QVERIFY(exact ? after <= before : after == before);
        const Samples unseen = plantedRows(given, {.low = low, .high = high, .seed = 2});
        const std::vector<double> values = evaluate(formula, unseen.inputs, unseen.rows());
        for (std::size_t i = 0; i < values.size(); ++i)
            BLOCKFIT_NEAR(values[i], unseen.target[i], 1e-9 * (1 + std::abs(unseen.target[i])));
    }

private slots:
    void exactFormulas_data() {
        addColumns();
        row("a difference of waves", "3*sin(x + y) - 3*sin(x - y)", "6*cos(x)*sin(y)");
        row("a sum of cosines", "cos(x + 2*y) + cos(x - 2*y)", "2*cos(x)*cos(2*y)");
        row("an angle's sum", "sin(x*y)*cos(x) + cos(x*y)*sin(x)", "sin(x*(1 + y))");
        row("a cube that hides a polynomial", "4*x^3*(x + 5/12) + (1 + 2*x)^3/6 - 1/6", "4*x^4 + 3*x^3 + 2*x^2 + x");
        row("fitted numbers that cancel",
            "x*(0.8075499102701247 - 0.7320508075688772*x^2 + (x + 0.5773502691896258)^3)", "x^4 + x^3 + x^2 + x");
        row("a power of a sum", "1 + 3*x + 3*x^2 + x^3", "(1 + x)^3");
        row("a fraction in a fraction", "(1 + x)/(1 - 3*x/(1 + x)^2)", "(1 + x)^3/(1 - x + x^2)");
        row("a common factor", "(1 - x^4)/(1/x - 1)", "x^4 + x^3 + x^2 + x", 2, 3);
        row("a weighted mean", "x + (y - x)/(1 + z/w)", "(x*z + y*w)/(z + w)");
        row("conjugates", "z/((x - y)*(x + y))", "z/(x^2 - y^2)");
        row("a product with an offset", "x*y + 2*x + 3*y", "(x + 3)*(y + 2) - 6");
        row("blocks in one bracket", "(x + y)^2 - 2*x*y", "x^2 + y^2");
        row("the logarithm of a product", "log(x*y^2)", "log(x) + 2*log(y)");
        row("exponentials merged", "exp(x)*exp(2*x)*y", "y*exp(3*x)");
        row("a hyperbolic function", "exp(x) - exp(-x)", "2*sinh(x)");
        row("a logistic step about its middle", "y - 2*y/(1 + exp(2*x))", "y*tanh(x)");
        row("a variable power", "exp(y*log(x))", "x^y");
        row("a root of a ratio", "0.3989422804014327*exp(-x^2/2)", "exp(-x^2/2)/sqrt(2*pi)");
        row("a correction stays", "x*z^2/sqrt(1 - y^2/(16*z^2))");
        row("a sum of reciprocals stays", "1/(1/x + y/z)");
        row("a high power stays", "(1 + x)^7");
        row("a tied number stays", "1.2345678912*(x + y)");
    }
    void exactFormulas() { checkRow(Spelling::Plain, true); }

    void noisyFits_data() {
        addColumns();
        row("saturation", "0.047/(1 + 176.0/x)", "0.047*x/(176 + x)", 20, 2000);
        row("a logistic curve in years", "6.0/(1 + 3.0e57*exp(-0.068*x))", "6/(1 + exp(-0.068*(x - 1946.3)))", 1880,
            2010);
        row("a resonance", "1/(1 + 1.09e9*(1 - 2.1e-10*x)^2)", "1/(1 + ((x - 4761905000)/144200)^2)", 4.761e9, 4.763e9);
        row("a resonance of another scale", "12.0/(4.0 + (x - 50.0)^2)", "3/(1 + ((x - 50)/2)^2)", 40, 60);
        row("a Gaussian", "1.5 + 2.0*exp(-0.02*(90.0 - x)^2)", "1.5 + 2*exp(-((x - 90)/5)^2/2)", 70, 110);
        row("a step", "2.0*tanh(0.5*x - 20.0)", "2*tanh(0.5*(x - 40))", 30, 50);
        row("odds", "1/(1 + 20.0855369*exp(0.5*x - 2.0*y))", "1/(1 + exp(3 + 0.5*x - 2*y))");
        row("a response surface stays", "1.5 + 2.5*x + 0.3*x*y + 1.7*y");
        row("a parabola stays", "1.5 + 2.5*x + 0.3*x^2");
        row("an origin stays", "2.5*sin(0.0015*(x - 1600000000) + 0.3)", {}, 1.6e9, 1.6e9 + 9000);
    }
    void noisyFits() { checkRow(Spelling::Plain, false); }

    void expanded_data() {
        addColumns();
        row("a cube", "(x + 2)^3", "x^3 + 6*x^2 + 12*x + 8");
        row("fitted numbers are multiplied", "2.5*x*(1 + 0.2*y)", "2.5*x + 0.5*x*y");
        row("a scaled line", "2.5*(1 + 0.2*x)", "2.5 + 0.5*x");
        row("a tied number stays one", "2.5*(x + y)", "2.5*x + 2.5*y");
        row("nothing to open", "x/(1 + y)");
    }
    void expanded() { checkRow(Spelling::Expanded, false); }

    void factored_data() {
        addColumns();
        row("whole roots", "x^2 + 5*x + 6", "(x + 3)*(x + 2)");
        row("two squares", "x^2 - y^2", "(x + y)*(x - y)");
        row("fitted roots", "2.0*x^2 - 1.0*x - 7.5", "2*(x + 1.703)*(x - 2.203)");
        row("one denominator", "1/x + 1/y", "(x + y)/(x*y)");
        row("block by block", "x*y + x*z + sin(w)", "x*(y + z) + sin(w)");
        row("no real root", "1 + x^2");
    }
    void factored() { checkRow(Spelling::Factored, false); }

    void gainsNoBannedFunction() {
        FunctionSet functions;
        for (const Op op : {Op::Cos, Op::Sinh}) functions.setAllowed(op, false);
        for (const char* text : {"sin(x + y) - sin(x - y)", "exp(x) - exp(-x)"})
            QCOMPARE(written(text, Spelling::Plain, true, {}, functions), formulaIn(text));
    }

    void splitsNoLogarithmOfNegatives() {
        const QString text = "log(x*y)";
        QCOMPARE(written(text, Spelling::Plain, true, {.low = -3, .high = -1}), formulaIn(text));
    }

    void leavesWhatWouldGrowTooLong() {
        const QString text = "(1 + x + y + z + w)^9";
        for (const Spelling spelling : {Spelling::Plain, Spelling::Expanded, Spelling::Factored})
            QCOMPARE(written(text, spelling, true), formulaIn(text));
    }

    void mergesAnOriginIntoAPlace() {
        QCOMPARE(textIn(withOriginsMerged(formulaIn("exp(-0.5*(x - 1900 - 46.5))"))), "exp(-0.5*(x - 1946.5))");
        const Expression named = withAllNamed(formulaIn("1/(x - 1900 - 46.5)"), {});
        const Expression merged = withOriginsMerged(withGroupValues(named, ParameterName("c1"), 1, {40, 50}));
        QCOMPARE(textIn(inGroup(merged, 1)), "1/(x - 1950)");
        const Expression usedTwice = named * Expression::parameter(46.5, ParameterName("c1"));
        QCOMPARE(withOriginsMerged(usedTwice), usedTwice);
    }
};

BLOCKFIT_TEST(RewriterTest);
#include "rewriter_test.moc"
