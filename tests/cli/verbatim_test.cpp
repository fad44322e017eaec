#include "tests/cli/cli_runner.h"

using namespace blockfit::testing;

/// Text that the option parser has a notation of its own for must arrive as it was typed.
class VerbatimTest : public QObject {
    Q_OBJECT

    static Outcome runWith(const CliFolder& folder, const QStringList& arguments) {
        return folder.run(BLOCKFIT_CLI, arguments, {});
    }

private slots:
    void initTestCase_data() {
        QTest::addColumn<QString>("text");
        for (const char* text : {"[H+]", "[a,b]", "[A][B]", "[[aabb]]", "[[]]", "[]", "{}", "%%"})
            QTest::newRow(text) << text;
    }

    void namesAColumn() {
        QFETCH_GLOBAL(QString, text);
        const CliFolder folder;
        const auto law = [](double a, double, double) { return 2 * a; };
        folder.write("named.csv", CliFolder::tableOf("\"" + text.toStdString() + "\",b,c,y", 30, law));
        for (const QStringList& choice : {QStringList{"--input", text}, {"--input=" + text}}) {
            const Outcome outcome = runWith(folder, QStringList{"discover", "named.csv", "--json"} + choice);
            QVERIFY2(outcome.code == 0, qUtf8Printable(outcome.err));
            VERIFY_CONTAINS(outcome.out, "\"" + text + "\"");
        }
    }

    void isQuotedInARefusal() {
        QFETCH_GLOBAL(QString, text);
        const CliFolder folder;
        const auto refuses = [&](const QString& command) {
            const Outcome outcome = runWith(folder, command.split(' ') << text);
            QVERIFY2(outcome.code == 2 && outcome.err.contains(text) && !outcome.err.contains('\x01'),
                     qUtf8Printable(command + ": " + outcome.err));
        };
        for (const QString option : {"--target", "--targets", "--input", "--ignore", "--group", "--engine", "--laws"})
            refuses("discover law.csv " + option);
        for (const char* command : {"discover", "discover law.csv", "merge --save out.blockfit", "examples"})
            refuses(command);
    }

    void namesAFile() {
        QFETCH_GLOBAL(QString, text);
        const CliFolder folder;
        QCOMPARE(runWith(folder, {"fit", "law.csv", "--form", "k*a*b^2 + m", "--save", text}).code, 0);
        QCOMPARE(runWith(folder, {"merge", text, text, "--save", "both.blockfit"}).code, 0);
        QCOMPARE(runWith(folder, {"export", "both.blockfit", "--format", "text", "-o" + text}).code, 0);
        VERIFY_CONTAINS(QString::fromStdString(folder.read(text.toStdString())), "2.5");
    }
};

BLOCKFIT_TEST(VerbatimTest);
#include "verbatim_test.moc"
