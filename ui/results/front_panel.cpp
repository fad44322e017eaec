#include "ui/results/front_panel.h"

#include "core/export/named_parts.h"
#include "core/inference/footing.h"
#include "core/problem/value_text.h"
#include "core/view/model_plots.h"
#include "core/view/short_list.h"
#include "ui/plots/plot.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/formula_delegate.h"
#include "ui/widgets/grid_model.h"

#include <QHeaderView>
#include <QLabel>
#include <QScopedValueRollback>
#include <QScrollBar>
#include <QSplitter>
#include <QTableView>

namespace blockfit {
namespace {

enum FrontColumn { SizeColumn, RmsColumn, ModelColumn, SourceColumn, ProbabilityColumn };

std::vector<GridCell> frontHeadings(Footing footing, const QString& rows) {
    return {numberCell("Size", "How many variables, functions and fitted constants the formula has."),
            footing.heldOut
                ? numberCell("Held-out RMSE", "The RMSE on the rows that were held out of the search.")
                : numberCell("RMSE on " + rows, "The RMSE on the rows that the constants were fitted to, which "
                                                "flatters a long formula."),
            {"Formula"},
            {"Note"},
            numberCell("Probability", "Of each shape on the short list, among the formulas that the search tried.")};
}

/// For each of Equation::models().
std::vector<GridCell> noteCells(const Equation& equation, std::span<const Model> models) {
    const Summary& summary = equation.summary;
    const std::vector<ListedShape> shortList = shortListOf(equation);
    std::vector<GridCell> cells;
    for (const Model& model : models) {
        GridCell cell{.tip = "From: " + toQt(model.source.text())};
        const auto listed = std::ranges::find_if(
            shortList, [&](const ListedShape& shape) { return shape.model.expression == model.expression; });
        const QString law = listed != shortList.end() ? toQt(listed->law) : QString();
        if (!summary.front.empty() && cells.size() == summary.recommended) {
            cell.text = ("★ Recommended\n" + law).trimmed();
        } else if (listed != shortList.end()) {
            cell.text = law.isEmpty() ? "Rival" : law;
            if (!listed->measureAt.empty())
                cell.text += "\nMeasure at " + toQt(measureAtText(*listed, *equation.problem));
            cell.tip = (toQt(measureSentence(*listed, *equation.problem)) + ' ' + cell.tip).trimmed();
        } else if (cells.size() >= summary.front.size()) {
            cell.text = capitalised(toQt(model.source.text()));
        }
        if (!law.isEmpty()) cell.tip.prepend(law + ". ");
        cells.push_back(std::move(cell));
    }
    return cells;
}

std::vector<GridCell> probabilityCells(const Summary& summary, std::span<const Model> models) {
    std::vector<GridCell> cells;
    for (const Model& model : models) {
        const std::optional<double> probability = listedProbability(summary, model.expression);
        cells.push_back(numberCell(probability ? toQt(probabilityText(*probability)) : QString()));
    }
    return cells;
}

/// Long neighbours mostly start alike, so a formula that must be shortened shows what it adds to the one above.
ShownFormula besideNeighbour(ShownFormula formula, const Expression& above) {
    if (above.empty()) return formula;
    NewTerms terms = termsBeyond(formula.expression, above, static_cast<int>(formula.names->size()));
    if (terms.shared < 2 || terms.expression.root() == 0) return formula;
    formula.folds = 1;
    formula.folded = [terms = std::move(terms), inputs = formula.names](int) {
        auto names = std::make_shared<std::vector<std::string>>(*inputs);
        names->push_back(std::to_string(terms.shared) + " terms like those above");
        return ShownFormula{terms.expression, names};
    };
    return formula;
}

}  // namespace

FrontPanel::FrontPanel(Inspection& inspection)
    : Panel(inspection), m_plot(new Plot("Accuracy against size")), m_grid(new GridModel),
      m_table(gridView(m_grid, "Models")), m_others(named(plainLabel({}, "muted"), "Other shapes")) {
    m_grid->setGrid({frontHeadings(Footing({}), "a sample")});
    fitColumns(m_table);
    m_table->setColumnWidth(SourceColumn, fontMetrics().horizontalAdvance("Michaelis-Menten equation") + 24);
    m_table->horizontalHeader()->setSectionResizeMode(ModelColumn, QHeaderView::Stretch);
    m_table->verticalHeader()->setDefaultSectionSize(FormulaDelegate::tallRow(fontMetrics()));
    m_table->horizontalHeader()->moveSection(ProbabilityColumn, SourceColumn);
    m_others->setAlignment(Qt::AlignRight);
    setLayout(vbox({{splitter("frontSplitter", Qt::Vertical, {{m_plot, 8}, {m_table, 12}}), 1}, m_others}, 2, 4));
    // The table's height is not known until it has been shown.
    connect(
        m_table->verticalScrollBar(), &QScrollBar::rangeChanged, m_table,
        [this] {
            if (!m_table->underMouse()) m_table->scrollTo(m_table->currentIndex());
        },
        Qt::QueuedConnection);
    m_table->setVerticalScrollMode(QAbstractItemView::ScrollPerPixel);
    connect(m_table->verticalScrollBar(), &QScrollBar::valueChanged, this, &FrontPanel::fitRowsOnShow,
            Qt::QueuedConnection);
    connect(m_table->horizontalHeader(), &QHeaderView::sectionResized, this, &FrontPanel::fitRowsOnShow,
            Qt::QueuedConnection);
    connect(m_plot, &Plot::picked, this, &FrontPanel::choose);
    connect(m_table->selectionModel(), &QItemSelectionModel::selectionChanged, this,
            [this] { choose(selectedRow(m_table)); });
}

void FrontPanel::takeModels() {
    const Equation& equation = inspection().equation();
    if (std::vector<Model> models = equation.models(); models != m_models) {
        m_models = std::move(models);
        m_rounded = nullptr;
        m_job.abandon();
    }
    if (m_rounded || m_job.running() || m_models.empty() || inspection().session().searching()) return;
    m_job.start([this, models = m_models, study = equation.study()](const Job::Context&) -> Job::Reply {
        return [this, rounded = roundedFaithfully(models, study.problem().samples, study.split())] {
            m_rounded = std::make_shared<const std::vector<Model>>(rounded);
            refresh();
        };
    });
}

void FrontPanel::refresh() {
    constexpr int digitsMeanwhile = 4;
    const QScopedValueRollback refreshing(m_refreshing, true);
    const Equation& equation = inspection().equation();
    takeModels();
    const auto models = m_rounded ? m_rounded : std::make_shared<const std::vector<Model>>(m_models);
    const Footing footing(*models);
    const auto inHand = equation.hasModel()
                            ? std::ranges::find(m_models, equation.model().expression, &Model::expression)
                            : m_models.end();
    const int chosen = inHand == m_models.end() ? -1 : static_cast<int>(inHand - m_models.begin());
    // A running search measures its models on the rows that it sees.
    const char* rows = inspection().session().searching() ? "a sample" : footing.rows();
    m_plot->setContent(frontContent(equation, *models, chosen, rows));
    const auto cell = [models, footing, blank = inspection().shown({}, m_rounded ? 0 : digitsMeanwhile),
                       notes = noteCells(equation, m_models),
                       probabilities = probabilityCells(equation.summary, m_models)](int row, int column) -> GridCell {
        const Model& model = (*models)[row];
        switch (column) {
        case SizeColumn: return numberCell(QString::number(model.expression.size()));
        case RmsColumn: return numberCell(figureText(footing.of(model).rmse, 3));
        case ModelColumn:
            return {.formula = besideNeighbour({model.expression, blank.names, blank.digits},
                                               row > 0 ? (*models)[row - 1].expression : Expression())};
        case ProbabilityColumn: return probabilities[row];
        default: return notes[row];
        }
    };
    m_grid->setGrid({frontHeadings(footing, rows), static_cast<int>(models->size()), cell});
    const std::optional<double> others = probabilityOfOthers(equation.summary);
    m_table->setColumnHidden(ProbabilityColumn, !others);
    setOptionalText(m_others, others ? "All other shapes have a probability of " + toQt(probabilityText(*others)) + '.'
                                     : QString());
    showRow(m_table, chosen);
    fitRowsOnShow();
}

/// Only those on show, since setting every long formula would hold up the window.
void FrontPanel::fitRowsOnShow() {
    const int least = FormulaDelegate::tallRow(fontMetrics());
    for (int row = std::max(0, m_table->rowAt(0));
         row < m_grid->rowCount() && m_table->rowViewportPosition(row) < m_table->viewport()->height(); ++row) {
        const auto formula = m_grid->index(row, ModelColumn).data(formulaRole).value<ShownFormula>();
        m_table->setRowHeight(row, std::max(least, FormulaDelegate::rowHeight(formula, fontMetrics(),
                                                                              m_table->columnWidth(ModelColumn))));
    }
}

void FrontPanel::choose(int index) {
    if (m_refreshing || index < 0) return;
    inspection().session().choose(Model(m_models[index]));
}

}  // namespace blockfit
