#pragma once

#include "core/export/outline.h"
#include "core/formula/decomposition.h"

namespace blockfit {

// What the report and a notebook both show. Users' text stays text.

/// The first row holds the headings.
[[nodiscard]] std::string tableHtml(const TextTable& rows);
/// Both sides are MathML.
[[nodiscard]] std::string equationHtml(const std::string& left, const std::string& right);
/// The formula, all that there is to say of it, and its errors.
[[nodiscard]] std::string outcomeHtml(const Equation& equation, const RoundedModel& shown, const Estimates& estimates);
/// Nested lists of the blocks and factors. Empty if there are none.
[[nodiscard]] std::string partsHtml(const Study& study, const Part& parent);

}  // namespace blockfit
