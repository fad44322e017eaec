#include "core/base/random.h"
#include "tests/ui/window_driver.h"
#include "ui/formula/formula_view.h"
#include "ui/plots/plot.h"
#include "ui/results/factor_board.h"
#include "ui/results/model_list.h"
#include "ui/results/tree_model.h"
#include "ui/theme/text.h"

#include <QScrollBar>
#include <QTableView>
#include <QTreeView>

#include <cmath>

using namespace blockfit;
using namespace blockfit::testing;

/// What the live view says is true, and large formulas can be read at 1280 by 720.
class LiveViewInTheWindowTest : public QObject {
    Q_OBJECT

    /// Terms that start alike, each with a sum within a sum.
    static std::string longFormula(int terms) {
        QStringList all;
        for (int k = 1; k <= terms; ++k)
            all << QString("0.5*sin(1.25*a + 2.25*b*exp(0.125*a*c + 0.375*b^2) + 3.25*c^2)/(1.5*a + 2.5*b^%1)")
                       .arg(k + 1);
        return all.join(" + ").toStdString();
    }

    static bool scrolls(const QAbstractScrollArea& view) {
        return view.horizontalScrollBar()->maximum() > 0 || view.verticalScrollBar()->maximum() > 0;
    }

    static QString stateOf(const WindowDriver& user, const QString& title) {
        const Inspection& inspection = user.window().inspection();
        return stateText(inspection, inspection.outline().find(title));
    }

private slots:
    void aRightWeakFactorSettlesAndAWrongStrongOneDoesNot() {
        const WindowDriver user;
        Random random(2);
        const auto law = [&](double a, double b, double) {
            return 2 * a * a + 0.1 * std::sin(3 * b) + 0.05 * random.normal();
        };
        user.openModel(tableOf(law, 400), "8.0*a + 0.1*sin(3*b) - 7.33");
        QCOMPARE(user.find<FactorBoard>().cards().size(), 2U);
        QCOMPARE(stateOf(user, "Factor in b"), "✓ settled");
        QVERIFY2(stateOf(user, "Factor in a").startsWith("pattern left, 1"), qPrintable(stateOf(user, "Factor in a")));
        QCOMPARE(user.label("Convergence"), "1 of 2 factors settled. Pattern left: a.");

        user.openModel(tableOf(law, 400), "2.0*a^2");
        QCOMPARE(user.label("Convergence"),
                 "A pattern is left along b, which the formula lacks. Every factor has settled.");
        user.click("Why");
        EVENTUALLY(user.label("Search notes").contains("left along b"));
    }

    void aRunningSearchHasALineForEachFactorThatEndsAtItsState() {
        const WindowDriver user;
        user.startEndlessSearch();
        const auto& board = user.find<FactorBoard>();
        const auto hasLine = [](const FactorCard& card) { return !card.convergence().empty(); };
        EVENTUALLY(board.cards().size() >= 3 && std::ranges::all_of(board.cards(), hasLine));
        QCOMPARE(user.label("Verdict"), "Best so far");
        QVERIFY(!user.label("Beside the verdict").isEmpty() && user.label("Convergence").contains("settled"));
        user.click("Stop");
        user.settle();
        for (const FactorCard& card : board.cards()) {
            QVERIFY(hasLine(card));
            QCOMPARE(card.convergence().back().y == 0,
                     user.window().inspection().state(card.item()) == FactorState::Settled);
        }

        user.showTab("Models");
        user.clickCell("Models", user.rows("Models") - 1);
        user.showTab("Factors");
        user.settle();
        QVERIFY(std::ranges::none_of(board.cards(), hasLine));  // the lines are not this model's
    }

    void panelsKeepTheirPlacesWhileOthersComeAndGo() {
        const PanelGrid::Room room{{900, 400}, {100, 100}, {900, 400}};
        PanelGrid grid;
        grid.hold({{"a"}, {"b"}, {"c d", 2}, {"e"}}, room, 8);
        const QRectF b = grid.cellOf("b", 0);
        const QRectF e = grid.cellOf("e", 0);
        grid.hold({{"e"}, {"f"}, {"g h", 2}, {"b"}, {"i"}}, room, 8);
        QVERIFY(grid.cellOf("b", 0) == b && grid.cellOf("e", 0) == e);
        QCOMPARE(grid.cellOf("g h", 0).topRight(), grid.cellOf("g h", 1).topLeft());
        for (const char* newcomer : {"f", "g h", "i"})
            QVERIFY(grid.cellOf(newcomer, 0) != b && grid.cellOf(newcomer, 0) != e);
    }

