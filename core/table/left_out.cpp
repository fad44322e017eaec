#include "core/table/left_out.h"

#include "core/base/phrases.h"

#include <fmt/format.h>

#include <algorithm>

namespace blockfit {

std::string Omission::phrase() const {
    switch (cause) {
    case Comment: return "comment";
    case AboveTable: return "above the table";
    case OtherTable: return "another table";
    case RepeatedHeader: return "repeats the header";
    case ColumnNumbers: return "column numbers";
    case NoNumbers: return "no numbers";
    case Totals: return "totals or statistics";
    case TooManyCells: return "more cells than the table's " + subject;
    case TooFewCells: return "fewer cells than the table's " + subject;
    case Excluded: return "excluded";
    case Filtered: return "outside the condition " + subject;
    case NoLabel: return "no label in " + subject;
    case NoValue: return "no value for " + subject;
    case NotPositive: return "no positive value for " + subject;
    case NotADate: return "not a date in " + subject;
    case NotANumber: return "not a number in " + subject;
    case Spike: return "a lone spike in a state";
    case OfKind: return subject;
    case Hidden: return "hidden in the workbook";
    case MostlyEmpty: return "mostly empty";
    case ErrorBars: return "error bars of " + subject;
    case NotChosen: break;
    }
    return "not chosen";
}

std::string LeftOutLines::sentence() const {
    constexpr std::size_t mostLinesListed = 10;
    std::vector<std::string> parts;
    std::size_t next = 0;
    while (next < lines.size() && parts.size() < mostLinesListed) {
        std::size_t last = next;
        while (last + 1 < lines.size() && lines[last + 1] == lines[last] + 1) ++last;
        if (last < next + 2) last = next;
        parts.push_back(last == next ? std::to_string(lines[next]) : fmt::format("{} to {}", lines[next], lines[last]));
        next = last + 1;
    }
    if (next < lines.size()) parts.push_back(fmt::format("{} more", lines.size() - next));
    return fmt::format("Left out line{} {}: {}.", lines.size() == 1 ? "" : "s", listText(parts), reason.phrase());
}

void leaveOut(std::vector<LeftOutLines>& leftOut, const Omission& reason, std::uint32_t line) {
    const auto found = std::ranges::find(leftOut, reason, &LeftOutLines::reason);
    if (found == leftOut.end())
        leftOut.push_back({reason, {line}});
    else
        found->lines.push_back(line);
}

}  // namespace blockfit
