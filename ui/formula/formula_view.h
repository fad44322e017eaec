#pragma once

#include "ui/formula/typesetter.h"

#include <QAbstractScrollArea>

namespace blockfit {

/// A typeset formula, as large as fits. It breaks into lines before it shrinks much, then folds if it can, and
/// scrolls as a last resort.
class FormulaView : public QAbstractScrollArea {
    Q_OBJECT
public:
    /// A part of the formula to set apart.
    struct Region {
        std::vector<int> nodes;  ///< The roots of its subtrees, in drawn().
        int id = -1;             ///< What clicked() reports. Of overlapping regions, the last wins.
        int colour = -1;         ///< Of partColour(), for a line beneath it; -1 for none.
        bool selected = false;
    };

    explicit FormulaView(int largestEm);

    void setFormula(ShownFormula formula);
    void setRegions(std::vector<Region> regions);
    void setPlaceholder(const QString& text);

    [[nodiscard]] const ShownFormula& formula() const { return m_formula; }
    /// The same as it is on show, which may be folded.
    [[nodiscard]] const ShownFormula& drawn() const { return m_drawn; }
    [[nodiscard]] bool isFolded() const { return m_drawn.expression != m_formula.expression; }
    /// In the viewport.
    [[nodiscard]] std::vector<QRectF> selectedArea() const;

    /// What the whole formula needs at its present width, in type of this size.
    [[nodiscard]] int heightAt(int em) const;
    [[nodiscard]] QSize sizeHint() const override;
    [[nodiscard]] QSize minimumSizeHint() const override;

signals:
    /// With -1 beside every region.
    void clicked(int id);
    /// drawn() has changed with the view's size, and the regions are gone.
    void refolded();

protected:
    void paintEvent(QPaintEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;

private:
    void fitToViewport();
    [[nodiscard]] QSize room() const;
    [[nodiscard]] QPointF origin() const;
    [[nodiscard]] std::vector<QRectF> areaOf(const Region& region) const;
    [[nodiscard]] int regionAt(QPointF point) const;

    int m_largestEm;
    ShownFormula m_formula;
    ShownFormula m_drawn;
    TypeBox m_box;
    std::vector<Region> m_regions;
    QString m_placeholder;
};

}  // namespace blockfit
