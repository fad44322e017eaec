#pragma once

#include "ui/results/diagram_layout.h"

#include <QAbstractScrollArea>

namespace blockfit {

/// The decomposition as a picture. To fit, it shrinks a little and leaves out detail. It scrolls as a last resort.
class Diagram : public QAbstractScrollArea {
    Q_OBJECT
public:
    explicit Diagram(Inspection& inspection);

    /// Of an outline item, in the viewport.
    [[nodiscard]] QRectF areaOf(int item) const;

signals:
    void doubleClicked();

protected:
    bool viewportEvent(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    void refresh();
    void revealCurrent();
    void paintNode(QPainter& painter, const DiagramNode& node) const;
    [[nodiscard]] QTransform toViewport() const;
    /// An item's node, or if it is left out, that of the nearest part around it.
    [[nodiscard]] const DiagramNode* nodeFor(int item) const;
    [[nodiscard]] const DiagramNode* nodeAt(QPointF pixel) const;

    Inspection& m_inspection;
    DiagramLayout m_layout;
    double m_scale = 1;
};

}  // namespace blockfit
