#pragma once

#include "core/score/model.h"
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

enum class ValidationScheme { Folds, Groups, LastRows };

struct ValidatedFold {
    std::vector<std::string> groups;  ///< Those that it left out, as the user wrote them: the first few.
    Expression formula;               ///< What the search recommended without them, to its faithfulDigits().
    Errors errors;                    ///< Of that, on the rows left out.

    bool operator==(const ValidatedFold&) const = default;
};

/// What repeating the search showed.
struct Validation {
    ValidationScheme scheme = ValidationScheme::Folds;
    std::string column;
    std::size_t planned = 0;           ///< More than there are folds, while it runs or if it was stopped.
    double seconds = 0;                ///< The time limit of each search.
    std::vector<ValidatedFold> folds;  ///< Those that have ended.
    Errors errors;                     ///< Over those folds.

    bool operator==(const Validation&) const = default;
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
