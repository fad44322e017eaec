#pragma once

#include <filesystem>

namespace blockfit {

/// A temporary file's name. The file is removed when this goes, or before endBySignal() ends the program.
class UnfinishedFile {
public:
    /// Make this before the file, so that no signal falls between the two.
    explicit UnfinishedFile(std::filesystem::path path);
    UnfinishedFile(const UnfinishedFile&) = delete;
    UnfinishedFile& operator=(const UnfinishedFile&) = delete;
    ~UnfinishedFile();

    [[nodiscard]] const std::filesystem::path& path() const { return m_path; }

private:
    std::filesystem::path m_path;
    std::size_t m_slot;
};

/// Removes the unfinished files, and lets the signal end the program. It is safe as a signal handler.
void endBySignal(int number);

/// Makes endBySignal() the handler of Ctrl-C and the other signals that ask a program to end, unless they are ignored.
/// A limit on file size then fails the write, as a full disk does. For main(): a library leaves signals to its host.
void protectFilesFromSignals();

}  // namespace blockfit
