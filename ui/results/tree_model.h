#pragma once

#include "ui/control/inspection.h"
#include "ui/widgets/grid_model.h"

#include <array>

namespace blockfit {

/// Of one of Analysis::dimensionless: "Π₁".
[[nodiscard]] QString dimensionlessSymbol(int index);

/// The block and factor tree. It resets only when the tree changes shape, so live values leave a view as it is.
class TreeModel : public QAbstractItemModel {
public:
    enum Column { PartColumn, FormulaColumn, ShareColumn, StateColumn, ColumnCount };

    TreeModel(Inspection& inspection, QObject* parent);

    [[nodiscard]] QModelIndex indexOf(int item, int column = 0) const;
    [[nodiscard]] const Outline& outline() const { return m_outline; }
    /// -1 for no index.
    [[nodiscard]] static int itemOf(const QModelIndex& index);

    [[nodiscard]] QModelIndex index(int row, int column, const QModelIndex& parent = {}) const override;
    [[nodiscard]] QModelIndex parent(const QModelIndex& child) const override;
    [[nodiscard]] int rowCount(const QModelIndex& parent = {}) const override;
    [[nodiscard]] int columnCount(const QModelIndex& parent = {}) const override;
    [[nodiscard]] QVariant data(const QModelIndex& index, int role) const override;
    [[nodiscard]] QVariant headerData(int section, Qt::Orientation orientation, int role) const override;

private:
    struct Row {
        std::array<GridCell, ColumnCount> cells;
        std::optional<FactorState> state;
        bool locked = false;
    };

    void refresh();
    [[nodiscard]] Row rowOf(int item) const;

    Inspection& m_inspection;
    Outline m_outline;
    std::vector<Row> m_rows;
};

}  // namespace blockfit
