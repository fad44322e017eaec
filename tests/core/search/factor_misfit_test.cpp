#include "core/base/random.h"
#include "core/fit/likelihood/fit.h"
#include "core/search/factor_misfit.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

class FactorMisfitTest : public QObject {
    Q_OBJECT

    /// Of each factor in reading order, once the formula is fitted.
    static std::vector<Convergence> convergenceOf(const QString& formula, const Samples& rows) {
        const Expression fitted = fitLeastSquares(formulaIn(formula), rows).expression;
        const FactorMisfits misfits(fitted, {}, rows);
        const Part tree = decompose(fitted);
        std::vector<Convergence> all;
        for (const Part* factor : factorsIn(tree)) all.push_back(misfits.of(*factor));
        return all;
    }

private slots:
    void aRightWeakFactorConvergesAndAWrongStrongOneDoesNot() {
        const Samples rows = plantedRows("4*x + x^3/2 + sin(y)/10", {.rows = 600, .noise = 0.1});
        const std::vector<Convergence> factors = convergenceOf("6.5*x + 0.1*sin(y) + 0.1", rows);
        QCOMPARE(factors[0].state(true), FactorState::Searching);
        QCOMPARE(factors[0].state(false), FactorState::Approximate);
        QCOMPARE(factors[1].state(true), FactorState::Settled);
        // On [-3, 3], what a line leaves of x^3/2 has a variance of 729/175, and the line's is 3 * 6.7^2.
        BLOCKFIT_NEAR(factors[0].misfit, std::sqrt(729.0 / 175 / (729.0 / 175 + 3 * 6.7 * 6.7)), 0.015);
    }

    void theMisfitFallsAsTheShapeIsFound() {
        const Samples rows = plantedRows("exp(x)*y", {.rows = 600, .noise = 0.02});
        double last = 1;
        for (const char* formula : {"(1.5 + 2.5*x)*y", "(1.5 + 2.5*x + 0.5*x^2)*y",
                                    "(1.5 + 2.5*x + 0.5*x^2 + 0.2*x^3)*y", "1.1*exp(0.9*x)*y"}) {
            const double misfit = convergenceOf(formula, rows).front().misfit;
            QVERIFY2(misfit < 0.6 * last, formula);
            last = misfit;
        }
        QCOMPARE(last, 0.0);
    }

    void itDoesNotDependOnTheFactorsWeightOrTheUnits() {
        const auto misfitWith = [](const QString& law) {
            return convergenceOf("1.5*x + 0.5*y + 0.1", plantedRows(law, {.rows = 2000}))[1].misfit;
        };
        const double strong = misfitWith("x + exp(y)");
        QVERIFY(strong > 0.3);
        BLOCKFIT_NEAR(misfitWith("x + exp(y)/1000"), strong, 1e-6);
        BLOCKFIT_NEAR(misfitWith("(x + exp(y))/10^30"), strong, 1e-6);
    }

    void aWrongFactorOfTwoInputsIsFoundOut() {
        const Samples rows = plantedRows("sin(x*y/2) + z", {.rows = 600, .noise = 0.05});
        const std::vector<Convergence> factors = convergenceOf("0.9*tanh(0.5*x*y) + 1.1*z", rows);
        QVERIFY(factors[0].misfit > 0.2 && factors[1].misfit == 0);
    }

    void anInputThatIsWronglyLeftOutIsNamed() {
        const Samples rows = plantedRows("2*x + 0*y + sin(2*z)/5", {.rows = 400, .noise = 0.2});
        QCOMPARE(FactorMisfits(formulaIn("2*x"), {}, rows).missedInputs(), std::vector{2});
        QVERIFY(FactorMisfits(formulaIn("2*x + sin(2*z)/5"), {}, rows).missedInputs().empty());
    }

    void anExactFormulaHasExactFactors() {
        for (const Convergence& factor : convergenceOf("1.5*x*sin(y) + z", plantedRows("2*x*sin(y) + z")))
            QCOMPARE(factor.state(true), FactorState::Exact);
    }

    void noiseIsSeldomAPattern_data() {
        QTest::addColumn<int>("count");
        QTest::addColumn<double>("growth");
        for (const int count : {7, 30, 300})
            for (const double growth : {0.0, 0.7})
                QTest::addRow("%d rows, growth %g", count, growth) << count << growth;
    }
    void noiseIsSeldomAPattern() {
        QFETCH(int, count);
        QFETCH(double, growth);
        constexpr std::uint64_t tables = 300;
        int alarms = 0;
        for (std::uint64_t seed = 1; seed <= tables; ++seed) {
            Samples rows = plantedRows("2*x", {.rows = static_cast<std::size_t>(count), .seed = seed});
            Random random(tables + seed);
            for (std::size_t row = 0; row < rows.rows(); ++row)
                rows.target[row] += 0.2 * std::exp(growth * rows.inputs[0][row]) * random.normal();
            alarms += convergenceOf("1.5*x + 0.5", rows).front().misfit > 0 ? 1 : 0;
        }
        QVERIFY2(alarms <= 8, qPrintable(QString::number(alarms)));  // 3 are expected at the 1% level
    }
};

BLOCKFIT_TEST(FactorMisfitTest);
#include "factor_misfit_test.moc"
