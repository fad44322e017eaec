#include "tests/cli/cli_runner.h"
#include "tests/support/planted_logs.h"

using namespace blockfit;
using namespace blockfit::testing;

class TestDynamicsOptions : public QObject {
    Q_OBJECT

    CliFolder m_folder;

private slots:
    void takesDatesAndSteps() {
        std::string log = "day,mg\n";
        for (int day = 1; day <= 28; ++day)
            log += fmt::format("2024-02-{:02},{}\n", day, day == 9 ? -1 : 5000 * std::exp(-0.25 * day));
        m_folder.write("decay.csv", log);
        const QJsonDocument found = m_folder.json("dynamics decay.csv --clock day --derive m=mg/1000 --unit m=g "
                                                  "--where \"mg > 0\" --state m --time 600 --save decay.blockfit");
        QCOMPARE(found["equations"][0]["expression"], "-m/4");
        QCOMPARE(found["variables"][0]["unit"], "g");
        QCOMPARE(found["rows"], 27);
        VERIFY_CONTAINS(m_folder.cli("forecast decay.blockfit --rows 2").out, "day,elapsed [d],m\n2024-02-28,27,");
    }

    void constrainsOneStateOrAll() {
        m_folder.write("hunt.csv", "t,x,y\n" + PlantedLog{preyAndFoxes, {5, 1}}.text());
        const QString command = "dynamics hunt.csv --clock t --time 600 ";
        const QJsonDocument found = m_folder.json(command + "--decreasing x:y --increasing y:x --require x");
        QCOMPARE(found["finding"], "exact");
        VERIFY_CONTAINS(m_folder.cli(command + "--decreasing y:x --increasing x").err, "both rise and fall");
        VERIFY_CONTAINS(m_folder.cli(command + "--require z:x").err, "no model of 'z'");
    }
};

BLOCKFIT_TEST(TestDynamicsOptions);
#include "dynamics_options_test.moc"
