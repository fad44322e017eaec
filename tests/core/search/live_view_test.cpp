#include "core/search/discover.h"
#include "core/search/factor_error.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

class LiveViewTest : public QObject {
    Q_OBJECT
private slots:
    void aFactorsErrorIsAgainstWhatItExplains() {
        // x has a standard deviation of sqrt(3), and the noise one of 0.1.
        const Samples rows = plantedRows("x + 0*y", {.rows = 4000, .noise = 0.1});
        const Expression formula = formulaIn("x + 0.001*y");
        const Part tree = decompose(formula);
        const FactorErrors errors(formula, rows, {});
        BLOCKFIT_NEAR(errors.of(tree.children[0].children[0]), 0.1 / std::sqrt(3.01), 0.003);
        BLOCKFIT_NEAR(errors.of(tree.children[1].children[0]), 1.0, 0.001);
    }

    void eachFactorAndTheWholeHaveATraceOfTheirOwn() {
        const auto problem = plantedProblem("5*x*y + 0.5*x^2", {.noise = 0.05});
        const Summary summary = discover(*problem, {.seconds = 1000, .maxEvaluations = 20000});
        const Model& best = summary.best();
        const FactorErrors errors(best.expression, problem->samples, {});
        const Part tree = decompose(best.expression);
        QCOMPARE(summary.factors.size(), 4U);
        auto report = summary.factors.begin();
        for (const Part& block : tree.children)
            for (const Part& factor : block.children) {
                QCOMPARE(report->variables, factor.variables);
                BLOCKFIT_NEAR(report->trace.back().error / errors.of(factor), 1.0, 0.1);
                ++report;
            }
        QVERIFY(report->variables.empty());
        BLOCKFIT_NEAR(report->trace.back().error / best.overall().relative, 1.0, 0.1);
    }
};

BLOCKFIT_TEST(LiveViewTest);
#include "live_view_test.moc"
