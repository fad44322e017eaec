#include "core/base/random.h"
#include "core/table/csv_writer.h"
#include "tests/core/table/table_checks.h"
#include "tests/support/sheet_files.h"

#include <QFile>

using namespace blockfit;
using namespace blockfit::testing;

/// What .xlsx, .xls and .ods have in common, with each other and with CSV.
class WorkbookKindsTest : public QObject {
    Q_OBJECT

#ifdef BLOCKFIT_WITHOUT_XLS
    static constexpr bool readsXls = false;
#else
    static constexpr bool readsXls = true;
#endif

    static std::string sample(const QString& name) {
        QFile file(BLOCKFIT_SOURCE_DIR "/tests/core/table/samples/" + name);
        return file.open(QIODevice::ReadOnly) ? file.readAll().toStdString() : "";
    }

    static constexpr int cellKinds = 10;
    static TestCell randomCell(int kind, Random& random) {
        const int n = random.below(5000);
        const auto duration = [](int seconds) { return fmt::format("value-type='time' time-value='PT{}S'", seconds); };
        switch (kind) {
        case 0:
            return {fmt::format("{}%", n / 100.0), n / 1e4, 1,
                    fmt::format("value-type='percentage' value='{}'", n / 1e4)};
        case 1: return {fmt::format("{}%", n), n, 2};
        case 2: return {std::to_string(n), n / 24.0, 3, duration(3600 * n)};
        case 3: return {std::to_string(n), n / 1440.0, 4, duration(60 * n)};
        case 4: return {fmt::format("{:02}:{:02}:00", n / 60, n % 60), n / 1440.0, 5, duration(60 * n)};
        case 5: {
            const std::string time = fmt::format("00:00:{:02}.{}", n % 60, n % 7);
            return {"2024-01-01 " + time, 45'292 + (n % 60 + n % 7 / 10.0) / 86'400, 6,
                    "value-type='date' date-value='2024-01-01T" + time + "'"};
        }
        case 6: return {fmt::format("run {}, cold", n)};
        case 7: return {fmt::format("{}", n / 1e3), n / 1e3};
        default: {
            const double value = random.normal() * random.logUniform(1e-12, 1e12);
            return {fmt::format("{}", value), value};
        }
        }
    }

    static TestGrid randomGrid(Random& random) {
        std::vector<int> kinds(2 + random.below(5));
        for (int& kind : kinds) kind = random.below(cellKinds);
        kinds[0] = kinds.back() = cellKinds - 1;
        const std::size_t margin = random.below(2);
        TestGrid grid(random.below(3), std::vector<TestCell>(margin + kinds.size()));
        if (!grid.empty()) grid[0][0].shown = "Trial of May";
        const std::size_t header = grid.size();
        for (int rows = 14 + random.below(20); rows > 0; --rows) {
            std::vector<TestCell>& row = grid.emplace_back(margin);
            for (const int kind : kinds) {
                if (grid.size() == header + 1)
                    row.push_back({fmt::format("name{}{}", row.size(), random.chance(0.3) ? " (%)" : "")});
                else
                    row.push_back(random.chance(0.03) ? TestCell{random.chance(0.5) ? "n/a" : ""}
                                                      : randomCell(kind, random));
            }
        }
        return grid;
    }

    /// What a search would get, and the rows that `predict` would print.
    static QString outcome(const std::string& bytes) {
        const Table table = readTableBytes(bytes);
        std::string rows = csvHeader(table);
        for (std::size_t row = 0; row < table.rows(); ++row)
            rows += fmt::format("\n{}: {}", table.lines[row], csvRow(table, row));
        return QString::fromStdString(rows) + "\n" + problemText(defaultProblem(table));
    }

private slots:
    void aWorkbookReadsAsItsCsvDoes() {
        for (int seed = 0; seed < 300; ++seed) {
            Random random(seed);
            const TestGrid grid = randomGrid(random);
            const QString wanted = outcome(csvFile(grid));
            std::vector<std::string> files = {xlsxFile(grid), odsFile(grid)};
            if (readsXls) files.insert(files.end(), {xlsFile(grid), xlsFile(grid, false)});
            for (const std::string& bytes : files) {
                const QString got = outcome(bytes);
                QVERIFY2(got == wanted,
                         qPrintable(QString("Seed %1:\n%2\n%3").arg(seed).arg(got.left(900), wanted.left(900))));
            }
        }
    }

