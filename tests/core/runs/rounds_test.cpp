#include "core/problem/box_problem.h"
#include "core/problem/design_points.h"
#include "core/runs/rounds.h"
#include "tests/support/scratch.h"
#include "tests/support/test_registry.h"

#include <fmt/ranges.h>

#include <barrier>
#include <cmath>

using namespace blockfit;
using namespace blockfit::testing;

/// A function that counts its calls, with a folder for its logs.
class CountedSimulator : public Simulator {
public:
    using Law = std::function<double(const DesignPoint&)>;

    CountedSimulator(std::size_t inputs, Law itsLaw) : law(std::move(itsLaw)) {
        for (std::size_t i = 0; i < inputs; ++i) ranges.push_back({"x" + std::to_string(i + 1), 1, 4});
        settings.folder = (folder / "runs").string();
    }

    [[nodiscard]] Traits traits() const override { return {.name = "counted", .calling = Calling::SideBySide}; }
    [[nodiscard]] Fingerprint fingerprint() const override {
        const std::scoped_lock lock(m_mutex);
        return {{"code", version}, {"counter", std::to_string(calls.size())}};
    }
    [[nodiscard]] std::vector<RunResult> run(std::span<const DesignPoint> points, double /*seconds*/,
                                             const std::stop_token& /*stop*/) const override {
        {
            const std::scoped_lock lock(m_mutex);
            calls.push_back(points.front());
            if (calls.size() == failingCall) throw std::runtime_error("out of memory");
        }
        return {RunResult::of(law(points.front()))};
    }

    RunsOutcome search(std::size_t maxCalls) {
        settings.maxCalls = maxCalls;
        Problem blank = problemOver(ranges, {});
        blank.knowledge = knowledge;
        return discoverByRuns(*this, blank, settings, options, {},
                              {.onNote = [&](const Note& note) { told += QString::fromStdString(note.text); }});
    }
    [[nodiscard]] bool repeatedAPoint() const { return std::set(calls.begin(), calls.end()).size() < calls.size(); }

    Scratch folder;
    Law law;
    std::vector<VariableRange> ranges;
    Knowledge knowledge;
    RunSettings settings;
    SearchOptions options{.seconds = 600, .threads = 1, .maxEvaluations = 30000};
    std::string version = "1";
    std::size_t failingCall = 0;
    QString told;
    mutable std::vector<DesignPoint> calls;

private:
    mutable std::mutex m_mutex;
};

static QString notesOf(const RunsOutcome& outcome) {
    return QString::fromStdString(fmt::to_string(fmt::join(outcome.summary.notes, " ")));
}

static double plainProduct(const DesignPoint& x) {
    return 3 * x[0] * x[1];
}

class TestRounds : public QObject {
    Q_OBJECT

private slots:
    void endsOnceFreshRunsConfirm() {
        CountedSimulator simulator(2, plainProduct);
        const RunsOutcome outcome = simulator.search(200);
        QCOMPARE(outcome.summary.finding, Finding::Exact);
        QCOMPARE(simulator.calls.size(), 20U);
        QCOMPARE(outcome.rows.problem->samples.rows(), 20U);
        VERIFY_CONTAINS(notesOf(outcome), "confirmed on 8 fresh runs");
    }

    void endsOnceThePrintedDigitsAreMet() {
        for (const char* format : {"{:.6g}", "{:.4f}"}) {
            CountedSimulator simulator(
                2, [&](const DesignPoint& x) { return std::stod(fmt::format(fmt::runtime(format), plainProduct(x))); });
            VERIFY_CONTAINS(notesOf(simulator.search(200)), "confirmed on 8 fresh runs");
            QVERIFY(simulator.calls.size() < 40);
        }
    }

    void freshRunsRefuteAFormulaThatMissesAnEdge() {
        CountedSimulator simulator(1, [](const DesignPoint& x) { return 2 * x[0] + std::max(x[0] - 3.99, 0.0); });
        const RunsOutcome outcome = simulator.search(40);
        const double atEdge = evaluateAt(outcome.summary.best().expression, std::array{3.999});
        QVERIFY(outcome.summary.finding != Finding::Exact || std::abs(atEdge - 8.007) < 1e-9);
    }

    void keepsToAnyBudget() {
        for (const std::size_t budget : {3, 7, 30}) {
            CountedSimulator simulator(3, [](const DesignPoint& x) { return std::sin(std::pow(x[0] + x[2], x[1])); });
            simulator.options.maxEvaluations = 3000;
            (void)simulator.search(budget);
            QCOMPARE(simulator.calls.size(), budget);
            QVERIFY(!simulator.repeatedAPoint());
        }
    }

    void endsInRangesThatHoldFewNumbers() {
        CountedSimulator simulator(1, [](const DesignPoint& x) { return std::fmod(x[0] * 0x1p52, 3); });
        simulator.ranges[0].max = 1 + 0x1p-50;
        simulator.options.maxEvaluations = 3000;
        (void)simulator.search(50);
        QVERIFY(simulator.calls.size() <= 5 && !simulator.repeatedAPoint());
    }

    void sweepsFindBlocksAndFactors() {
        CountedSimulator simulator(5, [](const DesignPoint& x) {
            return std::sin(4 * x[0]) * std::exp(x[1]) + x[2] * std::cos(3 * x[3]) + x[4];
        });
        simulator.options.maxEvaluations = 200000;
        QCOMPARE(simulator.search(40).summary.finding, Finding::Exact);
    }

