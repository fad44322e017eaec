#pragma once

#include "core/view/plot/geometry.h"
#include "core/view/plot/text_runs.h"

#include <cstdint>
#include <string>
#include <vector>

// A picture as primitives, which the SVG writer and the window's painter both draw. Lengths are from the top left
// corner: points in print, and pixels elsewhere. Shapes are already clipped.

namespace blockfit {

using Rgb = std::uint32_t;  ///< 0xRRGGBB.

struct Ink {
    Rgb rgb = 0;
    double opacity = 1;
};

struct DrawnShape {
    enum class Kind { Line, DashedLine, Area, Dot };

    Kind kind = Kind::Line;
    std::vector<Point2> points;
    Ink ink;
    double size = 0;  ///< A line's width, or a dot's radius.
    std::string tip;  ///< Shown on hover by a web page.
};

/// A raster that is stretched over `box`, and seen only within `clip`.
struct DrawnImage {
    PageBox box;
    PageBox clip;
    std::size_t columns = 1;
    std::vector<std::uint32_t> pixels;  ///< 0xAARRGGBB, row by row from the top; each is opaque or clear.
};

struct DrawnText {
    enum class Anchor { Start, Middle, End };

    Point2 at;  ///< On the baseline.
    std::vector<TextRun> runs;
    Rgb colour = 0;
    Anchor anchor = Anchor::Start;
    bool upwards = false;
};

/// Shapes are drawn over images, and texts over shapes.
struct Drawing {
    double width = 0;
    double height = 0;
    double fontSize = 0;
    Rgb paper = 0xffffff;
    std::vector<DrawnImage> images;
    std::vector<DrawnShape> shapes;
    std::vector<DrawnText> texts;
    std::string description;
};

constexpr double pointsInAMillimetre = 72 / 25.4;

}  // namespace blockfit
