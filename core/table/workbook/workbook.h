#pragma once

#include "core/table/workbook/sheet_writer.h"

namespace blockfit::reader {

/// An .xlsx, .xls or .ods file. Throws InputError.
class Workbook {
public:
    virtual ~Workbook() = default;

    [[nodiscard]] std::vector<std::string> sheetNames() const;
    /// The sheet with this name or number. With neither, the first visible one that holds a table of numbers.
    /// Returns its name too.
    [[nodiscard]] std::pair<std::string, SheetText> read(const std::string& sheet, const ReadProgress& progress);

protected:
    void addSheet(std::string name, bool hidden) { m_sheets.push_back({std::move(name), hidden}); }

private:
    struct Sheet {
        std::string name;
        bool hidden = false;
    };
    /// Reads what the cells of all sheets refer to.
    virtual void prepare(const ReadProgress& /*progress*/) {}
    /// `index` is in the order of addSheet().
    [[nodiscard]] virtual SheetText readSheet(std::size_t index, const ReadProgress& progress) = 0;
    [[nodiscard]] std::size_t find(const std::string& nameOrNumber) const;

    std::vector<Sheet> m_sheets;
};

/// Whether the first bytes are those of a workbook's container.
[[nodiscard]] bool mayBeWorkbook(std::string_view bytes);
/// The bytes must outlive it. It has at least one sheet.
[[nodiscard]] std::unique_ptr<Workbook> openWorkbook(std::string_view bytes, const ReadProgress& progress);

}  // namespace blockfit::reader
