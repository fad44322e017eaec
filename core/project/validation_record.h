#pragma once

#include "core/score/model.h"

namespace blockfit {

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

}  // namespace blockfit
