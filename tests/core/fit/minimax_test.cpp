#include "core/fit/fewest_digits.h"
#include "core/fit/minimax.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

#include <numbers>

using namespace blockfit;
using namespace blockfit::testing;

class MinimaxTest : public QObject {
    Q_OBJECT

    static Samples evenRows(const char* formula, double low, double high) {
        constexpr int steps = 1000;
        Samples rows{Columns(1)};
        for (int step = 0; step <= steps; ++step) rows.inputs[0].push_back(std::lerp(low, high, 1.0 * step / steps));
        rows.target = evaluate(formulaIn(formula), rows.inputs, steps + 1);
        rows.weights.assign(steps + 1, 1);
        return rows;
    }

    static Expression fittedTo(const Samples& rows, const Expression& start, const Samples& required = {}) {
        Budget unlimited;
        return minimaxFitted(start, rows, required, unlimited);
    }

private slots:
    void reachesTheKnownOptimum_data() {
        QTest::addColumn<QString>("function");
        QTest::addColumn<double>("low");
        QTest::addColumn<QString>("start");
        QTest::addColumn<double>("least");
        constexpr double slope = std::numbers::e - 1;
        QTest::newRow("Chebyshev's polynomial") << "x^5" << -1.0 << "0.1*x + 0.1*x^3" << 1.0 / 16;
        QTest::newRow("a line through exp")
            << "exp(x)" << 0.0 << "1.0 + 1.0*x" << (1 - slope * (1 - std::log(slope))) / 2;
        QTest::newRow("the same, not linear in its constants")
            << "exp(x)" << 0.0 << "(x + 0.8)/0.7" << (1 - slope * (1 - std::log(slope))) / 2;
    }
    void reachesTheKnownOptimum() {
        QFETCH(QString, function);
        QFETCH(double, low);
        QFETCH(QString, start);
        QFETCH(double, least);
        const Samples rows = evenRows(qPrintable(function), low, 1);
        BLOCKFIT_NEAR(worstOf(weightedErrorsOf(fittedTo(rows, formulaIn(start)), rows)), least, 0.01 * least);
    }

    /// The best line through the origin under a parabola has the slope 2 (sqrt(2) - 1).
    void passesThroughARequiredPoint() {
        const Expression line = fittedTo(evenRows("x^2", 0, 1), formulaIn("0.3 + 0.5*x"), {{{0}}, {0}, {1}});
        BLOCKFIT_NEAR(line.fittedValues()[0], 0.0, 1e-9);
        BLOCKFIT_NEAR(line.fittedValues()[1], 2 * (std::numbers::sqrt2 - 1), 0.003);
    }

    void keepsATie() {
        const Expression k = Expression::parameter(0.5, ParameterName("k"));
        const std::vector<double> values =
            fittedTo(evenRows("2*x + 2", 0, 1), k * Expression::variable(0) + k).fittedValues();
        QCOMPARE(values[0], values[1]);
        BLOCKFIT_NEAR(values[0], 2.0, 1e-9);
    }

    void roundsAsFarAsIsAllowed() {
        const Samples rows = evenRows("3.14159*x", 0, 1);
        const auto errorOf = [&](const Expression& formula) { return worstOf(weightedErrorsOf(formula, rows)); };
        const auto roundedWithin = [&](double allowed) {
            return textIn(withFewestDigits(formulaIn("3.14159*x"), allowed, errorOf));
        };
        QCOMPARE(roundedWithin(0.2), "3*x");
        QCOMPARE(roundedWithin(0.01), "3.14*x");
        QCOMPARE(roundedWithin(0.001), "3.142*x");
    }
};

BLOCKFIT_TEST(MinimaxTest);
#include "minimax_test.moc"
