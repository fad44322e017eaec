#include "core/base/indices.h"
#include "core/base/statistics.h"
#include "core/form/form.h"
#include "core/inference/estimates.h"
#include "core/inference/intervals.h"
#include "core/laws/catalogue.h"
#include "core/problem/design_points.h"
#include "core/search/discover.h"
#include "core/search/folds.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

#include <numeric>
#include <set>
#include <utility>

using namespace blockfit;
using namespace blockfit::testing;

/// Tables of the kinds that people measure.
class MeasuredTest : public QObject {
    Q_OBJECT

    static Summary found(const Problem& problem, std::uint64_t evaluations = 40000) {
        return discover(problem, {.seconds = 1000, .maxEvaluations = evaluations});
    }
    /// The RMS difference of two formulas on some rows.
    static double distance(const Expression& formula, const Expression& other, const Samples& rows) {
        return errorsOf(evaluate(formula, rows.inputs, rows.rows()), evaluate(other, rows.inputs, rows.rows()), 1).rmse;
    }
    static bool tells(const Summary& summary, const char* words) {
        const auto has = [words](const std::string& text) { return text.find(words) != std::string::npos; };
        return has(summary.grounds) || std::ranges::any_of(summary.notes, has);
    }
    static void addCurves(std::initializer_list<const char*> laws) {
        QTest::addColumn<QString>("law");
        QTest::addColumn<int>("seed");
        for (const char* law : laws)
            for (int seed = 1; seed <= 2; ++seed) QTest::addRow("%s, seed %d", law, seed) << law << seed;
    }
    static std::shared_ptr<Problem> currentCurve() {
        QFETCH(QString, law);
        QFETCH(int, seed);
        return plantedProblem(
            law, {.rows = 24, .low = 0.1, .high = 2, .noise = 0.03, .seed = static_cast<std::uint64_t>(seed)});
    }
    static void addAnyCurves() { addCurves({"6.3 - 0.9*x", "1.2*x^1.7", "2.6*x/(0.45 + x)"}); }

private slots:
    void otherUnitsGiveTheSameCurve_data() { addAnyCurves(); }
    void otherUnitsGiveTheSameCurve() {
        const auto problem = currentCurve();
        Problem scaled = *problem;
        for (double& value : scaled.samples.inputs[0]) value *= 25.4;
        for (double& value : scaled.samples.target) value /= 4184;
        const Expression back =
            found(scaled).best().expression.substituted(std::array{formulaIn("25.4*x")}) * Expression::number(4184);
        QVERIFY2(distance(found(*problem).best().expression, back, plantedRows("x", {.low = 0.1, .high = 4})) < 1e-3,
                 qPrintable(textIn(back)));
    }

    void anotherOriginGivesTheSameCurve_data() { addCurves({"6.3 - 0.9*x", "1.4 + 3.1*exp(-1.8*x)"}); }
    void anotherOriginGivesTheSameCurve() {
        const auto problem = currentCurve();
        Problem shifted = *problem;
        for (double& value : shifted.samples.inputs[0]) value += 1987.3;
        // The catalogue is tried twice there: in the input, and in its distance from an origin.
        const Expression back =
            found(shifted, 90000).best().expression.substituted(std::array{formulaIn("x + 1987.3")});
        QVERIFY2(distance(found(*problem, 90000).best().expression, back, plantedRows("x", {.low = 0.1, .high = 4})) <
                     1e-3,
                 qPrintable(textIn(back)));
    }

    void copiedRowsGiveTheSameCurve_data() { addAnyCurves(); }
    void copiedRowsGiveTheSameCurve() {
        const auto problem = currentCurve();
        Problem copied = *problem;
        for (int copy = 0; copy < 4; ++copy) copied.samples.append(problem->samples);
        const Summary summary = found(copied);
        QVERIFY2(distance(found(*problem).best().expression, summary.best().expression, problem->samples) < 1e-3,
                 qPrintable(textIn(summary.best().expression)));
        QVERIFY(tells(summary, "Only 24 of the 120 rows are distinct"));
    }

