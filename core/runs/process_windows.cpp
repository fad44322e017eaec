#ifdef _WIN32

#include "core/base/budget.h"
#include "core/runs/process.h"

#include <array>
#include <memory>
#include <mutex>

#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <windows.h>

namespace blockfit {
namespace {

using OwnedHandle = std::unique_ptr<void, decltype(&CloseHandle)>;

OwnedHandle ownedHandle(HANDLE handle = nullptr) {
    return {handle == INVALID_HANDLE_VALUE ? nullptr : handle, CloseHandle};
}

/// The inverse of CommandLineToArgvW: backslashes are doubled only before a quote.
std::wstring commandLineOf(std::span<const std::string> words) {
    std::wstring line;
    for (const std::string& word : words) {
        line += line.empty() ? L"\"" : L" \"";
        std::size_t backslashes = 0;
        for (const wchar_t letter : pathOfText(word).wstring()) {
            if (letter == L'"') line.append(backslashes + 1, L'\\');
            backslashes = letter == L'\\' ? backslashes + 1 : 0;
            line += letter;
        }
        line.append(backslashes, L'\\') += L'"';
    }
    return line;
}

/// Starts it within the job, with pipes from its two streams. Null if that fails.
OwnedHandle startInJob(HANDLE job, const std::filesystem::path& program, std::wstring line,
                       std::array<OwnedHandle, 2>& readEnds, DWORD& error) {
    constexpr DWORD pipeBytes = 1 << 16;
    static std::mutex spawning;  // or another run would inherit these pipes
    const std::scoped_lock lock(spawning);
    SECURITY_ATTRIBUTES inherited{sizeof inherited, nullptr, TRUE};
    std::array writeEnds{ownedHandle(), ownedHandle()};
    for (std::size_t i = 0; i < writeEnds.size(); ++i) {
        HANDLE readEnd = nullptr;
        HANDLE writeEnd = nullptr;
        if (!CreatePipe(&readEnd, &writeEnd, &inherited, pipeBytes)) {
            error = GetLastError();
            return ownedHandle();
        }
        SetHandleInformation(readEnd, HANDLE_FLAG_INHERIT, 0);
        readEnds[i].reset(readEnd);
        writeEnds[i].reset(writeEnd);
    }
    const OwnedHandle nothing =
        ownedHandle(CreateFileW(L"NUL", GENERIC_READ, FILE_SHARE_READ, &inherited, OPEN_EXISTING, 0, nullptr));
    STARTUPINFOW startup{};
    startup.cb = sizeof startup;
    startup.dwFlags = STARTF_USESTDHANDLES;
    startup.hStdInput = nothing.get();
    startup.hStdOutput = writeEnds[0].get();
    startup.hStdError = writeEnds[1].get();
    PROCESS_INFORMATION started{};
    if (!CreateProcessW(program.c_str(), line.data(), nullptr, nullptr, TRUE,
                        CREATE_SUSPENDED | CREATE_NEW_PROCESS_GROUP | CREATE_NO_WINDOW, nullptr, nullptr, &startup,
                        &started)) {
        error = GetLastError();
        return ownedHandle();
    }
    AssignProcessToJobObject(job, started.hProcess);
    ResumeThread(ownedHandle(started.hThread).get());
    return ownedHandle(started.hProcess);
}

void drainPipe(HANDLE pipe, std::string& tail) {
    DWORD count = 0;
    if (!PeekNamedPipe(pipe, nullptr, 0, nullptr, &count, nullptr) || count == 0) return;
    std::string bytes(count, '\0');
    if (ReadFile(pipe, bytes.data(), count, &count, nullptr)) appendToTail(tail, {bytes.data(), count});
}

}  // namespace

std::optional<std::filesystem::path> findProgram(const std::string& name) {
    std::array<wchar_t, 4096> found{};
    const DWORD length = SearchPathW(nullptr, pathOfText(name).c_str(), L".exe", static_cast<DWORD>(found.size()),
                                     found.data(), nullptr);
    return length > 0 && length < found.size() ? std::optional(std::filesystem::path(found.data())) : std::nullopt;
}

ProcessOutcome runProcess(const std::filesystem::path& program, std::span<const std::string> words, double seconds,
                          const std::stop_token& stop) {
    using enum ProcessOutcome::Ending;
    constexpr DWORD pollMilliseconds = 10;
    const OwnedHandle job = ownedHandle(CreateJobObjectW(nullptr, nullptr));
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
    limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE;
    SetInformationJobObject(job.get(), JobObjectExtendedLimitInformation, &limits, sizeof limits);
    std::array pipes{ownedHandle(), ownedHandle()};
    DWORD error = 0;
    const OwnedHandle child = startInJob(job.get(), program, commandLineOf(words), pipes, error);
    if (!child) return {.ending = NotStarted, .errors = std::system_category().message(static_cast<int>(error))};

    ProcessOutcome outcome;
    const Budget limit(seconds, stop);
    for (bool ended = false; !ended;) {
        ended = WaitForSingleObject(child.get(), pollMilliseconds) != WAIT_TIMEOUT;
        drainPipe(pipes[0].get(), outcome.output);
        drainPipe(pipes[1].get(), outcome.errors);
        if (!ended && limit.spent()) {
            outcome.ending = stop.stop_requested() ? Stopped : TimedOut;
            TerminateProcess(child.get(), 1);
            return outcome;
        }
    }
    DWORD code = 0;
    GetExitCodeProcess(child.get(), &code);
    outcome.code = static_cast<int>(code);
    return outcome;
}

}  // namespace blockfit

#endif
