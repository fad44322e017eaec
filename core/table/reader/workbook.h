#pragma once

#include "core/table/reader/archive.h"

namespace blockfit::reader {

/// A sheet as comma-separated text, with row n on line n. Numbers are as stored, dates are in ISO form, and text is
/// in quotes.
struct SheetText {
    std::string text;
    std::size_t width = 0;
    std::size_t numericRows = 0;  ///< Rows with two or more numbers.
    std::vector<std::string> warnings;
};

/// What the cells of all sheets refer to.
struct SharedCells {
    std::vector<std::string> strings;
    std::vector<bool> dateStyles;
    bool datesFrom1904 = false;
};

[[nodiscard]] SheetText sheetText(Archive& archive, const std::string& part, const SharedCells& shared,
                                  const ReadProgress& progress);

/// An .xlsx file. Throws InputError.
class Workbook {
public:
    /// The bytes must outlive it.
    Workbook(std::string_view bytes, const ReadProgress& progress);

    [[nodiscard]] std::vector<std::string> sheetNames() const;
    /// The sheet with this name or number. With neither, the first visible one that holds a table of numbers.
    /// Returns its name too.
    [[nodiscard]] std::pair<std::string, SheetText> read(const std::string& sheet, const ReadProgress& progress);

private:
    struct Sheet {
        std::string name;
        std::string part;
        bool hidden = false;
    };
    [[nodiscard]] const Sheet& find(const std::string& nameOrNumber) const;

    Archive m_archive;
    std::vector<Sheet> m_sheets;
    std::string m_stringsPart;
    std::string m_stylesPart;
    SharedCells m_shared;
};

/// The whole number at the start of an attribute, or `otherwise`.
[[nodiscard]] std::size_t wholeNumber(std::string_view text, std::size_t otherwise);

}  // namespace blockfit::reader
