#pragma once

#include "core/search/discover.h"
#include "core/steering/steer.h"

// Steering that searches, on the terms of steer.h. Each action takes up to options.seconds, and a stop keeps the best
// so far. The study's rows stay held out whatever the options say; another options.seed takes other random paths.

namespace blockfit {

/// Searches one Factor or Block again, with the rest of the model held. The model stays unless a better one turns up.
[[nodiscard]] Step searchFactor(const Study& study, const Draft& draft, const Part& factor,
                                const SearchOptions& options, const std::stop_token& stop = {});

/// Searches two or more parts as one function of all their variables. Factors of one block are merged within it;
/// otherwise their whole blocks are, which must belong to one Sum. The model stays unless a better one turns up.
[[nodiscard]] Step mergeParts(const Study& study, const Draft& draft, std::span<const Part> parts,
                              const SearchOptions& options, const std::stop_token& stop = {});

enum class SplitKind { Product, Sum };

/// Replaces a factor by the product or the sum of two: one in `variables`, and one in the rest of its variables.
/// The split is made even if it fits worse, which the step's errors then show.
[[nodiscard]] Step splitFactor(const Study& study, const Draft& draft, const Part& factor,
                               std::span<const int> variables, SplitKind kind, const SearchOptions& options,
                               const std::stop_token& stop = {});

struct Continuation {
    Summary summary;  ///< Takes the place of the earlier one.
    Step step;        ///< Its draft is summary.best(), with the locks carried over.
};

/// Searches on from a finished search and the draft, and recommends nothing that ranks below the draft.
/// With locks, it searches only what they leave open, and the result joins the earlier front.
[[nodiscard]] Continuation continueSearch(const Study& study, const Draft& draft, const Summary& earlier,
                                          const SearchOptions& options, const std::stop_token& stop = {},
                                          const ProgressHandler& onProgress = {});

}  // namespace blockfit
