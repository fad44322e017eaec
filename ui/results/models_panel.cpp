#include "ui/results/models_panel.h"

#include "core/inference/footing.h"
#include "core/problem/value_text.h"
#include "core/score/worst_case.h"
#include "core/view/curve_plots.h"
#include "core/view/model_plots.h"
#include "core/view/short_list.h"
#include "ui/plots/plot.h"
#include "ui/results/model_list.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/formula_delegate.h"

#include <QComboBox>
#include <QHeaderView>
#include <QScopedValueRollback>
#include <QScrollBar>
#include <QSplitter>
#include <QTableView>

namespace blockfit {

ModelsPanel::ModelsPanel(Inspection& inspection)
    : Panel(inspection), m_front(new Plot("Error against size")), m_overlay(new Plot("Curves")),
      m_against(named(narrowComboBox(10), "Curves against")), m_grid(new GridModel),
      m_table(gridView(m_grid, "Models")), m_others(named(plainLabel({}, "muted"), "Other shapes")) {
    m_grid->setGrid({modelHeadings({}, "a sample")});
    m_table->horizontalHeader()->setMinimumSectionSize(1);
    m_table->resizeColumnsToContents();
    m_table->setColumnWidth(ModelList::Note, fontMetrics().horizontalAdvance("★ Recommended") + 32);
    m_table->horizontalHeader()->setSectionResizeMode(ModelList::Formula, QHeaderView::Stretch);
    m_table->verticalHeader()->setDefaultSectionSize(FormulaDelegate::tallRow(fontMetrics()));
    m_table->setSelectionMode(QAbstractItemView::ExtendedSelection);
    m_table->setVerticalScrollMode(QAbstractItemView::ScrollPerPixel);
    auto* hint = new ElidedLabel("muted");
    hint->setText("Click a model to use it. Ctrl-click to compare curves.");
    auto* list = new QWidget;
    list->setLayout(vbox({{m_table, 1}, hbox({{hint, 1}, m_others}, 8, 4)}, 0));
    // In the plot's heading, which has room to spare.
    m_overlay->setLayout(vbox({hbox({spring, m_against}), spring}));
    m_overlay->layout()->setContentsMargins(0, 2, 44, 0);
    auto* plots = new QWidget;
    plots->setLayout(vbox({{m_overlay, 5}, {m_front, 4}}, 0));
    setLayout(vbox({splitter("modelsSplitter", Qt::Horizontal, {{list, 19}, {plots, 6}})}, 0, 4));

    connect(m_table->verticalScrollBar(), &QScrollBar::valueChanged, this, &ModelsPanel::fitRowsOnShow,
            Qt::QueuedConnection);
    connect(m_table->horizontalHeader(), &QHeaderView::sectionResized, this, &ModelsPanel::fitRowsOnShow,
            Qt::QueuedConnection);
    connect(m_front, &Plot::picked, this, [this](int index) {
        if (index < std::ssize(m_models)) this->inspection().session().choose(Model(m_models[index]));
    });
    connect(m_table->selectionModel(), &QItemSelectionModel::selectionChanged, this, &ModelsPanel::takeSelection);
    connect(m_against, &QComboBox::activated, this, &ModelsPanel::showOverlay);
    connect(&inspection, &Inspection::cleared, m_against, &QComboBox::clear);
}

void ModelsPanel::takeModels() {
    if (std::vector<Model> models = equation().models(); models != m_models) {
        m_models = std::move(models);
        m_measured.reset();
        m_job.abandon();
        m_table->clearSelection();
    }
    if (m_measured || m_job.running() || !canPlotRows() || inspection().session().searching() || !isVisible()) return;
    m_job.start([this, models = m_models, study = equation().study(),
                 summary = equation().summary](const Job::Context& context) -> Job::Reply {
        Measured measured{roundedFaithfully(models, study.problem().samples, study.split())};
        if (study.problem().knowledge.tolerance) {
            const WorstCase worstCase(study.problem());
            for (Model& model : measured.rounded)
                if (!model.worst) model.worst = worstCase.of(model.expression);
        } else {
            measured.standings = standingsOf(study, models, summary, context.stop);
        }
        return [this, measured] {
            m_measured = measured;
            refresh();
        };
    });
}

void ModelsPanel::refresh() {
    constexpr int digitsMeanwhile = 4;
    const QScopedValueRollback refreshing(m_refreshing, true);
    takeModels();
    const std::vector<Model>& shown = m_measured ? m_measured->rounded : m_models;
    // A running search measures its models on the rows that it sees.
    const bool searching = inspection().session().searching();
    ModelList list(equation(), shown, m_measured ? m_measured->standings : Standings(),
                   inspection().shown({}, m_measured ? 0 : digitsMeanwhile), searching ? "a sample" : "all rows");
    m_order = std::move(list.order);
    m_grid->setGrid(std::move(list.grid));
    const bool approximates = equation().problem && equation().problem->knowledge.tolerance;
    for (const int column : {ModelList::Probability, ModelList::ValidatedError, ModelList::Aicc})
        m_table->setColumnHidden(column, searching || approximates);
    m_table->setColumnHidden(ModelList::Worst, searching || !approximates);
    const std::optional<double> others = probabilityOfOthers(equation().summary);
    setOptionalText(m_others, others ? "All other shapes have a probability of " + toQt(probabilityText(*others)) + '.'
                                     : QString());

    const auto isInHand = [this](std::size_t index) {
        return m_models[index].expression == equation().model().expression;
    };
    const auto inHand = std::ranges::find_if(m_order, isInHand);
    const int row = inHand == m_order.end() ? -1 : static_cast<int>(inHand - m_order.begin());
    if (canPlotRows())
        m_front->compute([subject = equation(), shown, chosen = row < 0 ? -1 : static_cast<int>(*inHand), searching] {
            return frontContent(subject, shown, chosen, searching ? "a sample" : Footing(shown).rows());
        });
    if (!m_table->selectionModel()->isRowSelected(row))
        m_table->selectionModel()->setCurrentIndex(m_grid->index(row, 0),
                                                   QItemSelectionModel::ClearAndSelect | QItemSelectionModel::Rows);
    fitRowsOnShow();
    offerInputs();
    showOverlay();
}

void ModelsPanel::offerInputs() {
    if (m_against->count() == 0 && canPlotRows()) {
        for (int input = 0; input < inspection().names().size(); ++input)
            if (input != equation().problem->groupInput()) m_against->addItem(inspection().names()[input], input);
        const std::vector<int> used = numericInputsOf(*equation().problem, equation().model().expression);
        if (!used.empty()) m_against->setCurrentIndex(m_against->findData(used.front()));
    }
    m_against->setVisible(m_against->count() > 1);
}

/// The selected models; or with one, that and the first few of the list that are likely or the user's own.
void ModelsPanel::showOverlay() {
    constexpr std::size_t mostUnasked = 4;
    if (!canPlotRows() || m_against->count() == 0) return m_overlay->showMessage();
    const QItemSelectionModel& selection = *m_table->selectionModel();
    const bool asked = selection.selectedRows().size() > 1;
    std::vector<OverlaidModel> chosen;
    for (std::size_t row = 0; row < m_order.size(); ++row) {
        const Model& model = m_models[m_order[row]];
        const bool leads = row < mostUnasked && (listedProbability(equation().summary, model.expression) ||
                                                 m_order[row] >= equation().summary.front.size());
        if (selection.isRowSelected(static_cast<int>(row)) || (leads && !asked))
            chosen.push_back({model.expression, "No. " + std::to_string(row + 1), static_cast<int>(chosen.size())});
    }
    CurveRequest request = inspection().curveRequest();
    request.inputs = {m_against->currentData().toInt()};
    m_overlay->compute([study = equation().study(), model = equation().model(), request, chosen] {
        return overlayContent(ModelCurves(study, {model}, CurveDetail::Quick), request, chosen);
    });
}

/// Only those on show, since setting every long formula would hold up the window.
void ModelsPanel::fitRowsOnShow() {
    const int least = FormulaDelegate::tallRow(fontMetrics());
    for (int row = std::max(0, m_table->rowAt(0));
         row < m_grid->rowCount() && m_table->rowViewportPosition(row) < m_table->viewport()->height(); ++row) {
        const auto formula = m_grid->index(row, ModelList::Formula).data(formulaRole).value<ShownFormula>();
        m_table->setRowHeight(row,
                              std::max(least, FormulaDelegate::rowHeight(formula, fontMetrics(),
                                                                         m_table->columnWidth(ModelList::Formula))));
    }
}

void ModelsPanel::takeSelection() {
    if (m_refreshing) return;
    if (const QModelIndexList rows = m_table->selectionModel()->selectedRows(); rows.size() == 1)
        inspection().session().choose(Model(m_models[m_order[rows.front().row()]]));
    showOverlay();
}

}  // namespace blockfit
