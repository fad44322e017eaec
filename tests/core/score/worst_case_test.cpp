#include "core/fit/minimax.h"
#include "core/score/constraints.h"
#include "core/score/series.h"
#include "core/score/worst_case.h"
#include "tests/support/planted_rows.h"
#include "tests/support/scratch.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

class WorstCaseTest : public QObject {
    Q_OBJECT

    /// On so many even steps from 0 to 1.
    static Problem onSteps(const char* function, int steps, Tolerance tolerance = {0.01, false}) {
        Problem problem{.inputs = {{"x", "x", 0, 1}}, .samples = {Columns(1)}, .knowledge = {.tolerance = tolerance}};
        Samples& rows = problem.samples;
        for (int step = 0; step <= steps; ++step) rows.inputs[0].push_back(1.0 * step / steps);
        rows.target = evaluate(formulaIn(function), rows.inputs, steps + 1);
        problem.target = {"f", "f", std::ranges::min(rows.target), std::ranges::max(rows.target)};
        return problem;
    }

private slots:
    void findsAPeakOfTheErrorBetweenRows() {
        const WorstError worst = WorstCase(onSteps("exp(x)", 9)).of(formulaIn("exp(x) + 0.01*sin(3*pi*x)"));
        QVERIFY(worst.onRows < 0.009);
        QVERIFY2(worst.overall >= 0.01 && worst.overall < 0.016, qPrintable(QString::number(worst.overall)));
        QVERIFY(!worst.met());
    }

    void addsLittleOnManyRows() {
        const WorstError worst =
            WorstCase(onSteps("exp(x)", 200, {0.02, true})).of(formulaIn("exp(x)*(1 + 0.01*sin(9*x))"));
        BLOCKFIT_NEAR(worst.overall, 0.01, 1e-5);
        QVERIFY(worst.met());
    }

    void seesWhatTheRowsHide_data() {
        QTest::addColumn<QString>("formula");
        QTest::newRow("a narrow pole") << "exp(x) + 0.000001/(x - 0.5123)";
        QTest::newRow("a wiggle through every row") << "exp(x) + 0.0001 + 0.05*sin(20*pi*x)";
        QTest::newRow("a spike") << "exp(x) + 0.0001 + 0.1*exp(-((x - 0.525)/0.004)^2)";
        QTest::newRow("a division by zero on the way") << "exp(x) + 0.001/(1 + 1/x)";
    }
    void seesWhatTheRowsHide() {
        QFETCH(QString, formula);
        const WorstError worst = WorstCase(onSteps("exp(x)", 20)).of(formulaIn(formula));
        QVERIFY(worst.onRows < 0.001);
        QVERIFY(!worst.met());
    }

    void promisesLittleOnAHandfulOfRows() {
        const WorstCase worstCase(onSteps("exp(x)", 4, {0.001, false}));
        const WorstError worst = worstCase.of(formulaIn("1 + 0.9988*x + 0.5098*x^2 + 0.1403*x^3 + 0.0694*x^4"));
        QVERIFY(worst.onRows < 0.0001 && !worst.met());
    }

    void reachesTheCornersOfRandomRows() {
        const auto problem = plantedProblem("exp(x + y)", {.rows = 40, .low = 0, .high = 1});
        problem->knowledge.tolerance = {0.01, false};
        const WorstError worst = WorstCase(*problem).of(formulaIn("exp(x + y) + 0.01*(x*y)^2"));
        QCOMPARE(worst.check, WorstErrorCheck::WithinRanges);
        QVERIFY2(worst.onRows < 0.009 && worst.overall >= 0.01 && worst.overall < 0.1,
                 qPrintable(QString::number(worst.overall)));
        QVERIFY(worst.where == std::vector({1.0, 1.0}));
    }

    void promisesNothingWhereThereAreNoRows() {
        const auto problem = plantedProblem("x + y", {.rows = 300, .low = 0, .high = 1});
        Samples& rows = problem->samples;
        for (std::size_t row = 0; row < rows.rows(); ++row) rows.inputs[1][row] *= rows.inputs[0][row] / 2;
        rows.target = evaluate(formulaIn("sqrt(0.5 + x - y)"), rows.inputs, rows.rows());
        problem->knowledge.tolerance = {0.01, true};
        const WorstError worst = WorstCase(*problem).of(formulaIn("1.001*sqrt(0.5 + x - y)"));
        QCOMPARE(worst.check, WorstErrorCheck::BetweenRows);
        QVERIFY(worst.overall >= 0.001 && worst.overall < 0.0011);
    }

