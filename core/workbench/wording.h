#pragma once

#include "core/base/phrases.h"
#include "core/score/summary.h"

// A search's outcome in words, the same wherever it is shown. Each sentence is empty if there is nothing to say.

namespace blockfit {

constexpr int rangeDigits = 6;  ///< Wherever an input's range is written.

[[nodiscard]] std::string findingSentence(Finding finding);
[[nodiscard]] std::string stopSentence(StopReason reason);
/// Names them by line.
[[nodiscard]] std::string outlierSentence(const Model& model, const Problem& problem);
[[nodiscard]] std::string noiseSentence(const Summary& summary, const Problem& problem);
/// Names the inputs that `expression` does not use.
[[nodiscard]] std::string idleSentence(const Expression& expression, const Problem& problem);

/// An error, to three digits.
[[nodiscard]] std::string errorText(double error);
/// R², with as many decimals as tell it from 1, up to ten.
[[nodiscard]] std::string r2Text(double r2);

/// The inputs' names, as typed.
[[nodiscard]] std::vector<std::string> inputNames(const Problem& problem);
/// The same for a formula in plain text: a name that is not one word, or is a function's, stands in "quotes".
[[nodiscard]] std::vector<std::string> formulaNames(const Problem& problem);

/// The errors to judge a model by: on the held-out rows, if there are any.
[[nodiscard]] inline const Errors& testErrors(const Model& model) {
    return model.heldOut.rows > 0 ? model.heldOut : model.training;
}

}  // namespace blockfit
