#include "core/formula/parse.h"
#include "tests/ui/window_driver.h"
#include "ui/widgets/grid_model.h"

#include <QAction>
#include <QClipboard>
#include <QMimeData>
#include <QTableView>
#include <QTreeWidget>

using namespace blockfit;
using namespace blockfit::testing;

class CopyingTest : public QObject {
    Q_OBJECT

    static QString copyOf(QWidget& view) {
        QApplication::clipboard()->clear();
        view.ensurePolished();
        view.findChild<QAction*>("Copy Table")->trigger();
        eventually([] { return !QApplication::clipboard()->text().isEmpty(); });
        return QApplication::clipboard()->text();
    }

private slots:
    void copiesTheSelectionOrTheWholeWithEveryDigit() {
        const WindowDriver user;
        user.open(user.write("rows.csv", "x [m],y\n-1,0.12345678901234568\n2,1e-30\n3,\n5,7\n8,9\n"));
        auto& preview = user.find<QTableView>("Table preview");
        QCOMPARE(preview.contextMenuPolicy(), Qt::ActionsContextMenu);
        QCOMPARE(copyOf(preview), "x [m]\ty\n-1\t0.12345678901234568\n2\t1e-30\n3\t\n5\t7\n8\t9\n");
        QCOMPARE(user.label("Status"), "Copied 5 rows");

        activate(&user.window());
        user.clickCell("Table preview", 1);
        QTest::keyClick(&preview, Qt::Key_C, Qt::ControlModifier);
        QCOMPARE(QApplication::clipboard()->text(), "x [m]\ty\n2\t1e-30\n");
        QVERIFY(QApplication::clipboard()->mimeData()->html().contains("<tr><td>2</td><td>1e-30</td></tr>"));
    }

    void textStaysText() {
        const WindowDriver user;
        user.open(user.write("rows.csv", "=1+1,θ,y\n@SUM(A1),1,2\n<b>&,2,4\n\"a\t=2\",3,6\n-x,5,8\n"));
        QCOMPARE(copyOf(user.find<QTableView>("Table preview")),
                 "'=1+1\tθ\ty\n'@SUM(A1)\t1\t2\n<b>&\t2\t4\na =2\t3\t6\n'-x\t5\t8\n");
        const QString html = QApplication::clipboard()->mimeData()->html();
        for (const char* cell : {">'=1+1</th>", ">θ</th>", ">&lt;b&gt;&amp;</td>"}) QVERIFY2(html.contains(cell), cell);

        user.trigger("Paste Table");
        EVENTUALLY(user.label("Subject") == "Pasted table");
        QCOMPARE(user.window().source().input().table->names(), std::vector<std::string>({"=1+1", "θ", "y"}));
    }

    void formulasAndFiguresCopyAsPlainText() {
        const WindowDriver user;
        const ShownFormula formula{parseExpression("x + 1.23456789", {.symbols = std::vector<std::string>{"x"}}),
                                   std::make_shared<const std::vector<std::string>>(1, "x"), 3};
        const std::vector<GridCell> cells{{.formula = formula}, numberCell("−1.5e−3"), numberCell(-2.125, "−2.1")};
        auto* model = new GridModel;
        const std::unique_ptr<QTableView> view(gridView(model, "Figures"));
        model->setGrid({{{"Formula"}, {"Held-out\nRMSE"}, {"Value"}}, 1, [cells](int, int at) { return cells[at]; }});
        QCOMPARE(copyOf(*view), "Formula\tHeld-out RMSE\tValue\nx + 1.23456789\t-1.5e-3\t-2.125\n");
    }

    void aTreeCopiesWithItsCollapsedBranches() {
        const WindowDriver user;
        QTreeWidget tree;
        tree.setHeaderLabels({"Part", "Hidden", "Ticked"});
        tree.hideColumn(1);
        auto* block = new QTreeWidgetItem(&tree, {"block", "?"});
        (new QTreeWidgetItem(block, {"factor", "?"}))->setCheckState(2, Qt::Checked);
        QCOMPARE(copyOf(tree).remove('"'), "Part\tTicked\nblock\t\n\u00a0\u00a0factor\tyes\n");
    }

    void aLongCopyIsOfOneVersionOfTheTable() {
        const WindowDriver user;
        auto* model = new GridModel;
        const std::unique_ptr<QTableView> view(gridView(model, "Long"));
        model->setGrid({{{"old"}}, 200, [](int, int) {
                            QTest::qSleep(1);  // so that it takes more than one slice
                            return numberCell(1, "1");
                        }});
        QMetaObject::invokeMethod(
            model,
            [model] {
                model->setGrid({{{"new"}}, 2, [](int, int) { return numberCell(2, "2"); }});
            },
            Qt::QueuedConnection);
        QCOMPARE(copyOf(*view), "new\n2\n2\n");
    }
};

BLOCKFIT_TEST_IN(QApplication, CopyingTest);
#include "copying_test.moc"
