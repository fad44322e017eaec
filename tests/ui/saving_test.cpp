#include "core/project/project_file.h"
#include "tests/ui/window_driver.h"

#include <QDirIterator>
#include <QFileDialog>

using namespace blockfit;
using namespace blockfit::testing;

class SavingTest : public QObject {
    Q_OBJECT

    static void makeUnsavedWork(const WindowDriver& user) {
        user.openModel(lawfulTable(), "2.5*a*sin(b) + 0.7*c^2");
        QVERIFY(!user.window().isWindowModified());
        user.clickPart("Factor in b");
        user.click("Lock");
        QVERIFY(user.window().isWindowModified());
    }

    static QString autosaved(const WindowDriver& user) {
        return QDirIterator(user.path("data"), {"*.blockfit"}, QDir::Files, QDirIterator::Subdirectories).next();
    }

private slots:
    void savesAndReopensWithTheEdits() {
        WindowDriver user;
        makeUnsavedWork(user);
        const Draft before = user.session().equation().draftInHand();
        user.trigger("Save Project As");
        user.answerFileDialog(user.path("work"));
        EVENTUALLY(!user.window().isWindowModified());

        user.restart();
        user.open(user.path("work.blockfit"));
        QVERIFY(user.session().equation().draftInHand() == before);
        user.showTab("Data");
        QCOMPARE(user.rows("Table preview"), 200);
    }

    void asksBeforeUnsavedWorkIsLost() {
        const WindowDriver user;
        makeUnsavedWork(user);
        user.open(user.write("other.csv", endlessTable()));
        user.click("Cancel");
        QCOMPARE(user.window().source().input().name, "made.csv");
        QVERIFY(!user.window().close());
        user.click("Cancel");
        QVERIFY(user.window().isVisible() && user.session().equation().hasModel());

        QVERIFY(!user.window().close());
        user.click("Save");
        EVENTUALLY(!user.window().isVisible());
        QCOMPARE(openEquation(user.path("made.blockfit").toStdString()).draft.value().lockedNodes.size(), 1);
    }

    void aFailedSaveKeepsTheWindowAndTheWork() {
        const WindowDriver user;
        makeUnsavedWork(user);
        QVERIFY(QFile::remove(user.path("made.blockfit")) && QDir().mkpath(user.path("made.blockfit/in the way")));
        QVERIFY(!user.window().close());
        user.click("Save");
        EVENTUALLY(user.label("Message").contains("made.blockfit"));
        QVERIFY(user.window().isVisible() && user.window().isWindowModified());
    }

    void recoversWhatACrashLeft() {
        WindowDriver user;
        makeUnsavedWork(user);
        const Draft before = user.session().equation().draftInHand();
        EVENTUALLY(!autosaved(user).isEmpty());
        QVERIFY(!Autosave::newestOrphan());  // a running window's copy is not on offer

        // A crash leaves the copy behind, with no living owner.
        const QString copy = autosaved(user);
        QVERIFY(QFile::copy(copy, user.path("kept")));
        user.restart();
        QVERIFY(autosaved(user).isEmpty() && user.label("Recovery").isEmpty());
        QVERIFY(QFile::copy(user.path("kept"), copy));

        user.restart();
        user.click("Recover");
        EVENTUALLY(user.session().equation().hasModel());
        QVERIFY(user.session().equation().draftInHand() == before);
        QVERIFY(user.window().isWindowModified() && !Autosave::newestOrphan());
    }

    void closesCleanlyMidRun() {
        WindowDriver user;
        user.startEndlessSearch();
        if (!user.window().close()) user.click("Don't Save");  // asked only of a search that has run for long
        EVENTUALLY(!user.window().isVisible());
        user.restart();
        QVERIFY(user.label("Recovery").isEmpty());
    }

    void exportsEveryFormat() {
        const WindowDriver user;
        user.openModel(lawfulTable(), "2.5*a*sin(b) + 0.712345*c^2");
        for (const FormatInfo& info : exportFormats()) {
            user.click("Code or Report");
            user.clickCell("Format", static_cast<int>(info.format));
            user.click("Save");
            user.answerFileDialog(user.path("model"));
            EVENTUALLY(user.dialog() == nullptr);
            const QString name = "model" + QString::fromUtf8(info.extension);
            QCOMPARE(user.read(name).toStdString(), exportProject({{user.session().equation()}}, {info.format}).text);
            QVERIFY(QFile::remove(user.path(name)));
        }
        user.click("Export LaTeX");
        user.type("Digits", "1");
        EVENTUALLY(user.label("Export notes").contains("Rounding to 1 digit"));
    }

    void noExportReplacesTheOpenProject() {
        const WindowDriver user;
        user.openModel(lawfulTable(), "2.5*a*sin(b) + 0.7*c^2");
        user.click("Code or Report");
        user.click("Save");
        user.find<QFileDialog>().setOption(QFileDialog::DontConfirmOverwrite);
        user.answerFileDialog(user.path("made.blockfit"));
        EVENTUALLY(user.label("qt_msgbox_label").contains("would destroy the input"));
        QVERIFY(openEquation(user.path("made.blockfit").toStdString()).hasModel());
    }

    void addsTheExtensionToANameWithADot() {
        const WindowDriver user;
        makeUnsavedWork(user);
        user.trigger("Save Project As");
        user.answerFileDialog(user.path("run 1.5"));
        EVENTUALLY(QFile::exists(user.path("run 1.5.blockfit")));
    }

    void aSaveMidSearchKeepsTheEdits() {
        const WindowDriver user;
        user.openModel(endlessTable(), "2.5*a*sin(b) + 0.7*c^2");
        user.clickPart("Factor in b");
        user.click("Lock");
        user.click("Discover");
        EVENTUALLY(user.session().searching() && user.session().equation().hasModel());
        user.trigger("Save Project As");
        user.answerFileDialog(user.path("both"));
        EVENTUALLY(QFile::exists(user.path("both.blockfit")));
        QCOMPARE(openEquation(user.path("both.blockfit").toStdString()).draft.value().lockedNodes.size(), 1);
    }

    void aNewExpressionIsNotSavedOverTheLastProject() {
        const WindowDriver user;
        user.trigger("New Expression");
        user.type("Formula text", "2*x");
        user.click("Discover");
        user.settle();
        user.trigger("Save Project As");
        user.answerFileDialog(user.path("first"));
        EVENTUALLY(!user.window().isWindowModified());

        user.trigger("New Expression");
        user.type("Formula text", "x^3");
        user.click("Discover");
        user.settle();
        user.trigger("Save Project");
        user.answerFileDialog(user.path("second"));
        EVENTUALLY(QFile::exists(user.path("second.blockfit")));
        QCOMPARE(openEquation(user.path("first.blockfit").toStdString()).formula, "2*x");
    }
};

BLOCKFIT_TEST_IN(QApplication, SavingTest);
#include "saving_test.moc"
