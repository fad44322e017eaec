#include "core/base/distributions.h"
#include "core/base/statistics.h"
#include "core/formula/parameters.h"
#include "core/inference/intervals.h"
#include "tests/support/scratch.h"
#include "tests/support/test_registry.h"
#include "tests/support/worktable.h"

#include <cmath>
#include <numeric>

using namespace blockfit;
using namespace blockfit::testing;

class IntervalsTest : public QObject {
    Q_OBJECT

    static Samples sixRows() { return {{{1, 2, 3, 4, 5, 6}}, {2.1, 3.9, 6.2, 7.8, 10.3, 11.7}}; }

    static Model lineThrough(const Samples& samples) {
        const Problem problem{.inputs = {{"x", "x", 1, 6}}, .target = {"f", "f"}, .samples = samples};
        return withOwnFormula(equationFor(std::make_shared<const Problem>(problem)), "a + b*x").equation.model();
    }
    static double halfWidthOf(const ModelAverage& average, const Samples& samples, double x, IntervalKind kind = {}) {
        const Bounds bounds = Intervals(average, {.samples = samples}).at({{x}}, 1, {0.9, kind});
        return (bounds.upper[0] - bounds.lower[0]) / 2;
    }
    static double halfWidth(const Model& model, const Samples& samples, double x, IntervalKind kind = {}) {
        return halfWidthOf({model}, samples, x, kind);
    }
    /// With its parameters named, so that its exact numbers stay exact.
    static Rival shapeWithOdds(const QString& formula, double odds) {
        return {{withAllNamed(formulaIn(formula), {})}, -std::log(odds)};
    }
    static double halfWidth(const Samples& samples, double x, IntervalKind kind = {}) {
        return halfWidth(lineThrough(samples), samples, x, kind);
    }
    /// t s sqrt(extra + 1/n + (x - mean)^2/Sxx), as in any textbook.
    static double textbookWidth(const Samples& samples, double t, double x, double extra) {
        const std::vector<double>& xs = samples.inputs[0];
        const auto n = static_cast<double>(xs.size());
        const double meanX = std::reduce(xs.begin(), xs.end()) / n;
        const double meanY = std::reduce(samples.target.begin(), samples.target.end()) / n;
        double sxx = 0;
        double sxy = 0;
        double syy = 0;
        for (std::size_t i = 0; i < xs.size(); ++i) {
            sxx += std::pow(xs[i] - meanX, 2);
            sxy += (xs[i] - meanX) * (samples.target[i] - meanY);
            syy += std::pow(samples.target[i] - meanY, 2);
        }
        return t * std::sqrt((syy - sxy * sxy / sxx) / (n - 2) * (extra + 1 / n + std::pow(x - meanX, 2) / sxx));
    }

private slots:
    void studentsQuantilesAreThoseOfTheTables() {
        BLOCKFIT_NEAR(tQuantile(0.95, 1), 12.7062047, 1e-6);
        BLOCKFIT_NEAR(tQuantile(0.9, 4), 2.13184679, 1e-7);
        BLOCKFIT_NEAR(tQuantile(0.99, 30), 2.74999565, 1e-7);
        BLOCKFIT_NEAR(tQuantile(0.95, 1e9), 1.95996398, 1e-4);
        BLOCKFIT_NEAR(fisherTail(3.3258345, 5, 10), 0.05, 1e-7);
    }

    void aLineHasTheTextbookIntervals() {
        for (const double x : {3.5, 1.0, 20.0}) {
            BLOCKFIT_NEAR(halfWidth(sixRows(), x), textbookWidth(sixRows(), 2.13184679, x, 1), 1e-6);
            BLOCKFIT_NEAR(halfWidth(sixRows(), x, IntervalKind::Confidence), textbookWidth(sixRows(), 2.13184679, x, 0),
                          1e-6);
        }
    }

    void trueReplicatesCountInFull() {
        Samples twice = sixRows();
        twice.append({twice.inputs, {1.8, 4.2, 5.9, 8.1, 9.9, 12.2}});
        BLOCKFIT_NEAR(halfWidth(twice, 8), textbookWidth(twice, 1.81246112, 8, 1), 1e-6);
    }

    void copiesAndRepeatedReadingsAddNothing() {
        Samples copied = sixRows();
        for (int copy = 0; copy < 4; ++copy) copied.append(sixRows());
        Samples reread = copied;
        Random random(1);
        for (double& value : reread.target) value += 0.002 * random.normal();
        for (const IntervalKind kind : {IntervalKind::Prediction, IntervalKind::Confidence}) {
            BLOCKFIT_NEAR(halfWidth(copied, 8, kind), halfWidth(sixRows(), 8, kind), 1e-7);
            BLOCKFIT_NEAR(halfWidth(reread, 8, kind), halfWidth(sixRows(), 8, kind), 0.01);
        }
    }

