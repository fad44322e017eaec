#include "core/laws/course.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

class CourseTest : public QObject {
    Q_OBJECT

private slots:
    void describesACurve_data() {
        QTest::addColumn<QString>("text");
        QTest::newRow("2 - x") << "Falls steadily";
        QTest::newRow("exp(-x) - 5") << "Falls and levels off";
        QTest::newRow("sqrt(1 + x)") << "Rises, more slowly towards the end";
        QTest::newRow("x^2") << "Rises, faster towards the end";
        QTest::newRow("tanh(x - 5)") << "Rises in an S and levels off";
        QTest::newRow("x*exp(-x/3.2)") << "Rises to a peak near 3.2, then falls";
        QTest::newRow("(y - 4)^2") << "Falls to a minimum near 4, then rises";
        QTest::newRow("sin(pi*x/4)") << "Rises to a peak near 2, falls to a minimum near 6, then rises again";
        QTest::newRow("sin(3*x)") << "Rises and falls several times";
        QTest::newRow("log(x - 5)") << "";
        QTest::newRow("x*y") << "";
    }

    void describesACurve() {
        QFETCH(const QString, text);
        QCOMPARE(CurveCourse(formulaIn(QTest::currentDataTag()), 0, 10).text().c_str(), text);
    }

    void oneFlankIsNoTurn() {
        const Expression peak = formulaIn("exp(-x^2/2)");
        QVERIFY(CurveCourse(peak, -1, 3).turns());
        QVERIFY(!CurveCourse(peak, -0.1, 3).turns());
        QVERIFY(!CurveCourse(peak, 0.5, 3).turns());
    }
};

BLOCKFIT_TEST(CourseTest);
#include "course_test.moc"
