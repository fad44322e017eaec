#include "core/fit/likelihood/fit.h"
#include "core/form/convert.h"
#include "core/form/normalize.h"
#include "core/score/grammar.h"
#include "core/score/occam.h"
#include "core/score/posterior.h"
#include "core/score/prior.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

#include <algorithm>

using namespace blockfit;
using namespace blockfit::testing;

class PosteriorTest : public QObject {
    Q_OBJECT

    static double natsOf(const QString& formula, std::size_t inputs, const Grammar& grammar = Grammar::ofLaws()) {
        Form shape = withScalesFree(toForm(formulaIn(formula)));
        normalize(shape, Positivity(plantedSymbols.size(), true));
        return grammar.natsOf(shape, inputs);
    }
    static Ranked fittedAndRanked(const Objective& objective, const QString& start) {
        return objective.ranked(fitLeastSquares(formulaIn(start), objective.samples(), {}).expression);
    }
    static std::vector<Ranked> allRanked(const Objective& objective, const QStringList& starts) {
        std::vector<Ranked> models;
        for (const QString& start : starts) models.push_back(fittedAndRanked(objective, start));
        std::ranges::sort(models, {}, &Ranked::length);
        return models;
    }
    static Posterior posteriorOf(const std::vector<Ranked>& models, const Objective& objective) {
        std::vector<const Ranked*> contenders;
        contenders.reserve(models.size());
        for (const Ranked& model : models) contenders.push_back(&model);
        return {contenders, objective};
    }

private slots:
    void theGrammarIsAProbability() {
        // These are its commonest shapes, so they must hold much of its mass, and cannot hold more than all.
        double total = 0;
        for (const char* part : {"x", "1/x", "x^2", "1/x^2", "x^3", "sqrt(x)", "x^1.37", "exp(0.3*x)", "log(0.3*x)",
                                 "1/(1 + 0.3*x)", "x/(1 + 0.3*x)", "sqrt(1 + 0.3*x)", "x*exp(0.3*x)"})
            for (const char* constant : {"", "2.7 + "})
                total += std::exp(-natsOf(QString(constant) + "1.3*" + part, 1));
        QVERIFY2(total > 0.4 && total < 1, qPrintable(QString::number(total)));
    }

    void theGrammarLearnsFromAFormulasOwnChoices() {
        const double first = natsOf("1.1 + 1.2*log(x) + 1.3*y", 2) - natsOf("1.1 + 1.2*x + 1.3*y", 2);
        const double second = natsOf("1.1 + 1.2*log(x) + 1.3*log(y)", 2) - natsOf("1.1 + 1.2*log(x) + 1.3*y", 2);
        QVERIFY(first > second + 1);
    }

    void aPlaneIsASurfaceAndAProductIsALaw() {
        const QString plane = "1.1 + 1.2*x + 1.3*y + 1.4*z + 1.5*w";
        QVERIFY(natsOf(plane, 4, Grammar::ofSurfaces()) < natsOf(plane, 4) - 3);
        QVERIFY(natsOf("1.2*x*y/z", 3) < natsOf("1.2*x*y/z", 3, Grammar::ofSurfaces()) - 3);
    }

    /// For one linear constant, Laplace's approximation is exact, and the factor has a closed form.
    void theOccamFactorIsThatOfALinearModel() {
        const Samples samples = plantedRows("1.7*x", {.rows = 40, .noise = 0.5});
        double across = 0;
        double squares = 0;
        double ofTarget = 0;
        for (std::size_t row = 0; row < samples.rows(); ++row) {
            across += samples.inputs[0][row] * samples.target[row];
            squares += std::pow(samples.inputs[0][row], 2);
            ofTarget += std::pow(samples.target[row], 2);
        }
        const double slope = across / squares;
        const double variance = (ofTarget - slope * across) / 40;
        const double gain = 1.5;
        const double expected = std::log(1 + 40 * std::expm1(2 * gain) + slope * slope * squares / variance) / 2;
        const Rows rows(samples);
        NoiseFit noise;
        noise.evidence = 40;
        const Expression line = Expression::parameter(slope) * Expression::variable(0);
        BLOCKFIT_NEAR(OccamFactor(rows, noise, gain).of(line), expected, 1e-6);
        BLOCKFIT_NEAR(OccamFactor(rows, noise, gain).of(toForm(line)), expected, 1e-6);
    }

