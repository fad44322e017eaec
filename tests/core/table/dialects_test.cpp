#include "core/base/random.h"
#include "core/table/csv_writer.h"
#include "tests/core/table/table_checks.h"

#include <fmt/ranges.h>
#include <unicode/unistr.h>

using namespace blockfit;
using namespace blockfit::testing;

namespace {

std::string encodedAs(const std::string& text, const char* encoding) {
    const icu::UnicodeString letters = icu::UnicodeString::fromUTF8(text);
    std::string bytes(4 * text.size() + 4, '\0');
    bytes.resize(letters.extract(0, letters.length(), bytes.data(), bytes.size(), encoding));
    return bytes;
}

/// A random table, written in a random dialect.
class DialectWriter {
public:
    explicit DialectWriter(std::uint64_t seed) : m_random(seed) {
        names = {"t", "Größe", "speed [m/s]", "a,b", "say \"x\"", "p; q", "T (°C)", "x_1"};
        m_random.shuffle(names);
        names.resize(2 + m_random.below(5));
        values.resize(names.size());
        for (std::vector<double>& column : values) {
            const double scale = std::pow(10, m_random.below(9));
            for (int row = 0; row < m_rows; ++row)
                column.push_back(std::round(scale * 100 * m_random.normal()) / 10'000);
            column[1 + m_random.below(m_rows - 1)] = 0.0625;  // proves the decimal mark
        }
        if (m_random.chance(0.3)) values[m_random.below(values.size())][m_rows - 2] = std::nan("");
    }

    std::string bytes() {
        std::string text = pick({"", "", "Run 7\n\n", "# made by the rig, 2024\n", "\n"});
        if (header) text += line(names, "label");
        if (header && m_random.chance(0.3)) text += line(std::vector<std::string>(names.size(), "kg/m³"), "-");
        for (int row = 0; row < m_rows; ++row) {
            std::vector<std::string> cells;
            cells.reserve(values.size());
            for (const std::vector<double>& column : values) cells.push_back(number(column[row]));
            text += line(cells, pick({"left", "mix 2, b", "o\"k", "2024-03-01"}));
            if (m_random.chance(0.03)) text += pick({"\n", "# paused\n"});
        }
        text = QByteArray::fromStdString(text).replace("\n", pick({"\n", "\r\n", "\r"}).c_str()).toStdString();
        const std::string encoding = pick({"utf-8", "utf-8", "utf-16le", "utf-16be", "utf-32le", "windows-1252"});
        const bool marked = encoding == "utf-32le" || (encoding != "windows-1252" && m_random.chance(0.5));
        if (!marked && encoding != "utf-8") options.encoding = encoding;
        return encodedAs((marked ? "\uFEFF" : "") + text, encoding.c_str());
    }

private:
    std::string pick(const std::vector<std::string>& choices) { return choices[m_random.below(choices.size())]; }

    std::string number(double value) {
        if (std::isnan(value)) return pick({"NA", "nan", "?", "#N/A"});
        std::string text = fmt::format(fmt::runtime(m_format), value);
        const std::size_t point = text.find('.');
        if (point != std::string::npos) text[point] = m_comma ? ',' : '.';
        if (m_grouped && m_format == "{:.4f}")
            for (auto at = static_cast<int>(point) - 3; at > (text[0] == '-' ? 1 : 0); at -= 3)
                text.insert(at, m_grouping == "mark" ? (m_comma ? "." : ",") : m_grouping);
        return text;
    }

    std::string line(std::vector<std::string> cells, const std::string& label) {
        if (m_labelled) cells.push_back(label);
        for (std::string& cell : cells)
            if (m_quoteAll || cell.find_first_of(m_delimiter.substr(0, 1) + "\"") != std::string::npos)
                cell = '"' + QByteArray::fromStdString(cell).replace('"', "\"\"").toStdString() + '"';
        return fmt::format("{}{}\n", fmt::join(cells, m_delimiter), m_trailing ? m_delimiter : "");
    }

    Random m_random;
    int m_rows = 6 + m_random.below(30);
    std::string m_delimiter = pick({",", ", ", ";", "\t", " ", "   ", "|"});
    std::string m_format = pick({"{}", "{:.4f}", "{:.15E}"});
    std::string m_grouping = pick({"mark", " ", "\u00A0", "'"});
    bool m_comma = m_random.chance(0.4);
    bool m_grouped = m_random.chance(0.5);
    bool m_quoteAll = m_random.chance(0.2);
    bool m_trailing = m_random.chance(0.2);
    bool m_labelled = m_random.chance(0.3);

public:
    ReadOptions options;  ///< What the bytes cannot tell for sure.
    bool header = m_random.chance(0.8);
    std::vector<std::string> names;
    std::vector<std::vector<double>> values;
};

}  // namespace

class DialectsTest : public QObject {
    Q_OBJECT

