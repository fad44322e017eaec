#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace blockfit {

// A picture as a list of shapes and texts, so that every kind of file shows the same. Lengths are in points, from the
// top left corner.

struct DrawnPoint {
    double x = 0;
    double y = 0;
};

struct DrawnShape {
    enum class Kind { Line, DashedLine, Area, Dot };

    Kind kind = Kind::Line;
    std::vector<DrawnPoint> points;
    std::uint32_t colour = 0;  ///< 0xRRGGBB.
    double size = 0;           ///< A line's width, or a dot's radius.
    double opacity = 1;
};

/// A stretch of text in one face.
struct TextRun {
    enum class Level { Base, Raised, Lowered };

    std::string text;
    bool italic = false;
    Level level = Level::Base;

    // As shares of the font's size:
    [[nodiscard]] double size() const { return level == Level::Base ? 1 : 0.72; }
    [[nodiscard]] double drop() const { return level == Level::Base ? 0 : level == Level::Raised ? -0.38 : 0.2; }
    bool operator==(const TextRun&) const = default;
};

struct DrawnText {
    enum class Anchor { Start, Middle, End };

    DrawnPoint at;  ///< On the baseline.
    std::vector<TextRun> runs;
    Anchor anchor = Anchor::Start;
    bool upwards = false;
};

struct Drawing {
    static constexpr double fontSize = 8;

    double width = 0;
    double height = 0;
    std::vector<DrawnShape> shapes;
    std::vector<DrawnText> texts;
    std::string description;
};

constexpr double pointsInAMillimetre = 72 / 25.4;

/// A label as mathematics. Outside the unit at its end, a letter such as x, alpha or V_max is set in italics with its
/// subscript. Anywhere, ^2, ^{...} and _{...} are raised or lowered.
[[nodiscard]] std::vector<TextRun> labelRuns(std::string_view label);
/// A unit, all upright.
[[nodiscard]] std::vector<TextRun> unitRuns(std::string_view unit);
/// A tick's number, with 2e−9 as 2×10⁻⁹.
[[nodiscard]] std::vector<TextRun> numberRuns(std::string_view number);
/// About how wide they are in a plain sans-serif font.
[[nodiscard]] double runsWidth(std::span<const TextRun> runs);

/// One <svg> element, at the drawing's size in millimetres.
[[nodiscard]] std::string toSvg(const Drawing& drawing);

}  // namespace blockfit
