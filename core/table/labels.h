#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

// The labels of groups are text, and are compared as written: 1.1 is not 1.10, and wt is not WT.

namespace blockfit {

/// The same for texts that differ only in case, or in how their accents and spaces are stored (NFKC case folding).
[[nodiscard]] std::string foldedText(std::string_view text);

/// For each label, its place among `known`, or NaN. One that is not there as written takes the place of the only one
/// that is the same number, since spreadsheets and data frames write 1.0 for 1.
[[nodiscard]] std::vector<double> placesOfLabels(std::span<const std::string> labels,
                                                 std::span<const std::string> known);

/// Whole sentences on those of a column's distinct labels that may be one label in two spellings.
[[nodiscard]] std::vector<std::string> lookalikeLabelNotes(std::span<const std::string> labels,
                                                           std::string_view column);

}  // namespace blockfit
