#pragma once

#include "core/view/plot/plot_content.h"

#include <string>
#include <vector>

namespace blockfit {

/// The part of one axis that is in view. A "share" runs from 0 at its low end to 1 at its high end.
class PlotScale {
public:
    struct Tick {
        double share = 0;
        std::string label;
    };

    PlotScale() = default;
    /// Fits the content along &Point2::x or &Point2::y. `margin` is the share that is added at each end.
    PlotScale(const PlotContent& content, double Point2::*coordinate, double margin = 0.05);

    [[nodiscard]] double shareOf(double value) const;
    [[nodiscard]] double valueAt(double share) const;
    /// The part between two shares, which may lie beyond the ends. It will not shrink to nothing.
    [[nodiscard]] PlotScale zoomedTo(double lowShare, double highShare) const;
    [[nodiscard]] bool isZoomed() const { return m_zoomed; }

    /// Round numbers, evenly spaced, and about `wanted` of them.
    [[nodiscard]] std::vector<Tick> ticks(double wanted) const;
    /// The shares of 1 to 9 times each power of ten, on a logarithmic scale of at most so many decades.
    [[nodiscard]] std::vector<double> minorTicks(double mostDecades) const;

private:
    [[nodiscard]] double placeOf(double value) const;
    [[nodiscard]] double shareOfPlace(double place) const;

    PlotRange m_places;     ///< Values, or on a logarithmic scale their base-10 logarithms.
    double m_zero = 1e-17;  ///< Where a logarithmic scale draws 0: just below rounding error.
    bool m_logarithmic = false;
    bool m_whole = false;
    bool m_zoomed = false;
    std::shared_ptr<const Variable> m_variable;
};

/// Where values fall on the page.
struct PlotFrame {
    PageBox area;
    PlotScale x;
    PlotScale y;

    [[nodiscard]] Point2 positionOf(Point2 values) const;
    /// The same for a point of a series, which may be pinned to the edge.
    [[nodiscard]] Point2 positionOf(const PlotSeries& series, std::size_t point) const;
    [[nodiscard]] Point2 positionAt(Point2 shares) const;
    [[nodiscard]] Point2 sharesAt(Point2 position) const;
};

}  // namespace blockfit
