#include "tests/core/table/table_checks.h"
#include "tests/support/sheet_files.h"

using namespace blockfit;
using namespace blockfit::testing;

/// Tables that run along rows, files of several tables, and instruments' own layouts.
class ArrangementTest : public QObject {
    Q_OBJECT

    static QString read(const std::string& bytes, const ReadOptions& options = {}) {
        return problemText(defaultProblem(readTableBytes(bytes, options)));
    }
    static std::string workbookOf(const QString& text) {
        TestGrid grid;
        for (const QString& line : text.split('\n')) {
            grid.emplace_back();
            for (const QString& cell : line.split(',')) {
                bool number = false;
                const double value = cell.toDouble(&number);
                grid.back().push_back({cell.toStdString(), number ? std::optional(value) : std::nullopt});
            }
        }
        return xlsxFile(grid);
    }

    static constexpr const char* twoTables =
        "AREA\tQUANT\t0.07\tArea\nREST\tTABLE\t5\n\tPt\tT\tV\n\t#\ts\tmV\n"
        "\t0\t1\t0.1\n\t1\t2\t0.2\n\t2\t3\t0.4\n\t3\t4\t0.3\n\t4\t5\t0.5\n"
        "RANGE\tQUANT\t8\tRange\nCURVE\tTABLE\t4\n\tPt\tT\tOver\tIm\n\t#\ts\tbits\tmA\n"
        "\t0\t0.5\t...\t9\n\t1\t1\t...\t7\n\t2\t1.5\t...\t6\n\t3\t2\t...\t5.5\n";

private slots:
    void readsVariablesAlongRows_data() {
        QTest::addColumn<QByteArray>("bytes");
        const auto row = [](const char* name, const std::string& text) {
            QTest::newRow(name) << QByteArray::fromStdString(text);
        };
        row("plain", "t,1,2,3,4,5\ny,2.5,4,6,8,11\n");
        row("spaces", "t 1 2 3 4 5\ny 2.5 4 6 8 11\n");
        row("decimal commas", "t;1;2;3;4;5\ny;2,5;4;6;8;11\n");
        row("units", "t,s,1,2,3,4,5\ny,mm,2.5,4,6,8,11\n");
        row("margins", ",,,\n,t,1,2,3,4,5,\n,y,2.5,4,6,8,11,\n");
        row("gaps and limits", "t,1,2,2.5,3,4,5,6\ny,2.5,4,,6,8,11,OVER\n");
        row("plate reader", "Device: reader\nDate:,2026-03-10\nCycles,,,5\n\nCycle Nr.,1,2,3,4,5\nt,1,2,3,4,5\n"
                            "y,2.5,4,6,8,11\n\nEnd Time:,2026-03-10 21:02:11\n");
        row("totals", "t,1,2,3,4,5\ny,2.5,4,6,8,11\nTotal,3.5,6,9,12,16\n");
        row("workbook", workbookOf("Run 4\nt,1,2,3,4,5\ny,2.5,4,6,8,11"));
    }
    void readsVariablesAlongRows() {
        QFETCH(QByteArray, bytes);
        QCOMPARE(read(bytes.toStdString()), "t=1,2,3,4,5 y=2.5,4,6,8,11");
        VERIFY_SAYS(joinedSentences(readTableBytes(bytes.toStdString()).guesses), "each variable along a row");
    }

    void keepsLimitsAndErrorBarsAlongRows() {
        const Table table = readTableBytes("x,1,2,3,4,5\nx_err,0.1,0.1,0.2,0.1,0.1\ny,<0.5,4,6,8,11\n");
        QCOMPARE(table.columns[2].censored.at(0).limit, 0.5);
        QCOMPARE(selectColumns(table).inputErrorBars, (std::map<int, int>{{0, 1}}));
    }

    void offersToTransposeWhereThatIsUnclear() {
        const std::string text = "a,3,1,4,1,5\nb,9,2,6,5,3\nc,5,8,9,7,9\nd,3,2,3,8,4\n";
        QVERIFY(readTableBytes(text).mayBeTransposed);
        QVERIFY(!readTableBytes(text, {.transposed = false}).mayBeTransposed);
        QCOMPARE(read(text, {.transposed = true}), "a=3,1,4,1,5 b=9,2,6,5,3 c=5,8,9,7,9 d=3,2,3,8,4");
    }

    void transposesUnderLabelsOnlyIfAsked() {
        const std::string text = "id,p,q,r,s,u\nx,1,2,3,4,5\ny,2,4,6,8,11\n";
        QCOMPARE(readTableBytes(text).rows(), 2U);
        VERIFY_SAYS(refusalOf([&] { read(text); }), "transpose");
        QCOMPARE(read(text, {.transposed = true}), "x=1,2,3,4,5 y=2,4,6,8,11");
        VERIFY_SAYS(refusalOf([] { read("x,y\n1,2\n", {.transposed = true}); }), "no transposed table");
    }

