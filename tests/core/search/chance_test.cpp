#include "core/base/statistics.h"
#include "core/fit/logistic.h"
#include "core/score/chance.h"
#include "core/search/discover.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

#include <numbers>
#include <numeric>

using namespace blockfit;
using namespace blockfit::testing;

/// Targets of 0 and 1.
class ChanceTest : public QObject {
    Q_OBJECT

    static std::shared_ptr<Problem> outcomesOf(const QString& logOdds, const Planting& planting) {
        auto problem = plantedProblem(logOdds, planting);
        Random random(7);
        for (double& value : problem->samples.target) value = random.chance(1 / (1 + std::exp(-value))) ? 1 : 0;
        problem->target.max = 1;
        return problem;
    }
    static Summary found(const Problem& problem) {
        return discover(problem, {.seconds = 1000, .maxEvaluations = 20000});
    }

private slots:
    void findsThePredictor_data() {
        QTest::addColumn<QString>("logOdds");
        QTest::newRow("a line") << "0.5 + 1.2*x";
        QTest::newRow("two inputs of four") << "x - 1.5*w";
        QTest::newRow("a window") << "2 - x^2";
        QTest::newRow("an interaction alone") << "x*y";
    }

    void findsThePredictor() {
        QFETCH(QString, logOdds);
        const auto problem = outcomesOf(logOdds, {.rows = 400});
        Summary summary = found(*problem);
        const Samples fresh = plantedRows("1/(1 + exp(-(" + logOdds + ")))", {.seed = 2});
        const Expression& best = summary.best().expression;
        QVERIFY2(errorsOf(evaluate(best, fresh.inputs, fresh.rows()), fresh.target, 1).rmse < 0.05,
                 qPrintable(textIn(best)));
        QCOMPARE(best.variables(), formulaIn(logOdds).variables());
        summary.forEachModel([](const Model& model) {
            for (const double far : {-1e3, -20.0, 20.0, 1e3}) {
                const double chance = evaluateAt(model.expression, std::vector(4, far));
                QVERIFY2(!(chance < 0 || chance > 1), qPrintable(textIn(model.expression)));
            }
        });
    }

    void separationIsNeverExact() {
        const Summary few = found(*outcomesOf("1e9*x", {.rows = 30}));
        QVERIFY(logitOf(few.best().expression));
        QVERIFY(evaluateAt(few.best().expression, std::vector{0.3}) < 0.99);
        const Summary many = found(*outcomesOf("1e9*x", {.rows = 2000}));
        // No number of rows tells a step from a steep enough curve, so both are shown.
        QVERIFY(many.best().overall().rmse < 0.02 && !many.rivals.empty());
        QCOMPARE(std::min(many.best().overall().rmse, many.rivals[0].model.overall().rmse), 0.0);
        for (const Summary* summary : {&few, &many}) {
            QCOMPARE(summary->finding, Finding::Approximate);
            QVERIFY(summary->grounds.starts_with("It separates"));
        }
    }

    void onlyAProvedChanceMayStand() {
        QVERIFY(isAlwaysAChance(formulaIn("0.8/(1 + exp(2.0*x))")));
        QVERIFY(isAlwaysAChance(formulaIn("exp(-0.3*x^2)")));
        QVERIFY(!isAlwaysAChance(formulaIn("1.01/(1 + exp(2.0*x))")));
        QVERIFY(!mayStandAsAChance(formulaIn("0.1*x"), Source::BlockBuilding));
        QVERIFY(mayStandAsAChance(formulaIn("0.1*x"), Source::TypedFormula));
    }

    void fitAndEvidenceAgreeWithQuadrature() {
        const Samples samples = outcomesOf("0.5 + x", {.rows = 100})->samples;
        const std::vector<double>& x = samples.inputs[0];
        const double mean = std::reduce(x.begin(), x.end()) / 100;
        const double scale = 1.25 / spreadOf(x);
        const auto likelihood = [&](double level, double slope) {
            double product = 1;
            for (std::size_t row = 0; row < x.size(); ++row)
                product /= 1 + std::exp((1 - 2 * samples.target[row]) * (level + slope * (x[row] - mean)));
            return product;
        };
        Budget budget;
        const Expression fit = fittedLogit(formulaIn("0.0 + 0.0*x"), samples, budget);
        const double slope = fit.fittedValues()[1];
        const double level = fit.fittedValues()[0] + slope * mean;
        const double levelVariance = 2.5 * 2.5 + level * level + std::pow(slope * spreadOf(x), 2);

        double evidence = 0;
        std::pair<double, double> mode;
        for (int i = -100; i <= 150; ++i) {
            for (int j = 0; j <= 150; ++j) {
                const double a = 0.02 * i;
                const double b = 0.02 * j;
                const double density = likelihood(a, b) / (std::numbers::pi * scale * (1 + b * b / (scale * scale)));
                mode = std::max(mode, {density, b});
                evidence += 0.02 * 0.02 * density / std::sqrt(2 * std::numbers::pi * levelVariance);
            }
        }
        BLOCKFIT_NEAR(slope, mode.second, 0.02);
        BLOCKFIT_NEAR(occamFactorOfLogit(fit, samples), std::log(likelihood(level, slope) / evidence), 0.3);
    }
};

BLOCKFIT_TEST(ChanceTest);
#include "chance_test.moc"