    void aRelativeErrorHasAFloorOnlyWhereTheTargetReachesZero() {
        QCOMPARE(ToleranceGoal(onSteps("exp(-50*x)", 10, {0.01, true})).leastSize, 0.0);
        BLOCKFIT_NEAR(ToleranceGoal(onSteps("sin(pi*x)", 6, {0.01, true})).leastSize, 0.5, 1e-12);
        VERIFY_CONTAINS(messageOf<InputError>([] {
                            ToleranceGoal(onSteps("x - 0.55", 10, {0.01, true}));
                        }),
                        "passes through 0");
    }

    void knowsValuesAndLimits() {
        Problem problem = onSteps("1 + x", 10);
        problem.knowledge.values = {"x=1: 2"};
        problem.knowledge.limits = {"x=0: 1/x", "x -> inf: 1"};
        const auto unmetBy = [&](const char* formula) { return Constraints(problem).unmetBy(formulaIn(formula)); };
        using Phrases = std::vector<std::string>;
        QVERIFY(unmetBy("1/x + 1").empty());
        QVERIFY(unmetBy("(1/x^2 + 1)^0.5") == Phrases{"is 2 where 'x' is 1"});
        QVERIFY(unmetBy("1/x^0.99 + 1") == Phrases{"tends to 1/x as 'x' goes to 0"});
        QVERIFY(unmetBy("1/x + x^0.01") == Phrases{"tends to 1 as 'x' goes to infinity"});
    }

    void anAsymptoteThatUnderflowsIsStillCompared() {
        Problem problem = onSteps("exp(-x)", 10);
        problem.knowledge.limits = {"x=inf: 2*exp(-x)"};
        QVERIFY(Constraints(problem).unmetBy(formulaIn("2/(1 + exp(x))")).empty());
        for (const char* other : {"1.94/(1 + exp(x))", "2*exp(-3*x)"})
            QVERIFY2(!Constraints(problem).unmetBy(formulaIn(other)).empty(), other);
    }

    void seesABendWhereEvenRowsDoNotResolveASteepEnd() {
        Problem problem = onSteps("x", 9, {0.01, true});
        for (double& x : problem.samples.inputs[0]) x = 0.25 + 4.75 * x;
        problem.samples.target = evaluate(formulaIn("1 - exp(-x^0.9)"), problem.samples.inputs, 10);
        problem.inputs[0].min = 0.25;
        problem.inputs[0].max = 5;
        problem.target = {"f", "f", problem.samples.target.front(), problem.samples.target.back()};
        const WorstCase worstCase(problem);
        QVERIFY(worstCase.of(formulaIn("1.002*(1 - exp(-x^0.9))")).met());
        const WorstError bent =
            worstCase.of(formulaIn("(1 - exp(-x^0.9))*(1.002 - 1.6*(x - 0.25)*exp(-10*(x - 0.25)))"));
        QVERIFY2(bent.onRows < 0.004 && !bent.met(), qPrintable(QString::number(bent.overall)));
    }

    void tellsASeriesFromALaw() {
        const auto isSeries = [](const char* function, const char* formula) {
            const Objective objective(plantedRows(function, {.low = 0, .high = 0.1}));
            const Ranked ranked = objective.ranked(formulaIn(formula));
            return ranked.noise.exact && isTruncatedSeries(ranked, objective);
        };
        QVERIFY(isSeries("exp(1.3*x)", "1 + 1.3*x + 0.845*x^2 + 0.36616666666667*x^3 + 0.11900416666667*x^4 + "
                                       "0.030941083333*x^5 + 0.0067039013889*x^6 + 0.001245*x^7"));
        const char* law = "1.3 + 17.1*x - 230.7*x^2 + 5100.3*x^3 - 9000.1*x^4 + 0.77*sin(91.3*x)";
        QVERIFY(!isSeries(law, law));
    }
};

BLOCKFIT_TEST(WorstCaseTest);
#include "worst_case_test.moc"
