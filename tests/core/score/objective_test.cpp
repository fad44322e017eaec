#include "core/form/convert.h"
#include "core/score/objective.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

class ObjectiveTest : public QObject {
    Q_OBJECT

    static Hazard hazardOf(const Samples& samples, const QString& formula) {
        return PoleDetector(samples).behaviourOf(toForm(formulaIn(formula))).hazard;
    }

private slots:
    void aRoundNumberSavesNothingUnlessItIsPinnedDown() {
        const auto saving = [](double noise) {
            const Objective objective(plantedRows("5 - x", {.rows = 12, .noise = noise}));
            return objective.ranked(formulaIn("5.0 - 1.0*x")).cost - objective.ranked(formulaIn("5.0 - x")).cost;
        };
        BLOCKFIT_NEAR(saving(0.5), 0.0, 1e-9);
        QVERIFY(saving(0.001) > 3);
    }

    void polesAndSpikesBetweenRowsAreSeen() {
        Samples samples = plantedRows("x");
        QCOMPARE(hazardOf(samples, "x + 0.00001/(x - 0.3)"), Hazard::AmongRows);
        QCOMPARE(hazardOf(samples, "x + 1/(x - 4)"), Hazard::None);
        for (double& value : samples.inputs[0]) value = std::round(value);
        QCOMPARE(hazardOf(samples, "x + 0.1/(1 + 1000*(x - 0.5)^2)"), Hazard::AmongRows);
        QCOMPARE(hazardOf(samples, "exp(-1/abs(x))"), Hazard::AmongRows);
    }

    void aFormulaUndefinedOnlyApartFromTheRowsIsTold() {
        Samples samples = plantedRows("x + y");
        for (std::size_t row = 0; row < samples.rows(); ++row) samples.inputs[1][row] = samples.inputs[0][row] + 1;
        QCOMPARE(hazardOf(samples, "sqrt(y - x)"), Hazard::InCorners);
        QVERIFY(!hazardSentence(formulaIn("sqrt(y - x)"), samples).empty() &&
                hazardSentence(formulaIn("y - x"), samples).empty());
    }

    void aSpikeDoesNotMakeAnOutlierExact() {
        Samples samples = plantedRows("1.7*x");
        samples.inputs[0][9] = 1;
        samples.target[9] = 31.7;
        const Objective objective(samples);
        const Ranked spiked = objective.ranked(formulaIn("1.7*x + 30*exp(-1.0e12*(x - 1)^2)"));
        QVERIFY(spiked.noise.exactOnEveryRow() && objective.ranked(formulaIn("1.7*x")).length() < spiked.length());
    }

    void aSpikeWithManyNumbersDoesNotThreadManyOutliers() {
        Samples samples = plantedRows("1.7*x");
        QString roots = "1.0e12";
        for (int row = 0; row < 6; ++row) {
            const double x = samples.inputs[0][row] = row - 2.5;
            samples.target[row] = 1.7 * x + 30;
            roots += QString("*(x - (%1))^2").arg(x);
        }
        const Objective objective(samples);
        const Ranked spiked = objective.ranked(formulaIn("1.7*x + 30*exp(-" + roots + ")"));
        QVERIFY(spiked.noise.exactOnEveryRow() && objective.ranked(formulaIn("1.7*x")).length() < spiked.length());
    }

    void aSinusoidThatTheRowsCannotFollowDoesNotRank() {
        Samples samples = plantedRows("x", {.rows = 100, .noise = 1});
        for (std::size_t row = 0; row < 100; ++row) samples.inputs[0][row] = static_cast<double>(row);
        const Objective objective(samples);
        QVERIFY(std::isfinite(objective.ranked(formulaIn("0.1*sin(0.5*x)")).length()));
        QVERIFY(!std::isfinite(objective.ranked(formulaIn("0.1*sin(6.783*x)")).length()));
        Form alias = toForm(formulaIn("sin(6.783*x)"));
        objective.sinusoids().slowAliases(alias);
        QCOMPARE(textIn(toExpression(alias), 3), "sin(0.5*x)");
    }

    void aShiftedInputIsWrittenFromItsOrigin() {
        const Origins origins(InputRanges({{1712000100, 1712002800}}));
        const Expression decay =
            origins.inInputs(Expression::parameter(64) *
                             Expression::unary(Op::Exp, Expression::parameter(-0.002) * Expression::variable(1)));
        QCOMPARE(textIn(decay), "64*exp(-(x - 1712000000)/500)");
        QCOMPARE(origins.inShifted(decay).variables(), std::vector{1});
    }

    void aPeakThatNoRowShowsHalfOfIsAHazard() {
        Samples rows{{{}}};
        for (int step = 0; step <= 20; ++step) rows.inputs[0].push_back(step);
        const auto hazardOfPeak = [&](const char* text) {
            const Expression formula = formulaIn(text);
            rows.target = evaluate(formula, rows.inputs, rows.inputs[0].size());
            return hazardOn(formula, rows);
        };
        QCOMPARE(hazardOfPeak("x + 9*exp(-8*(x - 10.45)^2)"), Hazard::AmongRows);
        QCOMPARE(hazardOfPeak("x + 9*exp(-(x - 10.45)^2)"), Hazard::None);
    }
};

BLOCKFIT_TEST(ObjectiveTest);
#include "core/score/poles.h"
#include "objective_test.moc"
