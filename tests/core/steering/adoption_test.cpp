#include "core/inference/compare.h"
#include "core/steering/adoption.h"
#include "tests/support/test_registry.h"
#include "tests/support/worktable.h"

using namespace blockfit;
using namespace blockfit::testing;

class AdoptionTest : public QObject {
    Q_OBJECT

    static Equation swapped(const QString& before, const QString& factor, double noise) {
        Equation equation = equationFor(plantedProblem("2*x*sin(y)", {.noise = noise}));
        equation.summary.front = {equation.study().measured(formulaIn(before), {})};
        const Part sine = decompose(equation.model().expression).children.at(0).children.at(1);
        return withBetterRecommended(
            afterStep(equation, swapFactor(equation.study(), equation.draftInHand(), sine, formulaIn(factor))));
    }

private slots:
    void idleNumbersGo() {
        const Worktable table("x*y - z^2", "0.5 + 1.5*x*y - 0.5*z^3 + 0.5*sin(x)");
        QCOMPARE(shown(swapFactor(table.study, table.draft, table.factor(1, 0), formulaIn("z^2")).draft), "x*y - z^2");
    }

    void aNumberThatTheRowsTellFromOneStays() {
        const Worktable table("1.0002*x*y", "1.5*x*y^3");
        QCOMPARE(shown(swapFactor(table.study, table.draft, table.factor(0, 1), formulaIn("y")).draft), "1.0002*x*y");
    }

    void aBetterModelIsRecommendedWithAVerdictOfItsOwn() {
        const Equation exact = swapped("1.5*x*y", "sin(y)", 0);
        QVERIFY(exact.modelIsRecommended() && exact.ownModels.empty() && exact.summary.front.size() == 2);
        QCOMPARE(exact.summary.finding, Finding::Exact);
        const Equation noisy = swapped("1.5*x*y", "sin(y)", 0.05);
        QVERIFY(noisy.modelIsRecommended() && noisy.summary.finding != Finding::Exact);
        QCOMPARE(noisy.model().expected.basis, ErrorBasis::Constants);
    }

    void aCloserFitThatIsOnlyLongerIsNot() {
        const Equation equation = swapped("2.0*x*sin(y)", "sin(y) + 0.01*y^3 + 0.01*cos(y)", 0.05);
        QVERIFY(equation.model().overall().rmse < equation.summary.best().overall().rmse);
        QVERIFY(!equation.modelIsRecommended());
    }

    void norIsOneThatTheSearchWeighedAndPassedOver() {
        Equation equation = equationFor(plantedProblem("2*x*sin(y)", {.noise = 0.05}));
        const Model likelier = equation.study().measured(formulaIn("2.0*x*sin(y)"), {});
        equation.summary = {.front = {equation.study().measured(formulaIn("1.5*x*y"), {})}, .probability = 1e-9};
        equation.draft = Draft{likelier};
        const Standings standings = standingsOf(equation.study(), std::array{equation.summary.best(), likelier});
        equation.summary.rivals = {{likelier, -standings.models[0].natsBehind}};
        QVERIFY(!withBetterRecommended(equation).modelIsRecommended());
        equation.summary.rivals.clear();
        QVERIFY(withBetterRecommended(equation).modelIsRecommended());
    }
};

BLOCKFIT_TEST(AdoptionTest);
#include "adoption_test.moc"
