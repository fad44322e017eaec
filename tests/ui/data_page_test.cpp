#include "core/view/law_sketches.h"
#include "tests/support/enzyme_rows.h"
#include "tests/ui/window_driver.h"
#include "ui/data/data_plot.h"

#include <QComboBox>
#include <QHeaderView>
#include <QLineEdit>
#include <QListWidget>
#include <QPlainTextEdit>
#include <QPushButton>
#include <QTabBar>
#include <QTableView>

using namespace blockfit;
using namespace blockfit::testing;

class DataPageTest : public QObject {
    Q_OBJECT

    /// y = 2 x for a and 3 x for b, with a typo on line 6.
    static QByteArray rigRows() {
        return "x [m],rig,y\n1,a,2\n1,b,3\n2,a,4\n2,b,6\n3,a,60\n3,b,9\n4,a,8\n4,b,12\n5,a,10\n5,b,15\n";
    }
    static const Problem& problemIn(const WindowDriver& user) {
        user.settle();
        if (!user.window().source().input().problem())
            throw std::runtime_error(user.label("Table fault").toStdString());
        return *user.window().source().input().problem();
    }
    static DataPlot& drawnPlot(const WindowDriver& user, const QString& name) {
        auto& plot = user.find<DataPlot>(name);
        eventually([&] { return !plot.isEmpty(); });
        return plot;
    }
    static void clickPoint(const WindowDriver& user, const QString& name, Point2 point) {
        DataPlot& plot = drawnPlot(user, name);
        QTest::mouseClick(&plot, Qt::LeftButton, {}, toQt(plot.frame().positionOf(point)).toPoint());
    }
    static void clickHeading(const WindowDriver& user, int column) {
        const QHeaderView* header = user.find<QTableView>("Table preview").horizontalHeader();
        QTest::mouseClick(header->viewport(), Qt::LeftButton, {}, {header->sectionViewportPosition(column) + 15, 10});
    }
    static void confirm(const WindowDriver& user, const QString& button) {
        user.click(button);
        EVENTUALLY(user.dialog() == nullptr);
    }

private slots:
    void plotsEachInputBeforeAnySearch() {
        const WindowDriver user;
        user.open(
            user.write("wide.csv", "a,b,c,d,y\n1,1,5,2,1\n10,2,3,1,2\n100,3,4,7,4\n1000,4,1,3,3\n10000,6,2,5,7\n"));
        QVERIFY(drawnPlot(user, "Against a").content().x.logarithmic);
        QVERIFY(!drawnPlot(user, "Against b").content().x.logarithmic);
        QCOMPARE(drawnPlot(user, "Against d").content().series[0].points[2], (Point2{7, 4}));
    }

    void thePlotsHaveTheRoomUnlessThereIsSomethingToDecide() {
        const WindowDriver user;
        QByteArray wide = "a,b,c,d,e1,f,g,h,k,y\n";
        for (int cell = 1; cell <= 200; ++cell)
            wide += QByteArray::number(std::sin(cell * cell)) + (cell % 10 == 0 ? '\n' : ',');
        user.open(user.write("wide.csv", wide));
        const auto& reading = user.find<QPushButton>("How It Was Read");
        const QWidget* separator = user.window().findChild<QWidget*>("Separator");
        EVENTUALLY(user.label("Inputs plotted") == "Inputs 1 to 8 of 9");
        QVERIFY(!separator->isVisible());
        user.click("Later inputs");
        QCOMPARE(drawnPlot(user, "Against k").content().series[0].points.size(), 20);
        user.click("How It Was Read");
        EVENTUALLY(separator->isVisible() && user.label("Inputs plotted") != "Inputs 2 to 9 of 9");

        user.open(user.write("rig.csv", rigRows()));
        QVERIFY(!separator->isVisible() && !reading.isChecked());
        user.open(user.write("unsure.csv", "x;y\n1;1,234\n2;2,345\n3;3,456\n5;4,567\n"));
        QVERIFY(separator->isVisible() && reading.isChecked());
        user.click("How It Was Read");
        user.choose("Target", "x");
        user.settle();
        QVERIFY(!separator->isVisible());
    }

    void anExampleOpensAsDifferentialEquations() {
        const WindowDriver user;
        user.click("Hares and foxes");
        EVENTUALLY(user.label("Table summary") == "126 rows and 2 states");
        const auto example = std::ranges::find(examples(), "foxes", &Example::id);
        QCOMPARE(user.find<QComboBox>("Time").currentText().toStdString(), example->clock);
    }

