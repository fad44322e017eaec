#include "core/problem/unit_system.h"
#include "core/search/discover.h"
#include "tests/core/units/unit_tables.h"

using namespace blockfit;
using namespace blockfit::testing;

/// A law is the same in whatever units its table is stated.
class StatedUnitsTest : public QObject {
    Q_OBJECT

    /// A unit in which an SI value v reads `times` v + `plus`.
    struct Reading {
        const char* unit;
        double times = 1;
        double plus = 0;
    };
    struct PlantedColumn {
        const char* name;
        std::vector<Reading> readings;  ///< SI comes first.
        double low = 0;
        double high = 0;
    };
    struct PlantedLaw {
        const char* formula;
        std::vector<PlantedColumn> columns;  ///< x, y and z, and then the target.
    };

    static std::vector<PlantedLaw> plantedLaws() {
        const std::vector<Reading> angle = {{"rad"}, {"deg", degreesInARadian}, {"°", degreesInARadian}};
        const std::vector<Reading> heat = {{"K"}, {"°F", 1.8, -459.67}, {"°C", 1, -273.15}};
        const std::vector<Reading> length = {{"m"}, {"mm", 1000}, {"ft", 1 / 0.3048}, {"km", 0.001}};
        const std::vector<Reading> speed = {{"m/s"}, {"km/h", 3.6}, {"cm/min", 6000}};
        const std::vector<Reading> time = {{"s"}, {"min", 1 / 60.0}, {"ms", 1000}};
        const std::vector<Reading> pressure = {{"Pa"}, {"bar", 1e-5}, {"kPa", 0.001}};
        return {
            {"asin(2*sin(x)/3)", {{"i", angle, 0.05, 1.4}, {"r", angle}}},
            {"25000000*exp(-6000/x)", {{"T", heat, 280, 370}, {"k", {{"1/s"}, {"1/min", 60}}}}},
            {"x*y*cos(z)", {{"v", speed, 1, 9}, {"t", time, 2, 20}, {"a", angle, 0.1, 1.3}, {"s", length}}},
            {"x*y/z", {{"T1", heat, 200, 500}, {"p2", pressure, 1e5, 4e5}, {"p1", pressure, 1e5, 4e5}, {"T2", heat}}},
            {"sqrt(x^2 + y^2)", {{"a", length, 1, 5}, {"b", length, 1, 5}, {"c", length}}}};
    }

    static std::string arrheniusRows(const char* header, double times, double plus) {
        Random random(3);
        return csvOf(header, 13, [&](int i) {
            const double kelvins = 283.15 + 7 * i;
            return std::vector{times * kelvins + plus, 2e7 * std::exp(-6000 / kelvins) * (1 + 0.002 * random.normal())};
        });
    }

    static std::string snellRows() {
        return csvOf("i [deg],r [deg]", 17, [](int i) {
            const double refracted = degreesInARadian * std::asin(2 * std::sin(5 * i / degreesInARadian) / 3);
            return std::vector{5.0 * i, std::round(100 * refracted) / 100};
        });
    }

    static Project systemIn(const std::string& csv, int order) {
        const CallSettings asked{.search = {.seconds = 1000, .maxEvaluations = 60000},
                                 .dynamics = {.clock = "t", .order = order}};
        return searched(startOnLog(readTableBytes(csv), asked, "a test").project);
    }

    /// Classical Runge-Kutta, in steps so small that the log is exact.
    template <typename Rates>
    static std::array<double, 2> stepped(std::array<double, 2> state, double time, const Rates& rates) {
        constexpr int steps = 50;
        const double h = time / steps;
        const auto ahead = [&](const std::array<double, 2>& rate, double by) {
            return std::array{state[0] + by * rate[0], state[1] + by * rate[1]};
        };
        for (int step = 0; step < steps; ++step) {
            const auto k1 = rates(state);
            const auto k2 = rates(ahead(k1, h / 2));
            const auto k3 = rates(ahead(k2, h / 2));
            const auto k4 = rates(ahead(k3, h));
            for (const int i : {0, 1}) state[i] += h * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]) / 6;
        }
        return state;
    }

    const std::uint64_t m_forSnell = 600000;  ///< Evaluations. Its few rows leave room for many imitations.

