#include "core/formula/parse.h"

#include "core/base/random.h"
#include "core/formula/evaluator.h"
#include "core/notation/print.h"
#include "tests/support/test_registry.h"

#include <bit>

using namespace blockfit;

class ParseTest : public QObject {
    Q_OBJECT

    const std::vector<std::string> m_symbols = {"x", "y", "x1", "theta", "speed"};
    const std::vector<std::string> m_names = {"x", "y", "x1", "θ", "speed [m/s]"};

    [[nodiscard]] Expression parsed(const std::string& text, Literals literals = Literals::Exact) const {
        return parseExpression(text, {m_symbols, m_names, literals});
    }

    /// Never the negation of a bare number, which is printed and read as a negative number.
    static Expression randomFormula(Random& random, int depth) {
        const auto op = static_cast<Op>(random.below(depth == 0           ? 3
                                                     : random.chance(0.6) ? 9
                                                                          : static_cast<int>(Op::ByGroup)));
        if (op == Op::Pi) return Expression::pi();
        if (op == Op::Variable) return Expression::variable(random.below(5));
        if (op == Op::Constant) {
            const double anyBits = std::bit_cast<double>(random.bits());
            const double ordinary = random.chance(0.5) ? random.below(7) - 3 : 100 * random.normal();
            return Expression::number(random.chance(0.3) && std::isfinite(anyBits) ? anyBits : ordinary);
        }
        const Expression left = randomFormula(random, depth - 1);
        if (arity(op) == 2) return Expression::binary(op, left, randomFormula(random, depth - 1));
        return op == Op::Negate && left[left.root()].op == Op::Constant ? left : Expression::unary(op, left);
    }

private slots:
    void readsWhatPeopleType_data() {
        QTest::addColumn<QString>("plain");
        const std::pair<const char*, const char*> rows[] = {
            {"z = x**2;", "x^2"},
            {"f(x, y) := 2x y", "2*x*y"},
            {"P [m/s] = x", "x"},
            {"=SQRT(x)*PI()", "sqrt(x)*pi"},
            {"ln(x) + Sin (y) + arctan[x]", "log(x) + sin(y) + atan(x)"},
            {"2πx − x² × y⁻¹ ÷ 3·x₁", "2*pi*x - x^2*y^-1/3*x1"},
            {"3(x + 1)(y - 1)", "3*(x + 1)*(y - 1)"},
            {"xy + x1x + xsin(y)", "x*y + x1*x + x*sin(y)"},
            {"sin 2x cos y", "sin(2*x)*cos(y)"},
            {"sin²(x) + cos^2 x", "sin(x)^2 + cos(x)^2"},
            {"√2x + √(x + 1)", "sqrt(2)*x + sqrt(x + 1)"},
            {"2|x - |y|| |x|", "2*abs(x - abs(y))*abs(x)"},
            {"xe^(-x) + e", "x*exp(-x) + exp(1)"},
            {"2e-3x + 2e^x + .5 + 1.E+2", "0.002*x + 2*exp(x) + 0.5 + 100"},
            {"np.exp(x).*y.^2./math.pi", "exp(x)*y^2/pi"},
            {"pow(x, y + 1)", "x^(y + 1)"},
            {"θ \"speed [m/s]\" `speed`", "theta*speed*speed"},
            {"（ｘ＋２）＊ｙ", "(x + 2)*y"},
            {"1/2x", "1/2*x"},
            {"x^y^2", "x^(y^2)"}};
        for (const auto& [typed, plain] : rows) QTest::newRow(typed) << plain;
    }
    void readsWhatPeopleType() {
        QFETCH(QString, plain);
        QCOMPARE(QString::fromStdString(toText(parsed(QTest::currentDataTag()), m_symbols)), plain);
    }

    void givesKnownValues_data() {
        QTest::addColumn<double>("value");
        const std::pair<const char*, double> rows[] = {{"-2^2", -4},
                                                       {"(-2)^2", 4},
                                                       {"2^-1*6", 3},
                                                       {"2^3^2", 512},
                                                       {"8/4/2 - 3 - -1", -1},
                                                       {"log2(8)", 3},
                                                       {"max(1, 7, 3) + min(4, -2)", 5},
                                                       {"hypot(3, 4)*sign(-2)", -5},
                                                       {"atan2(1, -1)", std::atan2(1, -1)},
                                                       {"asinh(2) + acosh(2)", std::asinh(2) + std::acosh(2)},
                                                       {"atanh(0.5)*cot(1)", std::atanh(0.5) / std::tan(1)}};
        for (const auto& [typed, value] : rows) QTest::newRow(typed) << value;
    }
    void givesKnownValues() {
        QFETCH(double, value);
        QCOMPARE(evaluateAt(parsed(QTest::currentDataTag()), {}), value);
    }

