#include "core/base/distributions.h"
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
    static double halfWidth(const Model& model, const Samples& samples, double x, IntervalKind kind = {}) {
        const Bounds bounds = Intervals(model, {.samples = samples}).at({{x}}, 1, {0.9, kind});
        return (bounds.upper[0] - bounds.lower[0]) / 2;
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
        model.expected = {ErrorBasis::Folds, {.rows = 400, .rmse = 0.05, .maxError = 0.2}};
        QCOMPARE(halfWidth(model, samples, 0), plain);
        model.expected.errors = {.rows = 400, .rmse = 0.3, .maxError = 0.9};
        QCOMPARE(halfWidth(model, samples, 0), 1.5 * plain);
        model.expected.basis = ErrorBasis::HeldOut;
        BLOCKFIT_NEAR(halfWidth(model, samples, 0), 1.649 * 0.3, 0.005);

        for (const int row : {7, 70, 170, 270}) samples.target[row] += 100;
        model.expected.errors = {.rows = 400, .rmse = 10.01, .maxError = 100.2};
        BLOCKFIT_NEAR(halfWidth(model, samples, 0), plain, 0.005);
    }

    void anExactLawHasNoWidth() {
        const Model model{.expression = formulaIn("2*x"), .noise = {.exact = true}};
        QCOMPARE(halfWidth(model, plantedRows("2*x"), 1), 0.0);
    }

    void twoRowsGiveALineNoInterval() {
        const Intervals intervals({formulaIn("1.0 + 2.0*x")}, {.samples = {{{1, 2}}, {3, 5}}});
        QVERIFY(!intervals.known() && std::isnan(intervals.at({{1.5}}, 1, {}).lower[0]));
    }

    void refusesALevelThatIsNoChance() {
        const Intervals intervals(lineThrough(sixRows()), {.samples = sixRows()});
        for (const double level : {0.0, 1.0, 90.0})
            VERIFY_CONTAINS(messageOf<InputError>([&] { (void)intervals.at({{1}}, 1, {level}); }), "between 0 and 1");
    }
};

BLOCKFIT_TEST(IntervalsTest);
#include "intervals_test.moc"
