#pragma once

#include "core/project/validation_record.h"
#include "core/search/options.h"

#include <functional>
#include <stop_token>

namespace blockfit {

/// Which rows to leave out in turn. With nothing set, five folds of rows at random.
struct ValidationRequest {
    std::optional<std::size_t> folds;  ///< Unset with a column: one for each group, or ten of many groups.
    std::string column;                ///< A label or an input, whose groups stay together.
    std::optional<std::size_t> last;   ///< One fold, of so many rows from the end of the table.
};

/// Hears of the validation so far: before the first fold, and after each.
using ValidationHandler = std::function<void(const Validation&)>;

/// The names that ValidationRequest::column can take: the labels, then the inputs. A typed expression has none.
[[nodiscard]] std::vector<std::string> groupingColumns(const Problem& problem);

/// Repeats the whole search once for each fold, each time with the limits of `options`. A stop keeps the folds that
/// have ended. Throws InputError for a request that the rows cannot meet.
[[nodiscard]] Validation validate(const Problem& problem, const ValidationRequest& request,
                                  const SearchOptions& options, const std::stop_token& stop = {},
                                  const ValidationHandler& onProgress = {});

}  // namespace blockfit
