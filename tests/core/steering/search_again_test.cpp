#include "core/formula/operands.h"
#include "core/steering/search_again.h"
#include "tests/support/scratch.h"
#include "tests/support/test_registry.h"
#include "tests/support/worktable.h"

using namespace blockfit;
using namespace blockfit::testing;

class SearchAgainTest : public QObject {
    Q_OBJECT

    static constexpr double exact = 1e-9;
    const SearchOptions m_options{.seconds = 600, .threads = 1, .maxEvaluations = 60000};

private slots:
    void aWrongFactorIsPutRight() {
        const Worktable table("1 + 2*sin(1.7*x)*exp(y)", "1.0 + 2.0*x*exp(y)");
        const Step step = searchFactor(table.study, table.draft, table.factor(0, 0), m_options);
        QVERIFY2(step.draft.model.heldOut.relative < exact, qPrintable(shown(step.draft)));
        QCOMPARE(decompose(step.draft.model.expression).children.at(0).children.size(), 2U);
    }

    void aNamedInterceptGetsNoSecond() {
        Worktable table("1 + 2*x + y^2", "2.0*x + 0.5*y + 1.5", {.noise = 0.05});
        std::vector<Node> nodes = table.formula().nodes();
        nodes[nodes.size() - 2].name = ParameterName("offset");
        table.draft.model.expression = Expression(nodes);
        const Expression after =
            searchFactor(table.study, table.draft, table.factor(1, 0), m_options).draft.model.expression;
        QVERIFY2(termsOf(after, after.root()).size() == 3 && textIn(after).contains("y^2"), qPrintable(textIn(after)));
    }

    void aRightFactorStays() {
        const Worktable table("x^2*exp(y)", "x^2*exp(y)", {.noise = 0.05});
        const Step step = searchFactor(table.study, table.draft, table.factor(0, 0), m_options);
        QCOMPARE(step.draft, table.draft);
        QCOMPARE(step.errorRatio(), 1.0);
        VERIFY_CONTAINS(QString::fromStdString(step.whyUnchanged), "The best formula found");
        QVERIFY(!step.runnersUp.empty());
        for (const Expression& other : step.runnersUp) QCOMPARE(other.variables(), std::vector{0});
    }

    void factorsAndBlocksMerge() {
        const Worktable product("sin(x + y)*exp(z)", "1.0*sin(x)*cos(y)*exp(z)");
        const std::vector factors = {product.factor(0, 0), product.factor(0, 1)};
        QVERIFY(mergeParts(product.study, product.draft, factors, m_options).errorRatio() < exact);
        const Worktable sum("z^2 - x*y", "z^2 - 0.5*x + 0.5*y");
        const std::vector blocks = {sum.block(1), sum.factor(2, 0)};
        QVERIFY(mergeParts(sum.study, sum.draft, blocks, m_options).errorRatio() < exact);
    }

    void partsAtDifferentLevelsDoNotMerge() {
        const Worktable table("x*(y + z) + w", "x*(y + z) + w");
        const std::vector parts = {table.block(1), table.factor(0, 1).children.at(0).children.at(0)};
        QVERIFY_THROWS_EXCEPTION(InputError, std::ignore = mergeParts(table.study, table.draft, parts, m_options));
    }

    void aFactorSplits_data() {
        QTest::addColumn<QString>("truth");
        QTest::addColumn<bool>("product");
        QTest::newRow("into a product") << "x^2*exp(y)*z" << true;
        QTest::newRow("into a sum") << "(x^2 + exp(y))*z" << false;
    }
    void aFactorSplits() {
        QFETCH(QString, truth);
        QFETCH(bool, product);
        const Worktable table(truth, "1.0*sqrt(x + y)*z", {.low = 0.5, .high = 3});
        const Step step = splitFactor(table.study, table.draft, table.factor(0, 0), std::vector{0},
                                      product ? SplitKind::Product : SplitKind::Sum, m_options);
        QVERIFY2(step.draft.model.heldOut.relative < exact, qPrintable(shown(step.draft)));
        QCOMPARE(decompose(step.draft.model.expression).children.at(0).children.size(), product ? 3U : 2U);
    }

    void continuingFindsWhatWasMissing() {
        const Worktable table("2*x + sin(y)", "2.0*x");
        const Continuation next = continueSearch(table.study, table.draft, {.front = {table.draft.model}}, m_options);
        QVERIFY(next.step.errorRatio() < exact);
        QCOMPARE(next.summary.best(), next.step.draft.model);
    }

    void continuingLeavesLocksAlone() {
        Worktable table("2*cos(1.3*x)*y + z^2", "2.0*cos(1.3*x)*y");
        table.lock(table.factor(0, 0));
        const Continuation next = continueSearch(table.study, table.draft, {.front = {table.draft.model}}, m_options);
        QCOMPARE(lockedText(next.step.draft), "cos(1.3*x)");
        QVERIFY2(next.step.errorRatio() < exact, qPrintable(shown(next.step.draft)));
        QCOMPARE(next.summary.best(), next.step.draft.model);
        QCOMPARE(next.summary.finding, Finding::Exact);
    }

    void aStopLosesNothing() {
        const Worktable table("sin(x)*y", "sin(x)*y");
        std::stop_source stop;
        stop.request_stop();
        QCOMPARE(searchFactor(table.study, table.draft, table.factor(0, 0), m_options, stop.get_token()).draft,
                 table.draft);
    }

    void continuingKeepsABetterModelOfTheSameSize() {
        Worktable table("2*sin(x)", "2.0*cos(x)");
        table.lock(table.block(0));
        const Model better = Worktable("2*sin(x)", "2.0*sin(x)").draft.model;
        std::stop_source stop;
        stop.request_stop();
        const Continuation next =
            continueSearch(table.study, table.draft, {.front = {better}}, m_options, stop.get_token());
        QCOMPARE(next.summary.front, (std::vector{better, next.step.draft.model}));
        QCOMPARE(next.summary.best().expression, table.formula());
    }
};

BLOCKFIT_TEST(SearchAgainTest);
#include "search_again_test.moc"
