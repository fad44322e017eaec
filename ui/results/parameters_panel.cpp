#include "ui/results/parameters_panel.h"

#include "core/export/estimate_outline.h"
#include "ui/results/steering.h"
#include "ui/theme/text.h"
#include "ui/theme/theme.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/grid_model.h"
#include "ui/widgets/range_edit.h"

#include <QHeaderView>
#include <QLineEdit>
#include <QScopedValueRollback>
#include <QSpinBox>
#include <QSplitter>
#include <QTableView>

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

enum ParameterColumn {
    ParameterTitle,
    ParameterValue,
    ParameterUnit,
    ParameterError,
    ParameterInterval,
    ParameterRole
};

std::vector<GridCell> parameterHeadings() {
    return {
        {"Name", "A parameter that occurs more than once is one number, and has one row."},
        numberCell("Value", "Signs that the formula shows between its terms are not part of the value."),
        {"Unit"},
        numberCell("Standard error", "How far the value might move if the rows were measured again."),
        {"95% interval", "From the likelihood's curvature. It takes the formula's shape as given.", Qt::AlignHCenter},
        {"What it is"}};
}

/// The innermost block, factor or like term that holds a node.
QString placeOfNode(const Outline& outline, const Expression& expression, int node) {
    QString place = "The constant term";
    for (int item = 0; item < outline.size(); ++item)
        for (const int root : outline[item].part->nodes)
            if (!(outline[item].inTerms && outline[item].isFactor()) && node <= root &&
                node > root - expression[root].length)
                place = outline[item].title;
    return place;
}

QString withTrueMinus(const std::string& number) {
    return toQt(number).replace('-', "−");
}

GridCell parameterCell(const Estimate& estimate, int digits, const QString& place, int column) {
    const EstimateTexts texts = textsOf(estimate, digits);
    QString role = estimate.meaning.empty() ? place : toQt(estimate.meaning);
    if (estimate.betweenSd) role.prepend(QString("population mean, SD %1 between groups; ").arg(toQt(texts.betweenSd)));
    if (estimate.bounds != ValueRange())
        role.prepend(
            QString("kept from %1 to %2; ").arg(figureText(estimate.bounds.low), figureText(estimate.bounds.high)));
    switch (column) {
    case ParameterTitle: return {toQt(estimate.title()), toQt(estimate.title())};
    case ParameterValue: return numberCell(estimate.value, withTrueMinus(texts.value), exactText(estimate.value));
    case ParameterUnit: return {toQt(estimate.unit), toQt(estimate.unit)};
    case ParameterError:
        if (!estimate.hasError()) return numberCell(toQt(texts.error));
        return numberCell(estimate.standardError, "± " + withTrueMinus(texts.error),
                          shareText(std::abs(estimate.standardError / estimate.value)) + " of the value");
    case ParameterInterval:
        return {
            texts.low == texts.high ? QString() : withTrueMinus(texts.low + " to " + texts.high), {}, Qt::AlignHCenter};
    default: return {.text = role, .tip = role, .ink = theme().muted};
    }
}

}  // namespace

ParametersPanel::ParametersPanel(Inspection& inspection, Steering& steering)
    : Panel(inspection), m_grid(new GridModel), m_table(gridView(m_grid, "Parameters")),
      m_correlationGrid(new GridModel), m_correlations(gridView(m_correlationGrid, "Correlations")),
      m_name(named(new QLineEdit, "Parameter name", "One word, such as k_on or tau.")),
      m_value(named(new QLineEdit, "Fixed value", "A number, or a constant formula such as pi/2.")),
      m_range(new RangeEdit), m_digits(named(new QSpinBox, "Significant digits")),
      m_rename(named(pushButton("Rename"), "Rename", "Use this name in the table and in every export.")),
      m_bound(named(pushButton("Bound"), "Bound", "Keep it within these bounds, until the next Discover.")),
      m_fix(named(pushButton("Fix"), "Fix", "Make it exactly this value, and refit the other constants.")),
      m_round(named(pushButton("Round"), "Round", "Fix it at its rounded value, and refit the other constants.")),
      m_free(named(pushButton("Free"), "Free", "Let an exact number be fitted.")),
      m_share(
          named(pushButton("By Group"), "Sharing", "Make it one number for all the groups, or give each its own.")) {
    m_grid->setGrid({parameterHeadings()});
    m_table->horizontalHeader()->setStretchLastSection(true);
    m_correlations->setSelectionMode(QAbstractItemView::NoSelection);
    m_name->setPlaceholderText("Name");
    m_digits->setRange(1, 15);
    m_digits->setValue(2);
    m_digits->setSuffix(" digits");
    QBoxLayout* controls = vbox({hbox({{m_name, 3}, m_rename, spring, {m_range, 6}, m_bound, m_share}, 6),
                                 hbox({{m_value, 6}, m_fix, spring, m_digits, m_round, spring, m_free}, 6)},
                                6, 8);
    setLayout(
        vbox({{splitter("parameterSplitter", Qt::Vertical, {{m_table, 13}, {m_correlations, 7}}), 1}, controls}, 0, 4));

    connect(m_table->selectionModel(), &QItemSelectionModel::selectionChanged, this, [this, &inspection] {
        const int row = selectedRow(m_table);
        if (!m_refreshing) inspection.selectConstant(row < 0 ? -1 : m_estimates->numbers[row].node);
    });
    connect(&inspection.session(), &Session::activityChanged, this, &ParametersPanel::showControls);
    connectControls(steering);
}

