#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <stdexcept>
#include <string>

namespace blockfit {

/// A file could not be written. what() is a whole message for the user: which file, why, and what became of it.
class WriteError : public std::runtime_error {
public:
    WriteError(const std::filesystem::path& path, const std::string& cause);
};

/// Writes a file whole or not at all: a full disk or a kill half-way leaves the old file as it was. A symbolic link is
/// followed, the old file's permissions are kept, and a pipe or device is written to directly. Throws WriteError.
void writeFileAtomically(const std::filesystem::path& path, std::string_view contents);
/// The same for contents too large to hold twice. An exception from `write` also leaves the old file.
void writeFileAtomically(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write);

/// Throws the WriteError that writing would, as far as that can be told beforehand. It changes nothing.
void checkWritable(const std::filesystem::path& path);

/// A path in UTF-8, for messages.
[[nodiscard]] std::string pathText(const std::filesystem::path& path);

}  // namespace blockfit
