#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace blockfit::reader {

/// The records of an .xls workbook, as [MS-XLS] names them.
enum class BiffType : std::uint16_t {
    Formula = 0x0006,
    Eof = 0x000A,
    Date1904 = 0x0022,
    FilePass = 0x002F,
    Font = 0x0031,
    Continue = 0x003C,
    CodePage = 0x0042,
    ColInfo = 0x007D,
    BoundSheet = 0x0085,
    MulRk = 0x00BD,
    RString = 0x00D6,
    Xf = 0x00E0,
    Sst = 0x00FC,
    LabelSst = 0x00FD,
    RecalcId = 0x01C1,
    Number = 0x0203,
    Label = 0x0204,
    BoolErr = 0x0205,
    String = 0x0207,
    Row = 0x0208,
    Rk = 0x027E,
    Format = 0x041E,
    Bof = 0x0809
};

/// One record with the Continue records after it, read from its start. Reading past its end throws InputError.
class BiffRecord {
public:
    /// Reads the record at `offset` in the stream, and moves `offset` past it.
    BiffRecord(std::string_view stream, std::size_t& offset);

    [[nodiscard]] BiffType type() const { return m_type; }
    [[nodiscard]] std::size_t left() const { return m_left; }

    /// A little-endian number of so many bytes.
    std::uint64_t take(int bytes);
    void skip(std::size_t bytes);
    [[nodiscard]] std::string takeBytes(std::size_t count);
    /// Characters of one byte or two. Each Continue record that they run into says anew which.
    [[nodiscard]] std::u16string takeCharacters(std::size_t count, bool wide);

private:
    BiffType m_type;
    std::string_view m_piece;  ///< What is left of the current one.
    std::string_view m_rest;   ///< The Continue records after it.
    std::size_t m_left = 0;
};

/// The stream of records inside an .xls file. Throws InputError.
[[nodiscard]] std::string biffStream(std::string_view file);

}  // namespace blockfit::reader
