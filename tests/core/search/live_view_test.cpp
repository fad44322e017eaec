#include "core/search/discover.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

class LiveViewTest : public QObject {
    Q_OBJECT

    static Summary searchedWith(const ProgressHandler& watcher) {
        return discover(*plantedProblem("5*x*y + 0.02*x^2", {.noise = 0.05}),
                        {.seconds = 1000, .maxEvaluations = 20000}, {}, watcher);
    }

private slots:
    void eachFactorAndTheWholeHaveARecordOfTheirOwn() {
        const Summary summary = searchedWith([](const Progress&) {});
        const Part tree = decompose(summary.best().expression);
        QCOMPARE(summary.factors.size(), 4U);
        auto report = summary.factors.begin();
        for (const Part* factor : factorsIn(tree)) {
            QCOMPARE(report->variables, factor->variables);
            QCOMPARE(report->misfits.back().error, 0.0);
            QCOMPARE(report->state, FactorState::Settled);
            ++report;
        }
        QVERIFY(report->variables.empty());
        BLOCKFIT_NEAR(report->trace.back().error / summary.best().overall().relative, 1.0, 0.1);
    }

    void watchingChangesNoResult() {
        const Summary unwatched = searchedWith({});
        QVERIFY(unwatched.factors.front().misfits.empty());
        QVERIFY(unwatched.front == searchedWith([](const Progress&) {}).front);
    }
};

BLOCKFIT_TEST(LiveViewTest);
#include "live_view_test.moc"
