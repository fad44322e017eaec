#include "tests/cli/cli_runner.h"

using namespace blockfit;
using namespace blockfit::testing;

class FilesTest : public QObject {
    Q_OBJECT

    CliFolder m_folder;
    std::string m_formula;

    /// In the script, `cli` is the program.
    [[nodiscard]] Outcome shell(const QString& script) const {
        return m_folder.run("bash", {"-c", R"(cli() { "$0" "$@"; }; )" + script, BLOCKFIT_CLI});
    }

private slots:
    void initTestCase() {
        QCOMPARE(m_folder.cli("fit law.csv --form=k*a*b^2+y0 --save law.blockfit").code, 0);
        m_formula = m_folder.cli("export law.blockfit --format text").out.toStdString();
        QCOMPARE(shell("ln -s /dev/stdout screen; ln -s law.csv soft.csv; ln law.csv hard.csv; cp law.csv b.csv").code,
                 0);
    }

    void addsToAnOpenFile_data() {
        QTest::addColumn<QString>("script");
        QTest::newRow("appended") << "echo before >log; $E /dev/stdout >>log; echo after >>log";
        QTest::newRow("shared") << "{ echo before; $E /dev/stdout; echo after; } >log";
        QTest::newRow("standard error") << "echo before >log; $E /dev/stderr 2>>log; echo after >>log";
        QTest::newRow("by number") << "{ echo before >&7; $E /dev/fd/7; echo after >&7; } 7>log";
        QTest::newRow("through a link") << "{ echo before; $E screen; echo after; } >log";
        QTest::newRow("the shell's") << "exec 7>>log; : >log; echo before >&7; $E /proc/$$/fd/7; echo after >&7";
    }
    void addsToAnOpenFile() {
        QFETCH(QString, script);
        QCOMPARE(shell("E='cli export law.blockfit --format text -o'; " + script).err, "");
        QCOMPARE(m_folder.read("log"), "before\n" + m_formula + "after\n");
    }

    void destroysNothing_data() {
        QTest::addColumn<QString>("script");
        QTest::addColumn<QString>("cause");
        const QString input = "would destroy the input";
        QTest::newRow("a forgotten name") << "cli discover --save law.csv b.csv"
                                          << "not a BlockFit project";
        QTest::newRow("fit") << "cli fit b.csv --form=k*a --save law.csv"
                             << "not a BlockFit project";
        QTest::newRow("merge") << "cli merge law.blockfit --save soft.csv"
                               << "not a BlockFit project";
        QTest::newRow("symbolic link") << "cli predict law.blockfit law.csv -o soft.csv" << input;
        QTest::newRow("hard link") << "cli predict law.blockfit hard.csv -o law.csv" << input;
        QTest::newRow("redirected table") << "cli predict law.blockfit - -o law.csv <law.csv" << input;
        QTest::newRow("redirected project") << "cli export - --format c -o law.blockfit <law.blockfit" << input;
        QTest::newRow("appended") << "cli predict law.blockfit law.csv -o /dev/stdout >>law.csv" << input;
    }
    void destroysNothing() {
        QFETCH(QString, script);
        QFETCH(QString, cause);
        const std::string before = m_folder.read("law.csv") + m_folder.read("law.blockfit");
        const Outcome run = shell(script);
        QCOMPARE(run.code, 2);
        VERIFY_CONTAINS(run.err, cause);
        QCOMPARE(m_folder.read("law.csv") + m_folder.read("law.blockfit"), before);
    }

    void readsAProjectFromAPipe() {
        for (const char* script :
             {"cat law.blockfit | cli export - --format text", "cat law.blockfit | cli export /dev/stdin --format text",
              "cli export <(cat law.blockfit) --format text"})
            QCOMPARE(shell(script).out.toStdString(), m_formula);
        VERIFY_CONTAINS(shell("yes | cli export - --format text").err, "is not a BlockFit project");
        VERIFY_CONTAINS(shell("cli predict - - <law.blockfit").err, "Only one input can be standard input");
    }
};

BLOCKFIT_TEST(FilesTest);
#include "files_test.moc"
