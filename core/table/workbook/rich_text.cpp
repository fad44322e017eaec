#include "core/table/workbook/rich_text.h"

#include "core/base/code_points.h"
#include "core/table/reader/cell.h"

#include <utility>

namespace blockfit::reader {

void RichText::append(std::string_view run, Baseline baseline) {
    constexpr std::u32string_view level = U"0123456789+-";
    constexpr std::u32string_view raised = U"⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻";
    constexpr std::u32string_view lowered = U"₀₁₂₃₄₅₆₇₈₉₊₋";
    if (baseline != Baseline::Normal) {
        std::u32string points = toCodePoints(run);
        for (char32_t& c : points)
            if (const std::size_t at = level.find(plainCharacter(c)); at != std::u32string_view::npos)
                c = baseline == Baseline::Raised ? raised[at] : lowered[at];
        if (m_marked.empty()) m_marked = m_flat;
        m_marked += fromCodePoints(points);
    } else if (!m_marked.empty()) {
        m_marked += run;
    }
    m_flat += run;
}

std::string RichText::take() {
    std::string flat = std::exchange(m_flat, {});
    std::string marked = std::exchange(m_marked, {});
    if (marked.empty()) return flat;
    const bool numeric =
        readCell(trimmedText(flat)).kind == Cell::Number || readCell(trimmedText(marked)).kind == Cell::Number;
    return numeric ? marked : flat;
}

}  // namespace blockfit::reader
