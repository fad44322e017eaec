#include "core/base/budget.h"
#include "tests/support/test_registry.h"

#ifdef __linux__
#include <sched.h>
#endif

using namespace blockfit;

class TestBudget : public QObject {
    Q_OBJECT

private slots:
    void tasksStopAtOneCountOnAnyThreads() {
        for (const int threads : {1, 2, 4}) {
            Budget budget;
            withThreads(threads, [&] {
                budget.limitEvaluations(1050);
                budget.runTasks(100, [&](std::size_t) {
                    parallelFor(10, [&](std::size_t) { budget.charge(budget.spent() ? 0 : 10); });
                });
            });
            QCOMPARE(budget.evaluations(), 1200U);
            QVERIFY(budget.spent());
            budget.limitEvaluations(Budget::unlimited);
            QVERIFY(!budget.spent());
        }
    }

    void budgetWithinATaskHasItsOwnLimit() {
        std::array<std::uint64_t, 2> used{};
        parallelFor(used.size(), [&](std::size_t i) {
            Budget budget;
            budget.limitEvaluations(5);
            withThreads(2, [&] {
                for (int step = 0; step < 100 && !budget.spent(); ++step) budget.charge(1);
            });
            used[i] = budget.evaluations();
        });
        QCOMPARE(used[0], 5U);
        QCOMPARE(used[1], 5U);
    }

    void usableThreadsAreThePermittedOnes() {
        QCOMPARE(usableThreads(1), 1);
        QVERIFY(usableThreads(0) <= usableThreads(1024));
#ifdef __linux__
        cpu_set_t permitted;
        QCOMPARE(sched_getaffinity(0, sizeof permitted, &permitted), 0);
        QCOMPARE(usableThreads(1024), CPU_COUNT(&permitted));
#endif
    }
};

BLOCKFIT_TEST(TestBudget);
#include "budget_test.moc"