    /// XlsxWriter wrote the first, and LibreOffice saved it as the others.
    void readsWhatOtherProgramsWrite_data() {
        QTest::addColumn<QString>("name");
        for (const char* name : {"mixed.xlsx", "mixed.ods"}) QTest::newRow(name) << name;
        if (readsXls) QTest::newRow("mixed.xls") << "mixed.xls";
    }
    void readsWhatOtherProgramsWrite() {
        QFETCH(QString, name);
        const Table table = readTableBytes(sample(name));
        QCOMPARE(table.sheets, (std::vector<std::string>{"Notes", "Old", "Données"}));
        const TableProblem made = defaultProblem(table);
        QCOMPARE(problemText(made), "θ (%)=5,7,12.5,29,57,58 elapsed=6,12,18,24,30,36 dose=0.01,0.1,1,10,100,1000 "
                                    "x=1.5,-2,1e-07,123456789,0.1,3 y=3,-4,2e-07,246913578,0.2,6");
        QCOMPARE(csvRow(table, 4), R"("run  5 ""ü""",57,30,30:30:00,2024-01-01 00:00:00.500,100,0.1,0.2,25)");
        for (const char* note : {"'scratch': hidden", "rows were read too: 1 in all", "'elapsed' were read in hours"})
            VERIFY_SAYS(joinedSentences(made.notes), note);
        QCOMPARE(defaultProblem(table, {.target = "scratch"}).problem.samples.target[5], 36.0);
    }

    void damageIsRefusedOrHarmless_data() {
        readsWhatOtherProgramsWrite_data();
    }
    void damageIsRefusedOrHarmless() {
        QFETCH(QString, name);
        const std::string whole = sample(name);
        Random random(1);
        int refused = 0;
        for (int trial = 0; trial < 300; ++trial) {
            std::string bytes = whole;
            for (int i = 0; i < 4; ++i) bytes[random.below(bytes.size())] = static_cast<char>(random.bits());
            if (trial % 10 == 0) bytes.resize(random.below(bytes.size()));
            refused += refusalOf([&] { (void)readTableBytes(bytes); }) != "(no error)" ? 1 : 0;
        }
        QVERIFY(refused >= 30);
    }

    void formulasThatWereNeverCalculatedPlayNoPart() {
        for (const auto& [name, column] : {std::pair("formulas_xlsxwriter.xlsx", "energy"),
                                           {"formula_input_xlsxwriter.xlsx", "speed2"},
                                           {"formulas_xlwt.xls", "y"}}) {
            if (!readsXls && QString(name).endsWith(".xls")) continue;
            const Table table = readTableBytes(sample(name));
            VERIFY_SAYS(joinedSentences(table.warnings), "never calculated");
            const QString cause = QString("The formulas in '%1' were never calculated").arg(column);
            VERIFY_SAYS(refusalOf([&] { defaultProblem(table); }), cause);
            const ColumnChoices asTarget{.target = column};
            VERIFY_SAYS(refusalOf([&] { defaultProblem(table, asTarget); }), cause);
        }
        const Table table = readTableBytes(sample("formula_input_xlsxwriter.xlsx"));
        QCOMPARE(defaultProblem(table, {.ignored = {"speed2"}}).problem.inputs.size(), 2U);
    }

    void zeroIsAResultLikeAnyOther() {
        const auto column = [](const char* second, const char* calculation) {
            ZipParts parts = workbookParts({{"Data", fmt::format("<row><c><v>1</v></c><c><f>A1</f><v>0</v></c></row>"
                                                                 "<row><c><v>2</v></c><c><f>A2</f><v>{}</v></c></row>",
                                                                 second)}});
            parts["xl/workbook.xml"].insert(parts["xl/workbook.xml"].find("</workbook>"), calculation);
            return readTableBytes(zipBytes(parts)).columns.at(1).values;
        };
        QCOMPARE(column("0", ""), (std::vector{0.0, 0.0}));
        QCOMPARE(column("5", "<calcPr fullCalcOnLoad='1'/>"), (std::vector{0.0, 5.0}));
        QVERIFY(column("0", "<calcPr fullCalcOnLoad='1'/>").empty());
        QVERIFY(column("0", "<calcPr calcMode='manual' calcOnSave='0'/>").empty());
    }

    void decodesEscapes() {
        QCOMPARE(csvHeader(readTableBytes(sample("esc.xlsx"))), "Wind_x0020_Speed,a b,y");
        const std::string bytes =
            xlsxFile({{{"_x00E9__xD83D__xDE00_"}, {"a_x000D_\nb"}, {"c_x12_xZZZZ_"}}, {{"", 1}, {"", 2}, {"", 3}}});
        QCOMPARE(csvHeader(readTableBytes(bytes)), "é😀,a b,c_x12_xZZZZ_");
    }

    void raisedDigitsDoNotJoinANumber() {
        const auto cell = [](const char* base, const char* small, const char* place = "superscript") {
            return fmt::format(
                "<c t='inlineStr'><is><r><t>{}</t></r><r><rPr><vertAlign val='{}'/></rPr><t>{}</t></r></is></c>", base,
                place, small);
        };
        const std::string row = "<row>" + cell("10", "3") + cell("2.5×10", "−2") + cell("12.5", "1") +
                                cell("101", "2", "subscript") + cell("area m", "2") + "</row>";
        const Table table = readTableBytes(zipBytes(workbookParts({{"Data", row + row}})), {.header = false});
        QCOMPARE(csvRow(table, 0), "1000,0.025,12.5¹,101₂,area m2");
    }

    void readsTextThatSpansRecords() {
        if (!readsXls) QSKIP("Built without .xls");
        const Table table = readTableBytes(sample("formulas_xlwt.xls"));
        for (int row = 0; row < 6; ++row)
            QCOMPARE(QString::fromStdString(table.cells(row)[0]),
                     QString(row % 2 == 0 ? "é" : "θ").repeated(3000) + QString::number(row + 1));
    }

    void unfoldsRepeatsWithinTheLimits() {
        const auto rows = [](int down, int across) {
            return odsFile(
                fmt::format("<table-row number-rows-repeated='{}'><table-cell value-type='float' value='7' "
                            "number-columns-repeated='{}'/><table-cell number-columns-repeated='99999'/>"
                            "</table-row><table-row number-rows-repeated='1048000'><table-cell/></table-row>",
                            down, across));
        };
        const Table table = readTableBytes(rows(3, 2));
        QCOMPARE(table.lines, (std::vector<std::uint32_t>{1, 2, 3}));
        QCOMPARE(csvRow(table, 2), "7,7");
        VERIFY_SAYS(refusalOf([&] { (void)readTableBytes(rows(1'000'000, 16'000)); }), "too many cells");
        VERIFY_SAYS(refusalOf([&] { (void)readTableBytes(rows(1, 1'000'000'000)); }), "too many columns");
    }

    void saysWhyAFileIsLocked() {
        const auto refusal = [](const std::string& bytes) { return refusalOf([&] { (void)readTableBytes(bytes); }); };
        VERIFY_SAYS(refusal(compoundFile("EncryptedPackage", "")), "password");
        VERIFY_SAYS(
            refusal(compoundFile("Workbook", biffRecord(0x0809, littleEndian(0x0600, 8)) + biffRecord(0x2F, ""))),
            "password");
        VERIFY_SAYS(refusal(zipBytes({{"content.xml", "?"}, {"META-INF/manifest.xml", "<m><encryption-data/></m>"}})),
                    "password");
        VERIFY_SAYS(refusal(compoundFile("WordDocument", "")), readsXls ? "no workbook" : "Save it as .xlsx");
    }
};

BLOCKFIT_TEST(WorkbookKindsTest);
#include "workbook_kinds_test.moc"
