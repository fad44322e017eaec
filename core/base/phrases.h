#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace blockfit {

/// "a", "a and b", "a, b and c".
[[nodiscard]] std::string listText(std::span<const std::string> items);
/// The same, cut short after about `most`: "a, b and 7 others".
[[nodiscard]] std::string shortListText(std::vector<std::string> items, std::size_t most);
/// "1 row", "12 rows".
[[nodiscard]] std::string countText(std::size_t count, std::string_view noun);
/// Users' text with each control character made a space, so that it stays on its line, in a comment or a terminal.
[[nodiscard]] std::string oneLine(std::string_view text);

}  // namespace blockfit
