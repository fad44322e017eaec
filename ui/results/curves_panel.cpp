#include "ui/results/curves_panel.h"

#include "core/base/phrases.h"
#include "core/view/derived_inputs.h"
#include "ui/plots/plot_legend.h"
#include "ui/results/curve_column.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/curve_choices.h"

#include <QComboBox>
#include <QScrollArea>
#include <QTimer>
#include <algorithm>

namespace blockfit {
namespace {

QString curvesNote(const ModelCurves& curves, const CurvePlot& plot, const CurveRequest& request) {
    const Problem& problem = curves.problem();
    QStringList notes;
    if (plot.hasBand()) notes << toQt(plot.bandCaption);
    if (plot.rowsMoved) notes << "Each row is moved to where the sliders hold the other inputs.";
    if (const std::string tied = tiedInputsSentence(problem, curves.inputs()); !tied.empty()) notes.prepend(toQt(tied));
    if (plot.panels.size() < curves.inputs().size())
        notes << QString("The first %1 of %2 inputs are shown.").arg(plot.panels.size()).arg(curves.inputs().size());
    if (const std::optional<int> input = problem.groupInput();
        input && !request.group && plot.groups.size() < problem.inputs[*input].groups.size())
        notes << QString("The first %1 groups are shown.").arg(plot.groups.size());
    if (request.band && plot.panels.front().curves.size() > 1 && !plot.hasBand())
        notes << "Choose one group to see its band.";
    const auto isBeyond = [&](const CurveRow& row) {
        return row.outlier && (row.residual < plot.residual.low || row.residual > plot.residual.high);
    };
    if (std::ranges::any_of(plot.panels.front().rows, isBeyond))
        notes << "A triangle points to an outlier off the scale.";
    if (plot.rowsSampled) notes << "A sample of the rows is drawn.";
    return notes.join(' ');
}

}  // namespace

struct CurvesPanel::Shown {
    Subject subject;
    std::shared_ptr<const ModelCurves> curves;
    CurvePlot plot;
    std::vector<CurveContents> contents;
    QString note;
};

CurvesPanel::CurvesPanel(Inspection& inspection, QWidget* tool)
    : Panel(inspection), m_choices(new CurveChoices(this)), m_group(named(narrowComboBox(9), "Group shown")),
      m_legend(new PlotLegend), m_note(paragraph({}, "muted")), m_row(hbox({}, 0)) {
    m_note->setObjectName("Curve note");
    m_note->setFont(scaledFont(0.92));
    QBoxLayout* bar = hbox({m_choices->band(), m_choices->axes(), m_group, spring, tool}, 6, 4);
    QScrollArea* columns = scrolling(m_row);
    QBoxLayout* beneath = hbox({m_note});
    beneath->setContentsMargins(12, 0, 8, 0);
    setLayout(vbox({bar, m_legend, {columns, 1}, beneath}, 2, 4));
    m_group->hide();

    connect(m_choices, &CurveChoices::changed, this, &CurvesPanel::takeChoices);
    connect(m_group, &QComboBox::activated, this, &CurvesPanel::takeChoices);
    connect(&inspection, &Inspection::cleared, this, &CurvesPanel::takeProblem);
}

void CurvesPanel::takeProblem() {
    showMessage({});
    const std::shared_ptr<const Problem>& problem = equation().problem;
    const std::optional<int> input = problem ? problem->groupInput() : std::nullopt;
    m_group->clear();
    if (input) m_group->addItems(QStringList("All groups") + toQt(problem->inputs[*input].groups));
    m_group->setVisible(input.has_value());
    m_group->setCurrentIndex(inspection().curveRequest().group.value_or(-1) + 1);
    m_choices->show(inspection().curveRequest());
    m_choices->band()->setHidden(problem && problem->knowledge.tolerance);  // an approximation has no intervals
}

void CurvesPanel::takeChoices() {
    CurveRequest request = inspection().curveRequest();
    m_choices->writeTo(request);
    request.group = m_group->currentIndex() > 0 ? std::optional(m_group->currentIndex() - 1) : std::nullopt;
    inspection().setCurveRequest(request);
    refresh();
}

void CurvesPanel::refresh() {
    if (!canPlotRows()) {
        showMessage("Waiting for the first model…");
        return;
    }
    // A search's passing models are not worth a band.
    const std::pair asked(Subject{equation().study(), equation().average(),
                                  inspection().session().searching() ? CurveDetail::Quick : CurveDetail::Screen},
                          inspection().curveRequest());
    if (m_asked == asked || !isVisible()) return;
    m_asked = asked;
    const auto task = [this, asked, last = m_shown](const Job::Context&) -> Job::Reply {
        const auto& [subject, request] = asked;
        auto shown = std::make_shared<Shown>(Shown{subject});
        shown->curves = last && last->subject == subject
                            ? last->curves
                            : std::make_shared<const ModelCurves>(subject.study, subject.average, subject.detail);
        shown->plot = shown->curves->plot(request);
        for (const CurvePanel& panel : shown->plot.panels)
            shown->contents.push_back(curveContents(subject.study.problem(), shown->plot, panel));
        shown->note = curvesNote(*shown->curves, shown->plot, request);
        return [this, shown] {
            m_shown = shown;
            m_legend->setContent(shown->contents.front().values);
            setOptionalText(m_note, shown->note);
            for (std::size_t i = shown->contents.size(); i < m_columns.size(); ++i) m_columns[i]->hide();
            showColumnsFrom(0, shown);
        };
    };
    m_job.follow(task, [this](const Failure& failure) { showMessage(failure.message); });
}

void CurvesPanel::showColumnsFrom(std::size_t first, const std::shared_ptr<const Shown>& shown) {
    if (shown != m_shown || first == shown->contents.size()) return;
    const CurvePanel& panel = shown->plot.panels[first];
    column(first).showPanel(shown->curves->problem().inputs[panel.input], shown->plot, panel, shown->contents[first]);
    column(first).show();
    QTimer::singleShot(0, this, [this, first, shown] { showColumnsFrom(first + 1, shown); });
}

void CurvesPanel::showMessage(const QString& message) {
    m_job.abandon();
    m_asked.reset();
    m_shown = nullptr;
    m_legend->setContent({});
    setOptionalText(m_note, {});
    column(0).showMessage(message);
    for (CurveColumn* each : m_columns) each->setVisible(each == m_columns.front());
}

CurveColumn& CurvesPanel::column(std::size_t index) {
    if (index < m_columns.size()) return *m_columns[index];
    auto* added = m_columns.emplace_back(new CurveColumn(static_cast<int>(index) + 1));
    m_row->addWidget(added, 1);
    connect(added, &CurveColumn::held, this, [this](int input, double value) {
        CurveRequest request = inspection().curveRequest();
        request.held[input] = value;
        inspection().setCurveRequest(request);
        refresh();
    });
    return *added;
}

}  // namespace blockfit
