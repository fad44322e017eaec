#include "core/formula/groups.h"
#include "tests/support/enzyme_rows.h"
#include "tests/support/scratch.h"
#include "tests/ui/window_driver.h"
#include "ui/formula/formula_view.h"
#include "ui/plots/plot.h"
#include "ui/results/model_list.h"
#include "ui/theme/text.h"

#include <QFile>
#include <QLabel>
#include <QLineEdit>
#include <QListWidget>
#include <QProcess>
#include <QSlider>
#include <QTreeView>

#include <cmath>

using namespace blockfit;
using namespace blockfit::testing;

class ModelPageInTheWindowTest : public QObject {
    Q_OBJECT

    static std::vector<PlotSeries> seriesOf(const Plot& plot, SeriesStyle style) {
        std::vector<PlotSeries> found = plot.content().series;
        std::erase_if(found, [style](const PlotSeries& each) { return each.style != style || each.faint; });
        return found;
    }

    static void fitOwn(const WindowDriver& user, const QString& formula) {
        user.click("Fit Your Own");
        user.type("Formula text", formula);
        user.click("Fit");
        EVENTUALLY(user.dialog() == nullptr);
        user.settle();
    }

    static void saveFigure(const WindowDriver& user, const QString& format) {
        user.click("Figure or Page");
        user.choose("Save as", format);
        user.type("Width in mm", "127");
        user.type("Label of rate [mM/s]", "Speed v_0");
        user.click("Save");
        user.answerFileDialog(user.path("my plot"));
        EVENTUALLY(user.dialog() == nullptr);
    }

private slots:
    void aTypedFormulaSharesWhatTheRowsAllow() {
        const WindowDriver user;
        user.openAsProject(enzymeEquation());
        const auto byGroup = [&] {
            std::vector<std::string> names;
            for (const Node& node : groupParametersOf(user.model().expression)) names.push_back(node.name.text());
            return names;
        };
        fitOwn(user, "top*conc/(half + conc)");
        QCOMPARE(byGroup(), std::vector<std::string>{"top"});

        user.click("Fit Your Own");
        user.type("Formula text", "top*conc/(half + conc)");
        user.choose("Sharing of top", "Random");
        user.click("Fit");
        EVENTUALLY(user.dialog() == nullptr);
        user.settle();
        QCOMPARE(user.model().noise.populations.size(), 1U);
    }

    void theFirstViewHasACurveAndBandForEachGroup() {
        const WindowDriver user;
        user.openAsProject(enzymeEquation());
        const auto& plot = user.find<Plot>("Curve 1");
        const auto& residuals = user.find<Plot>("Residuals 1");
        EVENTUALLY(!plot.isEmpty());
        const std::vector<PlotSeries> lines = seriesOf(plot, SeriesStyle::Line);
        QVERIFY(lines.size() == 2 && lines[0].colour != lines[1].colour);
        QCOMPARE(seriesOf(plot, SeriesStyle::Band).size(), 2);
        QCOMPARE(plot.frame().area.left, residuals.frame().area.left);
        QVERIFY(plot.width() > 1200 && !user.window().findChild<QWidget*>("Factor panels")->isVisible());
        VERIFY_CONTAINS(user.label("Beside the verdict"), "Michaelis-Menten equation");

        user.choose("Group shown", "wild");
        EVENTUALLY(seriesOf(plot, SeriesStyle::Line).size() == 1);
        const Point2 row = std::ranges::min(plot.content().series[0].points, {}, &Point2::x);
        VERIFY_CONTAINS(plot.valuesAt(toQt(plot.frame().positionOf(row))), "wild, line 2\n");
        user.choose("Axes", "Logarithmic x");
        user.choose("Band", "No band");
        EVENTUALLY(residuals.content().x.logarithmic && seriesOf(plot, SeriesStyle::Band).empty());
        user.click("Why");
        EVENTUALLY(user.label("Search notes").contains("Michaelis-Menten equation: V_max ("));
        VERIFY_CONTAINS(user.label("Search notes"), "K_m is the input at half of it");
    }

    void datesAreShownAsDatesOnBothPages() {
        const WindowDriver user;
        QByteArray rows = "day,y [m]\n";
        for (int year = 2001; year <= 2012; ++year)
            rows += QString("%1-01-01,%2\n").arg(year).arg(year - 1990 + year % 2).toUtf8();
        user.open(user.write("years.csv", rows));
        const auto hasYears = [&](const QString& name) {
            const auto& plot = user.find<Plot>(name);
            return eventually([&] { return !plot.isEmpty(); }) &&
                   std::ranges::count(plot.frame().x.ticks(6), "2006", &PlotScale::Tick::label) == 1;
        };
        QVERIFY(hasYears("Against day"));
        fitOwn(user, "a + b*day");
        QVERIFY(hasYears("Residuals 1"));
        user.click("Why");
        EVENTUALLY(user.label("Search notes").contains("since 2001-01-01"));
        QCOMPARE(user.find<FormulaView>("Model formula").formula().target, "y");
    }

