#include "core/table/reader/cell.h"
#include "tests/core/table/table_checks.h"

using namespace blockfit;
using namespace blockfit::testing;
using reader::Cell;

class NumbersTest : public QObject {
    Q_OBJECT

private slots:
    void readsWrittenNumbers() {
        const std::pair<const char*, double> numbers[] = {{"+1.5", 1.5},
                                                          {"-.5", -0.5},
                                                          {"3504.", 3504},
                                                          {"−2,5", -2.5},
                                                          {"1,234.5", 1234.5},
                                                          {"1.234,5", 1234.5},
                                                          {"1 234,5", 1234.5},
                                                          {"1\u202F234\u00A0567", 1234567},
                                                          {"1'234.5", 1234.5},
                                                          {"12,34,567", 1234567},
                                                          {"1.234.567", 1234567},
                                                          {"1.1%", 0.011},
                                                          {"12,5 %", 0.125},
                                                          {"-$1.50", -1.5},
                                                          {"$-1.50", -1.5},
                                                          {"$(1.50)", -1.5},
                                                          {"(1.50)", -1.5},
                                                          {"1.50-", -1.5},
                                                          {"3,50 €", 3.5},
                                                          {"CHF 12", 12},
                                                          {"1.5D+03", 1500},
                                                          {"1,5E-3", 0.0015},
                                                          {"0.1234-100", 0.1234e-100},
                                                          {"1.2×10⁻³", 0.0012},
                                                          {"1.2 x 10^3", 1200},
                                                          {"1.2*^3", 1200},
                                                          {"１２.５", 12.5},
                                                          {"9.81 m/s²", 9.81},
                                                          {"2eV", 2},
                                                          {"1.23(4)", 1.23},
                                                          {"5.1 ± 0.2", 5.1},
                                                          {"12.5 ± 3e-2", 12.5},
                                                          {"1.5e-3 ± 2e-4", 0.0015},
                                                          {"=\"007\"", 7},
                                                          {"5e-324", 5e-324},
                                                          {"1e-999", 0}};
        for (const auto& [text, value] : numbers) {
            const Cell cell = reader::readCell(text);
            QVERIFY2(cell.kind == Cell::Number && cell.value == value, text);
        }
    }

    void tellsOtherCells() {
        for (const char* text : {"", "NA", "n/a", "NaN", "-nan(ind)", "NULL", "None", "?", "-", "—", ".", "#DIV/0!",
                                 "#N/A", "#WERT!", "-Inf", "1.#INF", "*****", "1e999"})
            QVERIFY2(reader::readCell(text).kind == Cell::Missing, text);
        for (const char* text :
             {"2024-01-31", "31.01.2024", "1/31/24", "2024-01-31T10:00:00Z", "10:30", "3 Mar 2024", "2024年1月2日"})
            QVERIFY2(reader::readCell(text).kind == Cell::Date, text);
        for (const char* text : {"3rd", "0,2-mix", "1/2", "10-20", "0.5-100", "1 2", "1,23,4.5", "<low", "0x1F",
                                 "5 ft 10", "1h30", "TRUE", "1_000", "--1", "1e", "$", "1/T"})
            QVERIFY2(reader::readCell(text).kind == Cell::Text, text);
        QVERIFY(reader::readCell("<0.01").side == Censoring::Below && reader::readCell("<0.01").value == 0.01);
    }

    void settlesDoubtfulMarks_data() {
        QTest::addColumn<double>("first");
        QTest::addColumn<bool>("warned");
        QTest::addColumn<QString>("text");
        const auto row = [](const char* text, double first, bool warned) {
            QTest::newRow(QByteArray(text).simplified().constData()) << first << warned << text;
        };
        row("a,b\n1.234,1\n2.345,2", 1.234, false);
        row("a;b\n1,234;1\n2,5;2", 1.234, false);
        row("a;b\n1,234;1,5\n2,345;2", 1.234, false);
        row("a;b\n1,234;1\n2,345;2", 1.234, true);
        row("a;b\n1.234;1\n2.345,5;2", 1234.0, false);
        row("a;b\n1.234;1,5\n950;2", 1234.0, false);
        row("a;b\n1.234;1,5\n2.345;2", 1234.0, true);
        row("a;b\n1.234;1\n950;2", 1234.0, true);
        row("a;b\n1.234;1,5\n2.5;2", 1.234, false);
        row("a,b\n\"1,234\",1\n950,2", 1234.0, false);
        row("a,b\n\"1,234\",1\n\"2,345\",2", 1234.0, true);
        row("a\tb\n1,234\t1\n1,234,567\t2", 1234.0, false);
        row("a;b\n1,5;1\n2.5;2", 1.5, true);
        row("a;b\n1.250;1\n2.300;2", 1.25, true);
    }
    void settlesDoubtfulMarks() {
        QFETCH(double, first);
        QFETCH(bool, warned);
        QFETCH(QString, text);
        const Table table = readTableBytes(text.toStdString());
        QCOMPARE(table.columns[0].values[0], first);
        QCOMPARE(!table.warnings.empty(), warned);
    }

    void findsProofFarDownTheFile() {
        std::string text = "a\tb\n";
        for (int row = 0; row < 15'000; ++row) text += "1.234\t1\n";
        QCOMPARE(readTableBytes(text + "1.234,5\t2\n").columns[0].values[0], 1234.0);
    }

    void obeysTheDecimalMark() {
        const std::string text = "a;b\n1,234;1.234\n";
        const Table point = readTableBytes(text, {.decimalMark = '.'});
        const Table comma = readTableBytes(text, {.decimalMark = ','});
        QCOMPARE(point.columns[0].values[0] + point.columns[1].values[0], 1235.234);
        QCOMPARE(comma.columns[0].values[0], 1.234);
        QCOMPARE(comma.columns[1].values[0], 1234.0);
        QVERIFY(point.warnings.empty() && comma.warnings.empty());
    }

    void neverMixesUnits() {
        const Table table =
            readTableBytes("same,mixed,few,share\n1 kg,1 kg,900,5%\n2 kg,500 g,1.2M,10%\n3 kg,2 kg,800,1%\n");
        QCOMPARE(table.columns[0].unit, "kg");
        QCOMPARE(table.columns[1].kind, ColumnKind::Text);
        QVERIFY(std::isnan(table.columns[2].values[1]));
        QCOMPARE(table.warnings.size(), 2U);
        VERIFY_SAYS(joinedSentences(table.guesses), "50% is 0.5");
        QCOMPARE(readTableBytes("RH [%],y\n7 %,1\n1.1%,2\n3,3\n").columns[0].values, (std::vector<double>{7, 1.1, 3}));
    }

    void warnsOfSentinels() {
        VERIFY_SAYS(joinedSentences(readTableBytes("a,b\n1,2\n-999,3\n2,4\n").warnings), "-999");
        QVERIFY(readTableBytes("a,b\n998,2\n999,3\n1000,4\n").warnings.empty());
    }
};

BLOCKFIT_TEST(NumbersTest);
#include "numbers_test.moc"
