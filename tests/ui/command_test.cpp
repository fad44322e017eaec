#include "tests/ui/window_driver.h"

#include <QPushButton>
#include <QSpinBox>

using namespace blockfit;
using namespace blockfit::testing;

class TestCommandPage : public QObject {
    Q_OBJECT

    static QString solverLine(const WindowDriver& user, const QByteArray& first = {}) {
        const QByteArray script =
            "echo $1 >>$0.calls\n" + first + "\nawk -v u=$1 -v v=$2 'BEGIN { printf \"%.17g\", 3 * u * v }'";
        return "sh " + user.write("solver", script) + " {u} {v}";
    }
    static qsizetype callsOf(const WindowDriver& user) { return user.read("solver.calls").count('\n'); }
    static void typeCommand(const WindowDriver& user, const QString& line) {
        qputenv("XDG_STATE_HOME", user.path("state").toUtf8());
        user.trigger("New Expression");
        user.showTab("Command");
        user.type("Command text", line);
    }

private slots:
    void runsATypedCommandAndAsksBeforeThatOfAProject() {
        WindowDriver user;
        typeCommand(user, "no-such-solver {u}");
        user.click("Discover");
        EVENTUALLY(user.label("Command message").contains("cannot be found"));
        user.type("Command text", solverLine(user));
        QCOMPARE(user.rows("Ranges"), 2);
        user.find<QSpinBox>("Most runs").setValue(30);
        user.click("Discover");
        EVENTUALLY(user.session().canSteer());
        QCOMPARE(user.formula(), "3*u*v");
        QCOMPARE(callsOf(user), 15);
        QCOMPARE(user.session().problemToFit(user.window().source().input())->samples.rows(), 15U);

        const Equation saved = user.session().equation();
        user.restart();
        user.openAsProject(saved);
        user.click("Discover");
        user.settle();
        user.showTab("Data");
        QVERIFY(user.label("Command question").endsWith(solverLine(user)));
        QCOMPARE(user.find<QSpinBox>("Most runs").value(), 30);
        QCOMPARE(callsOf(user), 15);
        user.click("Run this command");
        user.click("Discover");
        EVENTUALLY(callsOf(user) > 15 && user.session().canSteer());
        QCOMPARE(user.session().equation().problem->samples.rows(), 18U);
    }

    void showsRunsAsTheyComeAndStops() {
        const WindowDriver user;
        typeCommand(user, solverLine(user, "[ $(wc -l <$0.calls) -gt 14 ] && sleep 600"));
        user.click("Discover");
        EVENTUALLY(callsOf(user) > 14 && user.session().activity().contains(" left"));
        EVENTUALLY(user.session().equation().hasModel() && user.session().equation().problem->samples.rows() >= 12);
        user.click("Stop");
        EVENTUALLY(user.session().canSteer());
        QCOMPARE(user.formula(), "3*u*v");
    }
};

BLOCKFIT_TEST_IN(QApplication, TestCommandPage);
#include "command_test.moc"
