#pragma once

#include "core/export/drawing.h"
#include "core/view/axis.h"
#include "core/view/curves.h"

namespace blockfit {

/// One axis of a figure, laid between two coordinates.
class FigureScale {
public:
    /// The range gets a margin. It keeps a reference to the variable, which may be null.
    FigureScale(const CurveAxis& axis, const Variable* variable, double from, double to);

    [[nodiscard]] double at(double value) const;
    [[nodiscard]] double from() const { return m_from; }
    [[nodiscard]] double to() const { return m_to; }
    [[nodiscard]] double middle() const { return (m_from + m_to) / 2; }

    struct Tick {
        double at = 0;
        std::vector<TextRun> label;
    };
    /// About `spacing` points apart.
    [[nodiscard]] std::vector<Tick> ticks(double spacing) const;
    /// Where a logarithmic scale has 2 to 9 times a power of ten, if there is room for those.
    [[nodiscard]] std::vector<double> minorTicks() const;

private:
    [[nodiscard]] double atPlace(double place) const;

    AxisStretch m_stretch;
    double m_from;
    double m_to;
};

/// A pair of axes in a drawing. Nothing is drawn outside them.
struct FigureFrame {
    static constexpr double tickSpacingUp = 24;
    static constexpr double labelGap = 3;

    FigureScale x;
    FigureScale y;

    void drawAxes(Drawing& drawing, bool numbersAcross, bool numbersUp) const;
    void drawCurve(Drawing& drawing, std::span<const double> xs, std::span<const double> ys,
                   std::uint32_t colour) const;
    void drawBand(Drawing& drawing, std::span<const double> xs, const Bounds& band, std::uint32_t colour) const;
    /// The nearest height within the frame.
    [[nodiscard]] double within(double height) const;
};

}  // namespace blockfit
