#pragma once

#include <QStyledItemDelegate>

namespace blockfit {

/// Typesets the cells that have a formulaRole, and leaves the rest to Qt.
class FormulaDelegate : public QStyledItemDelegate {
public:
    using QStyledItemDelegate::QStyledItemDelegate;

    /// Of a row with room for a fraction.
    [[nodiscard]] static int tallRow(const QFontMetrics& metrics);

    void paint(QPainter* painter, const QStyleOptionViewItem& option, const QModelIndex& index) const override;
    [[nodiscard]] QSize sizeHint(const QStyleOptionViewItem& option, const QModelIndex& index) const override;
};

}  // namespace blockfit
