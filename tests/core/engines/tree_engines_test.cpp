#include "core/engines/tree/tree_engines.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

#include <numeric>

using namespace blockfit;
using namespace blockfit::testing;

class TreeEnginesTest : public QObject {
    Q_OBJECT

    static Engine currentEngine() {
        QFETCH_GLOBAL(int, engine);
        return std::array<Engine, 4>{searchByGp, searchByMultigeneGp, searchByPme, searchByAbcp}.at(engine);
    }

    static std::vector<Proposal> search(const Samples& samples, std::uint64_t effort, std::uint64_t seed = 1) {
        Budget budget;
        return currentEngine()({.samples = samples, .budget = budget, .seed = seed, .effort = effort});
    }

    static double relativeError(const Expression& formula, const Samples& samples) {
        const std::vector<double> predicted = evaluate(formula, samples.inputs, samples.rows());
        const double mean = std::reduce(samples.target.begin(), samples.target.end()) / samples.rows();
        double squares = 0;
        double deviations = 0;
        for (std::size_t row = 0; row < samples.rows(); ++row) {
            squares += std::pow(predicted[row] - samples.target[row], 2);
            deviations += std::pow(mean - samples.target[row], 2);
        }
        return std::sqrt(squares / deviations);
    }

private slots:
    void initTestCase_data() {
        QTest::addColumn<int>("engine");
        int index = 0;
        for (const char* name : {"gp", "multigene", "pme", "abcp"}) QTest::newRow(name) << index++;
    }

    void findsAPlantedFactor_data() {
        QTest::addColumn<QString>("formula");
        QTest::addColumn<double>("low");
        QTest::addColumn<double>("high");
        QTest::newRow("a logarithm") << "4.1 - 0.7*log(x + 0.37)" << 0.5 << 6.0;
        QTest::newRow("a power") << "0.3 + 2.2*x^1.37" << 0.1 << 4.0;
        QTest::newRow("a wave in two variables") << "1.9*sin(1.3*x - 2.1*y) + 0.6" << -2.0 << 2.0;
        QTest::newRow("a pole") << "0.8/(x - 1.4*y) + 2.0" << -2.0 << 2.0;
        QTest::newRow("extreme units") << "3.0e-34*exp(-2.0e+9*x) + 1.0e-35" << 0.0 << 2e-9;
    }
    void findsAPlantedFactor() {
        QFETCH(QString, formula);
        QFETCH(double, low);
        QFETCH(double, high);
        const Expression found = search(plantedRows(formula, {.low = low, .high = high}), 400000).back().expression;
        QVERIFY2(relativeError(found, plantedRows(formula, {.low = low, .high = high, .seed = 2})) < 1e-8,
                 qPrintable(textIn(found)));
        QVERIFY2(found.size() <= formulaIn(formula).size() + 4, qPrintable(textIn(found)));
    }

    void aPoleAmongTheRowsIsFoundFromMostSeeds() {
        const Samples samples = plantedRows("1.7/(x + 0.63*y) - 3.0", {.low = -2, .high = 2});
        int found = 0;
        for (std::uint64_t seed = 1; seed <= 6; ++seed) found += search(samples, 40000, seed).back().error < 1e-8;
        QVERIFY2(found >= 4, qPrintable(QString::number(found)));
    }

    void reportsAnHonestFrontWithinItsEffort() {
        const Samples samples = plantedRows("x*sin(y) + z", {.rows = 300, .noise = 0.1});
        Budget budget;
        std::vector<double> reported;
        const std::vector<Proposal> front = currentEngine()(
            {.samples = samples, .budget = budget, .effort = 4000, .onImprovement = [&](const Proposal& better) {
                 reported.push_back(better.error);
             }});
        QVERIFY(front.size() > 2);
        for (std::size_t i = 0; i < front.size(); ++i) {
            BLOCKFIT_NEAR(front[i].error, relativeError(front[i].expression, samples), 1e-9);
            QVERIFY(i == 0 || front[i].expression.size() > front[i - 1].expression.size());
            QVERIFY(i == 0 || front[i].error < front[i - 1].error);
        }
        QVERIFY(std::ranges::is_sorted(reported, std::greater<>()));
        QCOMPARE(reported.back(), front.back().error);
        QVERIFY(budget.evaluations() > 2000 && budget.evaluations() < 4500);
    }

    void theSeedDecidesTheResult() {
        const Samples samples = plantedRows("x*sin(y)", {.noise = 0.1});
        const Expression first = search(samples, 2000).back().expression;
        QCOMPARE(search(samples, 2000).back().expression, first);
        QVERIFY(search(samples, 2000, 2).back().expression != first);
    }

    void aStopEndsItWithTheBestSoFar() {
        const Samples samples = plantedRows("x*sin(y)", {.noise = 0.1});
        std::stop_source stop;
        Budget budget(std::numeric_limits<double>::infinity(), stop.get_token());
        std::uint64_t atStop = 0;
        const auto stopWhenFair = [&](const Proposal& better) {
            if (better.error < 0.9 && stop.request_stop()) atStop = budget.evaluations();
        };
        const auto front = currentEngine()(
            {.samples = samples, .budget = budget, .effort = UINT64_MAX, .onImprovement = stopWhenFair});
        QVERIFY(front.back().error < 0.9);
        QCOMPARE(budget.evaluations(), atStop);
    }

    void usesOnlyAllowedFunctions() {
        FunctionSet functions;
        for (const Op op : {Op::Sin, Op::Cos, Op::Exp, Op::Log}) functions.setAllowed(op, false);
        const Samples samples = plantedRows("sin(x)*exp(x)");
        Budget budget;
        for (const Proposal& proposal :
             currentEngine()({.samples = samples, .budget = budget, .effort = 3000, .functions = functions}))
            QVERIFY2(proposal.expression.usesOnly(functions), qPrintable(textIn(proposal.expression)));
    }

    void followsTheWeights() {
        Samples samples = plantedRows("2*x^2 + 1");
        samples.weights.assign(samples.rows(), 1);
        for (std::size_t row = 0; row < samples.rows(); row += 5) {
            samples.target[row] = 50;
            samples.weights[row] = row % 2 == 0 ? 0 : 1e-9;
        }
        const std::vector<Proposal> front = search(samples, 5000);
        const auto fair = std::ranges::find_if(front, [](const Proposal& proposal) { return proposal.error < 1e-6; });
        QVERIFY(fair != front.end());
        BLOCKFIT_NEAR(evaluateAt(fair->expression, std::vector{2.0}), 9.0, 1e-6);
    }

    void copesWithDegenerateRows() {
        QCOMPARE(textIn(search({{{1, 2, 3}}, {4, 4, 4}}, 500).back().expression), "4");
        QCOMPARE(textIn(search({{{1, 1, 1}}, {3, 4, 5}}, 500).back().expression, 12), "4");
        QCOMPARE(textIn(search({{}, {3, 4, 5}}, 500).back().expression, 12), "4");
        QVERIFY(search({{{}}, {}}, 500).empty());
    }
};

BLOCKFIT_TEST(TreeEnginesTest);
#include "tree_engines_test.moc"
