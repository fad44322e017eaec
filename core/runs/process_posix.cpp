#ifndef _WIN32

#include "core/base/budget.h"
#include "core/runs/process.h"

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <mutex>
#include <sstream>
#include <utility>
#include <vector>

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __APPLE__
#include <crt_externs.h>
#define environ (*_NSGetEnviron())
#endif

namespace blockfit {
namespace {

/// Takes one of a child's streams.
class StreamPipe {
public:
    StreamPipe() = default;
    StreamPipe(const StreamPipe&) = delete;
    StreamPipe& operator=(const StreamPipe&) = delete;
    ~StreamPipe() {
        for (int& end : m_ends) closeEnd(end);
    }

    [[nodiscard]] bool open() {
        return ::pipe(m_ends.data()) == 0 && ::fcntl(m_ends[0], F_SETFD, FD_CLOEXEC) == 0 &&
               ::fcntl(m_ends[1], F_SETFD, FD_CLOEXEC) == 0 && ::fcntl(m_ends[0], F_SETFL, O_NONBLOCK) == 0;
    }
    [[nodiscard]] int readEnd() const { return m_ends[0]; }
    [[nodiscard]] int writeEnd() const { return m_ends[1]; }
    void closeWriteEnd() { closeEnd(m_ends[1]); }

    /// Reads what is waiting, but not for ever from a program that never stops printing.
    void drainInto(std::string& tail) {
        constexpr int mostReads = 64;
        std::array<char, 16384> buffer{};
        for (int i = 0; i < mostReads && m_ends[0] >= 0; ++i) {
            const ssize_t count = ::read(m_ends[0], buffer.data(), buffer.size());
            if (count == 0) closeEnd(m_ends[0]);
            if (count <= 0) return;
            appendToTail(tail, {buffer.data(), static_cast<std::size_t>(count)});
        }
    }

private:
    static void closeEnd(int& end) {
        if (end >= 0) ::close(std::exchange(end, -1));
    }

    std::array<int, 2> m_ends{-1, -1};
};

/// The leader of a new process group. Returns an errno, or 0.
int spawnLeader(pid_t& child, const std::filesystem::path& program, std::vector<std::string> words, StreamPipe& output,
                StreamPipe& errors) {
    // macOS has no pipe2(), so another run could inherit a pipe before it is marked close-on-exec.
    static std::mutex spawning;
    const std::scoped_lock lock(spawning);
    if (!output.open() || !errors.open()) return errno;

    posix_spawn_file_actions_t streams;
    posix_spawn_file_actions_init(&streams);
    posix_spawn_file_actions_adddup2(&streams, output.writeEnd(), STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&streams, errors.writeEnd(), STDERR_FILENO);
    posix_spawn_file_actions_addopen(&streams, STDIN_FILENO, "/dev/null", O_RDONLY, 0);

    // Signals that the host blocks or ignores would stay so in the program.
    sigset_t none;
    sigset_t usual;
    sigemptyset(&none);
    sigemptyset(&usual);
    for (const int number : {SIGPIPE, SIGXFSZ, SIGTERM}) sigaddset(&usual, number);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setsigdefault(&attributes, &usual);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);

    std::vector<char*> arguments(words.size() + 1);
    for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();
    const int error = posix_spawn(&child, program.c_str(), &streams, &attributes, arguments.data(), environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&streams);
    output.closeWriteEnd();
    errors.closeWriteEnd();
    return error;
}

/// It leaves the child unreaped, so that no other process can be given the number of its group.
bool hasEnded(pid_t child) {
    siginfo_t info{};
    return ::waitid(P_PID, child, &info, WEXITED | WNOHANG | WNOWAIT) == 0 ? info.si_pid != 0 : errno != EINTR;
}

}  // namespace

std::optional<std::filesystem::path> findProgram(const std::string& name) {
    std::error_code ignored;
    if (name.find('/') != std::string::npos)
        return std::filesystem::is_regular_file(name, ignored) ? std::optional(std::filesystem::path(name))
                                                               : std::nullopt;
    const char* path = std::getenv("PATH");
    std::istringstream folders(path != nullptr ? path : "/usr/bin:/bin");
    for (std::string folder; std::getline(folders, folder, ':');) {
        std::filesystem::path file = std::filesystem::path(folder) / name;
        if (std::filesystem::is_regular_file(file, ignored) && ::access(file.c_str(), X_OK) == 0) return file;
    }
    return std::nullopt;
}

ProcessOutcome runProcess(const std::filesystem::path& program, std::span<const std::string> words, double seconds,
                          const std::stop_token& stop) {
    using enum ProcessOutcome::Ending;
    constexpr int pollMilliseconds = 20;
    constexpr double secondsOfGrace = 0.8;  // for a launcher such as srun to cancel its job
    ProcessOutcome outcome;
    StreamPipe output;
    StreamPipe errors;
    pid_t child = 0;
    if (const int error = spawnLeader(child, program, {words.begin(), words.end()}, output, errors); error != 0)
        return {.ending = NotStarted, .errors = std::generic_category().message(error)};

    const auto readUntilEnd = [&](const Budget& limit) {
        for (bool ended = false; !ended;) {
            if (limit.spent()) return hasEnded(child);
            std::array<pollfd, 2> streams{{{output.readEnd(), POLLIN, 0}, {errors.readEnd(), POLLIN, 0}}};
            const bool closed = output.readEnd() < 0 && errors.readEnd() < 0;
            ::poll(streams.data(), streams.size(), closed ? 1 : pollMilliseconds);
            output.drainInto(outcome.output);
            errors.drainInto(outcome.errors);
            ended = hasEnded(child);
        }
        return true;
    };
    if (!readUntilEnd(Budget(seconds, stop))) {
        outcome.ending = stop.stop_requested() ? Stopped : TimedOut;
        ::kill(-child, SIGTERM);
        readUntilEnd(Budget(secondsOfGrace));
    }
    ::kill(-child, SIGKILL);
    int status = 0;
    while (::waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    output.drainInto(outcome.output);
    errors.drainInto(outcome.errors);
    if (outcome.ending == Exited && WIFSIGNALED(status)) outcome.ending = Signalled;
    outcome.code = WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status);
    return outcome;
}

}  // namespace blockfit

#endif
