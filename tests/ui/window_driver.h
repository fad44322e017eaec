#pragma once

#include "tests/support/test_registry.h"
#include "ui/window/main_window.h"

#include <QAbstractItemView>
#include <QApplication>
#include <QDialog>
#include <QTemporaryDir>

/// Waits for as long as a loaded machine could need.
#define EVENTUALLY(condition) QVERIFY2(blockfit::testing::eventually([&]() -> bool { return condition; }), #condition)

namespace blockfit::testing {

bool eventually(const std::function<bool()>& condition);

/// Gives a window the keyboard, as a window manager would.
void activate(QWidget* window);

/// Columns a, b, c and y, with a, b and c from 1 to 3.
[[nodiscard]] QByteArray tableOf(const std::function<double(double a, double b, double c)>& law, int rows = 200);
/// y = 2.5 a sin(b) + 0.7 c^2
[[nodiscard]] QByteArray lawfulTable();
/// One that no short formula fits, so that a search goes on until it is stopped.
[[nodiscard]] QByteArray endlessTable();

/// Works the real window as a user would, with settings and files of its own. Every item model in the window is under
/// QAbstractItemModelTester. A widget that is not on show, or not enabled, cannot be used. Any warning
/// from Qt fails the test.
class WindowDriver {
public:
    WindowDriver();

    /// Closes the window without asking, and opens another.
    void restart();
    [[nodiscard]] MainWindow& window() const { return *m_window; }
    [[nodiscard]] const Session& session() const { return m_window->session(); }
    [[nodiscard]] const Model& model() const { return session().equation().model(); }
    /// The model in hand, to three digits.
    [[nodiscard]] QString formula() const;

    [[nodiscard]] QString path(const QString& name) const { return m_folder.filePath(name); }
    QString write(const QString& name, const QByteArray& contents) const;
    [[nodiscard]] QString read(const QString& name) const;

    /// The one on show, looked for in the topmost dialog if there is one. It waits for it, and throws if none comes.
    template <typename Widget>
    [[nodiscard]] Widget& find(const QString& name = {}) const {
        return static_cast<Widget&>(findWidget(name, [](QWidget* widget) { return dynamic_cast<Widget*>(widget); }));
    }
    [[nodiscard]] QDialog* dialog() const;
    /// Of a label; empty if it is not on show.
    [[nodiscard]] QString label(const QString& name) const;
    [[nodiscard]] QString cell(const QString& view, int row, int column) const;
    [[nodiscard]] int rows(const QString& view) const;

    void click(const QString& button) const;
    void trigger(const QString& action) const;
    void type(const QString& field, const QString& text) const;
    void choose(const QString& comboBox, const QString& entry) const;
    void showTab(const QString& title) const;
    void clickCell(const QString& view, int row, int column = 0) const;
    /// Among the panels: "Factor in b".
    void clickPart(const QString& title, Qt::KeyboardModifiers modifiers = {}) const;
    void answerFileDialog(const QString& file) const;

    /// Through the Open dialog.
    void open(const QString& file) const;
    /// Until nothing is loading, running or being analysed.
    void settle() const;
    /// Opens the endless table, and returns once its search has a model.
    void startEndlessSearch() const;
    /// Saves it, and opens the file.
    void openAsProject(const Equation& equation) const;
    /// Opens a project whose rows are `table` and whose only model is `formula`, so that a test needs no search.
    void openModel(const QByteArray& table, const std::string& formula,
                   const std::function<void(Equation&)>& adjust = {}) const;

private:
    [[nodiscard]] QWidget& findWidget(const QString& name, const std::function<QWidget*(QWidget*)>& cast) const;

    QTemporaryDir m_folder;
    std::unique_ptr<MainWindow> m_window;
};

}  // namespace blockfit::testing
