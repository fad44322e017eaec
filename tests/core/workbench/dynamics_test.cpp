#include "core/inference/trajectories.h"
#include "core/notation/print.h"
#include "core/project/project_file.h"
#include "core/table/table_reader.h"
#include "core/view/dynamics_wording.h"
#include "core/workbench/dynamics.h"
#include "tests/support/planted_logs.h"
#include "tests/support/scratch.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

namespace {

const SearchOptions untilDone{.seconds = 600, .threads = 1, .maxEvaluations = 400'000};

StartedProject startedOn(const std::string& csv, DynamicsChoices choices = {},
                         const SearchOptions& options = untilDone) {
    choices.clock = "t";
    return startDynamics(readTableBytes(csv), choices, "log.csv", options);
}

QString rateText(const Project& project, std::size_t state, int digits = 0) {
    return QString::fromStdString(
        toText(project.formulas()[state], project.equations[state].problem->symbols(), {.digits = digits}));
}

const std::string& foxLog() {
    static const std::string text = "t,x,y\n" + PlantedLog{preyAndFoxes, {5, 1}}.text();
    return text;
}

const Project& foxSystem() {
    static const Project project = searched(startedOn(foxLog()).project);
    return project;
}

}  // namespace

class TestDynamics : public QObject {
    Q_OBJECT

private slots:
    void cleanLogGivesTheExactSystem() {
        QCOMPARE(rateText(foxSystem(), 0), "1.1*x - 0.4*x*y");
        QCOMPARE(rateText(foxSystem(), 1), "0.3*x*y - 0.9*y");
        QCOMPARE(foxSystem().report()->finding, Finding::Exact);
        QCOMPARE(foxSystem().report()->states[0].forecast.basis, ErrorBasis::Constants);
        QCOMPARE(foxSystem().report()->states[0].forecast.errors.rows, 20U);
    }

    void noisyAngleAloneGivesThePendulum() {
        const Project project =
            searched(startedOn("t,a\n" + PlantedLog{dampedPendulum, {2.3, 0}, 150, 0.06, 0.02, 1}.text()).project);
        QCOMPARE(project.dynamics->roles.order, 2);
        QCOMPARE(rateText(project, 0, 2), "-0.3*v_a - 6.5*sin(a)");
        QCOMPARE(project.report()->finding, Finding::WithinNoise);
        QVERIFY(std::abs(project.report()->states[0].forecast.errors.rmse - 0.02) < 0.01);
    }

    void unevenRunsWithGapsAreOneSystem() {
        std::string csv = "t,x,y,trial\n";
        for (const int run : {1, 2})
            csv += PlantedLog{
                .rates = preyAndFoxes,
                .start = {3.0 * run, 1},
                .rows = 60,
                .noise = 0.005,
                .uneven = true,
                .lastCells = [run](double) {
                    return run == 1 ? "north" : "south";
                }}.text(run);
        const Project project = searched(startedOn(csv, {.run = "trial"}).project);
        QCOMPARE(rateText(project, 0, 2), "1.1*x - 0.4*x*y");
        QCOMPARE(rateText(project, 1, 2), "0.3*x*y - 0.9*y");
        QCOMPARE(simulatedRuns(project)[1].name, "south");
    }

    void drivingInputGetsNoEquation() {
        const PlantedLog log{.rates = drivenTank, .start = {1}, .lastCells = [](double t) {
                                 return fmt::format("{}", plantedDrive(t));
                             }};
        const Project project = searched(startedOn("t,x,u\n" + log.text(), {.drives = {"u"}}).project);
        QCOMPARE(project.equations.size(), 1U);
        QCOMPARE(rateText(project, 0, 5), "2*u - 0.7*x");
        const Forecast steady = forecast(project, {.values = {{"u", 0.7}}, .until = 100});
        QVERIFY(std::abs(steady.trajectory.values[0].back() - 2) < 1e-4);
    }

    void clockMayDrive() {
        const PlantedRates forced = [](double t, const PlantedState& x) {
            return PlantedState{2 * std::sin(1.7 * t) - 0.6 * x[0]};
        };
        const Project project =
            searched(startedOn("t,x\n" + PlantedLog{forced, {1}, 100, 0.2}.text(), {.drives = {"t"}}).project);
        QCOMPARE(rateText(project, 0, 5), "2*sin(1.7*t) - 0.6*x");
    }