private slots:
    void aRestatedTableGivesTheSameCurve_data() {
        QTest::addColumn<int>("law");
        QTest::addColumn<int>("seed");
        for (int law = 0; law < std::ssize(plantedLaws()); ++law)
            for (int seed = 0; seed < 4; ++seed)
                QTest::addRow("%s, %d", plantedLaws()[law].formula, seed) << law << seed;
    }
    /// Seed 0 is SI, seed 1 has degrees and °F, and the others draw their units. The curve is compared well beyond the
    /// rows, where no imitation holds.
    void aRestatedTableGivesTheSameCurve() {
        QFETCH(int, law);
        QFETCH(int, seed);
        const PlantedLaw planted = plantedLaws()[law];
        Random random(100 * law + seed);
        std::vector<Reading> readings;
        std::vector<std::string> names;
        for (const PlantedColumn& column : planted.columns) {
            readings.push_back(column.readings[seed < 2 ? seed : random.below(column.readings.size())]);
            names.push_back(fmt::format("{} [{}]", column.name, readings.back().unit));
        }
        const auto tableOf = [&](int rows, double reach) {
            return csvOf(fmt::format("{}", fmt::join(names, ",")), rows, [&](int) {
                std::vector<double> row;
                for (const PlantedColumn& column : std::span(planted.columns).first(names.size() - 1))
                    row.push_back(random.uniform(column.low / reach, column.high * reach));
                row.push_back(evaluateAt(formulaIn(planted.formula), row));
                for (std::size_t i = 0; i < row.size(); ++i) row[i] = readings[i].times * row[i] + readings[i].plus;
                return row;
            });
        };
        const Equation equation = discoveredIn(tableOf(60, 1));
        const QByteArray found =
            (QString::fromStdString(fmt::to_string(fmt::join(names, " "))) + ": " + formulaOf(equation)).toUtf8();
        QVERIFY2(equation.summary.finding == Finding::Exact, found);
        QVERIFY2(equation.model().expression.size() <= formulaIn(planted.formula).size() + 2, found);
        const Errors beyond = predict(equation, readTableBytes(tableOf(40, 2))).errors.value_or(Errors{.relative = 1});
        QVERIFY2(beyond.rows == 40 && beyond.relative < 1e-7, found);
    }

    void snellsLawIsFoundInDegrees() {
        const Equation equation = discoveredIn(snellRows(), {}, m_forSnell);
        QCOMPARE(formulaOf(equation), "180*asin(2*sin(pi*i/180)/3)/pi");
        QVERIFY(equation.model().leading().rmse < 0.01);
    }

    void conversionsLastThroughMoreWork() {
        const Equation equation = discoveredIn(snellRows(), {}, m_forSnell);
        QCOMPARE(formulaOf(continued(equation, {.seconds = 1000, .seed = 2, .maxEvaluations = 5000}).equation),
                 formulaOf(equation));
        const Summary merged = rankModels(*equation.problem, *equation.split, equation.options, equation.summary.front);
        QVERIFY(merged.best().expression == equation.model().expression);
    }

    void progressAndAStopAreInTheUsersUnits() {
        const Equation start = startOnTable(readTableBytes(snellRows()), {}, "a test").project.equations.front();
        const Samples& rows = start.problem->samples;
        std::stop_source stop;
        int shown = 0;
        double worst = 0;
        const Project stopped = searched({{start}}, stop.get_token(), [&](std::size_t, const Progress& progress) {
            const Model& model = progress.front.at(progress.recommended);
            const double error = measureModel(model.expression, rows, *start.split, {}).overall().rmse;
            worst = std::max(worst, std::abs(error / model.training.rmse - 1));
            if (++shown == 3) stop.request_stop();
        });
        QVERIFY(shown >= 3 && worst < 1e-6);
        QCOMPARE(stopped.equations.front().summary.stopReason, StopReason::Stopped);
    }

    void arrheniusIsFoundInCelsius() {
        const Equation equation = discoveredIn(arrheniusRows("T [°C],k [1/s]", 1, -273.15));
        QCOMPARE(formulaOf(equation, 2), "2e7*exp(-6000/(T + 273.15))");
    }

    void anUnknownFunctionTakesRadians() {
        Random random(4);
        const std::string rows = csvOf("a [deg],u,y", 60, [&](int) {
            const std::array x = {random.uniform(5, 80), random.uniform(1, 3)};
            return std::vector{x[0], x[1], x[1] * std::asin(0.6 * std::sin(x[0] / degreesInARadian))};
        });
        const Equation equation = discoveredIn(rows, {.knowledge = {.partial = "u*f(a)"}}, 200000);
        QVERIFY2(equation.summary.finding == Finding::Exact, qUtf8Printable(formulaOf(equation)));
        VERIFY_CONTAINS(formulaOf(equation), "sin(pi*a/180)");
    }

    void aNamedLawTakesKelvins() {
        const CallSettings arrhenius{.law = "Arrhenius"};
        const double inKelvins = constantCalled(fittedIn(arrheniusRows("T [K],k", 1, 0), "", arrhenius), "T_a").value;
        for (const std::string& rows :
             {arrheniusRows("T [°C],k", 1, -273.15), arrheniusRows("T (F),k", 1.8, -459.67)}) {
            const Equation equation = fittedIn(rows, "", arrhenius);
            const Estimate barrier = constantCalled(equation, "T_a");
            BLOCKFIT_NEAR(barrier.value, inKelvins, 0.01);
            QCOMPARE(barrier.unit, "K");
            QCOMPARE(barrier.meaning, "the activation energy over the gas constant");
        }
    }

    void aNamedLawTakesRadians() {
        const std::string rows = csvOf("a [deg],I", 19, [](int i) {
            return std::vector{10.0 * i, 4 * std::pow(std::cos(10 * i / degreesInARadian - 0.5), 2)};
        });
        const Equation equation = fittedIn(rows, "", {.law = "Malus"});
        QVERIFY(equation.model().overall().relative < 1e-8);
        QCOMPARE(constantCalled(equation, "phi").unit, "rad");
    }

    void aConstantTakesUpTheOffsetOfDegrees() {
        for (const char* header : {"t [min],T [°C]", "t [min],T [°F]"}) {
            Random random(1);
            const Equation equation = discoveredIn(csvOf(header, 40, [&](int i) {
                return std::vector{1.0 * i, 95 - 70 * std::exp(-i / 15.0) + 0.2 * random.normal()};
            }));
            QVERIFY2(!formulaOf(equation).contains("273") && !formulaOf(equation).contains("459"),
                     qPrintable(formulaOf(equation)));
            QVERIFY(equation.model().overall().rmse < 0.25);
        }
    }

    void degreesNeedNoBrackets() {
        const CallSettings arrhenius{.law = "Arrhenius"};
        const auto barrierUnder = [&](const std::string& name, double shift) {
            return constantCalled(fittedIn(arrheniusRows((name + ",k").c_str(), 1, shift), "", arrhenius), "T_a").value;
        };
        for (const char* name : {"T/°C", "T / °C", "T °C", "T in °C", "T_degC", "Temp_C"})
            BLOCKFIT_NEAR(barrierUnder(name, -273.15), barrierUnder("T [K]", 0), 0.01);
        for (const char* name : {"T [deg]", "T [░C]"})
            VERIFY_CONTAINS(messageOf<InputError>([&] { (void)barrierUnder(name, -273.15); }), "needs kelvins");
        for (const char* name : {"slope mV/°C", "gain per °C", "vitamin_C", "temp rise W/K"})
            QCOMPARE(unitInName(name), "");
    }

    void aNameMaySubtractTemperatures() {
        for (const char* name : {"T - T0 [K]", "T2-T1", "Tin-Tout", "Tdiff"})
            QCOMPARE(quantityNamed(name), Quantity::Difference);
        for (const char* name : {"T-Top", "T-1", "cooling water"}) QCOMPARE(quantityNamed(name), Quantity::Level);
    }

    void aGeneralLawIsConvertedOnlyIfThatHelps() {
        const auto rows = [](double zero, double power) {
            return csvOf("T [°C],y", 12, [=](int i) {
                return std::vector{10.0 + 30 * i, 2 * std::pow(zero + 10 + 30 * i, power)};
            });
        };
        QCOMPARE(formulaOf(fittedIn(rows(0, 1), "", {.law = "Proportion"})), "2*T");
        QCOMPARE(formulaOf(fittedIn(rows(273.15, 1), "", {.law = "Straight line"})), "546.3 + 2*T");
        QCOMPARE(formulaOf(fittedIn(rows(273.15, 4), "", {.law = "Power law"})), "2*(T + 273.15)^4");
    }

    void aTypedFormulaIsNotConverted() {
        const std::string rows = csvOf("a [deg],y", 9, [](int i) { return std::vector{1.0 * i, 3 * std::sin(i)}; });
        QCOMPARE(formulaOf(fittedIn(rows, "c*sin(a)")), "3*sin(a)");
    }

    void aLawThatIsPlainInTheUsersUnitsStaysSo() {
        for (const double noise : {0.0, 0.5}) {
            Random random(5);
            const Equation equation = discoveredIn(csvOf("T [°C],R [ohm]", 40, [&](int i) {
                return std::vector{3.0 * i, 100 + 0.385 * 3 * i + noise * random.normal()};
            }));
            QVERIFY2(!formulaOf(equation).contains("273") && equation.model().expression.size() <= 3,
                     qUtf8Printable(formulaOf(equation)));
        }
    }

    void aDifferenceIsNoAbsoluteTemperature_data() {
        QTest::addColumn<QString>("header");
        QTest::addColumn<double>("degrees");
        QTest::addColumn<QString>("formula");
        const auto row = [](const char* header, double degrees, const char* formula) {
            QTest::newRow(header) << header << degrees << formula;
        };
        row("m (kg),c (J/kg K),dT (K),Q (J)", 1, "m*c*dT");
        row("m (kg),c (J/(kg K)),dT (C),Q (J)", 1, "m*c*dT");
        row("m (kg),c (J/(kg K)),w (°C),Q (J)", 1, "m*c*w");
        row("m (kg),c (J/(kg K)),w (°F),Q (J)", 1.8, "m*c*(w/1.8)");
    }
    void aDifferenceIsNoAbsoluteTemperature() {
        QFETCH(QString, header);
        QFETCH(double, degrees);
        Random random(7);
        const std::string rows = csvOf(header.toStdString(), 40, [&](int) {
            const std::array x = {random.uniform(1, 5), random.uniform(400, 4000), random.uniform(5, 40)};
            return std::vector{x[0], x[1], degrees * x[2], x[0] * x[1] * x[2] * (1 + 0.003 * random.normal())};
        });
        QTEST(formulaOf(discoveredIn(rows, {.knowledge = {.consistentUnits = true}})), "formula");
    }

    void mixedPrefixesLeaveAConstantRound() {
        Random random(9);
        const Equation equation = discoveredIn(csvOf("m [g],v [km/h],E [kJ]", 60, [&](int) {
            const std::array x = {random.uniform(1, 5), random.uniform(2, 30)};
            return std::vector{1000 * x[0], 3.6 * x[1], x[0] * x[1] * x[1] / 2000 * (1 + 0.005 * random.normal())};
        }));
        QCOMPARE(formulaOf(equation), "m/1000*(v/3.6)^2/2/1000");
    }

    void aFittedConstantTakesUpAFactor() {
        const UnitSystem system{{{"min", Quantity::Level}, {"°C", Quantity::Level}}, {"mm", Quantity::Level}};
        const Samples rows = plantedRows("x + y");
        const Expression own = system.inOwnUnits(formulaIn("2.0*exp(-0.01*x)*exp(-50.0/y)"), rows);
        QCOMPARE(textIn(own, 6), "2000*exp(-0.6*x)*exp(-50/(y + 273.15))");
        QCOMPARE(textIn(system.inTheseUnits(formulaIn("1000*(x*(y + 273))")), 6), "x/60*(y - 273.15 + 273)");
    }

    void unitsThatAgreeAreSearchedOnce() {
        const auto others = [](const std::string& header) {
            const std::string rows = header + "\n1,2,3\n2,5,1\n4,3,2\n5,7,9\n";
            return otherUnitSystems(*startOnTable(readTableBytes(rows), {}, "").project.equations[0].problem).size();
        };
        QCOMPARE(others("a,b,c"), 0U);
        QCOMPARE(others("t [min],humidity [%],c [mg/L]"), 0U);
        QCOMPARE(others("t [min],v [mm/min],s [mm]"), 0U);
        QCOMPARE(others("dT [°C],T [K],a [rad]"), 0U);
        QCOMPARE(others("t [min],v [mm/s],s [mm]"), 1U);
    }

    void aPendulumSwingsInDegrees() {
        std::array state = {2.0, 0.0};
        const Project project = systemIn(csvOf("t [s],a [deg]", 200,
                                               [&](int i) {
                                                   const double angle = state[0];
                                                   state = stepped(state, 0.04, [](const auto& x) {
                                                       return std::array{x[1], -7.31357 * std::sin(x[0])};
                                                   });
                                                   return std::vector{0.04 * i, degreesInARadian * angle};
                                               }),
                                         2);
        QCOMPARE(formulaOf(project.equations[0]), "-419*sin(pi*a/180)");
    }

    void aBodyRadiatesInCelsius() {
        std::array state = {900.0, 0.0};
        const Project project = systemIn(csvOf("t [s],T [°C]", 150,
                                               [&](int i) {
                                                   const double kelvins = state[0];
                                                   state = stepped(state, 2, [](const auto& x) {
                                                       return std::array{-2.31357e-11 * std::pow(x[0], 4), 0.0};
                                                   });
                                                   return std::vector{2.0 * i, kelvins - 273.15};
                                               }),
                                         1);
        QCOMPARE(formulaOf(project.equations[0]), "-2.314e-11*(T + 273.15)^4");
    }
};

BLOCKFIT_TEST(StatedUnitsTest);
#include "core/units/column_units.h"
#include "core/units/unit.h"
#include "core/workbench/dynamics.h"
#include "stated_units_test.moc"
