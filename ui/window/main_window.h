#pragma once

#include "ui/results/steering.h"
#include "ui/window/commands.h"
#include "ui/window/documents.h"
#include "ui/window/outputs.h"

#include <QMainWindow>

#include <map>
#include <memory>

class QMimeData;
class QStackedWidget;

namespace blockfit {

class Banner;
class ExpressionPage;
class HeaderBar;
class ManualWindow;
class StartPage;

/// Puts the pages together, and connects the commands to the session.
class MainWindow : public QMainWindow {
    Q_OBJECT
public:
    MainWindow();
    ~MainWindow() override;

    /// A table or a project.
    void open(const QString& path) { m_documents.open(path); }

    [[nodiscard]] const DataSource& source() const { return m_source; }
    [[nodiscard]] const Session& session() const { return m_session; }
    [[nodiscard]] const Inspection& inspection() const { return m_inspection; }

protected:
    bool event(QEvent* event) override;
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    enum Page { Start, Data, Model, Overview };

    void buildPages();
    void connectCommands();
    void connectControllers();
    void offerRecovery(Banner* banner);

    void showPage(Page page);
    /// The overview, unless the project is a single equation.
    void showResults();
    void showDataAs(bool expression);
    /// On the Data page, Undo and Redo concern its own edits first.
    [[nodiscard]] bool editsData(const QString& edit) const;
    void showState();
    void showActivity();
    void showRefusal(const Input& attempt);

    void take(const QMimeData* offer);
    void startExpression();
    void offerWayBack(const Input& input);
    void discover();
    void stop();
    void editSettings();
    void resetSettings();
    void showManual(const QString& path);
    void fitOwn();
    void validate();

    Session m_session;
    DataSource m_source;
    Inspection m_inspection;
    Steering m_steering;
    Documents m_documents;
    Outputs m_outputs;
    Commands m_commands;
    std::optional<double> m_shareLoaded;
    std::map<std::string, QString> m_ownFormulas;  ///< The last one typed for each target of the data in hand.
    std::unique_ptr<ManualWindow> m_manual;
    bool m_mayClose = false;

    HeaderBar* m_header = nullptr;
    Banner* m_banner = nullptr;
    QStackedWidget* m_pages = nullptr;
    QStackedWidget* m_dataPages = nullptr;
    StartPage* m_start = nullptr;
    ExpressionPage* m_expression = nullptr;
};

}  // namespace blockfit
