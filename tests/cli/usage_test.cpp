#include "tests/cli/cli_runner.h"

#include <QRegularExpression>

using namespace blockfit::testing;

class UsageTest : public QObject {
    Q_OBJECT

private slots:
    void helpsWithEachCommand() {
        const CliFolder folder;
        for (const QString command : {"discover", "fit", "predict", "export", "merge", "examples"}) {
            VERIFY_CONTAINS(folder.cli("--help").out, command);
            const Outcome run = folder.cli(command + " --help");
            QCOMPARE(run.code, 0);
            VERIFY_CONTAINS(run.out, "Usage: blockfit-cli " + command);
        }
        QCOMPARE(folder.cli("--version").out, "BlockFit " BLOCKFIT_VERSION "\n");
    }

    void manualNamesEveryOption() {
        const CliFolder folder;
        const QString manual = folder.read(BLOCKFIT_SOURCE_DIR "/docs/command-line.md").c_str();
        for (const QString command : {"discover", "fit", "predict", "export", "merge"})
            for (const auto& match :
                 QRegularExpression("--(?!help)[a-z-]+").globalMatch(folder.cli(command + " -h").out))
                QVERIFY2(manual.contains("`" + match.captured()), qPrintable(match.captured()));
    }

    void refusesClearly_data() {
        QTest::addColumn<QString>("message");
        QTest::newRow("") << "Usage";
        QTest::newRow("discovre law.csv") << "discovre";
        QTest::newRow("discover") << "Give a FILE";
        QTest::newRow("discover none.csv") << "none.csv";
        QTest::newRow("discover law.csv --fast") << "--fast";
        QTest::newRow("discover law.csv --target z") << "'z'";
        QTest::newRow("discover law.csv --time 0") << "above 0";
        QTest::newRow("discover law.csv --time soon") << "--time: 'soon' is not a number";
        QTest::newRow("discover law.csv --seed=-1") << "--seed: '-1' is not a whole number";
        QTest::newRow("discover law.csv --threads 99999999999") << "is more than";
        QTest::newRow("discover law.csv --hold-out 20") << "from 0 to 0.5";
        QTest::newRow("discover law.csv --engine steam") << "ldse";
        QTest::newRow("discover law.csv --functions sin,airy") << "'airy' is not one of sin, cos";
        QTest::newRow("discover law.csv --template k*t") << "does not use x";
        QTest::newRow("discover law.csv --delimiter pipe") << "one character";
        QTest::newRow("discover law.csv --save none/work.blockfit") << "its folder does not exist";
        QTest::newRow("discover law.csv --save ./law.csv") << "would destroy the input";
        QTest::newRow("discover law.csv --expr x") << "excludes";
        QTest::newRow("discover --example nothing") << "No example is called 'nothing'";
        QTest::newRow("discover --expr=x*z --var=x=0:1") << "z";
        QTest::newRow("discover --expr=x+*2 --var=x=0:1") << "\n  x+*2\n    ^\n";
        QTest::newRow("fit law.csv") << "--form is required";
        QTest::newRow("fit law.csv --form=k*t") << "uses no column";
        QTest::newRow("fit law.csv --form=k*a --start k") << "NAME=VALUE";
        QTest::newRow("fit law.csv --form=b=k*a --target y") << "but the target is 'y'";
        QTest::newRow("fit law.csv --form=1/y=k*y") << "both sides";
        QTest::newRow("fit law.csv --form=1/y=k*a --error-bars c") << "do not hold for 1/y";
        QTest::newRow("predict law.csv law.csv") << "law.csv is not a BlockFit project";
        QTest::newRow("export none.blockfit") << "Choose a --format";
        QTest::newRow("export none.blockfit --format word") << "latex, text";
        QTest::newRow("merge none.blockfit --save all.blockfit") << "No project is usable";
    }
    void refusesClearly() {
        QFETCH(QString, message);
        const CliFolder folder;
        const Outcome run = folder.cli(QTest::currentDataTag());
        VERIFY_CONTAINS(run.err, message);
        QCOMPARE(run.code, 2);
        QCOMPARE(run.out, "");
        QCOMPARE(folder.fileCount(), 1);
    }
};

BLOCKFIT_TEST(UsageTest);
#include "usage_test.moc"
