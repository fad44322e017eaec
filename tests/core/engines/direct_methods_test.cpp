#include "core/engines/precision.h"
#include "core/engines/rows/annealing.h"
#include "core/engines/rows/relations.h"
#include "core/engines/target_transform.h"
#include "core/fit/compiled_form.h"
#include "core/fit/form_fitter.h"
#include "core/fit/starts/periodogram.h"
#include "core/form/convert.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

class DirectMethodsTest : public QObject {
    Q_OBJECT

    static double lowestErrorOfRelation(const Rows& rows) {
        Budget budget;
        RelationClass kind{.mostProducts = 150, .digits = 14};
        for (int v = 0; v < static_cast<int>(rows.variables()); ++v) kind.parts.push_back(variableFactor(v));
        double lowest = std::numeric_limits<double>::infinity();
        for (const Form& form : solvedRelations(rows, kind, budget).forms)
            lowest = std::min(lowest, fitted(form, rows, linearOnly, budget).error);
        return lowest;
    }

private slots:
    void aRelationGivesRatiosAndRootsWithoutAFit() {
        for (const char* law : {"2.5 + (x - 0.3*y^2)/(x*z + 1.7)", "x - 0.4*sqrt(20.0 + y*z)", "x*sqrt(2.0 + y^2)"})
            QVERIFY2(lowestErrorOfRelation(Rows(plantedRows(law))) < 1e-9, law);
    }

    void theRootOfASquareIsAKink() {
        const Rows rows(plantedRows("x + abs(x - 2*y + 1)"));
        Budget budget;
        const RelationClass kind{{variableFactor(0), variableFactor(1)}, 2, 1, 60, 14};
        QVERIFY(std::ranges::any_of(solvedRelations(rows, kind, budget).forms, [&](const Form& form) {
            const Candidate found = fitted(form, rows, linearOnly, budget);
            return found.error < 1e-9 && std::ranges::count(partsOf(found.form), Op::Abs, &Factor::op) == 1;
        }));
    }

    void noRelationIsSeenInNoiseOrInASinusoid() {
        QVERIFY(std::isinf(lowestErrorOfRelation(Rows(plantedRows("x/(4 + y)", {.noise = 1e-3})))));
        QVERIFY(std::isinf(lowestErrorOfRelation(Rows(plantedRows("sin(x*y) + z")))));
    }

    void thePeriodogramFindsEveryFrequencyOfItsGrid() {
        for (const double frequency : {2.0, 2.1, 17.3, 31.9}) {
            const Samples rows = plantedRows(QString("sin(%1*x + 1)").arg(frequency, 0, 'f', 1), {.high = 9});
            BLOCKFIT_NEAR(strongestFrequency(rows.target, rows.inputs[0], 2, 0.1, 300), frequency, 1e-9);
            BLOCKFIT_NEAR(std::arg(sinusoidIn(rows.target, rows.inputs[0], frequency)), 1.0, 0.15);
        }
    }

    void aTransformIsUndoneToTheTarget() {
        const Rows rows(plantedRows("x + y*sqrt(z + 4)"));
        const TargetTransform transform{{plainVariable(0)}, plainVariable(1), {Outer::Square, 1}};
        const Rows transformed = transform.balancedRowsFrom(rows);
        const Form inner = toForm(formulaIn("z + 4"));
        for (const double residual : residualOf(inner, transformed)) BLOCKFIT_NEAR(residual, 0.0, 1e-9);
        for (const double residual : residualOf(transform.undone(inner), rows)) BLOCKFIT_NEAR(residual, 0.0, 1e-12);
    }

    void annealingMovesAnInputToItsProduct() {
        const Rows rows(plantedRows("x*y*z + 2*w*x/y", {.rows = 100, .low = 2, .high = 3}));
        Budget budget;
        Random random(1);
        const Form found = annealedSum(toForm(formulaIn("x*y*w + z*x/y")), rows, 8000, random, budget);
        QVERIFY(fitted(found, rows, linearOnly, budget).error < 1e-9);
    }

    void digitsAreCountedAsTheyWereWritten() {
        QCOMPARE(typicalDigitsOf(std::array{1.25, 0.0, 3.14e-20, 2.0, 1230.0}), 3);
        QVERIFY(!looksComputed(std::array<double, 3>{0.1F, 0.7F, 1.3F}));
        QVERIFY(looksComputed(plantedRows("x").target));
    }
};

BLOCKFIT_TEST(DirectMethodsTest);
#include "direct_methods_test.moc"
