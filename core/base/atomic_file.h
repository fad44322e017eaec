#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <span>
#include <stdexcept>
#include <string>

namespace blockfit {

/// A file could not be written. what() is a whole message for the user: which file, why, and what became of it.
class WriteError : public std::runtime_error {
public:
    WriteError(const std::filesystem::path& path, const std::string& cause);
};

/// Writes a file whole or not at all: a full disk or a kill half-way leaves the old file as it was. A symbolic link is
/// followed, and the old file's permissions and owner are kept where the system allows. A pipe, a device or an open
/// descriptor such as /dev/stdout is written to directly. Throws WriteError.
void writeFileAtomically(const std::filesystem::path& path, std::string_view contents);
/// The same for contents too large to hold twice. An exception from `write` also leaves the old file.
void writeFileAtomically(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write);

/// Whether writing here would take the place of an existing file.
[[nodiscard]] bool wouldReplace(const std::filesystem::path& path);

/// Throws a WriteError if `path` is one of `inputs` under any name, or if it can be told beforehand that writing would
/// fail. It changes nothing.
void checkDestination(const std::filesystem::path& path, std::span<const std::filesystem::path> inputs = {});

/// A path in UTF-8, for messages.
[[nodiscard]] std::string pathText(const std::filesystem::path& path);

}  // namespace blockfit
