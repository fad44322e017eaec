#include "core/table/replicates.h"
#include "tests/core/table/table_checks.h"

using namespace blockfit;
using namespace blockfit::testing;

class ReplicatesTest : public QObject {
    Q_OBJECT

    static constexpr const char* scattered = "1,10.5,9.5,10\n2,19,21,20.5\n3,31,29,29.5\n4,39,41,40.5\n5,51,49,49\n";
    static constexpr const char* offset = "1,10,12,14\n2,20,22,25\n3,30,33,35\n4,40,43,46\n5,50,54,57\n";

    static Table settled(const std::string& text, const std::vector<std::string>& typed = {}) {
        return withReplicatesSettled(readTableBytes(text), typed);
    }
    static QString namesOf(const Table& table) { return joinedWords(table.names()); }
    static QString inputsOf(const Table& table, const ColumnChoices& choices = {}) {
        std::vector<std::string> names;
        for (const int input : selectColumns(table, choices).inputs) names.push_back(table.columns[input].name);
        return joinedWords(names);
    }

private slots:
    void stacksClearReplicates_data() {
        QTest::addColumn<QString>("target");
        for (const char* names : {"Rate 1,Rate 2,Rate 3", "Rate1,Rate2,Rate3", "Rate_a,Rate_b,Rate_c", "Rate,Rate,Rate",
                                  "Rate,Rate.1,Rate.2", "Rate,,", "Rate rep 1,Rate rep 2,Rate rep 3",
                                  "Rate (1),Rate (2),Rate (3)", "Rate #01,Rate #02,Rate #03"})
            QTest::newRow(names) << "Rate";
        QTest::newRow("Rate 3,Rate 2,Rate 1") << "Rate";
        QTest::newRow("OD600 1,OD600 2,OD600 3") << "OD600";
        QTest::newRow("v1 [m/s],v2 [m/s],v3 [m/s]") << "v [m/s]";
    }
    void stacksClearReplicates() {
        QFETCH(QString, target);
        const TableProblem made = defaultProblem(settled(fmt::format("S,{}\n{}", QTest::currentDataTag(), scattered)));
        QCOMPARE(problemText(made), "S=1,1,1,2,2,2,3,3,3,4,4,4,5,5,5 " + target +
                                        "=10.5,9.5,10,19,21,20.5,31,29,29.5,39,41,40.5,51,49,49");
        VERIFY_SAYS(joinedSentences(made.notes), "stacked as replicates");
    }

    void offersToStackLikelyOnes_data() {
        QTest::addColumn<QString>("rows");
        QTest::newRow("t,T1,T2,T3") << offset;
        QTest::newRow("t,Ann,Bo,Cy") << scattered;
        QTest::newRow("t,Day 1,Day 2,Day 3") << scattered;
        QTest::newRow("time,A1,B1,C1") << "1,1,9,4\n2,2,7,1\n3,3,8,2\n4,5,2,7\n5,6,1,3\n";
    }
    void offersToStackLikelyOnes() {
        QFETCH(QString, rows);
        const std::string text = fmt::format("{}\n{}", QTest::currentDataTag(), rows.toStdString());
        const Table table = settled(text);
        QVERIFY(table.mayHoldReplicates);
        QCOMPARE(selectColumns(table).inputs, std::vector{0});
        QCOMPARE(selectColumns(table, {.inputs = {"2"}}).inputs, std::vector{1});
        QCOMPARE(readTableBytes(text, {.replicates = true}).rows(), 15U);
        QCOMPARE(selectColumns(withReplicatesSettled(readTableBytes(text, {.replicates = false}))).inputs.size(), 3U);
    }

    void leavesNumberedInputsAlone() {
        QCOMPARE(inputsOf(settled(std::string("t,x1,x2,y\n") + "1,10,11,3\n2,21,20,9\n3,30,31,1\n4,41,40,7\n")),
                 "t x1 x2");
        QCOMPARE(inputsOf(settled("r,m1,m2\n1,4,9\n2,8,2\n3,1,7\n4,6,3\n5,2,8\n")), "r m1");
        QCOMPARE(inputsOf(settled("T1,T2\n10,11\n21,20\n30,31\n41,40\n")), "T1");
    }

    void aDifferenceThatFollowsAColumnIsNoNoise() {
        const std::string text = "Q,T1,T2\n2,11,10\n-4,30,32\n6,53,50\n-2,20,21\n4,42,40\n-6,60,63\n";
        QCOMPARE(inputsOf(settled(text)), "Q T1");
        const Table beside = withReplicatesSettled(readTableBytes(std::string("Q,T1,T2,T3\n") + scattered), {}, "Q");
        QCOMPARE(inputsOf(beside, {.target = "Q"}), "T1 T2 T3");
    }