    void noiseIsMeasuredBeforeItIsClaimed() {
        Random noise(1);
        CountedSimulator simulator(1, [&](const DesignPoint& x) { return 2 * x[0] + 0.01 * noise.normal(); });
        const RunsOutcome outcome = simulator.search(120);
        QVERIFY(DesignPoints(outcome.rows.problem->samples).hasReplicates());
        QVERIFY(std::abs(evaluateAt(outcome.summary.best().expression, std::array{2.0}) - 4) < 0.01);
    }

    void aToleranceIsConfirmedOnFreshRuns() {
        const auto law = [](const DesignPoint& x) { return std::lgamma(x[0] + 2) + std::atan(x[0]); };
        CountedSimulator simulator(1, law);
        simulator.knowledge.tolerance = {0.005, true};
        const RunsOutcome outcome = simulator.search(80);
        VERIFY_CONTAINS(notesOf(outcome), "The tolerance was confirmed on 5 fresh runs");
        QVERIFY(simulator.calls.size() < 80 && !simulator.repeatedAPoint());
        for (int step = 0; step <= 300; ++step) {
            const DesignPoint x{1 + step / 100.0};
            QVERIFY(std::abs(evaluateAt(outcome.summary.best().expression, x) / law(x) - 1) < 0.0051);
        }
    }

    void aToleranceIsNotPromisedWhereRunsFail() {
        CountedSimulator simulator(1, [](const DesignPoint& x) { return x[0] > 3.5 ? NAN : std::lgamma(x[0] + 2); });
        simulator.knowledge.tolerance = {0.01, true};
        QCOMPARE(simulator.search(40).summary.best().worst.value().check, WorstErrorCheck::BetweenRows);
    }

    void runsGoSideBySide() {
        std::barrier all(3);
        std::atomic<int> started = 0;
        CountedSimulator simulator(2, [&](const DesignPoint& x) {
            if (++started <= 3) all.arrive_and_wait();
            return plainProduct(x);
        });
        simulator.options.threads = 3;
        QCOMPARE(simulator.search(30).summary.finding, Finding::Exact);
    }

    void gapsAreNotedAndMostlyAvoided() {
        CountedSimulator simulator(2, [](const DesignPoint& x) { return x[0] < 2.5 ? NAN : plainProduct(x); });
        const RunsOutcome outcome = simulator.search(100);
        QCOMPARE(outcome.summary.finding, Finding::Exact);
        VERIFY_CONTAINS(notesOf(outcome), "it gave NaN");
        QVERIFY(2 * outcome.rows.problem->samples.rows() > simulator.calls.size());
    }

    void resumesAfterAnExceptionAndATornLine() {
        CountedSimulator simulator(2, plainProduct);
        simulator.failingCall = 10;
        QCOMPARE(messageOf<std::runtime_error>([&] { (void)simulator.search(17); }), "out of memory");
        const std::filesystem::path log = std::filesystem::directory_iterator(simulator.folder / "runs")->path();
        std::ofstream(log, std::ios::app) << "{\"end\":10,\"result\":";
        const RunsOutcome outcome = simulator.search(17);
        VERIFY_CONTAINS(simulator.told, "Going on from the 10 runs");
        QCOMPARE(outcome.summary.finding, Finding::Exact);
        QVERIFY(simulator.calls.size() <= 17 && !simulator.repeatedAPoint());
        QCOMPARE(RunLog::open(log).contents().runs.size(), simulator.calls.size());
    }

    void aLogNeverAnswersForAnotherSimulator_data() {
        QTest::addColumn<QString>("change");
        QTest::addColumn<QString>("told");
        QTest::newRow("code") << "code"
                              << "has changed in code";
        QTest::newRow("something unseen") << "unseen"
                                          << "now gives another value";
        QTest::newRow("range") << "range"
                               << "Each run is kept";
    }
    void aLogNeverAnswersForAnotherSimulator() {
        QFETCH(QString, change);
        QFETCH(QString, told);
        CountedSimulator simulator(2, plainProduct);
        (void)simulator.search(15);
        QCOMPARE(simulator.calls.size(), 15U);
        simulator.law = [](const DesignPoint& x) { return 1.001 * plainProduct(x); };
        if (change == "code") simulator.version = "2";
        if (change == "range") simulator.ranges[0].max = 5;
        simulator.told.clear();
        QCOMPARE(evaluateAt(simulator.search(15).summary.best().expression, std::array{1.0, 1.0}), 3.003);
        VERIFY_CONTAINS(simulator.told, told);
        QVERIFY(simulator.calls.size() <= 30);
    }

    void aNamedLogIsTrusted() {
        CountedSimulator simulator(2, plainProduct);
        (void)simulator.search(15);
        simulator.version = "2";
        simulator.settings.resume = std::filesystem::directory_iterator(simulator.folder / "runs")->path().string();
        VERIFY_CONTAINS(notesOf(simulator.search(15)), "not been confirmed");
        QCOMPARE(simulator.calls.size(), 15U);
        simulator.ranges[1].name = "z";
        VERIFY_CONTAINS(messageOf<InputError>([&] { (void)simulator.search(15); }), "other variables");
    }
};

BLOCKFIT_TEST(TestRounds);
#include "rounds_test.moc"
