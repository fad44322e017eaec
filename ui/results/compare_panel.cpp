#include "ui/results/compare_panel.h"

#include "core/base/indices.h"
#include "core/export/named_parts.h"
#include "core/view/curve_plots.h"
#include "ui/plots/plot.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/formula_delegate.h"
#include "ui/widgets/grid_model.h"

#include <QComboBox>
#include <QHeaderView>
#include <QSplitter>
#include <QTableView>

#include <algorithm>
#include <cmath>
#include <limits>

namespace blockfit {
namespace {

constexpr int comparedFormulaColumn = 1;

std::vector<GridCell> compareHeadings(const Standings& standings) {
    return {{"No.", "Its place in the list under Models. A star marks the recommended model."},
            {"Formula"},
            numberCell("Fitted\nvalues", "A parameter by group counts once for each group."),
            numberCell("Odds\nagainst",
                       QString("How many times likelier the likeliest model here is, on %1 rows. It weighs the "
                               "formula's shape as well as its parameters.")
                           .arg(standings.rowsForEvidence)),
            numberCell("ΔAICc",
                       "Akaike's criterion for small samples, less the lowest here, without the outliers of the "
                       "model in hand. It counts parameters only, so it flatters a formula that was searched for."),
            standings.heldOut
                ? numberCell("Held-out\nRMSE", "The RMSE on the rows that were held out of the search.")
                : numberCell("Leave-one-\nout RMSE",
                             "The RMSE of each row as predicted without it, to first order. This tests the "
                             "constants, and not the choice of the formula.")};
}

/// A row has one line. A formula too long to typeset in it is given as text, led by what the model in hand lacks.
GridCell briefCell(const ShownFormula& formula, const Expression& inHand) {
    constexpr int largestTypeset = 10;
    if (formula.expression.size() <= largestTypeset) return {.formula = formula};
    const QString whole = formula.text();
    if (formula.expression == inHand) return {"The model in hand: " + whole, whole};
    const NewTerms terms = termsBeyond(formula.expression, inHand, static_cast<int>(formula.names->size()));
    if (terms.shared < 2) return {whole, whole};
    auto names = std::make_shared<std::vector<std::string>>(*formula.names);
    names->push_back(std::to_string(terms.shared) + " shared terms");
    return {ShownFormula{terms.expression, names, formula.digits}.text(), whole};
}

GridCell oddsCell(double logOdds) {
    constexpr double hopeless = 1000;
    const double odds = std::exp(logOdds);
    GridCell cell = numberCell(logOdds == 0      ? "likeliest"
                               : odds < hopeless ? figureText(odds, 2) + " to 1"
                                                 : ">1000 to 1");
    cell.bold = logOdds == 0;
    return cell;
}

GridCell lagCell(double lag, const QString& tip) {
    constexpr double hopeless = 1e4;
    GridCell cell = numberCell(lag < hopeless ? QString::number(lag, 'f', 1) : figureText(lag, 2), tip);
    cell.bold = lag == 0;
    return cell;
}

}  // namespace

ComparePanel::ComparePanel(Inspection& inspection)
    : Panel(inspection), m_plot(new Plot("Overlay")), m_against(named(narrowComboBox(10), "Overlay against")),
      m_grid(new GridModel), m_table(gridView(m_grid, "Comparison")) {
    m_grid->setGrid({compareHeadings({})});
    fitColumns(m_table);
    m_table->horizontalHeader()->setSectionResizeMode(comparedFormulaColumn, QHeaderView::Stretch);
    m_table->verticalHeader()->setDefaultSectionSize(FormulaDelegate::tallRow(fontMetrics()));
    m_table->setSelectionMode(QAbstractItemView::MultiSelection);
    m_table->setVerticalScrollMode(QAbstractItemView::ScrollPerPixel);
    auto* hint = new ElidedLabel("muted");
    hint->setText("Click models to overlay them");
    hint->setMinimumHeight(m_against->sizeHint().height());
    hint->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    // In the plot's heading, which has room to spare.
    m_plot->setLayout(vbox({hbox({{hint, 1}, m_against}), spring}));
    m_plot->layout()->setContentsMargins(100, 3, 44, 0);
    setLayout(vbox({splitter("compareSplitter", Qt::Vertical, {{m_plot, 13}, {m_table, 9}})}, 0, 4));

    connect(m_table->selectionModel(), &QItemSelectionModel::selectionChanged, this, &ComparePanel::showOverlay);
    connect(m_against, &QComboBox::activated, this, &ComparePanel::showOverlay);
    connect(&inspection, &Inspection::cleared, this, [this] { m_against->clear(); });
}

void ComparePanel::refresh() {
    const Equation& equation = inspection().equation();
    const bool ready = canPlotRows() && !inspection().session().searching() && isVisible();
    if (ready && m_models == equation.models() && m_study == equation.study()) return;
    m_job.abandon();
    m_table->clearSelection();
    m_grid->setGrid({compareHeadings({})});
    m_models = ready ? equation.models() : std::vector<Model>();
    m_study = ready ? equation.study() : Study();
    m_plot->showMessage(ready ? "Comparing…" : "The models are compared when the search ends.");
    if (!ready) return;
    if (m_against->count() == 0) {
        for (int input = 0; input < inspection().names().size(); ++input)
            if (input != equation.problem->groupInput()) m_against->addItem(inspection().names()[input], input);
        const std::vector<int> used = numericInputsOf(*equation.problem, equation.model().expression);
        if (!used.empty()) m_against->setCurrentIndex(m_against->findData(used.front()));
    }
    m_against->setVisible(m_against->count() > 1);
    m_job.start(
        [this, study = m_study, models = m_models,
         summary = equation.summary](const Job::Context& context) -> Job::Reply {
            return [this, standings = standingsOf(study, models, summary, context.stop)] {
                if (!inspection().equation().hasModel() || inspection().equation().models() != m_models) {
                    m_models.clear();  // they changed while it was hidden
                    return;
                }
                showTable(standings);
                chooseFirstPair();
            };
        },
        [this](const Failure& failure) { m_plot->showMessage(failure.message); });
}

void ComparePanel::showTable(const Standings& standings) {
    const Summary& summary = equation().summary;
    const double leastAicc = std::ranges::min(standings.models, {}, &ModelStanding::aicc).aicc;
    double leastError = std::numeric_limits<double>::infinity();
    for (const ModelStanding& each : standings.models)
        leastError = std::min(leastError, each.validatedError.value_or(leastError));
    std::vector<std::vector<GridCell>> rows;
    m_order = indicesBelow<std::size_t>(m_models.size());
    std::ranges::stable_sort(m_order, {}, [&](std::size_t index) { return standings.models[index].natsBehind; });
    for (const std::size_t index : m_order) {
        const ModelStanding& standing = standings.models[index];
        const bool starred = !summary.front.empty() && index == summary.recommended;
        GridCell error = numberCell(standing.validatedError ? figureText(*standing.validatedError, 3) : "–");
        error.bold = standing.validatedError == leastError;
        rows.push_back(
            {{QString::number(index + 1) + (starred ? " ★" : ""), "From: " + toQt(m_models[index].source.text())},
             briefCell(inspection().shown(m_models[index].expression, 3), equation().model().expression),
             numberCell(QString::number(standing.parameters)),
             standing.meetsConstraints ? oddsCell(standing.natsBehind)
                                       : numberCell("unmet", "It is not shown to meet a requirement."),
             std::isinf(standing.aicc) ? numberCell("–", "The rows are too few for so many parameters.")
                                       : lagCell(standing.aicc - leastAicc, "AICc " + figureText(standing.aicc, 6)),
             error});
    }
    m_grid->setGrid({compareHeadings(standings), static_cast<int>(rows.size()),
                     [rows](int row, int column) { return rows[row][column]; }});
}

/// The model in hand, and the best of the others.
void ComparePanel::chooseFirstPair() {
    const auto isInHand = [this](std::size_t index) {
        return m_models[index].expression == equation().model().expression;
    };
    const auto inHand = static_cast<int>(std::ranges::find_if(m_order, isInHand) - m_order.begin());
    const int other = inHand == 0 ? 1 : 0;
    for (const int row : {inHand, other})
        if (const QModelIndex index = m_grid->index(row, 0); index.isValid())
            m_table->selectionModel()->select(index, QItemSelectionModel::Select | QItemSelectionModel::Rows);
    m_table->scrollTo(m_grid->index(inHand, 0));
}

void ComparePanel::showOverlay() {
    std::vector<OverlaidModel> chosen;
    for (const QModelIndex& index : m_table->selectionModel()->selectedRows())
        chosen.push_back({m_models[m_order[index.row()]].expression, "Model " + index.data().toString().toStdString(),
                          static_cast<int>(chosen.size())});
    if (chosen.empty() || !canPlotRows() || m_against->count() == 0) {
        m_plot->showMessage("Click models below to overlay them.");
        return;
    }
    CurveRequest request = inspection().curveRequest();
    request.inputs = {m_against->currentData().toInt()};
    m_plot->compute([study = equation().study(), model = equation().model(), request, chosen] {
        return overlayContent(ModelCurves(study, {model}, CurveDetail::Quick), request, chosen);
    });
}

}  // namespace blockfit
