#include "ui/data/columns_panel.h"

#include "ui/data/preview_grid.h"
#include "ui/data/weight_chooser.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

#include <QComboBox>
#include <QListWidget>

namespace blockfit {

ColumnsPanel::ColumnsPanel()
    : m_target(named(narrowComboBox(), "Target", "The column that the formula is to give.")),
      m_inputs(named(new QListWidget, "Inputs")),
      m_weights(named(new WeightChooser, "Row weights", WeightChooser::explanation)) {
    m_inputs->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    m_inputs->setUniformItemSizes(true);
    QPushButton* all = named(pushButton("All", "quiet"), "Tick all inputs");
    QPushButton* none = named(pushButton("None", "quiet"), "Tick no inputs");
    setRole(this, "card");
    setLayout(vbox({plainLabel("Find a formula for", "title"),
                    m_target,
                    hbox({plainLabel("In terms of", "title"), spring, all, none}, 0),
                    {m_inputs, 1},
                    plainLabel("Row weights", "title"),
                    m_weights},
                   8, 13));
    setFixedWidth(36 * fontMetrics().averageCharWidth() + 26);

    connect(m_target, &QComboBox::activated, this, &ColumnsPanel::chooseTarget);
    connect(m_inputs, &QListWidget::itemChanged, this, &ColumnsPanel::chooseInputs);
    connect(all, &QPushButton::clicked, this, [this] { tickAll(true); });
    connect(none, &QPushButton::clicked, this, [this] { tickAll(false); });
    connect(m_weights, &WeightChooser::edited, this, [this] { emit edited(m_weights->selection()); });
}

void ColumnsPanel::setInput(const Input& input) {
    const QSignalBlocker quiet(m_inputs);
    const int count = input.table ? static_cast<int>(input.table->columns.size()) : 0;
    m_selection = input.selection;
    m_target->clear();
    // The items are kept, so that the list keeps its place while they are being ticked.
    while (m_inputs->count() > count) delete m_inputs->takeItem(m_inputs->count() - 1);
    while (m_inputs->count() < count) m_inputs->addItem(QString());
    for (int index = 0; index < count; ++index) {
        const Column& column = input.table->columns[index];
        const QString name = toQt(column.name).simplified();
        if (!column.values.empty()) m_target->addItem(name, index);
        const bool taken = index == m_selection.target || index == m_selection.weightColumn;
        const bool ordinary = !taken && column.kind == ColumnKind::Number;
        QListWidgetItem* item = m_inputs->item(index);
        item->setText(
            ordinary ? name : name + "  (" + (taken ? partOfColumn(input, index) : toQt(kindName(column.kind))) + ")");
        item->setToolTip(plainTip(item->text()));
        item->setData(Qt::UserRole, ordinary);
        item->setCheckState(std::ranges::count(m_selection.inputs, index) > 0 ? Qt::Checked : Qt::Unchecked);
        item->setFlags(taken || column.values.empty()
                           ? Qt::NoItemFlags
                           : Qt::ItemIsEnabled | Qt::ItemIsSelectable | Qt::ItemIsUserCheckable);
    }
    m_target->setCurrentIndex(m_target->findData(m_selection.target));
    m_weights->setInput(input);
    setEnabled(count > 0);
}

void ColumnsPanel::chooseTarget() {
    const int former = std::exchange(m_selection.target, m_target->currentData().toInt());
    if (former == m_selection.target) return;
    // The two change places, as when an equation is solved for another of its variables.
    if (std::erase(m_selection.inputs, m_selection.target) > 0 && former >= 0) m_selection.inputs.push_back(former);
    std::ranges::sort(m_selection.inputs);
    if (m_selection.weightColumn == m_selection.target) m_selection.weightColumn = -1;
    emit edited(m_selection);
}

void ColumnsPanel::chooseInputs() {
    m_selection.inputs.clear();
    for (int index = 0; index < m_inputs->count(); ++index)
        if (m_inputs->item(index)->checkState() == Qt::Checked) m_selection.inputs.push_back(index);
    emit edited(m_selection);
}

void ColumnsPanel::tickAll(bool ticked) {
    m_selection.inputs.clear();
    for (int index = 0; ticked && index < m_inputs->count(); ++index)
        if (m_inputs->item(index)->data(Qt::UserRole).toBool()) m_selection.inputs.push_back(index);
    emit edited(m_selection);
}

}  // namespace blockfit
