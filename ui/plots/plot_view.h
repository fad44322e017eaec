#pragma once

#include "core/view/plot/plot_scale.h"
#include "ui/plots/drawing_painter.h"

#include <QPointer>
#include <QWidget>

namespace blockfit {

/// Shows a PlotContent, or a part of it. Its heading is its accessible name.
class PlotView : public QWidget {
    Q_OBJECT
public:
    explicit PlotView(const QString& title);

    /// A zoom lasts for as long as the axes keep their titles.
    void setContent(PlotContent content);
    [[nodiscard]] const PlotContent& content() const { return m_content; }
    [[nodiscard]] bool isEmpty() const { return m_content.isEmpty(); }
    [[nodiscard]] PlotFrame frame() const;
    /// What is on show.
    [[nodiscard]] Drawing drawing() const;

    /// Keeps the two frames in line, and zooms them across together.
    void stackOn(PlotView* lower);

    /// To the part between two corners, given as shares of the present one.
    void zoomTo(Point2 lowShares, Point2 highShares);
    void resetZoom();

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    [[nodiscard]] Point2 pageSize() const { return {1.0 * width(), 1.0 * height()}; }
    void shareZoom();
    void redraw();

    PlotContent m_content;
    PlotScale m_x;
    PlotScale m_y;
    QPointer<PlotView> m_partner;
};

}  // namespace blockfit
