#pragma once

#include "core/table/workbook/archive.h"
#include "core/table/workbook/number_format.h"
#include "core/table/workbook/rich_text.h"

namespace blockfit::reader {

/// What an .ods file's styles say about the meaning of its cells. It is fed the elements of its parts.
class OdsStyles {
public:
    void start(std::string_view name, const XmlAttributes& attributes);
    void end(std::string_view name, std::string_view text);

    [[nodiscard]] NumberFormat formatOf(std::string_view cellStyle) const;
    [[nodiscard]] Baseline baselineOf(std::string_view textStyle) const;
    [[nodiscard]] bool hides(std::string_view tableStyle) const;

private:
    struct Style {
        std::string parent;
        std::string dataStyle;
        Baseline baseline = Baseline::Normal;
        bool hidden = false;
    };
    void addField(std::string_view name, const XmlAttributes& attributes);

    std::map<std::string, Style, std::less<>> m_styles;
    std::map<std::string, NumberFormat, std::less<>> m_formats;
    Style* m_style = nullptr;  ///< The one being read.
    std::string m_dataStyle;   ///< The same, of a data style, and its code so far in Excel's notation.
    std::string m_code;
    bool m_runsOn = false;  ///< The next field of time does not wrap round.
};

}  // namespace blockfit::reader
