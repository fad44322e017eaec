#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace blockfit::reader {

/// What a cell's format does to the meaning of its number.
struct NumberFormat {
    enum Kind {
        Plain,
        Percent,      ///< 0.05 shows as 5%.
        PercentSign,  ///< 5 shows as 5%.
        Date,
        DateAndTime,
        Time,
        Stopwatch,  ///< [h]:mm:ss, which runs on past a day.
        Elapsed     ///< [h], [m] or [s] alone, which shows a plain number.
    };
    Kind kind = Plain;
    int unitSeconds = 3600;  ///< Of Elapsed.
    int secondDigits = 0;    ///< Decimals of the seconds.
};

/// From a code such as "0.0%" or "yyyy-mm-dd".
[[nodiscard]] NumberFormat parseNumberFormat(std::string_view code);

/// The cell styles of an Excel workbook, old or new.
class CellStyles {
public:
    /// Formats are defined before the styles that use them.
    void defineFormat(std::size_t id, std::string_view code) { m_formats.emplace(id, parseNumberFormat(code)); }
    void addStyle(std::size_t formatId);
    [[nodiscard]] NumberFormat operator[](std::size_t style) const {
        return style < m_styles.size() ? m_styles[style] : NumberFormat();
    }

private:
    std::map<std::size_t, NumberFormat> m_formats;
    std::vector<NumberFormat> m_styles;
};

/// The day from which a workbook counts.
enum class DateSystem {
    Excel1900,  ///< Which takes 1900 for a leap year.
    Excel1904
};

/// A date in ISO form, or a time, to the millisecond. Nothing if the cell shows a number.
[[nodiscard]] std::optional<std::string> timeText(double days, const NumberFormat& format, DateSystem system);

/// Appends the number that the cell shows, with all its digits and a decimal point.
void appendNumber(std::string& text, double value, const NumberFormat& format);

}  // namespace blockfit::reader
