// The longest that the window's event loop goes unserved while a large table loads and a search runs on every core.
// Usage: responsiveness_bench [ROWS]. It exits with 1 if a stall passes 100 ms. With no display, it draws offscreen.

#include "core/base/atomic_file.h"
#include "core/base/random.h"
#include "ui/dialogs/predict_dialog.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"
#include "ui/window/main_window.h"

#include <QAction>
#include <QApplication>
#include <QLineEdit>
#include <QPushButton>
#include <QTabWidget>
#include <QTableView>
#include <QTemporaryDir>
#include <QTreeView>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <ctime>

namespace {

using namespace blockfit;

constexpr double allowedMilliseconds = 100;
constexpr int inputCount = 9;

/// No short formula fits it, so the search keeps working.
std::string hardTable(int rows) {
    Random random(1);
    std::string table = "x1,x2,x3,x4,x5,x6,x7,x8,x9,y\n";
    for (int row = 0; row < rows; ++row) {
        std::array<double, inputCount> x{};
        for (double& input : x) input = random.uniform(1, 3);
        const double y = std::tgamma(x[0] + x[1] / 3) * std::floor(3 * x[2]) + 4 * std::erf(x[3] - x[4]) * x[5] +
                         std::fmod(x[6] * x[7], 1.3) * x[8];
        table += fmt::format("{:.6f},{:.6f}\n", fmt::join(x, ","), y);
    }
    return table;
}

double threadMilliseconds() {
    timespec used{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return 1e3 * static_cast<double>(used.tv_sec) + 1e-6 * static_cast<double>(used.tv_nsec);
}

class StallMeter {
public:
    /// Does `act`, then runs the event loop until `done`, and prints the longest gap between its turns: by the
    /// clock, and in the GUI thread's processor time, which other programs on the machine do not add to.
    void measure(const QString& phase, const std::function<void()>& act,
                 const std::function<bool(double seconds)>& done) {
        QElapsedTimer whole;
        QElapsedTimer gap;
        QEventLoop loop;
        QTimer heartbeat;
        double longest = 0;
        double busiest = 0;
        double used = threadMilliseconds();
        QObject::connect(&heartbeat, &QTimer::timeout, [&] {
            longest = std::max(longest, static_cast<double>(gap.nsecsElapsed()) / 1e6);
            busiest = std::max(busiest, threadMilliseconds() - used);
            used = threadMilliseconds();
            gap.start();
            if (done(static_cast<double>(whole.elapsed()) / 1000)) loop.quit();
        });
        whole.start();
        gap.start();
        heartbeat.start(1);
        act();
        loop.exec();
        fmt::print("{:<32}{:>8.1f} ms{:>8.1f} ms\n", phase.toStdString(), longest, busiest);
        m_longest = std::max(m_longest, longest);
    }

    [[nodiscard]] double longest() const { return m_longest; }

private:
    double m_longest = 0;
};

void measureDataPage(StallMeter& meter, MainWindow& window) {
    const auto step = [&](const QString& phase, const std::function<void()>& act) {
        meter.measure("Data: " + phase, act,
                      [&](double seconds) { return seconds > 0.6 && !window.source().loading(); });
    };
    const auto click = [&](const char* name) {
        for (QPushButton* button : window.findChildren<QPushButton*>(name))
            if (button->isVisible()) button->click();
    };
    const auto fillIn = [&](const char* opener, const char* field, const char* text, const char* verb) {
        click(opener);
        window.findChild<QLineEdit*>(field)->setText(text);
        click(verb);
    };
    auto* grid = window.findChild<QTableView*>("Table preview");
    step("other plots", [&] { click("Later inputs"); });
    step("deriving", [&] { fillIn("Derive a column", "Formula", "x1*lag(x2)", "Add"); });
    step("filtering", [&] { fillIn("Filter the rows", "Keep rows where", "x3 < 2.9", "Filter"); });
    step("selecting all", [&] { grid->selectAll(); });
    meter.measure(
        "Data: copying", [&] { grid->findChild<QAction*>("Copy Table")->trigger(); },
        [&](double seconds) { return seconds > 0.6 && !grid->testAttribute(Qt::WA_SetCursor); });
    step("opening the reading", [&] { click("How It Was Read"); });
    step("closing it", [&] { click("How It Was Read"); });
    step("excluding half", [&] {
        const QItemSelection half(grid->model()->index(0, 0), grid->model()->index(grid->model()->rowCount() / 2, 0));
        grid->selectionModel()->select(half, QItemSelectionModel::ClearAndSelect | QItemSelectionModel::Rows);
        click("Exclude rows");
    });
    step("what you know", [&] { fillIn("What You Know", "Range of values", "-100:", "OK"); });
    step("undoing", [&] {
        for (int edit = 0; edit < 4; ++edit) window.findChild<QAction*>("Undo")->trigger();
    });
}

void measureDialogs(StallMeter& meter, MainWindow& window, const QString& table) {
    const auto after = [](double wait) { return [wait](double seconds) { return seconds > wait; }; };
    const auto trigger = [&](const char* action) { window.findChild<QAction*>(action)->trigger(); };
    const auto close = [] { QApplication::activeModalWidget()->close(); };
    for (const char* action :
         {"Settings", "Export Figure or Page", "Export Code or Report", "Fit Your Own Formula", "Validate"}) {
        meter.measure(
            action, [&] { trigger(action); }, after(2));
        meter.measure("Closing it", close, after(0.5));
        meter.measure(
            "Closing it while it works",
            [&] {
                trigger(action);
                close();
            },
            after(1));
    }
    meter.measure(
        "Predict", [&] { present(new PredictDialog(&window, window.session().equation(), table)); }, after(3));
    meter.measure("Closing it", close, after(0.5));
    meter.measure(
        "Manual", [&] { trigger("Manual"); }, after(1));
}

int measureWindow(const QString& table) {
    fmt::print("{:<32}{:>11}{:>11}\n", "", "wall", "processor");
    MainWindow window;
    window.resize(1280, 720);
    window.show();
    StallMeter().measure(
        "(first showing)", [] {}, [](double seconds) { return seconds > 0.5; });

    StallMeter meter;
    const auto trigger = [&](const char* action) {
        return [&window, action] { window.findChild<QAction*>(action)->trigger(); };
    };
    meter.measure(
        "Loading", [&] { window.open(table); },
        [&](double seconds) { return seconds > 1 && !window.source().loading(); });
    measureDataPage(meter, window);
    meter.measure("Starting the search", trigger("Discover"),
                  [&](double seconds) { return seconds > 1.5 && window.session().equation().hasModel(); });

    auto* tabs = window.findChild<QTabWidget*>("Inspector");
    auto* tree = window.findChild<QTreeView*>("Blocks and factors");
    for (int tab = 0; tab < tabs->count(); ++tab) {
        const auto look = [&] {
            if (!window.session().busy()) trigger("Continue")();
            tree->setCurrentIndex(tree->model()->index(0, 0, tree->model()->index(0, 0)));
            tabs->setCurrentIndex(tab);
        };
        meter.measure("Searching: " + tabs->tabText(tab), look, [](double seconds) { return seconds > 1; });
    }
    tabs->setCurrentIndex(0);
    meter.measure("End of the search, autosaving", trigger("Stop"), [&](double seconds) {
        return seconds > 2 && !window.session().busy() && window.inspection().settled();
    });
    const auto aSecond = [](double seconds) { return seconds > 1; };
    for (int tab = 0; tab < tabs->count(); ++tab)
        meter.measure(
            "At rest: " + tabs->tabText(tab), [&] { tabs->setCurrentIndex(tab); }, aSecond);
    measureDialogs(meter, window, table);
    meter.measure("Back to the Data page", trigger("Data"), aSecond);
    fmt::print("{:<32}{:>8.1f} ms, of {} allowed\n", "Longest stall", meter.longest(), allowedMilliseconds);
    return meter.longest() <= allowedMilliseconds ? 0 : 1;
}

}  // namespace

int main(int argc, char** argv) {
    const QTemporaryDir folder;
    qputenv("XDG_CONFIG_HOME", folder.path().toUtf8());
    qputenv("XDG_DATA_HOME", folder.path().toUtf8());
    if (qEnvironmentVariableIsEmpty("DISPLAY") && qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM"))
        qputenv("QT_QPA_PLATFORM", "offscreen");
    const QApplication application(argc, argv);
    const int rows = QApplication::arguments().value(1, "100000").toInt();
    if (rows < 100) {
        std::fputs("The number of rows must be 100 or more.\n", stderr);
        return 2;
    }
    const QString table = folder.filePath("table.csv");
    writeFileAtomically(toPath(table), hardTable(rows));
    fmt::print("{} rows of {} columns, on the {} platform\n", rows, inputCount + 1,
               QApplication::platformName().toStdString());
    return measureWindow(table);
}
