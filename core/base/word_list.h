#pragma once

#include <string_view>

namespace blockfit {

/// Whether `word` is one of those in `list`, each of which has a bar on both sides: "|one|two|".
[[nodiscard]] constexpr bool isListed(std::string_view word, std::string_view list) {
    if (word.empty() || word.find('|') != std::string_view::npos) return false;
    for (std::size_t at = list.find(word, 1); at != std::string_view::npos; at = list.find(word, at + 1))
        if (list[at - 1] == '|' && list[at + word.size()] == '|') return true;
    return false;
}

}  // namespace blockfit
