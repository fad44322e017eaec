#include "tests/ui/window_driver.h"
#include "ui/formula/formula_view.h"

#include <QLineEdit>
#include <QPushButton>

#include <cmath>

using namespace blockfit;
using namespace blockfit::testing;

class SteeringTest : public QObject {
    Q_OBJECT

    static constexpr const char* right = "2.5*a*sin(b) + 0.7*c^2";
    static constexpr const char* wrong = "2.5*a*sin(b) + 0.7*c^3";

    static bool isExact(const WindowDriver& user) {
        user.settle();
        return user.model().heldOut.relative < 1e-8;
    }

private slots:
    void editsAFactorWithUndoAndRedo() {
        const WindowDriver user;
        user.openModel(lawfulTable(), wrong);
        user.clickPart("Factor 2.1");
        user.click("Edit");
        QCOMPARE(user.find<QLineEdit>("Formula text").text(), "c^3");
        user.type("Formula text", "c^^2");
        user.click("Fit");
        EVENTUALLY(user.find<QLineEdit>("Formula text").selectedText() == "^");
        user.type("Formula text", "c²");
        user.click("Fit");
        QVERIFY(isExact(user) && user.dialog() == nullptr);
        QVERIFY2(user.label("Verdict").contains("→") && user.label("Verdict").contains("lower"),
                 qPrintable(user.label("Verdict")));

        user.click("Undo");
        QCOMPARE(user.formula(), wrong);
        user.click("Redo");
        QVERIFY(isExact(user));
        user.showTab("Models");
        QCOMPARE(user.rows("Models"), 2);
    }

    void aBetterEditIsSimplifiedAndTakesTheStar() {
        const WindowDriver user;
        user.openModel(tableOf([](double a, double b, double c) { return a * b + 0.7 * c * c; }), "1.3*a*b + 0.5*c^3");
        const auto editTo = [&](const QString& formula) {
            user.clickPart("Factor 2.1");
            user.click("Edit");
            user.type("Formula text", formula);
            user.click("Fit");
            user.settle();
        };
        editTo("c^2");
        QCOMPARE(user.formula(), "a*b + 0.7*c^2");
        QVERIFY(user.label("Verdict").contains("now the recommended") && user.label("Grounds").contains("exact"));
        user.showTab("Models");
        QCOMPARE(user.cell("Models", 0, 3), "★ Recommended");
        QCOMPARE(user.cell("Models", 0, 2), user.find<FormulaView>("Model formula").formula().text().mid(4));

        editTo("c^4");
        QVERIFY(!user.session().equation().modelIsRecommended());
        QCOMPARE(user.cell("Models", 0, 3), "★ Recommended");
        user.click("Undo");
        user.click("Undo");
        QVERIFY(user.session().equation().modelIsRecommended() && user.formula().contains("c^3"));
    }

    void rewritesTheFormulaWithUndo() {
        const WindowDriver user;
        user.openModel(tableOf([](double a, double b, double c) { return (a + 2) * (b + c); }), "(a + 2)*(b + c)");
        const QString factored = user.formula();
        const auto rewrite = [&](const QString& action) {
            user.trigger(action);
            user.settle();
        };
        rewrite("Expand");
        QCOMPARE(user.formula(), "a*b + a*c + 2*b + 2*c");
        QVERIFY(isExact(user) && user.session().equation().modelIsRecommended());
        user.click("Undo");
        QCOMPARE(user.formula(), factored);
        for (const char* action : {"Factorise", "Simplify"}) {
            rewrite("Expand");
            rewrite(action);
            QCOMPARE(user.formula(), factored);
        }
        rewrite("Factorise");
        QVERIFY2(user.label("Verdict").contains("nothing changed"), qPrintable(user.label("Verdict")));
    }

    void aMergeThatChangesNothingSaysWhy() {
        const WindowDriver user;
        user.openModel(lawfulTable(), right);
        user.clickPart("Factor 1.1");
        user.clickPart("Factor 1.2", Qt::ControlModifier);
        user.click("Merge");
        user.settle();
        QCOMPARE(user.formula(), right);
        QVERIFY2(user.label("Verdict").startsWith("Merge parts: nothing changed. The model is exact already"),
                 qPrintable(user.label("Verdict")));
    }

    void swapsInARunnerUp() {
        const WindowDriver user;
        user.openModel(lawfulTable(), wrong, [](Equation& equation) {
            const Expression c = Expression::variable(2);
            equation.summary.factors = {
                {{2}, FactorState::Approximate, Source::ClosedForm, {}, {c, pow(c, Expression::number(2))}}};
        });
        user.clickPart("Factor 2.1");
        user.showTab("Factor");
        user.clickCell("Runners-up", 1);
        user.click("Use runner-up");
        QVERIFY(isExact(user));
    }

