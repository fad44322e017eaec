#include "core/base/input_error.h"
#include "core/search/discover.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

/// Searches on rows. Limits are in evaluations, so the machine's speed plays no part.
class DiscoverTest : public QObject {
    Q_OBJECT

    static SearchOptions limitedTo(std::uint64_t evaluations = 600000) {
        return {.seconds = 1000, .maxEvaluations = evaluations};
    }

    static std::vector<Expression> formulasOf(const Summary& summary) {
        std::vector<Expression> formulas;
        formulas.reserve(summary.front.size());
        for (const Model& model : summary.front) formulas.push_back(model.expression);
        return formulas;
    }

    /// Every combination of some levels of y with many of x and z.
    static std::shared_ptr<Problem> designedExperiment(const QString& law, const std::vector<double>& levels) {
        const std::size_t rows = 35 * levels.size();
        auto problem = plantedProblem(law, {.rows = rows});
        Samples& samples = problem->samples;
        for (std::size_t row = 0; row < rows; ++row) {
            samples.inputs[0][row] = static_cast<double>(row % 7) - 2;
            samples.inputs[1][row] = levels[row / 35];
            samples.inputs[2][row] = static_cast<double>(row / 7 % 5);
        }
        samples.target = evaluate(formulaIn(law), samples.inputs, rows);
        return problem;
    }

    static bool warnsOfLevels(const Summary& summary) {
        return std::ranges::any_of(summary.notes,
                                   [](const std::string& note) { return note.starts_with("'y' takes only 4 values"); });
    }

private slots:
    void findsTheLaw_data() {
        QTest::addColumn<QString>("law");
        QTest::addColumn<double>("low");
        QTest::addColumn<double>("high");
        QTest::newRow("blocks") << "0.7 - 2*y^2 + 6*sin(3*x - z)" << -3.0 << 3.0;
        QTest::newRow("a product of waves over a pole") << "3*sin(2*x*y)/(z + w)" << -3.0 << 3.0;
        QTest::newRow("shared inputs") << "z*sin(x) + 3*z*cos(y)" << -3.0 << 3.0;
        QTest::newRow("an outer function") << "sqrt(x^2 + y*z)" << 1.0 << 4.0;
        QTest::newRow("a grouped variable") << "w*tanh(x*y/z)" << 0.5 << 2.0;
        QTest::newRow("a rational form") << "(x + 2*y)/(z + w)" << 1.0 << 4.0;
        QTest::newRow("a tiny constant") << "3.3e-34*x/y" << 1e5 << 9e5;
        QTest::newRow("a faint term") << "500*x + 0.003*cos(y)" << 0.0 << 9.0;
    }
    void findsTheLaw() {
        QFETCH(QString, law);
        QFETCH(double, low);
        QFETCH(double, high);
        const Summary summary = discover(*plantedProblem(law, {.rows = 500, .low = low, .high = high}), limitedTo());
        const Expression& found = summary.best().expression;
        QVERIFY2(summary.finding == Finding::Exact && found.size() <= formulaIn(law).size(), qPrintable(textIn(found)));
        const Samples unseen = plantedRows(law, {.low = low, .high = high, .seed = 9});
        QVERIFY(measureModel(found, unseen, splitRows(unseen.rows(), 0, 1), {}).training.relative < 1e-9);
        QCOMPARE(summary.stopReason, StopReason::Finished);
    }

    void threadingFewLevelsDoesNotEndTheSearch_data() {
        QTest::addColumn<QString>("law");
        QTest::newRow("a root") << "x*sqrt(1 + 3*y^2) + z";
        QTest::newRow("a peak") << "x*y*exp(-y^2/2) + z";
        QTest::newRow("a quotient") << "x*y/(exp(y) - 1) + z";
    }
    void threadingFewLevelsDoesNotEndTheSearch() {
        QFETCH(QString, law);
        const Summary summary = discover(*designedExperiment(law, {0.5, 1, 2, 3}), limitedTo());
        const Expression& found = summary.best().expression;
        const Samples between = plantedRows(law, {.low = 0.5, .high = 3});
        QVERIFY2(measureModel(found, between, splitRows(between.rows(), 0, 1), {}).training.relative < 1e-9,
                 qPrintable(textIn(found)));
        QVERIFY(!warnsOfLevels(summary));
    }

