#include "core/base/statistics.h"
#include "core/engines/law_starts.h"
#include "core/laws/catalogue.h"
#include "tests/support/planted_rows.h"
#include "tests/support/scratch.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

class CatalogueTest : public QObject {
    Q_OBJECT

private slots:
    /// Each law is planted with values unlike its starts, in awkward units, and must be found from the rows alone.
    void everyLawStartsFromItsRows() {
        using Role = LawParameter::Role;
        const std::map<Role, double> usual = {{Role::Linear, 2.3}, {Role::Amount, 3.1},  {Role::Rate, 0.37},
                                              {Role::Scale, 2.7},  {Role::Barrier, 7.5}, {Role::Place, 4.4},
                                              {Role::Onset, -1.3}, {Role::Limit, 11.7},  {Role::Delay, 1.6},
                                              {Role::Width, 1.3},  {Role::Power, 1.7},   {Role::Exponent, 0.63},
                                              {Role::Number, 2.6}, {Role::Share, 0.3},   {Role::Frequency, 2.1},
                                              {Role::Phase, 0.4},  {Role::Slope, 0.12}};
        Budget unlimited;
        QStringList missed;
        for (const Law& law : Catalogue::with()->laws()) {
            std::vector<double> values;
            std::map<Role, int> seen;
            values.reserve(law.parameters.size());
            for (const LawParameter& parameter : law.parameters)
                values.push_back(usual.at(parameter.role) * (1 + 1.9 * seen[parameter.role]++));
            const Expression planted = law.at(values, Expression::variable(0));
            Samples rows = plantedRows("x", {.rows = 60, .low = 1, .high = 10});
            rows.target = evaluate(planted, rows.inputs, rows.rows());
            const LawFit fit = startedLaw(law, rows, unlimited);
            const bool isToldApart = Catalogue::with()->lawWrittenAs(planted).value_or(Law()).name == law.name;
            if (!isToldApart || !(std::sqrt(fit.rss / 60) < 1e-3 * spreadOf(rows.target))) missed << law.name.c_str();
        }
        QCOMPARE(missed.join("; "), "");
        QVERIFY(Catalogue::with()->laws().size() > 100);
    }

    void usualLawsStartInEveryOrientation_data() {
        QTest::addColumn<QString>("law");
        QTest::addColumn<double>("low");
        QTest::addColumn<double>("high");
        const auto row = [](const char* law, const char* formula, double low, double high) {
            QTest::newRow(formula) << law << low << high;
        };
        row("Power law", "2.5*x^0.6", 0, 10);
        row("Power law", "-900.0*x^-1.7", 1, 400);
        row("Power law", "1.0e-9*x^4.3", 200, 700);
        row("Power law on a baseline", "-4.0 + 2.5*x^1.6", 0, 10);
        row("Exponential relaxation", "-40.0 - 25.0*exp(-0.03*x)", 0, 120);
        row("Exponential relaxation", "4.0 + 2500.0*exp(-0.2*x)", 25, 45);
        row("Exponential growth on a baseline", "80.0 - 0.4*exp(0.05*x)", 20, 90);
        row("Saturating hyperbola", "-12.0*x/(0.02 + x)", 0, 1);
        row("Hyperbola on a baseline", "5.0 - 9.0/(1 + x/30.0)", 0, 200);
        row("Log-logistic saturation", "90.0*x^2.4/(30.0^2.4 + x^2.4)", 0, 100);
        row("Log-logistic saturation", "90.0*x^9.0/(30.0^9.0 + x^9.0)", 0, 50);
        row("Log-logistic decline", "90.0/(1 + (x/3.0)^0.7)", 0, 100);
        row("Log-logistic curve on a baseline", "-5.0 - 20.0/(1 + (x/0.4)^3.0)", 0, 1);
        row("Logistic curve", "300.0/(1 + exp(-0.03*(x - 1940.0)))", 1790, 1990);
        row("Logistic curve", "300.0/(1 + exp(-0.3*(x - 13.0)))", 0, 11);
        row("Falling logistic curve", "0.9/(1 + exp(2.0*(x + 6.5)))", -9, -4);
        row("Logistic curve on a baseline", "-10.0 - 60.0/(1 + exp(-0.1*(x - 90.0)))", 50, 150);
        row("Gompertz curve", "700.0*exp(-exp(-0.45*(x - 5.5)))", 1, 15);
        row("Gompertz curve on a baseline", "9.0 - 6.0*exp(-exp(-0.2*(x - 1012.0)))", 1000, 1030);
        row("Gaussian peak on a baseline", "-3.0 - 5.0*exp(-((x - 452.0)/9.0)^2/2)", 400, 500);
        row("Difference of two exponentials", "11.0*(exp(-0.08*x) - exp(-1.1*x))", 0, 24);
        row("Double exponential decay", "3.0*exp(-1.9*x) + 0.6*exp(-0.2*x)", 0, 8);
        row("Rising Weibull curve", "70.0*(1 - exp(-(x/30.0)^2.4))", 0, 80);
        row("Four-parameter Weibull curve", "70.0 - 60.0*exp(-(x/50.0)^2.4)", 0, 80);
        row("Inverse Weibull curve", "70.0 - 60.0*exp(-(20.0/x)^1.8)", 0, 80);
        row("Probit curve in the logarithm", "9.0 - 4.0*(1 + erf(log(x/3.0)/0.8))", 0, 10);
        row("Chapman-Richards", "30.0*(1 - exp(-0.05*x))^2.2", 0, 80);
        row("Power times an exponential", "15.0*x^0.3*exp(-0.04*x)", 0, 44);
        row("Brain-Cousens", "(1.0 + 0.9*x)/(1 + (x/2.5)^3.0)", 0, 10);
        row("Linear-plateau", "9.0 - 0.04*min(x, 130.0)", 0, 220);
        row("Quadratic-plateau", "9.0 - 0.0002*min(x - 150.0, 0)^2", 0, 220);
        row("Delayed first-order", "21.0 - 14.0*(1 - exp(-max(x - 44.0, 0)/17.0))", 0, 100);
        row("Baranyi", "9.0 - log(1 + 99999.0/(1 + (exp(0.9*x) - 1)*exp(-3.6)))/log(10)", 0, 24);
    }

