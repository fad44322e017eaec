#include "core/dynamics/series_problem.h"
#include "core/inference/trajectories.h"
#include "core/table/table_reader.h"
#include "core/workbench/dynamics.h"
#include "tests/support/planted_logs.h"
#include "tests/support/scratch.h"
#include "tests/support/test_registry.h"

#include <fmt/ranges.h>

#include <cmath>
#include <numbers>

using namespace blockfit;
using namespace blockfit::testing;

namespace {

StartedProject startedLog(const std::string& csv, DynamicsChoices choices = {}) {
    choices.clock = "t";
    return startDynamics(readTableBytes(csv), choices, "log.csv",
                         {.seconds = 600, .threads = 1, .maxEvaluations = 150'000});
}

QString joinedNotes(const Notes& notes) {
    return QString::fromStdString(paragraphOf(notes));
}

/// dx/dt = u/2 - x/20 from 0, with u held between rows.
std::string heaterLog(int rows, double step, const std::function<double(int row)>& power) {
    std::string csv = "t (min),u (W),x (K)\n";
    double heat = 0;
    for (int row = 0; row < rows; ++row) {
        csv += fmt::format("{},{},{}\n", row * step, power(row), heat);
        heat = 10 * power(row) + (heat - 10 * power(row)) * std::exp(-step / 20);
    }
    return csv;
}

const Project& heaterSystem() {
    static const Project project = searched(
        startedLog(heaterLog(200, 0.5, [](int row) { return row / 25 % 3 * 5.0; }), {.drives = {"u"}}).project);
    return project;
}

/// After 10 W for 4 minutes.
double heatAfterPulse(double minutes) {
    return 100 * (1 - std::exp(-0.2)) * std::exp(-minutes / 20);
}

Forecast heaterForecast(const std::string& csv, std::size_t rows = 2) {
    const Table drives = readTableBytes(csv);
    return forecast(heaterSystem(), {.from = 0, .until = 625, .rows = rows, .drives = &drives});
}

/// At rest with a little noise, but for the given values from row 20 on.
std::string peakLog(const std::vector<double>& peak, int doseRow = -1) {
    Random random(1);
    std::string csv = "t,x,dose\n";
    for (int row = 0; row < 50; ++row) {
        const double value = row >= 20 && row - 20 < std::ssize(peak) ? peak[row - 20] : 0;
        csv += fmt::format("{},{},{}\n", row, value + 0.05 * random.normal(), row == doseRow ? 1 : 0);
    }
    return csv;
}

/// dx/dt = -x/10 with noise of 0.5, measured several times at each time.
std::string replicatedLog(const std::function<int(int time)>& replicates, int times = 15) {
    Random random(3);
    std::string csv = "t,x\n";
    for (int time = 0; time < times; ++time)
        for (int copy = 0; copy < replicates(time); ++copy)
            csv += fmt::format("{},{}\n", time, 100 * std::exp(-0.1 * time) + 0.5 * random.normal());
    return csv;
}

double rateAt(const Project& project, const std::vector<double>& point) {
    return evaluateAt(project.formulas()[0], point);
}

}  // namespace

class TestLogs : public QObject {
    Q_OBJECT

private slots:
    void pulseActsWhateverTheRows_data() {
        QTest::addColumn<double>("noise");
        QTest::addColumn<int>("rows");
        QTest::newRow("exact, two rows") << 0.0 << 2;
        QTest::newRow("exact, many rows") << 0.0 << 201;
        QTest::newRow("measured, two rows") << 1e-4 << 2;
    }

    void pulseActsWhateverTheRows() {
        QFETCH(double, noise);
        QFETCH(int, rows);
        Random random(1);
        std::string csv = "t (min),u (W)\n";
        for (int time = 0; time <= 700; ++time)
            csv += fmt::format("{},{}\n", time, (time >= 611 && time < 615 ? 10 : 0) + noise * random.normal());
        const double error = heaterForecast(csv, rows).trajectory.values[0].back() - heatAfterPulse(10);
        QVERIFY(std::abs(error) < 1e-6 + 100 * noise);
    }

    void smoothPulseActs() {
        std::string csv = "t (min),u (W)\n";
        for (int time = 0; time <= 700; ++time)
            csv += fmt::format("{},{}\n", time, 1e-9 * time + 10 * std::exp(-std::pow(time - 605, 2) / 18));
        const double area = 30 * std::sqrt(2 * std::numbers::pi);
        QVERIFY(std::abs(heaterForecast(csv).trajectory.values[0].back() - area / 2 * std::exp(9.0 / 800 - 1)) < 1e-3);
    }

    void scheduleIsHeldAndConverted_data() {
        QTest::addColumn<QString>("csv");
        QTest::newRow("changes only") << "t (min),u (W)\n0,0\n611,10\n615,0\n700,0\n";
        QTest::newRow("both sides of each step") << "t (min),u (W)\n0,0\n611,0\n611,10\n615,10\n615,0\n700,0\n";
        QTest::newRow("units in the names") << "u (kW),t (s)\n0,0\n0.01,36660\n0,36900\n0,42000\n";
        QTest::newRow("a row of units") << "t,u\nmin,kW\n0,0\n611,0.01\n615,0\n700,0\n";
    }

    void scheduleIsHeldAndConverted() {
        QFETCH(QString, csv);
        QVERIFY(std::abs(heaterForecast(csv.toStdString()).trajectory.values[0].back() - heatAfterPulse(10)) < 1e-6);
    }

    void staircaseIsHeld() {
        const auto heatAfter = [](const char* rows) { return heaterForecast(rows).trajectory.values[0].back(); };
        QVERIFY(std::abs(heatAfter("t (min),u (W)\n0,0\n610,5\n620,10\n") -
                         heatAfter("t (min),u (W)\n0,0\n610,0\n610,5\n620,5\n620,10\n")) < 1e-6);
    }

    void rampStaysARampAndAnotherDimensionIsRefused() {
        const Forecast ramp = heaterForecast("t (min),u (W)\n0,0\n625,6.25\n");
        QVERIFY(std::abs(ramp.trajectory.values[0].back() - 60.5) < 1e-5);
        VERIFY_CONTAINS(messageOf<InputError>([] { (void)heaterForecast("t (min),u (kg)\n0,0\n625,1\n"); }), "kg");
    }

    void thinnedLogKeepsItsPulses() {
        const auto power = [](int row) { return row % 1500 >= 701 && row % 1500 < 704 ? 100.0 : 0.0; };
        const Project project = searched(startedLog(heaterLog(9000, 0.02, power), {.drives = {"u"}}).project);
        QCOMPARE(project.report()->finding, Finding::Exact);
        QVERIFY(std::abs(rateAt(project, {0, 1}) - 0.5) < 1e-6);
    }

    void forecastStartsFromTheStateAtThatTime_data() {
        QTest::addColumn<double>("from");
        QTest::newRow("the start") << 0.0;
        QTest::newRow("between rows") << 2.03;
        QTest::newRow("late") << 14.51;
        QTest::newRow("beyond the end") << 20.0;
    }

    void forecastStartsFromTheStateAtThatTime() {
        QFETCH(double, from);
        constexpr double noise = 0.02;
        static const Project project =
            searched(startedLog("t,a\n" + PlantedLog{dampedPendulum, {2.3, 0}, 300, 0.06, noise, 1}.text()).project);
        const Columns values = forecast(project, {.from = from}).trajectory.values;
        const PlantedState truth = plantedFlow(dampedPendulum, {2.3, 0}, 0, from);
        QVERIFY(std::abs(values[0][0] - truth[0]) < noise);
        QVERIFY(std::abs(values[1][0] - truth[1]) < 2 * noise);
        QCOMPARE(forecast(project, {.values = {{"a", 1}}, .from = from}).trajectory.values[1][0], values[1][0]);
    }

    void stateBeforeTheLogMustBeGiven() {
        VERIFY_CONTAINS(messageOf<InputError>([] { (void)forecast(heaterSystem(), {.from = -1}); }), "Give the start");
        QCOMPARE(forecast(heaterSystem(), {.values = {{"x", 3}}, .from = -1}).trajectory.values[0][0], 3.0);
    }

    void onlyABadReadingIsASpike() {
        const auto rowsKept = [](const std::string& csv, const DynamicsChoices& choices) {
            return startedLog(csv, choices).project.dynamics->series->samples.rows();
        };
        QCOMPARE(rowsKept(peakLog({100}), {.states = {"x"}}), 49U);
        QCOMPARE(rowsKept(peakLog({100}, 5), {.drives = {"dose"}}), 49U);
        QCOMPARE(rowsKept(peakLog({100}, 19), {.drives = {"dose"}}), 50U);
        QCOMPARE(rowsKept(peakLog({100, 22.3, 5, 1.1}), {.states = {"x"}}), 50U);
        QCOMPARE(rowsKept(peakLog({-100, -5, -0.25}), {.states = {"x"}}), 50U);
    }

    void peakAfterADoseIsFitted() {
        const std::string csv = peakLog({100, 22.313, 4.979, 1.111, 0.248, 0.055}, 19);
        const Project project = searched(startedLog(csv, {.drives = {"dose"}}).project);
        QVERIFY(std::abs(rateAt(project, {0, 1}) - 150 / (1 - std::exp(-1.5))) < 1);
    }

    void rowsAtOneTimeAreReplicates() {
        const std::string csv = replicatedLog([](int time) { return 2 + time % 4; });
        QCOMPARE(likelyClockColumn(readTableBytes("x,t\n9,0\n8,0\n7,1\n8,1\n6,2\n5,2\n4,3\n3,4\n2,4\n1,5\n")), 1);
        const StartedProject started = startedLog(csv);
        VERIFY_CONTAINS(joinedNotes(started.notes), "replicates: 51 rows at 15 times");
        const Project project = searched(started.project);
        QVERIFY(std::abs(rateAt(project, {50}) + 5) < 0.05);
        QCOMPARE(project.report()->finding, Finding::WithinNoise);
        QCOMPARE(project.report()->rows, 51U);
        const StateReport& state = project.report()->states[0];
        QCOMPARE(state.simulated.rows, 51U);
        QVERIFY(std::abs(std::hypot(state.noise.absolute, 50 * state.noise.relative) - 0.5) < 0.12);
        QCOMPARE(simulatedRuns(project)[0].measured.times.size(), 51U);
    }

    void onlyTheBadReplicateIsLeftOut() {
        Table table = readTableBytes(replicatedLog([](int) { return 2; }, 40));
        table.columns[1].values[41] += 300;
        VERIFY_CONTAINS(joinedNotes(startDynamics(table, {.clock = "t"}, {}, {}).notes), "line 43: a lone spike");
        table.columns[1].values[40] += 300;
        QCOMPARE(startDynamics(table, {.clock = "t"}, {}, {}).project.dynamics->series->samples.rows(), 80U);
    }

    void rowsThatAreNoReplicatesAreRefused() {
        std::string twoDoses = "t,x,u\n";
        std::string autumn = "t,x\n";
        for (int row = 0; row < 20; ++row) {
            twoDoses += fmt::format("{},{},{}\n", row / 2, std::sin(row), row % 2);
            autumn += fmt::format("2024-10-27 {:02}:00,{}\n", row < 3 ? row : row - 1, std::exp(-0.1 * row));
        }
        VERIFY_CONTAINS(messageOf<InputError>([&] { (void)startedLog(twoDoses, {.drives = {"u"}}); }), "no replicates");
        VERIFY_CONTAINS(messageOf<InputError>([&] { (void)startedLog(autumn); }), "Give the time zone.");
        VERIFY_CONTAINS(messageOf<InputError>([] { (void)startedLog(replicatedLog([](int) { return 9; }, 3)); }),
                        "3 different times");
    }
};

BLOCKFIT_TEST(TestLogs);
#include "logs_test.moc"