    void aFormulaThatOnlyThreadsTheLevelsSaysSo() {
        const auto problem = designedExperiment("x*y + z", {3.14713, 1.27189, 7.77311, 2.22197});
        for (std::size_t row = 0; row < problem->samples.rows(); ++row)
            problem->samples.inputs[1][row] = std::floor(static_cast<double>(row) / 35) + 1;
        const Summary summary = discover(*problem, limitedTo(200000));
        QVERIFY2(warnsOfLevels(summary), qPrintable(textIn(summary.best().expression)));
    }

    void aPowerLawNeedsNoSearch() {
        const Summary summary = discover(*plantedProblem("3*x^2/(y*z)", {.rows = 500, .low = 1}), limitedTo());
        QCOMPARE(textIn(summary.best().expression), "3*x^2/(y*z)");
        QCOMPARE(summary.best().source.text(), "a fit in logarithms");
    }

    void aFaintTermBesideAPowerLawIsStillSought() {
        const Summary summary = discover(*plantedProblem("x^2/y + 0.0001*z", {.rows = 500, .low = 1}), limitedTo());
        QCOMPARE(summary.finding, Finding::Exact);
        QCOMPARE(summary.best().expression.variables(), (std::vector{0, 1, 2}));
    }

    void noiseAddsNoTermAndIdleInputsAreNamed() {
        const Summary summary = discover(*plantedProblem("x^2/w", {.rows = 500, .low = 1, .noise = 0.2}), limitedTo());
        QCOMPARE(textIn(summary.best().expression), "x^2/w");
        QCOMPARE(summary.finding, Finding::WithinNoise);
        QCOMPARE(summary.idleInputs, (std::vector{1, 2}));
        BLOCKFIT_NEAR(summary.best().noise.absolute, 0.2, 0.02);
    }

    void outliersDoNotBendTheLaw() {
        const auto problem = plantedProblem("2 + x*sin(y)", {.rows = 300});
        for (const int row : {3, 50, 51, 170, 290}) problem->samples.target[row] += 25;
        const Summary summary = discover(*problem, limitedTo());
        QCOMPARE(textIn(summary.best().expression), "2 + x*sin(y)");
        QVERIFY(summary.best().noise.outliers >= 3);
    }

    void weightsCount() {
        const auto problem = plantedProblem("1.37*x", {.rows = 200});
        Random random(4);
        for (std::size_t row = 0; row < 200; ++row) {
            const double deviation = row % 2 == 0 ? 0.001 : 3;
            problem->samples.target[row] += deviation * random.normal();
            problem->samples.weights.push_back(1 / deviation);
        }
        BLOCKFIT_NEAR(evaluateAt(discover(*problem, limitedTo()).best().expression, std::array{1.0}), 1.37, 3e-4);
    }

    void pureNoiseHasNoRelation() {
        const Summary summary = discover(*plantedProblem("5 + 0*x*y", {.noise = 1}), limitedTo(200000));
        QCOMPARE(summary.finding, Finding::NoRelation);
        QVERIFY(summary.best().expression.variables().empty());
    }

    void fewComputedRowsCannotShowThatThereIsNoRelation() {
        const auto problem = plantedProblem("5 + 0*x*y*z*w", {.rows = 40, .noise = 1});
        const Summary computed = discover(*problem, limitedTo(200000));
        QVERIFY(computed.best().expression.variables().empty());
        QCOMPARE(computed.finding, Finding::Approximate);
        QCOMPARE(computed.stopReason, StopReason::EvaluationLimit);

        for (double& value : problem->samples.target) value = std::round(100 * value) / 100;
        const Summary measured = discover(*problem, limitedTo(20000));
        QCOMPARE(measured.finding, Finding::NoRelation);
        QVERIFY(measured.grounds.find("too few to rule out") != std::string::npos);
    }

    void aHandfulOfRowsGetsAModestFormula() {
        const Summary summary =
            discover(*plantedProblem("4.4*x^1.5", {.rows = 7, .low = 0.4, .high = 9, .noise = 0.1}), limitedTo());
        QCOMPARE(textIn(summary.best().expression, 2), "4.4*x^(3/2)");
    }

    void aRoundOffsetDoesNotHideThePlainLaw() {
        const Summary summary = discover(
            *plantedProblem("303.137*x^1.5 - 1", {.rows = 6, .low = 0.4, .high = 9, .noise = 0.05}), limitedTo());
        QVERIFY(std::ranges::any_of(summary.front,
                                    [](const Model& model) { return textIn(model.expression, 2) == "300*x^(3/2)"; }));
    }

