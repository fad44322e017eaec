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
        const std::map<Role, double> usual = {
            {Role::Linear, 2.3},  {Role::Amount, 3.1}, {Role::Rate, 0.37},     {Role::Scale, 2.7},
            {Role::Barrier, 7.5}, {Role::Place, 4.4},  {Role::Onset, -1.3},    {Role::Limit, 11.7},
            {Role::Delay, 1.6},   {Role::Width, 1.3},  {Role::Power, 1.7},     {Role::Exponent, 0.63},
            {Role::Number, 2.6},  {Role::Share, 0.3},  {Role::Frequency, 2.1}, {Role::Phase, 0.4}};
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
            if (!law.isWrittenAs(planted) || !(std::sqrt(fit.rss / 60) < 1e-3 * spreadOf(rows.target)))
                missed << law.name.c_str();
        }
        QCOMPARE(missed.join("; "), "");
        QVERIFY(Catalogue::with()->laws().size() > 100);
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
    }
};

BLOCKFIT_TEST(CatalogueTest);
#include "catalogue_test.moc"
