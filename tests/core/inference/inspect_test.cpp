#include "core/inference/inspect.h"
#include "core/view/plots.h"
#include "tests/support/test_registry.h"
#include "tests/support/worktable.h"

using namespace blockfit;
using namespace blockfit::testing;

class InspectTest : public QObject {
    Q_OBJECT

private slots:
    void sharesFollowTheVariances() {
        const Worktable table("3*x + y", "3.0e-200*x + 1.0e-200*y", {.rows = 4000});
        const std::vector<double> shares = blockShares(table.study, decompose(table.formula()));
        BLOCKFIT_NEAR(shares.at(0), 0.9, 0.01);
        QCOMPARE(shares.at(0) + shares.at(1), 1.0);
    }

    void standardErrorsAreThoseOfAllRows() {
        Worktable table("5 + x^2*sin(2*y)", "5.0 + x^2*sin(2.0*y)", {.rows = 50000, .noise = 0.4});
        table.lock(table.factor(0, 1));
        const std::vector<Estimate> constants = estimatesOf(table.study, table.draft).numbers;
        QCOMPARE(constants.size(), 3U);
        BLOCKFIT_NEAR(constants[0].standardError, 0.4 / std::sqrt(50000), 1e-4);
        QVERIFY(constants[0].state == Estimate::State::Fitted && constants[1].state == Estimate::State::Fixed &&
                constants[2].state == Estimate::State::Locked);
        QCOMPARE(table.formula()[constants[2].node].value, 2.0);
    }

    void aStudyFollowsTheNoiseAndDropsOutliers() {
        const auto problem = plantedProblem("exp(x)");
        Equation equation = equationFor(problem);
        problem->samples.target[equation.split->training[3]] *= 2;
        equation.summary.front = {
            {.expression = formulaIn("exp(x)"), .noise = {.relative = 0.01, .outliers = 1, .outlierLimit = 5}}};
        const Samples rows = equation.study().sample(10);
        QCOMPARE(rows.weights.at(3), 0.0);
        QCOMPARE(rows.weights[0] * rows.target[0], rows.weights[9] * rows.target[9]);
    }

    void thinningKeepsTheWorstRowAndBothKindsOfRow() {
        const auto problem = plantedProblem("x", {.rows = 10000, .noise = 0.01});
        problem->samples.target[4321] += 5;
        const Model tested{.expression = formulaIn("x"), .expected = {ErrorBasis::HeldOut}};
        const Scatter scatter =
            residualsAgainst(withChoice(equationFor(problem), tested).study(), formulaIn("x"), 0, 200);
        QVERIFY(scatter.points.size() <= 200 && scatter.points.size() > 180);
        const PlotPoint worst = std::ranges::max(scatter.points, {}, &PlotPoint::y);
        QCOMPARE(worst.row, 4321U);
        QCOMPARE(worst.x, problem->samples.inputs[0][4321]);
        const auto heldOut = std::ranges::count(scatter.points, RowRole::HeldOut, &PlotPoint::role);
        QVERIFY(heldOut > 30 && heldOut < 50);
    }

    void thinningKeepsEveryOutlierAndMarksNoRowAsHeldOutThatWasSeen() {
        const auto problem = plantedProblem("x", {.rows = 1000, .noise = 0.01});
        for (std::size_t row = 0; row < 1000; row += 8) problem->samples.target[row] += 1;
        const Model model{.expression = formulaIn("x"),
                          .noise = {.absolute = 0.01, .outliers = 125, .outlierLimit = 9}};
        const Scatter scatter =
            predictedAgainstActual(withChoice(equationFor(problem), model).study(), formulaIn("x"), 200);
        QCOMPARE(std::ranges::count(scatter.points, RowRole::Outlier, &PlotPoint::role), 125);
        for (const PlotPoint& point : scatter.points)
            QCOMPARE(point.role, point.row % 8 == 0 ? RowRole::Outlier : RowRole::Ordinary);
    }

    void testsOfPairsCanContradictTheFormula() {
        const Worktable table("x*y", "x + y", {.low = 1, .high = 3});
        const PairTest test = pairTestsOnRows(table.study, {0, 1}).pairs.at(0);
        QVERIFY(test.additive > 0.1 && test.multiplicative < 0.01);
    }

    void undefinedRowsAreCounted() {
        const Worktable table("x", "sqrt(x)");
        const Scatter scatter = predictedAgainstActual(table.study, table.formula());
        const auto negative =
            std::ranges::count_if(table.study.problem().samples.target, [](double x) { return x < 0; });
        QCOMPARE(scatter.undefined, static_cast<std::size_t>(negative));
        QCOMPARE(scatter.points.size() + scatter.undefined, 200U);
        for (const PlotPoint& point : scatter.points) QCOMPARE(point.y, std::sqrt(point.x));
    }

    void aFactorPlotDividesOutTheRest_data() {
        QTest::addColumn<QString>("formula");
        QTest::newRow("a multiplicand") << "1 - 2*x*exp(y) + z";
        QTest::newRow("a divisor") << "1 - 2/(x^2 + 9)*exp(y) + z";
        QTest::newRow("both") << "1 - 2/exp(x)*exp(y)*cosh(x) + z";
    }
    void aFactorPlotDividesOutTheRest() {
        QFETCH(QString, formula);
        const Worktable table("1 - 2*sin(x)*exp(y) + z", formula);
        const FactorPlot plot = plotFactor(table.study, table.formula(), table.factor(0, 0));
        QVERIFY(plot.scatter.points.size() > 150);
        for (const PlotPoint& point : plot.scatter.points) BLOCKFIT_NEAR(point.y, std::sin(point.x), 1e-10);
        QCOMPARE(plot.grid.values.back(), evaluateAt(table.factor(0, 0).expression, std::vector{3.0}));
    }

    void aHeatMapIsNotStretchedByAPole() {
        const Worktable table("z/(x + 2*y)", "z/(x + 2*y)");
        const FactorPlot plot = plotFactor(table.study, table.formula(), table.factor(0, 1));
        const FactorGrid& grid = plot.grid;
        QCOMPARE(grid.values.at(7 * grid.xs.size() + 2), 1 / (grid.xs[2] + 2 * grid.ys[7]));
        QVERIFY(plot.low < -1 && plot.high > 1 && plot.high - plot.low < 10);
    }
};

BLOCKFIT_TEST(InspectTest);
#include "core/inference/estimates.h"
#include "inspect_test.moc"
