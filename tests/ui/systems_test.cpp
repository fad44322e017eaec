#include "core/export/export.h"
#include "core/formula/parameters.h"
#include "tests/support/planted_logs.h"
#include "tests/ui/window_driver.h"
#include "ui/plots/plot.h"

#include <QAction>
#include <QClipboard>
#include <QDirIterator>
#include <QPushButton>

#include "core/formula/evaluator.h"
#include "core/project/project_file.h"
#include "core/workbench/dynamics.h"
#include <array>
#include <cmath>

using namespace blockfit;
using namespace blockfit::testing;

class SystemsTest : public QObject {
    Q_OBJECT

    static void openLog(const WindowDriver& user, const std::string& text) {
        user.open(user.write("log.csv", QByteArray::fromStdString(text)));
        user.choose("Goal", "Differential equations");
        user.settle();
    }

    static void tick(const WindowDriver& user, const QString& list, int row, int column = 0) {
        user.clickCell(list, row, column);
        QTest::keyClick(&user.find<QWidget>(list), Qt::Key_Space);
        user.settle();
    }

    static void startSearch(const WindowDriver& user) {
        user.click("Settings");
        user.type("Time limit", "600");
        user.click("OK");
        user.click("Discover");
    }

    static void discover(const WindowDriver& user) {
        startSearch(user);
        user.settle();
    }

    static std::string hunt() { return "t,x,y\n" + PlantedLog{preyAndFoxes, {5, 1}}.text(); }

    static const PlotContent& plotted(const WindowDriver& user, const QString& name) {
        const Plot& plot = user.find<Plot>(name);
        eventually([&] { return !plot.isEmpty(); });
        return plot.content();
    }

private slots:
    void findsPlotsAndForecastsASystem() {
        const WindowDriver user;
        openLog(user, hunt());
        QCOMPARE(user.label("Table summary"), "100 rows and 2 states");
        QCOMPARE(plotted(user, "y over time").x.title, "t");
        discover(user);
        QVERIFY(user.label("System verdict").contains("are exact"));
        QVERIFY(user.label("System errors").contains("A forecast of the last 20 rows"));
        QCOMPARE(user.cell("Equations", 0, 0), "dx/dt = 1.1 x - 0.4 x y");
        QCOMPARE(user.cell("Equations", 1, 2), "Exact");
        const std::vector<PlotSeries> foxes = plotted(user, "Trajectory of y").series;
        QCOMPARE(foxes[0].points.size(), 100);
        QVERIFY(std::abs(foxes[0].points.back().y - foxes[1].points.back().y) < 1e-5);
        QCOMPARE(plotted(user, "Phase plot").series.size(), 3);

        user.showTab("Forecast");
        user.type("From", "0");
        user.type("Until", "soon");
        QVERIFY(user.label("Forecast notes").startsWith("Until: "));
        QVERIFY(!user.find<QPushButton>("Save the forecast").isEnabled());
        user.type("Until", "3");
        user.type("Initial x", "2");
        user.type("Initial y", "40");
        EVENTUALLY(user.label("Forecast notes").contains("outside the range"));
        user.type("Initial y", "4");
        user.click("Save the forecast");
        user.answerFileDialog(user.path("ahead"));
        EVENTUALLY(!user.read("ahead.csv").isEmpty());
        const QStringList lines = user.read("ahead.csv").trimmed().split('\n');
        QCOMPARE(lines.mid(0, 2), QStringList({"t,x,y", "0,2,4"}));
        QVERIFY(std::abs(lines.last().split(',')[1].toDouble() - plantedFlow(preyAndFoxes, {2, 4}, 0, 3)[0]) < 1e-6);
    }