    void aLockKeepsAFactorThroughARefit() {
        const WindowDriver user;
        user.openModel(lawfulTable(), "2.5*a*sin(1.05*b) + 0.7*c^3");
        user.clickPart("Factor 1.2");
        user.click("Lock");
        QVERIFY(!user.find<QPushButton>("Edit").isEnabled() && !user.find<QPushButton>("Search Again").isEnabled());
        user.clickPart("Factor 2.1");
        user.click("Edit");
        user.type("Formula text", "c^2");
        user.click("Fit");
        QVERIFY(!isExact(user));
        QVERIFY2(user.formula().contains("sin(1.05*b)"), qPrintable(user.formula()));

        user.clickPart("Factor 1.2");
        QCOMPARE(user.find<QPushButton>("Lock").text(), "Unlock");
        user.click("Lock");
        QVERIFY(user.session().equation().draftInHand().lockedNodes.empty());
    }

    void searchesOneFactorAgain() {
        const WindowDriver user;
        user.openModel(lawfulTable(), wrong);
        user.clickPart("Factor 2.1");
        user.click("Search Again");
        QVERIFY2(isExact(user), qPrintable(user.formula()));
    }

    void mergesFactors() {
        const WindowDriver user;
        user.openModel(tableOf([](double a, double b, double c) { return std::sin(a + b) + 2 * c; }),
                       "1.1*a*b + 2.0*c");
        user.clickPart("Factor 1.1");
        QVERIFY(!user.find<QPushButton>("Merge").isEnabled());
        user.clickPart("Factor 1.2", Qt::ControlModifier);
        user.click("Merge");
        QVERIFY2(isExact(user), qPrintable(user.formula()));
    }

    void splitsAFactor() {
        const WindowDriver user;
        user.openModel(lawfulTable(), "2.5*sqrt(a + b) + 0.7*c^2");
        user.clickPart("Factor 1.1");
        user.click("Split");
        user.choose("Kind of split", "Into a product");
        user.click("Split");
        QVERIFY2(isExact(user), qPrintable(user.formula()));
    }

    void fixesRoundsAndFreesAConstant() {
        const WindowDriver user;
        user.openModel(lawfulTable(), right);
        user.showTab("Parameters");
        QCOMPARE(user.cell("Parameters", 0, 1), "2.5");
        QVERIFY(user.cell("Parameters", 0, 3).startsWith("±"));
        user.clickCell("Parameters", 0);
        QCOMPARE(user.find<FormulaView>("Model formula").selectedArea().size(), 1);
        user.type("Fixed value", "2.46");
        user.click("Fix");
        QVERIFY(!isExact(user) && user.label("Verdict").contains("higher"));
        QCOMPARE(user.cell("Parameters", 0, 3), "fixed");

        user.clickCell("Parameters", 0);
        user.click("Round");
        QVERIFY(isExact(user));
        QCOMPARE(user.cell("Parameters", 0, 1), "2.5");

        user.clickCell("Parameters", 0);
        user.click("Free");
        user.settle();
        QVERIFY(user.cell("Parameters", 0, 3).startsWith("±"));

        user.clickCell("Parameters", 0);
        user.type("Fixed value", "many");
        user.click("Fix");
        EVENTUALLY(user.label("Message").contains("many"));
        QVERIFY(isExact(user));
    }

    void continuesAFinishedSearch() {
        const WindowDriver user;
        user.openModel(lawfulTable(), wrong);
        user.click("Continue");
        QVERIFY2(isExact(user), qPrintable(user.formula()));
        user.click("Undo");
        QCOMPARE(user.formula(), wrong);
    }

    void fitsTheUsersOwnFormulaBesideTheOthers() {
        const WindowDriver user;
        user.openModel(lawfulTable(), wrong);
        user.click("Fit Your Own");
        user.type("Formula text", "k a sin(b) + m c^p");
        user.type("Start of p", "some");
        user.click("Fit");
        QVERIFY(user.label("Formula message").contains("For 'p'"));
        user.type("Start of p", "1.5");
        user.click("Fit");
        QVERIFY(isExact(user));
        QVERIFY2(user.label("Verdict").contains("k = 2.5") && user.session().equation().modelIsRecommended(),
                 qPrintable(user.label("Verdict")));
        user.showTab("Parameters");
        QCOMPARE(user.rows("Parameters"), 3);

        user.showTab("Models");
        QCOMPARE(user.rows("Models"), 2);
        user.clickCell("Models", user.cell("Models", 0, 3) == "★ Recommended" ? 1 : 0);
        QCOMPARE(user.formula(), wrong);
    }
};

BLOCKFIT_TEST_IN(QApplication, SteeringTest);
#include "steering_test.moc"