    void neverPoolsDifferentUnits() {
        const std::string text = std::string("S,v1 [mM/s],v2 [µM/s],v3 [mM/s]\n") + scattered;
        VERIFY_SAYS(messageOf<InputError>([&] { (void)readTableBytes(text, {.replicates = true}); }), "units differ");
        const std::string rows = "1,2\n2,4\n3,6\n4,8\n5,10\n";
        const auto runsIn = [&](const char* unit) {
            return readTableBytes(fmt::format("Run 1\nI,U\nA,V\n{0}\nRun 2\nI,U\nA,{1}\n{0}", rows, unit)).rows();
        };
        QCOMPARE(runsIn("V"), 10U);
        QCOMPARE(runsIn("mV"), 5U);
    }

    void keepsAReplicateThatTheUserNames() {
        const std::string text = std::string("S,Rate 1,Rate 2,Rate 3\n") + scattered;
        for (const char* typed : {"rate 2", "3", "Rate_1 = a*S"}) QCOMPARE(settled(text, {typed}).rows(), 5U);
        QCOMPARE(inputsOf(settled(text, {"Rate 2"}), {.target = "Rate 2"}), "S");
        QCOMPARE(settled(text, {"Rate", "a*S"}).rows(), 15U);
        QCOMPARE(settled("dose,rep 1,rep 2,SE\n1,2,3,0.5\n2,4,6,1\n", {"dose"}).rows(), 4U);
    }

    void stacksLeadingReplicatesOnlyIfTheirQuantityIsNamed() {
        const std::string text = "v1,v2,S\n10,11,1\n21,20,2\n30,31,3\n41,40,4\n";
        QCOMPARE(inputsOf(settled(text)), "v1 v2");
        QCOMPARE(inputsOf(settled(text, {"v"}), {.target = "v"}), "S");
        QCOMPARE(inputsOf(settled(text, {"v1"}), {.target = "v1"}), "S");
    }

    void keepsGapsLimitsLabelsAndLines() {
        const Table table = settled("lot,S,rep 1,rep 2,Mean,SD\n1.10,1,<0.5,0.75,0.6,0.1\n1.10,2,,2,2,0\n"
                                    "1.1,3,3.25,>=9,3,0.2\n1.1,4,4.5,4,4.2,0.3\n");
        QCOMPARE(namesOf(table), "lot S rep replicate");
        QCOMPARE(joinedWords(table.labelsIn(0)), "1.10 1.10 1.10 1.1 1.1 1.1 1.1");
        QCOMPARE(table.lines, (std::vector<std::uint32_t>{2, 2, 3, 4, 4, 5, 5}));
        QCOMPARE(table.cells(2), (std::vector<std::string>{"1.10", "2", "2", "rep 2"}));
        const std::vector<CensoredCell>& limits = table.columns[2].censored;
        QCOMPARE(limits.size(), 2U);
        QVERIFY(limits[0].row == 0 && limits[0].side == Censoring::Below && limits[0].limit == 0.5);
        QVERIFY(limits[1].row == 4 && limits[1].side == Censoring::Above);
        VERIFY_SAYS(joinedSentences(table.guesses), "'Mean' and 'SD': computed from the replicates");
    }

    void stacksEachOfSeveralSets() {
        const Table table =
            settled("dose,wt 1,wt 2,ko 1,ko 2\n1,10,11,6,5\n2,21,20,10,11\n3,30,31,16,15\n4,41,40,20,21\n");
        QCOMPARE(namesOf(table), "dose wt ko replicate");
        QCOMPARE(inputsOf(table), "dose");
        const Table paired = settled("t1,y1,t2,y2\n1,5,1.1,6\n2.1,11,2,10\n3,15,3.1,16\n4.1,21,4,20\n");
        QCOMPARE(problemText(defaultProblem(paired)), "t=1,1.1,2.1,2,3,3.1,4.1,4 y=5,6,11,10,15,16,21,20");
    }

    void stacksUnderMergedHeadings() {
        const Table table =
            settled(",wt,,ko,\ndose,1,2,1,2\n1,10,11,6,5\n2,21,20,10,11\n3,30,31,16,15\n4,41,40,20,21\n");
        QCOMPARE(problemText(defaultProblem(table)), "dose=1,1,2,2,3,3,4,4 ko=6,5,10,11,16,15,20,21");
    }

    void offersAPairOfAnyNamesOnlyAlongACurve() {
        QCOMPARE(inputsOf(settled("S,Ann,Bo\n1,10,11\n2,21,20\n3,30,31\n4,41,40\n5,50,51\n")), "S");
        QCOMPARE(inputsOf(settled("a,b,y\n1,30,31\n-1,11,10\n1,50,51\n-1,21,20\n1,40,41\n")), "a b");
    }

    void stacksErrorBarsWithTheirValues() {
        const Table table = settled("x,y 1,y_err 1,y 2,y_err 2\n1,10,1,11,2\n2,21,2,20,1\n3,30,1,31,3\n4,41,3,40,1\n");
        QCOMPARE(table.columns.at(selectColumns(table).weightColumn).values,
                 (std::vector<double>{1, 2, 2, 1, 1, 3, 3, 1}));
    }

    void refusesToStackOneColumn() {
        VERIFY_SAYS(refusalOf([] { (void)readTableBytes("x,y\n1,2\n2,3\n", {.replicates = true}); }), "no replicates");
    }
};

BLOCKFIT_TEST(ReplicatesTest);
#include "replicates_test.moc"