    void steeringRefitsTheSystemAndCanBeUndone() {
        const WindowDriver user;
        openLog(user, hunt());
        discover(user);
        const Rates found = user.session().project().formulas();
        user.clickCell("Equations", 1);
        user.click("Inspect and Steer");
        QVERIFY(user.label("Estimates notice").contains("estimated rates"));
        QVERIFY(!user.window().findChild<QAction*>("Validate")->isEnabled());
        user.settle();
        user.clickPart("Factor in x");
        user.click("Edit");
        user.type("Formula text", "x^2");
        user.click("Fit");
        user.settle();
        QVERIFY2(user.label("Change").contains("refitted by integrating"), qPrintable(user.label("Change")));
        const Project steered = user.session().project();
        QVERIFY(steered.report() != nullptr && steered.report()->finding == Finding::Approximate);
        QVERIFY(!sameShape(steered.formulas()[1], found[1]) && sameShape(steered.formulas()[0], found[0]));
        user.showTab("dx/dt");
        QCOMPARE(user.session().selected(), 0);
        user.showTab("System");
        QVERIFY(user.label("System verdict").contains("not shown to be exact"));
        user.click("Undo");
        QVERIFY(user.session().project().formulas() == found && user.label("System verdict").contains("are exact"));

        user.showTab("Model");
        user.showTab("dy/dt");
        user.click("Fit Your Own");
        user.type("Formula text", "k*x*y - m*y");
        user.click("Fit");
        user.settle();
        QVERIFY(user.dialog() == nullptr && user.label("Change").contains("refitted by integrating"));
        QVERIFY(std::abs(evaluateAt(user.session().project().formulas()[1], std::array{2.0, 1.0}) + 0.3) < 1e-6);
    }

    void savesRecoversAndExportsASystem() {
        WindowDriver user;
        openLog(user, "t [s],θ [rad]\n" + PlantedLog{dampedPendulum, {2.3, 0}, 100, 0.06, 0, 1}.text());
        user.choose("Order", "Second");
        discover(user);
        QCOMPARE(user.rows("Equations"), 2);
        const Project found = user.session().project();
        user.click("Copy LaTeX");
        EVENTUALLY(QApplication::clipboard()->text().contains("\\begin{align}"));
        user.click("Code or Report");
        user.click("Save");
        user.answerFileDialog(user.path("swing"));
        EVENTUALLY(user.dialog() == nullptr);
        QCOMPARE(user.read("swing.py").toStdString(), exportProject(found, {ExportFormat::Python}).text);

        const auto copy = [&] {
            return QDirIterator(user.path("data"), {"*.blockfit"}, QDir::Files, QDirIterator::Subdirectories).next();
        };
        // On a slow machine, a copy from during the search comes first.
        EVENTUALLY(!copy().isEmpty() && openProject(copy().toStdString()).formulas() == found.formulas());
        user.trigger("Save Project As");
        user.answerFileDialog(user.path("swing"));
        EVENTUALLY(!user.window().isWindowModified());
        user.restart();
        user.open(user.path("swing.blockfit"));
        QVERIFY(user.label("System verdict").contains("are exact") && user.label("Status").startsWith("Searched"));
        user.showTab("Data");
        QCOMPARE(user.label("Table summary"), "100 rows and 1 state");
        user.choose("Order", "First");
        user.settle();
        QCOMPARE(user.window().source().input().problem()->target.name, "dθ/dt");
    }

    void aBadClockNamesItsLineUntilTheRunsAreNamed() {
        const WindowDriver user;
        const auto run = [](const char* name, double start) {
            const auto cells = [name](double t) { return fmt::format("{},{}", plantedDrive(t), name); };
            return PlantedLog{.rates = drivenTank, .start = {start}, .rows = 60, .lastCells = cells}.text();
        };
        openLog(user, "t,h,u,trial\n" + run("A", 1) + run("B", 4));
        QVERIFY2(user.label("Table fault").contains("runs backwards on line 62"),
                 qPrintable(user.label("Table fault")));
        QVERIFY(!user.find<QPushButton>("Discover").isEnabled());
        user.choose("Runs", "trial");
        user.settle();
        tick(user, "Driving inputs", 2);
        QCOMPARE(user.label("Table summary"), "120 rows and 1 state");
        user.click("Filter the rows");
        user.type("Keep rows where", "t < 0.35");
        user.click("Filter");
        EVENTUALLY(user.label("Step message").contains("line 65 after 8 usable rows"));
        user.click("Cancel");
        discover(user);
        QCOMPARE(user.cell("Equations", 0, 0), "dh/dt = 2 u - 0.7 h");

        user.showTab("Data");
        for (int edit = 0; edit < 3; ++edit) user.click("Undo");
        user.settle();
        QVERIFY(!user.window().source().input().isLog() && user.window().source().input().problem());
    }

