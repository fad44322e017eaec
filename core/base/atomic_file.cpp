#include "core/base/atomic_file.h"

#include "core/base/unfinished_files.h"

#include <fmt/format.h>

#include <cerrno>
#include <charconv>
#include <cstdio>
#include <fstream>
#include <random>
#include <tuple>
#include <utility>

#ifndef _WIN32
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#endif
#ifdef __linux__
#include <linux/limits.h>
#include <sys/xattr.h>
#endif

namespace blockfit {
namespace {

namespace fs = std::filesystem;

std::string lastSystemError() {
    return errno == 0 ? "the write failed" : std::generic_category().message(errno);
}

std::string writeMessage(const fs::path& path, const std::string& cause) {
    return fmt::format("Cannot write {}: {}.{}", pathText(path), cause,
                       wouldReplace(path) ? " The existing file is unchanged." : "");
}

bool isInDescriptorFolder(const fs::path& path) {
    std::error_code ignored;
    const fs::path folder = fs::canonical(path.parent_path() / ".", ignored);
    return folder.filename() == "fd" && (folder == "/dev/fd" || folder.string().starts_with("/proc/"));
}

/// Where a chain of symbolic links ends, whether or not a file is there yet. /dev/stdout leads to a descriptor's link,
/// and no further: the file behind that is open, and may be a log that is being added to.
fs::path linkTarget(fs::path path) {
    constexpr int mostLinks = 40;
    std::error_code ignored;
    for (int i = 0; i < mostLinks && fs::is_symlink(path, ignored) && !isInDescriptorFolder(path); ++i)
        path = path.parent_path() / fs::read_symlink(path, ignored);
    return path;
}

/// A pipe, a device or an open descriptor, which is written to and never replaced.
bool isStream(const fs::path& path) {
    std::error_code ignored;
    return fs::is_other(path, ignored) || isInDescriptorFolder(linkTarget(path));
}

/// Null if it cannot be opened.
std::FILE* openStream(const fs::path& path) {
    const fs::path target = linkTarget(path);
#ifndef _WIN32
    // Our own descriptor is shared, not opened anew, so that what the shell writes next comes after our text.
    std::error_code ignored;
    const std::string name = target.filename().string();
    int descriptor = -1;
    if (fs::canonical(target.parent_path() / ".", ignored) == fs::canonical("/dev/fd", ignored) &&
        std::from_chars(name.data(), name.data() + name.size(), descriptor).ptr == name.data() + name.size()) {
        const int copy = ::fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
        std::FILE* file = copy < 0 ? nullptr : ::fdopen(copy, "wb");
        if (file == nullptr && copy >= 0) ::close(copy);
        return file;
    }
#endif
    return std::fopen(target.string().c_str(), "ab");
}

/// The standard streams do not give up their descriptors, which syncing and setting the owner need.
class OpenFile : private std::streambuf {
public:
    /// `file` is null if opening has just failed.
    OpenFile(std::FILE* file, fs::path shownAs) : m_file(file), m_shownAs(std::move(shownAs)) {
        if (file == nullptr)
            throw WriteError(m_shownAs, errno == ENOENT ? "its folder does not exist" : lastSystemError());
    }
    OpenFile(const OpenFile&) = delete;
    OpenFile& operator=(const OpenFile&) = delete;
    ~OpenFile() override {
        if (m_file != nullptr) std::fclose(m_file);
    }

    [[nodiscard]] std::FILE* file() const { return m_file; }

    void fill(const std::function<void(std::ostream&)>& write) {
        std::ostream out(this);
        errno = 0;
        write(out);
        if (!out.flush()) throw WriteError(m_shownAs, lastSystemError());
    }
    void close() {
        if (std::fclose(std::exchange(m_file, nullptr)) != 0) throw WriteError(m_shownAs, lastSystemError());
    }

private:
    std::streamsize xsputn(const char* text, std::streamsize size) override {
        return static_cast<std::streamsize>(std::fwrite(text, 1, size, m_file));
    }
    int overflow(int c) override { return c == EOF ? 0 : std::fputc(c, m_file); }
    int sync() override { return std::fflush(m_file); }

