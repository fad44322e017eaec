#include "tests/ui/window_driver.h"

#include <QClipboard>
#include <QComboBox>
#include <QDropEvent>
#include <QListWidget>
#include <QMimeData>
#include <QPushButton>

using namespace blockfit;
using namespace blockfit::testing;

class TablesTest : public QObject {
    Q_OBJECT

    static const Problem& problemOf(const WindowDriver& user) {
        user.settle();
        return *user.window().source().input().problem();
    }

private slots:
    void showsEachGuessAndLetsItBeOverruled() {
        const WindowDriver user;
        user.open(user.write(
            "export.csv", "Gr\xf6\xdf"
                          "en der Reihe 4\nL\xe4nge;Masse\nm;kg\n1,5;3\n2,5;5\n3,5;-999\n4,5;9\n6,5;13\n8,25;16,5\n"));
        const auto shown = [&](const char* name) { return user.find<QComboBox>(name).currentText(); };
        QCOMPARE(shown("Encoding"), "Auto: iso-8859-1");
        QCOMPARE(shown("Separator"), "Auto: semicolon");
        QCOMPARE(shown("Decimal mark"), "Auto: comma");
        QCOMPARE(shown("Units row"), "Auto: yes");
        QCOMPARE(user.cell("Table preview", 0, 0), "1.5");

        user.choose("Encoding", "windows-1251");
        QCOMPARE(problemOf(user).inputs[0].name, "Lдnge");
        user.type("Missing values", "-999");
        QTest::keyClick(&user.find<QWidget>("Missing values"), Qt::Key_Return);
        QCOMPARE(problemOf(user).samples.rows(), 5);

        user.choose("Separator", "tab");
        user.settle();
        QVERIFY(!user.label("Table fault").isEmpty() && !user.find<QPushButton>("Discover").isEnabled());
        user.choose("Separator", "semicolon");
        QCOMPARE(problemOf(user).samples.rows(), 5);
    }

    void saysWhatIsLeftOutAndWhy() {
        const WindowDriver user;
        user.open(user.write("gaps.csv", "name,rig,x,y\np,7,1.5,2\nq,7,,4\nr,7,3,6\ns,7,4.5,8\nt,7,5,11\nu,7,8,12\n"));
        QCOMPARE(user.label("Table summary"), "5 rows and 1 input, with 1 row left out");
        QVERIFY2(user.label("Table notes").contains("line 3"), qPrintable(user.label("Table notes")));
        const QAbstractItemModel& preview = *user.find<QAbstractItemView>("Table preview").model();
        QCOMPARE(preview.headerData(0, Qt::Horizontal), "name\nleft out: text");
        QCOMPARE(preview.headerData(1, Qt::Horizontal), "rig\nleft out: constant");
        QCOMPARE(preview.index(1, 2).data(), "missing");
    }

    void choosesTargetInputsAndWeights() {
        const WindowDriver user;
        user.open(user.write("law.csv", lawfulTable()));
        user.choose("Target", "a");
        QCOMPARE(problemOf(user).target.name, "a");
        QCOMPARE(problemOf(user).symbols(), std::vector<std::string>({"b", "c", "y"}));

        user.clickCell("Inputs", 3);
        QTest::keyClick(&user.find<QListWidget>("Inputs"), Qt::Key_Space);
        QCOMPARE(problemOf(user).symbols(), std::vector<std::string>({"b", "c"}));

        const double firstC = problemOf(user).samples.inputs[1][0];
        user.click("Settings");
        user.choose("Weight column", "c");
        user.click("OK");
        QCOMPARE(problemOf(user).symbols(), std::vector<std::string>{"b"});
        QCOMPARE(problemOf(user).samples.weights.at(0), 1 / firstC);
    }

    void offersToReadATwoWayTable() {
        const WindowDriver user;
        user.open(user.write("grid.csv", "rank,10,20,40\n1,11,21,41\n2,12,22,42\n3,13,23,43\n4,14,24,44\n"));
        QVERIFY(user.label("Table notes").contains("two-way table"));
        user.click("Read as Two Inputs and a Value");
        QCOMPARE(problemOf(user).symbols(), std::vector<std::string>({"rank", "column"}));
        QCOMPARE(user.rows("Table preview"), 12);
        user.choose("Two-way table", "no");
        QCOMPARE(problemOf(user).target.name, "40");
    }

    void offersToStackReplicatesAndToTranspose() {
        const WindowDriver user;
        user.open(user.write("rates.csv", "S,Rate 1,Rate 2\n1,2.5,1.5\n2,3.5,4.5\n3,6.5,5.5\n4,7.5,8.5\n"));
        QCOMPARE(problemOf(user).target.name, "Rate");
        user.click("How It Was Read");
        user.choose("Replicates", "no");
        QCOMPARE(problemOf(user).target.name, "Rate 2");

        user.open(user.write("probes.csv", "t,T1,T2\n1,10,12\n2,20,22\n3,30,33\n4,40,43\n"));
        QCOMPARE(problemOf(user).symbols(), std::vector<std::string>{"t"});
        user.click("Stack as Replicates");
        QCOMPARE(problemOf(user).samples.rows(), 8);

        user.open(user.write("across.csv", "a,3,1,4,1,5\nb,9,2,6,5,3\nc,5,8,9,7,9\nd,3,2,3,8,4\n"));
        user.settle();
        user.click("Read Variables Along Rows");
        QCOMPARE(problemOf(user).target.name, "d");
    }

