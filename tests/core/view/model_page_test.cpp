#include "core/formula/parameters.h"
#include "core/inference/compare.h"
#include "core/inference/estimates.h"
#include "core/steering/parameter_edits.h"
#include "core/view/axis.h"
#include "core/view/curves.h"
#include "core/view/law_sketches.h"
#include "tests/support/enzyme_rows.h"
#include "tests/support/test_registry.h"
#include "tests/support/worktable.h"

#include <numbers>

using namespace blockfit;
using namespace blockfit::testing;

class ModelPageTest : public QObject {
    Q_OBJECT

    /// By hand: a = 0.6, b = 0.8, with a residual sum of squares of 3.6 on 3 degrees of freedom.
    static Equation straightLine() {
        return withRequest(tableEquationOf("x,y\n1,1\n2,3\n3,2\n4,5\n5,4\n"), {.text = "a + b*x"});
    }

    static Estimates estimatesIn(const Equation& equation) {
        return estimatesOf(equation.study(), equation.draftInHand());
    }

private slots:
    void estimatesMatchAHandCalculation() {
        const Estimates estimates = estimatesIn(straightLine());
        const Estimate& slope = estimates.numbers.at(1);
        QCOMPARE(estimates.freedom, 3);
        BLOCKFIT_NEAR(slope.value, 0.8, 1e-9);
        BLOCKFIT_NEAR(slope.standardError, std::sqrt(1.2 / 10), 1e-9);
        BLOCKFIT_NEAR(slope.reach / slope.standardError, 3.182446, 1e-5);
        BLOCKFIT_NEAR(estimates.correlations.at(0).at(1), -3 / std::sqrt(11.0), 1e-9);
    }

    void groupsAreCorrelatedOnlyThroughWhatTheyShare() {
        const Estimates estimates = estimatesIn(enzymeEquation());
        QCOMPARE(estimates.numbers.size(), 3);
        QCOMPARE(estimates.numbers[2].title() + ' ' + estimates.numbers[2].unit, "K_m mM");
        const auto& correlations = estimates.correlations;
        QVERIFY(correlations[0][2] > 0.5);
        BLOCKFIT_NEAR(correlations[0][1], correlations[0][2] * correlations[1][2], 1e-9);
    }

    void aRedundantParameterHasNoCorrelation() {
        const Estimates estimates = estimatesIn(withRequest(straightLine(), {.text = "a + b*c*x"}));
        QVERIFY(std::isnan(estimates.correlations.at(1).at(2)) && !estimates.numbers[1].hasError());
    }

    void theBandOfALineIsTheTextbookOne() {
        const Equation equation = straightLine();
        const CurvePlot plot = ModelCurves(equation.study(), equation.average()).plot({});
        const Curve& curve = plot.panels.at(0).curves.at(0);
        BLOCKFIT_NEAR(curve.band.upper.front() - curve.values.front(), 3.182446 * std::sqrt(1.2 * (0.2 + 0.4)), 1e-4);
        QVERIFY(!plot.rowsMoved && !plot.y.logarithmic && plot.panels[0].rows.size() == 5);
    }

    void rowsMoveToWhereTheOtherInputsAreHeld() {
        const Worktable table("x*y + 1", "x*y");
        const CurvePlot plot = ModelCurves(table.study, {table.draft.model}).plot({.held = {{1, 2.0}}});
        QVERIFY(plot.rowsMoved && plot.panels.size() == 2 && plot.panels[0].rows.size() == 200);
        for (const CurveRow& row : plot.panels[0].rows) BLOCKFIT_NEAR(row.y, 2 * row.x + 1, 1e-12);
    }

    void onlyValuesThatCrowdCallForALogarithm() {
        QVERIFY(callsForLogarithm(std::vector{1e-9, 1e-8, 1e-7, 1e-6}));
        QVERIFY(!callsForLogarithm(std::vector{0.001, 0.3, 0.6, 1.0}));
        QVERIFY(!callsForLogarithm(std::vector{0.0, 1e-8, 1e-7, 1e-6}));
    }

    void anAxisOverGroupsHasTheirLabels() {
        const Variable strain{.groups = {"wild", "mutant"}};
        const std::vector<AxisTick> ticks = ticksOver({-0.5, 1.5, false, false, &strain}, 5);
        QVERIFY(ticks.size() == 2 && ticks[1].label == "mutant" && ticks[1].place == 1);
    }

    void comparesByTheTextbookAicc() {
        const Equation equation = withRequest(straightLine(), {.text = "b*x"});
        const Standings standings = standingsOf(equation.study(), equation.models());
        BLOCKFIT_NEAR(standings.models.at(0).aicc, 5 * (std::log(2 * std::numbers::pi * 3.6 / 5) + 1) + 6 + 24, 1e-6);
        QVERIFY(standings.models[0].natsBehind > 0 && standings.models[1].natsBehind == 0);
        QVERIFY(standings.models[1].validatedError < standings.models[0].validatedError);
    }

    void aBoundHoldsIsRenamedAndCanBeLifted() {
        Equation equation = straightLine();
        const int slope = estimatesIn(equation).numbers[1].node;
        equation = withParameterRenamed(withParameterBounded(equation, slope, {0, 0.5}).equation, slope, "k_on");
        const std::vector<Estimate> held = estimatesIn(equation).numbers;
        QVERIFY(held[1].name == "k_on" && held[1].value == 0.5 && held[1].state == Estimate::State::AtBound);
        BLOCKFIT_NEAR(held[0].value, 1.5, 1e-6);
        BLOCKFIT_NEAR(estimatesIn(withParameterBounded(equation, slope, {}).equation).numbers[1].value, 0.8, 1e-6);
        for (const char* name : {"a", "x", "y", "sin", "2k", "two words", ""})
            QVERIFY_THROWS_EXCEPTION(InputError, (void)withParameterRenamed(equation, slope, name));
    }

    void aLeftSideTransformsTheTargetAndCanBeTakenBack() {
        const Equation start = tableEquationOf("x,y\n1,2\n2,-1\n3,8\n4,16\n5,32\n");
        const Equation logged = withRequest(start, {.text = "log(y) = k*x"});
        QCOMPARE(logged.problem->lines, (std::vector<std::uint32_t>{2, 4, 5, 6}));
        BLOCKFIT_NEAR(logged.model().expression.fittedValues().at(0), std::numbers::ln2, 1e-9);
        QCOMPARE(withRequestedFit(logged, start.problem, {.text = "log(y) = c + k*x"}).equation.models().size(), 2);
        QCOMPARE(withRequestedFit(logged, start.problem, {.text = "y = k*x"}).equation.problem, start.problem);
        QVERIFY_THROWS_EXCEPTION(InputError, withRequest(start, {.text = "log(x) = k*x"}));
        QVERIFY_THROWS_EXCEPTION(InputError, withRequest(logged, {.text = "y = k*x"}));
    }

    void aSketchOfTheRightLawRunsThroughTheRows() {
        const Equation equation = tableEquationOf("x,y\n1,5\n2,7.5\n3,9\n4,10\n8,12\n10,12.5\n");
        const std::vector<LawSketch> laws = sketchLaws(equation.study(), 0).laws;
        const auto law = std::ranges::find(laws, "Michaelis-Menten equation", &LawSketch::name);
        QVERIFY(law != laws.end());
        BLOCKFIT_NEAR(law->started.starts.at("K_m"), 2.0, 1e-3);
        BLOCKFIT_NEAR(law->heights.back(), 1.0, 1e-3);
    }
};

BLOCKFIT_TEST(ModelPageTest);
#include "model_page_test.moc"
