#include "core/fit/likelihood/fit.h"
#include "core/fit/likelihood/inference.h"
#include "core/formula/groups.h"
#include "core/formula/parameters.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

class GroupFitTest : public QObject {
    Q_OBJECT

private slots:
    /// The same model, written with a column of 0 and 1 for each group, is an ordinary fit.
    void agreesWithIndicatorColumns() {
        Samples rows = plantedRows("x", {.rows = 30, .low = 0.1, .high = 5, .noise = 0.05});
        rows.inputs.resize(4);
        for (std::size_t row = 0; row < rows.rows(); ++row) {
            const auto group = static_cast<double>(row % 2);
            rows.target[row] +=
                (3 + 4 * group) * rows.inputs[0][row] / (0.8 + rows.inputs[0][row]) - rows.inputs[0][row];
            rows.inputs[1].push_back(1 - group);
            rows.inputs[2].push_back(group);
            rows.inputs[3].push_back(group);
        }
        const Fit plain = fitLeastSquares(formulaIn("(1.0*y + 1.0*z)*x/(2.0 + x)"), rows);
        const Expression start =
            withGroupValues(withAllNamed(formulaIn("1.0*x/(2.0 + x)"), {}), ParameterName("c1"), 3, {1, 1});
        const Fit grouped = fitLeastSquares(start, rows);

        BLOCKFIT_NEAR(grouped.rss(), plain.rss(), 1e-10);
        const Inference ofPlain(plain.expression, {}, rows);
        const Inference ofGrouped(grouped.expression, {}, rows);
        const auto nodeOf = [](const Fit& fit, std::size_t parameter) {
            return parametersOf(fit.expression)[parameter].nodes.front();
        };
        for (std::size_t group = 0; group < 2; ++group) {
            BLOCKFIT_NEAR(groupParametersOf(grouped.expression)[0].byGroup.all()[group],
                          plain.expression.fittedValues()[group], 1e-6);
            BLOCKFIT_NEAR(ofGrouped.of({nodeOf(grouped, 0), group}).standardError,
                          ofPlain.of({nodeOf(plain, group)}).standardError, 1e-7);
        }
        BLOCKFIT_NEAR(ofGrouped.of({nodeOf(grouped, 1)}).standardError, ofPlain.of({nodeOf(plain, 2)}).standardError,
                      1e-7);
        BLOCKFIT_NEAR(ofGrouped.correlationOf({nodeOf(grouped, 0), 0}, {nodeOf(grouped, 0), 1}),
                      ofPlain.correlationOf({nodeOf(plain, 0)}, {nodeOf(plain, 1)}), 1e-6);
        const std::vector<double> expected = ofPlain.deviationsAt(rows.inputs, rows.rows());
        const std::vector<double> deviations = ofGrouped.deviationsAt(rows.inputs, rows.rows());
        for (std::size_t row = 0; row < rows.rows(); ++row) BLOCKFIT_NEAR(deviations[row], expected[row], 1e-7);
    }

    void aParameterStopsAtTheEndOfItsRange() {
        const Samples rows = plantedRows("2*x - 1", {.low = 0, .high = 1});
        const Expression line = withAllNamed(formulaIn("1.0*x + 1.0"), {});
        const std::vector<double> fitted =
            fitLeastSquares(line, rows, {.ranges = std::array{ParameterRange{"c2", {.low = 0}}}})
                .expression.fittedValues();
        QCOMPARE(fitted[1], 0.0);
        BLOCKFIT_NEAR(fitted[0], fitLeastSquares(formulaIn("1.0*x"), rows).expression.fittedValues()[0], 1e-12);
    }
};

BLOCKFIT_TEST(GroupFitTest);
#include "group_fit_test.moc"
