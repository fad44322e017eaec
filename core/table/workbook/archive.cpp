#include "core/table/workbook/archive.h"

#include <expat.h>
#include <fmt/format.h>
#include <zip.h>

#include <charconv>

namespace blockfit::reader {
namespace {

constexpr int xmlChunkBytes = 1 << 16;

std::string_view localName(std::string_view name) {
    return name.substr(name.find(':') + 1);
}

/// Carries exceptions around expat, which is C.
struct XmlRun {
    XML_Parser parser;
    const XmlHandlers& handlers;
    std::size_t longestText;
    std::string text;
    std::exception_ptr failure;

    template <typename Step>
    static void guarded(void* data, Step step) {
        auto& run = *static_cast<XmlRun*>(data);
        if (run.failure) return;
        try {
            step(run);
        } catch (...) {
            run.failure = std::current_exception();
            XML_StopParser(run.parser, XML_FALSE);
        }
    }

    void listen() {
        XML_SetUserData(parser, this);
        XML_SetStartElementHandler(parser, [](void* data, const char* name, const char** attributes) {
            guarded(data, [&](XmlRun& run) {
                run.text.clear();
                if (run.handlers.onStart) run.handlers.onStart(localName(name), XmlAttributes(attributes));
            });
        });
        XML_SetEndElementHandler(parser, [](void* data, const char* name) {
            guarded(data, [&](XmlRun& run) {
                if (run.handlers.onEnd) run.handlers.onEnd(localName(name), run.text);
                run.text.clear();
            });
        });
        XML_SetCharacterDataHandler(parser, [](void* data, const char* piece, int length) {
            guarded(data, [&](XmlRun& run) {
                if (run.text.append(piece, length).size() > run.longestText) refuseLongCell(run.longestText);
                if (run.handlers.onText) run.handlers.onText({piece, static_cast<std::size_t>(length)});
            });
        });
        XML_SetStartDoctypeDeclHandler(parser, [](void* data, const char*, const char*, const char*, int) {
            guarded(data, [](XmlRun&) { refuseDamagedWorkbook("it declares a document type"); });
        });
    }
};

}  // namespace

std::string_view XmlAttributes::operator[](std::string_view name) const {
    for (const char** pair = m_pairs; *pair; pair += 2)
        if (localName(pair[0]) == name) return pair[1];
    return {};
}

std::size_t wholeNumber(std::string_view text, std::size_t otherwise) {
    std::from_chars(text.data(), text.data() + text.size(), otherwise);
    return otherwise;
}

std::optional<double> storedNumber(std::string_view text) {
    double value = 0;
    const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    return error == std::errc() && stop == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

ZipArchive::ZipArchive(std::string_view bytes, const TableLimits& limits)
    : m_zip(nullptr, zip_discard), m_limits(limits) {
    zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
    if (source) m_zip.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
    if (m_zip) return;
    zip_source_free(source);
    refuseDamagedWorkbook("it cannot be unpacked, and may have been cut short");
}

bool ZipArchive::has(const std::string& part) const {
    return zip_name_locate(m_zip.get(), part.c_str(), ZIP_FL_NOCASE) >= 0;
}

void ZipArchive::parse(const std::string& part, const XmlHandlers& handlers, const ReadProgress& progress) {
    zip_stat_t stated;
    if (zip_stat(m_zip.get(), part.c_str(), ZIP_FL_NOCASE, &stated) != 0) refuseDamagedWorkbook("a part is missing");
    if (stated.size > m_limits.unpackedBytes - m_unpacked) refuseLargeWorkbook(m_limits);
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(zip_fopen_index(m_zip.get(), stated.index, 0),
                                                                 zip_fclose);
    if (!file) refuseDamagedWorkbook("a part cannot be unpacked");
    const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(XML_ParserCreate(nullptr), XML_ParserFree);
    if (!parser) throw std::bad_alloc();
    XmlRun run{parser.get(), handlers, m_limits.cellBytes};
    run.listen();

    std::vector<char> chunk(xmlChunkBytes);
    for (std::uint64_t done = 0;;) {
        const zip_int64_t length = zip_fread(file.get(), chunk.data(), chunk.size());
        if (length < 0 || (done += length) > stated.size) refuseDamagedWorkbook("a part cannot be unpacked");
        const XML_Status status = XML_Parse(parser.get(), chunk.data(), static_cast<int>(length), length == 0);
        if (run.failure) std::rethrow_exception(run.failure);
        if (status != XML_STATUS_OK) refuseDamagedWorkbook("a part is not proper XML");
        if (length == 0) break;
        progress.report(static_cast<double>(done) / static_cast<double>(stated.size));
    }
    m_unpacked += stated.size;
}

bool ZipArchive::mentions(const std::string& part, std::string_view element, const ReadProgress& progress) {
    bool found = false;
    if (has(part))
        parse(part, {[&](std::string_view name, const XmlAttributes&) { found = found || name == element; }}, progress);
    return found;
}

void refuseLongCell(std::size_t mostBytes) {
    throw InputError(fmt::format("The workbook has too long a cell. The limit is {} bytes.", mostBytes));
}

void refuseLockedWorkbook() {
    throw InputError("The workbook is encrypted. Open it in a spreadsheet program, and save it without a password.");
}

void refuseDamagedWorkbook(std::string_view cause) {
    throw InputError(fmt::format("The workbook is damaged: {}. Save it again as .xlsx or CSV.", cause));
}

void refuseLargeWorkbook(const TableLimits& limits) {
    throw InputError(
        fmt::format("The workbook is too large when unpacked. The limit is {} bytes. Save the sheet as CSV.",
                    limits.unpackedBytes));
}

}  // namespace blockfit::reader
