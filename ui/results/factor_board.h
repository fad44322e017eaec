#pragma once

#include "ui/results/factor_card.h"
#include "ui/results/panel_grid.h"

#include <QAbstractScrollArea>

namespace blockfit {

/// The block and factor tree as a picture: the blocks hang from a trunk in rows, and each factor is a live panel.
/// During a search they keep their places.
class FactorBoard : public QAbstractScrollArea {
    Q_OBJECT
public:
    explicit FactorBoard(Inspection& inspection);

    /// Of an outline item, or if it is left out, of the nearest part around it. In the viewport.
    [[nodiscard]] QRectF areaOf(int item) const;
    [[nodiscard]] const std::vector<FactorCard>& cards() const { return m_cards; }

signals:
    void activated();

protected:
    bool viewportEvent(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void showEvent(QShowEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    struct BlockLabel {
        int item = -1;
        std::vector<int> factors;
        QRectF box;
        QString text;
        QString tip;
        int colourAround = -1;  ///< Of the factor that it lies within, if it does.
    };

    void refresh();
    void addBlock(int block, const std::vector<int>& factors);
    void revealCurrent();
    void paintEdges(QPainter& painter) const;
    void paintLabel(QPainter& painter, const BlockLabel& label) const;
    [[nodiscard]] int itemAt(QPointF pixel) const;
    [[nodiscard]] int shownAround(int item) const;

    Inspection& m_inspection;
    PanelGrid m_grid;
    std::vector<BlockLabel> m_blocks;
    std::vector<FactorCard> m_cards;
    bool m_searching = false;
};

}  // namespace blockfit
