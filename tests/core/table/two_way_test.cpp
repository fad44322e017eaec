#include "tests/core/table/table_checks.h"
#include "tests/support/sheet_files.h"

using namespace blockfit;
using namespace blockfit::testing;

class TwoWayTest : public QObject {
    Q_OBJECT

    const std::string m_body = "1,11,21,41\n2,12,22,42\n";

private slots:
    void isOfferedAndReadOnRequest_data() {
        QTest::addColumn<QByteArray>("bytes");
        QTest::addColumn<QString>("names");
        const auto row = [](const char* name, const std::string& text, const char* names) {
            QTest::newRow(name) << QByteArray::fromStdString(text) << names;
        };
        row("named corner", "rank,10,20,40\n" + m_body, "rank|column");
        row("empty corner", ",10,20,40\n" + m_body, "row|column");
        row("split corner", "speed \\ load,10,20,40\n" + m_body, "speed|load");
        row("named headings", "t,T=10,T=20,T=40\n" + m_body, "t|T");
        row("units", "t,10 °C,20 °C,40 °C\n" + m_body, "t|column");
        row("title", "Table 3\n,Load,,\nrank,10,20,40\n" + m_body, "rank|column");
        row("no corner", "10 20 40\n1 11 21 41\n2 12 22 42\n", "row|column");
        row("decimal commas", "a;10,0;20,0;40,0\n1;11,0;21;41\n2;12;22;42\n", "a|column");
        row("a column of means", "a,10,20,40,mean\n1,11,21,41,24.3\n2,12,22,42,25.3\n", "a|column");
        const auto n = [](double value) { return TestCell{"", value}; };
        row("workbook with a margin",
            xlsxFile({{{}, {}, n(10), n(20), n(40)}, {{}, n(1), n(11), n(21), n(41)}, {{}, n(2), n(12), n(22), n(42)}}),
            "row|column");
    }
    void isOfferedAndReadOnRequest() {
        QFETCH(QByteArray, bytes);
        QFETCH(QString, names);
        const Table plain = readTableBytes(bytes.toStdString());
        QVERIFY(plain.mayBeTwoWay);
        VERIFY_SAYS(joinedSentences(plain.warnings), "two inputs and a value");
        QVERIFY(!readTableBytes(bytes.toStdString(), {.twoWay = false}).mayBeTwoWay);
        QCOMPARE(problemText(defaultProblem(readTableBytes(bytes.toStdString(), {.twoWay = true}))),
                 names.section('|', 0, 0) + "=1,1,1,2,2,2 " + names.section('|', 1) +
                     "=10,20,40,10,20,40 value=11,21,41,12,22,42");
    }

    void aGapCostsOnlyItsCell() {
        const Table table = readTableBytes("n,1,2,3\n1,1,,\n2,2,4,\n3,3,6,9\n", {.twoWay = true});
        QCOMPARE(problemText(defaultProblem(table)), "n=1,2,2,3,3,3 column=1,1,2,1,2,3 value=1,2,4,3,6,9");
        VERIFY_SAYS(joinedSentences(table.guesses), "Left out 3 cells");
    }

    void ordinaryTablesAreLeftAlone() {
        for (const char* top : {"a,b,c,y\n", "a,b,c,y\n,10,20,40\n", "0,10,20,40\n", ",0,1,2\n", "x1,x2,x3,x4\n"})
            QVERIFY2(!readTableBytes(top + m_body).mayBeTwoWay, top);
        const char* labelled = "land,2001,2002,2003\nA,1,2,3\nB,4,5,7\n";
        QVERIFY(!readTableBytes(labelled).mayBeTwoWay);
        VERIFY_SAYS(refusalOf([&] { (void)readTableBytes(labelled, {.twoWay = true}); }), "no two-way table");
    }
};

BLOCKFIT_TEST(TwoWayTest);
#include "two_way_test.moc"
