#include "ui/system/overview_page.h"

#include "core/formula/symbols.h"
#include "core/view/bare_names.h"
#include "core/view/dynamics_wording.h"
#include "core/view/system_plots.h"
#include "core/view/wording.h"
#include "ui/control/session.h"
#include "ui/system/equation_delegate.h"
#include "ui/system/forecast_panel.h"
#include "ui/system/plot_stack.h"
#include "ui/system/trajectory_panel.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/grid_model.h"

#include <QHeaderView>
#include <QScopedValueRollback>
#include <QScrollArea>
#include <QSplitter>
#include <QTabWidget>
#include <QTableView>

#include <algorithm>
#include <array>

namespace blockfit {
namespace {

constexpr int overviewDigits = 5;

using GridRow = std::array<GridCell, 3>;

GridCell findingCell(Finding finding) {
    constexpr auto words = std::to_array<std::pair<Finding, const char*>>({{Finding::Exact, "Exact"},
                                                                           {Finding::WithinNoise, "Within noise"},
                                                                           {Finding::NoRelation, "No relation"},
                                                                           {Finding::Approximate, "Approximate"}});
    return {std::ranges::find(words, finding, &std::pair<Finding, const char*>::first)->second};
}

GridCell expectedCell(const ExpectedError& expected) {
    return {expected.basis == ErrorBasis::None ? "–" : figureText(expected.errors.rmse, 3)};
}

GridCell equationCell(const Problem& problem, Expression rightSide, std::string leftSide) {
    return {.formula = {std::move(rightSide), std::make_shared<const std::vector<std::string>>(bareInputNames(problem)),
                        overviewDigits, std::move(leftSide)}};
}

GridRow equationRow(const Project& project, std::size_t index, bool searching) {
    const Equation& equation = project.equations[index];
    const std::string& name = equation.problem->target.name;
    if (!equation.hasModel()) return {GridCell{toQt(name)}, GridCell{"–"}, GridCell{searching ? "Waiting" : "None"}};
    GridRow row{equationCell(*equation.problem, equation.model().expression, name), GridCell{"–"},
                GridCell{"Searching"}};
    if (searching) return row;
    row[1] = expectedCell(project.expectedErrorOf(index));
    if (!equation.hasEstimatedRates) row[1].tip = toQt(errorSentence(equation.model()));
    const std::optional<Finding> finding = project.findingOf(index);
    row[2] = finding ? findingCell(*finding) : GridCell{project.dynamics ? "Not tested" : "Your choice"};
    return row;
}

/// "dx/dt = v_x" for each state, if the order is 2.
std::vector<GridRow> velocityRows(const Project& project) {
    std::vector<GridRow> rows;
    const std::size_t states = project.equations.size();
    for (std::size_t i = 0; project.dynamics && project.dynamics->roles.order == 2 && i < states; ++i)
        rows.push_back({equationCell(*project.equations[i].problem, Expression::variable(static_cast<int>(states + i)),
                                     "d" + std::string(withoutUnit(project.subjectOf(i).name)) + "/d" +
                                         std::string(withoutUnit(project.dynamics->series->target.name)))});
    return rows;
}

}  // namespace

OverviewPage::OverviewPage(Session& session, const QList<QAction*>& actions)
    : m_session(session), m_grid(new GridModel), m_formulas(gridView(m_grid, "Equations")),
      m_delegate(new EquationDelegate(this)), m_verdict(named(paragraph({}, "title"), "System verdict")),
      m_grounds(named(paragraph(), "System errors")),
      m_verdictSide(scrolling(vbox({m_verdict, m_grounds, spring}, 6, 4))), m_tabs(named(new QTabWidget, "Set views")),
      m_trajectory(new TrajectoryPanel), m_forecast(new ForecastPanel), m_progress(new PlotStack("Convergence")) {
    m_grounds->setTextInteractionFlags(Qt::TextSelectableByMouse);
    m_tabs->addTab(m_trajectory, "Trajectory");
    m_tabs->addTab(m_forecast, "Forecast");
    m_tabs->addTab(m_progress, "Convergence");
    m_formulas->setItemDelegate(m_delegate);
    m_formulas->setVerticalScrollMode(QAbstractItemView::ScrollPerPixel);
    QPushButton* steer = named(pushButton("Inspect and Steer"), "Inspect and Steer",
                               "Open the selected formula on the Model page. A double click does the same.");
    QBoxLayout* buttons = hbox({steer, spring}, 6);
    for (QAction* action : actions) buttons->addWidget(actionButton(action));
    QWidget* above = card(hbox({{vbox({{m_formulas, 1}, buttons}, 6), 7}, {m_verdictSide, 6}}, 14, 8));
    setLayout(vbox({splitter("setSplitter", Qt::Vertical, {{above, 13}, {card(vbox({m_tabs}, 0, 1)), 27}})}));

    connect(&session, &Session::changed, this, [this] {
        if (isVisible()) refresh();
    });
    connect(m_formulas->selectionModel(), &QItemSelectionModel::selectionChanged, this, [this] {
        const int row = selectedRow(m_formulas);
        if (!m_refreshing && row >= 0) m_session.select(row < m_firstEquationRow ? row : row - m_firstEquationRow);
    });
    connect(m_formulas->horizontalHeader(), &QHeaderView::sectionResized, this, &OverviewPage::fitRows,
            Qt::QueuedConnection);
    connect(m_formulas, &QTableView::doubleClicked, this, &OverviewPage::steeringAsked);
    connect(steer, &QPushButton::clicked, this, &OverviewPage::steeringAsked);
    connect(m_forecast, &ForecastPanel::exported, this, &OverviewPage::exported);
}

void OverviewPage::showEvent(QShowEvent* /*event*/) {
    refresh();
}

void OverviewPage::refresh() {
    if (m_session.project().isSingle()) return;
    const QScopedValueRollback refreshing(m_refreshing, true);
    const Project& project = m_session.project();
    showFormulas(project);
    showVerdict(project);
    showPlots(project);
}

void OverviewPage::showFormulas(const Project& project) {
    if (project.dynamics)
        m_delegate->setDerivatives(systemVariables(project), project.dynamics->series->target, fontMetrics());
    else
        m_delegate->setDerivatives({}, {}, fontMetrics());
    std::vector<GridRow> rows = velocityRows(project);
    m_firstEquationRow = static_cast<int>(rows.size());
    for (std::size_t i = 0; i < project.equations.size(); ++i)
        rows.push_back(equationRow(project, i, m_session.searching()));
    // The error is that of the state, and not of its velocity.
    for (int row = 0; row < m_firstEquationRow; ++row) std::swap(rows[row][1], rows[m_firstEquationRow + row][1]);
    const GridCell error =
        project.dynamics
            ? GridCell{"Forecast error", "The RMSE of the state, in a forecast of the log's last rows."}
            : GridCell{"Prediction RMSE", "The error on unseen rows. Point at one for how it was measured."};
    m_grid->setGrid({{{project.dynamics ? "Equation" : "Formula", "Its constants are rounded to five digits here."},
                      error,
                      {"Verdict"}},
                     static_cast<int>(rows.size()),
                     [rows](int row, int column) { return rows[row][column]; }});
    m_formulas->horizontalHeader()->setSectionResizeMode(0, QHeaderView::Stretch);
    for (const int column : {1, 2})
        m_formulas->setColumnWidth(column, fontMetrics().horizontalAdvance("Prediction RMSE") + 28);
    showRow(m_formulas, m_firstEquationRow + static_cast<int>(m_session.selected()));
    fitRows();
}

void OverviewPage::fitRows() {
    for (int row = 0; row < m_grid->rowCount(); ++row)
        m_formulas->setRowHeight(
            row, m_delegate->heightOf(m_grid->index(row, 0), fontMetrics(), m_formulas->columnWidth(0)));
}

void OverviewPage::showVerdict(const Project& project) {
    m_verdictSide->setVisible(project.dynamics.has_value());
    if (!project.dynamics) return;
    const QStringList sentences = m_session.searching()
                                      ? QStringList{"The best so far.", "The verdict comes when the search ends."}
                                      : toQt(systemSentences(project));
    m_verdict->setText(sentences.first());
    m_grounds->setText(sentences.mid(1).join('\n'));
}

void OverviewPage::showPlots(const Project& project) {
    std::vector<PlotContent> progress;
    progress.reserve(project.equations.size());
    for (std::size_t i = 0; i < project.equations.size(); ++i) progress.push_back(progressContent(project, i));
    m_progress->setContents(std::move(progress));

    const bool integrable =
        project.dynamics && !m_session.searching() && std::ranges::all_of(project.equations, &Equation::hasModel);
    for (const int tab : {0, 1}) {
        m_tabs->setTabVisible(tab, project.dynamics.has_value());
        m_tabs->setTabEnabled(tab, integrable);
    }
    if (!integrable)
        m_tabs->setCurrentWidget(m_progress);
    else if (!m_plotted)
        m_tabs->setCurrentWidget(m_trajectory);
    const bool same = integrable ? m_plotted && m_plotted->dynamics->series == project.dynamics->series &&
                                       m_plotted->formulas() == project.formulas()
                                 : !m_plotted;
    if (same) return;
    m_plotted = integrable ? std::make_shared<const Project>(project) : nullptr;
    m_trajectory->setSystem(m_plotted);
    m_forecast->setSystem(m_plotted);
}

}  // namespace blockfit