    void aSliderHoldsAnInputInTheOtherPanels() {
        const WindowDriver user;
        user.openModel(lawfulTable(), "2.5*a*sin(b) + 0.7*c^2");
        user.showTab("Curve");
        const auto& plot = user.find<Plot>("Curve 1");
        auto& slider = user.find<QSlider>("Held value 3");
        const auto height = [&] { return seriesOf(plot, SeriesStyle::Line).at(0).points.front().y; };
        const double atMedian = height();
        QTest::keyClick(&slider, Qt::Key_Home);
        EVENTUALLY(height() < atMedian);
        const double atLeast = height();
        QTest::keyClick(&slider, Qt::Key_End);
        EVENTUALLY(height() > atMedian);
        const Variable& c = user.session().equation().problem->inputs[2];
        QVERIFY(std::abs(height() - atLeast - 0.7 * (c.max * c.max - c.min * c.min)) < 1e-9);
    }

    void renamesBoundsAndSharesAParameter() {
        const WindowDriver user;
        user.openAsProject(enzymeEquation());
        user.showTab("Parameters");
        QCOMPARE(user.cell("Parameters", 2, 2), "mM");
        QVERIFY(user.cell("Parameters", 2, 4).contains(" to ") && user.cell("Correlations", 0, 3).toDouble() > 0.5);
        const auto change = [&](int row, const QString& field, const QString& text, const QString& button) {
            user.clickCell("Parameters", row);
            if (!field.isEmpty()) user.type(field, text);
            user.click(button);
            user.settle();
        };
        change(2, "Parameter name", "K_half", "Rename");
        change(2, "Upper bound", "1.5", "Bound");
        QCOMPARE(user.cell("Parameters", 2, 0) + ' ' + user.cell("Parameters", 2, 1), "K_half 1.5");
        QCOMPARE(user.cell("Parameters", 2, 3), "at its bound");
        QVERIFY(!user.label("Status").contains("changed"));
        user.click("Undo");
        user.settle();
        change(2, {}, {}, "Sharing");
        QCOMPARE(user.rows("Parameters"), 4);
        change(1, {}, {}, "Sharing");
        QCOMPARE(user.cell("Parameters", 0, 0), "V_max");
    }

    void saysThatANewSearchDropsTheBounds() {
        const WindowDriver user;
        user.openAsProject(enzymeEquation());
        user.showTab("Parameters");
        user.clickCell("Parameters", 2);
        user.type("Upper bound", "1.5");
        user.click("Bound");
        user.settle();
        user.click("Discover");
        EVENTUALLY(user.label("Message").contains("does not keep the bounds that you set on K_m."));
    }

    void fitsALawFromTheGalleryBeforeAnySearchAndCompares() {
        const WindowDriver user;
        user.open(user.write("rows.csv", "x,y\n1,5.1\n2,7.4\n3,9\n4,10.1\n6,11.2\n8,12\n10,12.4\n13,13.1\n"));
        user.click("Fit Your Own");
        user.type("Search the laws", "michaelis equation");
        auto& laws = user.find<QListWidget>("Laws");
        EVENTUALLY(laws.count() > 0);
        QVERIFY(laws.item(0)->isHidden());
        user.clickCell("Laws", laws.row(laws.findItems("Michaelis-Menten equation", Qt::MatchExactly).value(0)));
        QVERIFY(std::abs(user.find<QLineEdit>("Start of K_m").text().toDouble() - 2) < 0.1);
        user.type("Upper bound of K_m", "5");
        user.choose("Kind of errors", "Relative to the value");
        user.click("Fit");
        EVENTUALLY(user.label("Beside the verdict").startsWith("Michaelis-Menten"));
        QVERIFY(user.model().noise.relative > 0 && user.session().equation().problem->knowledge.parameters.size() == 1);

        fitOwn(user, "a + b*x");
        user.showTab("Models");
        const auto cell = [&](int row, int column) { return user.cell("Models", row, column); };
        EVENTUALLY(user.rows("Models") == 2 && cell(0, ModelList::Aicc) == "0.0");
        QCOMPARE(cell(0, ModelList::Probability) + cell(1, ModelList::Probability), ">99%<1%");
        QVERIFY(cell(1, ModelList::ValidatedError).toDouble() > 5 * cell(0, ModelList::ValidatedError).toDouble());
        EVENTUALLY(seriesOf(user.find<Plot>("Curves"), SeriesStyle::Line).size() == 2);
        user.clickCell("Models", 0);
        EVENTUALLY(user.label("Beside the verdict").startsWith("Michaelis-Menten"));
    }

