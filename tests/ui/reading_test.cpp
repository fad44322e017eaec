#include "tests/ui/window_driver.h"
#include "ui/formula/formula_view.h"
#include "ui/plots/plot.h"
#include "ui/results/diagram.h"
#include "ui/results/tree_model.h"
#include "ui/theme/text.h"
#include "ui/widgets/formula_delegate.h"
#include "ui/widgets/grid_model.h"

#include <QScrollBar>
#include <QTableView>
#include <QTreeView>

#include <cmath>

using namespace blockfit;
using namespace blockfit::testing;

/// What the live view says is true, and long formulas can be read at 1280 by 720.
class ReadingTest : public QObject {
    Q_OBJECT

    /// Blocks that start alike, each with a sum within a sum.
    static std::string longFormula(int blocks) {
        QStringList terms;
        for (int k = 1; k <= blocks; ++k)
            terms << QString("0.5*sin(1.25*a + 2.25*b*exp(0.125*a*c + 0.375*b^2) + 3.25*c^2)/(1.5*a + 2.5*b^%1)")
                         .arg(k + 1);
        return terms.join(" + ").toStdString();
    }

    static QModelIndexList allParts(const QTreeView& tree) {
        return tree.model()->match(tree.model()->index(0, 0), Qt::DisplayRole, "", -1,
                                   Qt::MatchContains | Qt::MatchRecursive);
    }

    static bool scrolls(const QAbstractScrollArea& view) {
        return view.horizontalScrollBar()->maximum() > 0 || view.verticalScrollBar()->maximum() > 0;
    }

    static void checkLinesAgainstTree(const WindowDriver& user) {
        QMap<QString, QString> figures{{"Whole model", figureText(user.model().overall().relative, 2)}};
        for (const QModelIndex& part : allParts(user.find<QTreeView>("Blocks and factors")))
            figures[part.data().toString()] = part.siblingAtColumn(TreeModel::ErrorColumn).data().toString();
        const std::vector<PlotSeries>& lines = user.find<Plot>("Convergence").content().series;
        QVERIFY(lines.size() >= 2);
        QCOMPARE(lines.front().name, "Whole model");
        QSet<int> colours;
        for (const PlotSeries& line : lines) {
            QCOMPARE(figureText(line.points.back().y, 2), figures.value(toQt(line.name)));
            colours << line.colour;
        }
        QCOMPARE(colours.size(), std::ssize(lines));
    }

private slots:
    void eachLineEndsAtTheTreesFigure() {
        const WindowDriver user;
        user.startEndlessSearch();
        const Inspection& inspection = user.window().inspection();
        EVENTUALLY(inspection.outline().size() > 6 && inspection.analysis() != nullptr);
        checkLinesAgainstTree(user);
        user.click("Stop");
        user.settle();
        user.showTab("Overview");
        checkLinesAgainstTree(user);

        user.showTab("Models");
        user.clickCell("Models", 0);
        user.showTab("Overview");
        QVERIFY(user.find<Plot>("Convergence").isEmpty());  // the lines are not this model's
    }

    void aLongFormulaFoldsIntoPartsWithNumbersOfTheirOwn() {
        const WindowDriver user;
        user.openModel(lawfulTable(), longFormula(9));
        const auto& formula = user.find<FormulaView>("Model formula");
        const auto& tree = user.find<QTreeView>("Blocks and factors");
        QVERIFY(formula.isFolded() && !scrolls(formula) && !scrolls(user.find<Diagram>("Diagram")));
        QVERIFY2(formula.drawn().text().contains("Block 2"), qPrintable(formula.drawn().text()));

        QStringList titles;
        const int width = tree.columnWidth(TreeModel::FormulaColumn);
        for (const QModelIndex& part : allParts(tree)) {
            titles << part.data().toString();
            const auto cell = part.siblingAtColumn(TreeModel::FormulaColumn).data(formulaRole).value<ShownFormula>();
            QVERIFY2(0.8 * FormulaDelegate::fitted(cell, tree.fontMetrics(), width).width < width,
                     qPrintable(titles.last()));
        }
        QVERIFY(titles.size() > 100 && titles.removeDuplicates() == 0);

        user.clickPart("Block 2");
        const QPoint name = formula.selectedArea().at(0).center().toPoint();
        user.clickPart("Block 1");
        QTest::mouseClick(formula.viewport(), Qt::LeftButton, {}, name);
        QCOMPARE(tree.currentIndex().data(), "Block 2");
        user.showTab("Factor");
        QVERIFY(user.find<FormulaView>("Part formula").drawn().text().contains("b^3"));
    }

    void theTreeKeepsItsPlaceAndColoursWhenItsShapeChanges() {
        const WindowDriver user;
        user.openModel(lawfulTable(), longFormula(4), [](Equation& equation) {
            const Expression longer = Expression::variable(2) + equation.model().expression;
            equation.summary.front.push_back(equation.study().measured(longer, {}));
        });
        auto& tree = user.find<QTreeView>("Blocks and factors");
        const Inspection& inspection = user.window().inspection();
        const int colour = inspection.outline()[1].colour;
        tree.collapse(tree.model()->index(1, 0));
        tree.verticalScrollBar()->setValue(150);
        user.showTab("Models");
        user.clickCell("Models", 1);
        user.settle();
        QCOMPARE(user.rows("Blocks and factors"), 5);
        QCOMPARE(tree.verticalScrollBar()->value(), 150);
        QVERIFY(!tree.isExpanded(tree.model()->index(1, 0)) && tree.isExpanded(tree.model()->index(2, 0)));
        QCOMPARE(inspection.outline()[3].colour, colour);

        const auto second =
            user.find<QTableView>("Models").model()->index(1, 2).data(formulaRole).value<ShownFormula>();
        QVERIFY2(second.folded(1).text().endsWith("4 terms like those above + c"), qPrintable(second.folded(1).text()));
    }

    void theEvidenceOfManyInputsFitsItsPane() {
        constexpr int inputs = 12;
        QByteArray table;
        for (int row = 0; row <= 40; ++row)
            for (int column = 0; column <= inputs; ++column)
                table += (row == 0 ? "measured_quantity_" + QByteArray::number(column)
                                   : QByteArray::number(std::sin(row * (column + 1.5)))) +
                         (column < inputs ? ',' : '\n');
        const WindowDriver user;
        user.openModel(table, "2.5", [](Equation& equation) {
            for (int first = 1; first < inputs; ++first)
                for (int second = first + 1; second < inputs; ++second)
                    equation.summary.evidence.pairs.push_back({first, second, 0.4, 0});
        });
        user.showTab("Evidence");
        QCOMPARE(user.rows("Interactions"), inputs - 1);
        EVENTUALLY(!scrolls(user.find<QTableView>("Interactions")));
        user.clickCell("Interactions", 0, 2);
        QVERIFY(user.find<Plot>("The test of a pair").content().x.title.ends_with("quantity_3"));
    }
};

BLOCKFIT_TEST_IN(QApplication, ReadingTest);
#include "reading_test.moc"
