#include "ui/results/constants_panel.h"

#include "ui/results/steering.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/grid_model.h"

#include <QHeaderView>
#include <QLineEdit>
#include <QScopedValueRollback>
#include <QSpinBox>
#include <QTableView>

#include <cmath>

namespace blockfit {
namespace {

std::vector<GridCell> constantHeadings() {
    return {{"Name", "A parameter that occurs more than once is one number, and has one row."},
            numberCell("Value", "Signs that the formula shows between its terms are not part of the value."),
            numberCell("Standard error", "How far the value might move if the rows were measured again."),
            numberCell("Relative", "The standard error over the value."),
            {"Kind", "A fitted constant moves when the model is refitted. An exact or locked one does not.",
             Qt::AlignHCenter},
            {"In"}};
}

/// The innermost block or factor that holds a node.
QString placeOfNode(const Outline& outline, const Expression& expression, int node) {
    QString place = "Constant term";
    for (int item = 0; item < outline.size(); ++item)
        for (const int root : outline[item].part->nodes)
            if (node <= root && node > root - expression[root].length) place = outline[item].title;
    return place;
}

std::vector<GridCell> constantRow(const ConstantInfo& constant, const QString& place) {
    const bool estimated = constant.fitted && !constant.locked;
    const bool known = estimated && std::isfinite(constant.standardError);
    return {
        {toQt(constant.name)},
        numberCell(figureText(constant.value, 10), exactText(constant.value)),
        numberCell(known       ? "± " + figureText(constant.standardError, 2)
                   : estimated ? "not determined"
                               : "–"),
        numberCell(known && constant.value != 0 ? shareText(std::abs(constant.standardError / constant.value)) : "–"),
        {constant.locked   ? "Locked"
         : constant.fitted ? "Fitted"
                           : "Exact",
         {},
         Qt::AlignHCenter},
        {place, place}};
}

}  // namespace

ConstantsPanel::ConstantsPanel(Inspection& inspection, Steering& steering)
    : Panel(inspection), m_grid(new GridModel), m_table(gridView(m_grid, "Constants")),
      m_value(named(new QLineEdit, "Fixed value", "A number, or a constant formula such as pi/2.")),
      m_digits(named(new QSpinBox, "Significant digits")),
      m_fix(named(pushButton("Fix"), "Fix", "Make it exactly this value, and refit the other constants.")),
      m_round(named(pushButton("Round"), "Round", "Fix it at its rounded value, and refit the other constants.")),
      m_free(named(pushButton("Free"), "Free", "Let an exact number be fitted.")) {
    m_grid->setGrid({constantHeadings()});
    m_table->horizontalHeader()->setSectionResizeMode(QHeaderView::Stretch);
    m_value->setPlaceholderText("Select a constant");
    m_digits->setRange(1, 15);
    m_digits->setValue(2);
    m_digits->setSuffix(" digits");
    setLayout(vbox({{m_table, 1}, hbox({{m_value, 6}, m_fix, spring, m_digits, m_round, spring, m_free}, 6, 8)}, 0, 4));

    connect(m_table->selectionModel(), &QItemSelectionModel::selectionChanged, this, [this, &inspection] {
        const int row = selectedRow(m_table);
        if (!m_refreshing) inspection.selectConstant(row < 0 ? -1 : m_constants[row].node);
    });
    connect(m_value, &QLineEdit::returnPressed, m_fix, &QPushButton::click);
    connect(m_fix, &QPushButton::clicked, this, [this, &steering] { steering.fix(selected()->node, m_value->text()); });
    connect(m_round, &QPushButton::clicked, this,
            [this, &steering] { steering.round(selected()->node, m_digits->value()); });
    connect(m_free, &QPushButton::clicked, this, [this, &steering] { steering.release(selected()->node); });
    connect(&inspection.session(), &Session::activityChanged, this, &ConstantsPanel::showControls);
}

void ConstantsPanel::refresh() {
    const QScopedValueRollback refreshing(m_refreshing, true);
    const Analysis* analysis = inspection().analysis();
    m_constants = analysis == nullptr ? std::vector<ConstantInfo>() : analysis->constants;
    std::vector<std::vector<GridCell>> rows;
    rows.reserve(m_constants.size());
    for (const ConstantInfo& constant : m_constants)
        rows.push_back(constantRow(
            constant, placeOfNode(inspection().outline(), work().project.model().expression, constant.node)));
    m_grid->setGrid(
        {constantHeadings(), static_cast<int>(rows.size()), [rows](int row, int column) { return rows[row][column]; }});
    const ConstantInfo* constant = selected();
    showRow(m_table, constant == nullptr ? -1 : static_cast<int>(constant - m_constants.data()));
    m_value->setText(constant == nullptr ? QString() : exactText(constant->value));
    m_value->setPlaceholderText(inspection().session().searching() ? "The constants appear when the search ends"
                                                                   : "Select a constant");
    showControls();
}

void ConstantsPanel::showControls() {
    const ConstantInfo* constant = selected();
    const bool open = constant != nullptr && !constant->locked && inspection().session().canSteer();
    for (QWidget* control : std::initializer_list<QWidget*>{m_value, m_fix, m_digits, m_round})
        control->setEnabled(open);
    m_free->setEnabled(open && !constant->fitted);
}

const ConstantInfo* ConstantsPanel::selected() const {
    const auto found = std::ranges::find(m_constants, inspection().selectedConstant(), &ConstantInfo::node);
    return found == m_constants.end() ? nullptr : &*found;
}

}  // namespace blockfit
