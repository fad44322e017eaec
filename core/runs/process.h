#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <stop_token>
#include <string>

namespace blockfit {

struct ProcessOutcome {
    enum class Ending { Exited, Signalled, TimedOut, Stopped, NotStarted };

    Ending ending = Ending::Exited;
    int code = 0;        ///< The exit status, or the signal.
    std::string output;  ///< The last few kilobytes of each stream.
    std::string errors;  ///< Or why it could not be started.
};

/// The file that a program's name stands for: a path, or a name on PATH.
[[nodiscard]] std::optional<std::filesystem::path> findProgram(const std::string& name);

/// Starts a program with no shell and an empty standard input, and waits for it. `words` are its name and arguments.
/// However it ends, what it started ends too: its process group, or on Windows its job. Any thread may call.
[[nodiscard]] ProcessOutcome runProcess(const std::filesystem::path& program, std::span<const std::string> words,
                                        double seconds, const std::stop_token& stop);

/// From UTF-8: the inverse of pathText().
[[nodiscard]] inline std::filesystem::path pathOfText(std::string_view text) {
    return std::u8string(text.begin(), text.end());
}

/// Adds to what a stream has given, of which only the end is kept.
inline void appendToTail(std::string& tail, std::string_view more) {
    constexpr std::size_t kept = 8192;
    tail += more;
    if (tail.size() > 2 * kept) tail.erase(0, tail.size() - kept);
}

}  // namespace blockfit
