#include "core/search/discover.h"
#include "tests/support/planted_blocks.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

using namespace blockfit;

/// Planted formulas, as black boxes.
class PlantedTest : public QObject {
    Q_OBJECT

private slots:
    void recoversFormulaAndBlocks_data() {
        QTest::addColumn<int>("variables");
        QTest::addColumn<int>("seed");
        for (const int variables : {2, 3, 5, 8, 12, 20, 30})
            for (int seed = 1; seed <= 4; ++seed)
                QTest::addRow("%d variables, seed %d", variables, seed) << variables << seed;
    }
    void recoversFormulaAndBlocks() {
        QFETCH(int, variables);
        QFETCH(int, seed);
        const testing::PlantedBlocks planted = testing::plantBlocks(variables, seed);
        const Problem problem = makeTypedProblem(planted.formula, planted.ranges).problem;
        const Summary summary = discover(problem, {.seconds = 1000, .maxEvaluations = 400000});
        const Expression& found = summary.best().expression;
        const std::string both = planted.formula + " came out as " + toText(found, problem.symbols());
        QVERIFY2(summary.finding == Finding::Exact && testing::blocksOf(found) == planted.blocks, both.c_str());

        const Problem unseen = makeTypedProblem(planted.formula, planted.ranges, 99).problem;
        QVERIFY(measureModel(found, unseen.samples, splitRows(unseen.samples.rows(), 0, 1), {}).training.relative <
                1e-9);
    }
};

BLOCKFIT_TEST(PlantedTest);
#include "planted_test.moc"
