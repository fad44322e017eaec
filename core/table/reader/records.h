#pragma once

#include "core/table/reader/cell.h"
#include "core/table/table_reader.h"

namespace blockfit::reader {

/// One cell as it stands in the text, trimmed and without its outer quotes.
struct Field {
    std::string_view raw;
    bool quoted = false;
    /// With its doubled quotes made single.
    [[nodiscard]] std::string text() const;
};

/// One row of the text. It spans several lines if a quoted cell does.
struct Record {
    std::vector<Field> fields;
    std::string_view text;
    std::uint32_t line = 0;
    bool commented = false;  ///< It starts with # or another mark of a comment.

    /// Whether it has only empty cells, or is a ruled line.
    [[nodiscard]] bool blank() const;
    /// Whether the fields beyond `width` are more words of the free text at `column`.
    [[nodiscard]] bool hasFreeText(std::size_t column, std::size_t width) const;
    /// If they are, makes those words one field.
    void joinFreeText(std::size_t column, std::size_t width);
};

/// Splits text into records. A quote that is not properly closed is an ordinary character, so it swallows no rows.
class RecordScanner {
public:
    /// ' ' stands for any run of spaces and tabs. A record keeps at most one field more than `mostFields`.
    RecordScanner(std::string_view text, char delimiter, std::size_t mostFields, std::uint32_t firstLine = 1)
        : m_text(text), m_delimiter(delimiter), m_mostFields(mostFields), m_line(firstLine) {}

    /// False at the end of the text.
    bool next(Record& record);
    [[nodiscard]] std::size_t offset() const { return m_at; }

private:
    [[nodiscard]] bool endsField(std::size_t at) const;
    [[nodiscard]] std::size_t afterPadding(std::size_t at) const;
    bool takeQuoted(Record& record);

    std::string_view m_text;
    char m_delimiter;
    std::size_t m_mostFields;
    std::uint32_t m_line;
    std::size_t m_at = 0;
};

/// Text on one line, as a field in quotes.
[[nodiscard]] std::string quotedField(std::string_view text);

/// The text after its first `lines` lines.
[[nodiscard]] std::string_view afterLines(std::string_view text, std::size_t lines);

/// Reads fields as the options ask.
class FieldReader {
public:
    /// In a workbook, a field without quotes is a number as stored.
    FieldReader(const ReadOptions& options, bool workbook);
    [[nodiscard]] Cell read(const Field& field) const;

private:
    std::optional<char> m_decimalMark;
    std::vector<std::string> m_missingTexts;
    std::vector<double> m_missingNumbers;
    bool m_workbook;
};

}  // namespace blockfit::reader

namespace blockfit {

/// What Table::cells() needs to find a row's text again.
struct TableSource {
    std::string text;
    char delimiter = ',';
    std::size_t width = 0;
    std::optional<std::size_t> freeTextField;  ///< Where spaces part the cells: the one that may hold several words.
    std::vector<std::size_t> fields;           ///< For each column, its place in a record.
    std::vector<std::size_t> offsets;          ///< For each row, where it starts in `text`.
};

}  // namespace blockfit
