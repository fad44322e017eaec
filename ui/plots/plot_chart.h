#pragma once

#include "ui/plots/plot_painting.h"

#include <QGraphicsView>
#include <QPointer>

class QChart;
class QLineSeries;
class QValueAxis;

namespace blockfit {

/// Draws a PlotContent. It is the only class that knows Qt Charts, which draws the lines.
class PlotChart : public QGraphicsView {
    Q_OBJECT
public:
    explicit PlotChart(const QString& title);

    /// A zoom lasts for as long as the axes keep their titles.
    void setContent(PlotContent content);
    [[nodiscard]] const PlotContent& content() const { return m_content; }
    [[nodiscard]] bool isEmpty() const;
    [[nodiscard]] PlotFrame frame() const;

    /// Keeps the two frames in line, and zooms them across together.
    void stackOn(PlotChart* lower);

    /// To the stretch between two corners, given as shares of the present one.
    void zoomTo(QPointF lowShares, QPointF highShares);
    void resetZoom();

    /// The bytes of a file.
    [[nodiscard]] QByteArray toPng();
    [[nodiscard]] QByteArray toSvg();
    [[nodiscard]] QImage toImage();

protected:
    void drawBackground(QPainter* painter, const QRectF& exposed) override;
    void drawForeground(QPainter* painter, const QRectF& exposed) override;
    void resizeEvent(QResizeEvent* event) override;
    void showEvent(QShowEvent* event) override;
    void changeEvent(QEvent* event) override;

private:
    void arrange();
    void placeFrame();
    void shareZoom();
    void arrangeLines();
    [[nodiscard]] std::vector<QList<QPointF>> strokesOf(const PlotSeries& series) const;

    QChart* m_chart;
    QValueAxis* m_xAxis;
    QValueAxis* m_yAxis;
    std::vector<QLineSeries*> m_lines;
    PlotContent m_content;
    PlotScale m_x;
    PlotScale m_y;
    PlotTicks m_ticks;
    QMargins m_margins;  ///< That it needs itself.
    QPointer<PlotChart> m_partner;
    bool m_zoomed = false;
};

}  // namespace blockfit
