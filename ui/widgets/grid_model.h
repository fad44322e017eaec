#pragma once

#include "ui/formula/typesetter.h"

#include <QAbstractTableModel>
#include <QColor>

#include <functional>

class QTableView;

namespace blockfit {

/// Gives a ShownFormula, which FormulaDelegate typesets.
constexpr int formulaRole = Qt::UserRole;
/// Gives what a copy of the cell holds, where that is not what it shows: a double, or a QString that stays text.
constexpr int copyRole = Qt::UserRole + 100;

/// What a cell or a heading shows. All its text is plain.
struct GridCell {
    QString text;
    QString tip;
    Qt::Alignment alignment = Qt::AlignLeft;
    QColor ink;
    QColor fill;
    bool bold = false;
    ShownFormula formula;
    bool struck = false;
    QVariant copied;  ///< As for copyRole.

    [[nodiscard]] QVariant data(int role) const;
};

[[nodiscard]] GridCell numberCell(const QString& text, const QString& tip = {});
/// Shows `text`, and copies as `value` to full precision.
[[nodiscard]] GridCell numberCell(double value, const QString& text, const QString& tip = {});

/// A read-only table whose cells are made as they come into view. The functions must own what they read.
struct Grid {
    std::vector<GridCell> headings;
    int rows = 0;
    std::function<GridCell(int row, int column)> cell;
    std::function<GridCell(int row)> rowHeading;  ///< May be empty.
};

class GridModel : public QAbstractTableModel {
public:
    using QAbstractTableModel::QAbstractTableModel;

    /// With as many columns as before, views keep their selection and their place.
    void setGrid(Grid grid);

    [[nodiscard]] int rowCount(const QModelIndex& parent = {}) const override;
    [[nodiscard]] int columnCount(const QModelIndex& parent = {}) const override;
    [[nodiscard]] QVariant data(const QModelIndex& index, int role) const override;
    [[nodiscard]] QVariant headerData(int section, Qt::Orientation orientation, int role) const override;

private:
    Grid m_grid;
};

/// A view of whole rows, which takes ownership of the model.
[[nodiscard]] QTableView* gridView(GridModel* model, const QString& name);
/// Selects a row, or with -1 none, unless that is so already.
void showRow(QTableView* view, int row);
[[nodiscard]] int selectedRow(const QTableView* view);
/// Sizes columns to their first rows, without reading a whole wide table.
void fitColumns(QTableView* view);

}  // namespace blockfit
