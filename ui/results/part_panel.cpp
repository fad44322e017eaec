#include "ui/results/part_panel.h"

#include "core/view/factor_plots.h"
#include "ui/plots/plot.h"
#include "ui/results/factor_card.h"
#include "ui/results/steering.h"
#include "ui/theme/text.h"
#include "ui/theme/theme.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/formula_delegate.h"
#include "ui/widgets/grid_model.h"

#include <QEvent>
#include <QHeaderView>
#include <QTableView>

namespace blockfit {
namespace {

enum TrialColumn { TrialKey, TrialFormula, TrialError };

std::vector<GridCell> trialHeadings() {
    return {{},
            {"Now, and runners-up", "Other formulas that the search tried for this factor."},
            numberCell("RMSE", "Of the whole model with this formula in place, fitted with the rest held, on at most "
                               "2,000 rows. A longer formula fits closer without being likelier.")};
}

}  // namespace

PartPanel::PartPanel(Inspection& inspection, Steering& steering)
    : Panel(inspection), m_title(named(new ElidedLabel("title"), "Part title")),
      m_description(named(paragraph({}, "muted"), "Part description")), m_curve(new Plot("With the rest taken out")),
      m_runnersUp(new GridModel), m_table(gridView(m_runnersUp, "Runners-up")),
      m_use(named(pushButton("Use"), "Use runner-up", "Put the selected runner-up in the factor's place, and refit.")) {
    m_runnersUp->setGrid({trialHeadings()});
    m_table->horizontalHeader()->setMinimumSectionSize(1);
    m_table->setColumnWidth(TrialKey, 2 * fontMetrics().height());
    m_table->setColumnWidth(TrialError, fontMetrics().horizontalAdvance("8.888e−88") + 12);
    m_table->horizontalHeader()->setSectionResizeMode(TrialFormula, QHeaderView::Stretch);
    m_table->verticalHeader()->setDefaultSectionSize(FormulaDelegate::tallRow(fontMetrics()));
    m_table->setVerticalScrollMode(QAbstractItemView::ScrollPerPixel);
    m_table->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    QPushButton* close = named(pushButton("✕", "quiet"), "Close the part", "Go back to the whole formula.");
    QBoxLayout* tools = hbox({}, 0);
    for (QAction* action : steering.partActions()) tools->addWidget(actionButton(action, "quiet"));
    QBoxLayout* heading = hbox({{vbox({m_title, m_description}, 0), 1}, m_use, close}, 4);
    heading->setContentsMargins(12, 2, 0, 0);
    setLayout(vbox({heading, {m_curve, 3}, {m_table, 2}, tools}, 0));

    connect(close, &QPushButton::clicked, this, [&inspection] { inspection.pick(-1); });
    connect(m_use, &QPushButton::clicked, this,
            [this, &steering] { steering.swapIn(m_trials[selectedRow(m_table)].shape); });
    connect(m_table, &QTableView::activated, m_use, &QPushButton::click);
    connect(m_table->selectionModel(), &QItemSelectionModel::selectionChanged, this, &PartPanel::showCurves);
    connect(&inspection.session(), &Session::activityChanged, this, &PartPanel::enableUse);
}

void PartPanel::changeEvent(QEvent* event) {
    if (event->type() == QEvent::PaletteChange) showTrials(m_shown, m_trials);  // for the colours of the keys
}

void PartPanel::refresh() {
    const int item = inspection().current();
    m_title->setText(item < 0 ? QString() : inspection().outline()[item].title);
    m_description->setText(item < 0 ? QString() : description(item));
    if (item < 0 || !canPlotRows() || !inspection().outlinesModel()) {
        m_job.abandon();
        m_asked = {};
        showTrials({}, {});
        return;
    }
    const Outline& outline = inspection().outline();
    Subject subject{equation().study(), equation().draftInHand(), *outline[outline.drawnAs(item)].part,
                    outline[item].title, inspection().runnersUp(item)};
    if (subject == m_asked) return enableUse();
    m_asked = subject;
    if (subject.title != m_shown.title) showTrials({}, {});
    m_job.follow([this, subject](const Job::Context& context) -> Job::Reply {
        return [this, subject,
                trials = tryInPlace(subject.study, subject.draft, subject.part, subject.runnersUp, context.stop)] {
            if (subject.title == m_asked.title) showTrials(subject, trials);
        };
    });
}

QString PartPanel::description(int item) const {
    QStringList facts{stateText(inspection(), item)};
    if (const std::optional<double> share = inspection().figures(item).share)
        facts << percentText(*share) + " of block variance";
    const FactorReport* report = inspection().report(item);
    if (report != nullptr && report->engine != Source::Unknown)
        facts << "found by " + toQt(report->engine.text());
    else if (inspection().outlinesModel() && equation().model().source != Source::Unknown)
        facts << "from " + toQt(equation().model().source.text());
    facts.removeAll(QString());
    return facts.join(" · ");
}

void PartPanel::showTrials(Subject subject, std::vector<FactorTrial> trials) {
    m_table->clearSelection();
    m_shown = std::move(subject);
    m_trials = std::move(trials);
    std::vector<std::array<GridCell, 3>> rows;
    for (const FactorTrial& trial : m_trials) {
        const int colour = static_cast<int>(rows.size()) - 1;
        const bool hasLine = m_shown.part.variables.size() == 1;
        rows.push_back(
            {GridCell{.text = hasLine ? "━" : "", .ink = colour < 0 ? theme().text : theme().seriesColour(colour)},
             GridCell{.formula = inspection().shown(trial.shape, 3)},
             numberCell(trial.rmse, figureText(trial.rmse, 4), colour < 0 ? "The present formula's." : "")});
    }
    m_runnersUp->setGrid(
        {trialHeadings(), static_cast<int>(rows.size()), [rows](int row, int column) { return rows[row][column]; }});
    showCurves();
}

void PartPanel::showCurves() {
    enableUse();
    if (m_trials.empty()) {
        m_curve->showMessage(inspection().outlinesModel() ? "" : "It is being modelled alone, as its panel shows.");
        return;
    }
    m_curve->compute([subject = m_shown, trials = m_trials, chosen = std::max(0, selectedRow(m_table))] {
        return trialsContent(subject.study, subject.draft.model.expression, subject.part, subject.title.toStdString(),
                             trials, chosen);
    });
}

void PartPanel::enableUse() {
    const int item = inspection().current();
    m_use->setVisible(m_trials.size() > 1);
    m_use->setEnabled(inspection().session().canSteer() && item >= 0 && !inspection().isLocked(item) &&
                      m_shown == m_asked && selectedRow(m_table) > 0);
}

}  // namespace blockfit
