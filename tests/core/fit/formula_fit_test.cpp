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
        return fitFormula(form.toStdString(), problem.inputs, problem.samples, starts);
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
            BLOCKFIT_NEAR(std::abs(fitTo(*problem, form).parameters.at(2).value) / slowest, 1.0, 0.01);
        }
    }

    void placesAStepInTheRightGap() {
        const auto problem = plantedProblem("5 + 2*sign(x - 31.4)", {.rows = 400, .low = 0, .high = 50, .noise = 0.2});
        const double place = fitTo(*problem, "a + b*sign(x - c)").parameters.at(2).value;
        QVERIFY(std::ranges::none_of(problem->samples.inputs[0], [&](double x) { return (x < place) != (x < 31.4); }));
    }

    void namesParametersWithTheirErrors() {
        const FormulaFit fit = fitTo(*plantedProblem("2*x + 5", {.rows = 8000, .noise = 0.5}), "y = b10*x + b2");
        QCOMPARE(fit.degreesOfFreedom, 7998U);
        QCOMPARE(fit.parameters.at(0).name, "b2");
        BLOCKFIT_NEAR(fit.parameters.at(0).value, 5.0, 0.03);
        BLOCKFIT_NEAR(fit.parameters.at(0).standardError, 0.5 / std::sqrt(8000), 3e-4);
        BLOCKFIT_NEAR(fit.parameters.at(1).standardError, 0.5 / std::sqrt(3 * 8000), 2e-4);
    }

    void aStartChoosesAmongEqualMinima() {
        const auto problem = plantedProblem("cos(2*x)");
        QCOMPARE(fitTo(*problem, "cos(k*x)", {{"k", -1.9}}).parameters.at(0).value, -2.0);
        QCOMPARE(fitTo(*problem, "cos(k*x)", {{"k", 1.9}}).parameters.at(0).value, 2.0);
    }

    void aStartInTheWrongUnitsStillSaysWhichPartIsWhich() {
        const auto problem = plantedProblem("2*exp(-0.01*x) - exp(-0.04*x)", {.low = 0, .high = 300, .noise = 1e-3});
        const FormulaFit fit =
            fitTo(*problem, "a*exp(-p*x) + b*exp(-q*x)", {{"a", 90}, {"b", -50}, {"p", 30}, {"q", 10}});
        BLOCKFIT_NEAR(fit.parameters.at(2).value, 0.04, 1e-3);
        BLOCKFIT_NEAR(fit.parameters.at(3).value, 0.01, 1e-3);
    }

    void fitsAnErrorFunction() {
        const FormulaFit fit = fitTo(*plantedProblem("2 + 1.5*erf((x - 1)/1.2)"), "a + b*erf((x - m)/s)", {{"s", 1}});
        BLOCKFIT_NEAR(fit.parameters.at(2).value, 1.0, 1e-9);
        BLOCKFIT_NEAR(fit.parameters.at(3).value, 1.2, 1e-9);
    }

    void aParameterMayBeCalledErf() { QCOMPARE(fitTo(*plantedProblem("3*x"), "x*erf").parameters.at(0).value, 3.0); }

    void refusesWhatCannotBeFitted() {
        const auto problem = plantedProblem("x", {.rows = 4});
        QVERIFY_THROWS_EXCEPTION(InputError, fitTo(*problem, "a*x +"));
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
        const FormulaFit fit = fitFormula("a*exp(k*x)", problem->inputs, problem->samples, {}, stop.get_token());
        QVERIFY(!fit.converged && std::isfinite(fit.rss));
    }
};

BLOCKFIT_TEST(FormulaFitTest);
#include "formula_fit_test.moc"
