#pragma once

#include "ui/control/job.h"
#include "ui/plots/plot_view.h"

class QMenu;
class QPushButton;
class QRubberBand;

namespace blockfit {

/// A plot that zooms, tells its values on hover, and saves itself.
class Plot : public PlotView {
    Q_OBJECT
public:
    explicit Plot(const QString& title);

    /// Makes the content off the GUI thread. The function must own what it reads.
    void compute(const std::function<PlotContent()>& make);
    /// Drops the content, and any that is being computed.
    void showMessage(const QString& message = {});

    /// The menu stays on the right button and the space bar.
    void hideMenuButton();

    /// What hovering over a pixel says.
    [[nodiscard]] QString valuesAt(QPointF pixel) const;

signals:
    /// A point of a Markers or Steps series was clicked.
    void picked(int id);

protected:
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void contextMenuEvent(QContextMenuEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;

private:
    struct Hit {
        const PlotSeries* series = nullptr;
        std::size_t point = 0;

        [[nodiscard]] bool pickable() const;
    };

    [[nodiscard]] Hit hitAt(QPointF pixel) const;
    void zoomAbout(Point2 shares, double factor);
    [[nodiscard]] QImage image() const;
    void save(const QString& extension);

    QMenu* m_menu;
    QPushButton* m_menuButton;
    QRubberBand* m_band;
    std::optional<QPoint> m_pressedAt;
    Job m_job;
};

}  // namespace blockfit
