#include "core/base/indices.h"
#include "core/form/convert.h"
#include "core/score/residuals.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

class NoiseTest : public QObject {
    Q_OBJECT

    static NoiseFit noiseOf(const Samples& samples, const QString& formula) {
        return Objective(samples).ranked(formulaIn(formula)).noise;
    }
    static Residuals::Kind kindOf(const Samples& samples, const QString& formula, const RowContext& context = {}) {
        const Objective objective(samples);
        return examineResiduals(objective, objective.ranked(formulaIn(formula)), context).kind;
    }
    /// Each row so many times, with fresh noise on each reading.
    static Samples repeated(const Samples& samples, int times, double noise) {
        Samples all = samples;
        for (int time = 1; time < times; ++time) all.append(samples);
        Random random(3);
        for (double& value : all.target) value += noise * random.normal();
        return all;
    }

private slots:
    void tellsAbsoluteFromRelativeNoise() {
        const NoiseFit absolute = noiseOf(plantedRows("exp(2*x)", {.rows = 1000, .noise = 0.5}), "exp(2*x)");
        BLOCKFIT_NEAR(absolute.absolute, 0.5, 0.04);
        QCOMPARE(absolute.relative, 0.0);
        Samples samples = plantedRows("exp(2*x)", {.rows = 1000});
        Random random(2);
        for (double& value : samples.target) value *= 1 + 0.05 * random.normal();
        const NoiseFit relative = noiseOf(samples, "exp(2*x)");
        BLOCKFIT_NEAR(relative.relative, 0.05, 0.005);
        QVERIFY(!relative.exact && relative.absolute < 0.001);
    }

    void scatteredOutliersAreSetApart() {
        Samples samples = plantedRows("x");
        samples.target[7] = 40;
        samples.target[90] -= 3;
        const NoiseFit noise = noiseOf(samples, "x");
        QVERIFY(noise.exact);
        QCOMPARE(outlierRows(formulaIn("x"), noise, samples), (std::vector<std::uint32_t>{7, 90}));
    }

    void rowsThatDeviateTogetherAreNoOutliers() {
        const NoiseFit noise = noiseOf(plantedRows("abs(x - 2.7) + x - 2.7"), "0*x");
        QVERIFY(!noise.exact);
        QCOMPARE(noise.outliers, 0U);
    }

    void roundedReadingsAreMetNoCloserThanTheirStep() {
        Samples samples = plantedRows("1.1*x", {.rows = 400, .low = 0, .high = 10, .noise = 0.03});
        for (double& value : samples.target) value = std::round(value);
        const NoiseFit stairs = noiseOf(samples, "floor(1.1*x + 0.5)");
        QVERIFY(!stairs.exact);
        QVERIFY(stairs.absolute > 1 / std::sqrt(12.0));
        QVERIFY(noiseOf(samples, "1.1*x").nats < stairs.nats);

        samples.target = evaluate(formulaIn("floor(1.1*x + 0.5)"), samples.inputs, samples.rows());
        QVERIFY(noiseOf(samples, "floor(1.1*x + 0.5)").exactOnEveryRow());
    }

    void theWayBackOfASweepIsASecondBranch_data() {
        QTest::addColumn<double>("shift");
        QTest::newRow("the same settings") << 0.0;
        QTest::newRow("settings in between") << 0.05;
    }

    void theWayBackOfASweepIsASecondBranch() {
        QFETCH(double, shift);
        const RowContext context{.places = indicesBelow<std::uint32_t>(400)};
        const auto loop = [shift](double halfWidth) {
            Samples samples{Columns(1)};
            Random random(1);
            for (int row = 0; row < 400; ++row) {
                const double x = row < 200 ? (row - 100) / 10.0 : (299 - row) / 10.0 + shift;
                samples.inputs[0].push_back(x);
                samples.target.push_back(std::tanh(x + (row < 200 ? -halfWidth : halfWidth)) + 0.01 * random.normal());
            }
            return samples;
        };
        QCOMPARE(noiseOf(loop(1), "tanh(x - 1.0)").outliers, 0U);
        QCOMPARE(kindOf(loop(1), "tanh(x - 1.0)", context), Residuals::Kind::BranchesByDirection);
        QCOMPARE(kindOf(loop(1), "tanh(x)", context), Residuals::Kind::BranchesByDirection);
        QVERIFY(Residuals{kindOf(loop(0), "tanh(x)", context)}.areNoise());
        QCOMPARE(kindOf(loop(0), "0.2*x", context), Residuals::Kind::TrendAlongInput);
    }

