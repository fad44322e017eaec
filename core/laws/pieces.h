#pragma once

#include "core/base/code_points.h"

#include <algorithm>
#include <string_view>
#include <vector>

namespace blockfit {

/// What lies between the marks, as it stands.
[[nodiscard]] inline std::vector<std::string_view> piecesOf(std::string_view text, char mark) {
    std::vector<std::string_view> pieces;
    for (std::size_t start = 0; start <= text.size();) {
        const std::size_t end = std::min(text.find(mark, start), text.size());
        pieces.push_back(text.substr(start, end - start));
        start = end + 1;
    }
    return pieces;
}

/// The same trimmed, and without the empty ones.
[[nodiscard]] inline std::vector<std::string_view> itemsOf(std::string_view text, char mark) {
    std::vector<std::string_view> items;
    for (const std::string_view piece : piecesOf(text, mark))
        if (!trimmedText(piece).empty()) items.push_back(trimmedText(piece));
    return items;
}

}  // namespace blockfit
