#include "core/project/project_file.h"
#include "core/workbench/workbench.h"
#include "tests/cli/cli_runner.h"

using namespace blockfit;
using namespace blockfit::testing;

class TestMerge : public QObject {
    Q_OBJECT

    CliFolder m_folder;

    [[nodiscard]] Outcome merged(const QString& first, const QString& second) const {
        const QString search = "discover law.csv --time 600 --max-evaluations 3000 ";
        (void)m_folder.cli(search + first + " --save first.blockfit");
        (void)m_folder.cli(search + second + " --save second.blockfit");
        return m_folder.cli("merge first.blockfit second.blockfit --save both.blockfit");
    }

private slots:
    void keepsEveryProjectsConstraints() {
        QCOMPARE(merged("--increasing a --within 0:", "--max-size 5 --increasing b --within :500 --no-poles").code, 0);
        const Equation both = openEquation(m_folder / "both.blockfit");
        const Knowledge& known = both.problem->knowledge;
        QVERIFY(known.increasing == std::vector<std::string>({"a", "b"}));
        QVERIFY(known.target == ValueRange(0, 500));
        QVERIFY(known.noPoles);
        QVERIFY(both.model().expression.size() <= 5);
    }

    void refusesConflicts_data() {
        QTest::addColumn<QString>("first");
        QTest::addColumn<QString>("second");
        QTest::addColumn<QString>("cause");
        QTest::newRow("directions") << "--increasing c"
                                    << "--decreasing c"
                                    << "both rise and fall";
        QTest::newRow("ranges") << "--within 0:10"
                                << "--within 20:"
                                << "do not overlap";
        QTest::newRow("errors") << "--errors absolute"
                                << "--errors relative"
                                << "kinds of errors";
        QTest::newRow("partial formulas") << ""
                                          << "--partial a*f(b)+k"
                                          << "partial formula";
    }

    void refusesConflicts() {
        QFETCH(QString, first);
        QFETCH(QString, second);
        QFETCH(QString, cause);
        const Outcome outcome = merged(first, second);
        QCOMPARE(outcome.code, 2);
        VERIFY_CONTAINS(outcome.err, "second.blockfit cannot be merged");
        VERIFY_CONTAINS(outcome.err, cause);
    }
};

BLOCKFIT_TEST(TestMerge);
#include "merge_test.moc"
