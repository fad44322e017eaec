#include "tests/core/table/table_checks.h"
#include "tests/support/workbook_parts.h"

using namespace blockfit;
using namespace blockfit::testing;

class WorkbookTest : public QObject {
    Q_OBJECT

    static std::string inlineText(const std::string& text) {
        return "<c t='inlineStr'><is><t>" + text + "</t></is></c>";
    }

    /// From B3 on, with formatted but empty cells around it.
    static std::string dataRows(int factor) {
        std::string xml = "<row r='1'>" + inlineText("Run 7, \"hot\"") +
                          "</row><row r='3'><c r='B3' t='s'><v>0</v></c><c t='s'><v>1</v></c></row>";
        for (int i = 1; i <= 5; ++i)
            xml +=
                fmt::format("<row r='{0}'><c r='B{0}'><v>{1}.1230000000000000001</v></c><c><f>B{0}</f><v>{2}</v></c><c "
                            "r='H{0}' s='3'/></row>",
                            i + 3, i, factor * i);
        return xml + "<row r='900'><c r='A900' s='1'/></row>";
    }

    const std::string m_book = zipBytes(workbookParts({{"Notes", "<row>" + inlineText("See the next sheet") + "</row>"},
                                                       {"Old", dataRows(7), "hidden"},
                                                       {"Φύλλο", dataRows(2)},
                                                       {"Blank", ""}}),
                                        ZIP_CM_DEFLATE);

    static Table readRows(const std::string& rows) { return readTableBytes(zipBytes(workbookParts({{"Data", rows}}))); }

private slots:
    void readsTheFirstSheetOfNumbers() {
        const Table table = readTableBytes(m_book);
        QCOMPARE(problemText(defaultProblem(table)), "x=1.123,2.123,3.123,4.123,5.123 y=2,4,6,8,10");
        QCOMPARE(table.sheets, (std::vector<std::string>{"Notes", "Old", "Φύλλο", "Blank"}));
        QCOMPARE(table.lines[0], 4U);
        QVERIFY(table.warnings.empty());
        VERIFY_SAYS(joinedSentences(table.guesses), "'Φύλλο' was read");
    }

    void choosesASheet() {
        QCOMPARE(readTableBytes(m_book, {.sheet = "old"}).columns[1].values[0], 7.0);
        QCOMPARE(readTableBytes(m_book, {.sheet = "2"}).used.sheet, "Old");
        VERIFY_SAYS(refusalOf([&] { (void)readTableBytes(m_book, {.sheet = "5"}); }), "'Notes', 'Old'");
        VERIFY_SAYS(refusalOf([&] { (void)readTableBytes(m_book, {.sheet = "Blank"}); }), "is empty");
    }

    void readsEveryTypeOfCell() {
        const std::string row =
            "<row><c s='1'><v>45292</v></c><c s='2'><v>45292.75</v></c><c s='3'><v>1.234</v></c>" + inlineText("2,5") +
            "<c t='b'><v>1</v></c><c t='e'><v>#DIV/0!</v></c><c t='s'><v>2</v></c>" + inlineText("a\nb") + "</row>";
        const Table table = readRows(row + row);
        QCOMPARE(table.cells(1), (std::vector<std::string>{"2024-01-01", "2024-01-01 18:00:00", "1.234", "2,5", "TRUE",
                                                           "温度", "a b"}));
        QCOMPARE(table.columns[0].kind, ColumnKind::Date);
        QCOMPARE(table.columns[2].values[0], 1.234);
        QCOMPARE(table.columns[3].values[0], 2.5);
    }

    void warnsOfWhatCannotBeSeen() {
        const Table table = readRows(
            "<row hidden='1'><c><v>1</v></c><c><v>2</v></c></row><row><c><v>3</v></c><c><f>A2</f><v/></c></row>");
        VERIFY_SAYS(joinedSentences(table.warnings), "hidden");
        VERIFY_SAYS(joinedSentences(table.warnings), "no stored result, first in row 2");
    }

    void splitsRowsPastedIntoOneColumn() {
        std::string rows;
        for (const char* line : {"x;y", "1;2,5", "2;3", "3;4", "4;6"}) rows += "<row>" + inlineText(line) + "</row>";
        QCOMPARE(problemText(defaultProblem(readRows(rows))), "x=1,2,3,4 y=2.5,3,4,6");
    }

    void refusesWhatItCannotRead() {
        const auto refusal = [](const std::string& bytes, const TableLimits& limits = {}) {
            return refusalOf([&] { (void)readTableBytes(bytes, {}, {.limits = limits}); });
        };
        VERIFY_SAYS(refusal(m_book.substr(0, m_book.size() / 2)), "cut short");
        VERIFY_SAYS(refusal(m_book, {.unpackedBytes = 1000}), "too large when unpacked");
        VERIFY_SAYS(refusal(zipBytes({{"data.csv", "a,b"}})), "Unpack it");
        VERIFY_SAYS(refusal(zipBytes({{"content.xml", "<a/>"}})), "no worksheet");
        ZipParts parts = workbookParts({{"Data", dataRows(1)}});
        parts["xl/sharedStrings.xml"].insert(0, "<!DOCTYPE sst [<!ENTITY a 'b'>]>");
        VERIFY_SAYS(refusal(zipBytes(parts)), "document type");
        for (const char* rows : {"<row><c>", "<row r='2'/><row r='1'/>", "<row><c t='s'><v>9</v></c></row>"})
            VERIFY_SAYS(refusalOf([rows] { readRows(rows); }), "damaged");
    }
};

BLOCKFIT_TEST(WorkbookTest);
#include "workbook_test.moc"
