#pragma once

#include "core/laws/catalogue.h"
#include "core/score/constraints.h"
#include "core/score/law_prior.h"
#include "core/score/tolerance_goal.h"

namespace blockfit {

/// What a problem's knowledge means for the ranking.
struct Assumptions {
    ErrorKind errors = ErrorKind::Guess;  ///< A target of 0 and 1 alone has been guessed to be yes-or-no.
    bool mayBeCounts = false;             ///< Whether a guess may be that.
    Dimensions dimensions;
    Constraints constraints;
    std::shared_ptr<const Catalogue> laws = Catalogue::with();
    LawPrior lawPrior{laws};
    std::optional<int> groupInput;
    std::optional<ToleranceGoal> goal;

    Assumptions() = default;
    /// Throws InputError for knowledge that does not suit the problem.
    explicit Assumptions(const Problem& problem);
};

}  // namespace blockfit
