#include "ui/system/equation_delegate.h"

#include "core/formula/symbols.h"
#include "ui/theme/theme.h"
#include "ui/widgets/grid_model.h"

#include <QPainter>
#include <QtMath>

#include <algorithm>

namespace blockfit {

void EquationDelegate::setDerivatives(std::span<const Variable> variables, const Variable& clock,
                                      const QFontMetrics& metrics) {
    const double em = metrics.height() + 1;
    const auto differential = [em](const Variable& variable) {
        TypeBox box = textBox("d", MathFace::Upright, em);
        box.append(typesetName(std::string(withoutUnit(variable.name)), em), variable.name.size() > 1 ? em / 8 : 0);
        return box;
    };
    m_leftSides.clear();
    m_indent = 0;
    for (const Variable& variable : variables) {
        TypeBox& left = m_leftSides.emplace_back(fractionBox(differential(variable), differential(clock), em, -1));
        left.append(textBox("=", MathFace::Upright, em), em / 3);
        left.width += em / 3;
        m_indent = std::max(m_indent, left.width);
    }
}

int EquationDelegate::heightOf(const QModelIndex& index, const QFontMetrics& metrics, int cellWidth) const {
    const QVariant held = index.data(formulaRole);
    const int least = tallRow(metrics) + metrics.height() / 2;
    if (!held.isValid()) return least;
    auto formula = held.value<ShownFormula>();
    if (!m_leftSides.empty()) formula.target.clear();
    return std::max(least, rowHeight(formula, metrics, cellWidth - qCeil(m_indent)));
}

void EquationDelegate::paint(QPainter* painter, const QStyleOptionViewItem& option, const QModelIndex& index) const {
    constexpr QMargins margins(7, 2, 4, 2);
    const QVariant held = index.data(formulaRole);
    if (!held.isValid() || index.row() >= std::ssize(m_leftSides))
        return FormulaDelegate::paint(painter, option, index);
    QStyleOptionViewItem plain = option;
    plain.state &= ~QStyle::State_HasFocus;
    option.widget->style()->drawControl(QStyle::CE_ItemViewItem, &plain, painter, option.widget);
    auto rightSide = held.value<ShownFormula>();
    rightSide.target.clear();
    const TypeBox& left = m_leftSides[index.row()];
    TypeBox equation;
    equation.append(left, m_indent - left.width)
        .append(fitted(rightSide, option.fontMetrics, option.rect.width() - qCeil(m_indent)));
    painter->setPen(theme().text);
    equation.paintWithin(*painter, option.rect - margins);
}

}  // namespace blockfit
