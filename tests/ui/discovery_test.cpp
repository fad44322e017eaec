#include "tests/ui/window_driver.h"
#include "ui/formula/formula_view.h"
#include "ui/plots/plot.h"
#include "ui/results/factor_board.h"

#include <QAction>
#include <QClipboard>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QProgressBar>
#include <QSignalSpy>
#include <QTableWidget>

using namespace blockfit;
using namespace blockfit::testing;

class DiscoveryTest : public QObject {
    Q_OBJECT
private slots:
    void opensDiscoversAndExportsLatex() {
        const WindowDriver user;
        user.click("Open a table");
        user.answerFileDialog(user.write("law.csv", lawfulTable()));
        EVENTUALLY(user.label("Table summary") == "200 rows and 3 inputs");
        user.click("Discover");
        user.settle();

        QVERIFY2(user.model().heldOut.relative < 1e-9, qPrintable(user.formula()));
        QCOMPARE(user.label("Sum") + ' ' + user.label("Convergence"), "y = sum of 2 blocks Every factor is exact.");
        QCOMPARE(user.label("Verdict"), "Exact");
        QVERIFY(user.find<FormulaView>("Model formula").accessibleDescription().contains("sin(b)"));
        QCOMPARE(user.label("R²").toDouble(), 1.0);
        user.showTab("Curve");
        EVENTUALLY(!user.find<Plot>("Curve 1").isEmpty());

        user.click("Copy LaTeX");
        EVENTUALLY(QApplication::clipboard()->text().contains("\\sin"));
        QVERIFY(!QApplication::clipboard()->text().contains("\\documentclass"));

        user.click("Export LaTeX");
        user.click("Whole document");
        EVENTUALLY(user.find<QPlainTextEdit>("Preview").toPlainText().contains("\\documentclass"));
        const QString shown = user.find<QPlainTextEdit>("Preview").toPlainText();
        user.click("Save");
        user.answerFileDialog(user.path("law"));
        EVENTUALLY(user.dialog() == nullptr);
        QCOMPARE(user.read("law.tex"), shown);
    }

    void updatesLiveAndStopsWithTheBestSoFar() {
        const WindowDriver user;
        const QSignalSpy updates(&user.window().inspection(), &Inspection::changed);
        user.startEndlessSearch();
        QVERIFY(user.find<QProgressBar>("Progress").maximum() > 0);
        EVENTUALLY(updates.size() >= 4 && !user.find<FactorBoard>().cards().empty());
        EVENTUALLY(!user.find<Plot>("Error of the whole formula").isEmpty() &&
                   !user.find<Plot>("Predicted against actual").isEmpty());

        user.showTab("Models");
        EVENTUALLY(user.rows("Models") >= 3);
        user.clickCell("Models", 0);
        QCOMPARE(user.model().expression, user.session().equation().models().front().expression);
        QVERIFY(user.session().searching());

        user.click("Stop");
        user.settle();
        const Summary& summary = user.session().equation().summary;
        QCOMPARE(summary.stopReason, StopReason::Stopped);
        QVERIFY(summary.best().heldOut.r2 > 0.5);
        user.click("Copy LaTeX");
        EVENTUALLY(user.label("Status") == "LaTeX copied");
    }

    void newDataMidRunLeavesNothingOfTheOldRun() {
        const WindowDriver user;
        user.startEndlessSearch();
        for (const char* tab : {"Diagnostics", "Models", "Curve", "Factors"}) user.showTab(tab);
        EVENTUALLY(!user.find<Plot>("Predicted against actual").isEmpty());

        user.window().open(user.write("other.csv", "p,q\n1,2\n2,4\n3,6\n4,8\n5,10\n7,14\n9,18\n6,12\n"));
        EVENTUALLY(user.dialog() != nullptr || user.label("Subject") == "other.csv");
        if (user.dialog() != nullptr) user.click("Don't Save");  // asked only of a search that has run for long
        user.settle();
        QTest::qWait(300);  // for anything that the old search still sends

        QVERIFY(!user.session().searching() && !user.session().equation().hasModel());
        QVERIFY(!user.window().findChild<QAction*>("Model")->isEnabled());
        QVERIFY(user.window().findChild<FormulaView*>("Model formula")->formula().expression.empty());
        for (const Plot* plot : user.window().findChildren<Plot*>())
            QVERIFY2(plot->isEmpty() || plot->objectName() == "Against p", qPrintable(plot->objectName()));
        for (const char* view : {"Blocks and factors", "Models", "Parameters", "Runners-up", "Interactions"})
            QVERIFY2(user.window().findChild<QAbstractItemView*>(view)->model()->rowCount() == 0, view);
    }

    void findsATypedExpression() {
        const WindowDriver user;
        user.click("Type an expression");
        user.type("Formula text", "z = 3 u^2 + ln(v)");
        QCOMPARE(user.rows("Ranges"), 2);
        user.find<QTableWidget>("Ranges").item(1, 1)->setText("pi/4");
        user.click("Discover");
        EVENTUALLY(user.session().equation().hasModel());
        user.settle();
        QCOMPARE(user.session().equation().problem->inputs[1].min, std::numbers::pi / 4);
        QVERIFY2(user.model().heldOut.relative < 1e-9, qPrintable(user.formula()));
        QVERIFY(user.find<FormulaView>("Model formula").accessibleDescription().startsWith("z = "));
    }

    void pointsAtAMistakeAndKeepsTheEarlierResult() {
        const WindowDriver user;
        user.openModel(lawfulTable(), "2.5*a*sin(b) + 0.7*c^2");
        user.trigger("New Expression");
        user.type("Formula text", "π x + * 2");
        user.click("Discover");
        EVENTUALLY(user.find<QLineEdit>("Formula text").selectedText() == "*");
        QVERIFY(user.label("Formula message").contains("7"));
        QCOMPARE(user.formula(), "2.5*a*sin(b) + 0.7*c^2");
    }

    void opensEveryExample() {
        const WindowDriver user;
        for (const Example& example : examples()) {
            user.showTab("Start");
            user.click(QString::fromStdString(example.title));
            EVENTUALLY(user.label("Subject").toStdString() == example.title);
            QVERIFY(user.window().source().input().problem());
        }
    }

    void settingsReachTheSearch() {
        const WindowDriver user;
        user.open(user.write("law.csv", lawfulTable()));
        user.click("Settings");
        user.type("Seed", "42");
        user.type("Evaluation limit", "2000");
        user.type("Held-out rows", "30");
        user.choose("Engine", "Bee colony programming");
        user.click("Decompose");
        user.click("Allow sin");
        user.find<QPlainTextEdit>("Templates").setPlainText("x/(k + x)\n2*(");
        user.click("OK");
        QVERIFY(user.label("Settings fault").startsWith("Templates, line 2"));
        user.find<QPlainTextEdit>("Templates").setPlainText("x/(k + x)\nexp(-2.5*x)*y^p");
        user.click("OK");
        user.click("Discover");
        user.settle();

        const SearchOptions used = user.session().equation().options;
        QVERIFY(used.seed == 42 && used.maxEvaluations == 2000 && used.engine == EngineChoice::Abcp && !used.decompose);
        QCOMPARE(used.templates.size(), 2);
        QCOMPARE(user.model().heldOut.rows, 60);
        QVERIFY(!used.functions.allows(Op::Sin) && user.model().expression.usesOnly(used.functions));

        user.click("Settings");
        user.click("OK");
        QVERIFY(user.session().options() == used);
    }
};

BLOCKFIT_TEST_IN(QApplication, DiscoveryTest);
#include "discovery_test.moc"
