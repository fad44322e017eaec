#include "core/engines/peeling/peeling_tree.h"
#include "core/engines/symmetries.h"
#include "core/fit/form_fitter.h"
#include "core/form/convert.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

class PeelingTest : public QObject {
    Q_OBJECT

    static Rows balancedRows(const QString& law, double low, double high) {
        Samples samples = plantedRows(law, {.rows = PeelingTree::rowsWanted, .low = low, .high = high});
        samples.weights = balancedWeights(samples);
        return Rows(samples);
    }

    static double largestResidual(const Form& form, const Rows& rows) {
        return magnitudeQuantile(residualOf(form, rows), 1);
    }

    static Completion completionOf(const Rows& rows, std::size_t shortestTried = 0) {
        Budget budget;
        const Dictionary dictionary(rows, 40, {0}, {}, 3000, false);
        const Form known{constantTerm(freeAt(1)), plainVariable(0)};
        return completed({known, {constantTerm(fixedAt(1))}, true, shortestTried}, rows, dictionary.bank(false),
                         budget);
    }

private slots:
    void eachShortFormulaHasTheValuesOfItsForm() {
        const Rows rows = balancedRows("x + y", -2, 3);
        const ShortFormulas formulas(rows, 30, std::array{0, 1}, {}, 1500);
        QCOMPARE(formulas.size(), 1500U);
        for (std::size_t f = 0; f < formulas.size(); ++f) {
            const std::vector<double> values = valuesOf(formulas.form(f), rows);
            for (std::size_t row = 0; row < formulas.rowCount(); ++row)
                BLOCKFIT_NEAR(values[row], formulas.values(f)[row], 1e-9 * (1 + std::abs(values[row])));
        }
    }

    void shortFormulasKeepToTheFunctionsAllowed() {
        FunctionSet none;
        for (const Op op : {Op::Sin, Op::Cos, Op::Exp, Op::Log, Op::Sqrt}) none.setAllowed(op, false);
        const ShortFormulas formulas(balancedRows("x", 1, 3), 30, std::array{0}, none, 300);
        QCOMPARE(formulas.size(), 300U);
        for (std::size_t f = 0; f < formulas.size(); ++f) QVERIFY(usesOnly(formulas.form(f), none));
    }

    void aSparseFitFollowsMostRowsDespiteOutliers() {
        const Rows clean = balancedRows("2.5*x*y - 0.7*sin(z) + 1.0", -3, 3);
        std::vector<double> target = clean.target;
        for (const std::size_t row : {3, 20, 41}) target[row] += 500;
        Budget budget;
        const Dictionary dictionary(clean, 96, {0, 1, 2}, {}, 1000, true);
        const Rows rows = clean.with(target, balancedWeights({.target = target}));
        QVERIFY(largestResidual(sparseFitOf(rows, dictionary.bank(false), {10, 1, 2}, budget).terms, clean) < 0.01);
    }

    void missingTermsAreFoundExactly_data() {
        QTest::addColumn<QString>("law");
        QTest::newRow("one") << "3.1*x + 0.4*cos(sqrt(x))";
        QTest::newRow("a pair") << "1.3*exp(-x) - 0.6*log(1 + x) + x";
        QTest::newRow("one that divides") << "(2.0 + x^2)/(1 + 0.3*exp(x))";
        QTest::newRow("a pair and a short one") << "0.8*x^2 + 1.7*sin(x) - 0.9/sqrt(x)";
    }
    void missingTermsAreFoundExactly() {
        QFETCH(QString, law);
        const Completion completion = completionOf(balancedRows(law, 0.2, 3), 30);
        QVERIFY(completion.exact);
        QVERIFY2(largestResidual(completion.form, balancedRows(law, 3, 8)) < 1e-6,
                 qPrintable(textIn(toExpression(completion.form))));
    }

    void aSumThatOnlyComesCloseIsNotCalledExact() {
        QVERIFY(!completionOf(balancedRows("exp(-0.737*x)*sin(1.913*x)", 0.2, 3), 30).exact);
    }

    void nestedLawsArePeeled_data() {
        QTest::addColumn<QString>("law");
        QTest::newRow("a root in a logarithm") << "y + log(x^2 + 1.9*x*sqrt(z + 0.37*y + x/z))";
        QTest::newRow("a quotient in a root") << "x*y + sqrt(x*z*y - z/(x + y + 3.3) + 2*z)";
        QTest::newRow("powers of sums") << "sqrt(x^2 + 2*y^2)/(x + y)^(3/2)*z";
    }
    void nestedLawsArePeeled() {
        QFETCH(QString, law);
        const Rows rows = balancedRows(law, 0.3, 6);
        Budget budget;
        Random random(1);
        PeelingTree tree(rows, {.inputs = rows.variables(), .exactToRounding = true}, budget);
        double lowest = 1;
        while (lowest > 1e-10 && budget.evaluations() < 300000)
            for (Form& form : tree.step(random, budget))
                lowest = std::min(lowest, fitted(std::move(form), rows, refining, budget).error);
        QVERIFY(lowest <= 1e-10);
    }

    void nestedTransformsAreUndoneToTheTarget() {
        const Rows rows(plantedRows("x + log(4 + y*sqrt(z + 4))", {.low = 0.5}));
        const TargetTransform outer{{plainVariable(0)}, constantTerm(fixedAt(1)), {Outer::Exp, 1}};
        const TargetTransform transform{{constantTerm(fixedAt(4))},
                                        plainVariable(1),
                                        {Outer::Square, 1},
                                        std::make_shared<const TargetTransform>(outer)};
        const Form inner = toForm(formulaIn("z + 4"));
        QVERIFY(largestResidual(inner, transform.balancedRowsFrom(rows)) < 1e-9);
        QVERIFY(largestResidual(transform.undone(inner), rows) < 1e-12);
    }

    void symmetriesShowInAnyRewriting_data() {
        QTest::addColumn<QString>("formula");
        QTest::addColumn<int>("variables");
        QTest::newRow("a difference, and a power") << "z^2*(cos(x)*cos(y) + sin(x)*sin(y) + 3)" << 1;
        QTest::newRow("a ratio with a power outside") << "x^3/sqrt(x^2 + y^2) + 0.001*x*y + x^2*sin(z)" << 2;
        QTest::newRow("a difference over a width") << "exp(-(x^2 - 2*x*y + y^2)/z^2)/z" << 1;
        QTest::newRow("none") << "x*exp(y) + y*log(z) + z*sin(x)" << 0;
    }
    void symmetriesShowInAnyRewriting() {
        QFETCH(QString, formula);
        QFETCH(int, variables);
        const std::optional<Reduced> reduced =
            reducedBySymmetries(formulaIn(formula), plantedRows(formula, {.low = 1, .high = 3}), 0.05);
        QCOMPARE(reduced ? std::ssize(reduced->variables) : 0, variables);
    }
};

BLOCKFIT_TEST(PeelingTest);
#include "peeling_test.moc"
