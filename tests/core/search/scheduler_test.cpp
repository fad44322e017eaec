#include "core/search/scheduler.h"
#include "tests/support/test_registry.h"

using namespace blockfit;

class SchedulerTest : public QObject {
    Q_OBJECT

    /// What a strategy was asked to do, and what it costs.
    struct Record {
        std::uint64_t cost = 0;
        double weight = 1;
        std::vector<std::uint64_t> efforts;
        std::uint64_t seed = 0;

        [[nodiscard]] double work() const { return static_cast<double>(cost * efforts.size()); }
    };

    class Recorded : public Strategy {
    public:
        explicit Recorded(Record& record) : m_record(record) {}
        [[nodiscard]] double weight() const override { return m_record.weight; }
        [[nodiscard]] bool isOpen() const override { return m_record.efforts.empty(); }
        void explore(std::uint64_t /*effort*/, Budget& budget) override { budget.charge(m_record.cost); }
        void step(std::uint64_t effort) override { m_record.efforts.push_back(effort); }

    private:
        Record& m_record;
    };

    static void add(Scheduler& scheduler, const Allotment& allotment, Record& record) {
        scheduler.add(allotment, [&](std::uint64_t seed) {
            record.seed = seed;
            return std::make_unique<Recorded>(record);
        });
    }

private slots:
    void workFollowsTheSharesOfTheRegimeWhateverATurnCosts() {
        for (const auto& [regime, ratio] : {std::pair{Regime::Computed, 3.0}, {Regime::Measured, 0.5}}) {
            Budget budget;
            Scheduler scheduler(budget, 1);
            Record quick{.cost = 400};
            Record slow{.cost = 7000};
            add(scheduler, {"quick", 0, 0, {300, 100, 0}}, quick);
            add(scheduler, {"slow", 0, 0, {100, 200, 0}}, slow);
            while (budget.evaluations() < 2'000'000) QVERIFY(scheduler.playRound(regime));
            QVERIFY(std::abs(quick.work() / slow.work() / ratio - 1) < 0.02);
            QCOMPARE(quick.work() + slow.work(), static_cast<double>(budget.evaluations()));
            QVERIFY(!scheduler.playRound(Regime::Noise));
        }
    }

    void aStrategyThatRestartsDoublesItsEffort() {
        Budget budget;
        Scheduler scheduler(budget, 1);
        Record record{.cost = 1};
        add(scheduler, {"restarting", 0, 999, {1, 1, 1}}, record);
        for (int turn = 0; turn < 4; ++turn) QVERIFY(scheduler.playRound(Regime::Noise));
        QCOMPARE(record.efforts, (std::vector<std::uint64_t>{1000, 1001, 2002, 4004}));
    }

    void aStrategyWaitsForItsRoundAndSavesNothingWhileIdle() {
        Budget budget;
        Scheduler scheduler(budget, 1);
        Record steady{.cost = 10};
        Record late{.cost = 10};
        Record idle{.cost = 10, .weight = 0};
        add(scheduler, {"steady", -2, 0, {10, 10, 10}}, steady);
        add(scheduler, {"late", 3, 0, {10, 10, 10}}, late);
        add(scheduler, {"idle", 0, 0, {10, 10, 10}}, idle);
        while (late.efforts.empty()) QVERIFY(scheduler.playRound(Regime::Noise));
        QCOMPARE(steady.efforts.size(), 6U);
        QVERIFY(scheduler.isOpen());
        idle.weight = 2;
        QVERIFY(scheduler.playRound(Regime::Noise));
        QCOMPARE(idle.efforts, std::vector<std::uint64_t>{20});
        QVERIFY(!scheduler.isOpen());
    }

    void aSeedDependsOnTheNameAndNotOnTheOtherStrategies() {
        Budget budget;
        Scheduler both(budget, 5);
        Scheduler one(budget, 5);
        Record first;
        Record second;
        Record alone;
        add(both, {"first"}, first);
        add(both, {"second"}, second);
        add(one, {"second"}, alone);
        QCOMPARE(alone.seed, second.seed);
        QVERIFY(first.seed != second.seed);
    }
};

BLOCKFIT_TEST(SchedulerTest);
#include "scheduler_test.moc"
