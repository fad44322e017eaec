#include "tests/ui/window_driver.h"
#include "ui/dialogs/split_dialog.h"
#include "ui/widgets/basics.h"

#include <QPointer>
#include <QSignalSpy>
#include <QTabWidget>

using namespace blockfit;
using namespace blockfit::testing;

class KeyboardTest : public QObject {
    Q_OBJECT

    static QString nameOf(const QWidget* widget) {
        return widget == nullptr ? "nothing" : widget->objectName() + " (" + widget->metaObject()->className() + ")";
    }

    /// Presses Tab until it comes round, and compares each stop with itself out of focus.
    static void checkStops(QWidget* window) {
        activate(window);
        // A button that a task enables meanwhile may have been passed already.
        QList<QPushButton*> buttons = window->findChildren<QPushButton*>();
        buttons.removeIf([](const QPushButton* button) {
            return !button->isVisible() || !button->isEnabled() || button->focusPolicy() == Qt::NoFocus;
        });
        QList<QPointer<QWidget>> stops;
        for (;;) {
            QTest::keyClick(window->windowHandle(), Qt::Key_Tab);
            QWidget* stop = QApplication::focusWidget();
            QVERIFY2(stop != nullptr && stops.size() < 200, "Tab never comes round");
            if (stops.contains(stop) && !stop->property("tabKeyNavigation").toBool()) break;
            stops << stop;
            if (stop->inherits("QExpandingLineEdit")) continue;  // a cell's editor, which closes out of focus
            const QImage focused = stop->grab().toImage();
            stop->clearFocus();
            QVERIFY2(stop->grab().toImage() != focused, qPrintable(nameOf(stop) + " does not show its focus"));
            stop->setFocus();
        }
        for (QPushButton* button : buttons)
            QVERIFY2(stops.contains(button), qPrintable("Tab does not reach " + nameOf(button)));
    }

    /// With each of its tabs on show in turn.
    static void checkEveryTab(QWidget* window) {
        checkStops(window);
        for (QTabWidget* tabs : window->findChildren<QTabWidget*>())
            for (int turn = 1; tabs->isVisible() && turn < tabs->count(); ++turn) {
                tabs->setCurrentIndex((tabs->currentIndex() + 1) % tabs->count());
                checkStops(window);
            }
    }

    static void checkDialog(const WindowDriver& user, const QString& firstField) {
        const QWidget& field = user.find<QWidget>(firstField);
        QDialog* dialog = user.dialog();
        activate(dialog);
        QCOMPARE(nameOf(QApplication::focusWidget()), nameOf(&field));
        checkEveryTab(dialog);
        dialog->reject();
    }

    static void pressEnter(const WindowDriver& user) {
        activate(user.dialog());
        QTest::keyClick(user.dialog()->windowHandle(), Qt::Key_Return);
    }

private slots:
    void everyStopShowsItsFocus_data() {
        QTest::addColumn<QString>("palette");
        for (const char* palette : {"Light", "Dark"}) QTest::newRow(palette) << palette;
    }

    void everyStopShowsItsFocus() {
        QFETCH(QString, palette);
        const WindowDriver user;
        user.trigger(palette);
        checkStops(&user.window());

        user.open(user.write("law.csv", lawfulTable()));
        user.click("How It Was Read");
        checkStops(&user.window());
        for (const auto& [button, field] : {std::pair("Derive a column", "Formula"),
                                            {"Filter the rows", "Keep rows where"},
                                            {"Edit the column", "Name"},
                                            {"What You Know", "Trends"},
                                            {"Settings", "Time limit"},
                                            {"Fit Your Own", "Formula text"}}) {
            user.click(button);
            checkDialog(user, field);
        }

        user.openModel(lawfulTable(), "2.5*a*sin(b) + 0.7*c^2");
        checkEveryTab(&user.window());
        for (const auto& [action, field] :
             {std::pair("Export LaTeX", "Format"), {"Export Figure or Page", "Save as"}, {"Validate", "Leave out"}}) {
            user.trigger(action);
            checkDialog(user, field);
        }
        user.trigger("Predict on a File");
        user.answerFileDialog(user.path("law.csv"));
        checkDialog(user, "Interval");
        present(new SplitDialog(&user.window(), {0, 1}, {"a", "b"}));
        checkDialog(user, "First group");

        user.trigger("New Expression");
        user.type("Formula text", "x*z");
        checkStops(&user.window());
    }

    void enterAcceptsADialogFromItsFirstField() {
        const WindowDriver user;
        user.open(user.write("law.csv", lawfulTable()));
        for (const auto& [button, text] : {std::pair("Derive a column", "a*b"),
                                           {"Filter the rows", "a > 1.1"},
                                           {"Edit the column", "alpha"},
                                           {"What You Know", ""},
                                           {"Settings", "3"},
                                           {"Fit Your Own", "k*c^2"}}) {
            user.click(button);
            const QSignalSpy accepted(user.dialog(), &QDialog::accepted);
            activate(user.dialog());
            QTest::keyClicks(QApplication::focusWidget(), text);
            pressEnter(user);
            EVENTUALLY(accepted.size() == 1);
            user.settle();
        }
        QCOMPARE(user.session().options().seconds, 3);
        QCOMPARE(user.session().equation().problem->inputs[0].name, "alpha");
        for (const char* action : {"Export LaTeX", "Export Figure or Page"}) {
            user.trigger(action);
            pressEnter(user);
            user.answerFileDialog(user.path("out"));
            EVENTUALLY(user.dialog() == nullptr);
        }
        QVERIFY(QFile::exists(user.path("out.tex")) && QFile::exists(user.path("out.pdf")));
    }

    void enterPressesTheButtonInFocus() {
        const WindowDriver user;
        user.trigger("Settings");
        user.type("Time limit", "3");
        user.find<QWidget>("Cancel").setFocus();
        pressEnter(user);
        QVERIFY(user.dialog() == nullptr && user.session().options() == SearchOptions());
    }

    void tabGoesFromAFormulaThroughItsParameters() {
        const WindowDriver user;
        user.open(user.write("law.csv", lawfulTable()));
        user.click("Fit Your Own");
        user.type("Formula text", "k*a + m");
        activate(user.dialog());
        for (const char* field : {"Start of k", "Lower bound of k", "Upper bound of k", "Start of m"}) {
            QTest::keyClick(user.dialog()->windowHandle(), Qt::Key_Tab);
            QCOMPARE(QApplication::focusWidget()->objectName(), field);
        }
    }
};

BLOCKFIT_TEST_IN(QApplication, KeyboardTest);
#include "keyboard_test.moc"