    void fitsTheTargetsLogarithmAndGoesBack() {
        const WindowDriver user;
        user.openModel(tableOf([](double a, double, double) { return 3 * std::exp(2 * a); }), "100.5*a");
        fitOwn(user, "log(y) = m + k*a");
        QCOMPARE(user.formula(), "1.1 + 2*a");
        QCOMPARE(user.find<FormulaView>("Model formula").formula().target, "log(y)");
        user.click("Undo");
        QCOMPARE(user.session().equation().problem->target.name, "y");
    }

    void theViewsAndSteeringKnowOfGroups() {
        const WindowDriver user;
        user.openAsProject(enzymeEquation());
        user.showTab("Diagnostics");
        user.choose("Residuals against", "strain");
        const auto& residuals = user.find<Plot>("Residuals");
        EVENTUALLY(residuals.content().x.title == "strain");
        QStringList labels;
        for (const PlotScale::Tick& tick : residuals.frame().x.ticks(8)) labels << toQt(tick.label);
        QVERIFY(labels.size() == 2 && labels.contains("mutant"));
        user.clickPart("Block in conc, strain");
        EVENTUALLY(seriesOf(user.find<Plot>("With the rest taken out"), SeriesStyle::Line).size() == 2);
        user.clickPart("Factor in strain");
        user.click("Edit");
        user.click("Fit");
        EVENTUALLY(user.dialog() == nullptr);
        QVERIFY(hasGroupParameters(user.model().expression) && user.model().overall().rmse < 0.7);
    }

    void showsAnUnmetConstraintAndDimensionlessGroups() {
        const WindowDriver user;
        user.openModel(lawfulTable().replace("a,b,c,y", "a [m],b [m],c [s],y"), "2.5*sin(a/b) - 0.7*c",
                       [](Equation& equation) {
                           equation.problem =
                               std::make_shared<const Problem>(withKnowledge(*equation.problem, {.increasing = {"c"}}));
                       });
        VERIFY_CONTAINS(user.label("Warning"), "not met");
        VERIFY_CONTAINS(user.label("Dimensionless groups"), "Π₁ = a");
        user.click("List");
        const QAbstractItemModel& tree = *user.find<QTreeView>("Blocks and factors").model();
        QCOMPARE(tree.match(tree.index(0, 0), Qt::DisplayRole, "Factor in a, b", 1, Qt::MatchRecursive).size(), 1);
        VERIFY_CONTAINS(tree.index(0, 3, tree.index(0, 0)).data().toString(), "Π₁");
    }

    void savesAFigureAndAPageThatCompiles() {
        const WindowDriver user;
        user.openAsProject(enzymeEquation());
        user.write("my-plot-figure.pdf", "another's");
        for (const char* format : {"PDF", "SVG", "PNG", "LaTeX page with the figure"}) saveFigure(user, format);
        QCOMPARE(QImage(user.path("my plot.png")).width(), 3000);
        VERIFY_CONTAINS(user.read("my plot.pdf"), "/MediaBox [0 0 360");
        VERIFY_CONTAINS(user.read("my plot.svg"), "italic\">v<");
        QCOMPARE(user.read("my-plot-figure.pdf"), "another's");
        QVERIFY(QFile::remove(user.path("my plot.pdf")));
        QProcess latex;
        latex.setWorkingDirectory(user.path({}));
        latex.start("pdflatex", {"-halt-on-error", "-interaction=nonstopmode", "my plot.tex"});
        QVERIFY2(latex.waitForFinished(-1) && latex.exitCode() == 0, latex.readAll().right(600));
        VERIFY_CONTAINS(user.read("my plot.log"), "my-plot-figure-2.pdf");
        QVERIFY(QFile::exists(user.path("my plot.pdf")) && !user.read("my plot.log").contains("Overfull"));

        user.click("Export LaTeX");
        user.click("Symbols");
        EVENTUALLY(user.find<QWidget>("Preview").property("plainText").toString().contains("{K_{m} + "));
    }
};

BLOCKFIT_TEST_IN(QApplication, ModelPageInTheWindowTest);
#include "model_page_test.moc"
