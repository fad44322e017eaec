#pragma once

#include "core/score/summary.h"
#include "core/search/options.h"

#include <functional>
#include <stop_token>

namespace blockfit {

/// Called at most about 30 times a second, from any of the search's threads but never from two at once.
using ProgressHandler = std::function<void(const Progress&)>;

/// Finds the formula behind a problem. It blocks until the search ends; a stop or a limit still returns the best so
/// far. Any `earlier` models compete again as they are, so the recommendation changes only for one that ranks better.
/// Throws InputError for bad options.
[[nodiscard]] Summary discover(const Problem& problem, const RowSplit& split, const SearchOptions& options,
                               std::span<const Model> earlier = {}, const std::stop_token& stop = {},
                               const ProgressHandler& onProgress = {});

/// The same on the split that the options ask for, for a search whose split need not be kept.
[[nodiscard]] Summary discover(const Problem& problem, const SearchOptions& options, const std::stop_token& stop = {},
                               const ProgressHandler& onProgress = {});

enum class SearchAim {
    Any,
    Approximation  ///< A longer search found no exact formula, so the rows count as measured whatever their digits.
};

/// The search alone, as a step of some other work: it runs no folds to learn the prediction error. Its formulas are
/// to be put into others, so they lose the names of a law's parameters.
[[nodiscard]] Summary searchOnce(const Problem& problem, const SearchOptions& options, const std::stop_token& stop = {},
                                 const ProgressHandler& onProgress = {}, SearchAim aim = SearchAim::Any);

/// The formulas of a front: the recommended one, the shorter ones from the nearest, and then the longer.
[[nodiscard]] std::vector<Expression> bestFirst(const Summary& summary);

/// Refits models from any source, and ranks them into one front. It does not search.
[[nodiscard]] Summary rankModels(const Problem& problem, const RowSplit& split, const SearchOptions& options,
                                 std::span<const Model> models);

/// What a search would say of a model, had it recommended it as it stands.
[[nodiscard]] Summary appraise(const Problem& problem, const RowSplit& split, const Model& model);

}  // namespace blockfit
