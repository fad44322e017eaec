#include "core/fit/formula_fit.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"
#include <numbers>
#include <numeric>

using namespace blockfit;
using namespace blockfit::testing;

class FormulaFitTest : public QObject {
    Q_OBJECT

    static FormulaFit fitTo(const Problem& problem, const QString& form, const ParameterStarts& starts = {}) {
        return fitFormula(form.toStdString(), problem, starts);
    }

private slots:
    void needsNoStart_data() {
        QTest::addColumn<QString>("form");
        QTest::addColumn<QString>("truth");
        QTest::addColumn<double>("high");
        QTest::newRow("a slow decay") << "a*exp(-k*x) + c"
                                      << "350*exp(-0.004*x) + 21" << 900.0;
        QTest::newRow("a narrow peak") << "a*exp(-(x - m)^2/s) + b"
                                       << "7*exp(-(x - 412)^2/300) + 1" << 600.0;
        QTest::newRow("a wave") << "a*sin(k*x + p)"
                                << "2*sin(7.3*x + 1)" << 6.0;
        QTest::newRow("a repeated parameter") << "v*k*x/(1 + k*x)"
                                              << "4*250*x/(1 + 250*x)" << 0.02;
        QTest::newRow("tiny units") << "h*x^n"
                                    << "6.6e-34*x^2.4" << 5.0;
    }
    void needsNoStart() {
        QFETCH(QString, form);
        QFETCH(QString, truth);
        QFETCH(double, high);
        const auto problem = plantedProblem(truth, {.rows = 100, .low = 0, .high = high});
        const FormulaFit fit = fitTo(*problem, form);
        QVERIFY(fit.converged);
        const std::vector<double> point = {0.68 * high};
        BLOCKFIT_NEAR(evaluateAt(fit.expression, point) / evaluateAt(formulaIn(truth), point), 1.0, 1e-9);
    }

    void takesTheSlowestAlias_data() {
        QTest::addColumn<QString>("form");
        QTest::addColumn<double>("slowest");
        QTest::newRow("a frequency") << "c + a*sin(k*x + p)" << 2 * std::numbers::pi / 24;
        QTest::newRow("a period") << "c + a*cos(2*pi*(x - p)/k)" << 24.0;
    }
    void takesTheSlowestAlias() {
        QFETCH(QString, form);
        QFETCH(double, slowest);
        for (std::uint64_t seed = 1; seed <= 4; ++seed) {
            const auto problem = plantedProblem("0*x", {.rows = 72, .noise = 0.2, .seed = seed});
            std::iota(problem->samples.inputs[0].begin(), problem->samples.inputs[0].end(), 0);
            for (int hour = 0; hour < 72; ++hour)
                problem->samples.target[hour] += 12 + 3 * std::sin(hour * std::numbers::pi / 12 + 0.3);
            BLOCKFIT_NEAR(std::abs(fitTo(*problem, form).values.at(2)) / slowest, 1.0, 0.01);
        }
    }

    void placesAStepInTheRightGap() {
        const auto problem = plantedProblem("5 + 2*sign(x - 31.4)", {.rows = 400, .low = 0, .high = 50, .noise = 0.2});
        const double place = fitTo(*problem, "a + b*sign(x - c)").values.at(2);
        QVERIFY(std::ranges::none_of(problem->samples.inputs[0], [&](double x) { return (x < place) != (x < 31.4); }));
    }

    void givesValuesInTheNaturalOrderOfTheirNames() {
        const FormulaFit fit = fitTo(*plantedProblem("2*x + 5", {.rows = 8000, .noise = 0.5}), "y = b10*x + b2");
        BLOCKFIT_NEAR(fit.values.at(0), 5.0, 0.03);
        BLOCKFIT_NEAR(fit.values.at(1), 2.0, 0.02);
    }

    void givesThePlainestOfEqualFits_data() {
        QTest::addColumn<QString>("form");
        QTest::addColumn<QString>("truth");
        QTest::addColumn<std::vector<double>>("values");
        QTest::newRow("a width") << "a*exp(-(x - m)^2/(2*s^2))"
                                 << "3*exp(-(x - 4)^2/0.5)" << std::vector<double>{3, 4, 0.5};
        QTest::newRow("a wave") << "a*sin(k*x + p)"
                                << "2*sin(20 - 3*x)" << std::vector<double>{2, 3, 7 * std::numbers::pi - 20};
        QTest::newRow("a delay") << "a*cos(2*pi*(x - d)/k)"
                                 << "-2*cos(2*pi*(x - 0.4)/3)" << std::vector<double>{2, 1.9, 3};
        QTest::newRow("rates") << "a*exp(-k1*x) + b*exp(-k2*x)"
                               << "exp(-0.2*x) + 5*exp(-3*x)" << std::vector<double>{5, 1, 3, 0.2};
        QTest::newRow("overlapping peaks")
            << "a*exp(-(x - m)^2/s^2) + b*exp(-(x - n)^2/w^2)"
            << "exp(-(x - 6)^2/1.44) + 2*exp(-(x - 4)^2/0.49)" << std::vector<double>{2, 1, 4, 6, 0.7, 1.2};
    }
    void givesThePlainestOfEqualFits() {
        QFETCH(QString, form);
        QFETCH(QString, truth);
        QFETCH(std::vector<double>, values);
        const FormulaFit fit = fitTo(*plantedProblem(truth, {.rows = 80, .low = 0, .high = 10}), form);
        for (std::size_t p = 0; p < values.size(); ++p) BLOCKFIT_NEAR(fit.values.at(p), values[p], 1e-6);
    }

