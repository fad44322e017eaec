#include "tests/cli/cli_runner.h"

#include <QStandardPaths>

#include <cmath>

using namespace blockfit;
using namespace blockfit::testing;

class TestDynamicsInputs : public QObject {
    Q_OBJECT

    CliFolder m_folder;

    /// The heat after 10 W from minute 611 to 615, found with short steps and then by stopping at those times.
    static void checkPeaks(const Outcome& outcome) {
        const QStringList peaks = outcome.out.simplified().split(' ');
        QVERIFY2(peaks.size() == 2, qUtf8Printable(outcome.out + outcome.err));
        for (const QString& peak : peaks) QVERIFY(std::abs(peak.toDouble() - 100 * (1 - std::exp(-0.2))) < 1e-5);
    }

private slots:
    void initTestCase() {
        std::string log = "t,power,heat\nmin,W,K\n";
        double heat = 0;
        for (int row = 0; row < 100; ++row) {
            const double power = row / 15 % 3 * 5.0;
            log += fmt::format("{},{},{}\n", 2 * row, power, heat);
            heat = 10 * power + (heat - 10 * power) * std::exp(-0.1);
        }
        m_folder.write("heater.csv", log);
        QCOMPARE(m_folder.json("dynamics heater.csv --clock t --input power --where \"t < 150\" --time 600 "
                               "--save heater.blockfit")["finding"],
                 "exact");
    }

    void forecastConvertsBeyondTheCondition() {
        const Outcome outcome =
            m_folder.cli("forecast heater.blockfit - --until 900", "t,power\nh,kW\n2,0.005\n10,0.005\n15,0.005\n");
        VERIFY_CONTAINS(outcome.err, "from kW to W");
        QVERIFY(std::abs(outcome.out.trimmed().section(',', -1).toDouble() - 50) < 1e-5);
    }

    void pythonFeelsAPulse() {
        QCOMPARE(m_folder.cli("export heater.blockfit -o heater.py").code, 0);
        checkPeaks(
            m_folder.runPython("from heater import heater\n"
                               "pulse = lambda t: 10 * (611 <= t < 615)\n"
                               "print(heater([0, 615, 2880], pulse)[1, 0])\n"
                               "print(heater([0, 615, 2880], pulse, changes=[611, 615], max_step=1e9)[1, 0])\n"));
    }

    void octaveFeelsAPulse() {
        if (QStandardPaths::findExecutable("octave-cli").isEmpty()) QSKIP("Octave is not installed.");
        QCOMPARE(m_folder.cli("export heater.blockfit -o heater.m").code, 0);
        checkPeaks(m_folder.run("octave-cli", {"--no-init-file", "--eval",
                                               "pulse = @(t) 10 * (t >= 611 && t < 615); a = heater([0 615], pulse);"
                                               "b = heater([0 615 2880], pulse, 0, [611 615], 1e9);"
                                               "printf('%.12g %.12g', a(2), b(2));"}));
    }

    void forecastStartsAtAnElapsedTimeAcrossAClockChange() {
        std::string log = "when,c\n";
        for (int hour = 0; hour < 20; ++hour)
            log += fmt::format("2024-10-27 {:02}:00,{}\n", hour < 3 ? hour : hour - 1, 100 * std::exp(-0.05 * hour));
        m_folder.write("autumn.csv", log);
        QCOMPARE(m_folder
                     .cli("dynamics autumn.csv --clock when --time-zone Europe/Berlin --time 600 --save "
                          "autumn.blockfit")
                     .code,
                 0);
        VERIFY_CONTAINS(m_folder.cli("forecast autumn.blockfit --from 10").out, "08:00 UTC,10,60.653");
    }
};

BLOCKFIT_TEST(TestDynamicsInputs);
#include "dynamics_inputs_test.moc"
