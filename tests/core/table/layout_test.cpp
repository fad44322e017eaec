#include "tests/core/table/table_checks.h"

using namespace blockfit;
using namespace blockfit::testing;

/// One small table, saved in the ways of many programs and people.
class LayoutTest : public QObject {
    Q_OBJECT

    /// `pattern` for each row, with {0} to {2} for its numbers, {3} for its index from 0 and {4} from 1.
    static std::string rows(const char* pattern) {
        const double numbers[][3] = {
            {1.5, 20.25, 3.125}, {2.5, 21.5, 4.75}, {0.75, 22, 5.5}, {4.25, 23.75, -6.25}, {5.5, 24.5, 7.75}};
        std::string text;
        for (int i = 0; i < 5; ++i)
            text += fmt::format(fmt::runtime(pattern), numbers[i][0], numbers[i][1], numbers[i][2], i, i + 1) + "\n";
        return text;
    }
    static std::string replaced(const std::string& text, const char* from, const char* to) {
        return QByteArray::fromStdString(text).replace(from, to).toStdString();
    }
    static QString wanted(const QString& names) {
        const QStringList name = names.split('|');
        return name[0] + "=1.5,2.5,0.75,4.25,5.5 " + name[1] + "=20.25,21.5,22,23.75,24.5 " + name[2] +
               "=3.125,4.75,5.5,-6.25,7.75";
    }