    void unitsAndTheScaleOfWeightsPlayNoPart() {
        Samples scaled = sixRows();
        for (double& value : scaled.target) value *= 1e200;
        const Model line = lineThrough(sixRows());
        const Model large{Expression::number(1e200) * line.expression};
        BLOCKFIT_NEAR(halfWidth(large, scaled, 8, IntervalKind::Prediction) / 1e200, halfWidth(sixRows(), 8), 1e-7);
        Samples weighted = sixRows();
        weighted.weights.assign(6, 1e4);
        BLOCKFIT_NEAR(halfWidth(weighted, 8), halfWidth(sixRows(), 8), 1e-7);
    }

    void followsNoiseThatGrowsWithTheValue_data() {
        QTest::addColumn<bool>("errorBars");
        QTest::newRow("relative noise") << false;
        QTest::newRow("error bars") << true;
    }
    void followsNoiseThatGrowsWithTheValue() {
        QFETCH(bool, errorBars);
        Samples samples = plantedRows("2*x", {.rows = 3000, .low = 1, .high = 100});
        Random random(2);
        for (double& value : samples.target) {
            if (errorBars) samples.weights.push_back(1 / (0.05 * value));
            value *= 1 + 0.05 * random.normal();
        }
        const Model model{.expression = formulaIn("2.0*x"), .noise = {.relative = errorBars ? 0 : 0.05}};
        for (const double x : {20.0, 90.0}) BLOCKFIT_NEAR(halfWidth(model, samples, x) / (1.645 * 0.1 * x), 1.0, 0.1);
    }

    void widensToTheErrorOnUnseenRowsButNotForOutliers() {
        Samples samples = plantedRows("2*x", {.rows = 400, .noise = 0.1});
        Model model{.expression = formulaIn("2.0*x"), .noise = {.absolute = 0.1, .outlierLimit = outlierDeviations}};
        const double plain = halfWidth(model, samples, 0);
        const auto widthAfter = [&](ErrorBasis basis, double rmse, double upperQuartile) {
            model.expected = {.basis = basis, .errors = {.rows = 400, .rmse = rmse}, .upperQuartile = upperQuartile};
            return halfWidthOf({model, true}, samples, 0);
        };
        QCOMPARE(widthAfter(ErrorBasis::Folds, 0.05, 0.0575), plain);
        for (const ErrorBasis basis : {ErrorBasis::Folds, ErrorBasis::HeldOut})
            BLOCKFIT_NEAR(widthAfter(basis, 0.3, 0.4), 1.649 * 0.3, 0.005);
        QCOMPARE(halfWidth(model, samples, 0), plain);  // for a formula that the user picked

        BLOCKFIT_NEAR(widthAfter(ErrorBasis::Folds, 17, 0.23), 2 * plain, 0.03);  // one fold was wild
        for (const int row : {7, 70, 170, 270}) samples.target[row] += 100;
        BLOCKFIT_NEAR(widthAfter(ErrorBasis::HeldOut, 10.01, 0.115), plain, 0.01);
    }

    void studentsTailIsThatOfTheTables() {
        for (const double freedom : {1.0, 4.5, 30.0, HUGE_VAL})
            for (const double level : {0.1, 0.9, 0.9999}) {
                BLOCKFIT_NEAR(StudentTail(freedom)(tQuantile(level, freedom)), (1 - level) / 2, 1e-8);
                BLOCKFIT_NEAR(StudentTail(freedom)(-tQuantile(level, freedom)), (1 + level) / 2, 1e-8);
            }
    }

    void aMixtureLeavesTheRightShareBeyondEachBound_data() {
        QTest::addColumn<int>("noise");
        QTest::addColumn<bool>("ofMean");
        QTest::newRow("plain") << static_cast<int>(NoiseKind::Gaussian) << false;
        QTest::newRow("logarithmic") << static_cast<int>(NoiseKind::Logarithmic) << false;
        QTest::newRow("a count's mean") << static_cast<int>(NoiseKind::Counts) << true;
        QTest::newRow("a count") << static_cast<int>(NoiseKind::Counts) << false;
        QTest::newRow("a chance") << static_cast<int>(NoiseKind::YesOrNo) << true;
        QTest::newRow("an outcome") << static_cast<int>(NoiseKind::YesOrNo) << false;
    }
    void aMixtureLeavesTheRightShareBeyondEachBound() {
        QFETCH(int, noise);
        QFETCH(bool, ofMean);
        const ErrorScale scale{static_cast<NoiseKind>(noise),
                               ofMean ? IntervalKind::Confidence : IntervalKind::Prediction};
        const StudentTail normal(HUGE_VAL);
        const double reach = tQuantile(0.9, HUGE_VAL);
        std::vector<MixtureComponent> components{{3, 0.2, 0.15}, {1, 0.7, 0.1}};
        std::vector<double> draws;
        Random random(1);
        for (MixtureComponent& each : components) {
            each.scale = scale;
            each.tail = &normal;
            each.lower = scale.moved(each.value, -reach * each.deviation);
            each.upper = scale.moved(each.value, reach * each.deviation);
            for (int i = 0; i < 50000 * each.weight; ++i)
                draws.push_back(scale.moved(each.value, each.deviation * random.normal()));
        }
        const auto [lower, upper] = intervalOfMixture(components, 0.9);
        BLOCKFIT_NEAR(lower, quantile(draws, 0.05), 0.003);
        BLOCKFIT_NEAR(upper, quantile(draws, 0.95), 0.003);
    }