    void theLawsArePicturedOnTheInputThatMatters() {
        const WindowDriver user;
        user.open(
            user.write("peak.csv", tableOf([](double a, double b, double) { return 0.1 * a + std::sin(3 * b); })));
        user.click("Fit Your Own");
        QCOMPARE(user.find<QComboBox>("Law's input").currentText(), "In b");
    }

    void theLawsArePicturedForAConstantTarget() {
        const WindowDriver user;
        user.open(user.write("flat.csv", "x,y\n1,5\n2,5\n3,5\n5,5\n8,5\n"));
        user.choose("Target", "y");
        const LawSketches sketches =
            sketchLaws(startEquation(std::make_shared<const Problem>(problemIn(user)), {}, {}).study(), 0);
        QCOMPARE(sketches.rows.at(0).second, 0.5);
        user.click("Fit Your Own");
        EVENTUALLY(user.rows("Laws") > 0);
        QVERIFY(!user.dialog()->grab().isNull());
    }

    void thePagesTabsAreWholeAtTheStart() {
        const WindowDriver user;
        const auto& pages = user.find<QTabBar>("Pages");
        const QRect atStart = pages.tabRect(2);
        user.open(user.write("rig.csv", rigRows()));
        QCOMPARE(pages.tabRect(2), atStart);
    }

    void groupsAreOneClickAway() {
        const WindowDriver user;
        user.open(user.write("rig.csv", rigRows()));
        user.click("Suggested groups");
        QCOMPARE(problemIn(user).inputs[1].groups, std::vector<std::string>({"a", "b"}));
        QCOMPARE(user.label("Table summary"), "10 rows and 1 input in 2 groups");
        const DataPlot& plot = drawnPlot(user, "Against x [m]");
        EVENTUALLY(plot.content().series.size() == 2 && plot.content().series[1].name == "b");
        user.choose("Groups", "No groups");
        QVERIFY(!problemIn(user).groupInput());
    }

    void derivesAndFiltersAndUndoes() {
        const WindowDriver user;
        user.open(user.write("rig.csv", rigRows()));
        user.click("Derive a column");
        user.type("Name", "area");
        user.type("Formula", "x*z");
        user.click("Add");
        EVENTUALLY(user.label("Step message").contains("'z' is not known"));
        QCOMPARE(user.find<QLineEdit>("Formula").selectedText(), "z");
        QCOMPARE(problemIn(user).inputs.size(), 1);
        user.type("Formula", "x^2");
        confirm(user, "Add");
        QCOMPARE(problemIn(user).inputs[1].unit, "m^2");
        QCOMPARE(user.cell("Table preview", 4, 3), "9");

        user.click("Filter the rows");
        user.type("Keep rows where", "area > 1 and rig == b");
        confirm(user, "Filter");
        QCOMPARE(problemIn(user).samples.target, std::vector({6.0, 9.0, 12.0, 15.0}));
        user.clickCell("Steps", 0);
        user.click("Remove step");
        EVENTUALLY(user.label("Table fault").startsWith("Nothing was changed"));

        user.click("Undo");
        user.click("Undo");
        QVERIFY(problemIn(user).inputs.size() == 1 && problemIn(user).samples.rows() == 10);
        user.click("Redo");
        QCOMPARE(problemIn(user).inputs.size(), 2);
        user.clickCell("Steps", 0);
        user.click("Remove step");
        QCOMPARE(problemIn(user).inputs.size(), 1);
        QCOMPARE(user.read("rig.csv"), rigRows());
    }

    void stepsThatNoLongerSuitTheFileCanBeRemoved() {
        const WindowDriver user;
        user.open(user.write("rig.csv", rigRows()));
        for (const char* formula : {"x^2", "x^3"}) {
            user.click("Derive a column");
            user.type("Formula", formula);
            confirm(user, "Add");
        }
        user.write("rig.csv", rigRows().replace("x [m]", "w"));
        user.click("Reload");
        for (int step = 0; step < 2; ++step) {
            user.settle();
            QVERIFY(user.label("Table fault").contains("'x' is not known"));
            user.clickCell("Steps", 0);
            user.click("Remove step");
        }
        QCOMPARE(problemIn(user).symbols(), std::vector<std::string>{"w"});
    }

    void aLogarithmOfTheTargetTakesItsPlace() {
        const WindowDriver user;
        user.open(user.write("rig.csv", rigRows()));
        user.click("Derive a column");
        user.type("Formula", "log(y)");
        confirm(user, "Add");
        QCOMPARE(problemIn(user).inputs.size(), 1);
        user.choose("Target", "log(y)");
        QCOMPARE(problemIn(user).symbols(), std::vector<std::string>{"x"});
        QCOMPARE(problemIn(user).samples.target[0], std::log(2.0));
    }

