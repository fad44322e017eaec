#include "core/formula/evaluator.h"
#include "tests/support/arbitrary_formula.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

class DifferentiateTest : public QObject {
    Q_OBJECT

    static double centralDifference(Expression formula, std::size_t parameter, std::span<const double> point,
                                    double step) {
        std::vector<double> values = formula.fittedValues();
        const auto shifted = [&](double by) {
            values[parameter] += by;
            formula.setFittedValues(values);
            return evaluateAt(formula, point);
        };
        const double above = shifted(step);
        return (above - shifted(-2 * step)) / (2 * step);
    }

private slots:
    void matchesSlopesKnownInClosedForm() {
        const Columns columns = {{0.5, 2}};
        std::vector<double> values(2);
        std::vector<double> jacobian(6);
        Evaluator().differentiate(formulaIn("3.0*sin(2.0*x) + x^1.5"), columns, values, jacobian);
        for (std::size_t row = 0; row < 2; ++row) {
            const double x = columns[0][row];
            BLOCKFIT_NEAR(jacobian[row], std::sin(2 * x), 1e-14);
            BLOCKFIT_NEAR(jacobian[2 + row], 3 * x * std::cos(2 * x), 1e-14);
            BLOCKFIT_NEAR(jacobian[4 + row], std::pow(x, 1.5) * std::log(x), 1e-14);
        }
    }

    void matchesFiniteDifferences() {
        constexpr std::size_t rows = 201;  // more than a batch, and no multiple of a vector's width
        Random random(11);
        const Columns columns = plantedRows("x + y", {.rows = rows, .low = 0.1, .high = 1.5}).inputs;
        Evaluator evaluator;
        int compared = 0;
        for (int trial = 0; trial < 4000; ++trial) {
            const Expression formula = arbitraryFormula(random, 2 + trial % 3);
            const std::size_t parameters = formula.fittedValues().size();
            std::vector<double> values(rows);
            std::vector<double> jacobian(rows * parameters);
            evaluator.differentiate(formula, columns, values, jacobian);
            const std::size_t row = trial % 2 == 0 ? rows - 1 : random.below(rows);
            const std::vector<double> point = {columns[0][row], columns[1][row]};
            bool smooth = true;  // a part that is 0 or 1 may sit on a kink or the edge of a domain
            for (int node = 0; node <= formula.root(); ++node) {
                const double size = std::abs(evaluateAt(formula.subtree(node), point));
                smooth = smooth && size > 1e-3 && size < 1e3 && (arity(formula[node].op) == 0 || size != 1);
            }
            for (std::size_t p = 0; smooth && p < parameters; ++p) {
                const double expected = centralDifference(formula, p, point, 1e-6);
                const double tolerance = 1e-5 * (1 + std::abs(expected));
                if (!(std::abs(centralDifference(formula, p, point, 1e-5) - expected) < tolerance)) continue;
                QVERIFY2(std::abs(jacobian[p * rows + row] - expected) < tolerance, qPrintable(textIn(formula)));
                ++compared;
            }
        }
        QVERIFY(compared > 1500);
    }
};

BLOCKFIT_TEST(DifferentiateTest);
#include "differentiate_test.moc"
