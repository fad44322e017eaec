#include "core/form/convert.h"
#include "core/form/shapes.h"
#include "core/formula/evaluator.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

class ShapesTest : public QObject {
    Q_OBJECT

    static ShapeArgument inputFrom(double low, double high) {
        std::vector<double> values;
        for (int i = 0; i <= 20; ++i) values.push_back(std::lerp(low, high, i / 20.0));
        return {{plainVariable(0)}, values};
    }

    static QStringList textsOf(unsigned how, const ShapeArgument& u, FunctionSet functions = {}) {
        QStringList texts;
        for (const Template& shape : templatesFor(how, u, functions, {u.low > 0}))
            for (Term variant : shape.variants) {
                variant.coefficient = fixedAt(1);
                texts << textIn(toExpression({variant}));
            }
        return texts;
    }

private slots:
    void aShapeNeedsAnArgumentThatSuitsIt() {
        QVERIFY(textsOf(use::Input, inputFrom(1, 5)).contains("log(x)"));
        QVERIFY(!textsOf(use::Input, inputFrom(-1, 5)).contains("log(x)"));
        QVERIFY(textsOf(use::Input, inputFrom(-1, 5)).contains("log(abs(x))"));
        QVERIFY(!textsOf(use::Input, inputFrom(100, 500)).contains("sin(x)"));
    }

    void twoLevelsShowOnlyALine() {
        ShapeArgument u = inputFrom(1, 5);
        u.levels = 2;
        QCOMPARE(textsOf(use::Curve | use::Interaction, u), QStringList{"x"});
    }

    void aFunctionThatIsNotAllowedIsLeftOut() {
        FunctionSet functions;
        QVERIFY(textsOf(use::Input, inputFrom(1, 5), functions).join(' ').contains("exp"));
        functions.setAllowed(Op::Exp, false);
        QVERIFY(!textsOf(use::Input, inputFrom(1, 5), functions).join(' ').contains("exp"));
    }

    void gridsFollowTheUnits() {
        QVERIFY(textsOf(use::Input, inputFrom(0, 1000)).contains("exp(-0.024*x)"));
        QVERIFY(textsOf(use::Input, inputFrom(0, 10)).contains("exp(-2.4*x)"));
    }

    void everySeriesStartsAtOne() {
        QVERIFY(!shapesFor(use::Series).empty());
        for (const Shape* shape : shapesFor(use::Series))
            for (const double p : shape->exactValues())
                QVERIFY(std::abs(evaluateAt(shape->at({}, p), std::array{1e-6}) - 1) < 1e-5);
    }

    void correctionsAndRateFactorsAreOneFactorWithNothingToFit() {
        for (const Shape* shape : shapesFor(use::Correction | use::RateFactor)) {
            const Term term = applied(shape->at({}), {plainVariable(0)});
            QCOMPARE(term.factors.size(), 1U);
            QCOMPARE(freeNumbersOf({term}), 0);
        }
    }
};

BLOCKFIT_TEST(ShapesTest);
#include "shapes_test.moc"
