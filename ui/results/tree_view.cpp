#include "ui/results/tree_view.h"

#include "ui/results/tree_model.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/formula_delegate.h"

#include <QHeaderView>
#include <QScopedValueRollback>
#include <QScrollBar>

namespace blockfit {

TreeView::TreeView(Inspection& inspection) : m_inspection(inspection), m_model(new TreeModel(inspection, this)) {
    named(this, "Blocks and factors");
    setModel(m_model);
    setItemDelegate(new FormulaDelegate(this));
    setSelectionMode(ExtendedSelection);
    setExpandsOnDoubleClick(false);
    setIndentation(12);
    setIconSize({13, 13});
    setVerticalScrollMode(ScrollPerPixel);
    header()->setStretchLastSection(false);
    header()->setSectionsMovable(false);
    header()->setSectionResizeMode(TreeModel::FormulaColumn, QHeaderView::Stretch);
    fitColumns();

    connect(m_model, &TreeModel::modelAboutToBeReset, this, [this] { m_scrolled = verticalScrollBar()->value(); });
    connect(m_model, &TreeModel::modelReset, this, &TreeView::restorePlace);
    for (const auto signal : {&TreeView::expanded, &TreeView::collapsed})
        connect(this, signal, this,
                [this](const QModelIndex& index) { m_opened[index.data().toString()] = isExpanded(index); });
    connect(&inspection, &Inspection::cleared, this, [this] {
        m_opened.clear();
        verticalScrollBar()->setValue(0);
    });
    connect(header(), &QHeaderView::sectionResized, this, [this] { scheduleDelayedItemsLayout(); });
    connect(m_model, &TreeModel::dataChanged, this,
            [this] { scheduleDelayedItemsLayout(); });  // a fraction may have come
    connect(&inspection, &Inspection::changed, this, &TreeView::showSelection);
    connect(&inspection, &Inspection::selectionChanged, this, &TreeView::showSelection);
}

void TreeView::restorePlace() {
    const QSignalBlocker notTheUser(this);
    expandToDepth(Outline::levelsOnShow - 2);
    const Outline& outline = m_model->outline();
    for (int item = 0; item < outline.size(); ++item)
        if (m_opened.contains(outline[item].title)) setExpanded(m_model->indexOf(item), m_opened[outline[item].title]);
    fitColumns();
    doItemsLayout();
    verticalScrollBar()->setValue(m_scrolled);
}

void TreeView::fitColumns() {
    constexpr int padding = 16;
    const auto widthOf = [this](const QString& text) { return fontMetrics().horizontalAdvance(text) + padding; };
    const Outline& outline = m_model->outline();
    int widest = widthOf("Factor in a long name");  // so that the columns mostly stand still
    for (int item = 0; item < outline.size(); ++item)
        widest = std::max(widest, std::min(widthOf(outline[item].title), 14 * fontMetrics().height()) +
                                      outline[item].level * indentation());
    setColumnWidth(TreeModel::PartColumn, widest + 2 * iconSize().width());
    setColumnWidth(TreeModel::ShareColumn, widthOf("Of block variance"));
    setColumnWidth(TreeModel::StateColumn, widthOf("Π₁  pattern left, 0.01%"));
}

void TreeView::selectionChanged(const QItemSelection& selected, const QItemSelection& deselected) {
    QTreeView::selectionChanged(selected, deselected);
    if (m_following) return;
    std::vector<int> items;
    for (const QModelIndex& index : selectionModel()->selectedRows()) items.push_back(TreeModel::itemOf(index));
    const QScopedValueRollback leading(m_following, true);
    m_inspection.select(std::move(items));
}

void TreeView::showSelection() {
    if (m_following) return;
    const QScopedValueRollback following(m_following, true);
    QItemSelection selection;
    for (const int item : m_inspection.selection()) selection.select(m_model->indexOf(item), m_model->indexOf(item));
    selectionModel()->select(selection, QItemSelectionModel::ClearAndSelect | QItemSelectionModel::Rows);
    if (m_inspection.current() >= 0 && TreeModel::itemOf(currentIndex()) != m_inspection.current())
        selectionModel()->setCurrentIndex(m_model->indexOf(m_inspection.current()), QItemSelectionModel::NoUpdate);
}

}  // namespace blockfit
