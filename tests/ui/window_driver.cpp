#include "tests/ui/window_driver.h"

#include "core/base/random.h"
#include "core/formula/parse.h"
#include "core/notation/print.h"
#include "core/project/project_file.h"
#include "ui/results/factor_board.h"
#include "ui/theme/text.h"

#include <QAbstractItemModelTester>
#include <QAction>
#include <QComboBox>
#include <QFileDialog>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QRegularExpression>
#include <QSettings>
#include <QStandardPaths>
#include <QTabBar>

#include <cmath>

namespace blockfit::testing {
namespace {

/// Ends the test function, and says why.
void require(bool condition, const QString& otherwise) {
    if (condition) return;
    QTest::qFail(qPrintable(otherwise), __FILE__, __LINE__);
    throw std::runtime_error(otherwise.toStdString());
}

void clickIndex(QAbstractItemView& view, const QModelIndex& index, Qt::KeyboardModifiers modifiers = {}) {
    require(index.isValid(), "No such row in " + view.objectName());
    view.scrollTo(index);
    QTest::mouseClick(view.viewport(), Qt::LeftButton, modifiers, view.visualRect(index).center());
}

}  // namespace

bool eventually(const std::function<bool()>& condition) {
    constexpr int patience = 60'000;  // milliseconds
    return QTest::qWaitFor(condition, patience);
}

void activate(QWidget* window) {
    window->activateWindow();
    require(eventually([window] { return QApplication::activeWindow() == window; }), "The window never became active");
}

QByteArray tableOf(const std::function<double(double a, double b, double c)>& law, int rows) {
    Random random(7);
    QByteArray table = "a,b,c,y\n";
    for (int row = 0; row < rows; ++row) {
        const std::array<double, 3> inputs{random.uniform(1, 3), random.uniform(1, 3), random.uniform(1, 3)};
        for (const double input : inputs) table += exactText(input).toUtf8() + ',';
        table += exactText(law(inputs[0], inputs[1], inputs[2])).toUtf8() + '\n';
    }
    return table;
}

QByteArray lawfulTable() {
    return tableOf([](double a, double b, double c) { return 2.5 * a * std::sin(b) + 0.7 * c * c; });
}

QByteArray endlessTable() {
    const auto law = [](double a, double b, double c) {
        return std::tgamma(a + 0.3 * b) * std::floor(3 * c) + std::erf(2 * b - a * c) + std::fmod(a * b * c, 1.3);
    };
    return tableOf(law, 2000);
}

WindowDriver::WindowDriver() {
    // The offscreen platform warns of each service of a window manager that it lacks.
    QTest::failOnWarning(QRegularExpression("^(?!This plugin does not support )"));
    QApplication::setOrganizationName("BlockFit tests");
    QApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
    QSettings::setDefaultFormat(QSettings::IniFormat);
    // Qt's file dialog keeps its own settings, in the native format.
    for (const QSettings::Format format : {QSettings::IniFormat, QSettings::NativeFormat})
        QSettings::setPath(format, QSettings::UserScope, path("settings"));
    qputenv("XDG_DATA_HOME", path("data").toUtf8());
    qputenv("XDG_CONFIG_HOME", path("settings").toUtf8());
    restart();
}

void WindowDriver::restart() {
    m_window.reset();
    m_window = std::make_unique<MainWindow>();
    m_window->showNormal();
    m_window->resize(1280, 720);
    require(QTest::qWaitForWindowExposed(m_window.get()), "The window did not appear");
    for (QAbstractItemView* view : m_window->findChildren<QAbstractItemView*>())
        if (!view->objectName().isEmpty() && !view->inherits("QListWidget") && !view->inherits("QTableWidget"))
            new QAbstractItemModelTester(view->model(), view);
}

QString WindowDriver::formula() const {
    return toQt(toText(model().expression, session().equation().problem->symbols(), {.digits = 3}));
}

QString WindowDriver::write(const QString& name, const QByteArray& contents) const {
    writeFileAtomically(toPath(path(name)), contents.toStdString());
    return path(name);
}

QString WindowDriver::read(const QString& name) const {
    QFile file(path(name));
    return file.open(QIODevice::ReadOnly) ? QString::fromUtf8(file.readAll()) : QString();
}

QDialog* WindowDriver::dialog() const {
    return qobject_cast<QDialog*>(QApplication::activeModalWidget());
}

QWidget& WindowDriver::findWidget(const QString& name, const std::function<QWidget*(QWidget*)>& cast) const {
    QWidget* found = nullptr;
    const auto look = [&] {
        QWidget* top = dialog() != nullptr ? static_cast<QWidget*>(dialog()) : m_window.get();
        for (QWidget* widget : top->findChildren<QWidget*>() + QWidgetList{top})
            if (widget->isVisible() && (name.isEmpty() || widget->objectName() == name) && cast(widget) != nullptr)
                found = widget;
        return found != nullptr;
    };
    require(eventually(look), "Nothing on show is called “" + name + "”");
    return *found;
}

QString WindowDriver::label(const QString& name) const {
    for (const QLabel* found : m_window->findChildren<QLabel*>(name))
        if (found->isVisible()) return found->text();
    return {};
}

QString WindowDriver::cell(const QString& view, int row, int column) const {
    return find<QAbstractItemView>(view).model()->index(row, column).data().toString();
}

int WindowDriver::rows(const QString& view) const {
    return find<QAbstractItemView>(view).model()->rowCount();
}

void WindowDriver::click(const QString& button) const {
    auto& found = find<QAbstractButton>(button);
    require(eventually([&] { return found.isEnabled(); }), "“" + button + "” is disabled");
    QTest::mouseClick(&found, Qt::LeftButton, {}, {8, found.height() / 2});
}

void WindowDriver::trigger(const QString& action) const {
    auto* found = m_window->findChild<QAction*>(action);
    require(found != nullptr && found->isEnabled(), "“" + action + "” is missing or disabled");
    found->trigger();
}

void WindowDriver::type(const QString& field, const QString& text) const {
    auto& found = find<QWidget>(field);
    QTest::keyClick(&found, Qt::Key_A, Qt::ControlModifier);
    for (const QChar character : text)
        QTest::sendKeyEvent(QTest::Click, &found, Qt::Key_unknown, QString(character), {});
}

void WindowDriver::choose(const QString& comboBox, const QString& entry) const {
    auto& box = find<QComboBox>(comboBox);
    const int index = box.findText(entry);
    require(index >= 0 && box.isEnabled(), "“" + comboBox + "” does not offer “" + entry + "”");
    box.showPopup();
    box.view()->setCurrentIndex(box.model()->index(index, 0));
    QTest::keyClick(box.view(), Qt::Key_Return);
}

void WindowDriver::showTab(const QString& title) const {
    for (QTabBar* bar : m_window->findChildren<QTabBar*>())
        for (int tab = 0; tab < bar->count(); ++tab)
            if (bar->isVisible() && bar->tabText(tab) == title && bar->isTabEnabled(tab)) {
                QTest::mouseClick(bar, Qt::LeftButton, {}, bar->tabRect(tab).center());
                return;
            }
    require(false, "No tab is called “" + title + "”");
}

void WindowDriver::clickCell(const QString& view, int row, int column) const {
    auto& found = find<QAbstractItemView>(view);
    clickIndex(found, found.model()->index(row, column));
}

void WindowDriver::clickPart(const QString& title, Qt::KeyboardModifiers modifiers) const {
    showTab("Factors");
    const auto& board = find<FactorBoard>();
    const int item = m_window->inspection().outline().find(title);
    require(item >= 0, "No part is called “" + title + "”");
    QTest::mouseClick(board.viewport(), Qt::LeftButton, modifiers, board.areaOf(item).center().toPoint());
}

void WindowDriver::answerFileDialog(const QString& file) const {
    auto& chooser = find<QFileDialog>();
    auto* name = chooser.findChild<QLineEdit*>("fileNameEdit");
    chooser.findChild<QAbstractItemView*>("listView")->clearSelection();  // as typing does
    name->setText(file);
    QTest::keyClick(name, Qt::Key_Return);
}

void WindowDriver::open(const QString& file) const {
    trigger("Open");
    answerFileDialog(file);
    const auto* stop = m_window->findChild<QAction*>("Stop");
    require(eventually([&] { return stop->iconText() != "Cancel"; }), "It never finished loading");
}

void WindowDriver::settle() const {
    const auto* stop = m_window->findChild<QAction*>("Stop");
    require(eventually([&] { return !stop->isEnabled() && m_window->inspection().settled(); }),
            "It never came to rest");
    QApplication::processEvents();
}

void WindowDriver::startEndlessSearch() const {
    open(write("endless.csv", endlessTable()));
    click("Settings");
    type("Time limit", "600");
    click("OK");
    click("Discover");
    require(eventually([&] { return m_window->inspection().latestAnalysis() != nullptr; }), "No model came");
    require(session().searching(), "The search ended by itself");
}

void WindowDriver::openModel(const QByteArray& table, const std::string& formula,
                             const std::function<void(Equation&)>& adjust) const {
    const Table columns = readTableBytes(table.toStdString());
    Equation equation = startEquation(
        std::make_shared<const Problem>(makeProblem(columns, selectColumns(columns)).problem), "made.csv", {});
    const std::vector<std::string> symbols = equation.problem->symbols();
    const Expression expression = parseExpression(formula, {.symbols = symbols, .literals = Literals::Coefficients});
    equation.summary.front = {equation.study().measured(expression, Source::LinearFit)};
    if (adjust) adjust(equation);
    openAsProject(equation);
}

void WindowDriver::openAsProject(const Equation& equation) const {
    saveProject({{equation}}, toPath(path("made.blockfit")));
    open(path("made.blockfit"));
    settle();
}

}  // namespace blockfit::testing
