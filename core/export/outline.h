#pragma once

#include "core/workbench/project.h"
#include "core/workbench/rounding.h"

// What a printed result and a report both say, before any layout. Every error is that of the formula as rounded.

namespace blockfit {

/// Rows of cells. The first row holds the headings.
using TextTable = std::vector<std::vector<std::string>>;

/// project.model() to so many digits, or to faithfulDigits().
[[nodiscard]] RoundedModel shownModel(const Project& project, std::optional<int> digits = std::nullopt);

/// A member of the front, to faithfulDigits().
struct ShownMember {
    Expression expression;
    Errors errors;  ///< On the held-out rows, if there are any.
};
[[nodiscard]] std::vector<ShownMember> shownFront(const Project& project);

/// What was found, how the search ended, and what rounding cost if that was much.
[[nodiscard]] std::vector<std::string> outcomeSentences(const Project& project, const RoundedModel& shown);

[[nodiscard]] TextTable errorTable(const Model& model);
/// The project's model has a star after its number.
[[nodiscard]] TextTable frontTable(const Project& project, std::span<const ShownMember> front);

/// "Block in a, b (shares a)", "Factor in b".
[[nodiscard]] std::string partTitle(const Part& part, std::span<const std::string> names);

}  // namespace blockfit
