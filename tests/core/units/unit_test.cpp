#include "core/units/constant_units.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

class UnitTest : public QObject {
    Q_OBJECT

private slots:
    void converts_data() {
        QTest::addColumn<QString>("from");
        QTest::addColumn<QString>("to");
        QTest::addColumn<double>("two");
        QTest::newRow("speed") << "km/h"
                               << "m s⁻¹" << 2 / 3.6;
        QTest::newRow("temperature") << "°C"
                                     << "K" << 275.15;
        QTest::newRow("molar") << "µM"
                               << "mmol/L" << 0.002;
        QTest::newRow("density") << "g/cm³"
                                 << "kg*m^-3" << 2000.0;
        QTest::newRow("share") << "%"
                               << "1" << 0.02;
        QTest::newRow("energy") << "kWh"
                                << "J" << 7.2e6;
    }
    void converts() {
        QFETCH(QString, from);
        QFETCH(QString, to);
        QFETCH(double, two);
        std::array values = {2.0};
        QVERIFY(convertValues(values, from.toStdString(), to.toStdString()));
        BLOCKFIT_NEAR(values[0], two, 1e-12 * two);
    }

    void refusesAnotherDimension() {
        std::array values = {2.0};
        QVERIFY(!convertValues(values, "s", "m"));
        QVERIFY(!convertValues(values, "s", "Hz"));
        QVERIFY(!convertValues(values, "widgets", "m"));
        QCOMPARE(values[0], 2.0);
    }

    void readsTheUnitOfAName() {
        QCOMPARE(unitInName("speed [m/s]"), "m/s");
        QCOMPARE(unitInName("heat (J/(kg K))"), "J/(kg K)");
        QCOMPARE(unitInName("speed (2)"), "");
        QCOMPARE(unitInName("log(y)"), "");
        QCOMPARE(unitInName("[H+]"), "");
    }

    void givesEachConstantItsUnit_data() {
        QTest::addColumn<QString>("formula");
        QTest::addColumn<QString>("units");
        QTest::newRow("decay") << "2.1*exp(-0.3*x)"
                               << "mg/L|1/h|";
        QTest::newRow("line") << "2.1 + 0.3*x"
                              << "mg/L|mg/(L h)|";
        QTest::newRow("half-way point") << "2.1/(1 + (x/0.3)^1.7)"
                                        << "mg/L|h||";
        QTest::newRow("fitted power") << "2.1*x^1.5"
                                      << "mg/(L h^1.5)||";
        QTest::newRow("threshold") << "min(2.1*x, 3.3)"
                                   << "mg/(L h)|mg/L|";
        QTest::newRow("an input without a unit") << "2.1*y + 3.3"
                                                 << "|mg/L|";
        QTest::newRow("units that cancel") << "2.1*z"
                                           << "|";
    }
    void givesEachConstantItsUnit() {
        QFETCH(QString, formula);
        const Expression expression = formulaIn(formula);
        const std::vector<std::string> units =
            constantUnits(expression, std::array<std::string, 3>{"h", "", "g/m^3"}, "mg/L");
        std::string found;
        for (int node = 0; node <= expression.root(); ++node)
            if (expression[node].fitted) found += units[node] + "|";
        QTEST(QString::fromStdString(found), "units");
    }

    void findsDimensionlessGroups() {
        const std::array<std::string, 4> units = {"m/s", "mm", "m^2/s", "kg"};
        const std::vector<Expression> groups = dimensionlessGroupsIn(formulaIn("w*x*sqrt(1 + 0.3*x*y/z)"), units);
        QCOMPARE(groups.size(), 1U);
        QCOMPARE(textIn(groups[0]), "x*y/z");
    }
};

BLOCKFIT_TEST(UnitTest);
#include "unit_test.moc"