    void doubtAboutTheShapeWidensBeyondTheRows() {
        const Samples samples = plantedRows("2*x", {.rows = 30, .low = 1, .high = 2, .noise = 0.1});
        const Model line{formulaIn("2.0*x")};
        const Rival bent = shapeWithOdds("2.0*x + x^8/10000", 1);
        for (const IntervalKind kind : {IntervalKind::Prediction, IntervalKind::Confidence}) {
            QVERIFY(halfWidthOf({line, true, {bent}}, samples, 1.5, kind) < 1.1 * halfWidth(line, samples, 1.5, kind));
            // Far apart, each of two equal shapes gives one bound: that of its own 80% interval.
            const Bounds far = Intervals({line, true, {bent}}, {.samples = samples}).at({{5}}, 1, {0.9, kind});
            BLOCKFIT_NEAR(far.lower[0], Intervals({line}, {.samples = samples}).at({{5}}, 1, {0.8, kind}).lower[0],
                          1e-5);
            BLOCKFIT_NEAR(far.upper[0],
                          Intervals({bent.model}, {.samples = samples}).at({{5}}, 1, {0.8, kind}).upper[0], 1e-5);
        }
    }

    void anUnlikelyRecommendationLiesWithinItsInterval() {
        const ModelAverage average{{formulaIn("2.0*x")}, true, {shapeWithOdds("2.0*x + x^8/10000", 1e3)}};
        const Samples samples = plantedRows("2*x", {.rows = 30, .low = 1, .high = 2, .noise = 0.1});
        QCOMPARE(Intervals(average, {.samples = samples}).at({{5}}, 1, {}).lower[0], 10.0);
    }

    void leavesOutShapesThatSayNothingThere() {
        Samples samples = sixRows();
        samples.inputs.push_back({1, 0, 1, 0, 1, 0});
        const Model line = lineThrough(sixRows());
        const auto upperWith = [&](const QString& other, double odds) {
            const Intervals intervals({line, true, {shapeWithOdds(other, odds)}}, {.samples = samples});
            return intervals.at({{20}, {}}, 1, {}).upper[0];
        };
        const double alone = Intervals({line}, {.samples = samples}).at({{20}}, 1, {}).upper[0];
        QCOMPARE(upperWith("2.0*x + sqrt(10 - x)/100", 3), alone);
        QCOMPARE(upperWith("2.0*x + 0.01*y", 3), alone);
        QCOMPARE(upperWith("2.0*x + 1.5*max(x - 10, 0)", 0.3), alone);
        QVERIFY(std::isnan(upperWith("2.0*x + 1.5*max(x - 10, 0)", 3)));
    }

    void aSampleOfALargeTableGivesOtherShapesTheirOwnWidth() {
        const Samples samples = plantedRows("2*x", {.rows = 80000, .noise = 0.1});
        const Model line{formulaIn("2.0*x")};
        const double mixed = halfWidthOf({line, true, {{line, -5}}}, samples, 9, IntervalKind::Confidence);
        BLOCKFIT_NEAR(mixed / halfWidth(line, samples, 9, IntervalKind::Confidence), 1.0, 0.03);
    }

    void anExactLawHasNoWidth() {
        const Model model{.expression = formulaIn("2*x"), .noise = {.exact = true}};
        QCOMPARE(halfWidth(model, plantedRows("2*x"), 1), 0.0);
    }

    void twoRowsGiveALineNoInterval() {
        const Intervals intervals({{formulaIn("1.0 + 2.0*x")}}, {.samples = {{{1, 2}}, {3, 5}}});
        QVERIFY(!intervals.known() && std::isnan(intervals.at({{1.5}}, 1, {}).lower[0]));
    }

    void refusesALevelThatIsNoChance() {
        const Intervals intervals({lineThrough(sixRows())}, {.samples = sixRows()});
        for (const double level : {0.0, 1.0, 90.0})
            VERIFY_CONTAINS(messageOf<InputError>([&] { (void)intervals.at({{1}}, 1, {level}); }), "between 0 and 1");
    }
};

BLOCKFIT_TEST(IntervalsTest);
#include "intervals_test.moc"