    void noiseDoesNotBecomeStructure() {
        const PlantedRates still = [](double, const PlantedState&) { return PlantedState{0, 0}; };
        const Project project = searched(startedOn("t,x,y\n" + PlantedLog{still, {5, 0}, 80, 1, 1}.text()).project);
        QCOMPARE(project.report()->finding, Finding::NoRelation);
    }

    void fewRowsCannotShowThatOnlyNoiseIsLeft() {
        const auto findingOn = [](int rows, double step) {
            const std::string csv = "t,x,y\n" + PlantedLog{preyAndFoxes, {5, 1}, rows, step, 0.02}.text();
            const Project project = searched(startedOn(csv).project);
            const double probability = project.equations[0].summary.probability.value_or(0);
            return probability > 0 && probability <= 1 ? std::optional(project.report()->finding) : std::nullopt;
        };
        QCOMPARE(findingOn(21, 0.6), Finding::Approximate);
        QCOMPARE(findingOn(120, 0.1), Finding::WithinNoise);
    }

    void hiddenStateIsNotCalledNoise() {
        const SearchOptions briefly{.seconds = 600, .threads = 1, .maxEvaluations = 40'000};
        const std::string csv = "t,x\n" + PlantedLog{preyAndFoxes, {5, 1}, 150, 0.1, 0.01, 1}.text();
        QCOMPARE(searched(startedOn(csv, {.order = 1}, briefly).project).report()->finding, Finding::Approximate);
    }

    void spikeIsLeftOutAndNamed() {
        Table table = readTableBytes(foxLog());
        table.columns[1].values[40] = 50;
        const StartedProject started = startDynamics(table, {.clock = "t"}, {}, untilDone);
        QCOMPARE(started.notes.size(), 1U);
        VERIFY_CONTAINS(QString::fromStdString(started.notes[0].text), "line 42: a lone spike");
        QCOMPARE(searched(started.project).report()->finding, Finding::Exact);
    }

    void badClockNamesItsLine() {
        const auto refusal = [](int row, double time) {
            Table table = readTableBytes(foxLog());
            table.columns[0].values[row] = time;
            return messageOf<InputError>([&] { (void)startDynamics(table, {.clock = "t"}, {}, untilDone); });
        };
        VERIFY_CONTAINS(refusal(20, 0.5), "runs backwards on line 22");
        VERIFY_CONTAINS(messageOf<InputError>([] { (void)startedOn("t,x\n0,1\n1,3\n2.5,4\n"); }), "ends on line 4");
    }

    void threadsChangeNothingAndEachStateReports() {
        SearchOptions options = untilDone;
        options.threads = 2;
        std::array<std::size_t, 2> blocks{};
        const Project project =
            searched(startedOn(foxLog(), {}, options).project, {}, [&](std::size_t state, const Progress& now) {
                if (!now.factors.empty() && !now.factors[0].trace.empty()) blocks[state] += now.tree.children.size();
            });
        QVERIFY(project.formulas() == foxSystem().formulas());
        QVERIFY(blocks[0] > 0 && blocks[1] > 0);
    }

    void stopStillGivesASystem() {
        std::stop_source source;
        source.request_stop();
        const Project project = searched(startedOn(foxLog()).project, source.get_token());
        QCOMPARE(project.equations[0].summary.stopReason, StopReason::Stopped);
        QCOMPARE(project.report()->finding, Finding::Approximate);
    }

    void eachStateKeepsToItsOwnFunctions() {
        StartedProject started = startedOn("t,a,w\n" + PlantedLog{dampedPendulum, {2.3, 0}, 60}.text(), {},
                                           {.seconds = 600, .threads = 1, .maxEvaluations = 30'000});
        FunctionSet& functions = started.project.equations[1].options.functions;
        for (const Op op : allFunctions()) functions.setAllowed(op, false);
        const Project project = searched(started.project);
        QVERIFY(project.formulas()[1].usesOnly(functions));
        QVERIFY(project.formulas()[1].size() > 2);
    }

    void constraintsHoldAndUnitsFollow() {
        Project project = startedOn("t [s],x [m],y [kg]\n" + PlantedLog{preyAndFoxes, {5, 1}}.text(), {},
                                    {.seconds = 600, .threads = 1, .maxEvaluations = 30'000})
                              .project;
        QCOMPARE(project.equations[1].problem->target.unit, "kg/s");
        project.equations[0].problem = std::make_shared<const Problem>(
            withKnowledge(*project.equations[0].problem, {.required = {"y"}, .largestSize = 3}));
        project = searched(project);
        QVERIFY(project.formulas()[0].size() <= 3);
        QCOMPARE(project.formulas()[0].variables().back(), 1);
        QCOMPARE(project.equations[0].problem->knowledge.largestSize, 3);
    }

    void steeredEquationIsRefittedByIntegrating() {
        Project project = foxSystem();
        project.equations[0] = withOwnFormula(project.equations[0], "r*x - k*x*y").equation;
        QVERIFY(project.report() == nullptr);
        VERIFY_CONTAINS(QString::fromStdString(systemSentences(project)[0]), "not been tested");
        project = refittedSystem(project);
        QCOMPARE(project.report()->finding, Finding::Exact);
        QVERIFY(std::abs(project.formulas()[0].fittedValues()[0] - 1.1) < 1e-7);

        Model wrong = project.equations[0].model();
        wrong.expression.setFittedValues(std::array{1.2, 0.4});
        project.equations[0] = withChoice(project.equations[0], wrong);
        project.equations[0].draft->lockedNodes = {wrong.expression.root()};
        project = refittedSystem(project);
        QCOMPARE(project.formulas()[0].fittedValues()[0], 1.2);
        QCOMPARE(project.report()->finding, Finding::Approximate);
    }

    void estimatedRatesPromoteNoModel() {
        Equation rate = foxSystem().equations[0];
        const Model found = rate.model();
        rate.summary.front = {rate.study().measured(Expression::variable(0), {})};
        rate.summary.recommended = 0;
        rate = withChoice(rate, found);
        QVERIFY(!withBetterRecommended(rate).modelIsRecommended());
        rate.hasEstimatedRates = false;
        QVERIFY(withBetterRecommended(rate).modelIsRecommended());
    }

    void aChoiceVoidsTheVerdictOfTheWholeSystem() {
        Project project = foxSystem();
        QVERIFY(project.finding() == Finding::Exact && project.findingOf(1) == Finding::Exact);
        QVERIFY(project.expectedErrorOf(1) == project.report()->states[1].forecast);
        project.equations[0] = withOwnFormula(project.equations[0], "k*y").equation;
        QVERIFY(!project.finding() && !project.findingOf(1));
        QCOMPARE(project.expectedErrorOf(1).basis, ErrorBasis::None);
    }

    void plotsAndForecastsFollowTheTruth() {
        const SimulatedRun run = simulatedRuns(foxSystem(), 50)[0];
        QVERIFY(std::abs(run.simulated.values[1].back() - run.measured.values[1].back()) < 1e-6);
        const PhaseArrow arrow = phaseField(foxSystem(), 0, 1)[17];
        QCOMPARE(arrow.rate[1], preyAndFoxes(0, {arrow.at[0], arrow.at[1]})[1]);
        const Forecast other = forecast(foxSystem(), {.values = {{"x", 20}, {"y", 2}}, .from = 0, .until = 4});
        QVERIFY(std::abs(other.trajectory.values[0].back() - plantedFlow(preyAndFoxes, {20, 2}, 0, 4)[0]) < 1e-6);
        VERIFY_CONTAINS(QString::fromStdString(other.notes.at(0).text), "outside the range");
        VERIFY_CONTAINS(messageOf<InputError>([] {
                            (void)forecast(foxSystem(), {.values = {{"z", 1}}});
                        }),
                        "has no 'z'");
    }

    void savedSystemOpensAsItWas() {
        const Scratch scratch;
        for (int time = 0; time < 2; ++time) saveProject(foxSystem(), scratch / "fox.blockfit");
        const Project opened = openProject(scratch / "fox.blockfit");
        QVERIFY(opened.formulas() == foxSystem().formulas());
        QVERIFY(systemSentences(opened) == systemSentences(foxSystem()));
        QVERIFY(forecast(opened, {}).trajectory.values == forecast(foxSystem(), {}).trajectory.values);
        VERIFY_CONTAINS(messageOf<InputError>([&] { (void)openEquation(scratch / "fox.blockfit"); }), "several models");

        QVERIFY(std::ranges::all_of(opened.equations, &Equation::hasEstimatedRates));

        Project cut = opened;
        cut.equations.pop_back();
        saveProject(cut, scratch / "cut.blockfit");
        VERIFY_CONTAINS(messageOf<InputError>([&] { (void)openProject(scratch / "cut.blockfit"); }), "is damaged");
    }
};

BLOCKFIT_TEST(TestDynamics);
#include "dynamics_test.moc"
