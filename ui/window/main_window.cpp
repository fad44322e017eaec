#include "ui/window/main_window.h"

#include "core/base/phrases.h"
#include "ui/data/expression_page.h"
#include "ui/data/start_page.h"
#include "ui/data/table_page.h"
#include "ui/dialogs/own_formula_dialog.h"
#include "ui/dialogs/settings_dialog.h"
#include "ui/dialogs/validation_dialog.h"
#include "ui/manual/manual_window.h"
#include "ui/results/results_page.h"
#include "ui/system/equation_bar.h"
#include "ui/system/overview_page.h"
#include "ui/theme/text.h"
#include "ui/widgets/banner.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/conventions.h"
#include "ui/widgets/file_dialogs.h"
#include "ui/window/header_bar.h"
#include "ui/window/menus.h"
#include "ui/window/preferences.h"

#include <QApplication>
#include <QClipboard>
#include <QDropEvent>
#include <QFileInfo>
#include <QMessageBox>
#include <QMimeData>
#include <QStackedWidget>
#include <QTabBar>

#include <algorithm>

namespace blockfit {
namespace {

QString localFileIn(const QMimeData* offer) {
    return offer->hasUrls() ? offer->urls().value(0).toLocalFile() : QString();
}

/// The parameters that were bounded in the models in hand, and not in what is known of the input. Their names may mean
/// something else in another formula, so a new search does not take the bounds over.
std::vector<std::string> boundsLeftBehind(const Session& session, const Input& input) {
    std::vector<std::string> names;
    const Project& project = session.project();
    for (std::size_t i = 0; i < project.equations.size() && session.origin(); ++i) {
        const Knowledge known = input.knowledgeOf(i);
        for (const ParameterRange& bound : project.equations[i].problem->knowledge.parameters)
            if (std::ranges::count(known.parameters, bound) == 0 &&
                std::ranges::count(session.origin()->knowledge.parameters, bound) == 0)
                names.push_back(bound.name);
    }
    return names;
}

}  // namespace

MainWindow::MainWindow()
    : m_source([this](const std::function<void()>& proceed) { m_documents.whenSafeToDiscard(proceed); }),
      m_inspection(m_session), m_steering(m_inspection, this), m_documents(m_session, m_source, this),
      m_outputs(m_inspection, m_documents, this), m_commands(this) {
    applyConventions();
    applySavedAppearance();
    m_session.setOptions(rememberedOptions());
    setAcceptDrops(true);
    buildPages();
    addMenus(this, m_commands, m_steering,
             {[this](const QString& path) { open(path); },
              [this](const Example& example) { m_source.openExample(example); }});
    connectCommands();
    connectControllers();
    recallLayout(this);
    m_start->setRecentFiles(Documents::recentFiles());
    showPage(Start);
    showState();
}

MainWindow::~MainWindow() {
    // The views and dialogs refer to the controllers, which would otherwise go first.
    for (QObject* controller :
         std::initializer_list<QObject*>{&m_session, &m_session.history(), &m_source, &m_documents, &m_outputs})
        controller->disconnect();
    qDeleteAll(findChildren<QDialog*>(Qt::FindDirectChildrenOnly));
    delete takeCentralWidget();
}

void MainWindow::buildPages() {
    m_header = new HeaderBar(m_commands);
    m_banner = new Banner("Message");
    m_start = new StartPage({m_commands.open, m_commands.paste, m_commands.typeExpression});
    m_expression = new ExpressionPage(m_source);
    m_dataPages = new QStackedWidget;
    m_dataPages->addWidget(new TablePage(m_source));
    m_dataPages->addWidget(m_expression);
    m_pages = new QStackedWidget;
    m_pages->addWidget(m_start);
    m_pages->addWidget(m_dataPages);
    auto* results = new ResultsPage(
        m_inspection, m_steering,
        {m_commands.fitOwn, m_commands.predict, m_commands.copyLatex, m_commands.exportLatex, m_commands.exportAny},
        m_commands.validate, m_commands.exportFigure);
    auto* model = new QWidget;
    model->setLayout(vbox({new EquationBar(m_session), {results, 1}}, 6));
    m_pages->addWidget(model);
    auto* overview = new OverviewPage(m_session, {m_commands.copyLatex, m_commands.exportLatex, m_commands.exportAny});
    m_pages->addWidget(overview);
    auto* recovery = new Banner("Recovery");
    setCentralWidget(new QWidget);
    centralWidget()->setLayout(vbox({m_header, {vbox({recovery, m_banner, {m_pages, 1}}, 8, 8), 1}}, 0));
    offerRecovery(recovery);

    connect(m_header->pages(), &QTabBar::currentChanged, this, [this](int page) {
        m_pages->setCurrentIndex(page);
        showState();
    });
    connect(overview, &OverviewPage::steeringAsked, this, [this] { showPage(Model); });
    connect(overview, &OverviewPage::exported, m_header, &HeaderBar::announce);
    connect(m_start, &StartPage::exampleChosen, &m_source, &DataSource::openExample);
    connect(m_start, &StartPage::fileChosen, this, &MainWindow::open);
    connect(m_expression, &ExpressionPage::discoverAsked, m_commands.discover, &QAction::trigger);
    connect(m_expression, &ExpressionPage::faulted, this, [this] { showPage(Data); });
}

void MainWindow::connectCommands() {
    const auto on = [this](QAction* action, const std::function<void()>& act) {
        connect(action, &QAction::triggered, this, act);
    };
    on(m_commands.open, [this] {
        chooseFileToOpen(this, "Open a Table or a Project",
                         QString("Tables and projects (%1 *.blockfit)").arg(tablePatterns),
                         [this](const QString& path) { open(path); });
    });
    on(m_commands.paste, [this] { take(QApplication::clipboard()->mimeData()); });
    on(m_commands.typeExpression, [this] { startExpression(); });
    on(m_commands.save, [this] { m_documents.save(); });
    on(m_commands.saveAs, [this] { m_documents.saveAs(); });
    on(m_commands.exportLatex, [this] { m_outputs.exportAs(ExportFormat::Latex); });
    on(m_commands.exportAny, [this] { m_outputs.exportAs(); });
    on(m_commands.exportFigure, [this] { m_outputs.exportFigure(); });
    on(m_commands.fitOwn, [this] { fitOwn(); });
    on(m_commands.predict, [this] { m_outputs.predict(); });
    on(m_commands.quit, [this] { close(); });
    on(m_commands.undo, [this] { editsData(m_source.undoText()) ? m_source.undo() : m_session.history().undo(); });
    on(m_commands.redo, [this] { editsData(m_source.redoText()) ? m_source.redo() : m_session.history().redo(); });
    on(m_commands.copyLatex, [this] { m_outputs.copyAs(ExportFormat::Latex, "LaTeX copied"); });
    on(m_commands.copyText, [this] { m_outputs.copyAs(ExportFormat::Text, "Formula copied"); });
    on(m_commands.discover, [this] { discover(); });
    on(m_commands.continueSearch, [this] {
        m_session.continueSearch();
        showPage(Model);
    });
    on(m_commands.validate, [this] { validate(); });
    on(m_commands.stop, [this] { stop(); });
    on(m_commands.settings, [this] { editSettings(); });
    on(m_commands.resetSettings, [this] { resetSettings(); });
    on(m_commands.manual, [this] { showManual({}); });
    on(m_commands.keys, [this] { showManual("docs/tour.md#keys"); });
}

void MainWindow::connectControllers() {
    const auto showFailure = [this](const QString& message) { m_banner->showFailure(message); };
    connect(&m_session, &Session::noted, this, [this](const QString& note) { m_banner->showNotice(note); });
    connect(&m_session, &Session::failed, this, showFailure);
    connect(&m_session, &Session::changed, this, &MainWindow::showState);
    connect(&m_session, &Session::activityChanged, this, &MainWindow::showState);
    connect(&m_session, &Session::searchFinished, this, [this] { QApplication::alert(this); });
    connect(&m_session.history(), &QUndoStack::indexChanged, this, [this] {
        m_banner->dismissFailure();
        showState();
    });
    connect(&m_session.history(), &QUndoStack::cleanChanged, this, &MainWindow::showState);

    connect(&m_source, &DataSource::changed, this, [this] {
        m_banner->hide();
        showDataAs(!m_source.input().formula.empty());
        if (!m_source.input().problem()) showPage(Data);
        if (const std::optional<Input>& earlier = m_source.displaced()) offerWayBack(*earlier);
    });
    connect(&m_source, &DataSource::replaced, this, [this] {
        m_session.setOptions(rememberedOptions());  // in place of a project's
        m_ownFormulas.clear();
        showPage(Data);
    });
    connect(&m_source, &DataSource::refused, this, &MainWindow::showRefusal);
    connect(&m_source, &DataSource::loadingChanged, this, [this] {
        m_shareLoaded.reset();
        showState();
    });
    connect(&m_source, &DataSource::progressed, this, [this](double share) {
        m_shareLoaded = share;
        showActivity();
    });

    connect(&m_outputs, &Outputs::failed, this, showFailure);
    connect(&m_outputs, &Outputs::done, m_header, &HeaderBar::announce);
    connect(&m_documents, &Documents::failed, this, showFailure);
    connect(&m_documents, &Documents::saved, m_header, &HeaderBar::announce);
    connect(&m_documents, &Documents::projectOpened, this, [this] {
        m_ownFormulas.clear();
        m_session.equation().hasModel() ? showResults() : showPage(Data);
    });
    connect(&m_documents, &Documents::changed, this, [this] {
        m_start->setRecentFiles(Documents::recentFiles());
        showState();
    });
}

void MainWindow::offerRecovery(Banner* banner) {
    const std::optional<Autosave::Orphan> orphan = Autosave::newestOrphan();
    if (!orphan) return;
    const auto discard = [this, banner, path = orphan->path] {
        if (QFile::remove(path)) offerRecovery(banner);
    };
    banner->showNotice("BlockFit did not close properly. It kept your unsaved work from " +
                           orphan->written.toString("d MMMM 'at' HH:mm") + '.',
                       {{"Recover", [this, path = orphan->path] { m_documents.recover(path); }}, {"Discard", discard}});
}

void MainWindow::showPage(Page page) {
    m_pages->setCurrentIndex(page);
    m_pages->currentWidget()->setFocus();
    m_commands.pages[page]->setEnabled(true);
    m_header->pages()->setCurrentIndex(page);
}

void MainWindow::showResults() {
    showPage(m_session.project().isSingle() ? Model : Overview);
}

void MainWindow::showDataAs(bool expression) {
    m_dataPages->setCurrentIndex(expression ? 1 : 0);
    showState();
}

bool MainWindow::editsData(const QString& edit) const {
    return m_pages->currentIndex() == Data && !edit.isEmpty();
}

void MainWindow::showState() {
    const Equation& equation = m_session.equation();
    const Input& input = m_source.input();
    const QUndoStack& history = m_session.history();
    const bool typing = m_dataPages->currentWidget() == m_expression;
    const bool finished = equation.hasModel() && !m_session.searching();
    const bool hasResults = equation.hasModel() || m_session.searching();

    const bool isSingle = m_session.project().isSingle();
    const bool isSystem = m_session.project().dynamics.has_value();
    // No further search, validation or figure should pass estimates off as measurements.
    const bool measured = !equation.hasEstimatedRates;

    if (!hasResults && m_pages->currentIndex() >= Model) showPage(Data);
    if (isSingle && m_pages->currentIndex() == Overview) showPage(Model);
    m_commands.pages[Overview]->setText(isSystem ? "S&ystem" : "&Targets");
    m_commands.pages[Overview]->setIconText(isSystem ? "System" : "Targets");
    m_commands.pages[Overview]->setVisible(!isSingle);
    m_commands.exportAny->setIconText(isSystem ? "Code…" : "Code or Report…");
    m_commands.pages[Data]->setEnabled(typing || !input.name.isEmpty() || input.problem() ||
                                       m_pages->currentIndex() == Data);
    m_commands.pages[Model]->setEnabled(hasResults);
    m_commands.discover->setEnabled(!m_session.busy() && (typing || input.problem() || m_source.loading()));
    m_commands.continueSearch->setEnabled(m_session.canSteer() && measured);
    m_commands.fitOwn->setEnabled(!m_session.busy() && !m_source.loading() &&
                                  (m_session.hasModelOf(input) || (input.project && input.project->isSingle())));
    m_commands.validate->setEnabled(m_session.canSteer() && measured && !equation.summary.front.empty());
    m_commands.stop->setEnabled(m_session.busy() || m_source.loading() || m_documents.opening());
    for (QAction* action : {m_commands.save, m_commands.saveAs}) action->setEnabled(equation.hasModel());
    for (QAction* action : {m_commands.exportLatex, m_commands.exportAny, m_commands.copyLatex, m_commands.copyText})
        action->setEnabled(finished);
    for (QAction* action : {m_commands.exportFigure, m_commands.predict}) action->setEnabled(finished && measured);
    const bool undoesData = editsData(m_source.undoText());
    const bool redoesData = editsData(m_source.redoText());
    m_commands.undo->setEnabled(undoesData || (history.canUndo() && !m_session.busy()));
    m_commands.undo->setText(("&Undo " + (undoesData ? m_source.undoText() : history.undoText())).trimmed());
    m_commands.redo->setEnabled(redoesData || (history.canRedo() && !m_session.busy()));
    m_commands.redo->setText(("&Redo " + (redoesData ? m_source.redoText() : history.redoText())).trimmed());

    // Settings outlast their table, so those that differ from the defaults are never out of sight.
    const QStringList changed = changedSettings(m_session.options());
    m_commands.settings->setIconText(changed.isEmpty() ? "Settings…"
                                                       : QString("Settings (%1 changed)…").arg(changed.size()));
    m_commands.settings->setToolTip(changed.isEmpty() ? "Time limit, engine, functions, templates and weights"
                                                      : "Not at their defaults: " + changed.join(", "));

    const bool onModel = m_pages->currentIndex() >= Model;
    m_header->setSubject(onModel ? toQt(equation.source) : typing && input.formula.empty() ? QString() : input.name);
    const QString document = m_documents.path().isEmpty() ? input.name : QFileInfo(m_documents.path()).fileName();
    setWindowTitle(document.isEmpty() ? "BlockFit[*]" : document + "[*] – BlockFit");
    setWindowModified(!history.isClean());
    showActivity();
}

void MainWindow::showActivity() {
    const Equation& equation = m_session.equation();
    const bool loading = m_source.loading() || m_documents.opening();
    m_commands.stop->setIconText(loading ? "Cancel" : "Stop");
    if (loading) {
        m_header->showActivity("Loading", m_shareLoaded);
    } else if (m_session.busy()) {
        const double seconds = m_session.elapsedSeconds();
        m_header->showActivity(QString("%1 · %2 s").arg(m_session.activity()).arg(seconds, 0, 'f', 1),
                               m_session.searching() ? std::optional(m_session.shareSpent()) : std::nullopt);
    } else if (!equation.hasModel()) {
        m_header->showIdle(m_source.input().problem() ? "Ready: click Discover" : "");
    } else if (m_session.origin() != m_source.input().problem()) {
        m_header->showIdle("The data have changed since this model was found");
    } else {
        m_header->showIdle(equation.summary.front.empty()
                               ? "Fitted, with no search"
                               : "Searched for " + figureText(equation.summary.seconds.total, 2) + " s");
    }
}

void MainWindow::showRefusal(const Input& attempt) {
    std::vector<Banner::Reply> replies;
    if (attempt.bytes || QFileInfo(attempt.path).isFile())
        replies.push_back({"Choose How to Read It", [this, attempt] { m_source.show(attempt, true); }});
    m_banner->showFailure(attempt.fault.contains(attempt.name) ? attempt.fault : attempt.name + ": " + attempt.fault,
                          replies);
}

void MainWindow::take(const QMimeData* offer) {
    if (offer != nullptr && !localFileIn(offer).isEmpty())
        open(localFileIn(offer));
    else if (offer != nullptr && !offer->text().trimmed().isEmpty())
        m_source.openText("Pasted table", offer->text().toStdString());
    else
        m_banner->showFailure("There is no table on the clipboard. Copy some cells in a spreadsheet first.");
}

void MainWindow::startExpression() {
    m_source.startNewFormula();
    showDataAs(true);
    showPage(Data);
    m_expression->setFocus();
    if (m_source.input().table && m_source.input().problem()) offerWayBack(m_source.input());
}

void MainWindow::offerWayBack(const Input& input) {
    m_banner->showNotice(input.name + " is kept until the new data can be used.",
                         {{"Go Back to It", [this, input] { m_source.show(input, false); }}});
}

void MainWindow::discover() {
    const bool typing = m_dataPages->currentWidget() == m_expression && !m_source.loading();
    if (typing && !m_expression->submit()) return;
    m_source.whenReady([this] {
        const Input& input = m_source.input();
        m_banner->hide();
        // A table's notes have been on show beside it, but those of a formula have only just come.
        QStringList notes = input.formula.empty() ? QStringList() : toQt(input.notes);
        if (const std::vector<std::string> names = boundsLeftBehind(m_session, input); !names.empty())
            notes << "This search does not keep the bounds that you set on " + toQt(listText(names)) +
                         ". For bounds that hold in every search, use What You Know on the Data page.";
        if (!notes.empty()) m_banner->showNotice(notes.join(' '));
        m_session.discover(input);
        showResults();
    });
}

void MainWindow::stop() {
    if (!m_source.loading() && !m_documents.opening()) m_session.stop();
    m_source.cancel();
    m_documents.cancelOpening();
}

void MainWindow::editSettings() {
    Input input = m_source.input();
    if (input.plan.goal != Goal::Formula) input.table = nullptr;  // so that it offers no column of weights
    auto* dialog = new SettingsDialog(this, m_session.options(), input);
    connect(dialog, &QDialog::accepted, this, [this, dialog, table = input.table] {
        rememberOptions(m_session.options(), dialog->options());
        m_session.setOptions(dialog->options());
        showState();
        if (table && table == m_source.input().table && dialog->selection() != m_source.input().selection)
            m_source.select(dialog->selection());
    });
    present(dialog);
}

void MainWindow::resetSettings() {
    auto* box =
        new QMessageBox(QMessageBox::NoIcon, "Reset All Settings", "Go back to the default settings?", {}, this);
    box->setInformativeText("This resets the search settings, export choices, colours, window layout and last folder. "
                            "Your data, models and recent files are kept.");
    QPushButton* reset = pushButton("Reset", "primary");
    box->addButton(reset, QMessageBox::AcceptRole);
    box->addButton(pushButton("Cancel"), QMessageBox::RejectRole);
    box->setDefaultButton(reset);
    connect(reset, &QPushButton::clicked, this, [this] {
        forgetPreferences();
        m_session.setOptions({});
        applySavedAppearance();
        recallLayout(this);
        showState();
    });
    present(box);
}

void MainWindow::showManual(const QString& path) {
    if (!m_manual) m_manual = std::make_unique<ManualWindow>();
    m_manual->showPage(path);
}

void MainWindow::fitOwn() {
    const Input input = m_source.input();
    const std::shared_ptr<const Problem> problem =
        m_session.hasModelOf(input) ? m_session.equation().problem : input.problem();
    const std::shared_ptr<const Problem> fitted = m_session.problemToFit(input);
    auto* dialog =
        new OwnFormulaDialog(this, m_session, fitted, problem->knowledge, m_ownFormulas[fitted->target.name]);
    connect(dialog, &OwnFormulaDialog::fitAsked, this, [this, dialog, input, fitted](const FitRequest& request) {
        m_ownFormulas[fitted->target.name] = toQt(request.text);
        m_session.fitOwn(input, request, dialog->ending());
    });
    connect(dialog, &QDialog::accepted, this, [this] { showPage(Model); });
    present(dialog);
}

void MainWindow::validate() {
    auto* dialog = new ValidationDialog(this, m_session.equation(), m_session.options().threads);
    connect(dialog, &ValidationDialog::ended, &m_session, &Session::keepValidation);
    connect(&m_inspection, &Inspection::cleared, dialog, &QDialog::accept);
    present(dialog);
}

bool MainWindow::event(QEvent* event) {
    if (event->type() != QEvent::StatusTip) return QMainWindow::event(event);
    if (const QString news = static_cast<QStatusTipEvent*>(event)->tip(); !news.isEmpty()) m_header->announce(news);
    return true;
}

void MainWindow::closeEvent(QCloseEvent* event) {
    if (m_mayClose || !m_documents.hasUnsavedWork()) {
        rememberLayout(this);
        m_manual.reset();
        m_session.stop();
        return;
    }
    event->ignore();
    m_documents.whenSafeToDiscard([this] {
        m_mayClose = true;
        close();
    });
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    if (!localFileIn(event->mimeData()).isEmpty() || event->mimeData()->text().contains('\n'))
        event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) {
    take(event->mimeData());
    event->setDropAction(Qt::CopyAction);  // never a move, which would let the source delete its cells
    event->accept();
}

}  // namespace blockfit