    const std::string m_commas = rows("{0},{1},{2}");
    const std::string m_spaces = rows("{0} {1} {2}");
    const std::string m_tabs = rows("{0}\t{1}\t{2}");
    const std::string m_german = replaced(rows("{0};{1};{2}"), ".", ",");
    const std::string m_plain = "a,b,y\n" + m_commas;

private slots:
    void readsTheSameTable_data() {
        QTest::addColumn<QByteArray>("bytes");
        QTest::addColumn<QString>("note");
        QTest::addColumn<QString>("names");
        const auto row = [](const char* name, const std::string& text, const char* note, const char* names = "a|b|y") {
            QTest::newRow(name) << QByteArray::fromStdString(text) << note << names;
        };
        const char* numbered = "x1|x2|x3";
        row("plain", m_plain, "");
        row("a commented header below settings", "Operator:\tlab\tday\nRange\t0\t59\n##a\tb\ty\n" + m_tabs,
            "comment on line 3");
        row("a commented header below plain settings", "Mode,fast,on\nGas,argon,dry\n\n# a,b,y\n" + m_commas,
            "comment on line 4");
        row("a commented header below numeric settings", "n\trate\tgain\n60\t10\t2\n\n#a\tb\ty\n" + m_tabs,
            "comment on line 4");
        row("a remark below the header", "a,b,y\n\n# first run, cold, dry\n" + m_commas, "comment");
        row("a reciprocal as a name", "1/T,b,y\n" + m_commas, "", "1/T|b|y");
        row("a number sign over a units row", "#,a,b,y\n,m,s,kg\n" + rows("{4},{0},{1},{2}"), "units");
        row("Windows line ends", replaced(m_plain, "\n", "\r\n"), "");
        row("old Mac line ends", replaced(m_plain, "\n", "\r"), "");
        row("doubled line ends", replaced("a,b,y\nm,s,kg\n" + m_commas, "\n", "\r\r\n"), "Line 3 was read as units");
        row("end-of-file mark", m_plain + "\x1A", "");
        row("trailing separators", "a,b,y,\n" + rows("{0},{1},{2},") + ",,,\n", "");
        row("margins", ",,,\n,a,b,y\n" + rows(",{0},{1},{2}"), "");
        row("padding and quotes", "\"a\" , 'b', y \n" + rows(" \"{0}\" , {1}\u00A0, {2} "), "");
        row("code page, title, units and decimal commas",
            "Versuch 2\r\n\r\nH\xF6he;b;y\r\nm;kg/m\xB3;kg\r\n" + m_german, "windows-1252", "Höhe|b|y");
        row("commas in names", "a, m;b, s;y, kg\n" + m_german, "semicolons", "a, m|b, s|y, kg");
        row("declared separator", "sep=;\na;b;y\n" + m_german, "decimal marks");
        row("decimal commas, no header", m_german, "No header", numbered);
        row("decimal commas and spaces", "a b y\n" + replaced(m_spaces, ".", ","), "spaces");
        row("decimal commas in quotes",
            "a,b,y\n" + replaced(replaced(rows("\"{0}\";\"{1}\";\"{2}\""), ".", ","), ";", ","), "decimal marks");
        row("tabs, no header", m_tabs, "tabs", numbered);
        row("aligned by tabs", "a\t\tb\ty\n" + replaced(rows("{0}\t\t{1}\t{2}"), "0.75\t", "0.75"), "spaces");
        row("spaces, then a tab and a label", rows("{0}   {1}  {2}\t\"car {4} gt\""), "'x4': text", numbered);
        row("comment, then names", "# from the lab\na b y\n" + m_spaces, "line 1: comment");
        row("names in a comment", "% model 3\n% a b T (K)\n" + m_spaces, "comment on line 2", "a|b|T (K)");
        row("names in a comment, with commas", "# a,b,y\n" + m_commas, "comment on line 1");
        row("names with spaces", "wind speed   air temp   y\n" + m_spaces, "spaces", "wind speed|air temp|y");
        row("too many words", "wind speed air temp y\n" + m_spaces, "5 words for 3 columns", numbered);
        row("names with commas over spaces", "a,b,y\n" + m_spaces, "spaces");
        row("comma inside brackets", "a,b,f(a,b)\n" + m_commas, "", "a|b|f(a,b)");
        row("prose above", "Study 12\n 5 Observations\n b1 = 500 250 1.5\n\nData: a b y\n" + m_spaces,
            "above the table");
        row("settings above", "Rate,1000,,\nGain,2,,\n,,,\nname,a,b,y\n" + rows("s{4},{0},{1},{2}"),
            "lines 1 and 2: above");
        row("small table above", "T,p,n\n20,1,6\n\n" + m_plain, "lines 1 and 2: above");
        row("group names above", "Inputs,,Output\n" + m_plain, "line 1: above");
        row("merged header cells", "size,,y\na,b,\n" + m_commas, "line 1: above");
        row("types below", "a,b,y\nfloat,float,float\n" + m_commas, "line 2: no numbers");
        row("column numbers below", "a,b,y\n(1),(2),(3)\n" + m_commas, "line 2: column numbers");
        row("data logger",
            "TOA5,st,CR1000,1234\nTIME,a,b,y\nTS,Volts,Deg C,m/s\n,Smp,Avg,Avg\n" +
                rows("\"2024-01-0{4} 10:00:00\",{0},{1},{2}"),
            "'TIME': date");
        row("unused last name", "Channels\t2\t\t\n***End***\t\t\t\na\tb\ty\tComment\n" + m_tabs, "'Comment': empty");
        row("unnamed index", ",a,b,y\n" + rows("{3},{0},{1},{2}"), "'x1': index");
        row("index called #", "#,a,b,y\n" + rows("{4},{0},{1},{2}"), "'#': index");
        row("row names", "\"a\" \"b\" \"y\"\n" + rows("\"{4}\" {0} {1} {2}"), "'x1': index");
        row("numbered columns", "0,1,2\n" + m_commas, "read as the header", "0|1|2");
        row("years as names", "land,2019,2020,2021\n" + rows("s{4},{0},{1},{2}"), "read as the header",
            "2019|2020|2021");
        row("numbers as names", "t,100,200\n" + m_commas, "read as the header", "t|100|200");
        row("names like missing values", "NA,Nd,y\n" + m_commas, "", "NA|Nd|y");
        row("repeated name", "a,a,y\n" + m_commas, "is repeated", "a|a (2)|y");
        row("markup in names", "=1+1,<b>a</b>,\\end{x}$\n" + m_commas, "", "=1+1|<b>a</b>|\\end{x}$");
        row("line break in a name", "\"a\n[m]\",b,y\n" + m_commas, "", "a [m]|b|y");
        row("labels like comments", "id,a,b,y\n" + rows("#{4},{0},{1},{2}"), "'id': text");
        row("ditto marks", "n,a,b,y\n" + rows("\",{0},{1},{2}"), "'n': text");
        row("inches", "n,a,b,y\n" + rows("{4}\" pipe,{0},{1},{2}"), "'n': text");
        row("labels of several words", "city a b y\n" + replaced(rows("New York{4} {0} {1} {2}"), "New York1", "Rome"),
            "'city': text");
        row("Markdown", "| a | b | y |\n|---|:--:|---|\n" + rows("| {0} | {1} | {2} |"), "'|'");
        row("code fence", "```csv\n" + m_plain + "```\n", "lines 1 and 8: comment");
        row("Python tuples", rows("({0:.3f}, {1}, {2:.4f}),"), "No header", numbered);
        row("MATLAB matrix", "A = [\n" + rows("{0} {1} {2};") + "];\n", "No header", numbered);
        row("each row in one cell", "\"a,b,y\"\n" + rows("\"{0},{1},{2}\""), "was split");
        row("failed first reading", "a,b,y\nerror,error,error\n" + m_commas, "line 2: no numbers");
        row("failed first reading in other words", "a,b,y\nlost,n/a,failed\n" + m_commas, "line 2: no numbers");
        row("first reading past the limits", "a,b,y\n<0.1,>100,< 0.5\n" + m_commas, "line 2: not a number in 'a'");
        row("failed readings under units", "a,b,y\nm,s,kg\nlost,n/a,off\n#N/A,lost,off\n" + m_commas,
            "lines 3 and 4: no numbers");
        row("failed reading with a date", "day,a,b,y\n2023-12-31,off,shut,down\n" + rows("2024-01-0{4},{0},{1},{2}"),
            "line 2: no numbers");
        row("failed reading with a label", "kind,a,b,y\nwild,off,shut,down\n" + rows("wild,{0},{1},{2}"),
            "line 2: no numbers");
        row("elements under a title", "major,trace,total\nNa,Nd,y\n" + m_commas, "line 1: above", "Na|Nd|y");
        row("two rows that could be the names", "Mode,fast,on\n" + m_plain, "If they are on line 1, skip 0 lines");
        row("gaps", "a,b,y\n1,,\n#N/A,2,3\n" + m_commas + "?,1,1\n", "lines 3 and 9: no value for 'a'");
        row("below a limit", m_plain + "<0.01,2,3\n", "line 7: not a number in 'a'");
        row("shifted row", m_plain + "1,2,1,234.5\n", "line 7: more cells");
        row("short row between spaces", "a b y\n" + m_spaces + "1 2\n", "line 7: fewer cells");
        row("repeated header", m_plain + "a,b,y\n", "line 7: repeats the header");
        row("second table", m_plain + "\nu,v,w\n" + m_commas, "'table 2' on lines 8 to 13");
        row("labelled statistics", "n,a,b,y\n" + rows("s{4},{0},{1},{2}") + "\nMean,1,2,3\nSD:,1,1,1\n",
            "lines 8 and 9: totals");
        row("bare totals", m_plain + "14.5,112,14.875\n", "line 7: totals");
        row("subtotal", "n,a,b,y\n" + replaced(rows("s{4},{0},{1},{2}"), "s3", "Subtotal,4,41.75,7.875\ns3"),
            "line 4: totals");
        row("category called average", "q,a,b,y\n" + rows("average,{0},{1},{2}"), "'q': text");
        row("notes beside", "a,b,y,,,\n" + replaced(rows("{0},{1},{2},,,"), "4.75,,,", "4.75,,gain,4.5"),
            "mostly empty");
        row("footer", m_plain + "(5 rows)\n", "line 7: no numbers");
    }
    void readsTheSameTable() {
        QFETCH(QByteArray, bytes);
        QFETCH(QString, note);
        QFETCH(QString, names);
        const TableProblem made = defaultProblem(readTableBytes(bytes.toStdString()));
        QCOMPARE(problemText(made), wanted(names));
        if (note.isEmpty()) QCOMPARE(joinedSentences(made.notes), "");
        VERIFY_SAYS(joinedSentences(made.notes), note);
    }

