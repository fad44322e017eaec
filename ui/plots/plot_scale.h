#pragma once

#include "ui/plots/plot_content.h"

#include <QRectF>

namespace blockfit {

/// The stretch of one axis that is in view. A "place" is a value, or on a logarithmic axis its logarithm.
class PlotScale {
public:
    struct Tick {
        double share = 0;
        QString label;
    };

    PlotScale() = default;
    /// Fits the content's points along one direction, with a margin.
    PlotScale(const PlotContent& content, Qt::Orientation direction);

    /// 0 at the low end and 1 at the high end.
    [[nodiscard]] double shareOf(double value) const;
    [[nodiscard]] double valueAt(double share) const;
    /// The stretch between two shares, which may lie beyond the ends. It will not shrink to nothing.
    [[nodiscard]] PlotScale between(double lowShare, double highShare) const;

    /// Round numbers, evenly spaced, and about `wanted` of them.
    [[nodiscard]] std::vector<Tick> ticks(double wanted) const;

private:
    [[nodiscard]] double placeOf(double value) const;

    Interval m_places;
    bool m_logarithmic = false;
    bool m_whole = false;
    std::shared_ptr<const Variable> m_variable;
};

/// Where values fall on the screen.
struct PlotFrame {
    QRectF area;
    PlotScale x;
    PlotScale y;

    [[nodiscard]] QPointF pixelOf(QPointF point) const;
    /// The same for a point of a series, which may be pinned to the edge.
    [[nodiscard]] QPointF pixelOf(const PlotSeries& series, std::size_t point) const;
    /// The shares of both scales at a pixel.
    [[nodiscard]] QPointF sharesAt(QPointF pixel) const;
};

}  // namespace blockfit
