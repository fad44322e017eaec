#include "ui/results/tree_view.h"

#include "ui/results/tree_model.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/formula_delegate.h"

#include <QHeaderView>
#include <QScopedValueRollback>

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

    connect(m_model, &TreeModel::modelReset, this, [this] {
        expandToDepth(2);  // one nested sum, and not the sums within it
        fitColumns();
    });
    connect(m_model, &TreeModel::dataChanged, this,
            [this] { scheduleDelayedItemsLayout(); });  // a fraction may have come
    connect(&inspection, &Inspection::changed, this, &TreeView::showSelection);
    connect(&inspection, &Inspection::selectionChanged, this, &TreeView::showSelection);
}

void TreeView::fitColumns() {
    constexpr int padding = 16;
    const auto widthOf = [this](const QString& text) { return fontMetrics().horizontalAdvance(text) + padding; };
    const Outline& outline = m_inspection.outline();
    int levels = 2;
    int variables = widthOf("Variables");
    for (int item = 0; item < outline.size(); ++item) {
        if (!outline[item].isFactor()) continue;
        levels = std::max(levels, static_cast<int>(outline[item].title.count('.')) + 1);
        variables = std::max(variables, widthOf(nameList(outline[item].part->variables, m_inspection.names())));
    }
    setColumnWidth(TreeModel::PartColumn,
                   widthOf("Factor 1.1") + std::max(2, levels - 1) * indentation() + iconSize().width() + 8);
    setColumnWidth(TreeModel::VariablesColumn,
                   std::min(variables, widthOf(levels > 2 ? "Variables…" : "Variables or two")));
    setColumnWidth(TreeModel::ErrorColumn, widthOf("0.00088"));
    setColumnWidth(TreeModel::StateColumn, widthOf("88.8% share"));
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