    void reorderedRowsGiveTheSameCurve_data() { addAnyCurves(); }
    void reorderedRowsGiveTheSameCurve() {
        const auto problem = currentCurve();
        Problem reordered = *problem;
        reordered.samples = problem->samples.select(splitRows(24, 0, 9).training);
        QCOMPARE(textIn(found(reordered).best().expression, 7), textIn(found(*problem).best().expression, 7));
    }

    void sixRowsShowALineButNoVerdict() {
        const Summary summary = found(*plantedProblem("71 - 0.6*x", {.rows = 6, .low = 10, .high = 50, .noise = 0.3}));
        QCOMPARE(toText(summary.best().expression, plantedSymbols, {Dialect::Readable, 1}), "70 - 0.6 x");
        QCOMPARE(summary.finding, Finding::Approximate);
        QCOMPARE(summary.stopReason, StopReason::EvaluationLimit);
    }

    void aRoundedNoisyLineIsNoStaircase() {
        for (std::uint64_t seed = 1; seed <= 3; ++seed) {
            const auto problem =
                plantedProblem("20 + 1.1*x", {.rows = 30, .low = 0, .high = 10, .noise = 0.2, .seed = seed});
            for (double& value : problem->samples.target) value = std::round(value);
            SearchOptions options{.seconds = 1000, .maxEvaluations = 40000};
            options.functions.setAllowed(Op::Tanh, seed == 1);
            const Expression formula = discover(*problem, options).best().expression;
            QVERIFY2(std::ranges::count(formula.nodes(), Op::Floor, &Node::op) == 0, qPrintable(textIn(formula)));
        }
    }

    void aLateKinkIsSearchedAndNotSetAside() {
        const Summary summary = found(*plantedProblem("abs(x - 2.77) + x - 2.77"));
        QCOMPARE(summary.finding, Finding::Exact);
        QCOMPARE(summary.best().overall().maxError < 1e-9, true);
    }

    void narrowPeaksAreFound() {
        const QString law = "10 + 90*exp(-200*(x + 1.3)^2) + 40*exp(-200*(x - 0.9)^2)";
        const auto problem = plantedProblem(law, {.rows = 400, .noise = 1});
        QVERIFY(distance(found(*problem, 60000).best().expression, formulaIn(law), problem->samples) < 0.5);
    }

    void aFifthOfTheRowsMayBeOutliers() {
        const auto problem = plantedProblem("8 - 6*exp(-0.4*x)", {.rows = 80, .low = 0, .high = 10, .noise = 0.1});
        Random random(5);
        for (std::size_t row = 0; row < 80; row += 5) problem->samples.target[row] += random.uniform(3, 8);
        const Model model = found(*problem, 80000).best();
        QVERIFY(distance(model.expression, formulaIn("8 - 6*exp(-0.4*x)"), problem->samples) < 0.05);
        QCOMPARE(model.noise.outliers, 16U);
    }

    void aTimestampCountsFromNearby() {
        const auto problem = plantedProblem("21 + 64*exp(-(x - 1712000000)/700)",
                                            {.rows = 90, .low = 1712000000, .high = 1712002700, .noise = 0.2});
        QCOMPARE(textIn(found(*problem).best().expression, 2), "21 + 64*exp(-0.0014*(x - 1712000000))");
    }

    void aSeasonIsOneCycleBesideItsTrend() {
        const auto problem = plantedProblem("41.3 + 0.73*x + 0.021*x^2 + 2.9*sin(5.1*x + 0.4) + 0.83*sin(10.2*x - 2.1)",
                                            {.rows = 400, .low = 0, .high = 25, .noise = 0.3});
        const Expression best = found(*problem, 80000).best().expression;
        QCOMPARE(Catalogue::with()->lawWrittenAs(best).value_or(Law()).name, "Parabola plus a cycle of 2 harmonics");
        BLOCKFIT_NEAR(std::ranges::find(best.nodes(), ParameterName("period"), &Node::name)->value, 1.232, 0.001);
    }