    std::FILE* m_file;
    fs::path m_shownAs;
};

#ifndef _WIN32
/// Waits until a file or folder is on the disk, so that a power cut cannot keep the new name and lose the contents.
bool reachesDisk(int descriptor) {
    return ::fsync(descriptor) == 0 || errno == EINVAL || errno == ENOTSUP;
}

/// Only root may give a file away, but any member may keep its group.
void copyAccess(const fs::path& old, int descriptor) {
    struct stat status {};
    if (::stat(old.c_str(), &status) != 0) return;
    if (::fchown(descriptor, status.st_uid, status.st_gid) != 0)
        std::ignore = ::fchown(descriptor, static_cast<uid_t>(-1), status.st_gid);
    ::fchmod(descriptor, status.st_mode & ~S_IFMT);
#ifdef __linux__
    constexpr const char* accessList = "system.posix_acl_access";
    std::string list(XATTR_SIZE_MAX, '\0');
    const ssize_t size = ::getxattr(old.c_str(), accessList, list.data(), list.size());
    if (size > 0) ::fsetxattr(descriptor, accessList, list.data(), size, 0);
#endif
}
#endif

fs::path replaceableTarget(const fs::path& path) {
    std::error_code error;
    fs::path target = linkTarget(path);
    const fs::file_status old = fs::status(target, error);
    if (error == std::errc::too_many_symbolic_link_levels || error == std::errc::filename_too_long)
        throw WriteError(path, error.message());
    if (fs::is_directory(old) || !target.has_filename()) throw WriteError(path, "it is not a file's name");
    // Renaming would replace even a read-only file.
    if (fs::exists(old) && !std::ofstream(target, std::ios::app)) throw WriteError(path, lastSystemError());
    return target;
}

fs::path temporaryBeside(const fs::path& target) {
    std::random_device random;
    return target.parent_path() / fmt::format(".blockfit-{:08x}{:08x}.tmp", random(), random());
}

/// A new file beside the real one, which it replaces in one step or not at all.
class Replacement {
public:
    explicit Replacement(const fs::path& path)
        : m_path(path), m_target(replaceableTarget(path)), m_temporary(temporaryBeside(m_target)),
          m_file(std::fopen(m_temporary.path().string().c_str(), "wbx"), path) {}

    void commit(const std::function<void(std::ostream&)>& write) {
#ifndef _WIN32
        copyAccess(m_target, ::fileno(m_file.file()));
#endif
        m_file.fill(write);
#ifndef _WIN32
        if (!reachesDisk(::fileno(m_file.file()))) throw WriteError(m_path, lastSystemError());
#endif
        m_file.close();
        std::error_code error;
        fs::rename(m_temporary.path(), m_target, error);
        if (error) throw WriteError(m_path, error.message());
#ifndef _WIN32
        const int folder = ::open((m_target.parent_path() / ".").c_str(), O_RDONLY | O_CLOEXEC);
        if (folder < 0) return;
        reachesDisk(folder);
        ::close(folder);
#endif
    }

private:
    fs::path m_path;
    fs::path m_target;
    UnfinishedFile m_temporary;
    OpenFile m_file;
};

}  // namespace

WriteError::WriteError(const fs::path& path, const std::string& cause)
    : std::runtime_error(writeMessage(path, cause)) {}

void writeFileAtomically(const fs::path& path, std::string_view contents) {
    writeFileAtomically(path, [contents](std::ostream& out) { out << contents; });
}

void writeFileAtomically(const fs::path& path, const std::function<void(std::ostream&)>& write) {
    if (!isStream(path)) return Replacement(path).commit(write);
    OpenFile stream(openStream(path), path);
    stream.fill(write);
    stream.close();
}

bool wouldReplace(const fs::path& path) {
    std::error_code ignored;
    return fs::is_regular_file(path, ignored) && !isStream(path);
}

void checkDestination(const fs::path& path, std::span<const fs::path> inputs) {
    std::error_code ignored;
    for (const fs::path& input : inputs)
        if (fs::is_regular_file(input, ignored) && fs::equivalent(input, path, ignored))
            throw WriteError(path, "that would destroy the input. Choose another name");
    if (!isStream(path)) const Replacement trial(path);
}

std::string pathText(const fs::path& path) {
    const std::u8string text = path.u8string();
    return {text.begin(), text.end()};
}

}  // namespace blockfit
