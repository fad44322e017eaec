#pragma once

#include "core/fit/formula_fit.h"
#include "core/project/draft.h"
#include "core/project/study.h"

// Steering by hand. Each action leaves its draft alone and returns a new one, with all that is neither locked nor
// exact refitted on all the rows. That can take seconds on a large table; a stop cuts the refit short.
// Parts are those of decompose(draft.model.expression). An action that would change something locked, or that leaves
// the formula undefined on a row, throws InputError with a message for the user.

namespace blockfit {

/// Of the constants in a factor that is offered for editing. They are only where the refit starts.
constexpr int digitsToEdit = 6;

/// What an action did.
struct Step {
    Draft draft;
    std::string action;  ///< A few words, as for an Undo menu: "edit a factor".
    Errors before;       ///< On all the rows. Those after it are draft.model.overall().
    /// After a search for a factor: other formulas for it, best first, each fit for swapFactor().
    std::vector<Expression> runnersUp;
    std::string whyUnchanged;  ///< After a search that left the model as it was: a sentence on why.

    /// The RMSE after over that before, on all the rows. Exactly 1 if both are rounding error.
    [[nodiscard]] double errorRatio() const;
};

/// Gives a factor a typed formula in any of the inputs. Whole numbers and simple exponents stay as typed; other
/// numbers are starting values; a name that is no input is a constant to be found. It stays one number
/// wherever it occurs in the model. Otherwise as swapFactor().
[[nodiscard]] Step editFactor(const Study& study, const Draft& draft, const Part& factor, std::string_view formula,
                              const std::stop_token& stop = {});

/// Puts a runner-up, or any other formula in the problem's variables, in a factor's place. Its block gets a fitted
/// coefficient, and a lone factor's sum a fitted constant term, where the rows clearly call for one.
[[nodiscard]] Step swapFactor(const Study& study, const Draft& draft, const Part& factor, const Expression& replacement,
                              const std::stop_token& stop = {});

/// A formula in a factor's place, fitted with the rest of the model held.
struct FactorTrial {
    Expression shape;  ///< For swapFactor().
    Expression curve;  ///< With the scale, and any offset, that put it on the factor's axis.
    double rmse = 0;   ///< Of the whole model, on the same few thousand rows for every trial.
};

/// The factor as it stands, and then each replacement that has a value on those rows and a curve of its own, the
/// closest first.
[[nodiscard]] std::vector<FactorTrial> tryInPlace(const Study& study, const Draft& draft, const Part& factor,
                                                  std::span<const Expression> replacements,
                                                  const std::stop_token& stop = {});

/// Makes the constant at `node` (see estimatesOf()) the exact number `value`. A 0 removes what it multiplies.
[[nodiscard]] Step fixConstant(const Study& study, const Draft& draft, int node, double value,
                               const std::stop_token& stop = {});

/// Fixes it at its own value, rounded to so many significant digits.
[[nodiscard]] Step roundConstant(const Study& study, const Draft& draft, int node, int digits,
                                 const std::stop_token& stop = {});

/// Lets fitting move an exact number.
[[nodiscard]] Step freeConstant(const Study& study, const Draft& draft, int node, const std::stop_token& stop = {});

/// Makes a parameter one number for all the groups, or gives each group its own.
[[nodiscard]] Step shareConstant(const Study& study, const Draft& draft, int node, bool shared,
                                 const std::stop_token& stop = {});

}  // namespace blockfit
