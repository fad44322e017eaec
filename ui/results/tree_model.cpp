#include "ui/results/tree_model.h"

#include "ui/theme/text.h"
#include "ui/theme/theme.h"

#include <QIcon>
#include <QPainter>

namespace blockfit {
namespace {

GridCell stateCell(FactorState state) {
    switch (state) {
    case FactorState::Waiting: return {"Waiting", "Its turn has not come yet."};
    case FactorState::Searching: return {"Searching…", "Its formula may still change."};
    case FactorState::Exact: return {"✓ Exact", "Its formula leaves nothing to explain."};
    default: return {"≈ Closest", "The closest formula found. It leaves some error, which may be noise."};
    }
}

QColor stateInk(FactorState state) {
    return state == FactorState::Exact       ? theme().good
           : state == FactorState::Searching ? theme().accent
                                             : theme().muted;
}

QIcon swatch(const QColor& colour) {
    constexpr int side = 48;  // more than any screen needs, so that it stays sharp
    QPixmap pixmap(side, side);
    pixmap.fill(Qt::transparent);
    QPainter painter(&pixmap);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(Qt::NoPen);
    painter.setBrush(colour);
    painter.drawRoundedRect(pixmap.rect().adjusted(6, 6, -6, -6), 10, 10);
    painter.end();
    QIcon icon(pixmap);
    icon.addPixmap(pixmap, QIcon::Selected);
    return icon;
}

}  // namespace

TreeModel::TreeModel(Inspection& inspection, QObject* parent) : QAbstractItemModel(parent), m_inspection(inspection) {
    connect(&inspection, &Inspection::changed, this, &TreeModel::refresh);
    connect(&inspection, &Inspection::analysed, this, &TreeModel::refresh);
}

void TreeModel::refresh() {
    const bool reshaped = !m_outline.sameShape(m_inspection.outline());
    if (reshaped) beginResetModel();
    m_outline = m_inspection.outline();
    m_rows.clear();
    for (int item = 0; item < m_outline.size(); ++item) m_rows.push_back(rowOf(item));
    if (reshaped) {
        endResetModel();
        return;
    }
    for (int item = -1; item < m_outline.size(); ++item)
        if (const std::vector<int>& children = m_outline.childrenOf(item); !children.empty())
            emit dataChanged(indexOf(children.front()), indexOf(children.back(), ColumnCount - 1));
}

TreeModel::Row TreeModel::rowOf(int item) const {
    const Outline::Item& entry = m_outline[item];
    const QString variables = nameList(entry.part->variables, m_inspection.names());
    const QString shared = nameList(entry.part->shared, m_inspection.names());
    const std::optional<double> figure = m_inspection.figure(item);
    Row row{.state = m_inspection.state(item), .locked = m_inspection.isLocked(item)};
    // Deep in the tree, the indentation says where a part belongs, and its full number would crowd out its formula.
    const QString title = entry.title.count('.') < 2
                              ? entry.title
                              : entry.title.section(' ', 0, 0) + ' ' + QString::number(entry.row + 1);
    row.cells[PartColumn] = {.text = title, .tip = entry.title, .bold = !entry.isFactor()};
    row.cells[VariablesColumn] = {variables,
                                  shared.isEmpty() ? variables : variables + "\nAlso used elsewhere: " + shared};
    row.cells[FormulaColumn].formula = m_inspection.shown(entry.part->expression);
    if (figure && entry.isFactor()) row.cells[ErrorColumn] = numberCell(figureText(*figure, 2));
    if (entry.isFactor() && row.locked)
        row.cells[StateColumn] = {"Locked", "Nothing will change or refit it."};
    else if (row.state)
        row.cells[StateColumn] = stateCell(*row.state);
    else if (entry.isFactor() && m_inspection.outlinesModel())
        row.cells[StateColumn] = {"Fitted", "It was fitted with the rest of this model."};
    else if (figure && !entry.isFactor())
        row.cells[StateColumn] = {shareText(*figure) + " share", "The block's share of the variation in its sum."};
    row.cells[StateColumn].alignment = Qt::AlignRight;
    return row;
}

QModelIndex TreeModel::indexOf(int item, int column) const {
    return item < 0 || item >= m_outline.size() ? QModelIndex() : createIndex(m_outline[item].row, column, item);
}

int TreeModel::itemOf(const QModelIndex& index) {
    return index.isValid() ? static_cast<int>(index.internalId()) : -1;
}

QModelIndex TreeModel::index(int row, int column, const QModelIndex& parent) const {
    return hasIndex(row, column, parent) ? indexOf(m_outline.childrenOf(itemOf(parent))[row], column) : QModelIndex();
}

QModelIndex TreeModel::parent(const QModelIndex& child) const {
    return child.isValid() ? indexOf(m_outline[itemOf(child)].parent) : QModelIndex();
}

int TreeModel::rowCount(const QModelIndex& parent) const {
    return parent.column() > 0 ? 0 : static_cast<int>(m_outline.childrenOf(itemOf(parent)).size());
}

int TreeModel::columnCount(const QModelIndex& /*parent*/) const {
    return ColumnCount;
}

QVariant TreeModel::data(const QModelIndex& index, int role) const {
    if (!index.isValid()) return {};
    const Outline::Item& entry = m_outline[itemOf(index)];
    const Row& row = m_rows[itemOf(index)];
    if (role == Qt::DecorationRole && index.column() == PartColumn && entry.isFactor())
        return row.locked ? QIcon(":/icons/lock.svg")
                          : swatch(theme().seriesColour(m_outline.colourOf(entry.part->variables)));
    if (role == Qt::ForegroundRole && index.column() == StateColumn)
        return row.state && !row.locked ? stateInk(*row.state) : theme().muted;
    return row.cells[index.column()].data(role);
}

QVariant TreeModel::headerData(int section, Qt::Orientation orientation, int role) const {
    if (orientation != Qt::Horizontal || section < 0 || section >= ColumnCount) return {};
    const std::array<GridCell, ColumnCount> headings = {
        GridCell{"Part", "The model is a sum of blocks, and each block is a product of factors."},
        GridCell{"Variables"}, GridCell{"Formula"},
        numberCell("Error",
                   "The factor's RMS error over its spread, against the rows with everything else divided out."),
        numberCell("State")};
    return headings[section].data(role);
}

}  // namespace blockfit
