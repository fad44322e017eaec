#include "core/base/atomic_file.h"

#include <fmt/format.h>

#include <cerrno>
#include <fstream>
#include <random>

#ifndef _WIN32
#include <fcntl.h>
#include <unistd.h>
#endif

namespace blockfit {
namespace {

namespace fs = std::filesystem;

std::string lastSystemError() {
    return errno == 0 ? "the write failed" : std::generic_category().message(errno);
}

std::string writeMessage(const fs::path& path, const std::string& cause) {
    std::error_code ignored;
    return fmt::format("Cannot write {}: {}.{}", pathText(path), cause,
                       fs::is_regular_file(path, ignored) ? " The existing file is unchanged." : "");
}

/// Where a chain of symbolic links ends, whether or not a file is there yet.
fs::path linkTarget(fs::path path) {
    constexpr int mostLinks = 40;
    std::error_code ignored;
    for (int i = 0; i < mostLinks && fs::is_symlink(path, ignored); ++i)
        path = path.parent_path() / fs::read_symlink(path, ignored);
    return path;
}

/// Waits until a file or folder is on the disk, so that a power cut cannot keep the new name and lose the contents.
bool reachesDisk([[maybe_unused]] const fs::path& path) {
#ifndef _WIN32
    const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) return true;
    const bool synced = ::fsync(descriptor) == 0 || errno == EINVAL || errno == ENOTSUP;
    ::close(descriptor);
    return synced;
#else
    return true;
#endif
}

bool isPipeOrDevice(const fs::path& path) {
    std::error_code ignored;
    return fs::is_other(path, ignored);
}

/// A new file beside the real one, which it replaces in one step or not at all.
class Replacement {
public:
    explicit Replacement(const fs::path& path) : m_path(path), m_target(linkTarget(path)) {
        std::error_code ignored;
        const fs::file_status old = fs::status(m_target, ignored);
        if (fs::is_directory(old) || !m_target.has_filename()) throw WriteError(path, "it is not a file's name");
        // Renaming would replace even a read-only file.
        if (fs::exists(old) && !std::ofstream(m_target, std::ios::app)) throw WriteError(path, lastSystemError());
        std::random_device random;
        m_temporary = m_target.parent_path() / fmt::format(".blockfit-{:08x}{:08x}.tmp", random(), random());
        m_stream.open(m_temporary, std::ios::binary);
        if (!m_stream) throw WriteError(path, errno == ENOENT ? "its folder does not exist" : lastSystemError());
        if (fs::exists(old)) fs::permissions(m_temporary, old.permissions(), ignored);
    }
    Replacement(const Replacement&) = delete;
    Replacement& operator=(const Replacement&) = delete;
    ~Replacement() {
        m_stream.close();
        std::error_code ignored;
        fs::remove(m_temporary, ignored);
    }

    std::ostream& stream() { return m_stream; }

    void commit() {
        m_stream.close();
        if (!m_stream || !reachesDisk(m_temporary)) throw WriteError(m_path, lastSystemError());
        std::error_code error;
        fs::rename(m_temporary, m_target, error);
        if (error) throw WriteError(m_path, error.message());
        reachesDisk(m_target.parent_path() / ".");
    }

private:
    fs::path m_path;
    fs::path m_target;
    fs::path m_temporary;
    std::ofstream m_stream;
};

}  // namespace

WriteError::WriteError(const fs::path& path, const std::string& cause)
    : std::runtime_error(writeMessage(path, cause)) {}

void writeFileAtomically(const fs::path& path, std::string_view contents) {
    writeFileAtomically(path, [contents](std::ostream& out) { out << contents; });
}

void writeFileAtomically(const fs::path& path, const std::function<void(std::ostream&)>& write) {
    if (isPipeOrDevice(path)) {
        std::ofstream out(path, std::ios::binary);
        if (out) write(out);
        if (!out.flush()) throw WriteError(path, lastSystemError());
        return;
    }
    Replacement replacement(path);
    errno = 0;
    write(replacement.stream());
    replacement.commit();
}

void checkWritable(const fs::path& path) {
    if (!isPipeOrDevice(path)) const Replacement trial(path);
}

std::string pathText(const fs::path& path) {
    const std::u8string text = path.u8string();
    return {text.begin(), text.end()};
}

}  // namespace blockfit
