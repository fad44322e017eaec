#include "ui/widgets/formula_delegate.h"

#include "ui/theme/theme.h"
#include "ui/widgets/grid_model.h"

#include <QPainter>
#include <QTreeView>
#include <QtMath>

namespace blockfit {
namespace {

constexpr QMargins cellMargins(7, 2, 4, 2);
constexpr double leastCellScale = 0.8;  // as TypeBox::paintWithin() shrinks

}  // namespace

TypeBox FormulaDelegate::fitted(const ShownFormula& formula, const QFontMetrics& metrics, int cellWidth) {
    const double em = metrics.height() + 1;
    const double width = cellWidth - cellMargins.left() - cellMargins.right();
    const auto fits = [&](const TypeBox& box) { return box.width * leastCellScale <= width; };
    const ShownFormula folded = formula.foldedUntil([&](const ShownFormula& each) { return fits(typeset(each, em)); });
    TypeBox line = typeset(folded, em);
    return fits(line) ? line : typeset(folded, std::floor(leastCellScale * em), width);
}

int FormulaDelegate::rowHeight(const ShownFormula& formula, const QFontMetrics& metrics, int cellWidth) {
    constexpr int mostLines = 14;
    const int line = metrics.height();
    const int needed = qCeil(fitted(formula, metrics, cellWidth).height()) + line / 2;
    return needed <= line + 14 ? line + 10 : std::clamp(needed, tallRow(metrics), mostLines * line);
}

int FormulaDelegate::tallRow(const QFontMetrics& metrics) {
    return 2 * metrics.height() + 8;
}

void FormulaDelegate::paint(QPainter* painter, const QStyleOptionViewItem& option, const QModelIndex& index) const {
    QStyleOptionViewItem plain = option;
    plain.state &= ~QStyle::State_HasFocus;  // the selection already shows where the keyboard is
    const QVariant formula = index.data(formulaRole);
    if (!formula.isValid()) {
        QStyledItemDelegate::paint(painter, plain, index);
        return;
    }
    option.widget->style()->drawControl(QStyle::CE_ItemViewItem, &plain, painter, option.widget);
    painter->setPen(theme().text);
    fitted(formula.value<ShownFormula>(), option.fontMetrics, option.rect.width())
        .paintWithin(*painter, option.rect - cellMargins);
}

QSize FormulaDelegate::sizeHint(const QStyleOptionViewItem& option, const QModelIndex& index) const {
    const QVariant formula = index.data(formulaRole);
    if (!formula.isValid()) return QStyledItemDelegate::sizeHint(option, index);
    // A tree does not tell its delegate how wide a cell is.
    const auto* tree = qobject_cast<const QTreeView*>(option.widget);
    const int usual = 10 * option.fontMetrics.height();
    const int width = tree != nullptr ? tree->columnWidth(index.column()) : option.rect.width();
    return {usual, rowHeight(formula.value<ShownFormula>(), option.fontMetrics, std::max(usual, width))};
}

}  // namespace blockfit
