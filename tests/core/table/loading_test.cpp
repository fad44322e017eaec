#include "tests/core/table/table_checks.h"

#include <QTemporaryDir>

#include <fstream>
#include <sstream>

using namespace blockfit;
using namespace blockfit::testing;

class LoadingTest : public QObject {
    Q_OBJECT

    static std::string longTable(int rows) {
        std::string text = "x,y\n";
        for (int row = 0; row < rows; ++row) text += fmt::format("{}.5,{}\n", row, row % 97);
        return text;
    }

private slots:
    void readsFilesAndStreams() {
        const QTemporaryDir folder;
        const std::filesystem::path path = folder.filePath("größe [1].CSV").toStdString();
        std::ofstream(path) << longTable(20'000);
        QCOMPARE(readTableFile(path).columns[0].values.back(), 19'999.5);
        QVERIFY(sheetNames(path).empty());
        std::istringstream stream(longTable(20'000));
        QCOMPARE(readTableStream(stream).rows(), 20'000U);
        VERIFY_SAYS(refusalOf([&] { (void)readTableFile(path.parent_path()); }), "is a folder");
        VERIFY_SAYS(refusalOf([&] { (void)readTableFile(path.parent_path() / "none.csv"); }), "none.csv");
    }

    void reportsProgressAndStops() {
        const std::string text = longTable(100'000);
        std::vector<double> shares;
        QCOMPARE(readTableBytes(text, {}, {.onProgress = [&](double share) { shares.push_back(share); }}).rows(),
                 100'000U);
        QVERIFY(std::ranges::is_sorted(shares) && shares.size() > 5 && shares.back() == 1);

        std::stop_source stop;
        double reached = 0;
        const auto stopEarly = [&](double share) {
            reached = share;
            if (share > 0.2) stop.request_stop();
        };
        QVERIFY_THROWS_EXCEPTION(ReadCancelled, (void)readTableBytes(text, {}, {stop.get_token(), stopEarly}));
        QVERIFY(reached < 0.5);
    }

    void namesTheLimitThatIsPassed() {
        const auto refusal = [](const TableLimits& limits) {
            return refusalOf([&] { (void)readTableBytes("a,b,c\n1,2,3\n4,5,6\n7,8,12345\n", {}, {.limits = limits}); });
        };
        QCOMPARE(refusal({.rows = 3, .columns = 3, .cells = 9, .cellBytes = 5}), "(no error)");
        VERIFY_SAYS(refusal({.rows = 2}), "too many rows. The limit is 2");
        VERIFY_SAYS(refusal({.columns = 2}), "too many columns. The limit is 2");
        VERIFY_SAYS(refusal({.cells = 8}), "too many cells. The limit is 8");
        VERIFY_SAYS(refusal({.cellBytes = 4}), "Line 4 has a cell of 5 bytes");
        VERIFY_SAYS(refusal({.fileBytes = 10}), "too large");
    }

    /// The progress bar shows how much work was done: none for a file, and no parsing for bytes.
    void refusesTooManyCellsBeforeReadingThem() {
        const QTemporaryDir folder;
        const std::filesystem::path path = folder.filePath("large.csv").toStdString();
        const std::string text = "# 1 run\n" + longTable(100'000) + "# 2 comments\n\n";
        std::ofstream(path) << text;
        double reached = 0;
        ReadControl control{.onProgress = [&](double share) { reached = share; }, .limits = {.cells = 199'999}};
        VERIFY_SAYS(refusalOf([&] { (void)readTableFile(path, {}, control); }), "too many cells");
        QCOMPARE(reached, 0.0);
        VERIFY_SAYS(refusalOf([&] { (void)readTableBytes(text, {}, control); }), "too many cells");
        QVERIFY(reached <= 0.1);
        control.limits.cells = 200'000;
        QCOMPARE(readTableFile(path, {}, control).rows(), 100'000U);
    }

    void readsThousandsOfColumns() {
        std::string text;
        for (int row = 0; row < 6; ++row)
            for (int column = 0; column < 2000; ++column)
                text += (row == 0 ? "v" : std::to_string(row * row + column) + ".5") + (column < 1999 ? "," : "\n");
        const Problem problem = defaultProblem(readTableBytes(text)).problem;
        QCOMPARE(problem.inputs.size(), 1999U);
        QCOMPARE(problem.target.symbol, "v_2000");
    }

    void refusesBadOptions() {
        const auto refusal = [](const ReadOptions& options) {
            return refusalOf([&] { (void)readTableBytes("a,b\n1,2\n", options); });
        };
        VERIFY_SAYS(refusal({.encoding = "klingon"}), "not a known encoding");
        VERIFY_SAYS(refusal({.delimiter = '"'}), "delimiter");
        VERIFY_SAYS(refusal({.decimalMark = ';'}), "decimal mark");
        VERIFY_SAYS(refusal({.skipLines = 9}), "Nothing follows line 9");
    }
};

BLOCKFIT_TEST(LoadingTest);
#include "loading_test.moc"