void ParametersPanel::connectControls(Steering& steering) {
    Session& session = inspection().session();
    const auto on = [this](QPushButton* button, const std::function<void(int node)>& act) {
        connect(button, &QPushButton::clicked, this, [this, act] { act(selected()->node); });
    };
    connect(m_value, &QLineEdit::returnPressed, m_fix, &QPushButton::click);
    connect(m_name, &QLineEdit::returnPressed, m_rename, &QPushButton::click);
    on(m_fix, [this, &steering](int node) { steering.fix(node, m_value->text()); });
    on(m_round, [this, &steering](int node) { steering.round(node, m_digits->value()); });
    on(m_free, [&steering](int node) { steering.release(node); });
    on(m_share, [this, &steering](int node) { steering.share(node, selected()->isByGroup()); });
    on(m_rename, [this, &session](int node) { session.renameParameter(node, m_name->text().toStdString()); });
    on(m_bound, [this, &session](int node) {
        try {
            session.boundParameter(node, m_range->range());
        } catch (const InputError& error) {
            emit session.failed(toQt(error.what()));
        }
    });
}

void ParametersPanel::refresh() {
    const QScopedValueRollback refreshing(m_refreshing, true);
    const Analysis* analysis = inspection().analysis();
    m_estimates = std::make_shared<const Estimates>(analysis == nullptr ? Estimates() : analysis->estimates);
    const std::vector<Estimate>& numbers = m_estimates->numbers;
    const auto cell =
        [estimates = m_estimates, digits = analysis == nullptr ? 0 : analysis->digits, outline = inspection().outline(),
         formula = analysis == nullptr ? Expression() : analysis->draft.model.expression](int row, int column) {
            const Estimate& estimate = estimates->numbers[row];
            return parameterCell(estimate, digits,
                                 column == ParameterRole ? placeOfNode(outline, formula, estimate.node) : QString(),
                                 column);
        };
    m_grid->setGrid({parameterHeadings(), static_cast<int>(numbers.size()), cell});
    fitColumns(m_table);
    m_table->setColumnWidth(ParameterRole, fontMetrics().horizontalAdvance("in Factor 1.1") + 20);
    m_table->setColumnHidden(ParameterUnit,
                             std::ranges::all_of(numbers, [](const Estimate& each) { return each.unit.empty(); }));
    showCorrelations();

    // Any of a parameter's groups stands for it.
    const Estimate* estimate = selected();
    if (const int row = selectedRow(m_table); row < 0 || estimate == nullptr || numbers[row].node != estimate->node)
        showRow(m_table, estimate == nullptr ? -1 : static_cast<int>(estimate - numbers.data()));
    m_name->setText(estimate == nullptr ? QString() : toQt(estimate->name));
    m_range->setRange(estimate == nullptr ? ValueRange() : estimate->bounds);
    m_value->setText(estimate == nullptr || estimate->isByGroup() ? QString() : exactText(estimate->value));
    m_value->setPlaceholderText(inspection().session().searching() ? "The parameters appear when the search ends"
                                : estimate != nullptr              ? "Share it first, to fix it"
                                                                   : "Select a parameter");
    showControls();
}

void ParametersPanel::showCorrelations() {
    constexpr double entangled = 0.95;
    const auto table = std::make_shared<const TextTable>(correlationTable(*m_estimates));
    m_correlations->setVisible(!table->empty());
    if (table->empty()) return;
    std::vector<GridCell> headings{{"Correlation", "Near 1 or −1, the rows hardly tell two parameters apart."}};
    for (std::size_t i = 1; i < table->size(); ++i) headings.push_back(numberCell(toQt(table->front()[i])));
    const auto cell = [table, estimates = m_estimates](int row, int column) -> GridCell {
        const std::string& text = (*table)[row + 1][column];
        if (column == 0) return {toQt(text)};
        if (column == row + 1) return {.text = "1", .alignment = Qt::AlignRight, .ink = theme().disabled};
        const double correlation = estimates->correlations[row][column - 1];
        GridCell number = numberCell(correlation, withTrueMinus(text));
        number.bold = std::abs(correlation) > entangled;
        return number;
    };
    m_correlationGrid->setGrid({headings, static_cast<int>(table->size()) - 1, cell});
    fitColumns(m_correlations);
}

void ParametersPanel::showControls() {
    const Estimate* estimate = selected();
    const bool open =
        estimate != nullptr && estimate->state != Estimate::State::Locked && inspection().session().canSteer();
    const bool oneNumber = open && !estimate->isByGroup();
    const bool hasName = open && !estimate->name.empty();
    for (QWidget* control : std::initializer_list<QWidget*>{m_value, m_fix, m_digits, m_round})
        control->setEnabled(oneNumber);
    for (QWidget* control : std::initializer_list<QWidget*>{m_name, m_rename, m_range, m_bound, m_share})
        control->setEnabled(hasName);
    m_free->setEnabled(oneNumber && estimate->state == Estimate::State::Fixed);
    m_share->setVisible(equation().problem && equation().problem->groupInput());
    m_share->setText(estimate != nullptr && estimate->isByGroup() ? "Share" : "By Group");
}

const Estimate* ParametersPanel::selected() const {
    const auto found = std::ranges::find(m_estimates->numbers, inspection().selectedConstant(), &Estimate::node);
    return found == m_estimates->numbers.end() ? nullptr : &*found;
}

}  // namespace blockfit
