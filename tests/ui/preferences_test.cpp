#include "tests/ui/window_driver.h"
#include "ui/theme/theme.h"

#include <QComboBox>
#include <QFileDialog>
#include <QLineEdit>
#include <QListWidget>
#include <QPlainTextEdit>
#include <QPushButton>
#include <QSettings>
#include <QSpinBox>

using namespace blockfit;
using namespace blockfit::testing;

class PreferencesTest : public QObject {
    Q_OBJECT

    static QString offeredFormula(const WindowDriver& user) {
        user.trigger("Fit Your Own Formula");
        const QString text = user.find<QLineEdit>("Formula text").text();
        user.click("Cancel");
        return text;
    }

private slots:
    void searchSettingsOutlastTheRunButWeightsDoNot() {
        WindowDriver user;
        QVERIFY(QSettings().fileName().startsWith(user.path({})));
        user.open(user.write("law.csv", lawfulTable()));
        user.click("Settings");
        user.type("Time limit", "42");
        user.click("Decompose");
        user.click("Allow sin");
        user.find<QPlainTextEdit>("Templates").setPlainText("x/(k + x)\nmax(x, y)");
        user.choose("Weight column", "c");
        user.click("OK");
        const SearchOptions chosen = user.session().options();
        QVERIFY(chosen.seconds == 42 && !chosen.decompose && chosen.templates.size() == 2);

        // Under another name, the file is parsed and not taken from Qt's cache.
        QSettings().sync();
        const QString file = QSettings().fileName();
        QApplication::setOrganizationName("Copied");
        QVERIFY(QDir().mkpath(QFileInfo(QSettings().fileName()).path()) && QFile::copy(file, QSettings().fileName()));
        user.restart();
        QVERIFY(user.session().options() == chosen);
        QCOMPARE(user.find<QPushButton>("Settings").text(), "Settings (4 changed)…");
        user.open(user.path("law.csv"));
        QVERIFY(user.session().options() == chosen && user.window().source().input().selection.weightColumn < 0);

        user.click("Settings");
        user.click("Restore Defaults");
        user.click("OK");
        user.restart();
        QVERIFY(user.session().options() == SearchOptions());
    }

    void aProjectsSettingsStayWithIt() {
        const WindowDriver user;
        user.openModel(lawfulTable(), "2.5*a", [](Equation& equation) { equation.options.heldOutShare = 0; });
        user.click("Settings");
        user.type("Seed", "7");
        user.click("OK");
        QCOMPARE(user.session().options().heldOutShare, 0);
        user.open(user.write("law.csv", lawfulTable()));
        QVERIFY(user.session().options() == SearchOptions{.seed = 7});
    }

    void damagedSettingsGiveWayToTheDefaults() {
        WindowDriver user;
        for (const auto& [key, value] : {std::pair("time", "soon"), {"hold-out", "0.99"}, {"seed", "7"}})
            QSettings().setValue(QString("search/") + key, value);
        user.restart();
        QVERIFY(user.session().options() == SearchOptions{.seed = 7});
    }

    void exportChoicesAreRememberedUntilAllIsReset() {
        WindowDriver user;
        user.openModel(lawfulTable(), "2.5*a");
        user.trigger("Export LaTeX");
        user.type("Digits", "3");
        user.click("Copy");
        user.trigger("Export Code or Report");
        QCOMPARE(user.find<QSpinBox>("Digits").value(), 0);  // code is not rounded because a formula was
        user.clickCell("Format", static_cast<int>(ExportFormat::C));
        user.click("Copy");
        user.trigger("Export Figure or Page");
        user.choose("Save as", "SVG");
        user.click("Save");
        user.answerFileDialog(user.path("figure"));
        EVENTUALLY(user.dialog() == nullptr);
        user.trigger("Dark");

        user.restart();
        user.trigger("Open");
        QCOMPARE(user.find<QFileDialog>().directory(), QDir(user.path({})));
        user.dialog()->reject();
        user.open(user.path("made.blockfit"));
        const auto choices = [&] {
            QStringList shown;
            user.trigger("Export LaTeX");
            shown << user.find<QSpinBox>("Digits").text();
            user.click("Cancel");
            user.trigger("Export Code or Report");
            shown << QString::fromUtf8(exportFormats()[user.find<QListWidget>("Format").currentRow()].name);
            user.click("Cancel");
            user.trigger("Export Figure or Page");
            shown << user.find<QComboBox>("Save as").currentText();
            user.click("Cancel");
            return shown.join(' ');
        };
        QCOMPARE(choices(), "3 c SVG");

        user.trigger("Reset All Settings");
        user.click("Reset");
        QCOMPARE(choices(), "Automatic python PDF");
        QVERIFY(!theme().dark && user.session().equation().hasModel());
        QCOMPARE(Documents::recentFiles(), QStringList{user.path("made.blockfit")});
    }

    void aTypedFormulaStaysWithItsFileAndTarget() {
        const WindowDriver user;
        const auto fit = [&] {
            user.trigger("Fit Your Own Formula");
            user.type("Formula text", "k*c^2");
            user.click("Fit");
            EVENTUALLY(user.dialog() == nullptr);
            user.settle();
        };
        user.open(user.write("law.csv", lawfulTable()));
        fit();
        QCOMPARE(offeredFormula(user), "k*c^2");
        user.showTab("Data");
        user.choose("Target", "a");
        user.settle();
        QCOMPARE(offeredFormula(user), "");

        user.open(user.write("other.csv", lawfulTable()));
        user.click("Don't Save");
        EVENTUALLY(user.label("Subject") == "other.csv");
        QCOMPARE(offeredFormula(user), "");
        fit();
        user.openModel(lawfulTable(), "2.5*a");
        user.click("Don't Save");
        EVENTUALLY(user.label("Subject") == "made.csv");
        QCOMPARE(offeredFormula(user), "");
    }
};

BLOCKFIT_TEST_IN(QApplication, PreferencesTest);
#include "preferences_test.moc"
