#include "tests/ui/window_driver.h"
#include "ui/formula/formula_view.h"
#include "ui/plots/plot.h"
#include "ui/results/factor_board.h"
#include "ui/theme/text.h"
#include "ui/theme/theme.h"

#include <QAbstractButton>
#include <QAction>
#include <QLabel>
#include <QSplitter>
#include <QTreeView>
#include <QXmlStreamReader>

#include <cmath>

using namespace blockfit;
using namespace blockfit::testing;

class InspectingTest : public QObject {
    Q_OBJECT

    static void openReportedModel(const WindowDriver& user) {
        user.openModel(lawfulTable(), "2.5*a*sin(b) + 0.7*c^2", [](Equation& equation) {
            for (const int variable : {0, 1, 2})
                equation.summary.factors.push_back({{variable},
                                                    FactorState::Exact,
                                                    Source::ClosedForm,
                                                    {},
                                                    {},
                                                    {{0.01, 0.5}, {0.1 * (variable + 1), 0}}});
            equation.summary.front[0].expected = {ErrorBasis::HeldOut, equation.summary.front[0].heldOut};
            equation.summary.evidence = {Source::Grid,
                                         {{0, 1, 0.4, 0, {1, 2}, {2, 4}}, {0, 2, 0, 0.2, {1, 2, 3}, {2, 3, 4}}}};
        });
    }

private slots:
    void selectionIsLinkedAcrossTheViews() {
        const WindowDriver user;
        openReportedModel(user);
        const auto& formula = user.find<FormulaView>("Model formula");
        auto& board = user.find<FactorBoard>();

        user.clickPart("Factor in b");
        QCOMPARE(formula.selectedArea().size(), 1);
        const QRectF sine = formula.selectedArea().front();

        for (int step = 0; step < 2; ++step) QTest::keyClick(&board, Qt::Key_Right);
        QCOMPARE(user.label("Part title"), "Factor in c");
        QVERIFY(formula.selectedArea().front().left() > sine.right());

        QTest::mouseClick(formula.viewport(), Qt::LeftButton, {}, sine.center().toPoint());
        QCOMPARE(user.label("Part title"), "Factor in b");
        user.click("List");
        QCOMPARE(user.find<QTreeView>("Blocks and factors").currentIndex().data(), "Factor in b");
        user.clickCell("Blocks and factors", 1);
        QCOMPARE(user.label("Part title"), "Block in c");
        user.click("Close the part");
        QVERIFY(formula.selectedArea().empty() && user.label("Part title").isEmpty());
    }

    void showsAFactorOverTheRows() {
        const WindowDriver user;
        openReportedModel(user);
        user.clickPart("Factor in b");
        const auto& plot = user.find<Plot>("With the rest taken out");
        EVENTUALLY(!plot.isEmpty());
        for (const PlotSeries& series : plot.content().series)
            for (const Point2& point : series.points) QVERIFY(std::abs(point.y - std::sin(point.x)) < 1e-9);
        QVERIFY(user.label("Part description").contains("found by closed form"));

        user.clickPart("Block in a, b");
        EVENTUALLY(plot.content().heatMap.has_value());
        QVERIFY(user.label("Part description").contains("% of block variance"));
    }

    void showsResidualsAndEvidence() {
        const WindowDriver user;
        openReportedModel(user);
        user.showTab("Diagnostics");
        user.choose("Residuals against", "c");
        const auto& residuals = user.find<Plot>("Residuals");
        EVENTUALLY(residuals.content().x.title == "c");
        QCOMPARE(residuals.content().series[0].points.size(), 160);
        QCOMPARE(residuals.content().series[1].points.size(), 40);

        user.choose("Diagnostic", "Separability of the inputs");
        QCOMPARE(user.cell("Interactions", 0, 1), "0.4");
        QCOMPARE(user.cell("Interactions", 1, 0), "product");
        QCOMPARE(user.cell("Interactions", 0, 2), "sum");
        user.clickCell("Interactions", 2, 0);
        QCOMPARE(user.find<Plot>("The test of a pair").content().series[0].points.size(), 3);
        QVERIFY(user.label("Evidence sources").contains("the table's grid") &&
                user.label("Evidence sources").contains("a linear fit"));
    }

