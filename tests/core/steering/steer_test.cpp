#include "core/fit/likelihood/fit.h"
#include "core/formula/parameters.h"
#include "core/steering/respell.h"
#include "core/steering/steer.h"
#include "tests/support/test_registry.h"
#include "tests/support/worktable.h"

using namespace blockfit;
using namespace blockfit::testing;

class SteerTest : public QObject {
    Q_OBJECT

private slots:
    void expandingKeepsATiedConstantAndItsError() {
        const Worktable table("2.5*(x + y)", "2.5*(x + y)", {.noise = 0.1});
        Equation equation = equationFor(std::make_shared<Problem>(table.study.problem()));
        equation.draft = table.draft;
        const auto errorOf = [&](const Expression& formula) {
            return estimatesOf(equation.study(), Draft{{formula}}).numbers.front().standardError;
        };
        const Model expanded = withModelRespelled(equation, Spelling::Expanded).equation.model();
        QCOMPARE(textIn(expanded.expression), "2.5*x + 2.5*y");
        QCOMPARE(parametersOf(expanded.expression).size(), 1);
        QCOMPARE(errorOf(expanded.expression), errorOf(table.formula()));
        QCOMPARE(expanded.overall().rmse, table.draft.model.overall().rmse);

        equation.draft = withLock(table.draft, table.block(0), true);
        QVERIFY_THROWS_EXCEPTION(InputError, (void)withModelRespelled(equation, Spelling::Expanded));
    }

    void editingAFactorRefitsTheRest_data() {
        QTest::addColumn<QString>("truth");
        QTest::addColumn<QString>("before");
        QTest::addColumn<QString>("typed");
        QTest::newRow("whole numbers stay") << "1.5 + 2.5*sin(2*x)*y"
                                            << "1.0 + 1.0*x*y"
                                            << "sin(2x)";
        QTest::newRow("a guess is refined") << "2.5*exp(0.7*x)*y"
                                            << "1.0*x*y"
                                            << "exp(0.5 x)";
        QTest::newRow("a name is found") << "2.5*cos(4.3*x)*y"
                                         << "1.0*x*y"
                                         << "cos(k*x)";
        QTest::newRow("in place of a divisor") << "2.5*x^3*y"
                                               << "1.0/cosh(x)*y"
                                               << "x^3";
        QTest::newRow("exact neighbours give way") << "4.5 - 0.5*cosh(x) + y"
                                                   << "1 - 3*x^2 + y"
                                                   << "cosh(x)";
        QTest::newRow("exact neighbours that fit stay") << "1 - 3*cosh(x) + y"
                                                        << "1 - 3*x^2 + y"
                                                        << "cosh(x)";
    }
    void editingAFactorRefitsTheRest() {
        QFETCH(QString, truth);
        QFETCH(QString, before);
        QFETCH(QString, typed);
        const Worktable table(truth, before);
        const Step step = editFactor(table.study, table.draft, table.factor(0, 0), typed.toStdString());
        QCOMPARE(shown(step.draft).replace("cos(-", "cos("), truth);  // cos(k*x) has two spellings
        QCOMPARE(step.draft.model.expression.size(), formulaIn(truth).size());
        QCOMPARE(step.before, table.draft.model.overall());
        QVERIFY(step.errorRatio() < 1e-9);
    }

    void aRepeatedNameStaysOneNumber() {
        const Worktable table("3*(exp(0.4*x) + 0.4*x)*y", "1.0*x*y");
        const Step step = editFactor(table.study, table.draft, table.factor(0, 0), "exp(k*x) + k*x");
        QCOMPARE(shown(step.draft), "3*(exp(0.4*x) + 0.4*x)*y");
        QCOMPARE(parametersOf(step.draft.model.expression).size(), 2U);
    }

    void aFactorInsideASumCanBeSwapped() {
        const Worktable table("x*(y + 2*sin(z))", "x*(y + 1.0*z)", {.rows = 6000});
        const Part inner = table.factor(0, 1).children.at(0).children.at(1).children.at(0);
        QCOMPARE(shown(swapFactor(table.study, table.draft, inner, formulaIn("sin(z)")).draft), "x*(y + 2*sin(z))");
    }

    void locksHoldAndFollowTheirFactor() {
        Worktable table("2*x^3*sin(1.1*y)", "1.0*x*sin(1.05*y)");
        table.lock(table.factor(0, 1));
        const Step step = swapFactor(table.study, table.draft, table.factor(0, 0), formulaIn("x^3"));
        QCOMPARE(lockedText(step.draft), "sin(1.05*y)");
        QVERIFY(step.draft.isLocked(decompose(step.draft.model.expression).children.at(0).children.at(1)));
        QVERIFY(step.errorRatio() < 0.2);
    }

    void whatIsLockedIsRefused() {
        Worktable table("x*sin(y)", "1.5*x*sin(1.1*y)");
        table.lock(table.factor(0, 1));
        const auto refused = [&](int node, double value) { return fixConstant(table.study, table.draft, node, value); };
        QVERIFY_THROWS_EXCEPTION(InputError, refused(table.nodeOf(1.1), 1));
        QVERIFY_THROWS_EXCEPTION(InputError, refused(table.nodeOf(1.5), 0));
        QVERIFY_THROWS_EXCEPTION(InputError,
                                 std::ignore = editFactor(table.study, table.draft, table.factor(0, 1), "y"));
    }

    void unlockingAPartLiftsTheLockAroundIt() {
        Worktable table("w", "x*(y + z) + w");
        table.lock(table.block(0));
        QCOMPARE(lockedText(table.draft), "x, y + z");
        const Part inner = table.factor(0, 1).children.at(0).children.at(0);
        QVERIFY(table.draft.isLocked(inner) && table.draft.isLocked(table.block(0)) &&
                !table.draft.isLocked(table.block(1)));
        QCOMPARE(lockedText(withLock(table.draft, inner, false)), "x");
    }

    void anUndefinedEditIsRefused() {
        const Worktable table("x*y", "1.0*x*y");
        QVERIFY_THROWS_EXCEPTION(InputError,
                                 std::ignore = editFactor(table.study, table.draft, table.factor(0, 0), "log(x)"));
    }

    void constantsAreFixedRoundedAndFreed() {
        const Worktable table("3*sin(2*x) + 0*y", "2.9*sin(2.04*x) + 0.1*y");
        Step step = fixConstant(table.study, table.draft, table.nodeOf(0.1), 0);
        QCOMPARE(shown(step.draft), "3*sin(2*x)");
        step = roundConstant(table.study, table.draft, table.nodeOf(2.04), 1);
        QCOMPARE(step.draft.model.expression[table.nodeOf(2.04)], Node{.value = 2});
        step = fixConstant(table.study, table.draft, table.nodeOf(2.04), 2.2);
        QVERIFY(step.errorRatio() > 1);
        QVERIFY(freeConstant(table.study, step.draft, table.nodeOf(2.04)).errorRatio() < 1e-9);
    }

    void aConstantShownAsAWholeNumberStaysFitted() {
        const Worktable table("2.5*y/(1 + 1234567.8*x)", "2.5*y/(1 + 1234567.8*x)", {.low = 1e-6, .high = 3e-6});
        const Step step = editFactor(table.study, table.draft, table.factor(0, 1), "1/(1 + 1234570*x)");
        QVERIFY2(step.draft.model.heldOut.relative < 1e-9, qPrintable(shown(step.draft)));
    }
};

BLOCKFIT_TEST(SteerTest);
#include "steer_test.moc"
