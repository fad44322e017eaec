#include "ui/data/columns_panel.h"

#include "ui/data/column_parts.h"
#include "ui/data/preview_grid.h"
#include "ui/data/weight_chooser.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

#include <QComboBox>
#include <QListWidget>

namespace blockfit {

namespace {

/// The items are kept, so that the list keeps its place while they are being ticked.
void resizeList(QListWidget* list, int count) {
    while (list->count() > count) delete list->takeItem(list->count() - 1);
    while (list->count() < count) list->addItem(QString());
}

void showTick(QListWidgetItem* item, const QString& text, bool ticked, bool enabled) {
    item->setText(text);
    item->setToolTip(plainTip(text));
    item->setCheckState(ticked ? Qt::Checked : Qt::Unchecked);
    item->setFlags(enabled ? Qt::ItemIsEnabled | Qt::ItemIsSelectable | Qt::ItemIsUserCheckable : Qt::NoItemFlags);
}

std::vector<int> tickedIn(const QListWidget* list) {
    std::vector<int> columns;
    for (int index = 0; index < list->count(); ++index)
        if (list->item(index)->checkState() == Qt::Checked) columns.push_back(index);
    return columns;
}

}  // namespace

ColumnsPanel::ColumnsPanel()
    : m_goal(
          named(narrowComboBox(), "Goal",
                "What to find. Differential equations need a time series, and give the rate of change of each state.")),
      m_target(narrowComboBox()), m_inputs(new QListWidget), m_group(narrowComboBox()),
      m_likelyGroup(named(pushButton({}), "Suggested groups", "Its values repeat, so it may label groups.")),
      m_weights(named(new WeightChooser, "Row weights", WeightChooser::explanation)), m_further(new QListWidget),
      m_order(named(narrowComboBox(), "Order",
                    "Second order gives each state an unmeasured velocity. Automatic chooses it for a single state "
                    "that oscillates.")),
      m_targetTitle(plainLabel({}, "title")), m_inputsTitle(plainLabel({}, "title")),
      m_furtherTitle(plainLabel({}, "title")), m_groupTitle(plainLabel({}, "title")),
      m_lastTitle(plainLabel({}, "title")) {
    m_goal->addItems({"One formula", "Several targets", "Differential equations"});  // as in Goal
    m_order->addItems({"Automatic", "First", "Second"});
    for (QListWidget* list : {m_inputs, m_further}) {
        list->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
        list->setUniformItemSizes(true);
        list->setMinimumHeight(2 * fontMetrics().height());
    }
    QPushButton* all = named(pushButton("All", "quiet"), "Tick all inputs");
    QPushButton* none = named(pushButton("None", "quiet"), "Tick no inputs");
    setRole(this, "card");
    setLayout(vbox({m_goal,
                    m_targetTitle,
                    m_target,
                    hbox({m_inputsTitle, spring, all, none}, 0),
                    {m_inputs, 1},
                    m_furtherTitle,
                    {m_further, 1},
                    m_groupTitle,
                    m_group,
                    m_likelyGroup,
                    m_lastTitle,
                    m_weights,
                    m_order},
                   8, 13));
    showGoal();
    setFixedWidth(36 * fontMetrics().averageCharWidth() + 26);

    connect(m_target, &QComboBox::activated, this, &ColumnsPanel::chooseTarget);
    connect(m_inputs, &QListWidget::itemChanged, this, &ColumnsPanel::chooseInputs);
    connect(m_group, &QComboBox::activated, this, [this] { chooseGroup(m_group->currentData().toInt()); });
    connect(m_likelyGroup, &QPushButton::clicked, this,
            [this] { chooseGroup(m_likelyGroup->property("column").toInt()); });
    connect(all, &QPushButton::clicked, this, [this] { tickAll(true); });
    connect(none, &QPushButton::clicked, this, [this] { tickAll(false); });
    connect(m_weights, &WeightChooser::edited, this, [this] { emit edited(m_weights->selection(), m_plan); });
    connect(m_goal, &QComboBox::activated, this, [this](int goal) { emit goalChosen(static_cast<Goal>(goal)); });
    connect(m_further, &QListWidget::itemChanged, this, &ColumnsPanel::chooseFurther);
    connect(m_order, &QComboBox::activated, this, [this](int order) {
        m_plan.order = order;
        announce();
    });
}

void ColumnsPanel::setInput(const Input& input) {
    m_selection = input.selection;
    m_plan = input.plan;
    m_table = input.table;
    showGoal();
    showColumns(input);
    showGroups(input);
    m_weights->setInput(input);
    setEnabled(m_inputs->count() > 0);
}

void ColumnsPanel::showGoal() {
    const bool log = m_plan.goal == Goal::System;
    const bool one = m_plan.goal == Goal::Formula;
    m_goal->setCurrentIndex(static_cast<int>(m_plan.goal));
    m_order->setCurrentIndex(m_plan.order);
    m_targetTitle->setText(log ? "Time" : "Find a formula for");
    m_inputsTitle->setText(log ? "States" : "In terms of");
    m_furtherTitle->setText(log ? "Driving inputs" : "And also for");
    m_groupTitle->setText(log ? "Runs" : "Groups");
    m_lastTitle->setText(log ? "Order" : "Row weights");
    if (log) {
        named(m_target, "Time", "The time or the date of each row.");
        named(m_inputs, "States");
        named(m_further, "Driving inputs");
        named(m_group, "Runs", "A column that tells several runs of one system apart. Each has its own start.");
    } else {
        named(m_target, "Target", "The column that the formula is to give.");
        named(m_inputs, "Inputs");
        named(m_further, "Other targets");
        named(m_group, "Groups",
              "A column of labels. Its groups share one formula, and may each have constants of their own.");
    }
    m_furtherTitle->setVisible(!one);
    m_further->setVisible(!one);
    m_lastTitle->setVisible(one || log);
    m_weights->setVisible(one);
    m_order->setVisible(log);
}

void ColumnsPanel::showColumns(const Input& input) {
    const QSignalBlocker quiet(m_inputs);
    const QSignalBlocker alsoQuiet(m_further);
    const int count = input.table ? static_cast<int>(input.table->columns.size()) : 0;
    m_target->clear();
    resizeList(m_inputs, count);
    resizeList(m_further, m_plan.goal == Goal::Formula ? 0 : count);
    for (int index = 0; index < count; ++index) {
        const Column& column = input.table->columns[index];
        const QString name = toQt(column.name).simplified();
        const bool numbers = canPlay(column, ColumnPart::Target);
        if (numbers || (input.isLog() && column.kind == ColumnKind::Date)) m_target->addItem(name, index);
        const bool taken =
            index == m_selection.target || index == m_selection.weightColumn || index == m_selection.group;
        const bool further = std::ranges::count(m_plan.further, index) > 0;
        const bool ordinary = !taken && column.kind == ColumnKind::Number;
        const QString text =
            ordinary ? name : name + "  (" + (taken ? partOfColumn(input, index) : toQt(kindName(column.kind))) + ")";
        showTick(m_inputs->item(index), text, std::ranges::count(m_selection.inputs, index) > 0,
                 !taken && (input.isLog() ? numbers : canPlay(column, ColumnPart::Input)));
        m_inputs->item(index)->setData(Qt::UserRole,
                                       !further && (ordinary || (!taken && column.time && !input.isLog())));
        // The clock drives a system whose rates depend on the time itself.
        const bool clock = input.isLog() && index == m_selection.target;
        if (index < m_further->count()) showTick(m_further->item(index), text, further, clock || (!taken && numbers));
    }
    m_target->setCurrentIndex(m_target->findData(m_selection.target));
}

void ColumnsPanel::showGroups(const Input& input) {
    m_group->clear();
    m_group->addItem(input.isLog() ? "One run" : "No groups", -1);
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
    announce();
}

void ColumnsPanel::chooseTarget() {
    const int column = m_target->currentData().toInt();
    if (column == m_selection.target) return;
    const int former = m_selection.target;
    m_selection = withPart(*m_table, m_selection, column, ColumnPart::Target);
    if (m_plan.goal == Goal::System) {
        // The last clock is no state, and if it drove the system the new one does.
        std::erase(m_selection.inputs, former);
        std::erase(m_plan.further, column);
        std::ranges::replace(m_plan.further, former, column);
    }
    announce();
}

void ColumnsPanel::chooseInputs() {
    m_selection.inputs = tickedIn(m_inputs);
    announce();
}

void ColumnsPanel::chooseFurther() {
    m_plan.further = tickedIn(m_further);
    for (const int column : m_plan.further) std::erase(m_selection.inputs, column);
    announce();
}

void ColumnsPanel::announce() {
    std::erase_if(m_plan.further, [this](int column) {
        const ColumnPart part = partIn(m_selection, column);
        return part != ColumnPart::LeftOut && (part != ColumnPart::Target || m_plan.goal != Goal::System);
    });
    emit edited(m_selection, m_plan);
}

void ColumnsPanel::tickAll(bool ticked) {
    m_selection.inputs.clear();
    for (int index = 0; ticked && index < m_inputs->count(); ++index)
        if (m_inputs->item(index)->data(Qt::UserRole).toBool() && !givesTargetAway(*m_table, index, m_selection.target))
            m_selection.inputs.push_back(index);
    announce();
}

}  // namespace blockfit
