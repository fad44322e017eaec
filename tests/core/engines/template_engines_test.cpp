#include "core/engines/template_engines.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

class TemplateEnginesTest : public QObject {
    Q_OBJECT

private slots:
    void findsAPlantedFactor_data() {
        QTest::addColumn<bool>("closedForm");
        QTest::addColumn<QString>("formula");
        QTest::addColumn<double>("low");
        QTest::newRow("polynomial") << true << "1.3 - 0.7*x + 2.1*x^3" << -3.0;
        QTest::newRow("powers") << true << "4.2*x^1.37/y" << 0.5;
        QTest::newRow("exponential") << true << "0.6 + 2.5*exp(-0.83*x)" << -3.0;
        QTest::newRow("fast wave") << false << "0.4 + 1.7*sin(9.3*x + 0.8)" << -3.0;
        QTest::newRow("plane wave") << false << "2.2*cos(1.4*x - 2.7*y)" << -3.0;
        QTest::newRow("wave of a product") << false << "3.1*sin(2.6*x*y) - 1.5" << -3.0;
        QTest::newRow("pole") << false << "1.9/(x + y)" << -3.0;
        QTest::newRow("pole of a shifted plane") << false << "3.7/(x + 0.53*y + 9.0)" << -3.0;
        QTest::newRow("shifted logarithm") << false << "0.8*log(2.3*x + 0.9)" << 0.5;
        QTest::newRow("peak") << false << "5.0*exp(-2.1*(x - 0.77)^2)" << -3.0;
    }
    void findsAPlantedFactor() {
        QFETCH(bool, closedForm);
        QFETCH(QString, formula);
        QFETCH(double, low);
        const Samples samples = plantedRows(formula, {.low = low});
        Budget budget;
        int improvements = 0;
        const EngineTask task{
            .samples = samples, .budget = budget, .onImprovement = [&](const Proposal&) { ++improvements; }};
        const Expression found = (closedForm ? searchByClosedForm : searchByLdse)(task).back().expression;
        QVERIFY(improvements > 0);
        const std::array unseen = {1.234, 2.345};
        BLOCKFIT_NEAR(evaluateAt(found, unseen), evaluateAt(formulaIn(formula), unseen), 1e-8);
    }

    void ldseTakesAUsersTemplate() {
        const Samples samples = plantedRows("1.5*atan(0.6*sinh(1.7*x))");
        const std::array own = {formulaIn("atan(1.0*sinh(1.0*x))")};
        Budget budget;
        QVERIFY(searchByLdse({.samples = samples, .budget = budget, .effort = 1}).back().error > 1e-6);
        QVERIFY(searchByLdse({.samples = samples, .budget = budget, .effort = 1, .templates = own}).back().error <
                1e-9);
    }

    void theirWorkDoesNotGrowWithTheColumns() {
        const auto evaluationsOn = [](Engine engine, std::size_t columns) {
            Random random(1);
            Samples samples{Columns(columns, std::vector<double>(30))};
            for (std::vector<double>& column : samples.inputs)
                for (double& value : column) value = random.uniform(1, 3);
            for (std::size_t row = 0; row < 30; ++row) samples.target.push_back(random.normal());
            Budget budget;
            (void)engine({.samples = samples, .budget = budget, .effort = 1});
            return budget.evaluations();
        };
        for (const Engine engine : {searchByClosedForm, searchByLdse})
            QVERIFY(evaluationsOn(engine, 16000) < 2 * evaluationsOn(engine, 50));
    }

    void ldseKeepsToTheFunctionsAllowed() {
        const Samples samples = plantedRows("sin(2*x)");
        FunctionSet functions;
        for (const Op op : {Op::Sin, Op::Cos}) functions.setAllowed(op, false);
        Budget budget;
        const std::vector<Proposal> front =
            searchByLdse({.samples = samples, .budget = budget, .effort = 1, .functions = functions});
        QVERIFY(!front.empty());
        for (const Proposal& proposal : front) QVERIFY(proposal.expression.usesOnly(functions));
    }
};

BLOCKFIT_TEST(TemplateEnginesTest);
#include "template_engines_test.moc"