    void setsANameAUnitAndAPart() {
        const WindowDriver user;
        user.open(user.write("rig.csv", rigRows()));
        clickHeading(user, 2);
        user.type("Name", "force");
        user.type("Unit", "blorps");
        QVERIFY(!user.label("Unit flag").isEmpty());
        confirm(user, "OK");
        const QAbstractItemModel& grid = *user.find<QTableView>("Table preview").model();
        QCOMPARE(grid.headerData(2, Qt::Horizontal), "force [blorps]\ntarget\n⚠ unknown unit");
        clickHeading(user, 2);
        user.type("Unit", "kN");
        QVERIFY(user.label("Unit flag").isEmpty());
        confirm(user, "OK");
        clickHeading(user, 1);
        user.choose("Role", "group");
        confirm(user, "OK");
        QVERIFY(problemIn(user).target.name == "force" && problemIn(user).target.unit == "kN" &&
                problemIn(user).groupInput());
    }

    void exclusionsOutlastGrowthAndSaving() {
        WindowDriver user;
        user.open(user.write("rig.csv", rigRows()));
        user.click("Suggested groups");
        user.settle();
        clickPoint(user, "Against x [m]", {3, 60});
        QCOMPARE(problemIn(user).target.max, 15);
        EVENTUALLY(drawnPlot(user, "Against x [m]").frame().y.valueAt(1) < 20);
        user.clickCell("Table preview", 0);
        user.click("Exclude rows");
        QCOMPARE(problemIn(user).samples.rows(), 8);
        QCOMPARE(user.cell("Steps", 0, 0), "Excluded lines 2 and 6.");
        QCOMPARE(user.find<QPushButton>("Exclude rows").text(), "Restore");
        user.click("Exclude rows");
        QCOMPARE(problemIn(user).samples.rows(), 9);

        const QByteArray grown = rigRows().replace("y\n", "y\n0.5,a,1\n");
        user.write("rig.csv", grown);
        user.click("Reload");
        QVERIFY(problemIn(user).samples.rows() == 10 && problemIn(user).target.max == 15);
        user.click("Discover");
        user.settle();
        user.trigger("Save Project As");
        user.answerFileDialog(user.path("work"));
        EVENTUALLY(!user.window().isWindowModified());

        user.restart();
        user.open(user.path("work.blockfit"));
        user.showTab("Data");
        QCOMPARE(user.cell("Steps", 0, 0), "Excluded line 7.");
        user.click("Reload");
        user.answerFileDialog(user.write("later.csv", grown + "6,b,18\n"));
        EVENTUALLY(user.window().source().input().name == "later.csv");
        QVERIFY(problemIn(user).samples.rows() == 11 && problemIn(user).target.max == 18 &&
                problemIn(user).groupInput());
    }

    void aReopenedProjectFindsItsErrorBarsAgain() {
        const WindowDriver user;
        const std::string rows = "x,wobble,y\n1,0.1,2.2\n2,0.5,3.7\n3,0.2,6.4\n4,2,7.5\n5,1,10.9\n";
        user.openAsProject(withRequest(tableEquationOf(rows, {.errorBars = "wobble"}), {.text = "k*x"}));
        user.showTab("Data");
        user.click("Reload");
        user.answerFileDialog(user.write("later.csv", QByteArray::fromStdString(rows + "6,0.25,12\n")));
        EVENTUALLY(user.window().source().input().name == "later.csv");
        QVERIFY(problemIn(user).samples.hasErrorBars);
        QCOMPARE(problemIn(user).samples.weights, std::vector({10.0, 2.0, 5.0, 0.5, 1.0, 4.0}));
    }

