#include "core/laws/quantity_kind.h"
#include "core/units/unit.h"
#include "tests/support/test_registry.h"

using namespace blockfit;

class QuantityKindTest : public QObject {
    Q_OBJECT

private slots:
    void readsAHeader_data() {
        QTest::addColumn<QString>("kind");
        QTest::addColumn<QStringList>("names");
        const auto row = [](const char* kind, const QStringList& names) {
            QTest::newRow(*kind == 0 ? "unknown" : kind) << kind << names;
        };
        row("time", {"Time_h", "days", "t", "x [min]", "time after dose", "incubationTime", "Year", "T (s)"});
        row("age", {"Age", "age_days", "age [yr]", "age of tree"});
        row("dose", {"dose", "Dose (mg/kg)", "dose [mg]", "dose_per_day", "herbicide"});
        row("concentration", {"conc", "S [mM]", "drug concentration", "conc (mg/L)", "c_mM"});
        row("substrate", {"[S]", "substrate", "Substrate conc [mM]"});
        row("nutrient", {"fertilizer", "N rate (kg/ha)", "nitrogen"});
        row("log-dose", {"logDose", "log10(conc)", "logconc", "ln_dose", "log[S]", "pH"});
        row("log-count", {"log10_count", "log CFU", "log10N"});
        row("logarithm", {"log x", "lnWeight"});
        row("temperature", {"tempC", "T [K]", "T/°C", "soil temperature", "T_K"});
        row("pressure", {"pressure", "P_kPa", "p [bar]"});
        row("stress", {"stress [MPa]"});
        row("frequency", {"f [Hz]", "freq"});
        row("shear-rate", {"shear rate [1/s]", "shear_rate"});
        row("wavelength", {"wavelength [nm]"});
        row("size", {"body_weight", "Length (cm)", "m [kg]", "area"});
        row("density", {"plant density", "density [1/m^2]"});
        row("signal", {"optical density"});
        row("angle", {"i [deg]", "angle"});
        row("voltage", {"U [mV]"});
        row("rank", {"Rank"});
        row("rate", {"rate", "v [µM/s]", "growth rate [1/h]"});
        row("other", {"1/T", "inverse temperature", "sqrt_time"});
        row("", {"x", "x1", "T", "S", "x_min", "percentile", "stage", "template", "timer", "login", "log", "Höhe", ""});
    }

    void readsAHeader() {
        QFETCH(const QString, kind);
        QFETCH(const QStringList, names);
        for (const QString& name : names) {
            const std::string text = name.toStdString();
            QCOMPARE(name + ": " + std::string(QuantityKind::of(text, unitInName(text)).name()).c_str(),
                     name + ": " + kind);
        }
    }

    void aUnitOverrulesAName() { QCOMPARE(QuantityKind::of("temp", "s"), QuantityKind::called("time")); }

    void kindsNest() {
        QVERIFY(QuantityKind::called("substrate").isA(QuantityKind::called("dose")));
        QVERIFY(!QuantityKind::called("dose").isA(QuantityKind::called("substrate")));
        QVERIFY(!QuantityKind::called("log-dose").isA(QuantityKind::called("dose")));
        QVERIFY(!QuantityKind().isA(QuantityKind::called("time")));
    }
};

BLOCKFIT_TEST(QuantityKindTest);
#include "quantity_kind_test.moc"
