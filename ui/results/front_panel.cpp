#include "ui/results/front_panel.h"

#include "ui/plots/plot.h"
#include "ui/results/model_plots.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/formula_delegate.h"
#include "ui/widgets/grid_model.h"

#include <QHeaderView>
#include <QScopedValueRollback>
#include <QScrollBar>
#include <QSplitter>
#include <QTableView>

namespace blockfit {
namespace {

enum FrontColumn { SizeColumn, TrainingColumn, HeldOutColumn, ModelColumn, SourceColumn };

std::vector<GridCell> frontHeadings() {
    const QString error =
        "The RMS error over the target's standard deviation, with the constants at full precision, on ";
    return {numberCell("Size", "How many variables, functions and fitted constants the formula has."),
            numberCell("Training", error + "the rows that it was fitted to."),
            numberCell("Held out", error + "rows that it was not fitted to."),
            {"Formula"},
            {"Note"}};
}

GridCell errorCell(const Errors& errors) {
    return numberCell(errors.rows == 0 ? "–" : figureText(errors.relative, 3));
}

}  // namespace

FrontPanel::FrontPanel(Inspection& inspection)
    : Panel(inspection), m_plot(new Plot("Accuracy against size")), m_grid(new GridModel),
      m_table(gridView(m_grid, "Models")) {
    m_grid->setGrid({frontHeadings()});
    fitColumns(m_table);
    m_table->setColumnWidth(SourceColumn, fontMetrics().horizontalAdvance("★ Recommended") + 24);
    m_table->horizontalHeader()->setSectionResizeMode(ModelColumn, QHeaderView::Stretch);
    m_table->verticalHeader()->setDefaultSectionSize(FormulaDelegate::tallRow(fontMetrics()));
    setLayout(vbox({splitter("frontSplitter", Qt::Vertical, {{m_plot, 9}, {m_table, 11}})}, 0, 4));
    // The table's height is not known until it has been shown.
    connect(
        m_table->verticalScrollBar(), &QScrollBar::rangeChanged, m_table,
        [this] {
            if (!m_table->underMouse()) m_table->scrollTo(m_table->currentIndex());
        },
        Qt::QueuedConnection);
    connect(m_plot, &Plot::picked, this, &FrontPanel::choose);
    connect(m_table->selectionModel(), &QItemSelectionModel::selectionChanged, this,
            [this] { choose(selectedRow(m_table)); });
}

void FrontPanel::refresh() {
    const QScopedValueRollback refreshing(m_refreshing, true);
    const Project& project = work().project;
    m_plot->setContent(frontContent(inspection()));
    m_models = std::make_shared<const std::vector<Model>>(work().project.models());
    const int recommended = project.summary.front.empty() ? -1 : static_cast<int>(project.summary.recommended);
    const auto cell = [models = m_models, blank = inspection().shown({}, 3), recommended,
                       found = std::ssize(project.summary.front)](int row, int column) -> GridCell {
        const Model& model = (*models)[row];
        switch (column) {
        case SizeColumn: return numberCell(QString::number(model.expression.size()));
        case TrainingColumn: return errorCell(model.training);
        case HeldOutColumn: return errorCell(model.heldOut);
        case ModelColumn: return {.formula = {model.expression, blank.names, blank.digits}};
        default:
            return {row == recommended ? "★ Recommended"
                    : row < found      ? ""
                                       : capitalised(toQt(model.source)),
                    "From: " + toQt(model.source)};
        }
    };
    m_grid->setGrid({frontHeadings(), static_cast<int>(m_models->size()), cell});
    const auto shown = project.hasModel() ? std::ranges::find(*m_models, project.model().expression, &Model::expression)
                                          : m_models->end();
    showRow(m_table, shown == m_models->end() ? -1 : static_cast<int>(shown - m_models->begin()));
}

void FrontPanel::choose(int index) {
    if (m_refreshing || index < 0) return;
    inspection().session().choose(Model((*m_models)[index]));
}

}  // namespace blockfit