    void plotsZoomTellValuesAndSave() {
        const WindowDriver user;
        openReportedModel(user);
        auto& plot = user.find<Plot>("Predicted against actual");
        EVENTUALLY(!plot.isEmpty());
        const Point2 point = plot.content().series[1].points[0];
        QVERIFY(plot.valuesAt(toQt(plot.frame().positionOf(point))).contains("Actual y: " + figureText(point.x, 6)));

        const QRect area = toQt(plot.frame().area).toRect();
        const double middle = plot.frame().x.valueAt(0.5);
        const double span = plot.frame().x.valueAt(1) - plot.frame().x.valueAt(0);
        QTest::mousePress(&plot, Qt::LeftButton, {}, area.center());
        QTest::mouseMove(&plot, area.topRight());
        QTest::mouseRelease(&plot, Qt::LeftButton, {}, area.topRight());
        QVERIFY(std::abs(plot.frame().x.valueAt(0) - middle) < 0.02 * span);
        QTest::keyClick(&plot, Qt::Key_0);
        QCOMPARE(plot.frame().x.valueAt(0.5), middle);

        for (const QString format : {"PNG", "SVG"}) {
            for (QAction* action : plot.findChildren<QAction*>())
                if (action->text().contains(format)) action->trigger();
            user.answerFileDialog(user.path("plot"));
        }
        QCOMPARE(QImage(user.path("plot.png")).size(), 3 * plot.size());
        QXmlStreamReader svg(user.read("plot.svg"));
        QStringList texts;
        while (!svg.atEnd())
            if (svg.readNext() == QXmlStreamReader::Characters) texts << svg.text().toString();
        QVERIFY(!svg.hasError() && texts.contains("Actual y"));
    }

    void namesStayText() {
        const WindowDriver user;
        user.openModel(lawfulTable().replace("a,b,c,y", "<b>a</b>,R&D <img src=x>,%1 <!--,<i>y</i>"), "2.5");
        user.click("Continue");
        user.settle();
        user.clickPart(user.window().inspection().outline()[0].title);
        for (const char* tab : {"Models", "Parameters", "Curve", "Diagnostics", "Data"}) user.showTab(tab);

        for (const QLabel* label : user.window().findChildren<QLabel*>())
            QVERIFY2(label->textFormat() == Qt::PlainText || !label->text().contains('<'), qPrintable(label->text()));
        const QAbstractItemModel& preview = *user.find<QAbstractItemView>("Table preview").model();
        QCOMPARE(preview.headerData(1, Qt::Horizontal), "R&D <img src=x>\ninput");
        QVERIFY(
            preview.headerData(1, Qt::Horizontal, Qt::ToolTipRole).toString().contains("R&amp;D &lt;img src=x&gt;"));
        QString drawn;
        const ShownFormula& formula = user.window().findChild<FormulaView*>("Model formula")->formula();
        for (const TypeBox::Mark& mark : typeset(formula, 16).marks) drawn += mark.text;
        for (const char* name : {"<b>a</b>", "R&D <img src=x>", "%1 <!--", "<i>y</i>"})
            QVERIFY2(drawn.contains(name), name);
    }

    void fitsASmallScreenAndNamesEveryControl() {
        const WindowDriver user;
        openReportedModel(user);
        user.clickPart("Factor in b");
        for (const char* tab : {"Factors", "Models", "Parameters", "Curve", "Diagnostics", "Data", "Start"}) {
            user.showTab(tab);
            QApplication::processEvents();
            QCOMPARE(user.window().size(), QSize(1280, 720));
            for (QWidget* widget : user.window().findChildren<QWidget*>()) {
                const auto* button = qobject_cast<QAbstractButton*>(widget);
                const bool hasText =
                    (button != nullptr && !button->text().isEmpty()) || qobject_cast<QLabel*>(widget) != nullptr;
                if (widget->isVisible() && widget->focusPolicy() != Qt::NoFocus && widget->focusProxy() == nullptr &&
                    !hasText)
                    QVERIFY2(!widget->accessibleName().isEmpty(), widget->metaObject()->className());
            }
        }
    }

    void remembersLayoutPaletteAndRecentFiles() {
        WindowDriver user;
        openReportedModel(user);
        user.trigger("Dark");
        user.find<QSplitter>("factorsSplitter").setSizes({450, 800});
        QVERIFY(user.window().close());
        applyAppearance(Appearance::Light);

        user.restart();
        QVERIFY(theme().dark);
        user.click("made.blockfit");
        const QList<int> sizes = user.find<QSplitter>("factorsSplitter").sizes();
        QVERIFY(sizes[0] < sizes[1]);
    }
};

BLOCKFIT_TEST_IN(QApplication, InspectingTest);
#include "inspecting_test.moc"