    void aConstantAndTwoRowsAreAnswered() {
        QCOMPARE(textIn(discover(*plantedProblem("2.5 + 0*x"), limitedTo()).best().expression), "2.5");
        QVERIFY(!discover(*plantedProblem("x*y", {.rows = 2}), limitedTo(20000)).front.empty());
    }

    void everyErrorShownIsThatOfItsFormula() {
        const auto problem = plantedProblem("abs(x*sin(3*y)) + y", {.rows = 4000, .noise = 0.1});
        const SearchOptions options = limitedTo(20000);
        const Summary summary = discover(*problem, options);
        QVERIFY(summary.front.size() >= 3);
        for (const Model& model : summary.front)
            QVERIFY(model == remeasured(model, model.expression, problem->samples, splitFor(*problem, options)));
    }

    void threadsDoNotChangeTheResult() {
        const auto problem = plantedProblem("sin(x*y + cos(z*x)) + z", {.noise = 0.05});
        SearchOptions options = limitedTo(250000);
        options.threads = 1;
        const Summary alone = discover(*problem, options);
        options.threads = 2;
        const Summary together = discover(*problem, options);
        QVERIFY(formulasOf(alone) == formulasOf(together));
        QCOMPARE(alone.evaluations, together.evaluations);
    }

    void aStopKeepsTheBestSoFar() {
        std::stop_source stop;
        Expression shown;
        // So few rows earn no verdict, and the search cannot end before it is stopped.
        const auto problem = plantedProblem("2*x + 0.3*sin(3*y)", {.rows = 15, .noise = 0.1});
        const Summary summary = discover(*problem, {.seconds = 1000}, stop.get_token(), [&](const Progress& progress) {
            if (progress.front.empty() || progress.factors.empty()) return;
            shown = progress.front[progress.recommended].expression;
            stop.request_stop();
        });
        QCOMPARE(summary.stopReason, StopReason::Stopped);
        QVERIFY(!shown.empty() && summary.best().training.r2 > 0.5);
    }

    void eachEngineModelsTheFactors_data() {
        QTest::addColumn<QString>("engine");
        for (const char* name : {"closed", "ldse", "gp", "pme", "abcp"}) QTest::newRow(name) << name;
    }
    void eachEngineModelsTheFactors() {
        QFETCH(QString, engine);
        SearchOptions options = limitedTo();
        options.engine = engineNamed(engine.toStdString()).value_or(EngineChoice::Auto);
        const Summary summary =
            discover(*plantedProblem("x^2*exp(y) + 3*z", {.rows = 400, .low = 0.5, .high = 2}), options);
        QCOMPARE(summary.finding, Finding::Exact);
        QVERIFY(summary.best().source == Source::BlocksOnSurrogate);
    }

    void bannedFunctionsStayOut() {
        SearchOptions options = limitedTo(30000);
        for (const Op op : {Op::Sin, Op::Cos, Op::Exp}) options.functions.setAllowed(op, false);
        for (const Model& model : discover(*plantedProblem("sin(x)*exp(y)"), options).front)
            QVERIFY(model.expression.usesOnly(options.functions));
    }

    void aBannedFunctionIsNotBroughtBackByRewriting() {
        SearchOptions options = limitedTo();
        for (const Op op : allFunctions()) options.functions.setAllowed(op, op == Op::Sin);
        const Summary summary = discover(*plantedProblem("3*cos(2*x) + sqrt(y)", {.low = 0.5, .high = 4}), options);
        QCOMPARE(summary.finding, Finding::Exact);
        for (const Model& model : summary.front) QVERIFY(model.expression.usesOnly(options.functions));
    }

    void aStopBeforeTheRefitOnAllRowsIsTold() {
        std::stop_source stop;
        const Summary summary = discover(*plantedProblem("1.3*x", {.rows = 60000, .noise = 0.1}), limitedTo(),
                                         stop.get_token(), [&](const Progress&) { stop.request_stop(); });
        QVERIFY(summary.notes.at(0).find("before the constants were refitted on all the rows") != std::string::npos);
    }

    void badOptionsAreRefused() {
        QVERIFY_THROWS_EXCEPTION(InputError, (void)discover(*plantedProblem("x"), {.seconds = -1}));
    }
};

BLOCKFIT_TEST(DiscoverTest);
#include "discover_test.moc"