    void takesNoSettingsForATransposedTable() {
        QCOMPARE(read("Gain,1,2,4,8\nOffset,0,0,1,0\n\nx,y\n1,2\n2,4\n3,6\n4,9\n"), "x=1,2,3,4 y=2,4,6,9");
    }

    void choosesAmongTransposedTables() {
        const std::string text = "OD\nt,1,2,3,4\ny,2,4,6,9\n\nGFP\nt,1,2,3,4\ny,7,5,4,2\n";
        QCOMPARE(readTableBytes(text).tables, (std::vector<std::string>{"OD", "GFP"}));
        QCOMPARE(read(text, {.table = "gfp"}), "t=1,2,3,4 y=7,5,4,2");
    }

    void choosesATable() {
        const Table first = readTableBytes(twoTables);
        QCOMPARE(first.tables, (std::vector<std::string>{"REST", "CURVE"}));
        QCOMPARE(problemText(defaultProblem(first)), "T=1,2,3,4,5 V=0.1,0.2,0.4,0.3,0.5");
        VERIFY_SAYS(joinedSentences(first.warnings), "'REST' on lines 3 to 9 and 'CURVE' on lines 12 to 17");
        for (const ReadOptions& options : {ReadOptions{.table = "curve"}, ReadOptions{.table = "2"},
                                           ReadOptions{.sheet = "CURVE"}, ReadOptions{.wantedColumns = {"Im"}}}) {
            QCOMPARE(read(twoTables, options), "T=0.5,1,1.5,2 Im=9,7,6,5.5");
            QCOMPARE(readTableBytes(twoTables, options).lines[0], 14U);
        }
        VERIFY_SAYS(refusalOf([] { read(twoTables, {.table = "3"}); }), "The tables are 'REST'");
        VERIFY_SAYS(refusalOf([] { read("x,y\n1,2\n", {.table = "2"}); }), "Only one was found");
    }

    void choosesATableOfASheet() {
        const std::string bytes = workbookOf("x,y\n1,2\n2,4\n3,6\n4,9\n\nu,v,w\n1,5,2\n2,3,3\n3,8,5\n4,1,7");
        QCOMPARE(read(bytes, {.table = "2"}), "u=1,2,3,4 v=5,3,8,1 w=2,3,5,7");
    }

    void joinsTablesWithTheSameNamesUnlessOneIsChosen() {
        const std::string text = "Run A\nx,y\n1,2\n2,4\n3,6\n4,9\n\nRun B\nx,y\n1,3\n2,6\n3,9\n4,13\n";
        QCOMPARE(readTableBytes(text).rows(), 8U);
        VERIFY_SAYS(joinedSentences(readTableBytes(text).warnings), "were read as one");
        QCOMPARE(read(text, {.table = "Run B"}), "x=1,2,3,4 y=3,6,9,13");
    }

    void splitsNoTableAtAFailedReading() {
        const Table table = readTableBytes("x,y\n1,2\n2,4\n3,6\n4,9\nlost,timeout\n5,3\n6,6\n7,9\n8,13\n");
        QVERIFY(table.tables.empty());
        QCOMPARE(table.rows(), 8U);
    }

    void refusesPackedSpectraByName() {
        const std::string head = "##TITLE=A\n##JCAMP-DX=4.24\n";
        VERIFY_SAYS(refusalOf([&] { read(head + "##XYDATA=(X++(Y..Y))\n1620 418 337\n1621 373 430\n"); }), "JCAMP-DX");
        QCOMPARE(readTableBytes(head + "##XYPOINTS=(XY..XY)\n1, 4\n2, 3\n3, 7\n##END=\n").rows(), 3U);
    }

    void saysThatAnInputCountsSamples() {
        const std::string rows = "0,-1.18,\n1,-1.20,\n2,-1.22,\n3,-1.28,\n4,-1.24,\n";
        for (const char* head : {"X,CH1,Start,Increment,\nSequence,Volt,-6.0e-04,2.0e-06\n",
                                 "Start time,-6e-4\nSample interval [s],2e-6\n\nX,CH1\n"})
            VERIFY_SAYS(joinedSentences(readTableBytes(head + rows).warnings), "as -0.0006 + 2e-06*");
        QVERIFY(readTableBytes("X,CH1\n" + rows).warnings.empty());
    }
};

BLOCKFIT_TEST(ArrangementTest);
#include "arrangement_test.moc"
