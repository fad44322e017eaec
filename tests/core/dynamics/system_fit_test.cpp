#include "core/dynamics/weak_form.h"
#include "core/fit/form_fitter.h"
#include "core/formula/parse.h"
#include "tests/support/planted_logs.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

namespace {

TimeSeries plantedLog(const PlantedRates& rates, PlantedState x, int rows, double noise) {
    Random random(4);
    Problem problem;
    problem.samples.inputs.resize(x.size());
    for (int row = 0; row < rows; ++row) {
        problem.samples.target.push_back(0.1 * row);
        for (std::size_t i = 0; i < x.size(); ++i) problem.samples.inputs[i].push_back(x[i] + noise * random.normal());
        x = plantedFlow(rates, x, 0.1 * row, 0.1 * (row + 1));
    }
    return {problem, {x.size()}};
}

Expression rateOf(std::string_view text) {
    static const std::vector<std::string> symbols{"x", "y"};
    return parseExpression(text, {.symbols = symbols, .literals = Literals::Coefficients});
}

}  // namespace

class TestSystemFit : public QObject {
    Q_OBJECT

private slots:
    void slopesMatchHandValues() {
        RateTape rate(rateOf("2*sin(x)*y^3 - 5/x"));
        const std::array point{0.7, -1.5};
        QCOMPARE(rate.at(point.data()), 2 * std::sin(0.7) * -3.375 - 5 / 0.7);
        std::array<double, 2> byVariable{};
        std::array<double, 2> byUnknown{};
        rate.addSlopes(byVariable.data(), 2, byUnknown.data(), 1);
        QVERIFY(std::abs(byVariable[0] - (2 * std::cos(0.7) * -3.375 + 5 / 0.49)) < 1e-5);
        QCOMPARE(byVariable[1], 6 * std::sin(0.7) * 2.25);
        QCOMPARE(byUnknown[0], std::sin(0.7) * -3.375);
        QCOMPARE(byUnknown[1], -1 / 0.7);
    }

    void integrationEndsWhereItBlowsUpOrIsTooStiff() {
        const TimeSeries series =
            plantedLog([](double, const PlantedState& x) { return PlantedState{-x[0]}; }, {1}, 20, 0);
        const std::array times{0.0, 0.5, 2.0};
        const Columns pole = integrated(series, {rateOf("x^2")}, {1}, times, {});
        QVERIFY(std::abs(pole[0][1] - 2) < 1e-8);
        QVERIFY(std::isnan(pole[0][2]));
        QVERIFY(std::isnan(integrated(series, {rateOf("1e9 - 1e9*x")}, {2}, times, {})[0][1]));
    }

    void fitFindsConstantsAndNoise() {
        const TimeSeries series = plantedLog(preyAndFoxes, {5, 1}, 200, 0.05);
        const TimeGrid grid(series, 500);
        SystemFit start = withInflatedNoise(grid, interpolatingSystem(series, grid));
        start.equations = {rateOf("0.7*x - 0.6*x*y"), rateOf("0.5*x*y - 0.5*y")};
        Budget budget;
        const SystemFit fit = fitSystem(series, grid, start, budget);
        QVERIFY(std::abs(fit.equations[0].fittedValues()[0] - 1.1) < 0.02);
        QVERIFY(std::abs(fit.equations[1].fittedValues()[1] - 0.9) < 0.02);
        for (const StateNoise& noise : fit.noise) {
            QCOMPARE(noise.process, 0.0);
            QVERIFY(std::abs(noise.absolute - 0.05) < 0.01);
        }
    }

    void weakFormFitsAnInnerNumberWithNoEquationKnown() {
        const TimeSeries series = plantedLog(
            [](double, const PlantedState& x) { return PlantedState{3 * std::exp(-0.8 * x[0])}; }, {0}, 100, 0);
        const TimeGrid grid(series, 500);
        const WeakForms weak(series, grid, interpolatingSystem(series, grid));
        Budget budget;
        const Form start{termOf(functionFactor(Op::Exp, {termOf(variableFactor(0), freeAt(-0.3))}))};
        const Candidate fit = fitted(start, weak.alone(0, 3, false), converging, budget);
        QVERIFY(std::abs(fit.form[0].coefficient.value - 3) < 0.02);
        QVERIFY(std::abs(fit.form[0].factors[0].argument[0].coefficient.value + 0.8) < 0.01);
    }

    void signalHoldsStepsAndFollowsCurves() {
        const std::vector<double> times{0, 1, 2, 3, 4, 5, 6, 7};
        QCOMPARE(Signal(times, std::vector<double>{0, 0, 0, 0, 2, 2, 2, 2}).at(3.9), 0.0);
        QCOMPARE(Signal(times, std::vector<double>{0, 1, 8, 27, 64, 125, 216, 343}).at(3.5), 42.875);
    }

    void gridOfALongSeriesIsShort() {
        const TimeSeries series = plantedLog(preyAndFoxes, {5, 1}, 3000, 0);
        const TimeGrid grid(series, 500, 0.8);
        QVERIFY(grid.predictedRows() > 400 && grid.predictedRows() < 600);
        QVERIFY(grid.points.back().row < 2400);
    }
};

BLOCKFIT_TEST(TestSystemFit);
#include "system_fit_test.moc"
