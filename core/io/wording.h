#pragma once

#include "core/model/report.h"

// A search's outcome in words, the same wherever it is shown. Each sentence is empty if there is nothing to say.

namespace blockfit {

constexpr int rangeDigits = 6;  ///< Wherever an input's range is written.

[[nodiscard]] std::string findingSentence(Finding finding);
[[nodiscard]] std::string stopSentence(StopReason reason);
[[nodiscard]] std::string noiseSentence(const Summary& summary, const Problem& problem);
/// Names the inputs that `expression` does not use.
[[nodiscard]] std::string idleSentence(const Expression& expression, const Problem& problem);

/// "a", "a and b", "a, b and c".
[[nodiscard]] std::string listText(std::span<const std::string> items);
/// The same, cut short after about `most`: "a, b and 7 others".
[[nodiscard]] std::string shortListText(std::vector<std::string> items, std::size_t most);
/// "1 row", "12 rows".
[[nodiscard]] std::string countText(std::size_t count, std::string_view noun);
/// An error, to three digits.
[[nodiscard]] std::string errorText(double error);
/// R², with as many decimals as tell it from 1, up to ten.
[[nodiscard]] std::string r2Text(double r2);
/// Users' text with each control character made a space, so that it stays on its line, in a comment or a terminal.
[[nodiscard]] std::string oneLine(std::string_view text);

/// The inputs' names, as typed.
[[nodiscard]] std::vector<std::string> inputNames(const Problem& problem);
/// The same for a formula in plain text: a name that is not one word, or is a function's, stands in "quotes".
[[nodiscard]] std::vector<std::string> formulaNames(const Problem& problem);

/// The errors to judge a model by: on the held-out rows, if there are any.
[[nodiscard]] inline const Errors& testErrors(const Model& model) {
    return model.heldOut.rows > 0 ? model.heldOut : model.training;
}

}  // namespace blockfit