    void choosesATable() {
        const WindowDriver user;
        user.open(user.write("runs.csv", "Rest\nx,y\n1,2\n2,4\n3,6\n4,8\n\nLoad\nx,z\n1,3\n2,6\n3,9\n4,12\n"));
        QCOMPARE(problemOf(user).target.name, "y");
        user.choose("Table", "Load");
        QCOMPARE(problemOf(user).target.name, "z");
    }

    void choosesASheet() {
        const WindowDriver user;
        user.open(BLOCKFIT_SOURCE_DIR "/tests/ui/two_sheets.xlsx");
        QCOMPARE(problemOf(user).target.name, "distance");
        user.choose("Sheet", "Second run");
        QCOMPARE(problemOf(user).target.name, "speed");
    }

    void takesTablesFromTheClipboardAndByDropping() {
        const WindowDriver user;
        QApplication::clipboard()->clear();
        user.click("Paste a table");
        QVERIFY(user.label("Message").contains("no table on the clipboard"));
        QApplication::clipboard()->setText("t\tθ\n1\t2\n2.5\t4\n3\t7\n5\t8\n");
        user.click("Paste a table");
        QCOMPARE(problemOf(user).target.name, "θ");
        QVERIFY(user.label("Message").isEmpty());

        QMimeData offer;
        offer.setUrls({QUrl::fromLocalFile(user.write("dropped.csv", lawfulTable()))});
        QDragEnterEvent enter({9, 9}, Qt::CopyAction, &offer, Qt::LeftButton, {});
        QDropEvent drop({9, 9}, Qt::CopyAction, &offer, Qt::LeftButton, {});
        QApplication::sendEvent(&user.window(), &enter);
        QApplication::sendEvent(&user.window(), &drop);
        QCOMPARE(problemOf(user).samples.rows(), 200);
    }

    void badInputLeavesTheEarlierResult() {
        const WindowDriver user;
        user.openModel(lawfulTable(), "2.5*a");
        user.open(user.write("empty.csv", ""));
        QVERIFY2(user.label("Message").contains("empty"), qPrintable(user.label("Message")));
        user.open(user.write("damaged.blockfit", "not a project"));
        QVERIFY(user.label("Message").contains("damaged.blockfit"));
        user.open(user.write("short.csv", "x,y\n1.5,2\n2,5\n"));
        QVERIFY2(user.label("Table fault").contains("4"), qPrintable(user.label("Table fault")));
        user.showTab("Model");
        QCOMPARE(user.formula(), "2.5*a");
    }

    void loadingCanBeCancelled() {
        const WindowDriver user;
        user.open(user.write("law.csv", lawfulTable()));
        user.window().open(user.write("endless.csv", endlessTable()));
        // No event has been handled since, so the table cannot have arrived however fast it was read.
        auto& cancel = *user.window().findChild<QPushButton*>("Stop");
        QVERIFY(cancel.isVisible() && cancel.text() == "Cancel");
        cancel.click();
        QTest::qWait(300);
        QCOMPARE(problemOf(user).samples.rows(), 200);
        QVERIFY(user.label("Message").isEmpty());
    }

    void predictsOnAnotherFile() {
        const WindowDriver user;
        user.openModel(lawfulTable(), "2.5*a + 0.5*c^2");
        user.click("Predict");
        user.answerFileDialog(user.write("new.csv", "c,a\n2,2\n10,2\n1.5,\n"));
        EVENTUALLY(user.cell("Predictions", 0, 1) == "ok");
        QCOMPARE(user.cell("Predictions", 0, 0), "7");
        QCOMPARE(user.cell("Predictions", 1, 1), "outside fitted range");
        QCOMPARE(user.cell("Predictions", 2, 1), "missing input");
        user.click("Save CSV");
        user.answerFileDialog(user.path("out.csv"));
        EVENTUALLY(user.read("out.csv").contains("10,2,outside fitted range,55"));
    }

    void offersTheWayBackToATable() {
        const WindowDriver user;
        user.open(user.write("law.csv", lawfulTable()));
        user.trigger("New Expression");
        user.click("Go Back to It");
        QCOMPARE(user.rows("Table preview"), 200);

        QApplication::clipboard()->setText("t\ty\n1\t2\n2\t4\n");
        user.trigger("Paste Table");
        user.settle();
        user.click("Go Back to It");
        QCOMPARE(problemOf(user).samples.rows(), 200);
    }
};

BLOCKFIT_TEST_IN(QApplication, TablesTest);
#include "tables_test.moc"