    void whatIsKnownIsCheckedUsedAndRestored() {
        WindowDriver user;
        user.open(user.write("law.csv", tableOf([](double a, double b, double) { return 2 * a / b; }, 60)));
        user.click("What You Know");
        user.clickCell("Trends", 1, 2);
        QTest::keyClick(&user.find<QWidget>("Trends"), Qt::Key_Space);
        user.click("No poles");
        user.type("Range of values", "0");
        user.click("OK");
        QVERIFY(user.label("Knowledge message").contains("LOW:HIGH"));
        user.type("Range of values", "0:");
        user.showTab("Parameters and errors");
        user.choose("Errors", "Counts");
        user.showTab("Formulas");
        user.type("Guesses", "k*a/b");
        user.click("OK");
        EVENTUALLY(user.label("Knowledge message").contains("Counts must be whole"));
        QVERIFY(problemIn(user).knowledge == Knowledge());
        user.choose("Errors", "Judge from the rows");
        confirm(user, "OK");
        const QString summary = "falls with b; values ≥ 0; no poles; 1 formula to start from";
        QCOMPARE(user.label("Knowledge summary"), summary);
        user.click("Undo");
        QVERIFY(problemIn(user).knowledge == Knowledge());
        user.click("Redo");
        user.click("Discover");
        EVENTUALLY(user.session().canSteer());
        QCOMPARE(user.session().equation().problem->knowledge.decreasing, std::vector<std::string>{"b"});
        user.trigger("Save Project As");
        user.answerFileDialog(user.path("work"));
        EVENTUALLY(!user.window().isWindowModified());

        user.restart();
        user.open(user.path("work.blockfit"));
        user.showTab("Data");
        QCOMPARE(user.label("Knowledge summary"), summary);
        user.click("What You Know");
        user.showTab("Formulas");
        user.click("Add from a Project");
        user.answerFileDialog(user.path("work.blockfit"));
        EVENTUALLY(user.find<QPlainTextEdit>("Guesses").blockCount() > 1);
        user.click("Choose a File");
        user.answerFileDialog(user.write("laws.txt", "no law at all"));
        EVENTUALLY(!user.label("Knowledge message").isEmpty());
    }

    void takesAToleranceWithKnownValuesAndLimits() {
        const WindowDriver user;
        user.open(user.write("decay.csv", "x,y\n1,0.5\n3,0.25\n4,0.2\n7,0.125\n9,0.1\n"));
        user.click("What You Know");
        user.showTab("Tolerance and limits");
        user.type("Tolerance", "tight");
        user.click("OK");
        QVERIFY(!user.label("Knowledge message").isEmpty());
        user.type("Tolerance", "0.5%");
        user.type("Known values", "x=0: 1; x=1: 0.5");
        user.type("Limits", "x=inf: 0");
        confirm(user, "OK");
        const Knowledge known{
            .values = {"x=0: 1", "x=1: 0.5"}, .limits = {"x=inf: 0"}, .tolerance = Tolerance{0.005, true}};
        QVERIFY(problemIn(user).knowledge == known);
        QVERIFY(user.label("Knowledge summary").startsWith("tolerance 0.5%"));
        user.click("What You Know");
        confirm(user, "OK");
        QVERIFY(problemIn(user).knowledge == known);
    }

    void aTypedExpressionTakesKnowledgeToo() {
        const WindowDriver user;
        user.trigger("New Expression");
        user.type("Formula text", "2x + 1");
        user.click("What You Know");
        user.click("No poles");
        confirm(user, "OK");
        user.type("Formula text", "3x + 1");
        user.click("Discover");
        EVENTUALLY(user.session().canSteer());
        QVERIFY(user.session().equation().problem->knowledge.noPoles);
    }

    void asksWhichIsTheDay() {
        const WindowDriver user;
        user.open(user.write("log.csv", "date,y\n01/03/2024,1\n02/03/2024,2\n04/03/2024,4\n09/03/2024,7\n"));
        QVERIFY(user.label("Date question").contains("line 2") && !user.find<QPushButton>("Discover").isEnabled());
        user.click("1 March 2024");
        QCOMPARE(problemIn(user).samples.inputs[0], std::vector({0.0, 1.0, 3.0, 8.0}));
        QVERIFY(user.label("Date question").isEmpty());
        user.choose("Dates", "month first");
        QCOMPARE(problemIn(user).samples.inputs[0][1], 31);
    }

    void takesDatesAsAnInputInTheirZone() {
        const WindowDriver user;
        user.open(user.write(
            "log.csv",
            "at,x,y\n2024-03-31 01:00,5,1\n2024-03-31 01:30,3,2\n2024-03-31 03:00,4,3\n2024-03-31 03:30,1,4\n"));
        QCOMPARE(problemIn(user).symbols(), std::vector<std::string>({"at", "x"}));
        QVERIFY(user.label("Table notes").contains("daylight saving"));
        user.type("Time zone", "Europe/Berlin");
        QTest::keyClick(&user.find<QWidget>("Time zone"), Qt::Key_Return);
        QCOMPARE(problemIn(user).samples.inputs[0], std::vector({0.0, 30.0, 60.0, 90.0}));
    }
};

BLOCKFIT_TEST_IN(QApplication, DataPageTest);
#include "data_page_test.moc"
