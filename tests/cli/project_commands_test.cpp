#include "core/export/export.h"
#include "core/project/project_file.h"
#include "tests/cli/cli_runner.h"

using namespace blockfit;
using namespace blockfit::testing;

class ProjectCommandsTest : public QObject {
    Q_OBJECT

    CliFolder m_folder;

private slots:
    void predictsWithIntervals() {
        const CliFolder folder;
        folder.write("line.csv", "x,y\n1,1\n2,3\n3,2\n4,4\n");
        QCOMPARE(folder.cli("fit line.csv --form a+b*x --save line.blockfit").code, 0);
        const auto lines = [&](const QString& flags) {
            return folder.cli("predict line.blockfit - " + flags, "id,x\np,2.5\nq,\n").out.split('\n');
        };
        // At the mean, s^2 is 0.9 and t is 2.919986.
        const QStringList prediction = lines("--interval 0.9");
        QCOMPARE(prediction.value(0), "id,x,lower,upper,predicted y");
        QVERIFY(std::abs(prediction.value(1).section(',', 3, 3).toDouble() - 2.5 - 2.919986 * std::sqrt(0.9 * 1.25)) <
                1e-5);
        QCOMPARE(prediction.value(2), "q,,,,");
        const QString band = lines("--interval 0.9 --confidence").value(1);
        QVERIFY(std::abs(band.section(',', 2, 2).toDouble() - 2.5 + 2.919986 * std::sqrt(0.9 * 0.25)) < 1e-5);
        for (const char* flags : {"--interval 90", "--interval wide", "--confidence"})
            QCOMPARE(folder.cli(QString("predict line.blockfit line.csv ") + flags).code, 2);
    }

    void predictsWithIntervalsFromReleasedProjects() {
        const QString fixtures = BLOCKFIT_SOURCE_DIR "/tests/release/fixtures/";
        for (const char* name : {"searched", "fitted", "weighted", "typed", "steered", "merged"}) {
            const Outcome run = Scratch().run(
                BLOCKFIT_CLI, {"predict", fixtures + name + ".blockfit", fixtures + "new_rows.csv", "--interval=0.9"});
            const QString row = run.out.section('\n', 1, 1);
            const auto cell = [&](int place) { return row.section(',', place, place).toDouble(); };
            QVERIFY2(cell(-1) != 0 && cell(-3) <= cell(-1) && cell(-1) <= cell(-2) &&
                         cell(-2) - cell(-3) < std::abs(cell(-1)),
                     qPrintable(name + row + run.err));
        }
    }

    void initTestCase() { QCOMPARE(m_folder.cli("discover law.csv --time 100 --save law.blockfit").code, 0); }

    /// By hand: slope 14/10, residuals 0.2, -0.2, 0.4, -1 and 0.6. The gap in `other` must cost no row.
    void fitsALine() {
        const char* table = "t,v,other\n1,2,5\n2,3,\n3,5,1\n4,5,8\n5,8,2\n";
        const QJsonDocument json = m_folder.json("fit - --form=v=m*t+k --start=m=1", table);
        QCOMPARE(json["parameters"]["m"]["value"].toDouble(), 1.4);
        QCOMPARE(json["parameters"]["m"]["stderr"].toDouble(), std::sqrt(1.6 / 3 / 10));
        QCOMPARE(json["rss"].toDouble(), 1.6);
        VERIFY_CONTAINS(m_folder.cli("fit - --target v --form=m*t+k", table).out, "v = 1.4 t + 0.4\n");
    }

    /// log10 of the values is 1, 2, 4 and 5 at 1, 2, 3 and 4; the last row has none.
    void fitsAFunctionOfTheTarget() {
        const char* table = "t,v\n1,10\n2,100\n3,1e4\n4,1e5\n5,0\n";
        const QJsonDocument json = m_folder.json("fit - --target v --form=log10(v)=m*t+k", table);
        QCOMPARE(json["parameters"]["m"]["value"].toDouble(), 1.4);
        QCOMPARE(json["target"]["column"].toString(), "log10(v)");
        QCOMPARE(json["rows"].toInt(), 4);
    }

    void offersAndReadsATwoWayTable() {
        const char* table = "a\\b,10,20,40\n1,30,60,120\n2,60,120,240\n3,90,180,360\n5,150,300,600\n";
        VERIFY_CONTAINS(m_folder.cli("discover - --max-evaluations 1", table).err, "with --two-way");
        QCOMPARE(m_folder.json("fit - --two-way --form=k*a*b", table)["parameters"]["k"]["value"].toDouble(), 3.0);
    }

