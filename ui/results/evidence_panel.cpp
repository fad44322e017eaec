#include "ui/results/evidence_panel.h"

#include "core/view/model_plots.h"
#include "ui/plots/plot.h"
#include "ui/theme/text.h"
#include "ui/theme/theme.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/grid_model.h"

#include <QHeaderView>
#include <QPainter>
#include <QSplitter>
#include <QStyledItemDelegate>
#include <QTableView>

#include <cmath>
#include <set>

namespace blockfit {
namespace {

/// Outlines the selected cell, so that its colour still shows. A narrow cell has a sign for its word, and leaves a
/// number to its colour and its tooltip.
class OutliningDelegate : public QStyledItemDelegate {
public:
    using QStyledItemDelegate::QStyledItemDelegate;

    void paint(QPainter* painter, const QStyleOptionViewItem& option, const QModelIndex& index) const override {
        QStyleOptionViewItem plain = option;
        plain.state &= ~(QStyle::State_Selected | QStyle::State_HasFocus);
        initStyleOption(&plain, index);
        const QString text = std::exchange(plain.text, {});
        option.widget->style()->drawControl(QStyle::CE_ItemViewItem, &plain, painter, option.widget);
        const auto fits = [&](const QString& each) {
            return option.fontMetrics.horizontalAdvance(each) < option.rect.width() - 2;
        };
        const QString sign = text == "sum" ? "+" : text == "product" ? "×" : "";
        painter->setFont(option.font);
        painter->setPen(plain.palette.color(QPalette::Text));
        painter->drawText(option.rect, Qt::AlignCenter, fits(sign.isEmpty() ? text : "product") ? text : sign);
        if (!option.state.testFlag(QStyle::State_Selected)) return;
        painter->setPen(QPen(theme().text, 2, Qt::SolidLine, Qt::SquareCap, Qt::MiterJoin));
        painter->drawRect(option.rect.adjusted(1, 1, -1, -1));
    }
};

/// Cells above the diagonal test for a sum, and those below it for a product.
GridCell misfitCell(const PairTest& test, bool sum, const QString& pair) {
    constexpr double decadesShaded = 3;
    constexpr double negligible = 1e-3;
    const double misfit = sum ? test.additive : test.multiplicative;
    const QString kind = sum ? "sum" : "product";
    const QString tip = QString("%1 miss being a %2 by %3.").arg(pair, kind, figureText(misfit, 3));
    if (!sum && test.additive < negligible)
        return {"–", tip + " They add, so this tells nothing more.", Qt::AlignHCenter, theme().muted};
    const double nearness = misfit > negligible ? std::max(0.0, -std::log10(misfit) / decadesShaded) : 1;
    return {.text = misfit < negligible ? kind : figureText(misfit, 1),
            .tip = tip,
            .alignment = Qt::AlignHCenter,
            .fill = withAlpha(theme().seriesColour(sum ? 0 : 1), 0.4 * nearness * nearness)};
}

/// The groups are no number, so nothing can be swept over them.
bool hasAPair(const Equation& equation) {
    return equation.problem && equation.problem->inputs.size() >= (equation.problem->groupInput() ? 3 : 2);
}

}  // namespace

EvidencePanel::EvidencePanel(Inspection& inspection)
    : Panel(inspection), m_sources(paragraph()), m_details(new QWidget), m_grid(new GridModel),
      m_matrix(gridView(m_grid, "Interactions")), m_plot(new Plot("The test of a pair")) {
    m_sources->setObjectName("Evidence sources");
    m_sources->setContentsMargins(12, 8, 12, 4);
    m_matrix->setSelectionBehavior(QAbstractItemView::SelectItems);
    m_matrix->setShowGrid(true);
    m_matrix->setItemDelegate(new OutliningDelegate(m_matrix));
    m_matrix->verticalHeader()->show();
    for (QHeaderView* header : {m_matrix->horizontalHeader(), m_matrix->verticalHeader()}) {
        header->setMinimumSectionSize(fontMetrics().height());
        header->setSectionResizeMode(QHeaderView::Stretch);
        header->setStyleSheet("QHeaderView::section { padding: 0 2px; }");
    }

    QLabel* key =
        paragraph("Above the diagonal: how far two inputs are from a sum (+). Below it: how far from a product (×). "
                  "In the plot, a sum gives a line of slope 1, and a product a line of another slope.",
                  "muted");
    key->setContentsMargins(12, 0, 12, 6);
    m_details->setLayout(
        vbox({{splitter("evidenceSplitter", Qt::Horizontal, {{m_matrix, 13}, {m_plot, 7}}), 1}, key}, 4));
    setLayout(vbox({m_sources, {m_details, 1000}, spring}, 0, 4));
    connect(m_matrix->selectionModel(), &QItemSelectionModel::currentChanged, this, &EvidencePanel::showPair);
    connect(&inspection, &Inspection::cleared, this, [this] {
        m_evidence = m_testsOnRows = {};
        m_tested.reset();
        m_job.abandon();
        m_grid->setGrid({});
    });
}

void EvidencePanel::refresh() {
    const Equation& equation = inspection().equation();
    if (equation.summary.evidence.pairs.empty()) testOnRows();
    const PairTests& evidence = equation.summary.evidence.pairs.empty() ? m_testsOnRows : equation.summary.evidence;
    QStringList sentences;
    if (equation.hasModel() && equation.model().source != Source::Unknown)
        sentences << "This model's structure came from: " + toQt(equation.model().source.text()) + '.';
    if (!evidence.pairs.empty())
        sentences << "Pairs of inputs were tested on " + toQt(evidence.testedOn.text()) + '.';
    else if (inspection().session().searching())
        sentences << "The tests of pairs of inputs appear when the search ends.";
    else if (m_job.running())
        sentences << "Testing pairs of inputs…";
    else
        sentences << (!hasAPair(equation) ? "With one input, there is no pair to test."
                                          : "The rows are too few or too rough to test pairs of inputs on.");
    m_sources->setText(sentences.join(' '));
    m_details->setVisible(!evidence.pairs.empty());
    if (evidence == m_evidence) return;
    m_evidence = evidence;
    showMatrix();
}

void EvidencePanel::testOnRows() {
    const Equation& equation = inspection().equation();
    if (!isVisible() || inspection().session().searching() || !equation.hasModel() || !hasAPair(equation) ||
        m_tested.lock() == equation.problem)
        return;
    m_tested = equation.problem;
    m_job.start(
        [this, study = equation.study(),
         inputs = numericInputsOf(*equation.problem, equation.model().expression)](const Job::Context& context) {
            return [this, tests = pairTestsOnRows(study, inputs, context.stop)] {
                m_testsOnRows = tests;
                refresh();
            };
        });
}

void EvidencePanel::showMatrix() {
    // Inputs that are in no test would only crowd the grid.
    std::set<int> tested;
    for (const PairTest& test : m_evidence.pairs) tested.insert({test.first, test.second});
    m_inputs.assign(tested.begin(), tested.end());
    QStringList names;
    for (const int input : m_inputs) names << inspection().names()[input];
    const auto placeOf = [this](int input) {
        return static_cast<int>(std::ranges::find(m_inputs, input) - m_inputs.begin());
    };
    std::map<std::pair<int, int>, PairTest> tests;
    for (const PairTest& test : m_evidence.pairs)
        tests[{placeOf(test.first), placeOf(test.second)}] = {test.first, test.second, test.additive,
                                                              test.multiplicative};
    Grid grid{.rows = static_cast<int>(names.size())};
    // Long names go down the side only, and numbers stand for them along the top.
    const qsizetype longest = names.size() > 8 ? 2 : 5;
    const bool numbered = std::ranges::any_of(names, [&](const QString& name) { return name.size() > longest; });
    for (int column = 0; column < names.size(); ++column)
        grid.headings.push_back(
            {numbered ? QString::number(column + 1) : names[column], names[column], Qt::AlignHCenter});
    grid.rowHeading = [names, numbered, metrics = fontMetrics()](int row) {
        const QString name = metrics.elidedText(names[row], Qt::ElideMiddle, 16 * metrics.averageCharWidth());
        return GridCell{numbered ? QString::number(row + 1) + "  " + name : name, names[row]};
    };
    grid.cell = [names, tests](int row, int column) {
        const auto found = tests.find(std::minmax(row, column));
        if (found == tests.end())
            return row == column ? GridCell{.fill = theme().hover} : GridCell{.tip = "Not tested."};
        return misfitCell(found->second, row < column, names[row] + " and " + names[column]);
    };
    m_grid->setGrid(std::move(grid));
    if (!m_evidence.pairs.empty())
        m_matrix->setCurrentIndex(
            m_grid->index(placeOf(m_evidence.pairs[0].first), placeOf(m_evidence.pairs[0].second)));
    showPair();
}

void EvidencePanel::showPair() {
    const QModelIndex cell = m_matrix->currentIndex();
    const auto inputAt = [this](int place) {
        return place >= 0 && place < std::ssize(m_inputs) ? m_inputs[place] : -1;
    };
    const int first = inputAt(std::min(cell.row(), cell.column()));
    const int second = inputAt(std::max(cell.row(), cell.column()));
    const auto test = std::ranges::find_if(
        m_evidence.pairs, [&](const PairTest& pair) { return pair.first == first && pair.second == second; });
    if (test == m_evidence.pairs.end())
        m_plot->showMessage("Choose a pair of inputs that was tested.");
    else
        m_plot->setContent(
            pairContent(*test, inspection().names()[first].toStdString(), inspection().names()[second].toStdString()));
}

}  // namespace blockfit