    void unitsChangeNoOdds() {
        const Samples samples = plantedRows("2.6*x/(0.9 + x)", {.rows = 15, .low = 0.1, .high = 4, .noise = 0.05});
        Samples scaled = samples;
        for (double& value : scaled.inputs[0]) value *= 1000;
        for (double& value : scaled.target) value /= 4184;
        const Objective first(samples);
        const Objective second(scaled);
        BLOCKFIT_NEAR(fittedAndRanked(second, "1.1 + 0.6*log(x)").length(),
                      fittedAndRanked(first, "1.1 + 0.6*log(x)").length(), 1e-3);
        for (const char* start : {"1.2*x^0.43", "2.1 - 2.1*exp(-0.9*x)", "2.9*x/(1 + 1.1*x)"}) {
            const Ranked model = fittedAndRanked(first, start);
            const Expression same =
                model.expression.substituted(std::array{formulaIn("0.001*x")}) * Expression::parameter(1.0 / 4184);
            BLOCKFIT_NEAR(second.ranked(same).length(), model.length(), 1e-3);
        }
    }

    void aCurveThatTurnsAtTheLastRowsIsLessLikely() {
        const Objective objective(plantedRows("x", {.rows = 30, .low = 0, .high = 1, .noise = 0.1}));
        const auto turnsOf = [&](const char* formula) {
            return objective.poles().behaviourOf(toForm(formulaIn(formula))).lateTurns;
        };
        QCOMPARE(turnsOf("x*(2.2 - x)"), 1.0);
        QCOMPARE(turnsOf("x*(1 - x)"), 0.0);
        QCOMPARE(turnsOf("x*(9 - x)"), 0.0);
    }

    void manyRowsOfMisfitAreWorthFew() {
        const Objective objective(plantedRows("x + 0.2*sin(9*x)", {.rows = 2000, .noise = 0.05}));
        BLOCKFIT_NEAR(fittedAndRanked(objective, "1.1*x").temperature, 1 + 2000.0 / 1200, 1e-9);
        QVERIFY(fittedAndRanked(objective, "1.1*x + 0.21*sin(9.01*x)").temperature < 1.05);
    }

    void countsThatAllMissFarGainNothingByAgreeing() {
        Samples samples{{{}}};
        for (int row = 0; row < 35; ++row) {
            samples.inputs[0].push_back(row % 5);
            samples.target.push_back(620 + 40 * (row % 5) + (row * 7) % 33 - 16);
        }
        Assumptions assumptions;
        assumptions.mayBeCounts = true;
        const Objective objective(samples, assumptions);
        QVERIFY(objective.ranked(formulaIn("620.3 + 40.3*x")).length() <
                objective.ranked(formulaIn("420.3 + 40.3*x")).length() - 5);
    }

    void twoWritingsAreOneShapeAndALimitCountsForItsShape() {
        const Objective objective(plantedRows("2.6*x", {.rows = 15, .low = 0.1, .high = 4, .noise = 0.3}));
        std::vector<Ranked> models = allRanked(objective, {"2.5*x", "0.1 + 2.5*x", "2.5*(x + 0.1)", "2.5*x^1.1"});
        const std::size_t shapes = posteriorOf(models, objective).shapes().size();
        const double before = posteriorOf(models, objective).shapes().front().probability;
        QCOMPARE(shapes, 3U);
        models.push_back(objective.ranked(models.front().expression / formulaIn("1 + 1.1e-9*x")));
        const Posterior posterior = posteriorOf(models, objective);
        QCOMPARE(posterior.shapes().size(), 3U);
        QCOMPARE(posterior.recommended().formula, &models.front());
        QVERIFY(posterior.recommended().probability > before);
    }

    void theShortListDiffersAndLeavesRoomForShapesNotMet() {
        const Objective objective(plantedRows("2.6*x/(0.9 + x)", {.rows = 9, .low = 0.1, .high = 3, .noise = 0.08}));
        const std::vector<Ranked> models = allRanked(
            objective, {"2.9*x/(1 + 1.1*x)", "2.1*(1 - exp(-0.9*x))", "1.2*x^0.43", "1.1 + 0.6*log(x)", "1.1 + 0.3*x"});
        const Posterior posterior = posteriorOf(models, objective);
        double total = 0;
        for (const Posterior::Shape& shape : posterior.shapes()) total += shape.probability;
        QVERIFY(total > 0.8 && total < 1);
        const std::vector<const Posterior::Shape*> listed = posterior.shortList();
        QVERIFY(listed.size() >= 2);
        QVERIFY(std::ranges::is_sorted(listed, std::greater(), &Posterior::Shape::probability));
        for (const Posterior::Shape* shape : listed)
            QVERIFY(posterior.gapBetween(*shape, posterior.recommended()) > 0.3);
    }
};

BLOCKFIT_TEST(PosteriorTest);
#include "posterior_test.moc"
