#pragma once

#include "ui/formula/typesetter.h"

#include <QStyledItemDelegate>

namespace blockfit {

/// Typesets the cells that have a formulaRole, and leaves the rest to Qt.
class FormulaDelegate : public QStyledItemDelegate {
public:
    using QStyledItemDelegate::QStyledItemDelegate;

    /// Of a row with room for a fraction.
    [[nodiscard]] static int tallRow(const QFontMetrics& metrics);

    /// A formula as a cell shows it: folded if it is too long for a line, and broken into lines if it still is.
    [[nodiscard]] static TypeBox fitted(const ShownFormula& formula, const QFontMetrics& metrics, int cellWidth);
    [[nodiscard]] static int rowHeight(const ShownFormula& formula, const QFontMetrics& metrics, int cellWidth);

    void paint(QPainter* painter, const QStyleOptionViewItem& option, const QModelIndex& index) const override;
    [[nodiscard]] QSize sizeHint(const QStyleOptionViewItem& option, const QModelIndex& index) const override;
};

}  // namespace blockfit
