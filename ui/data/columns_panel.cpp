#include "ui/data/columns_panel.h"

#include "ui/data/column_parts.h"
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
      m_group(named(narrowComboBox(), "Groups",
                    "A column of labels. Its groups share one formula, and may each have constants of their own.")),
      m_likelyGroup(named(pushButton({}), "Suggested groups", "These labels recur, as those of groups do.")),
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
                    plainLabel("Groups", "title"),
                    m_group,
                    m_likelyGroup,
                    plainLabel("Row weights", "title"),
                    m_weights},
                   8, 13));
    setFixedWidth(36 * fontMetrics().averageCharWidth() + 26);

    connect(m_target, &QComboBox::activated, this, &ColumnsPanel::chooseTarget);
    connect(m_inputs, &QListWidget::itemChanged, this, &ColumnsPanel::chooseInputs);
    connect(m_group, &QComboBox::activated, this, [this] { chooseGroup(m_group->currentData().toInt()); });
    connect(m_likelyGroup, &QPushButton::clicked, this,
            [this] { chooseGroup(m_likelyGroup->property("column").toInt()); });
    connect(all, &QPushButton::clicked, this, [this] { tickAll(true); });
    connect(none, &QPushButton::clicked, this, [this] { tickAll(false); });
    connect(m_weights, &WeightChooser::edited, this, [this] { emit edited(m_weights->selection()); });
}

void ColumnsPanel::setInput(const Input& input) {
    const QSignalBlocker quiet(m_inputs);
    const int count = input.table ? static_cast<int>(input.table->columns.size()) : 0;
    m_selection = input.selection;
    m_table = input.table;
    m_target->clear();
    // The items are kept, so that the list keeps its place while they are being ticked.
    while (m_inputs->count() > count) delete m_inputs->takeItem(m_inputs->count() - 1);
    while (m_inputs->count() < count) m_inputs->addItem(QString());
    for (int index = 0; index < count; ++index) {
        const Column& column = input.table->columns[index];
        const QString name = toQt(column.name).simplified();
        if (canPlay(column, ColumnPart::Target)) m_target->addItem(name, index);
        const bool taken =
            index == m_selection.target || index == m_selection.weightColumn || index == m_selection.group;
        const bool ordinary = !taken && column.kind == ColumnKind::Number;
        QListWidgetItem* item = m_inputs->item(index);
        item->setText(
            ordinary ? name : name + "  (" + (taken ? partOfColumn(input, index) : toQt(kindName(column.kind))) + ")");
        item->setToolTip(plainTip(item->text()));
        item->setData(Qt::UserRole, ordinary || (!taken && column.time));
        item->setCheckState(std::ranges::count(m_selection.inputs, index) > 0 ? Qt::Checked : Qt::Unchecked);
        item->setFlags(taken || !canPlay(column, ColumnPart::Input)
                           ? Qt::NoItemFlags
                           : Qt::ItemIsEnabled | Qt::ItemIsSelectable | Qt::ItemIsUserCheckable);
    }
    m_target->setCurrentIndex(m_target->findData(m_selection.target));
    showGroups(input);
    m_weights->setInput(input);
    setEnabled(count > 0);
}

void ColumnsPanel::showGroups(const Input& input) {
    m_group->clear();
    m_group->addItem("No groups", -1);
    for (int index = 0; m_table && index < std::ssize(m_table->columns); ++index)
        if (index != m_selection.target && canPlay(m_table->columns[index], ColumnPart::Group))
            m_group->addItem(toQt(m_table->columns[index].name).simplified(), index);
    m_group->setCurrentIndex(m_group->findData(m_selection.group));
    m_likelyGroup->setVisible(input.likelyGroup >= 0);
    if (input.likelyGroup < 0) return;
    const QString name = fontMetrics().elidedText(toQt(m_table->columns[input.likelyGroup].name).simplified(),
                                                  Qt::ElideRight, width() / 2);
    m_likelyGroup->setText("Group by “" + withoutShortcut(name) + "”");
    m_likelyGroup->setProperty("column", input.likelyGroup);
}

void ColumnsPanel::chooseGroup(int column) {
    if (column == m_selection.group) return;
    // A column of numbers goes back to being an input.
    if (const int former = m_selection.group; former >= 0)
        m_selection =
            withPart(*m_table, m_selection, former,
                     m_table->columns[former].kind == ColumnKind::Number ? ColumnPart::Input : ColumnPart::LeftOut);
    if (column >= 0) m_selection = withPart(*m_table, m_selection, column, ColumnPart::Group);
    emit edited(m_selection);
}

void ColumnsPanel::chooseTarget() {
    const int column = m_target->currentData().toInt();
    if (column == m_selection.target) return;
    m_selection = withPart(*m_table, m_selection, column, ColumnPart::Target);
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
        if (m_inputs->item(index)->data(Qt::UserRole).toBool() && !givesTargetAway(*m_table, index, m_selection.target))
            m_selection.inputs.push_back(index);
    emit edited(m_selection);
}

}  // namespace blockfit
