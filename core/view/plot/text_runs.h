#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace blockfit {

/// A stretch of text in one face.
struct TextRun {
    enum class Level { Base, Raised, Lowered };

    std::string text;
    bool italic = false;
    Level level = Level::Base;
    bool heading = false;  ///< Semibold, and a little larger.

    // In ems:
    [[nodiscard]] double size() const { return heading ? 1.09 : level == Level::Base ? 1 : 0.72; }
    [[nodiscard]] double drop() const { return level == Level::Base ? 0 : level == Level::Raised ? -0.38 : 0.2; }
    bool operator==(const TextRun&) const = default;
};

/// A label as mathematics. Outside the unit at its end, a letter such as x, alpha or V_max is set in italics with its
/// subscript. Anywhere, ^2, ^{...} and _{...} are raised or lowered.
[[nodiscard]] std::vector<TextRun> labelRuns(std::string_view label);
/// A unit, all upright.
[[nodiscard]] std::vector<TextRun> unitRuns(std::string_view unit);
/// A tick's number, with 2e−9 as 2×10⁻⁹.
[[nodiscard]] std::vector<TextRun> numberRuns(std::string_view number);
/// In ems of a plain sans-serif font, for where no font can be measured.
[[nodiscard]] double estimatedWidth(std::span<const TextRun> runs);

}  // namespace blockfit
