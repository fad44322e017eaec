#include "ui/results/part_panel.h"

#include "core/view/model_plots.h"
#include "ui/formula/formula_view.h"
#include "ui/plots/plot.h"
#include "ui/results/convergence_plot.h"
#include "ui/results/steering.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/formula_delegate.h"
#include "ui/widgets/grid_model.h"

#include <QHeaderView>
#include <QTableView>

namespace blockfit {

PartPanel::PartPanel(Inspection& inspection, Steering& steering)
    : Panel(inspection), m_description(new ElidedLabel("muted")), m_formula(named(new FormulaView(18), "Part formula")),
      m_details(new QWidget),
      m_invitation(paragraph("Select a factor or a block in the formula, the diagram or the tree\n"
                             "to see it on its own, with everything else divided out.",
                             "muted")),
      m_curve(new Plot("With the rest divided out")), m_convergence(new Plot("Its convergence")),
      m_runnersUp(new GridModel), m_table(gridView(m_runnersUp, "Runners-up")), m_noRunnersUp(paragraph({}, "muted")),
      m_use(pushButton("Use")) {
    m_invitation->setAlignment(Qt::AlignCenter);
    m_noRunnersUp->setAlignment(Qt::AlignTop);
    m_description->setObjectName("Part description");
    m_table->horizontalHeader()->hide();
    m_table->horizontalHeader()->setStretchLastSection(true);
    m_table->verticalHeader()->setDefaultSectionSize(FormulaDelegate::tallRow(fontMetrics()));
    m_table->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    named(m_use, "Use runner-up", "Put the selected formula in the factor's place, and refit the model.");

    QBoxLayout* others =
        vbox({hbox({plainLabel("Runners-up", "title"), spring, m_use}), {m_table, 1}, {m_noRunnersUp, 1}}, 4);
    others->setContentsMargins(12, 0, 8, 4);
    QBoxLayout* heading = hbox({m_description});
    heading->setContentsMargins(12, 8, 12, 0);
    m_details->setLayout(
        vbox({heading, m_formula, {hbox({{m_curve, 5}, {vbox({{m_convergence, 6}, {others, 5}}, 0), 4}}, 0), 1}}, 0));
    setLayout(vbox({{m_invitation, 1}, {m_details, 1}}, 0, 4));

    connect(m_use, &QPushButton::clicked, this,
            [this, &steering] { steering.swapIn(m_formulas[selectedRow(m_table)]); });
    connect(m_table, &QTableView::activated, m_use, &QPushButton::click);
    connect(m_table->selectionModel(), &QItemSelectionModel::selectionChanged, this, &PartPanel::enableUse);
    connect(&inspection.session(), &Session::activityChanged, this, &PartPanel::enableUse);
}

void PartPanel::refresh() {
    const int item = inspection().current();
    m_invitation->setVisible(item < 0);
    m_details->setVisible(item >= 0);
    m_description->setText(item < 0 ? QString() : description(item));
    showRunnersUp(item);
    if (item < 0) {
        m_curve->showMessage();
        return;
    }
    m_formula->setFormula(inspection().outline().formulaOf(item, 4));
    m_convergence->setContent(convergenceContent(inspection(), item));
    const Outline::Item& chosen = inspection().outline()[item];
    if (!canPlotRows() || !inspection().outlinesModel()) {
        m_curve->showMessage("Its curve appears once the model has been assembled.");
        return;
    }
    m_curve->compute([study = equation().study(), expression = equation().model().expression, part = *chosen.part,
                      title = chosen.title.toStdString()] { return partContent(study, expression, part, title); });
}

QString PartPanel::description(int item) const {
    const Outline::Item& chosen = inspection().outline()[item];
    QStringList facts{chosen.title};
    if (const std::optional<double> figure = inspection().figure(item))
        facts << (chosen.isFactor() ? "error " + figureText(*figure, 2) + " on " + inspection().rowsMeasured()
                                    : shareText(*figure) + " of the variation");
    const FactorReport* report = inspection().report(item);
    if (inspection().state(item) && report->engine != Source::Unknown)
        facts << "found by " + toQt(report->engine.text());
    else if (inspection().outlinesModel() && equation().model().source != Source::Unknown)
        facts << "from " + toQt(equation().model().source.text());
    return facts.join("  ·  ");
}

void PartPanel::showRunnersUp(int item) {
    std::vector<Expression> formulas = inspection().runnersUp(item);
    if (formulas != m_formulas) m_table->clearSelection();
    m_formulas = std::move(formulas);
    std::vector<ShownFormula> shown;
    shown.reserve(m_formulas.size());
    for (const Expression& formula : m_formulas) shown.push_back(inspection().shown(formula, 3));
    m_runnersUp->setGrid({{{"Formula"}}, static_cast<int>(shown.size()), [shown](int row, int) {
                              return GridCell{.formula = shown[row]};
                          }});
    m_table->setVisible(!shown.empty());
    m_noRunnersUp->setVisible(shown.empty());
    const bool factor = item >= 0 && inspection().outline()[item].isFactor();
    m_noRunnersUp->setText(factor ? "None so far. Search Again looks for some." : "Only a factor has runners-up.");
    enableUse();
}

void PartPanel::enableUse() {
    const int item = inspection().current();
    m_use->setEnabled(inspection().session().canSteer() && item >= 0 && !inspection().isLocked(item) &&
                      selectedRow(m_table) >= 0);
}

}  // namespace blockfit
