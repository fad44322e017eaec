#include "core/formula/parameters.h"
#include "core/inference/inspect.h"
#include "core/project/project_file.h"
#include "core/workbench/merge.h"
#include "tests/support/scratch.h"
#include "tests/support/test_registry.h"
#include "tests/support/worktable.h"

using namespace blockfit;
using namespace blockfit::testing;

class WorkbenchTest : public QObject {
    Q_OBJECT

    static Equation sharedFrequency() {
        const Equation start = equationFor(plantedProblem("2*sin(1.3*x) + 0.7*cos(1.3*x)", {.noise = 0.05}));
        return withOwnFormula(start, "a*sin(k*x) + b*cos(k*x)", {{"k", 1.2}}).equation;
    }
    static QStringList namesIn(const Model& model) {
        QStringList names;
        for (const Parameter& parameter : parametersOf(model.expression)) names << parameter.name.c_str();
        return names;
    }
    static Estimate frequencyIn(const Equation& equation) {
        return estimatesOf(equation.study(), equation.draftInHand()).numbers.at(1);
    }

private slots:
    void anOwnFormulaFitsTheSameWhateverWasSearched() {
        const auto problem = plantedProblem("3*exp(0.9*x)");
        Random random(2);
        for (double& value : problem->samples.target) value *= 1 + 0.05 * random.normal();
        problem->samples.target[7] += 40;
        const Equation found = searched({{equationFor(problem)}}).equations.front();
        QVERIFY(found.model().noise.relative > 0 && found.model().noise.outliers == 1);

        const Estimates alone = withOwnFormula(equationFor(problem), "a*exp(k*x)").estimates;
        const Equation after = withOwnFormula(found, "a*exp(k*x)").equation;
        const std::vector<Estimate> constants = estimatesOf(after.study(), after.draftInHand()).numbers;
        for (std::size_t i = 0; i < 2; ++i) {
            QCOMPARE(constants.at(i).value, alone.numbers.at(i).value);
            QCOMPARE(constants.at(i).standardError, alone.numbers.at(i).standardError);
        }
    }

    void aParameterStaysOneThroughSteeringSavingAndMerging() {
        const Equation fitted = sharedFrequency();
        const QStringList names = {"a", "k", "b"};
        const Step fixed = fixConstant(fitted.study(), fitted.draftInHand(), frequencyIn(fitted).node, 1.25);
        QCOMPARE(std::ranges::count(fixed.draft.model.expression.nodes(), 1.25, &Node::value), 2);
        const Step freed = freeConstant(fitted.study(), fixed.draft, frequencyIn(fitted).node);
        QCOMPARE(namesIn(freed.draft.model), names);
        BLOCKFIT_NEAR(frequencyIn(afterStep(fitted, freed)).value, frequencyIn(fitted).value, 1e-7);

        const Scratch folder;
        saveProject({{fitted}}, folder / "own.blockfit");
        QCOMPARE(frequencyIn(openEquation(folder / "own.blockfit")).standardError, frequencyIn(fitted).standardError);
        QCOMPARE(namesIn(mergeProjects(std::array{folder / "own.blockfit"}).equation.ownModels.at(0)), names);
    }

    void aLockOnOneOccurrenceHoldsTheParameter() {
        Equation equation = sharedFrequency();
        const Part tree = decomposeByTerms(equation.model().expression);
        equation = withLocks(equation, tree.children.at(0).children, true);
        const Step step = fixConstant(equation.study(), equation.draftInHand(), 0, 1.5);
        QCOMPARE(std::ranges::count(step.draft.model.expression.nodes(), frequencyIn(equation).value, &Node::value), 2);
    }

    void continuingTakesItsFreshSeedAndKeepsTheSplit() {
        Equation equation = equationFor(plantedProblem("sin(x*y + cos(z*x)) + z", {.noise = 0.05}));
        equation.summary.front = {equation.study().measured(formulaIn("1.0*z"), {})};
        const auto onSeed = [&](std::uint64_t seed) {
            return continued(equation, {.seconds = 1000, .seed = seed, .maxEvaluations = 30000}).equation;
        };
        const Equation first = onSeed(2);
        QVERIFY(first.summary.evaluations != onSeed(3).summary.evaluations);
        QVERIFY(first.split == equation.split && first.options.seed == 2);
    }

    void continuingForgetsTheOutliersOfTheOldModel() {
        Equation equation = equationFor(plantedProblem("2*x + sin(y)"));
        equation.summary.front = {equation.study().measured(formulaIn("2.0*x"), {})};
        equation.summary.front[0].noise = {.absolute = 0.1, .outliers = 90, .outlierLimit = 4};
        const Equation next = continued(equation, equation.options).equation;
        QCOMPARE(next.model().noise.outliers, 0U);
        QVERIFY(next.study().sample(200).weights.empty());
    }

    void aFormulaTooLongToRankIsKeptByAMerge() {
        Equation equation = equationFor(plantedProblem("x"));
        Expression sum = Expression::variable(0);
        for (int term = 0; term < 40000; ++term) sum = std::move(sum) + Expression::variable(0);
        equation.summary.front = {equation.study().measured(sum, {})};
        const Scratch folder;
        saveProject({{equation}}, folder / "long.blockfit");
        const Merger merger = mergeProjects(std::array{folder / "long.blockfit"});
        VERIFY_CONTAINS(QString::fromStdString(merger.losses.at(0)), "too long to rank");
        QVERIFY(merger.equation.ownModels.at(0).expression == sum);
    }
};

BLOCKFIT_TEST(WorkbenchTest);
#include "workbench_test.moc"
