#include "core/table/csv_writer.h"
#include "core/table/exclusions.h"
#include "core/table/labels.h"
#include "core/table/recipe_steps.h"
#include "tests/core/table/table_checks.h"

using namespace blockfit;
using namespace blockfit::testing;

class LabelsTest : public QObject {
    Q_OBJECT

    static std::vector<std::string> split(const QString& labels) {
        std::vector<std::string> texts;
        for (const QString& label : labels.split('|')) texts.push_back(label.toStdString());
        return texts;
    }
    /// Three rows for each label.
    static std::string groupedTable(const QString& labels) {
        std::string text = "g,x,y\n";
        for (int slope = 1; const std::string& label : split(labels)) {
            for (int x = 1; x <= 3; ++x) text += fmt::format("{},{},{}\n", label, x, slope * x + 0.25);
            ++slope;
        }
        return text;
    }

private slots:
    void keepsEachGroupAsWritten_data() {
        QTest::addColumn<QString>("note");
        QTest::newRow("1.1|1.2|1.10|1.20") << "how a number is written: '1.1";
        QTest::newRow("1E1|1E2|10E0") << "how a number is written";
        QTest::newRow("20240101000000001|20240101000000002") << "";
        QTest::newRow("1|2|3|ctl") << "";
        QTest::newRow("1|2|3|3A") << "";
        QTest::newRow("ctl|#1|#2|wt") << "'#1' on line 5 was read as a label";
        QTest::newRow("#1|#2|#3|wt") << "not as a comment";
        QTest::newRow("ctl|% max|!ref|#ref2") << "not as a comment";
        QTest::newRow("blank|a|b|std") << "'std' were read as data";
        QTest::newRow("low|min|max|total") << "'total' were read as data";
        QTest::newRow("wt|wt.|ko") << "punctuation";
        QTest::newRow("wt|WT|ko") << "differ only in case: '";
        QTest::newRow("caf\u00E9|cafe\u0301") << "how an accent is stored";
    }
    void keepsEachGroupAsWritten() {
        QFETCH(QString, note);
        const QString labels = QString::fromUtf8(QTest::currentDataTag());
        const Table table = readTableBytes(groupedTable(labels));
        const TableProblem made = defaultProblem(table, {.group = "g"});
        const std::vector<std::string> wanted = split(labels);
        QCOMPARE(made.rows.size(), 3 * wanted.size());
        for (std::size_t row = 0; row < made.rows.size(); ++row) {
            const auto group = static_cast<std::size_t>(made.problem.samples.inputs.back()[row]);
            QCOMPARE(made.problem.inputs.back().groups.at(group), wanted[row / 3]);
            QCOMPARE(QString::fromStdString(csvRow(table, row)).remove('"').section(',', 0, 0).toStdString(),
                     wanted[row / 3]);
        }
        VERIFY_SAYS(joinedSentences(made.notes), note);
    }

    void leavesOutRowsThatWereCommentedOut() {
        QCOMPARE(readTableBytes(groupedTable("a|b") + "#a,4,9\n#a,5,9\n# c,1,2\n# c,2,3\n#d,1,1\n").rows(), 6U);
        QCOMPARE(readTableBytes(groupedTable("1|2") + "#3,1,2\n#3,2,3\n").rows(), 6U);
        QCOMPARE(readTableBytes(groupedTable("2024-01-01|2024-01-02") + "#2024-01-03,1,2\n").rows(), 6U);
    }

    void findsAMarkedLabelFarDown() {
        std::string text = "g,x,y\n";
        for (int row = 0; row < 10'000; ++row) text += "a,1,2\n";
        QCOMPARE(readTableBytes(text + "#1,1,2\n").rows(), 10'001U);
    }

    void leavesOutStatisticsUnderAGroupCalledStd() {
        QCOMPARE(readTableBytes(groupedTable("a|std") + "Mean,2,3\n").rows(), 6U);
    }

    void keepsLimitsOnTheirRowsBelowASubtotal() {
        const Table table = readTableBytes("n,x,y\na,1,2\nb,2,3\nSubtotal,3,5\nc,3,<1\nd,4,5\n");
        QCOMPARE(table.columns[2].censored.at(0).row, 2U);
    }

    void givesAMissingNumberNoLabel() {
        const Table table = readTableBytes("g,y\n1.50,1\nNA,2\n-999,3\n2,4\n", {.missing = {"-999"}});
        QCOMPARE(table.labelsIn(0), split("1.50|||2"));
    }

    void findsAnExcludedRowWhoseNumbersWereRespelled() {
        const std::vector<std::uint32_t> second = {1};
        RecipeStep step = stepsExcluding(readTableBytes("x,y\n1,2\n2.50,3\n"), 0, second).at(0);
        locateRows(readTableBytes("x,y\n2.5,3.0\n1,2\n"), step);
        QCOMPARE(step.rows.at(0).line, 2U);
    }

    void matchesNewLabels_data() {
        QTest::addColumn<QString>("known");
        QTest::addColumn<QString>("labels");
        QTest::addColumn<QString>("places");
        QTest::newRow("as written") << "1.1|1.10|wt"
                                    << "1.10|1.1|wt|WT"
                                    << "1 0 2 nan";
        QTest::newRow("as the only such number") << "1|2.5|10"
                                                 << "1.0|2,5|1E1|3"
                                                 << "0 1 2 nan";
        QTest::newRow("two such numbers") << "1.1|1.10"
                                          << "1.100"
                                          << "nan";
        QTest::newRow("thousands") << "500|1000"
                                   << "1,000"
                                   << "1";
        QTest::newRow("percentages") << "0.05|0.1"
                                     << "5%|10%"
                                     << "0 1";
        QTest::newRow("a unit on all") << "5|10"
                                       << "5 mM|10 mM"
                                       << "0 1";
        QTest::newRow("a letter on one") << "2|3"
                                         << "2|3A"
                                         << "0 nan";
        QTest::newRow("another unit") << "5 mM|10 mM"
                                      << "5 nM"
                                      << "nan";
        QTest::newRow("serial numbers") << "20240101000000001|7"
                                        << "20240101000000002"
                                        << "nan";
        QTest::newRow("serial numbers, stored rounded") << "2.0240101e+16|7"
                                                        << "20240101000000001"
                                                        << "0";
    }
    void matchesNewLabels() {
        QFETCH(QString, known);
        QFETCH(QString, labels);
        QFETCH(QString, places);
        QCOMPARE(QString::fromStdString(fmt::format("{}", fmt::join(placesOfLabels(split(labels), split(known)), " "))),
                 places);
    }
};

BLOCKFIT_TEST(LabelsTest);
#include "labels_test.moc"
