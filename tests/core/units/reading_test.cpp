#include "core/table/recipe_steps.h"
#include "core/units/column_units.h"
#include "core/units/unit.h"
#include "tests/core/units/unit_tables.h"

using namespace blockfit;
using namespace blockfit::testing;

/// Units as laboratories write them, and new rows in other units.
class UnitReadingTest : public QObject {
    Q_OBJECT

    /// Fits y = 2 x under one header of x, and predicts one value under another.
    static Prediction predictedFor(const std::string& fitted, const std::string& given, double value) {
        const Equation equation = fittedIn(fitted + ",y\n1,2\n2,4\n3,6\n4,8\n5,10\n", "", {.law = "Proportion"});
        return predict(equation, readTableBytes(fmt::format("{}\n{}\n", given, value)));
    }

    static Equation levelOfRain(const std::string& sum) {
        const Table table = readTableBytes("site,rain,level\nA,2,4\nA,3,10\nA,1,12\nA,4,20\nB,5,10\nB,2,14\n");
        return fittedIn(withStep(table, {StepKind::Derive, "total", sum}), "a*total", {.columns = {.target = "level"}});
    }

private slots:
    void readsAsMeant_data() {
        QTest::addColumn<QString>("from");
        QTest::addColumn<QString>("to");
        QTest::addColumn<double>("one");
        const auto row = [](const char* from, const char* to, double one) {
            QTest::addRow("%s to %s", from, to) << from << to << one;
        };
        row("rpm", "Hz", 1 / 60.0);
        row("rpm", "1/min", 1);
        row("cps", "Hz", 1);
        row("Hz", "rad/s", 2 * std::numbers::pi);
        row("rpm", "deg/s", 6);
        row("mol/L·min", "mol/L·s", 1 / 60.0);
        row("J/kg K", "J/(kg K)", 1);
        row("kJ/kgK", "J/kg/K", 1000);
        row("W/mK", "W m-1 K-1", 1);
        row("W/m2K", "W/(m^2 °C)", 1);
        row("deg C", "K", 274.15);
        row("° F", "degrees Celsius", -31 / 1.8);
        row("℃", "degF", 33.8);
        row("°F/min", "K/s", 1 / 108.0);
        row("mb", "hPa", 1);
        row("kph", "m/s", 1 / 3.6);
        row("ka", "yr", 1000);
        row("kcal/mol", "kJ/mol", 4.184);
        row("mg/100 mL", "g/L", 0.01);
        row("mAh", "coulomb", 3.6);
        row("kΩ", "ohm", 1000);
        row("µg per mL", "mg/L", 1);
        row("mmHg", "Pa", 133.322387415);
        row("ft-lbf", "J", 1.35581794833);
        row("minutes", "s", 60);
    }
    void readsAsMeant() {
        QFETCH(QString, from);
        QFETCH(QString, to);
        QFETCH(double, one);
        std::array values = {1.0};
        QVERIFY(convertValues(values, from.toStdString(), to.toStdString()));
        BLOCKFIT_NEAR(values[0], one, 1e-6 * std::abs(one));
    }

    void takesTheRestForLabels() {
        for (const char* label :
             {"10 m", "280 nm", "1 m", "2",    "ms-1", "m ms^-2", "kg/ms", "pH", "a",  "b",
              "AU",   "n",      "max", "A280", "m^",   "(m",      "m)",    "/",  "dB", "s since 2020-01-01"})
            QVERIFY2(!dimensionOf(label), label);
    }

    void takesNoAngleForANumber() {
        QVERIFY(!changeOfUnit("rad/s", "1/s"));
        QVERIFY(!changeOfUnit("deg", "%"));
    }

    void asksTheNameAndTheNeighbours_data() {
        QTest::addColumn<QString>("header");
        QTest::addColumn<QString>("units");
        const auto row = [](const char* header, const char* units) { QTest::newRow(header) << header << units; };
        row("c (J/kg C),dT (C),Q (J)", "J/(kg °C),°C,J");
        row("oven (F),rate (1/s)", "°F,1/s");
        row("T (C),Q (C),U (V),C1 (F)", "°C,C,V,F");
        row("x (C),U (V),E (N/C)", "C,V,N/C");
        row("load (min),load2 (max),time (min)", ",max,min");
        row("temp (min),load (kW)", ",kW");
        row("retention (min),width (in)", "min,in");
        row("p (in),p (out)", ",out");
    }
    void asksTheNameAndTheNeighbours() {
        QFETCH(QString, header);
        std::vector<std::string> names;
        std::vector<std::string> written;
        for (const QString& name : header.split(','))
            written.push_back(unitInName(names.emplace_back(name.toStdString())));
        QTEST(QString::fromStdString(fmt::format("{}", fmt::join(unitsMeant(names, written), ","))), "units");
    }