    void refusesWithTheCause_data() {
        QTest::addColumn<QByteArray>("bytes");
        QTest::addColumn<QString>("cause");
        const auto row = [](const char* name, const std::string& text, const char* cause) {
            QTest::newRow(name) << QByteArray::fromStdString(text) << cause;
        };
        row("empty", " \n\n", "empty");
        row("only comments", "# one\n# two\n", "only comments");
        row("only names", "a,b,y\n", "no rows");
        row("only text", "a,b\nx,y\n", "no column of numbers");
        row("two rows", "a,b,y\n1,2,3\n4,5,7\n", "2 usable rows, and at least 4");
        row("one column", "y\n" + rows("{2}"), "no input");
        row("UTF-16 without a mark", std::string("a\0,\0y\0\n\0", 8), "set the encoding to utf-16le");
        row("bare decimal commas", replaced("a,b,y\n" + rows("{0:.2f},{1:.2f},{2:.2f}"), ".", ","),
            "3 names, but line 2 has 6");
        row("bare thousands commas", "a,b,y\n" + rows("{0},{1},1,23{4}.5"), "3 names, but line 2 has 4");
#ifndef BLOCKFIT_WITHOUT_XLS
        row("the start of an old workbook", "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", "cut short");
#endif
        row("Excel 2", std::string("\x09\x00\x04\x00", 4), "save it as .xlsx");
        row("gzip", "\x1F\x8B\x08", "Unpack");
        row("JSON", R"([{"a": 1, "y": 2}])", "JSON");
        row("web page", "<html><table>", "web page");
        row("binary", "\x01\x02\x03\x04\x05\x06", "neither text");
    }
    void refusesWithTheCause() {
        QFETCH(QByteArray, bytes);
        QFETCH(QString, cause);
        VERIFY_SAYS(refusalOf([&] { defaultProblem(readTableBytes(bytes.toStdString())); }), cause);
    }