    void heldOutRowsThatAllMissAreNoOutliers() {
        const auto problem = plantedProblem("1.7*x + 0.4", {.rows = 400, .noise = 0.05});
        const RowSplit split = splitRows(400, 0.2, 1);
        for (const std::uint32_t row : std::span(split.heldOut).first(40)) problem->samples.target[row] += 1;
        QCOMPARE(discover(*problem, split, {.seconds = 1000, .maxEvaluations = 5000}).best().noise.outliers, 0U);
    }

    void aDoseResponseIsAHillCurve() {
        Random random(1);
        const auto problem = plantedProblem("x", {.rows = 33, .low = 1e-10, .high = 1e-5});
        problem->inputs[0].name = "dose";
        for (int row = 0; row < 33; ++row) {
            const double dose = problem->samples.inputs[0][row] = 1e-10 * std::pow(10, (row - row % 3) / 6.0);
            problem->samples.target[row] = 4.3 + 92.7 / (1 + std::pow(dose / 4.1e-8, 1.37)) + 1.5 * random.normal();
        }
        QCOMPARE(Catalogue::with()->lawWrittenAs(found(*problem).best().expression).value_or(Law()).name,
                 "Hill equation with a baseline");
    }

    void oneOfTwoEqualColumnsIsUsed() {
        const auto problem = plantedProblem("3*x^2*y + 0*z", {.low = 1, .high = 4});
        problem->samples.inputs[2] = problem->samples.inputs[0];
        const Summary summary = found(*problem);
        QCOMPARE(textIn(summary.best().expression), "3*x^2*y");
        QVERIFY(tells(summary, "'x' moves in step with 'z'"));
    }

    void heldOutRowsTakeNoPartInTheChoice() {
        const auto problem = plantedProblem("1.7*x", {.rows = 500, .noise = 0.1});
        const SearchOptions options{.seconds = 1000, .maxEvaluations = 20000};
        const RowSplit split = splitFor(*problem, options);
        for (const std::uint32_t row : split.heldOut)
            problem->samples.target[row] += 0.3 * std::pow(problem->samples.inputs[0][row], 2);
        const Model model = discover(*problem, split, options).best();
        QCOMPARE(model.expression.size(), 2);
        QCOMPARE(model.expected.basis, ErrorBasis::HeldOut);
        QVERIFY(model.expected.errors.rmse > 1);
    }

    void anOutlierIsNamedThoughItWasHeldOut_data() {
        QTest::addColumn<double>("noise");
        QTest::newRow("exact rows") << 0.0;
        QTest::newRow("noisy rows") << 0.1;
    }
    void anOutlierIsNamedThoughItWasHeldOut() {
        QFETCH(double, noise);
        const auto problem = plantedProblem("1.7*x", {.rows = 500, .noise = noise});
        const SearchOptions options{.seconds = 1000, .maxEvaluations = 20000};
        const RowSplit split = splitFor(*problem, options);
        problem->samples.target[split.heldOut[5]] += 30;
        const Summary summary = discover(*problem, split, options);
        QCOMPARE(outlierRows(summary.best().expression, summary.best().noise, problem->samples),
                 std::vector{split.heldOut[5]});
        QVERIFY(summary.finding != Finding::Exact && summary.best().heldOut.rows == 100);
        BLOCKFIT_NEAR(evaluateAt(summary.best().expression, std::array{1.0}), 1.7, 0.01);
    }

    void fewRowsAreGradedInFoldsThatKeepReplicatesTogether() {
        const auto problem = plantedProblem("2.3*x + 1.4*y", {.rows = 20, .noise = 0.5});
        const Samples once = problem->samples;
        for (int copy = 0; copy < 2; ++copy) problem->samples.append(once);
        const Model model = found(*problem).best();
        QCOMPARE(model.expected.basis, ErrorBasis::Folds);
        QVERIFY(model.expected.errors.rmse < 1);
        // A row that was graded by its own copy would miss by no more than it does in the fit.
        const Samples& samples = problem->samples;
        const std::vector<double> fitted = evaluate(model.expression, samples.inputs, samples.rows());
        std::vector<double> misses;
        for (const auto& fold : interiorFoldsOf(*problem, 5, 1))
            for (const std::uint32_t row : fold) {
                QCOMPARE(std::ranges::count(fold, row % 20, [](std::uint32_t other) { return other % 20; }), 3);
                misses.push_back(samples.target[row] - fitted[row]);
            }
        QVERIFY(model.expected.errors.rmse > rootMeanSquareOf(misses));
    }

