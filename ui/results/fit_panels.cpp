#include "ui/results/fit_panels.h"

#include "core/view/model_plots.h"
#include "core/view/system_plots.h"
#include "ui/plots/plot.h"
#include "ui/widgets/basics.h"

#include <QComboBox>

#include <algorithm>

namespace blockfit {

WholePanel::WholePanel(Inspection& inspection)
    : Panel(inspection), m_convergence(new Plot("Error of the whole formula")),
      m_fit(new Plot("Predicted against actual")) {
    setLayout(vbox({{m_convergence, 4}, {m_fit, 5}}, 0));
}

void WholePanel::refresh() {
    const Session& session = inspection().session();
    PlotContent history = equation().problem && inspection().outlinesSearch()
                              ? progressContent(session.project(), session.selected())
                              : PlotContent();
    history.y.title = "Relative error";
    for (PlotSeries& line : history.series) {
        line.inLegend = false;
        // From 1, which is the error of a constant, or the first small gain would fill the plot.
        const auto [least, most] = std::ranges::minmax(line.points, {}, &Point2::y);
        history.y.range = PlotRange{least.y, std::max(1.0, most.y)};
    }
    m_convergence->setVisible(session.searching() || !history.isEmpty());
    m_convergence->setContent(std::move(history));
    if (!canPlotRows()) {
        m_plotted = {};
        m_fit->showMessage("Waiting for the first model…");
    } else if (m_plotted != equation().model().expression || m_plottedStudy != equation().study()) {
        m_plotted = equation().model().expression;
        m_plottedStudy = equation().study();
        m_fit->compute([study = equation().study(), expression = m_plotted] { return fitContent(study, expression); });
    }
}

ResidualsPanel::ResidualsPanel(Inspection& inspection)
    : Panel(inspection), m_against(named(narrowComboBox(18), "Residuals against")), m_plot(new Plot("Residuals")) {
    auto* hint = new ElidedLabel("muted");
    hint->setText("A pattern here is something that the formula has missed.");
    setLayout(vbox({hbox({plainLabel("Against"), m_against, {hint, 1}}, 10, 8), {m_plot, 1}}, 0, 4));
    connect(m_against, &QComboBox::currentIndexChanged, this, &ResidualsPanel::refresh);
    connect(&inspection, &Inspection::cleared, this, [this, &inspection] {
        const QSignalBlocker quiet(m_against);
        m_against->clear();
        m_against->addItems(QStringList("the prediction") + inspection.names());
    });
}

void ResidualsPanel::refresh() {
    const int input = m_against->currentIndex() - 1;
    if (!canPlotRows()) {
        m_plot->showMessage("Waiting for the first model…");
        return;
    }
    m_plot->compute([study = equation().study(), expression = equation().model().expression, input] {
        return residualContent(study, expression, input < 0 ? std::nullopt : std::optional(input));
    });
}

}  // namespace blockfit
