#pragma once

#include "core/score/summary.h"
#include "core/search/options.h"

#include <functional>
#include <stop_token>

namespace blockfit {

/// Called at most about 30 times a second, from any of the search's threads but never from two at once.
using ProgressHandler = std::function<void(const Progress&)>;

/// Finds the formula behind a problem. It blocks until the search ends; a stop or a limit still returns the best so
/// far. Rows are held out as by splitRows(rows, options.heldOutShare, options.seed).
/// Throws InputError for bad options.
[[nodiscard]] Summary discover(const Problem& problem, const SearchOptions& options, const std::stop_token& stop = {},
                               const ProgressHandler& onProgress = {});

/// Searches on from earlier models, along new random paths, with the same rows held out. They all compete again as
/// they are, so the recommendation changes only for one that ranks better.
[[nodiscard]] Summary continueDiscovery(const Problem& problem, const SearchOptions& options,
                                        std::span<const Model> earlier, const std::stop_token& stop = {},
                                        const ProgressHandler& onProgress = {});

/// Refits models from any source on the training rows, and ranks them into one front. It does not search.
[[nodiscard]] Summary rankModels(const Problem& problem, const SearchOptions& options, std::span<const Model> models);

}  // namespace blockfit
