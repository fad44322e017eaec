#pragma once

#include "core/problem/typed_expression.h"
#include "core/runs/simulator.h"

#include <cstdio>
#include <filesystem>
#include <memory>
#include <set>

namespace blockfit {

/// Why a point was chosen.
enum class RunPurpose : std::uint8_t {
    Start,   ///< The space-filling design.
    Repeat,  ///< Right beside an earlier run, to see whether the value is the same.
    Sweep,
    Doubt,
    Check
};

struct SimulatorRun {
    DesignPoint point;
    RunPurpose purpose = RunPurpose::Start;
    RunResult result;
    double seconds = 0;
};

/// Whose runs a log holds.
struct LogHeader {
    std::string simulator;
    std::vector<VariableRange> ranges;
    Fingerprint fingerprint;
};

struct LogContents {
    LogHeader header;
    /// Parts of the fingerprint that the runs themselves change, such as a file of output or a count of calls.
    std::set<std::string> ownState;
    std::vector<SimulatorRun> runs;  ///< In the order of their starts.
    bool finished = false;           ///< Whether the last search of them came to its end.

    /// The parts of the fingerprint, other than its own state, in which a simulator now differs.
    [[nodiscard]] std::vector<std::string> changesIn(const Fingerprint& now) const;
};

/// A write-ahead log in JSON Lines: a run is written as it starts, and again as it ends. So one that a crash cut short
/// still counts against the budget. One search at a time holds a file. Writing throws WriteError.
class RunLog {
public:
    /// It keeps the runs in memory alone.
    explicit RunLog(LogHeader header = {}) : m_contents{std::move(header)} {}
    [[nodiscard]] static RunLog create(const std::filesystem::path& folder, LogHeader header);
    /// Throws InputError if it is no log of runs, or another search holds it.
    [[nodiscard]] static RunLog open(const std::filesystem::path& file);
    /// The files in a folder that may be of this simulator and these ranges, from the latest.
    [[nodiscard]] static std::vector<std::filesystem::path> filesOf(const std::filesystem::path& folder,
                                                                    const LogHeader& header);

    [[nodiscard]] const LogContents& contents() const { return m_contents; }
    /// Empty if there is none.
    [[nodiscard]] const std::filesystem::path& file() const { return m_path; }

    /// Returns the run's index.
    std::size_t start(DesignPoint point, RunPurpose purpose);
    void end(std::size_t run, RunResult result, double seconds);
    void addOwnState(std::span<const std::string> parts);
    /// From here on, the runs are those of this version of the simulator.
    void setFingerprint(Fingerprint fingerprint);
    void finish();

private:
    void write(const std::string& line, bool durably = false);

    LogContents m_contents;
    std::filesystem::path m_path;
    std::shared_ptr<std::FILE> m_file;
};

/// The user's folder for the state of programs, and in it blockfit/runs.
[[nodiscard]] std::filesystem::path usualRunFolder();

}  // namespace blockfit