    void obeysEveryOverride() {
        const auto read = [](const std::string& text, const ReadOptions& options) {
            return problemText(defaultProblem(readTableBytes(text, options)));
        };
        QCOMPARE(read("a:b:y\n" + rows("{0}:{1}:{2}"), {.delimiter = ':'}), wanted("a|b|y"));
        QCOMPARE(read("7,8,9\n" + m_commas, {.header = true}), wanted("7|8|9"));
        QCOMPARE(read(m_plain, {.header = false}), wanted("x1|x2|x3"));
        QCOMPARE(read("u,v,w\n" + m_commas + m_plain, {.skipLines = 6}), wanted("a|b|y"));
        QCOMPARE(read("a,b,y\nfoo,bar,baz\n" + m_commas, {.unitsRow = true}), wanted("a|b|y"));
        QCOMPARE(read("Jo,Li,Al\nV,A,W\n" + m_commas, {.skipLines = 1}), wanted("V|A|W"));
        QCOMPARE(readTableBytes("a,b,y\nm,s,kg\n" + m_commas, {.unitsRow = false}).columns[0].unit, "");
        QCOMPARE(read(m_plain + "1,1,1\n", {.totalsRow = true}), wanted("a|b|y"));
        QCOMPARE(read(m_plain + "1,-999.0,1\n1,x,1\n", {.missing = {"-999", "x"}}), wanted("a|b|y"));
        QCOMPARE(read("\xE1,b,y\n" + m_commas, {.encoding = "windows-1253"}), wanted("α|b|y"));
        QCOMPARE(readTableBytes(m_plain + "14.5,112,14.875\n", {.totalsRow = false}).rows(), 6U);
        QCOMPARE(readTableBytes("0,1,2\n" + m_commas, {.header = false}).rows(), 6U);
    }

    void readsPortugueseAsSuch() {
        const Table table = readTableBytes("a\xE7\xE3o,posi\xE7\xE3o\n1,2.1\n2,4.2\n");
        QCOMPARE(joinedWords(table.names()), "ação posição");
        VERIFY_SAYS(joinedSentences(table.warnings), "was read as iso-8859-1");
    }

    void showsWhatItGuessed() {
        const Table table = readTableBytes("Titel\n\na;b;y\n[m];-;kg\n" + m_german);
        QVERIFY(table.used == (ReadOptions{"utf-8", "", ';', ',', 2, true, true, false}));
        QCOMPARE(table.columns[0].unit + "|" + table.columns[1].unit, "m|");
        QCOMPARE(table.lines[1], 6U);
        QCOMPARE(table.cells(1), (std::vector<std::string>{"2,5", "21,5", "4,75"}));
    }

    void keepsRowsThatOnlyLookSpecial() {
        QCOMPARE(readTableBytes("0,1\n0.1,1.1\n0.2,1.2\n0.3,1.3\n0.4,1.5\n").rows(), 5U);
        std::string doubling = "x,y\n";
        for (int i = 0; i < 20; ++i) doubling += fmt::format("{},{}\n", 1 << i, 3 << i);
        QCOMPARE(readTableBytes(doubling).rows(), 20U);
        QCOMPARE(readTableBytes("x,y\n1,1\n2,1\n3,1\n4,1\n5,1\n6,1\n7,1\n8,1\n,8\n").rows(), 9U);
        const Table multiline = readTableBytes("note,x\n\"one,\ntwo \"\"b\"\"\",1\nc,2\n");
        QCOMPARE(multiline.cells(0)[0], "one,\ntwo \"b\"");
        QCOMPARE(multiline.lines, (std::vector<std::uint32_t>{2, 4}));
    }
};

BLOCKFIT_TEST(LayoutTest);
#include "layout_test.moc"