    void datesAreAClock() {
        const WindowDriver user;
        std::string log = "day,m [g]\n";
        for (int day = 1; day <= 28; ++day) log += fmt::format("2024-02-{:02},{}\n", day, 5 * std::exp(-0.25 * day));
        openLog(user, log);
        discover(user);
        QCOMPARE(user.formula(), "-m/4");
        QCOMPARE(user.session().equation().problem->target.unit, "g/d");
        user.showTab("Forecast");
        user.type("Until", "2024-03-09");
        EVENTUALLY(plotted(user, "Forecast of m [g]").series.back().points.back().x == 37);
    }

    void knowledgeReachesItsOwnStateAndStopKeepsTheBest() {
        const WindowDriver user;
        std::string log = "t,x,y\n";  // which no short system follows, so that the search goes on
        for (int row = 0; row < 150; ++row)
            log += fmt::format("{},{},{}\n", row, std::sin(0.002 * row * row), std::abs(std::sin(0.11 * row)));
        openLog(user, log);
        user.choose("Known of", "of dy/dt");
        user.click("What You Know");
        tick(user, "Trends", 0, 1);
        user.click("OK");
        EVENTUALLY(user.label("Knowledge summary") == "rises with x");
        startSearch(user);
        EVENTUALLY(user.cell("Equations", 1, 2) == "Searching");
        QVERIFY(!plotted(user, "Convergence of y").series.empty());
        user.trigger("Save Project As");
        user.answerFileDialog(user.path("early"));
        EVENTUALLY(QFile::exists(user.path("early.blockfit")));
        const Project early = openProject(user.path("early.blockfit").toStdString());
        QVERIFY(early.formulas().size() == 2 && early.report() == nullptr);
        user.clickCell("Equations", 1);
        user.click("Stop");
        user.settle();
        const Project project = user.session().project();
        QCOMPARE(user.session().selected(), 1);
        QVERIFY(project.report() != nullptr && project.equations[0].summary.stopReason == StopReason::Stopped);
        QVERIFY(project.equations[0].problem->knowledge == Knowledge());
        QCOMPARE(project.equations[1].problem->knowledge.increasing, std::vector<std::string>{"x"});
    }

    void searchesSeveralTargets() {
        WindowDriver user;
        Random random(3);
        std::string table = "a,b,p,q\n";
        for (int row = 0; row < 80; ++row) {
            const double a = random.uniform(1, 3);
            const double b = random.uniform(1, 3);
            table += fmt::format("{},{},{},{}\n", a, b, 2 * a * b, 3 * a / b);
        }
        user.open(user.write("two.csv", QByteArray::fromStdString(table)));
        user.choose("Goal", "Several targets");
        user.settle();
        tick(user, "Other targets", 2);
        QCOMPARE(user.label("Table summary"), "80 rows, 2 targets and 2 inputs");
        discover(user);
        QCOMPARE(user.formula(), "3*a/b");
        user.clickCell("Equations", 1);
        QCOMPARE(user.formula(), "2*a*b");
        QVERIFY(!plotted(user, "Convergence of p").series.empty());
        user.click("Code or Report");
        user.clickCell("Format", static_cast<int>(ExportFormat::Text));
        user.click("All the targets");
        user.click("Copy");
        QVERIFY(QApplication::clipboard()->text().startsWith("q = ") &&
                QApplication::clipboard()->text().contains("\np = "));

        user.trigger("Save Project As");
        user.answerFileDialog(user.path("two"));
        EVENTUALLY(!user.window().isWindowModified());
        user.restart();
        user.open(user.path("two.blockfit"));
        QCOMPARE(user.cell("Equations", 1, 2), "Exact");
        user.showTab("Data");
        QCOMPARE(user.label("Table summary"), "80 rows, 2 targets and 2 inputs");
    }
};

BLOCKFIT_TEST_IN(QApplication, SystemsTest);
#include "systems_test.moc"