    void likeTermsAreOneBlockThatKeepsItsNameAndColour() {
        const WindowDriver user;
        user.openModel(lawfulTable().replace("a,b,c,y", "theta1,theta2,c,y"), "2.5*theta1*sin(theta2) + 2.8*c",
                       [](Equation& equation) {
                           const Expression c = Expression::variable(2);
                           equation.summary.front.push_back(
                               equation.study().measured(c * c * c + equation.model().expression, {}));
                       });
        const Inspection& inspection = user.window().inspection();
        const auto colour = [&] { return inspection.outline()[inspection.outline().find("Factor in c")].colour; };
        const auto place = [&] { return user.find<FactorBoard>().areaOf(inspection.outline().find("Factor in c")); };
        const auto before = std::pair(colour(), place());
        user.showTab("Models");
        user.clickCell("Models", 1);
        user.showTab("Factors");
        user.settle();
        QCOMPARE(inspection.outline()[0].title, "Block in c");
        QCOMPARE(std::pair(colour(), place()), before);
        user.click("List");
        QCOMPARE(user.rows("Blocks and factors"), 2);
        QCOMPARE(user.cell("Blocks and factors", 1, TreeModel::PartColumn), "Block in θ₁, θ₂");
    }

    void twentyFactorsFitTheScreen() {
        constexpr int inputs = 20;
        Random random(3);
        QByteArray table;
        QStringList terms;
        for (int input = 1; input <= inputs; ++input) {
            table += 'x' + QByteArray::number(input) + ',';
            terms << QString("1.5*x%1").arg(input);
        }
        table += "y\n";
        for (int cell = 1; cell <= 60 * (inputs + 1); ++cell)
            table += QByteArray::number(random.uniform(1, 3)) + (cell % (inputs + 1) == 0 ? '\n' : ',');
        const WindowDriver user;
        user.openModel(table, terms.join(" + ").toStdString());
        const auto& board = user.find<FactorBoard>();
        QCOMPARE(std::ssize(board.cards()), inputs);
        QVERIFY(!scrolls(board) && !user.find<FormulaView>("Model formula").isFolded());
        for (const FactorCard& card : board.cards()) QVERIFY(card.box().width() > 100 && card.box().height() > 80);
    }

    void aLongFormulaGetsRoomAndThenFoldsIntoNamedParts() {
        const WindowDriver user;
        user.openModel(lawfulTable(), longFormula(3));
        const auto& formula = user.find<FormulaView>("Model formula");
        EVENTUALLY(!formula.isFolded() && !scrolls(formula));
        user.openModel(lawfulTable(), longFormula(14));
        QVERIFY(formula.isFolded() && !scrolls(formula));
        QVERIFY2(formula.drawn().text().contains("(a, b, c)"), qPrintable(formula.drawn().text()));

        const Outline& outline = user.window().inspection().outline();
        QVERIFY(outline.size() > 100);
        for (int item = 0; item < outline.size(); ++item) QCOMPARE(outline.find(outline[item].title), item);
        user.click("List");
        auto& list = user.find<QTreeView>("Blocks and factors");
        list.setCurrentIndex(dynamic_cast<TreeModel&>(*list.model()).indexOf(outline.find("Term 2 in a, b, c")));
        const QPoint name = formula.selectedArea().at(0).center().toPoint();
        user.click("Close the part");
        QTest::mouseClick(formula.viewport(), Qt::LeftButton, {}, name);
        QVERIFY(outline.isWithin(user.window().inspection().current(), outline.find("Term 2 in a, b, c")));
    }

    void aLongModelInTheListShowsWhatItAdds() {
        const WindowDriver user;
        user.openModel(lawfulTable(), longFormula(4), [](Equation& equation) {
            const Expression longer = Expression::variable(2) + equation.model().expression;
            equation.summary.front.push_back(equation.study().measured(longer, {}));
        });
        user.showTab("Models");
        const QModelIndex cell = user.find<QTableView>("Models").model()->index(1, ModelList::Formula);
        const QString folded = cell.data(formulaRole).value<ShownFormula>().folded(1).text();
        QVERIFY2(folded.endsWith("4 terms like those above + c"), qPrintable(folded));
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
        user.showTab("Diagnostics");
        user.choose("Diagnostic", "Separability of the inputs");
        QCOMPARE(user.rows("Interactions"), inputs - 1);
        EVENTUALLY(!scrolls(user.find<QTableView>("Interactions")));
        user.clickCell("Interactions", 0, 2);
        QVERIFY(user.find<Plot>("The test of a pair").content().x.title.ends_with("quantity_3"));
    }
};

BLOCKFIT_TEST_IN(QApplication, LiveViewInTheWindowTest);
#include "factors_test.moc"
