#pragma once

#include "core/base/input_error.h"
#include "core/formula/expression.h"
#include "core/table/table.h"

#include <limits>
#include <utility>

// The values of options as text. Each reader throws an InputError that says what is allowed.

namespace blockfit {

[[nodiscard]] double numberValue(std::string_view text);
/// A whole number from 0 to `most`. 1e6 is one too.
[[nodiscard]] std::uint64_t countValue(std::string_view text, std::uint64_t most);
template <typename Count>
[[nodiscard]] Count countValue(std::string_view text) {
    return static_cast<Count>(countValue(text, std::numeric_limits<Count>::max()));
}
[[nodiscard]] int positiveCountValue(std::string_view text);
[[nodiscard]] std::size_t runCountValue(std::string_view text);
[[nodiscard]] double secondsValue(std::string_view text);
/// The index of the word.
[[nodiscard]] int choiceValue(std::string_view word, std::span<const std::string_view> choices);

[[nodiscard]] char delimiterValue(std::string_view text);
[[nodiscard]] char decimalMarkValue(std::string_view text);

/// "b1=0.5". The value may be a constant formula, such as pi/2.
[[nodiscard]] std::pair<std::string, double> startValue(const std::string& text);
/// "v=m/s".
[[nodiscard]] RecipeStep unitStepValue(const std::string& text);
/// "q=a*b^2".
[[nodiscard]] RecipeStep deriveStepValue(const std::string& text);

[[nodiscard]] std::vector<std::string_view> functionNames();
/// "sin,cos,exp", "all" or "none".
[[nodiscard]] FunctionSet functionsValue(std::string_view text);
[[nodiscard]] std::string functionsText(const FunctionSet& functions);
/// As parseTemplate() reads them.
[[nodiscard]] std::vector<std::string> templateTexts(std::span<const Expression> templates);

/// A formula's mistake, with the formula and a mark under the place.
[[nodiscard]] InputError pointedAt(const InputError& error, std::string_view formula);

}  // namespace blockfit