    void aLuckyHeldOutErrorIsStillTheOneReported() {
        const auto problem = plantedProblem("1.7*x", {.rows = 500, .noise = 0.1});
        const SearchOptions options{.seconds = 1000, .maxEvaluations = 5000};
        const RowSplit split = splitFor(*problem, options);
        for (const std::uint32_t row : split.heldOut)
            problem->samples.target[row] =
                std::midpoint(problem->samples.target[row], 1.7 * problem->samples.inputs[0][row]);
        const ExpectedError error = discover(*problem, split, options).best().expected;
        QCOMPARE(error.basis, ErrorBasis::HeldOut);
        BLOCKFIT_NEAR(error.errors.rmse, 0.05, 0.012);
    }

    void theStandardErrorOfAnRmseCountsReplicatesOnce() {
        Samples samples = plantedRows("0*x", {.rows = 2000, .noise = 1});
        const auto measured = [&] {
            return errorOnUnseenRows(ErrorBasis::Folds, std::vector<double>(samples.rows()), samples,
                                     indicesBelow<std::uint32_t>(samples.rows()), 1);
        };
        const ExpectedError once = measured();
        BLOCKFIT_NEAR(once.standardError, 1 / std::sqrt(2 * 2000), 0.002);
        BLOCKFIT_NEAR(once.upperQuartile, 1.15, 0.06);
        samples.append(Samples(samples));
        BLOCKFIT_NEAR(measured().standardError, once.standardError, 1e-12);
    }

    void foldsKeepTheEndRowsUnlessMostRowsAreEnds() {
        const auto testedOf = [](const Problem& problem) {
            std::set<std::uint32_t> tested;
            for (const auto& fold : interiorFoldsOf(problem, 5, 1)) tested.insert(fold.begin(), fold.end());
            return tested;
        };
        const auto curve = plantedProblem("2*x", {.rows = 30});
        QCOMPARE(testedOf(*curve).size(), 28U);
        for (const std::uint32_t end : endRowsOf(curve->samples.inputs[0])) QVERIFY(!testedOf(*curve).contains(end));
        QCOMPARE(testedOf(*plantedProblem("x + y + z + w", {.rows = 12})).size(), 12U);
    }

    void theCrossValidatedErrorIsThatOfTheFoldsPredictions() {
        const auto problem = plantedProblem("2.3*x", {.rows = 40, .noise = 0.5});
        const Samples& samples = problem->samples;
        const SearchOptions options{.seconds = 1000, .maxEvaluations = 20000};
        std::vector<double> misses;
        for (const auto& fold : interiorFoldsOf(*problem, 5, options.seed)) {
            double across = 0;
            double squares = 0;
            for (std::uint32_t row = 0; row < samples.rows(); ++row) {
                if (std::ranges::count(fold, row) > 0) continue;
                across += samples.inputs[0][row] * samples.target[row];
                squares += std::pow(samples.inputs[0][row], 2);
            }
            for (const std::uint32_t row : fold)
                misses.push_back(samples.target[row] - across / squares * samples.inputs[0][row]);
        }
        const ExpectedError error = discover(*problem, options).best().expected;
        QCOMPARE(error.errors.rows, misses.size());
        BLOCKFIT_NEAR(error.errors.rmse, rootMeanSquareOf(misses), 0.005);
    }

    void aRivalComesWithWhereToMeasure() {
        const Summary summary =
            found(*plantedProblem("2.6*x/(0.9 + x)", {.rows = 8, .low = 0.1, .high = 2, .noise = 0.05}));
        const Rival& rival = summary.rivals.at(0);
        const double apart = std::abs(evaluateAt(rival.model.expression, rival.point) -
                                      evaluateAt(summary.best().expression, rival.point));
        BLOCKFIT_NEAR(apart / summary.best().noise.absolute, rival.deviations, 0.1);
    }

