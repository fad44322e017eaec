#pragma once

#include "core/view/plot/drawing.h"
#include "core/view/plot/plot_content.h"

#include <array>
#include <functional>
#include <span>
#include <string>

namespace blockfit {

struct PlotPalette {
    Rgb paper = 0xffffff;
    Rgb grid = 0;
    Rgb axis = 0;
    Rgb text = 0;
    Rgb label = 0;  ///< Of ticks, titles and the legend.
    Rgb muted = 0x777777;
    Rgb outlier = 0xb3261e;
    /// After Okabe and Ito: distinct under the common kinds of colour blindness.
    std::array<Rgb, seriesColourCount> series = {0x0072b2, 0xd98a00, 0x009e73, 0xc2639a, 0xd55e00, 0x3fa2db};
    double bandOpacity = 0.18;

    [[nodiscard]] Ink inkOf(const PlotSeries& of) const;
};

struct PlotFont {
    double size = 0;
    double lineHeight = 1.2 * size;
    double ascent = 0.92 * size;
    std::function<double(std::span<const TextRun>)> widthInEms = estimatedWidth;

    [[nodiscard]] double width(std::span<const TextRun> runs) const { return size * widthInEms(runs); }
    [[nodiscard]] double width(const TextRun& run) const { return width(std::span(&run, 1)); }
    /// The baseline of a line of text whose middle is given.
    [[nodiscard]] double baselineAbout(double middle) const { return middle - lineHeight / 2 + ascent; }

    enum class Ellipsis { AtEnd, InMiddle };
    /// On one line, and cut short to fit.
    [[nodiscard]] TextRun elided(TextRun run, double room, Ellipsis ellipsis = Ellipsis::AtEnd) const;
};

/// All that differs between the window, a web page and print. The default lengths are for a screen, in pixels.
struct PlotStyle {
    struct RowMark {
        double radius = 0;
        double opacity = 1;
    };

    PlotPalette palette;
    PlotFont font;
    /// A journal's conventions: boxed axes with ticks and no grid, labels set as mathematics, and groups that differ in
    /// shape as well as in colour.
    bool forPrint = false;

    Point2 tickSpacing{62, 42};
    double labelGap = 5;
    double edge = 12;  ///< Kept free around the plot.
    double hairline = 1;
    double thinLine = 1.2;
    double line = 2.2;
    double strongLine = 3;
    double crossArm = 4.3;
    double crossLine = 2;
    std::size_t crowd = 250;  ///< More rows than this are drawn smaller.
    RowMark sparseRow{3, 0.8};
    RowMark crowdedRow{2.2, 0.6};
    double stackedCrowdedRadius = 1.8;
    double keyRadius = 3.3;  ///< In the legend.
    double keyWidth = 17;
};

/// The viridis scale from 0 to 1. Lightness rises evenly, so it reads in grey too.
[[nodiscard]] Rgb heatColour(double share);

}  // namespace blockfit
