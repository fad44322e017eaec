#include "tests/ui/window_driver.h"
#include "ui/formula/formula_view.h"
#include "ui/plots/plot.h"
#include "ui/results/model_list.h"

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

    static int recommendedRow(const WindowDriver& user) {
        int row = 0;
        while (row < user.rows("Models") && !user.cell("Models", row, ModelList::Note).startsWith("★")) ++row;
        return row;
    }

private slots:
    void editsLikeTermsAsOneFactor() {
        const WindowDriver user;
        user.openModel(lawfulTable(), "1.5*c + 2.5*a*sin(b) + 0.1*c^3");
        user.clickPart("Factor in c");
        user.click("Edit");
        QCOMPARE(user.find<QLineEdit>("Formula text").text(), "1.5*c + 0.1*c^3");
        user.type("Formula text", "c^2");
        user.click("Fit");
        QVERIFY2(isExact(user), qPrintable(user.formula()));
    }

    void editsAFactorWithUndoAndRedo() {
        const WindowDriver user;
        user.openModel(lawfulTable(), wrong);
        user.clickPart("Factor in c");
        user.click("Edit");
        QCOMPARE(user.find<QLineEdit>("Formula text").text(), "c^3");
        user.type("Formula text", "c^^2");
        user.click("Fit");
        EVENTUALLY(user.find<QLineEdit>("Formula text").selectedText() == "^");
        user.type("Formula text", "c²");
        user.click("Fit");
        QVERIFY(isExact(user) && user.dialog() == nullptr);
        QVERIFY2(user.label("Change").contains("→") && user.label("Change").contains("lower"),
                 qPrintable(user.label("Change")));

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
            user.clickPart("Factor in c");
            user.click("Edit");
            user.type("Formula text", formula);
            user.click("Fit");
            user.settle();
        };
        editTo("c^2");
        QCOMPARE(user.formula(), "a*b + 0.7*c^2");
        QVERIFY(user.label("Change").contains("now the recommended") && user.label("Verdict") == "Exact");
        user.showTab("Models");
        QCOMPARE(user.cell("Models", recommendedRow(user), ModelList::Note), "★ Recommended");
        QCOMPARE(user.cell("Models", recommendedRow(user), ModelList::Formula),
                 user.find<FormulaView>("Model formula").formula().text().mid(4));

        editTo("c^4");
        QVERIFY(!user.session().equation().modelIsRecommended());
        user.showTab("Models");
        QCOMPARE(user.cell("Models", recommendedRow(user), ModelList::Note), "★ Recommended");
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
        QVERIFY2(user.label("Change").contains("nothing changed"), qPrintable(user.label("Change")));
    }

    void aMergeThatChangesNothingSaysWhy() {
        const WindowDriver user;
        user.openModel(lawfulTable(), right);
        user.clickPart("Factor in a");
        user.clickPart("Factor in b", Qt::ControlModifier);
        user.click("Merge");
        user.settle();
        QCOMPARE(user.formula(), right);
        QVERIFY2(user.label("Change").startsWith("Merge parts: nothing changed. The model is exact already"),
                 qPrintable(user.label("Change")));
    }

    void swapsInARunnerUp() {
        const WindowDriver user;
        user.openModel(lawfulTable(), wrong, [](Equation& equation) {
            const Expression c = Expression::variable(2);
            equation.summary.factors = {
                {{2}, FactorState::Approximate, Source::ClosedForm, {}, {c, pow(c, Expression::number(2))}}};
        });
        user.clickPart("Factor in c");
        EVENTUALLY(user.rows("Runners-up") == 3);
        const auto error = [&](int row) { return user.cell("Runners-up", row, 2).replace("−", "-").toDouble(); };
        QVERIFY(error(1) < 0.01 * error(0) && error(2) > 0.01);
        const auto& curves = user.find<Plot>("With the rest taken out");
        EVENTUALLY(std::ranges::count(curves.content().series, SeriesStyle::Line, &PlotSeries::style) == 3);
        user.clickCell("Runners-up", 1);
        user.click("Use runner-up");
        QVERIFY(isExact(user));
    }

    void aLockKeepsAFactorThroughARefit() {
        const WindowDriver user;
        user.openModel(lawfulTable(), "2.5*a*sin(1.05*b) + 0.7*c^3");
        user.clickPart("Factor in b");
        user.click("Lock");
        QVERIFY(!user.find<QPushButton>("Edit").isEnabled() && !user.find<QPushButton>("Search Again").isEnabled());
        user.clickPart("Factor in c");
        user.click("Edit");
        user.type("Formula text", "c^2");
        user.click("Fit");
        QVERIFY(!isExact(user));
        QVERIFY2(user.formula().contains("sin(1.05*b)"), qPrintable(user.formula()));

        user.clickPart("Factor in b");
        QCOMPARE(user.find<QPushButton>("Lock").text(), "Unlock");
        user.click("Lock");
        QVERIFY(user.session().equation().draftInHand().lockedNodes.empty());
    }

    void searchesOneFactorAgain() {
        const WindowDriver user;
        user.openModel(lawfulTable(), wrong);
        user.clickPart("Factor in c");
        user.click("Search Again");
        QVERIFY2(isExact(user), qPrintable(user.formula()));
    }

    void mergesFactors() {
        const WindowDriver user;
        user.openModel(tableOf([](double a, double b, double c) { return std::sin(a + b) + 2 * c; }),
                       "1.1*a*b + 2.0*c");
        user.clickPart("Factor in a");
        QVERIFY(!user.find<QPushButton>("Merge").isEnabled());
        user.clickPart("Factor in b", Qt::ControlModifier);
        user.click("Merge");
        QVERIFY2(isExact(user), qPrintable(user.formula()));
    }

    void splitsAFactor() {
        const WindowDriver user;
        user.openModel(lawfulTable(), "2.5*sqrt(a + b) + 0.7*c^2");
        user.clickPart("Factor in a, b");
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
        QVERIFY(!isExact(user) && user.label("Change").contains("higher"));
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
        QVERIFY2(user.label("Change").contains("k = 2.5") && user.session().equation().modelIsRecommended(),
                 qPrintable(user.label("Change")));
        user.showTab("Parameters");
        QCOMPARE(user.rows("Parameters"), 3);

        user.showTab("Models");
        QCOMPARE(user.rows("Models"), 2);
        user.clickCell("Models", 1 - recommendedRow(user));
        QCOMPARE(user.formula(), wrong);
    }
};

BLOCKFIT_TEST_IN(QApplication, SteeringTest);
#include "steering_test.moc"