    void usualLawsStartInEveryOrientation() {
        QFETCH(const QString, law);
        QFETCH(const double, low);
        QFETCH(const double, high);
        constexpr int count = 12;
        Samples rows{Columns(1)};
        for (int row = 0; row < count; ++row) rows.inputs[0].push_back(std::lerp(low, high, row / (count - 1.0)));
        rows.target = evaluate(formulaIn(QTest::currentDataTag()), rows.inputs, count);
        Budget unlimited;
        const Law& wanted = Catalogue::with()->called(law.toStdString());
        const LawFit fit = startedLaw(wanted, rows, unlimited);
        BLOCKFIT_NEAR(std::sqrt(fit.rss / count) / spreadOf(rows.target), 0.0, 1e-3);
        QVERIFY(wanted.isWrittenAs(wanted.at(fit.values, Expression::variable(0))));
    }

    void aLawWithNeutralNamesIsItsUnnamedCurve() {
        const auto laws = Catalogue::with();
        const Law& law = laws->called("Band-pass");
        const auto found =
            laws->lawWrittenAs(withNeutralNames(law.at(std::array{3.0, 2.0, 5.0}, Expression::variable(0))));
        QCOMPARE(found.value_or(law).name, "");
        QCOMPARE(laws->curveOf(found.value_or(Law())), laws->curveOf(law));
    }

    void aPartOfANameMeansTheOnlyOneThatBeginsWithIt() {
        QCOMPARE(Catalogue::with()->called("hyperbola").name, "Hyperbola on a baseline");
        VERIFY_CONTAINS(messageOf<InputError>([] { (void)Catalogue::with()->called("Hill"); }), "could mean");
    }

    void aParameterThatLostItsMeaningLosesTheName() {
        const Law& law = Catalogue::with()->called("michaelis");
        QVERIFY(law.isWrittenAs(law.at(std::array{3.0, 2.0}, Expression::variable(1))));
        QVERIFY(!law.isWrittenAs(law.at(std::array{3.0, -2.0}, Expression::variable(1))));
        QVERIFY(!law.isWrittenAs(formulaIn("3.0*x/(2.0 + x)")));
    }

    void aParameterGivesWayToAnInputsName() {
        const std::array<std::string, 1> taken = {"k"};
        QCOMPARE(Catalogue::with()->called("Exponential decay").textIn("k", taken), "A*exp(-k_*k)");
    }

    void recognisesASumOfPeaks() {
        const Law sum = sumOfPeaks(Catalogue::with()->called("Lorentzian peak"), 2, 1);
        const auto found = Catalogue::with()->lawWrittenAs(sum.at(std::vector(7, 1.5), Expression::variable(0)));
        QCOMPARE(found.value_or(Law()).name, "Sum of 2 Lorentzian peaks on a baseline");
    }

    void aMistakeNamesItsLine() {
        const auto mistake = [](const char* text) {
            return messageOf<InputError>([&] { (void)Catalogue::with(text); });
        };
        VERIFY_CONTAINS(mistake("# mine\nMine | lab | common | a*x^b\n a linear: size"),
                        "line 2: the next line gives no role for 'b'");
        VERIFY_CONTAINS(mistake("Mine | lab | common | a*x\n a huge: size"), "'huge' is none of linear");
        VERIFY_CONTAINS(mistake("Mine | a*x"), "name | field | standing | formula");
        VERIFY_CONTAINS(mistake("Mine | lab | rare | a*x | tiem usual\n a linear"), "'tiem' is no kind of quantity");
    }
};

BLOCKFIT_TEST(CatalogueTest);
#include "catalogue_test.moc"
