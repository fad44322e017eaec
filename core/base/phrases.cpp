#include "core/base/phrases.h"

#include <algorithm>
#include <fmt/ranges.h>

namespace blockfit {

std::string listText(std::span<const std::string> items) {
    if (items.size() < 2) return items.empty() ? "" : items[0];
    return fmt::format("{} and {}", fmt::join(items.first(items.size() - 1), ", "), items.back());
}

std::string shortListText(std::vector<std::string> items, std::size_t most) {
    if (items.size() > most + 1) {
        items[most] = countText(items.size() - most, "other");
        items.resize(most + 1);
    }
    return listText(items);
}

std::string countText(std::size_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string oneLine(std::string_view text) {
    std::string line(text);
    std::ranges::replace_if(
        line, [](unsigned char c) { return c < ' ' || c == 0x7f; }, ' ');
    return line;
}

}  // namespace blockfit
