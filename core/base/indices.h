#pragma once

#include <cstddef>
#include <numeric>
#include <vector>

namespace blockfit {

/// 0, 1, ..., count - 1: every input, or with std::uint32_t every row.
template <typename Index = int>
[[nodiscard]] std::vector<Index> indicesBelow(std::size_t count) {
    std::vector<Index> indices(count);
    std::iota(indices.begin(), indices.end(), Index{0});
    return indices;
}

}  // namespace blockfit
