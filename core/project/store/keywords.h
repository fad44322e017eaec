#pragma once

#include <array>
#include <string_view>

// The words for enumerations in projects and in JSON output, in each enumeration's order. Scripts depend on them.

namespace blockfit {

constexpr std::array<std::string_view, 4> findingWords = {"exact", "within_noise", "approximate", "no_relation"};
constexpr std::array<std::string_view, 4> stopWords = {"finished", "time_limit", "evaluation_limit", "stopped"};
constexpr std::array<std::string_view, 5> errorBasisWords = {"none", "held_out", "folds", "constants", "exact"};
constexpr std::array<std::string_view, 3> worstErrorCheckWords = {"within_ranges", "between_rows", "sought"};
constexpr std::array<std::string_view, 3> schemeWords = {"folds", "groups", "last_rows"};
constexpr std::array<std::string_view, 5> factorStateWords = {"waiting", "searching", "exact", "approximate",
                                                              "settled"};
constexpr std::array<std::string_view, 3> partKindWords = {"sum", "block", "factor"};

}  // namespace blockfit