    void orderlyOutliersAreStructure() {
        const RowContext context{.places = indicesBelow<std::uint32_t>(200)};
        const auto with = [](std::size_t stride, bool onACurve) {
            Samples samples = plantedRows("x", {.noise = 0.1});
            Random random(2);
            for (std::size_t row = 5; row < 5 + 12 * stride; row += stride)
                samples.target[row] += onACurve ? 4 : random.uniform(2, 9) * (random.chance(0.5) ? 1 : -1);
            return samples;
        };
        QCOMPARE(kindOf(with(1, false), "x", context), Residuals::Kind::OutliersInARun);
        QCOMPARE(kindOf(with(15, true), "x", context), Residuals::Kind::OutliersOnACurve);
        QCOMPARE(kindOf(with(15, false), "x", context), Residuals::Kind::NoPatternOnCloseRows);
    }

    void copiesAreNoEvidence() {
        const Samples samples = plantedRows("x", {.rows = 30, .noise = 0.5});
        const NoiseFit once = noiseOf(samples, "x");
        const NoiseFit copied = noiseOf(repeated(samples, 5, 0), "x");
        BLOCKFIT_NEAR(copied.evidence, once.evidence, 1e-9);
        BLOCKFIT_NEAR(copied.nats - noiseOf(repeated(samples, 5, 0), "0.9*x").nats,
                      once.nats - noiseOf(samples, "0.9*x").nats, 1e-6);
    }

    void replicatesCountAsFarAsTheyDiffer() {
        const Samples designPoints = plantedRows("x", {.rows = 30, .noise = 0.5});
        BLOCKFIT_NEAR(noiseOf(repeated(designPoints, 4, 0.01), "x").evidence, 30.0, 1);
        // A little misfit stays possible.
        BLOCKFIT_NEAR(noiseOf(repeated(plantedRows("x", {.rows = 30}), 4, 0.5), "x").evidence, 117.0, 3);
    }

    void smoothMisfitIsLittleEvidence() {
        const NoiseFit noise = noiseOf(plantedRows("x + sin(3*x)", {.noise = 0.05}), "x");
        QVERIFY(noise.misfit > 0.9 && noise.evidence < 50);
    }

    void noiseNeedsPositiveEvidence() {
        using Kind = Residuals::Kind;
        QCOMPARE(kindOf(plantedRows("x*y", {.noise = 0.3}), "x*y"), Kind::NoPatternOnCloseRows);
        QCOMPARE(kindOf(plantedRows("x*y", {.rows = 15, .noise = 0.3}), "x*y"), Kind::RowsTooFarApart);
        QCOMPARE(kindOf(repeated(plantedRows("x", {.rows = 6}), 3, 0.3), "x"), Kind::WithinReplicates);
        QCOMPARE(kindOf(repeated(plantedRows("x", {.rows = 6, .noise = 0.3}), 3, 0.01), "x"), Kind::AboveReplicates);
        Samples samples = plantedRows("x", {.rows = 12, .noise = 0.3});
        samples.weights.resize(12, 1 / 0.3);
        QCOMPARE(kindOf(samples, "x", {.hasErrorBars = true}), Kind::WithinErrorBars);
        samples.weights.assign(12, 1 / 0.03);
        QCOMPARE(kindOf(samples, "x", {.hasErrorBars = true}), Kind::AboveErrorBars);
    }

    void aPatternIsNamed() {
        using Kind = Residuals::Kind;
        QCOMPARE(kindOf(plantedRows("3*x + sin(y)", {.noise = 0.5}), "3*x"), Kind::TrendAlongInput);
        QCOMPARE(kindOf(plantedRows("9*x + sin(2*x)*sin(2*y)", {.rows = 600, .noise = 0.5}), "9*x"),
                 Kind::NeighboursAgree);
        Samples counted = plantedRows("x", {.rows = 60});
        Label batch{"batch"};
        for (std::uint32_t row = 0; row < 60; ++row) {
            counted.inputs[0][row] = row;
            counted.target[row] = row + (row % 2 == 0 ? 1.0 : -1.0);
            batch.codes.push_back(row % 2);
        }
        QCOMPARE(kindOf(counted, "x"), Kind::CycleAlongInput);
        QCOMPARE(kindOf(counted, "x", {{batch}}), Kind::ByLabel);
    }
};

BLOCKFIT_TEST(NoiseTest);
#include "noise_test.moc"
