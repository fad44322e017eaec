#include "ui/results/tree_model.h"

#include "core/view/outlook.h"
#include "ui/formula/part_colours.h"
#include "ui/results/factor_card.h"
#include "ui/theme/text.h"
#include "ui/theme/theme.h"

#include <QIcon>
#include <QPainter>

namespace blockfit {
namespace {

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

QString dimensionlessSymbol(int index) {
    return "Π" + subscriptDigits(index + 1);
}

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
    if (reshaped) endResetModel();
    if (reshaped) return;
    for (int item = -1; item < m_outline.size(); ++item)
        if (const std::vector<int>& children = m_outline.childrenOf(item); !children.empty())
            emit dataChanged(indexOf(children.front()), indexOf(children.back(), ColumnCount - 1));
}

TreeModel::Row TreeModel::rowOf(int item) const {
    const Outline::Item& entry = m_outline[item];
    const QString shared = nameList(entry.part->shared, m_inspection.names());
    const PartFigures figures = m_inspection.figures(item);
    Row row{.state = m_inspection.state(item), .locked = m_inspection.isLocked(item)};
    row.cells[PartColumn] = {.text = entry.title,
                             .tip = entry.title + (shared.isEmpty() ? "" : "\nAlso used elsewhere: " + shared),
                             .bold = !entry.isFactor()};
    row.cells[FormulaColumn] = {.formula = m_outline.formulaOf(item, 4)};
    if (figures.share) row.cells[ShareColumn] = numberCell(*figures.share, percentText(*figures.share));
    GridCell& state = row.cells[StateColumn];
    if (entry.isFactor() && row.locked)
        state = {"locked", "Nothing will change or refit it."};
    else if (row.state)
        state = {stateText(m_inspection, item), stateSentence(*row.state)};
    for (const int group : figures.dimensionless) state.text.prepend(dimensionlessSymbol(group) + "  ");
    state.alignment = Qt::AlignRight;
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
        return row.locked ? QIcon(":/icons/lock.svg") : swatch(partColour(entry.colour));
    if (role == Qt::ForegroundRole && index.column() == StateColumn)
        return row.state && !row.locked ? inkOf(*row.state) : theme().muted;
    return row.cells[index.column()].data(role);
}

QVariant TreeModel::headerData(int section, Qt::Orientation orientation, int role) const {
    if (orientation != Qt::Horizontal || section < 0 || section >= ColumnCount) return {};
    const std::array<GridCell, ColumnCount> headings = {
        GridCell{"Part", "The model is a sum of blocks, and each block is a product of factors."}, GridCell{"Formula"},
        numberCell("Of block variance", "The block's variance over the rows, as a share of those of all the blocks of "
                                        "its sum together. It is not a share of the value, or of an area."),
        numberCell("State, misfit", "The misfit is the correction that the rows ask of a factor beyond their noise, as "
                                    "a share of its own spread.")};
    return headings[section].data(role);
}

}  // namespace blockfit