    void theNextMeasurementIsAtAPossibleSetting() {
        const auto problem = plantedProblem("x", {.rows = 12, .noise = 0.05});
        Samples& samples = problem->samples;
        for (std::size_t row = 0; row < samples.rows(); ++row) {
            const double humidity = 7 * static_cast<double>(row) + 20;
            samples.target[row] += 2.6 * humidity / (60 + humidity) - std::exchange(samples.inputs[0][row], humidity);
        }
        problem->inputs[0] = {"x", "x", 20, 97, "%"};
        const Summary summary = found(*problem);
        QVERIFY(!summary.rivals.empty());
        for (const Rival& rival : summary.rivals)
            QVERIFY(rival.point[0] >= 20 && rival.point[0] <= 100 && isInteger(rival.point[0]));
    }

    void twoParallelBranchesAreNoNoise() {
        const auto problem = plantedProblem("2*x", {.rows = 90, .low = 0, .high = 10, .noise = 0.3});
        for (std::size_t row = 0; row < 90; ++row) problem->samples.target[row] += row % 10 < 3 ? 9 : 0;
        QCOMPARE(found(*problem).finding, Finding::Approximate);
    }

    void censoredRowsCountInThePosterior() {
        const auto problem = plantedProblem("21*exp(-0.2*x)", {.rows = 12, .low = 0, .high = 16, .noise = 0.1});
        problem->incomplete = {
            .inputs = {{22, 26, 30}}, .target = {0.5, 0.5, 0.5}, .censoring = std::vector(3, Censoring::Below)};
        const Summary summary = found(*problem, 80000);
        QVERIFY2(summary.probability > 0.5, qPrintable(textIn(summary.best().expression)));
    }

    void aYearToTheSixtiethPowerIsNoRivalOfGrowth() {
        const auto problem =
            plantedProblem("50*exp(0.03*(x - 1990))", {.rows = 31, .low = 1990, .high = 2020, .noise = 1.4});
        const Summary summary = found(*problem, 90000);
        QVERIFY(summary.probability > 0.5);
        const Study study(problem, std::make_shared<RowSplit>(splitFor(*problem, {})), summary.best());
        QCOMPARE(estimatesOf(study, {summary.best()}).numbers.front().meaning, "the value at 1990");
    }

    void theNoiseIsOverTheDegreesOfFreedom() {
        const Model best = found(*plantedProblem("7.3 - 1.7*x", {.rows = 10, .noise = 0.1})).best();
        BLOCKFIT_NEAR(best.noise.absolute, best.overall().rmse * std::sqrt(10.0 / 8), 1e-6);
    }

    void aRoundCoefficientKeepsItsUncertainty() {
        const auto problem = plantedProblem("x", {.rows = 400, .noise = 0.01});
        const Summary summary = found(*problem);
        QCOMPARE(textIn(summary.best().expression), "x");
        const Bounds band = Intervals({summary.best(), true}, *problem).at({{3}}, 1, {0.95, IntervalKind::Confidence});
        BLOCKFIT_NEAR(band.upper[0] - band.lower[0], 2 * 1.97 * 0.01 * 3 / std::sqrt(400 * 3), 5e-4);
    }

    void gapsInUnusedInputsCostNoRows() {
        const auto problem = plantedProblem("1.7*x + 0*y", {.rows = 30, .noise = 0.3});
        problem->incomplete = plantedRows("1.7*x + 0*y", {.rows = 30000, .noise = 0.3, .seed = 2});
        std::ranges::fill(problem->incomplete.inputs[1], std::numeric_limits<double>::quiet_NaN());
        BLOCKFIT_NEAR(evaluateAt(found(*problem).best().expression, std::array{1.0, 0.0}), 1.7, 0.003);
    }
};

BLOCKFIT_TEST(MeasuredTest);
#include "measured_test.moc"
