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
    default: return {"Best found", "The best formula that the search found. It leaves some error, which may be noise."};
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

QString dimensionlessSymbol(int index) {
    QString symbol = "Π";
    for (const QChar digit : QString::number(index + 1)) symbol += QChar(u'₀' + digit.digitValue());
    return symbol;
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
    const bool relabelled = m_rowsMeasured != m_inspection.rowsMeasured();
    m_rowsMeasured = m_inspection.rowsMeasured();
    if (reshaped) endResetModel();
    if (relabelled) emit headerDataChanged(Qt::Horizontal, ErrorColumn, ErrorColumn);
    if (reshaped) return;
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
    QString tip = entry.title + ", in " + variables;
    if (!shared.isEmpty()) tip += "\nAlso used elsewhere: " + shared;
    if (entry.colour >= Theme::seriesCount) tip += "\nSelect it to see its line under Overview.";
    row.cells[PartColumn] = {.text = entry.title, .tip = tip, .bold = !entry.isFactor()};
    row.cells[FormulaColumn] = {
        .text = "in " + variables, .ink = theme().muted, .formula = m_outline.formulaOf(item, 4)};
    if (figure && entry.isFactor()) row.cells[ErrorColumn] = numberCell(figureText(*figure, 2));
    if (entry.isFactor() && row.locked)
        row.cells[StateColumn] = {"Locked", "Nothing will change or refit it."};
    else if (row.state)
        row.cells[StateColumn] = stateCell(*row.state);
    else if (entry.isFactor() && m_inspection.outlinesModel())
        row.cells[StateColumn] = {"Fitted", "It was fitted with the rest of this model."};
    else if (figure && !entry.isFactor())
        row.cells[StateColumn] = {shareText(*figure) + (*figure == 0 || *figure >= 1e-4 ? " of sum" : ""),
                                  "The block's share of the variation in its sum."};
    const Analysis* analysis = m_inspection.outlinesModel() ? m_inspection.analysis() : nullptr;
    if (analysis != nullptr && item < std::ssize(analysis->dimensionlessIn))
        for (const int group : analysis->dimensionlessIn[item]) {
            GridCell& cell = row.cells[StateColumn];
            cell.text.prepend(dimensionlessSymbol(group) + "  ");
            cell.tip += "\nIt holds the dimensionless group " + toQt(analysis->dimensionless[group]);
        }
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
        return row.locked ? QIcon(":/icons/lock.svg") : swatch(theme().seriesColour(entry.colour));
    if (role == Qt::ForegroundRole && index.column() == StateColumn)
        return row.state && !row.locked ? stateInk(*row.state) : theme().muted;
    return row.cells[index.column()].data(role);
}

QVariant TreeModel::headerData(int section, Qt::Orientation orientation, int role) const {
    if (orientation != Qt::Horizontal || section < 0 || section >= ColumnCount) return {};
    const std::array<GridCell, ColumnCount> headings = {
        GridCell{"Part", "The model is a sum of blocks, and each block is a product of factors."}, GridCell{"Formula"},
        numberCell("Error\non " + m_rowsMeasured,
                   m_inspection.outlinesModel()
                       ? QString("The model's RMSE, over what it would be with this factor held constant: 0 if "
                                 "nothing is left to explain, 1 if the factor explains nothing. It is measured on all "
                                 "the rows, or on %1 of them at random if there are more.")
                             .arg(rowsForFactorErrors)
                       : "The factor's RMSE over its spread, on points where only its own variables change."),
        numberCell("State")};
    return headings[section].data(role);
}

}  // namespace blockfit
