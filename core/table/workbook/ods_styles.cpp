#include "core/table/workbook/ods_styles.h"

#include "core/base/word_list.h"

#include <utility>

namespace blockfit::reader {
namespace {

/// Percentages need no style: the cell's type tells them.
bool isDataStyle(std::string_view name) {
    return isListed(name, "|number-style|date-style|time-style|");
}

/// "super 58%", "-33% 58%" or "0% 100%".
Baseline baselineAt(std::string_view position) {
    if (position.starts_with("sub") || position.starts_with('-')) return Baseline::Lowered;
    return position.starts_with("super") || wholeNumber(position, 0) > 0 ? Baseline::Raised : Baseline::Normal;
}

}  // namespace

void OdsStyles::start(std::string_view name, const XmlAttributes& attributes) {
    if (name == "style") {
        m_style = &m_styles[std::string(attributes["name"])];
        *m_style = {std::string(attributes["parent-style-name"]), std::string(attributes["data-style-name"])};
    } else if (m_style != nullptr) {
        if (name == "text-properties") m_style->baseline = baselineAt(attributes["text-position"]);
        if (name == "table-properties") m_style->hidden = attributes["display"] == "false";
    } else if (!m_dataStyle.empty()) {
        addField(name, attributes);
    } else if (isDataStyle(name)) {
        m_dataStyle = attributes["name"];
        m_code.clear();
        m_runsOn = attributes["truncate-on-overflow"] == "false";
    }
}

void OdsStyles::addField(std::string_view name, const XmlAttributes& attributes) {
    if (isListed(name, "|year|month|day|")) m_code += name == "day" ? 'd' : 'y';
    if (!isListed(name, "|hours|minutes|seconds|")) return;
    const std::string letter(1, name[0]);
    m_code += std::exchange(m_runsOn, false) ? "[" + letter + "]" : letter;
    const std::size_t decimals = wholeNumber(attributes["decimal-places"], 0);
    if (decimals > 0) (m_code += '.').append(std::min<std::size_t>(decimals, 9), '0');
}

void OdsStyles::end(std::string_view name, std::string_view text) {
    if (name == "style") m_style = nullptr;
    if (m_dataStyle.empty()) return;
    if (name == "text" && text.find('"') == std::string_view::npos) m_code += "\"" + std::string(text) + "\"";
    if (isDataStyle(name)) m_formats[std::exchange(m_dataStyle, {})] = parseNumberFormat(m_code);
}

NumberFormat OdsStyles::formatOf(std::string_view cellStyle) const {
    constexpr int mostParents = 8;
    auto style = m_styles.find(cellStyle);
    for (int i = 0; i < mostParents && style != m_styles.end() && style->second.dataStyle.empty(); ++i)
        style = m_styles.find(style->second.parent);
    const auto format = style == m_styles.end() ? m_formats.end() : m_formats.find(style->second.dataStyle);
    return format == m_formats.end() ? NumberFormat() : format->second;
}

Baseline OdsStyles::baselineOf(std::string_view textStyle) const {
    const auto style = m_styles.find(textStyle);
    return style == m_styles.end() ? Baseline::Normal : style->second.baseline;
}

bool OdsStyles::hides(std::string_view tableStyle) const {
    const auto style = m_styles.find(tableStyle);
    return style != m_styles.end() && style->second.hidden;
}

}  // namespace blockfit::reader
