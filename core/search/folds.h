#pragma once

#include "core/search/discover.h"

namespace blockfit {

/// What a search that did not see some rows made of them.
struct FoldResult {
    Expression formula;             ///< Empty if the search was stopped.
    std::vector<double> predicted;  ///< For the rows that it did not see.
};

/// foldsOf(), but the rows at the ends of the inputs' ranges are never left out, so that no fold extrapolates where the
/// whole search interpolates. With many inputs such rows are typical of new ones too, and are dealt like any other.
[[nodiscard]] std::vector<std::vector<std::uint32_t>> interiorFoldsOf(const Problem& problem, std::size_t count,
                                                                      std::uint64_t seed);

/// Repeats the whole search on all the rows but those of the fold.
[[nodiscard]] FoldResult searchWithout(const Problem& problem, std::span<const std::uint32_t> fold,
                                       SearchOptions options, const std::stop_token& stop,
                                       SearchAim aim = SearchAim::Any);

/// That for each fold in turn. Each has the time and the
/// evaluations of `options`, and `onFold` hears of each that ends.
[[nodiscard]] std::vector<FoldResult> searchInFolds(const Problem& problem,
                                                    std::span<const std::vector<std::uint32_t>> folds,
                                                    const SearchOptions& options, const std::stop_token& stop = {},
                                                    const std::function<void(const FoldResult&)>& onFold = {});

/// Of all the folds' predictions together. Nothing, if one of the searches was stopped.
[[nodiscard]] ExpectedError errorOverFolds(const Samples& samples, std::span<const std::vector<std::uint32_t>> folds,
                                           std::span<const FoldResult> results);

}  // namespace blockfit
