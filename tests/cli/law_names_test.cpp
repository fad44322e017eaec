#include "core/base/random.h"
#include "tests/cli/cli_runner.h"
#include "tests/support/test_registry.h"

#include <cmath>
#include <fmt/format.h>

using namespace blockfit;
using namespace blockfit::testing;

class LawNamesTest : public QObject {
    Q_OBJECT

    const QString m_limits = " --time 1000 --max-evaluations 50000 --seed 1";

    static std::string curveOf(const std::string& header, int rows, double (*law)(double), double noise) {
        Random random(1);
        std::string text = header + '\n';
        for (int row = 0; row < rows; ++row)
            text += fmt::format("{},{:.5}\n", row / 2.0, law(row / 2.0) + noise * random.normal());
        return text;
    }

private slots:
    void aCurveIsNamedForItsHeader() {
        const CliFolder folder;
        const auto saturation = [](double x) { return 13.7 * x / (2.63 + x); };
        folder.write("enzyme.csv", curveOf("substrate,rate", 40, saturation, 0.1));
        folder.write("plain.csv", curveOf("x,y", 40, saturation, 0.1));
        QCOMPARE(folder.json("discover enzyme.csv" + m_limits)["law"], "Michaelis-Menten equation");
        const QJsonDocument plain = folder.json("discover plain.csv" + m_limits);
        QCOMPARE(plain["law"], "Saturating hyperbola");
        QCOMPARE(plain["parameters"].toObject().keys(), (QStringList{"A", "K"}));
        const QJsonDocument asked = folder.json("fit plain.csv --law Michaelis");
        QCOMPARE(asked["law"], "Michaelis-Menten equation");
        QCOMPARE(asked["parameters"]["K_m"]["meaning"], "the input at half of it");
    }

    void oneFlankIsDescribedAndNotNamedAPeak() {
        const CliFolder folder;
        const auto flank = [](double x) { return 5.3 * std::exp(-std::pow((x - 0.9) / 4.7, 2) / 2); };
        folder.write("flank.csv", curveOf("x,y", 36, flank, 0.004));
        VERIFY_CONTAINS(folder.cli("discover flank.csv" + m_limits).out, "Falls in an S and levels off.");
        QCOMPARE(folder.json("fit flank.csv --law \"Gaussian peak\"")["law"], "Gaussian peak");
    }

    void findsAStepResponseWithADelay() {
        const CliFolder folder;
        const auto response = [](double t) { return 21.3 + 14.2 * (1 - std::exp(-std::max(t - 23.4, 0.0) / 17.5)); };
        folder.write("step.csv", curveOf("t,temp", 200, response, 0.1));
        const QJsonDocument found = folder.json("discover step.csv" + m_limits);
        QCOMPARE(found["law"], "Delayed first-order response");
        QVERIFY(std::abs(found["parameters"]["t_lag"]["value"].toDouble() - 23.4) < 0.2);
    }
};

BLOCKFIT_TEST(LawNamesTest);
#include "law_names_test.moc"
