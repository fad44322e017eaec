#include "core/table/workbook/biff.h"

#include "core/table/workbook/archive.h"

#ifndef BLOCKFIT_WITHOUT_XLS
#include <librevenge-stream/librevenge-stream.h>
#endif

#include <limits>

namespace blockfit::reader {
namespace {

constexpr std::size_t biffHeaderBytes = 4;

std::size_t wordAt(std::string_view bytes, std::size_t at) {
    return static_cast<unsigned char>(bytes[at]) | static_cast<unsigned char>(bytes[at + 1]) << 8;
}

/// The contents of the record that `bytes` starts with, which it then no longer does.
std::string_view takePiece(std::string_view& bytes) {
    if (bytes.size() < biffHeaderBytes || bytes.size() - biffHeaderBytes < wordAt(bytes, 2))
        refuseDamagedWorkbook("it is cut short");
    const std::string_view piece = bytes.substr(biffHeaderBytes, wordAt(bytes, 2));
    bytes.remove_prefix(biffHeaderBytes + piece.size());
    return piece;
}

}  // namespace

BiffRecord::BiffRecord(std::string_view stream, std::size_t& offset) {
    std::string_view after = stream.substr(std::min(offset, stream.size()));
    m_piece = takePiece(after);
    m_type = static_cast<BiffType>(wordAt(stream, offset));
    m_left = m_piece.size();
    m_rest = after;
    while (after.size() >= biffHeaderBytes && static_cast<BiffType>(wordAt(after, 0)) == BiffType::Continue)
        m_left += takePiece(after).size();
    offset = stream.size() - after.size();
}

std::uint64_t BiffRecord::take(int bytes) {
    std::uint64_t value = 0;
    for (int i = 0; i < bytes; ++i, --m_left) {
        if (m_left == 0) refuseDamagedWorkbook("a record is too short");
        while (m_piece.empty()) m_piece = takePiece(m_rest);
        value |= std::uint64_t{static_cast<unsigned char>(m_piece[0])} << 8 * i;
        m_piece.remove_prefix(1);
    }
    return value;
}

void BiffRecord::skip(std::size_t bytes) {
    for (; bytes > 0; --bytes) take(1);
}

std::string BiffRecord::takeBytes(std::size_t count) {
    std::string bytes;
    while (bytes.size() < count) bytes += static_cast<char>(take(1));
    return bytes;
}

std::u16string BiffRecord::takeCharacters(std::size_t count, bool wide) {
    std::u16string text;
    while (text.size() < count) {
        while (m_piece.empty()) wide = (take(1) & 1) != 0;
        text += static_cast<char16_t>(take(wide ? 2 : 1));
    }
    return text;
}

#ifdef BLOCKFIT_WITHOUT_XLS
std::string biffStream(std::string_view /*file*/) {
    throw InputError("This build of BlockFit reads no .xls workbook, and none that has a password. "
                     "Save it as .xlsx without one.");
}
#else
std::string biffStream(std::string_view file) {
    if (file.size() > std::numeric_limits<int>::max()) refuseDamagedWorkbook("it is larger than any .xls file");
    librevenge::RVNGStringStream container(reinterpret_cast<const unsigned char*>(file.data()), file.size());
    if (!container.isStructured()) refuseDamagedWorkbook("it cannot be unpacked, and may have been cut short");
    if (container.existsSubStream("EncryptedPackage")) refuseLockedWorkbook();
    for (const char* name : {"Workbook", "WORKBOOK", "workbook", "Book", "BOOK"}) {
        if (!container.existsSubStream(name)) continue;
        const std::unique_ptr<librevenge::RVNGInputStream> stream(container.getSubStreamByName(name));
        unsigned long size = 0;
        const unsigned char* bytes = stream ? stream->read(file.size(), size) : nullptr;
        if (bytes == nullptr) refuseDamagedWorkbook("it cannot be unpacked, and may have been cut short");
        return {reinterpret_cast<const char*>(bytes), size};
    }
    throw InputError("This is an Office file, but no workbook. Copy the table from it, and paste that.");
}
#endif

}  // namespace blockfit::reader