    void pointsAtMistakes_data() {
        QTest::addColumn<int>("position");
        QTest::addColumn<QString>("cause");
        QTest::newRow("y = ") << 3 << "empty";
        QTest::newRow("1,5*x") << 1 << "decimal point";
        QTest::newRow("θ² + * x") << 5 << "must come before '*'";
        QTest::newRow("x +") << 3 << "ends after '+'";
        QTest::newRow("2*(x + 1") << 2 << "never closed";
        QTest::newRow("(x + 1]") << 6 << "no opening bracket";
        QTest::newRow("x 2") << 2 << "operator";
        QTest::newRow("1 + airy(x)") << 4 << "not a known function";
        QTest::newRow("1 + X") << 4 << "Did you mean 'x'";
        QTest::newRow("x12") << 0 << "not known";
        QTest::newRow("sin + 1") << 0 << "needs an argument";
        QTest::newRow("sin^-1(x)") << 0 << "ambiguous";
        QTest::newRow("log(x, 2)") << 5 << "comma";
        QTest::newRow("pow(x)") << 0 << "two arguments";
        QTest::newRow("y = x = 5") << 6 << "only once";
        QTest::newRow("x + y = 1") << 0 << "only a name";
        QTest::newRow("log(y) = x") << 0 << "only a name";
        QTest::newRow("x >= 1") << 2 << "comparisons";
        QTest::newRow("1.2.3") << 0 << "not a number";
        QTest::newRow("1e999") << 0 << "too large";
        QTest::newRow("\\frac{x}{y}") << 0 << "LaTeX";
    }
    void pointsAtMistakes() {
        QFETCH(int, position);
        QFETCH(QString, cause);
        try {
            QFAIL(toText(parsed(QTest::currentDataTag())).c_str());
        } catch (const InputError& error) {
            QVERIFY2(QString(error.what()).contains(cause), error.what());
            QCOMPARE(error.position().value_or(999), std::size_t(position));
        }
    }

    void symbolsWinOverConstantsAndFunctions() {
        const std::vector<std::string> symbols = {"e", "pi_", "sin_", "max"};
        const std::vector<std::string> names = {"e", "pi", "sin", "max"};
        const Expression formula = parseExpression("e^2*pi*\"pi\" + sin(sin) + max (max(1, 1))*0", {symbols, names});
        QCOMPARE(evaluateAt(formula, std::vector<double>{3, 2, 1, 9}), 18 * std::numbers::pi + std::sin(1));
    }

    void marksFittedNumbers() {
        const std::string text = "2.5*x^(3/2) + pow(y, 2) - 4^(7x)";
        QVERIFY(parsed(text).fittedValues().empty());
        QCOMPARE(parsed(text, Literals::Fitted).fittedValues(), (std::vector<double>{2.5, 3, 2, 2, 4, 7}));
        QCOMPARE(parsed(text, Literals::Coefficients).fittedValues(), (std::vector<double>{2.5, 4, 7}));
    }

    void unknownNamesBecomeParameters() {
        const std::vector<std::string> x = {"x"};
        const ParsedFormula form = parseFormula("log(y) = b10*e^(b2 x) + b2/e + max", {x});
        QCOMPARE(form.parameters, (std::vector<std::string>{"b2", "b10", "e", "max"}));
        QCOMPARE(form.leftSide, "log(y)");
        QCOMPARE(toText(form.expression), "x3*exp(x2*x1) + x2/x4 + x5");
        QCOMPARE(parseFormula("ax² + bx + c", {x}).parameters, (std::vector<std::string>{"a", "b", "c"}));
        QCOMPARE(parseFormula("vx*x", {x}).parameters, std::vector<std::string>{"vx"});
    }

    void keepsToItsLimits() {
        const auto nested = [](const std::string& before, const std::string& after, int depth) {
            std::string text = "x";
            while (depth-- > 0) text.insert(0, before) += after;
            return text;
        };
        QCOMPARE(parsed(nested("(", ")", maxNesting - 1)), Expression::variable(0));
        QCOMPARE(parsed(nested("", "+x", 9000)).size(), 9001);
        for (const std::string& text : {nested("(", ")", maxNesting), nested("-", "", 5000), nested("x^", "", 5000),
                                        nested("sin ", "", 5000), nested("max(1,", ")", 60), nested("", "+x", 10'001)})
            QVERIFY_THROWS_EXCEPTION(InputError, (void)parsed(text));
    }

    void readsBackWhatIsPrinted() {
        Random random(5);
        for (int trial = 0; trial < 3000; ++trial) {
            const Expression formula = randomFormula(random, 1 + trial % 6);
            const std::string text = toText(formula, m_symbols);
            QVERIFY2(parsed(text) == formula, text.c_str());
        }
    }

    void readsBackPythonAndMatlab() {
        const std::vector<double> point = {0.3, 1.7, -0.4, 2.2, 0.9};
        Random random(6);
        for (int trial = 0; trial < 1000; ++trial) {
            const Expression formula = randomFormula(random, 4);
            const double value = evaluateAt(formula, point);
            for (const Dialect dialect : {Dialect::Python, Dialect::Matlab}) {
                const std::string text = toText(formula, m_symbols, {dialect});
                const auto isRare = [](const Node& node) { return infoOf(node.op).wordUse == WordUse::Shared; };
                const bool foreign =
                    text.find("nthroot") != std::string::npos || std::ranges::any_of(formula.nodes(), isRare);
                if (!std::isfinite(value) || foreign) continue;
                QVERIFY2(evaluateAt(parsed(text), point) == value, text.c_str());
            }
        }
    }
};

BLOCKFIT_TEST(ParseTest);
#include "parse_test.moc"
