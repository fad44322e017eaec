#include "core/form/convert.h"
#include "core/form/normalize.h"
#include "core/score/law_prior.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

#include <set>

using namespace blockfit;
using namespace blockfit::testing;

class LawPriorTest : public QObject {
    Q_OBJECT

    static LawPrior priorFor(const std::string& input, const std::string& target, const Knowledge& knowledge = {}) {
        return {Catalogue::with(knowledge.ownLaws),
                {.inputs = {{input, "x", 1, 10}}, .target = {target, "y"}, .knowledge = knowledge}};
    }

    static double chanceOfForm(const LawPrior& prior, const QString& formula) {
        Form shape = toForm(formulaIn(formula));
        normalize(shape, {true});
        return prior.chanceOf(shape, nullptr, 0);
    }

    static QString nameOfCurve(const LawPrior& prior, const char* law) {
        const auto laws = Catalogue::with();
        for (const Law* spelling : prior.spellings(0))
            if (laws->curveOf(*spelling) == laws->curveOf(laws->called(law))) return spelling->name.c_str();
        return "not searched for";
    }

private slots:
    void chancesSumToOne() {
        const Knowledge knowledge{.ownLaws = "Mine | lab | common | A*atan(x/K)^3\n A linear; K scale"};
        for (const Knowledge& known : {Knowledge(), knowledge})
            for (const char* input : {"x", "time", "dose", "rank", "temperature", "wavelength"}) {
                const auto laws = Catalogue::with(known.ownLaws);
                const LawPrior prior = priorFor(input, "conc", known);
                std::set<std::size_t> shapes;
                double total = 0;
                for (const Law& law : laws->laws()) {
                    if (law.standing == Law::Standing::Reparametrized) continue;
                    QVERIFY(prior.chanceOf({}, &law, 0) > 0);
                    if (shapes.insert(laws->shapeOf(law)).second) total += prior.chanceOf({}, &law, 0);
                }
                for (std::size_t count = 1; count < 30; ++count) {
                    for (const Law* peak : laws->peaks())
                        for (std::size_t baseline = 0; baseline < baselinesOfPeaks; ++baseline)
                            total += prior.chanceOf(sumOfPeaks(*peak, count, baseline), 0);
                    for (const Law& trend : laws->trends()) total += prior.chanceOf(cycleOn(trend, count), 0);
                }
                BLOCKFIT_NEAR(total, 1.0, 1e-6);
            }
        BLOCKFIT_NEAR(chanceOfForm(priorFor("x", "y", knowledge), "2.0*atan(0.3*x)^3"), 1.0 / 3, 1e-9);
    }

    void theHeaderMakesItsLawsLikelier() {
        const auto chance = [](const char* law, const char* input, const char* target) {
            return priorFor(input, target).chanceOf(Catalogue::with()->called(law), 0);
        };
        QVERIFY(chance("Bateman function", "time", "conc") > 3 * chance("Bateman function", "x", "y"));
        QVERIFY(chance("Band-pass", "freq", "gain") > 30 * chance("Band-pass", "rank", "count"));
        QVERIFY(chance("Logistic curve", "logDose", "y") > 2 * chance("Logistic curve", "dose", "y"));
        QVERIFY(chance("Hill equation", "dose", "y") > 3 * chance("Hill equation", "logDose", "y"));
    }

    void aBrokenMeaningGetsATenth() {
        const LawPrior prior = priorFor("x", "y");
        const auto ratio = [&](const char* broken, const char* whole) {
            return chanceOfForm(prior, broken) / chanceOfForm(prior, whole);
        };
        BLOCKFIT_NEAR(ratio("3.0*x/(x - 20.0)", "3.0*x/(x + 2.0)"), 0.1, 1e-9);
        BLOCKFIT_NEAR(ratio("-3.0*x/(x + 2.0)", "3.0*x/(x + 2.0)"), 1.0, 1e-9);
        BLOCKFIT_NEAR(ratio("3.0*exp(-0.1*(x - 12.0)^2)", "3.0*exp(-0.1*(x - 5.0)^2)"), 0.1, 1e-9);
        BLOCKFIT_NEAR(ratio("3.0/(1 - 0.5*exp(-0.7*x))", "3.0/(1 + 9.0*exp(-0.7*x))"), 0.1, 1e-9);
        QCOMPARE(chanceOfForm(prior, "3.0*x*tan(2.0*x)"), 0);
    }

    void aNameIsGivenOnlyWhereItCouldApply() {
        QCOMPARE(nameOfCurve(priorFor("substrate", "rate"), "Michaelis"), "Michaelis-Menten equation");
        QCOMPARE(nameOfCurve(priorFor("x", "y"), "Michaelis"), "Saturating hyperbola");
        QCOMPARE(nameOfCurve(priorFor("x", "y", {.shared = {"K_m"}}), "Michaelis"), "Michaelis-Menten equation");
        QCOMPARE(nameOfCurve(priorFor("time", "conc"), "Hill equation for inhibition"), "Log-logistic decline");
        QCOMPARE(nameOfCurve(priorFor("rank", "frequency"), "Band-pass"), "");
        QCOMPARE(nameOfCurve(priorFor("freq", "gain"), "Band-pass"), "Band-pass response");
        // From 1 to 10 and without a unit, it is hardly in kelvins.
        QCOMPARE(nameOfCurve(priorFor("temp", "rate"), "Arrhenius"), "Exponential of the reciprocal");
    }
};

BLOCKFIT_TEST(LawPriorTest);
#include "law_prior_test.moc"
