#pragma once

#include <zip.h>

#include <map>
#include <string>

namespace blockfit::testing {

using ZipParts = std::map<std::string, std::string>;

/// A zip archive of these files, in memory.
inline std::string zipBytes(const ZipParts& parts, int compression = ZIP_CM_STORE) {
    zip_source_t* buffer = zip_source_buffer_create(nullptr, 0, 0, nullptr);
    zip_t* archive = zip_open_from_source(buffer, ZIP_TRUNCATE, nullptr);
    zip_source_keep(buffer);
    for (const auto& [name, content] : parts) {
        zip_source_t* source = zip_source_buffer(archive, content.data(), content.size(), 0);
        zip_set_file_compression(archive, zip_file_add(archive, name.c_str(), source, 0), compression, 1);
    }
    zip_close(archive);
    zip_source_open(buffer);
    zip_source_seek(buffer, 0, SEEK_END);
    std::string bytes(zip_source_tell(buffer), '\0');
    zip_source_seek(buffer, 0, SEEK_SET);
    zip_source_read(buffer, bytes.data(), bytes.size());
    zip_source_close(buffer);
    zip_source_free(buffer);
    return bytes;
}

}  // namespace blockfit::testing
