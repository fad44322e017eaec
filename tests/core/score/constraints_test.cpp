#include "core/score/constraints.h"
#include "tests/support/arbitrary_formula.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

class ConstraintsTest : public QObject {
    Q_OBJECT

private slots:
    void anEnclosureHoldsEveryValueAndSlope() {
        Random random(3);
        int checked = 0;
        for (int trial = 0; trial < 4000; ++trial) {
            const Expression formula = arbitraryFormula(random, 1 + trial % 4);
            const std::array low = {random.uniform(-2, 2), random.uniform(-2, 2)};
            const double width = random.logUniform(0.01, 2);
            const std::array box = {Span{low[0], low[0] + width}, Span{low[1], low[1] + width}};
            const Enclosure found = enclose(formula, box, 0);
            std::array point = {low[0] + width * random.uniform(0, 0.5), low[1] + width * random.uniform()};
            if (!found.defined || !isTameAt(formula, point)) continue;
            const double value = evaluateAt(formula, point);
            point[0] += width / 2;
            if (!isTameAt(formula, point) || !std::isfinite(found.value.high - found.value.low)) continue;
            const double slope = (evaluateAt(formula, point) - value) / (width / 2);
            const auto within = [](double each, Span span) {
                return each > span.low - 1e-7 && each < span.high + 1e-7;
            };
            QVERIFY2(within(value, found.value) && within(slope, found.slope), qPrintable(textIn(formula)));
            ++checked;
        }
        QVERIFY(checked > 1500);
    }

    void provesOrRefuses_data() {
        QTest::addColumn<QString>("formula");
        QTest::addColumn<QString>("unmet");
        QTest::newRow("saturation, where x occurs twice") << "3*x/(0.2 + x)*(1 + y/10)"
                                                          << "";
        QTest::newRow("a root at 0") << "sqrt(x)"
                                     << "";
        QTest::newRow("a clamp") << "min(max(x, 1), 2)"
                                 << "";
        QTest::newRow("a dip too narrow for sampling") << "x + 1 - 0.001*exp(-((x - 1.23457)/0.00001)^2)"
                                                       << "never falls as 'x' grows";
        QTest::newRow("falls only in a corner") << "1 + x*(2.9 - y)/3"
                                                << "never falls as 'x' grows";
        QTest::newRow("too high") << "x*y"
                                  << "stays between 0 and 5";
        QTest::newRow("a narrow pole") << "1 + x + 0.000000001/(1.777 - x)"
                                       << "never falls as 'x' grows|stays between 0 and 5|is defined and has no pole";
    }
    void provesOrRefuses() {
        QFETCH(QString, formula);
        const auto problem = plantedProblem("x + y", {.low = 0, .high = 3});
        problem->knowledge = {.increasing = {"x"}, .target = {0, 5}, .noPoles = true};
        QStringList unmet;
        for (const std::string& phrase : Constraints(*problem).unmetBy(formulaIn(formula))) unmet << phrase.c_str();
        QTEST(unmet.join('|'), "unmet");
    }
};

BLOCKFIT_TEST(ConstraintsTest);
#include "constraints_test.moc"