    /// Equal to the last bit, gaps included.
    static QString exactly(const std::vector<double>& values) {
        return QString::fromStdString(fmt::format("{}", fmt::join(values, " ")));
    }

private slots:
    void readsBackAnyDialect() {
        const int trials = std::max(qEnvironmentVariableIntValue("BLOCKFIT_TRIALS"), 1000);
        for (int seed = 0; seed < trials; ++seed) {
            DialectWriter written(seed);
            const std::string bytes = written.bytes();
            const ReadOptions options = written.options;
            const std::string shown =
                fmt::format("seed {}:\n{}", seed,
                            QByteArray::fromStdString(bytes).replace('\0', "").replace('\r', "\n").toStdString());
            Table table;
            QVERIFY2(refusalOf([&] { table = readTableBytes(bytes, options); }) == "(no error)", shown.c_str());
            QVERIFY2(table.columns.size() >= written.names.size(), shown.c_str());
            for (std::size_t i = 0; i < written.names.size(); ++i) {
                QVERIFY2(exactly(table.columns[i].values) == exactly(written.values[i]), shown.c_str());
                if (written.header) QVERIFY2(table.columns[i].name == written.names[i], shown.c_str());
            }
        }
    }

    void readsBackItsOwnWriting() {
        const Table table = readTableBytes("%n;=1+1;\"a \"\"b\"\", c\";-y\n@x;0,1;1e300;−2,5\n\"p\nq\";;1,25;7\n");
        const std::string text = csvHeader(table) + "\n" + csvRow(table, 0) + "\n" + csvRow(table, 1);
        QCOMPARE(text, "\"%n\",'=1+1,\"a \"\"b\"\", c\",'-y\n'@x,0.1,1e300,-2.5\n\"p\nq\",,1.25,7");
        const Table again = readTableBytes(text);
        for (std::size_t i = 1; i < table.columns.size(); ++i) {
            QCOMPARE(again.columns[i].name, table.columns[i].name);
            QCOMPARE(exactly(again.columns[i].values), exactly(table.columns[i].values));
        }
    }

    void guessesCodePages_data() {
        QTest::addColumn<QString>("header");
        QTest::newRow("windows-1252") << "Größe;T °C;µm²";
        QTest::newRow("windows-1250") << "Długość;Ciężar;Siła";
        QTest::newRow("windows-1251") << "Длина;Масса;Сила";
        QTest::newRow("iso-8859-7") << "Μήκος;Μάζα;Δύναμη";
        QTest::newRow("shift_jis") << "温度;圧力;ポンプ表";
        QTest::newRow("windows-949") << "온도;압력;유량";
    }
    void guessesCodePages() {
        QFETCH(QString, header);
        const Table table = readTableBytes(encodedAs(header.toStdString() + "\n1;2;3\n", QTest::currentDataTag()));
        QCOMPARE(QString::fromStdString(csvHeader(table)), header.replace(';', ','));
        VERIFY_SAYS(joinedSentences(table.warnings), QTest::currentDataTag());
    }

    void namesTheEncodingThatItGuessed() {
        for (const char* header : {"Länge,Kraft", "t (µs),V", "T [°C],y", "tempo,velocità"}) {
            const std::string bytes = encodedAs(header + std::string("\n1,2\n"), "windows-1252");
            VERIFY_SAYS(joinedSentences(readTableBytes(bytes).warnings), "set the encoding.");
            QCOMPARE(csvHeader(readTableBytes(bytes, {.encoding = "windows-1252"})), header);
        }
    }

    void obeysAGivenEncoding() {
        for (const char* encoding : {"gbk", "big5", "utf-16le", "utf-16be"})
            QCOMPARE(csvHeader(readTableBytes(encodedAs("流量,y\n1,2\n", encoding), {.encoding = encoding})), "流量,y");
    }

    void leavesValidUtf8Alone() { QCOMPARE(csvHeader(readTableBytes("µ,y\n1,2\n")), "µ,y"); }
};

BLOCKFIT_TEST(DialectsTest);
#include "dialects_test.moc"
