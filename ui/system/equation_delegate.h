#pragma once

#include "core/problem/problem.h"
#include "ui/widgets/formula_delegate.h"

namespace blockfit {

/// Typesets the left side of each row's equation as a derivative, with the equals signs in line.
class EquationDelegate : public FormulaDelegate {
public:
    using FormulaDelegate::FormulaDelegate;

    /// A variable for each row. With none, the formulas keep their own left sides.
    void setDerivatives(std::span<const Variable> variables, const Variable& clock, const QFontMetrics& metrics);
    [[nodiscard]] int heightOf(const QModelIndex& index, const QFontMetrics& metrics, int cellWidth) const;

    void paint(QPainter* painter, const QStyleOptionViewItem& option, const QModelIndex& index) const override;

private:
    std::vector<TypeBox> m_leftSides;
    double m_indent = 0;  ///< The width of the widest.
};

}  // namespace blockfit
