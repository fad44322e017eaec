#include "ui/system/set_page.h"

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

constexpr int digitsOfASet = 5;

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
                        digitsOfASet, std::move(leftSide)}};
}

GridRow memberRow(const ProjectSet& set, std::size_t index, bool searching) {
    const Project& member = set.members[index];
    const std::string& name = member.problem->target.name;
    if (!member.hasModel()) return {GridCell{toQt(name)}, GridCell{"–"}, GridCell{searching ? "Waiting" : "None"}};
    GridRow row{equationCell(*member.problem, member.model().expression, name), GridCell{"–"},
                GridCell{searching      ? "Searching"
                         : set.dynamics ? "Not tested"
                                        : "Your choice"}};
    if (searching) return row;
    if (const SystemReport* report = set.report()) {
        row[1] = expectedCell(report->states[index].forecast);
        row[2] = findingCell(report->states[index].finding);
    } else if (!set.dynamics) {
        row[1] = expectedCell(member.model().expected);
        row[1].tip = toQt(errorSentence(member.model()));
        if (member.modelIsRecommended()) row[2] = findingCell(member.summary.finding);
    }
    return row;
}

/// "dx/dt = v_x" for each state, if the order is 2.
std::vector<GridRow> velocityRows(const ProjectSet& set) {
    std::vector<GridRow> rows;
    const std::size_t states = set.members.size();
    for (std::size_t i = 0; set.dynamics && set.dynamics->roles.order == 2 && i < states; ++i)
        rows.push_back({equationCell(*set.members[i].problem, Expression::variable(static_cast<int>(states + i)),
                                     "d" + std::string(withoutUnit(set.subjectOf(i).name)) + "/d" +
                                         std::string(withoutUnit(set.dynamics->series->target.name)))});
    return rows;
}

}  // namespace

SetPage::SetPage(Session& session, const QList<QAction*>& actions)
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
        if (!m_refreshing && row >= 0) m_session.showMember(row < m_firstMemberRow ? row : row - m_firstMemberRow);
    });
    connect(m_formulas->horizontalHeader(), &QHeaderView::sectionResized, this, &SetPage::fitRows,
            Qt::QueuedConnection);
    connect(m_formulas, &QTableView::doubleClicked, this, &SetPage::steeringAsked);
    connect(steer, &QPushButton::clicked, this, &SetPage::steeringAsked);
    connect(m_forecast, &ForecastPanel::exported, this, &SetPage::exported);
}

void SetPage::showEvent(QShowEvent* /*event*/) {
    refresh();
}

void SetPage::refresh() {
    if (!m_session.work().company) return;
    const QScopedValueRollback refreshing(m_refreshing, true);
    const ProjectSet set = m_session.work().set();
    showFormulas(set);
    showVerdict(set);
    showPlots(set);
}

void SetPage::showFormulas(const ProjectSet& set) {
    if (set.dynamics)
        m_delegate->setDerivatives(systemVariables(set), set.dynamics->series->target, fontMetrics());
    else
        m_delegate->setDerivatives({}, {}, fontMetrics());
    std::vector<GridRow> rows = velocityRows(set);
    m_firstMemberRow = static_cast<int>(rows.size());
    for (std::size_t i = 0; i < set.members.size(); ++i) rows.push_back(memberRow(set, i, m_session.searching()));
    // The error is that of the state, and not of its velocity.
    for (int row = 0; row < m_firstMemberRow; ++row) std::swap(rows[row][1], rows[m_firstMemberRow + row][1]);
    const GridCell error =
        set.dynamics
            ? GridCell{"Forecast error", "The RMS error of the state, in a forecast of the log's last rows."}
            : GridCell{"Error to expect", "The RMS error to expect on new rows. Point at one for how it was measured."};
    m_grid->setGrid({{{set.dynamics ? "Equation" : "Formula", "Its constants are rounded to five digits here."},
                      error,
                      {"Verdict"}},
                     static_cast<int>(rows.size()),
                     [rows](int row, int column) { return rows[row][column]; }});
    m_formulas->horizontalHeader()->setSectionResizeMode(0, QHeaderView::Stretch);
    for (const int column : {1, 2})
        m_formulas->setColumnWidth(column, fontMetrics().horizontalAdvance("Error to expect") + 28);
    showRow(m_formulas, m_firstMemberRow + static_cast<int>(m_session.work().member));
    fitRows();
}

void SetPage::fitRows() {
    for (int row = 0; row < m_grid->rowCount(); ++row)
        m_formulas->setRowHeight(
            row, m_delegate->heightOf(m_grid->index(row, 0), fontMetrics(), m_formulas->columnWidth(0)));
}

void SetPage::showVerdict(const ProjectSet& set) {
    m_verdictSide->setVisible(set.dynamics.has_value());
    if (!set.dynamics) return;
    const QStringList sentences = m_session.searching()
                                      ? QStringList{"The best so far.", "The verdict comes when the search ends."}
                                      : toQt(systemSentences(set));
    m_verdict->setText(sentences.first());
    m_grounds->setText(sentences.mid(1).join('\n'));
}

void SetPage::showPlots(const ProjectSet& set) {
    std::vector<PlotContent> progress;
    progress.reserve(set.members.size());
    for (std::size_t i = 0; i < set.members.size(); ++i) progress.push_back(progressContent(set, i));
    m_progress->setContents(std::move(progress));

    const bool integrable =
        set.dynamics && !m_session.searching() && std::ranges::all_of(set.members, &Project::hasModel);
    for (const int tab : {0, 1}) {
        m_tabs->setTabVisible(tab, set.dynamics.has_value());
        m_tabs->setTabEnabled(tab, integrable);
    }
    if (!integrable)
        m_tabs->setCurrentWidget(m_progress);
    else if (!m_plotted)
        m_tabs->setCurrentWidget(m_trajectory);
    const bool same = integrable ? m_plotted && m_plotted->dynamics->series == set.dynamics->series &&
                                       m_plotted->equations() == set.equations()
                                 : !m_plotted;
    if (same) return;
    m_plotted = integrable ? std::make_shared<const ProjectSet>(set) : nullptr;
    m_trajectory->setSystem(m_plotted);
    m_forecast->setSystem(m_plotted);
}

}  // namespace blockfit
