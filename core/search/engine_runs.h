#pragma once

#include "core/engines/engine.h"
#include "core/score/archive.h"
#include "core/search/options.h"

namespace blockfit {

/// An engine with its name for the user.
struct NamedEngine {
    Engine search = nullptr;
    const char* name = "";
};

/// What the automatic choice falls back on. See docs/benchmarks.md.
constexpr EngineChoice bestTreeEngine = EngineChoice::Abcp;

/// The engine that a choice names. Auto stands for multigene GP, the best of them on a whole function.
[[nodiscard]] NamedEngine engineFor(EngineChoice choice);

/// What a run of an engine needs besides its rows.
struct EngineRun {
    NamedEngine engine;
    std::uint64_t seed = 1;
    std::uint64_t effort = 0;
    std::function<void(const Proposal&)> onImprovement;
};

/// Runs an engine on some of an archive's rows, and returns its front as offers.
[[nodiscard]] std::vector<Offer> offersFrom(const EngineRun& run, const Archive& archive, const SearchOptions& options,
                                            Budget& budget);

/// Two runs side by side, whatever the number of threads, so that they cannot change the result.
[[nodiscard]] std::vector<Offer> offersFromTwoRuns(const EngineRun& run, const Archive& archive,
                                                   const SearchOptions& options, Budget& budget);

}  // namespace blockfit
