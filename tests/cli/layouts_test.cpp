#include "tests/cli/cli_runner.h"

using namespace blockfit;
using namespace blockfit::testing;

/// Labels and layouts, from the flags to the fitted numbers.
class LayoutsTest : public QObject {
    Q_OBJECT

    CliFolder m_folder;
    static constexpr const char* replicates = "S,Rate 1,Rate 2\n1,2.5,1.5\n2,3.5,4.5\n3,6.5,5.5\n4,7.5,8.5\n";

    [[nodiscard]] double slope(const QString& arguments, std::string_view table) const {
        return m_folder.json("fit - " + arguments, table)["parameters"]["k"]["value"].toDouble();
    }

private slots:
    void stacksReplicatesForAFitButNotForPredict() {
        QCOMPARE(m_folder.json("fit - --form=k*S --save stacked.blockfit", replicates)["rows"].toInt(), 8);
        QCOMPARE(m_folder.json("fit - --form=k*S --recipe stacked.blockfit", replicates)["rows"].toInt(), 8);
        QCOMPARE(m_folder.cli("predict stacked.blockfit -", replicates).out.count('\n'), 5);
    }

    void fitsOneReplicateIfItIsNamed() {
        const QString named = "fit - --form=k*S --target \"Rate 1\" --save one.blockfit";
        QCOMPARE(m_folder.json(named, replicates)["rows"].toInt(), 4);
        VERIFY_CONTAINS(m_folder.cli(named, replicates).err, "with --replicates");
        QCOMPARE(m_folder.json("fit - --form=k*S --recipe one.blockfit", replicates)["rows"].toInt(), 4);
        QCOMPARE(m_folder.json("fit - --form=k*S --no-replicates", replicates)["rows"].toInt(), 4);
    }

    void choosesATableByNumberOrByItsTarget() {
        const char* tables = "x,y\n1,2\n2,4\n3,6\n4,8\n\nx,z\n1,3\n2,6\n3,9\n4,12\n";
        QCOMPARE(slope("--form=k*x", tables), 2.0);
        QCOMPARE(slope("--form=k*x --table 2", tables), 3.0);
        QCOMPARE(slope("--form=k*x --target z", tables), 3.0);
    }

    void offersToTranspose() {
        const char* table = "a,3,1,4,1,5\nb,9,2,6,5,3\nc,5,8,9,7,9\nd,6,2,8,2,10\n";
        VERIFY_CONTAINS(m_folder.cli("discover - --max-evaluations 1", table).err, "with --transpose");
        QCOMPARE(slope("--form=k*a --transpose", table), 2.0);
    }

    void predictsForLabelsAsWritten() {
        const char* table = "lot,x,y\n1.1,1,1\n1.1,2,2\n1.1,3,3\n1.10,1,5\n1.10,2,10\n1.10,3,15\n";
        for (const QString steps : {"", " --where \"x > 0\""}) {
            QCOMPARE(m_folder.cli("fit - --form=k*x --group lot --by-group k --save lots.blockfit" + steps, table).code,
                     0);
            QCOMPARE(m_folder.cli("predict lots.blockfit -", "lot,x\n1.10,2\n1.1,2\n").out,
                     "lot,x,predicted y\n1.10,2,10\n1.1,2,2\n");
        }
    }

    void takesTheErrorBarsOfAnInput() {
        const char* table = "x,y,wobble\n1,2,0.1\n2,4,0.2\n3,6,0.1\n4,8,0.3\n";
        QCOMPARE(slope("--form=k*x --input-error-bars x=wobble", table), 2.0);
        VERIFY_CONTAINS(m_folder.cli("fit - --form=k*x --input-error-bars wobble", table).err, "INPUT=COLUMN");
    }
};

BLOCKFIT_TEST(LayoutsTest);
#include "layouts_test.moc"