    void tellsWhichParametersCanSwap() {
        const auto problem = plantedProblem("3*(exp(-0.2*x) - exp(-1.5*x))", {.low = 0, .high = 12, .noise = 0.01});
        const FormulaFit fit = fitTo(*problem, "ka/(V*(ka - ke))*(exp(-ke*x) - exp(-ka*x))");
        QCOMPARE(fit.swaps, (std::vector<std::pair<std::string, std::string>>{{"ka", "ke"}}));
        BLOCKFIT_NEAR(fit.values.at(0), 1.5, 0.02);
        QVERIFY(fitTo(*problem, "a*x^n*exp(-k*x)").swaps.empty());
    }

    void findsAPeriodFarBelowTheSpacingOfScatteredRows() {
        const auto problem =
            plantedProblem("5 + sin(2*pi*x/0.731 + 1)", {.rows = 60, .low = 0, .high = 400, .noise = 0.1});
        BLOCKFIT_NEAR(fitTo(*problem, "c + a*sin(2*pi*x/P + q)").values.at(2), 0.731, 1e-4);
    }

    void fitsASquareSinusoid() {
        const auto problem =
            plantedProblem("1 + 2*sign(sin(2*pi*1.37*x + 2))", {.rows = 400, .low = 0, .high = 6, .noise = 0.05});
        const FormulaFit fit = fitTo(*problem, "c + a*sign(sin(2*pi*f*x + p))");
        const std::vector<double> predicted = evaluate(fit.expression, problem->samples.inputs, 400);
        for (std::size_t row = 0; row < predicted.size(); ++row)
            BLOCKFIT_NEAR(predicted[row], problem->samples.target[row], 0.25);
    }

    void aStartChoosesAmongEqualMinima() {
        const auto problem = plantedProblem("cos(2*x)");
        QCOMPARE(fitTo(*problem, "cos(k*x)", {{"k", -1.9}}).values.at(0), -2.0);
        QCOMPARE(fitTo(*problem, "cos(k*x)", {{"k", 1.9}}).values.at(0), 2.0);
    }

    void aStartInTheWrongUnitsStillSaysWhichPartIsWhich() {
        const auto problem = plantedProblem("2*exp(-0.01*x) - exp(-0.04*x)", {.low = 0, .high = 300, .noise = 1e-3});
        const FormulaFit fit =
            fitTo(*problem, "a*exp(-p*x) + b*exp(-q*x)", {{"a", 90}, {"b", -50}, {"p", 30}, {"q", 10}});
        BLOCKFIT_NEAR(fit.values.at(2), 0.04, 1e-3);
        BLOCKFIT_NEAR(fit.values.at(3), 0.01, 1e-3);
    }

    void fitsAnErrorFunction() {
        const FormulaFit fit = fitTo(*plantedProblem("2 + 1.5*erf((x - 1)/1.2)"), "a + b*erf((x - m)/s)", {{"s", 1}});
        BLOCKFIT_NEAR(fit.values.at(2), 1.0, 1e-9);
        BLOCKFIT_NEAR(fit.values.at(3), 1.2, 1e-9);
    }

    void aParameterMayBeCalledErf() { QCOMPARE(fitTo(*plantedProblem("3*x"), "x*erf").values.at(0), 3.0); }

    void refusesWhatCannotBeFitted() {
        const auto problem = plantedProblem("x", {.rows = 4});
        QVERIFY_THROWS_EXCEPTION(InputError, fitTo(*problem, "a*x +"));
        QVERIFY_THROWS_EXCEPTION(InputError, fitTo(*problem, "a*j0(k*x)"));
        QVERIFY_THROWS_EXCEPTION(InputError, fitTo(*problem, "a*H (x - c)"));
        QVERIFY_THROWS_EXCEPTION(InputError, fitTo(*problem, "a*xx(k)"));
        QVERIFY_THROWS_EXCEPTION(InputError, fitTo(*problem, "a*x", {{"b", 1}}));
        QVERIFY_THROWS_EXCEPTION(InputError, fitTo(*problem, "a + b*x + c*x^2 + d*x^3 + g*x^4"));
        QVERIFY_THROWS_EXCEPTION(InputError, fitTo(*problem, "a*log(-x^2)"));
        QVERIFY_THROWS_EXCEPTION(InputError, fitTo(*problem, "log(y) = a*x"));
        QVERIFY_THROWS_EXCEPTION(InputError, fitTo(*problem, "y/x = a*x"));
    }

    void aStopStillGivesAFit() {
        std::stop_source stop;
        stop.request_stop();
        const auto problem = plantedProblem("3*exp(x)");
        const FormulaFit fit = fitFormula("a*exp(k*x)", *problem, {}, {}, stop.get_token());
        QVERIFY(!fit.converged && !fit.expression.empty());
    }
};

BLOCKFIT_TEST(FormulaFitTest);
#include "formula_fit_test.moc"