    void predictsFromAFit() {
        QCOMPARE(m_folder.cli("fit law.csv --form=k*a*b^n+y0 --save fit.blockfit").code, 0);
        QCOMPARE(m_folder.cli("predict fit.blockfit -", "a,b\n2,2\n").out.section(',', -1).toDouble(), 21.0);
    }

    void exportsTheParametersAsTheFitPrintedThem() {
        const QJsonDocument fit = m_folder.json("fit law.csv --form=k*a+k*b^n+y0 --save shared.blockfit");
        const QJsonDocument exported =
            QJsonDocument::fromJson(m_folder.cli("export shared.blockfit --format json").out.toUtf8());
        QCOMPARE(fit["parameters"].toObject().size(), 3);
        QCOMPARE(exported["parameters"], fit["parameters"]);
    }

    void predictsByColumnName() {
        const Outcome run = m_folder.cli("predict law.blockfit -", "b;a\n2;1,5\n10;2\n");
        QCOMPARE(run.out, "b,a,predicted y\n2,1.5,16\n10,2,501\n");
        VERIFY_CONTAINS(run.err, "'b' is outside the fitted range");
        QCOMPARE(m_folder.cli("predict law.blockfit - --status -o out.csv", "a,b\n2,10\n").out, "");
        QCOMPARE(m_folder.read("out.csv"), "a,b,status,predicted y\n2,10,outside fitted range,501\n");
    }

    void exportsEachFormat() {
        const Equation equation = openEquation(m_folder / "law.blockfit");
        for (const FormatInfo& info : exportFormats()) {
            const Outcome run = m_folder.cli(fmt::format("export law.blockfit --format {}", info.name).c_str());
            QCOMPARE(run.out.toStdString(), exportProject({{equation}}, {info.format}).text);
        }
    }

    void takesFormatAndNameFromTheOutput() {
        QCOMPARE(m_folder.cli("export law.blockfit -o drag.m").code, 0);
        QVERIFY(m_folder.read("drag.m").starts_with("function y = drag(a, b, c)\n"));
    }

    void exportsAnotherModelOfTheFront() {
        const QJsonDocument json =
            QJsonDocument::fromJson(m_folder.cli("export law.blockfit --format json").out.toUtf8());
        QCOMPARE(m_folder.cli("export law.blockfit --format text --model 1").out.trimmed(),
                 json["front"][0]["expression"].toString());
        VERIFY_CONTAINS(m_folder.cli("export law.blockfit --format text --model 99").err, "the project's front has");
    }

    void mergeLosesOnlyTheLostShares() {
        QCOMPARE(m_folder.cli("discover law.csv --seed 2 --max-evaluations 1 --save poor.blockfit").code, 0);
        m_folder.write("cut.blockfit", m_folder.read("law.blockfit").substr(0, 900));
        const Outcome run =
            m_folder.cli("merge lost.blockfit poor.blockfit cut.blockfit law.blockfit --save all.blockfit");
        QCOMPARE(run.code, 0);
        VERIFY_CONTAINS(run.err, "Cannot open lost.blockfit");
        VERIFY_CONTAINS(run.err, "cut.blockfit is damaged");
        VERIFY_CONTAINS(run.out, "Merged 2 of 4 projects.");
        QVERIFY(openEquation(m_folder / "all.blockfit").model().heldOut.relative < 1e-12);
    }

    void mergeRefusesAnotherProblem() {
        QCOMPARE(m_folder.cli("discover law.csv --target a --max-evaluations 1 --save other.blockfit").code, 0);
        const Outcome run = m_folder.cli("merge law.blockfit other.blockfit --save mixed.blockfit");
        QCOMPARE(run.code, 2);
        VERIFY_CONTAINS(run.err, "cannot be merged");
    }

    void neverWritesOverItsInput() {
        const std::string before = m_folder.read("law.blockfit");
        VERIFY_CONTAINS(m_folder.cli("merge law.blockfit --save law.blockfit").err, "would destroy the input");
        QCOMPARE(m_folder.read("law.blockfit"), before);
        VERIFY_CONTAINS(m_folder.cli("discover law.csv --save -").err, "a project needs a file name");
    }

    void takesTheTargetFromTheLeftSideOrSaysSo() {
        const char* table = "t,v,other\n1,2,5\n2,3,4\n3,5,1\n4,5,8\n5,8,2\n";
        QCOMPARE(m_folder.json("fit - --form=V=m*t+k", table)["target"]["column"].toString(), "v");
        VERIFY_CONTAINS(m_folder.cli("fit - --form=w=m*t+k", table).err, "'w' is no column, so the target is 'other'");
    }
};

BLOCKFIT_TEST(ProjectCommandsTest);
#include "project_commands_test.moc"
