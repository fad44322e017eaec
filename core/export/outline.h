#pragma once

#include "core/inference/estimates.h"
#include "core/inference/rounding.h"
#include "core/project/equation.h"

// What the window, a printed result and the exports all say, before any layout. Every error is that of the formula as
// rounded. Most of these pass over the rows.

namespace blockfit {

/// Rows of cells. The first row holds the headings.
using TextTable = std::vector<std::vector<std::string>>;

/// Without the columns that have nothing under their headings.
[[nodiscard]] TextTable withoutEmptyColumns(TextTable table);

/// equation.model() to so many digits, or to faithfulDigits().
[[nodiscard]] RoundedModel shownModel(const Equation& equation, std::optional<int> digits = std::nullopt);

/// The front, with each model to its faithfulDigits().
[[nodiscard]] std::vector<Model> shownFront(const Equation& equation);

/// What goes wherever the formula goes: its law, how it was fitted, the prediction error, the verdict and its grounds,
/// its probability, what was known of it, the hazard and the outliers. Only the recommended model has a verdict. The
/// model's `estimates`, if they are at hand, save passes over the rows.
[[nodiscard]] std::vector<std::string> claimSentences(const Equation& equation, const RoundedModel& shown,
                                                      const Estimates* estimates = nullptr);
/// Those, and all else that there is to say of the model and of the search, but for the rivals.
[[nodiscard]] std::vector<std::string> outcomeSentences(const Equation& equation, const RoundedModel& shown,
                                                        const Estimates* estimates = nullptr);

/// The short list, where there is no room for a table. Both are empty unless the model is the recommended one, and has
/// rivals.
[[nodiscard]] std::vector<std::string> rivalSentences(const Equation& equation);
/// The recommended model has a star. It is the first of shortListOf(), whose order the rows have.
[[nodiscard]] TextTable shortListTable(const Equation& equation);
constexpr std::string_view shortListHeading = "Likely shapes (* is recommended)";

/// Sentences on the search and its recommended model, led by a warning if the model in hand is another.
[[nodiscard]] std::vector<std::string> aboutTheSearch(const Equation& equation, std::vector<std::string> sentences);

/// The errors on unseen rows, if they were measured, and those on all the rows; each after its title.
[[nodiscard]] std::vector<std::pair<std::string, Errors>> titledErrors(const Model& model);
[[nodiscard]] TextTable errorTable(const Model& model);
/// The equation's model has a star after its number.
[[nodiscard]] TextTable frontTable(const Equation& equation, std::span<const Model> front);

/// "Block in a, b (shares a)", "Factor in b".
[[nodiscard]] std::string partTitle(const Part& part, std::span<const std::string> names);

}  // namespace blockfit