    void aMinimumIsNoTime() {
        const Equation equation =
            fittedIn("temp (min),temp2 (max),load (kW)\n0,6,40\n1,9,38\n2,10,37\n3,9,35\n4,12,34\n", "a + b*temp");
        QCOMPARE(constantCalled(equation, "a").unit, "kW");
        QCOMPARE(constantCalled(equation, "b").unit, "");
    }

    void aConversionStatesItsFactor_data() {
        QTest::addColumn<QString>("fitted");
        QTest::addColumn<QString>("given");
        QTest::addColumn<double>("value");
        QTest::addColumn<double>("converted");
        QTest::addColumn<QString>("note");
        const auto row = [](const char* fitted, const char* given, double value, double converted, const char* note) {
            QTest::newRow(given) << fitted << given << value << converted << note;
        };
        row("speed (Hz)", "speed (rpm)", 3000, 50, "from rpm to Hz, dividing by 60.");
        row("rate (mol/L·s)", "rate (mol/L·min)", 60, 1, "dividing by 60.");
        row("T (C)", "T (F)", 212, 100, "from °F to °C, dividing by 1.8 and subtracting 17.77777778.");
        row("T (K)", "T (°C)", 20, 293.15, "adding 273.15.");
        row("dT (K)", "dT (°F)", 18, 10, "dividing by 1.8, as a difference.");
    }
    void aConversionStatesItsFactor() {
        QFETCH(QString, fitted);
        QFETCH(QString, given);
        QFETCH(double, value);
        QFETCH(double, converted);
        QFETCH(QString, note);
        const Prediction made = predictedFor(fitted.toStdString(), given.toStdString(), value);
        BLOCKFIT_NEAR(made.values[0], 2 * converted, 1e-6);
        VERIFY_CONTAINS(joinedNotes(made.notes), note);
    }

    void oneInDoubtIsRefused() {
        const auto refusal = [](const char* fitted, const char* given) {
            return messageOf<InputError>([&] { (void)predictedFor(fitted, given, 1); });
        };
        VERIFY_CONTAINS(refusal("wind (10 m)", "wind (2 m)"), "needs 'wind (10 m)'");
        VERIFY_CONTAINS(refusal("Absorbance (280 nm)", "Absorbance (260 nm)"), "needs 'Absorbance (280 nm)'");
        VERIFY_CONTAINS(refusal("w (rad/s)", "w (1/s)"), "radians or turns");
        const Equation equation =
            fittedIn("v,y\n1,2\n2,4\n3,6\n4,8\n", "a*v", {.units = {{StepKind::Unit, "v", "m/s"}}});
        const Table other = withStep(readTableBytes("v\n1\n"), {StepKind::Unit, "v", "ms-1"});
        VERIFY_CONTAINS(messageOf<InputError>([&] { (void)predict(equation, other); }), "'ms-1' is not understood");
    }

    /// Earlier releases stored the bracket as it was written.
    void aStoredUnitStillMatchesItsHeader() {
        for (const std::string name : {"T (C)", "wind (10 m)", "temp (min)"}) {
            Equation equation = fittedIn(name + ",y\n1,2\n2,4\n3,6\n4,8\n", "", {.law = "Proportion"});
            Problem stored = *equation.problem;
            stored.inputs[0].unit = unitInName(name);
            equation.problem = std::make_shared<const Problem>(std::move(stored));
            BLOCKFIT_NEAR(predict(equation, readTableBytes(name + "\n3\n")).values[0], 6.0, 1e-6);
        }
    }

    void aRunningSumNeverRestartsUnasked() {
        const Equation equation = levelOfRain("cumsum(rain)");
        const double a = constantCalled(equation, "a").value;
        VERIFY_CONTAINS(messageOf<InputError>([&] { (void)predict(equation, readTableBytes("rain\n2\n1\n")); }),
                        "'total' is a running sum");
        const Table longer = readTableBytes("# the whole record\nrain\n2\n3\n1\n4\n5\n2\n3\n");
        BLOCKFIT_NEAR(predict(equation, longer).values.back(), 20 * a, 1e-9);
        BLOCKFIT_NEAR(predict(equation, readTableBytes("rain,total\n3,20\n1,21\n")).values[0], 20 * a, 1e-9);
    }

    void aRunningSumStartsAfreshInANewGroup() {
        const Equation equation = levelOfRain("cumsum(rain, site)");
        BLOCKFIT_NEAR(predict(equation, readTableBytes("site,rain\nC,3\nC,4\n")).values[1], 14.0, 1e-6);
        VERIFY_CONTAINS(
            messageOf<InputError>([&] { (void)predict(equation, readTableBytes("site,rain\nB,3\nB,4\n")); }),
            "running sum");
    }
};

BLOCKFIT_TEST(UnitReadingTest);
#include "reading_test.moc"
