#include "ui/widgets/grid_model.h"

#include "ui/theme/text.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/formula_delegate.h"

#include <QHeaderView>
#include <QTableView>

namespace blockfit {

QVariant GridCell::data(int role) const {
    const bool isFormula = !formula.expression.empty();
    switch (role) {
    case Qt::DisplayRole: return isFormula ? formula.text() : text;
    case Qt::ToolTipRole: return plainTip(isFormula && tip.isEmpty() ? formula.text() : tip);
    case Qt::TextAlignmentRole: return (alignment | Qt::AlignVCenter).toInt();
    case Qt::ForegroundRole: return ink.isValid() ? QVariant(ink) : QVariant();
    case Qt::BackgroundRole: return fill.isValid() ? QVariant(fill) : QVariant();
    case Qt::FontRole: {
        if (!bold && !struck) return {};
        QFont font = scaledFont(1, bold ? QFont::DemiBold : QFont::Normal);
        font.setStrikeOut(struck);
        return font;
    }
    case formulaRole: return isFormula ? QVariant::fromValue(formula) : QVariant();
    case copyRole: return copied;
    default: return {};
    }
}

GridCell numberCell(const QString& text, const QString& tip) {
    return {.text = text, .tip = tip, .alignment = Qt::AlignRight};
}

GridCell numberCell(double value, const QString& text, const QString& tip) {
    return {.text = text, .tip = tip, .alignment = Qt::AlignRight, .copied = value};
}

void GridModel::setGrid(Grid grid) {
    const int before = m_grid.rows;
    const int after = grid.rows;
    if (grid.headings.size() != m_grid.headings.size() || grid.headings.empty()) {
        beginResetModel();
        m_grid = std::move(grid);
        endResetModel();
        return;
    }
    if (after < before) {
        beginRemoveRows({}, after, before - 1);
        m_grid.rows = after;
        endRemoveRows();
    }
    m_grid = std::move(grid);
    if (after > before) {
        m_grid.rows = before;
        beginInsertRows({}, before, after - 1);
        m_grid.rows = after;
        endInsertRows();
    }
    emit headerDataChanged(Qt::Horizontal, 0, columnCount() - 1);
    if (after == 0) return;
    emit headerDataChanged(Qt::Vertical, 0, after - 1);
    emit dataChanged(index(0, 0), index(after - 1, columnCount() - 1));
}

int GridModel::rowCount(const QModelIndex& parent) const {
    return parent.isValid() ? 0 : m_grid.rows;
}

int GridModel::columnCount(const QModelIndex& parent) const {
    return parent.isValid() ? 0 : static_cast<int>(m_grid.headings.size());
}

QVariant GridModel::data(const QModelIndex& index, int role) const {
    if (!index.isValid() || role == Qt::DecorationRole || role == Qt::CheckStateRole) return {};
    return m_grid.cell(index.row(), index.column()).data(role);
}

QVariant GridModel::headerData(int section, Qt::Orientation orientation, int role) const {
    if (section < 0) return {};
    if (orientation == Qt::Horizontal)
        return section < columnCount() ? m_grid.headings[section].data(role) : QVariant();
    return section < rowCount() && m_grid.rowHeading ? m_grid.rowHeading(section).data(role) : QVariant();
}

QTableView* gridView(GridModel* model, const QString& name) {
    auto* view = named(new QTableView, name);
    model->setParent(view);
    view->setModel(model);
    view->setItemDelegate(new FormulaDelegate(view));
    view->setSelectionBehavior(QAbstractItemView::SelectRows);
    view->setSelectionMode(QAbstractItemView::SingleSelection);
    view->setHorizontalScrollMode(QAbstractItemView::ScrollPerPixel);
    view->setTabKeyNavigation(false);
    view->setWordWrap(false);
    view->setShowGrid(false);
    view->setCornerButtonEnabled(false);
    view->horizontalHeader()->setHighlightSections(false);
    view->horizontalHeader()->setTextElideMode(Qt::ElideRight);
    view->verticalHeader()->setHighlightSections(false);
    view->verticalHeader()->setDefaultSectionSize(view->fontMetrics().height() + 10);
    view->verticalHeader()->hide();
    return view;
}

void showRow(QTableView* view, int row) {
    if (selectedRow(view) == row) return;
    if (row < 0)
        view->clearSelection();
    else
        view->setCurrentIndex(view->model()->index(row, 0));
}

int selectedRow(const QTableView* view) {
    const QModelIndexList rows = view->selectionModel()->selectedRows();
    return rows.isEmpty() ? -1 : rows.first().row();
}

void fitColumns(QTableView* view) {
    constexpr int columnsMeasured = 40;
    constexpr int rowsMeasured = 20;
    constexpr int padding = 26;
    const QAbstractItemModel& model = *view->model();
    const QFontMetrics metrics(scaledFont(1, QFont::DemiBold));
    const int widest = 30 * metrics.averageCharWidth();
    for (int column = 0; column < std::min(model.columnCount(), columnsMeasured); ++column) {
        int width = metrics.size(0, model.headerData(column, Qt::Horizontal).toString()).width();
        for (int row = 0; row < std::min(model.rowCount(), rowsMeasured); ++row)
            width = std::max(width, view->fontMetrics().horizontalAdvance(model.index(row, column).data().toString()));
        view->setColumnWidth(column, std::min(width, widest) + padding);
    }
}

}  // namespace blockfit
