#include "core/runs/run_log.h"

#include "core/base/atomic_file.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>
#include <fstream>

#ifdef _WIN32
#include <io.h>
#include <share.h>
#else
#include <sys/file.h>
#include <unistd.h>
#endif

namespace blockfit {
namespace {

using LogLine = nlohmann::ordered_json;

constexpr int logFormat = 1;
constexpr std::array<std::string_view, 5> purposeWords = {"start", "repeat", "sweep", "doubt", "check"};
constexpr std::array<std::string_view, 4> resultWords = {"interrupted", "value", "undefined", "failed"};

template <typename Enum>
Enum enumNamed(std::span<const std::string_view> words, const LogLine& word) {
    const auto found = std::ranges::find(words, word.get<std::string>());
    if (found == words.end()) throw std::out_of_range("unknown word");
    return static_cast<Enum>(found - words.begin());
}

std::string textOfLine(const LogLine& line) {
    return line.dump(-1, ' ', false, LogLine::error_handler_t::replace);
}

LogLine identityOf(const LogHeader& header) {
    LogLine line{{"blockfit_runs", logFormat}, {"simulator", header.simulator}, {"variables", LogLine::array()}};
    for (const VariableRange& range : header.ranges)
        line["variables"].push_back({{"name", range.name}, {"min", range.min}, {"max", range.max}});
    return line;
}

std::string logStem(const LogHeader& header) {
    return digestOf(textOfLine(identityOf(header))) + "-";
}

/// Null if it cannot be opened, or is held. The programs that are run do not inherit it.
std::shared_ptr<std::FILE> heldFile(const std::filesystem::path& path, bool isNew) {
#ifdef _WIN32
    std::FILE* file = _wfsopen(path.c_str(), isNew ? L"wbxN" : L"abN", _SH_DENYWR);
#else
    std::FILE* file = std::fopen(path.c_str(), isNew ? "wxe" : "ae");
    // A cluster's file system may have no locks at all.
    if (file != nullptr && ::flock(fileno(file), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK && !isNew) {
        std::fclose(file);
        return nullptr;
    }
#endif
    if (file == nullptr) return nullptr;
    return {file, [](std::FILE* open) { std::fclose(open); }};
}

LogHeader headerOfLine(const LogLine& line) {
    if (line.at("blockfit_runs") != logFormat) throw std::out_of_range("another format");
    LogHeader header{line.at("simulator"), {}, line.at("fingerprint").get<Fingerprint>()};
    for (const LogLine& range : line.at("variables"))
        header.ranges.push_back({range.at("name"), range.at("min"), range.at("max")});
    return header;
}

void readLogLine(const LogLine& line, LogContents& contents) {
    contents.finished = line.contains("finished");
    if (line.contains("own_state")) contents.ownState.merge(line["own_state"].get<std::set<std::string>>());
    if (line.contains("fingerprint")) contents.header.fingerprint = line["fingerprint"].get<Fingerprint>();
    if (line.contains("start")) {
        contents.runs.push_back({line.at("point"), enumNamed<RunPurpose>(purposeWords, line.at("purpose"))});
        if (line["start"] != contents.runs.size() || contents.runs.back().point.size() != contents.header.ranges.size())
            throw std::out_of_range("a run out of place");
    }
    if (line.contains("end")) {
        SimulatorRun& run = contents.runs.at(line["end"].get<std::size_t>() - 1);
        run.result.kind = enumNamed<RunResult::Kind>(resultWords, line.at("result"));
        if (run.result.hasValue()) run.result.value = line.at("value");
        run.result.message = line.value("message", "");
        run.seconds = line.at("seconds");
    }
}

}  // namespace

std::vector<std::string> LogContents::changesIn(const Fingerprint& now) const {
    Fingerprint differing;
    std::ranges::set_symmetric_difference(header.fingerprint, now, std::inserter(differing, differing.end()));
    std::vector<std::string> parts;
    for (const auto& part : differing)
        if (!ownState.contains(part.first)) parts.push_back(part.first);
    return parts;
}

RunLog RunLog::create(const std::filesystem::path& folder, LogHeader header) {
    std::error_code error;
    // Commands and their messages are the user's own business.
    if (create_directories(folder, error)) permissions(folder, std::filesystem::perms::owner_all, error);
    RunLog log(std::move(header));
    const std::string stem = logStem(log.m_contents.header);
    for (std::size_t number = filesOf(folder, log.m_contents.header).size() + 1; !log.m_file; ++number) {
        log.m_path = folder / fmt::format("{}{}.jsonl", stem, number);
        log.m_file = heldFile(log.m_path, true);
        if (!log.m_file && errno != EEXIST) throw WriteError(log.m_path, std::generic_category().message(errno));
    }
    LogLine line = identityOf(log.m_contents.header);
    line["fingerprint"] = log.m_contents.header.fingerprint;
    log.write(textOfLine(line));
    return log;
}

RunLog RunLog::open(const std::filesystem::path& file) {
    std::error_code ignored;
    if (!is_regular_file(file, ignored)) throw InputError(fmt::format("There is no file {}.", pathText(file)));
    RunLog log;
    log.m_path = file;
    log.m_file = heldFile(file, false);
    if (!log.m_file) throw InputError(pathText(file) + " is in use by another search, or cannot be written.");
    std::ifstream in(file, std::ios::binary);
    std::size_t number = 1;
    bool isTorn = false;
    try {
        std::string text;
        std::getline(in, text);
        log.m_contents.header = headerOfLine(LogLine::parse(text));
        for (isTorn = in.eof(); ++number, std::getline(in, text); isTorn = in.eof())
            if (const LogLine line = LogLine::parse(text, nullptr, false); line.is_object())  // else a crash tore it
                readLogLine(line, log.m_contents);
    } catch (const std::exception&) {
        throw InputError(number == 1 ? pathText(file) + " is not a log of runs."
                                     : fmt::format("Line {} of {} is damaged.", number, pathText(file)));
    }
    if (isTorn) log.write("");
    return log;
}

std::vector<std::filesystem::path> RunLog::filesOf(const std::filesystem::path& folder, const LogHeader& header) {
    const std::string stem = logStem(header);
    std::error_code ignored;
    std::vector<std::pair<std::filesystem::file_time_type, std::filesystem::path>> dated;
    for (const std::filesystem::directory_entry& entry : std::filesystem::directory_iterator(folder, ignored))
        if (pathText(entry.path().filename()).starts_with(stem))
            dated.emplace_back(entry.last_write_time(ignored), entry.path());
    std::ranges::sort(dated, std::greater());
    std::vector<std::filesystem::path> files(dated.size());
    std::ranges::transform(dated, files.begin(), [](const auto& each) { return each.second; });
    return files;
}

std::size_t RunLog::start(DesignPoint point, RunPurpose purpose) {
    write(textOfLine({{"start", m_contents.runs.size() + 1},
                      {"point", point},
                      {"purpose", purposeWords[static_cast<std::size_t>(purpose)]}}));
    m_contents.runs.push_back({std::move(point), purpose});
    return m_contents.runs.size() - 1;
}

void RunLog::end(std::size_t run, RunResult result, double seconds) {
    constexpr double worthSyncing = 0.1;  // a quicker run is cheaper to repeat than to protect from a power cut
    LogLine line{{"end", run + 1}, {"result", resultWords[static_cast<std::size_t>(result.kind)]}};
    if (result.hasValue()) line["value"] = result.value;
    if (!result.message.empty()) line["message"] = result.message;
    line["seconds"] = static_cast<float>(seconds);
    m_contents.runs[run].result = std::move(result);
    m_contents.runs[run].seconds = seconds;
    write(textOfLine(line), seconds > worthSyncing);
}

void RunLog::addOwnState(std::span<const std::string> parts) {
    if (parts.empty()) return;
    m_contents.ownState.insert(parts.begin(), parts.end());
    write(textOfLine({{"own_state", std::vector(parts.begin(), parts.end())}}));
}

void RunLog::setFingerprint(Fingerprint fingerprint) {
    m_contents.header.fingerprint = std::move(fingerprint);
    write(textOfLine({{"fingerprint", m_contents.header.fingerprint}}));
}

void RunLog::finish() {
    write(textOfLine({{"finished", true}}));
}

void RunLog::write(const std::string& line, bool durably) {
    if (!m_file) return;
    if (std::fputs((line + '\n').c_str(), m_file.get()) < 0 || std::fflush(m_file.get()) != 0)
        throw WriteError(m_path, std::generic_category().message(errno));
#ifdef _WIN32
    if (durably) _commit(_fileno(m_file.get()));
#else
    if (durably) ::fsync(fileno(m_file.get()));
#endif
}

std::filesystem::path usualRunFolder() {
#ifdef __APPLE__
    constexpr const char* belowHome = "Library/Application Support/blockfit";
#else
    constexpr const char* belowHome = ".local/state/blockfit";
#endif
    for (const auto& [variable, below] : {std::pair("XDG_STATE_HOME", "blockfit"),
                                          {"LOCALAPPDATA", "blockfit"},
                                          std::pair<const char*, const char*>("HOME", belowHome)})
        if (const char* folder = std::getenv(variable); folder != nullptr && *folder != '\0')
            return std::filesystem::path(folder) / below / "runs";
    return "blockfit-runs";
}

}  // namespace blockfit
