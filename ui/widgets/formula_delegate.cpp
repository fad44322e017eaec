#include "ui/widgets/formula_delegate.h"

#include "ui/theme/theme.h"
#include "ui/widgets/grid_model.h"

#include <QPainter>
#include <QWidget>

namespace blockfit {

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
    typeset(formula.value<ShownFormula>(), option.fontMetrics.height() + 1)
        .paintWithin(*painter, option.rect.adjusted(7, 2, -4, -2));
}

QSize FormulaDelegate::sizeHint(const QStyleOptionViewItem& option, const QModelIndex& index) const {
    const QVariant formula = index.data(formulaRole);
    if (!formula.isValid()) return QStyledItemDelegate::sizeHint(option, index);
    const auto shown = formula.value<ShownFormula>();
    const bool fraction = std::ranges::count(shown.expression.nodes(), Op::Divide, &Node::op) > 0;
    const int line = option.fontMetrics.height();
    return {10 * line, fraction ? tallRow(option.fontMetrics) : line + 10};
}

}  // namespace blockfit
