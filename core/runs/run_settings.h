#pragma once

#include <cstddef>
#include <optional>
#include <string>

namespace blockfit {

/// How a simulator may be run, and where its runs are kept.
struct RunSettings {
    static constexpr int fewestCalls = 3;
    static constexpr int usualCalls = 200;
    static constexpr int mostCalls = 10'000'000;

    std::optional<std::size_t> maxCalls;  ///< It counts the runs of a resumed log too.
    std::size_t firstCalls = 0;           ///< Of the space-filling start. 0 goes by the number of inputs.
    std::optional<double> seconds;        ///< The time limit of each run of a command. See Runner for the default.
    std::string folder;                   ///< Of the logs. Empty is usualRunFolder(), and "none" keeps no log.
    /// A log to go on with, whatever has changed in the simulator. Empty takes the latest that is still good, and
    /// "none" starts afresh.
    std::string resume;

    [[nodiscard]] std::size_t budget() const { return maxCalls.value_or(firstCalls + usualCalls); }
    bool operator==(const RunSettings&) const = default;
};

/// A program to run once for each point.
struct Command {
    std::string line;  ///< As typed: "solver --re {Re}". Empty if there is none.
    RunSettings settings;

    bool operator==(const Command&) const = default;
};

}  // namespace blockfit
