#include "tests/cli/cli_runner.h"
#include "tests/support/planted_logs.h"

#include <QStandardPaths>

using namespace blockfit;
using namespace blockfit::testing;

class TestDynamicsCommands : public QObject {
    Q_OBJECT

    CliFolder m_folder;
    double m_angle = plantedFlow(dampedPendulum, {1, 0.5}, 0, 3)[0];
    double m_level = plantedFlow(drivenTank, {4}, 0, 3)[0];

    void exportTo(const QString& project, const QString& file) const {
        QCOMPARE(m_folder.cli(QString("export %1.blockfit -o %2").arg(project, file)).code, 0);
    }

    void checkEnds(const Outcome& outcome) const {
        const QStringList ends = outcome.out.simplified().split(' ');
        QVERIFY2(ends.size() == 2, qUtf8Printable(outcome.out + outcome.err));
        QVERIFY(std::abs(ends[0].toDouble() - m_angle) < 1e-6);
        QVERIFY(std::abs(ends[1].toDouble() - m_level) < 1e-4);
    }

private slots:
    void initTestCase() {
        m_folder.write("swing.csv", "t [s],θ [rad]\n" + PlantedLog{dampedPendulum, {2.3, 0}, 100, 0.06, 0, 1}.text());
        const QJsonDocument swing = m_folder.json("dynamics swing.csv --clock t --time 600 --save swing.blockfit");
        QCOMPARE(swing["equations"][0]["state"], "theta");
        QCOMPARE(swing["equations"][0]["expression"], "v_theta");
        QCOMPARE(swing["equations"][1]["expression"], "-0.3*v_theta - 6.5*sin(theta)");
        QCOMPARE(swing["equations"][0]["expected_error"]["basis"], "constants");
        QCOMPARE(swing["finding"], "exact");
        // Its names are words that the exported code needs.
        const PlantedLog tank{.rates = drivenTank, .start = {1}, .lastCells = [](double t) {
                                  return fmt::format("{}", plantedDrive(t));
                              }};
        m_folder.write("tank.csv", "times,state,drives\n" + tank.text());
        const Outcome text =
            m_folder.cli("dynamics tank.csv --clock times --input drives --time 600 --save tank.blockfit");
        VERIFY_CONTAINS(text.out, "dstate/dtimes = 2 drives - 0.7 state");
    }

    void pythonIntegratesIt() {
        exportTo("swing", "swing.py");
        exportTo("tank", "tank.py");
        checkEnds(
            m_folder.runPython("import numpy as np\nfrom swing import swing\nfrom tank import tank\n"
                               "assert abs(swing([0, 1])[0, 0] - 2.3) < 1e-6\n"
                               "print(swing([0, 1, 3], [1, 0.5])[-1, 0])\n"
                               "print(tank([0, 3], lambda t: np.sin(1.3*t) + 0.5*np.cos(0.37*t), [4])[-1, 0])\n"));
    }

    void octaveIntegratesIt() {
        if (QStandardPaths::findExecutable("octave-cli").isEmpty()) QSKIP("Octave is not installed.");
        exportTo("swing", "swing.m");
        exportTo("tank", "tank.m");
        checkEnds(m_folder.run("octave-cli",
                               {"--no-init-file", "--eval",
                                "a = swing([0 1 3], [1 0.5]); b = tank([0 3], @(t) sin(1.3*t) + 0.5*cos(0.37*t), 4);"
                                "printf('%.12g %.12g', a(3, 1), b(2, 1));"}));
    }

    void latexIsAlignedAndCompiles() {
        QCOMPARE(m_folder.cli("export swing.blockfit --document -o swing.tex").code, 0);
        QCOMPARE(QString::fromStdString(m_folder.read("swing.tex")).count("} &= "), 2);
        if (QStandardPaths::findExecutable("pdflatex").isEmpty()) QSKIP("pdflatex is not installed.");
        const Outcome outcome = m_folder.run("pdflatex", {"-interaction=nonstopmode", "-halt-on-error", "swing.tex"});
        QVERIFY2(outcome.code == 0, qUtf8Printable(outcome.out));
    }

    void forecastStartsAnywhere() {
        const auto lastValue = [](const Outcome& outcome) {
            return outcome.out.trimmed().section('\n', -1).section(',', 1, 1).toDouble();
        };
        const Outcome swing =
            m_folder.cli("forecast swing.blockfit --from 0 --until 3 --rows 4 --start theta=1 --start v_theta=0.5");
        QCOMPARE(swing.out.count('\n'), 5);
        QVERIFY(std::abs(lastValue(swing) - m_angle) < 1e-7);
        QVERIFY(std::abs(lastValue(m_folder.cli("forecast tank.blockfit tank.csv --from 0 --until 3 --start state=4")) -
                         m_level) < 1e-4);
        VERIFY_CONTAINS(m_folder.cli("forecast tank.blockfit").err, "is held at its nearest value");
        VERIFY_CONTAINS(m_folder.cli("forecast tank.blockfit -", "times,drives\n0,1\nlost,off\n1,2\n2,1\n").err,
                        "Left out line 3");
    }

    void mistakesAreExplained() {
        const auto refusal = [&](const QString& arguments) {
            const Outcome outcome = m_folder.cli(arguments);
            return outcome.code == 2 ? outcome.err : "not refused";
        };
        VERIFY_CONTAINS(refusal("dynamics law.csv --clock a"), "runs backwards on line");
        VERIFY_CONTAINS(refusal("dynamics tank.csv --clock times --state state --input state"), "only one of");
        VERIFY_CONTAINS(refusal("dynamics tank.csv --clock times --order 3"), "not one of 1, 2");
        VERIFY_CONTAINS(refusal("export tank.blockfit --format excel"), "LaTeX, text, Python, MATLAB or JSON");
        VERIFY_CONTAINS(refusal("predict tank.blockfit tank.csv"), "Use forecast");
        VERIFY_CONTAINS(refusal("forecast tank.blockfit --until 0"), "later time");
        VERIFY_CONTAINS(refusal("discover law.csv --targets y --targets 4"), "named twice");
    }

    void severalTargetsShareOneFile() {
        std::string csv = "a,b,p,q\n";
        Random random(2);
        for (int row = 0; row < 60; ++row) {
            const double a = random.uniform(1, 3);
            const double b = random.uniform(1, 3);
            csv += fmt::format("{},{},{},{}\n", a, b, 3 * a * b, a / b);
        }
        m_folder.write("two.csv", csv);
        const QJsonDocument both =
            m_folder.json("discover two.csv --targets p --targets q --time 600 --save two.blockfit");
        QCOMPARE(both["targets"][0]["expression"], "3*a*b");
        QCOMPARE(both["targets"][1]["expression"], "a/b");
        QCOMPARE(both["targets"][1]["variables"].toArray().size(), 2);
        QCOMPARE(m_folder.cli("export two.blockfit --format text").out, "p = 3*a*b\nq = a/b\n");
        VERIFY_CONTAINS(m_folder.cli("predict two.blockfit - --target q", "a,b\n3,2\n").out, "3,2,1.5");
        VERIFY_CONTAINS(m_folder.cli("predict two.blockfit two.csv").err, "Choose one with --target");
    }
};

BLOCKFIT_TEST(TestDynamicsCommands);
#include "dynamics_test.moc"
