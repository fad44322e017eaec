#include "core/table/workbook/formats.h"
#include "core/table/workbook/ods_styles.h"

#include <algorithm>
#include <chrono>
#include <utility>
#include <variant>

namespace blockfit::reader {
namespace {

constexpr const char* odsContent = "content.xml";
constexpr std::size_t mostRepeats = 1 << 30;

/// "PT30H05M01.5S" or "-P1DT6H", in days.
std::optional<double> isoDuration(std::string_view text) {
    const double sign = text.starts_with('-') ? -1 : 1;
    double seconds = 0;
    for (std::size_t start = 0; (start = text.find_first_not_of("-PT", start)) != std::string_view::npos;) {
        const std::size_t end = text.find_first_of("DHMS", start);
        const std::optional<double> count = storedNumber(text.substr(start, end - start));
        if (end == std::string_view::npos || !count) return std::nullopt;
        seconds += *count * (text[end] == 'D' ? 86'400 : text[end] == 'H' ? 3600 : text[end] == 'M' ? 60 : 1);
        start = end + 1;
    }
    return sign * seconds / 86'400;
}

/// "2024-01-31" or "2024-01-31T18:00:00.5", as Excel counts it. Nothing where Excel's count is wrong.
std::optional<double> isoDate(std::string_view text) {
    using namespace std::chrono;
    const auto field = [text](std::size_t at) { return wholeNumber(text.substr(at), 0); };
    if (text.size() != 10 && text.size() < 19) return std::nullopt;
    const year_month_day date(year(static_cast<int>(field(0))), month(field(5)), day(field(8)));
    if (text[4] != '-' || !date.ok() || date.year() <= year(1900)) return std::nullopt;
    const auto serial = static_cast<double>((sys_days(date) - sys_days(year(1899) / 12 / 30)).count());
    if (text.size() == 10) return serial;
    const std::optional<double> seconds = storedNumber(text.substr(17));
    if (!seconds) return std::nullopt;
    return serial + (static_cast<double>(3600 * field(11) + 60 * field(14)) + *seconds) / 86'400;
}

std::size_t repeatsOf(std::string_view attribute) {
    return std::clamp<std::size_t>(wholeNumber(attribute, 1), 1, mostRepeats);
}

bool isCollapsed(const XmlAttributes& attributes) {
    return attributes["visibility"] == "collapse" || attributes["visibility"] == "filter";
}

/// Is fed the elements inside one table.
class OdsSheet {
public:
    OdsSheet(const OdsStyles& styles, const TableLimits& limits)
        : m_styles(styles), m_limits(limits), m_writer(limits, DateSystem::Excel1900) {}

    void start(std::string_view name, const XmlAttributes& attributes) {
        if (m_foreignDepth > 0) {
            ++m_foreignDepth;
        } else if (m_inCell) {
            startInCell(name, attributes);
        } else if (name == "table-cell" || name == "covered-table-cell") {
            startCell(attributes);
        } else if (name == "table-row") {
            const std::size_t copies = repeatsOf(attributes["number-rows-repeated"]);
            m_writer.startRow(m_nextRow, isCollapsed(attributes), copies);
            m_nextRow += copies;
            m_column = 1;
        } else if (name == "table-column") {
            const std::size_t first = m_columnFormats.size() + 1;
            const std::size_t last =
                std::min(first + repeatsOf(attributes["number-columns-repeated"]) - 1, m_limits.columns);
            m_columnFormats.resize(last, m_styles.formatOf(attributes["default-cell-style-name"]));
            if (isCollapsed(attributes)) m_writer.hideColumns(first, last);
        } else if (name == "shapes") {
            m_foreignDepth = 1;
        }
    }

    void text(std::string_view run) {
        if (m_foreignDepth > 0 || m_baselines.empty()) return;
        m_text.append(run, m_baselines.back());
        if (m_text.size() > m_limits.cellBytes) refuseLongCell(m_limits.cellBytes);
    }

    void end() {
        if (m_foreignDepth > 0)
            --m_foreignDepth;
        else if (!m_baselines.empty())
            m_baselines.pop_back();
        else if (m_inCell)
            endCell();
    }

    SheetText finish() { return m_writer.finish(); }

private:
    void startCell(const XmlAttributes& attributes) {
        m_inCell = true;
        m_copies = repeatsOf(attributes["number-columns-repeated"]);
        m_formula = !attributes["formula"].empty();
        m_number.reset();
        m_storedText.clear();
        const std::string_view type = attributes["value-type"];
        m_typed = !type.empty();
        if (!m_typed) return;
        const std::string_view style = attributes["style-name"];
        const bool byColumn = style.empty() && m_column <= m_columnFormats.size();
        m_format = byColumn ? m_columnFormats[m_column - 1] : m_styles.formatOf(style);
        if (type == "string") {
            m_storedText = attributes["string-value"];
        } else if (type == "boolean") {
            m_storedText = attributes.isTrue("boolean-value") ? "TRUE" : "FALSE";
        } else if (type == "date") {
            m_number = isoDate(attributes["date-value"]);
            if (!m_number) m_storedText = attributes["date-value"];
            if (m_format.kind != NumberFormat::DateAndTime) m_format = {NumberFormat::Date};
        } else if (type == "time") {
            m_number = isoDuration(attributes["time-value"]);
            if (m_format.kind < NumberFormat::Time) m_format = {NumberFormat::Time};
        } else {
            m_number = storedNumber(attributes["value"]);
            if (type == "percentage") m_format = {NumberFormat::Percent};
        }
    }

    /// Beside its paragraphs, a cell may hold a comment or a drawing, whose text is not its own.
    void startInCell(std::string_view name, const XmlAttributes& attributes) {
        if ((m_baselines.empty() && name != "p" && name != "h") || name == "annotation" || name == "ruby-text") {
            m_foreignDepth = 1;
            return;
        }
        const bool anotherLine = m_baselines.empty() && m_text.size() > 0;
        const Baseline own = name == "span" ? m_styles.baselineOf(attributes["style-name"]) : Baseline::Normal;
        m_baselines.push_back(own != Baseline::Normal || m_baselines.empty() ? own : m_baselines.back());
        if (anotherLine || name == "line-break") text("\n");
        if (name == "tab") text("\t");
        if (name == "s") text(std::string(std::min(repeatsOf(attributes["c"]), m_limits.cellBytes), ' '));
    }

    void endCell() {
        m_inCell = false;
        const std::string shown = m_text.take();
        const std::string& words = m_storedText.empty() ? shown : m_storedText;
        // Older programs store an error as the number 0, and only show it. A row of # is a number that does not fit.
        const bool error =
            m_formula && (shown.starts_with("Err:") || (shown.starts_with('#') && !shown.ends_with('#')));
        const bool uncalculated = m_formula && !m_number && words.empty() && !m_typed;
        const std::size_t first = std::exchange(m_column, m_column + m_copies);
        if (!m_number && !uncalculated && words.empty()) return;
        for (std::size_t column = first; column < m_column; ++column) {
            if (uncalculated)
                m_writer.addFormulaWithoutResult(column);
            else if (m_number && !error)
                m_writer.addNumber(column, *m_number, m_format);
            else
                m_writer.addText(column, words);
        }
    }

    const OdsStyles& m_styles;
    const TableLimits& m_limits;
    SheetWriter m_writer;
    std::vector<NumberFormat> m_columnFormats;
    std::size_t m_nextRow = 1;
    std::size_t m_column = 1;
    std::size_t m_foreignDepth = 0;

    bool m_inCell = false;
    std::size_t m_copies = 1;
    bool m_formula = false;
    bool m_typed = false;
    std::optional<double> m_number;
    NumberFormat m_format;
    std::string m_storedText;
    RichText m_text;
    std::vector<Baseline> m_baselines;  ///< One for each open element of a paragraph.
};

/// All sheets are in one part, so they are read in one pass. One that cannot be read is refused when it is asked for.
class OdsWorkbook : public Workbook {
public:
    OdsWorkbook(ZipArchive archive, const ReadProgress& progress) {
        if (archive.mentions("META-INF/manifest.xml", "encryption-data", progress.part(0, 0))) refuseLockedWorkbook();
        if (archive.has("styles.xml")) archive.parse("styles.xml", handlersOf(m_styles), progress.part(0, 0));
        const auto onStart = [&](std::string_view name, const XmlAttributes& attributes) {
            if (m_depth > 0) {
                ++m_depth;
                feed([&](OdsSheet& sheet) { sheet.start(name, attributes); });
            } else if (name == "table" && m_inSpreadsheet) {
                addSheet(std::string(attributes["name"]), m_styles.hides(attributes["style-name"]));
                m_sheet.emplace(m_styles, progress.limits());
                m_texts.emplace_back();
                m_depth = 1;
            } else {
                m_inSpreadsheet = name == "spreadsheet" || (m_inSpreadsheet && name != "dde-links");
                m_styles.start(name, attributes);
            }
        };
        const auto onEnd = [&](std::string_view name, std::string_view text) {
            if (m_depth == 0) return m_styles.end(name, text);
            if (--m_depth > 0) return feed([](OdsSheet& sheet) { sheet.end(); });
            feed([this](OdsSheet& sheet) { m_bytes += m_texts.back().emplace<SheetText>(sheet.finish()).text.size(); });
            m_sheet.reset();
            if (m_bytes > progress.limits().unpackedBytes) refuseLargeWorkbook(progress.limits());
        };
        const auto onText = [this](std::string_view run) { feed([run](OdsSheet& sheet) { sheet.text(run); }); };
        archive.parse(odsContent, {onStart, onEnd, onText}, progress);
    }

private:
    template <typename Step>
    void feed(Step step) {
        try {
            if (m_sheet) step(*m_sheet);
        } catch (const InputError& error) {
            m_texts.back() = error;
            m_sheet.reset();
        }
    }

    SheetText readSheet(std::size_t index, const ReadProgress& /*progress*/) override {
        if (const auto* error = std::get_if<InputError>(&m_texts[index])) throw InputError(*error);
        return std::move(std::get<SheetText>(m_texts[index]));
    }

    OdsStyles m_styles;
    std::vector<std::variant<SheetText, InputError>> m_texts;
    std::optional<OdsSheet> m_sheet;  ///< The one being read.
    std::size_t m_depth = 0;          ///< Of elements, from its table on.
    std::uint64_t m_bytes = 0;
    bool m_inSpreadsheet = false;
};

}  // namespace

std::unique_ptr<Workbook> openOds(ZipArchive archive, const ReadProgress& progress) {
    return std::make_unique<OdsWorkbook>(std::move(archive), progress);
}

}  // namespace blockfit::reader
