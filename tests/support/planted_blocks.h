#pragma once

#include "core/base/random.h"
#include "core/formula/decomposition.h"
#include "core/problem/typed_expression.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <set>

namespace blockfit::testing {

/// Variables by block and factor, in no order.
using Blocks = std::set<std::set<std::vector<int>>>;

/// A random sum of products of one- and two-variable factors, with irregular constants.
struct PlantedBlocks {
    std::string formula;
    std::vector<VariableRange> ranges;
    Blocks blocks;
};

inline PlantedBlocks plantBlocks(int variables, std::uint64_t seed) {
    // In the inputs {0} and {1}, with the numbers {2} and {3}. The last three take both inputs.
    constexpr std::array factors = {
        "{0}",          "{0}^2",         "sin({2}*{0}+{3})", "exp(-{3}*{0})",        "log({0}+3+{2})",
        "cos({2}*{0})", "1/({0}+3+{2})", "sin({2}*{0}*{1})", "cos({2}*{0}-{3}*{1})", "1/({0}+{3}*{1}+9)"};
    Random random(seed, variables);
    std::vector<int> unused(variables);
    std::iota(unused.begin(), unused.end(), 0);
    random.shuffle(unused);
    PlantedBlocks planted{fmt::format("{:.6f}", random.uniform(-5, 5))};
    for (int v = 0; v < variables; ++v) planted.ranges.push_back({fmt::format("x{}", v), -3, 3});
    while (!unused.empty()) {
        planted.formula += fmt::format("{}{:.6f}", random.chance(0.5) ? '+' : '-', random.uniform(0.5, 4));
        std::set<std::vector<int>> block;
        for (int count = 1 + random.below(3); count > 0 && !unused.empty(); --count) {
            const std::size_t kind = random.below(factors.size() - (unused.size() < 2 ? 3 : 0));
            std::vector<int> own(unused.end() - (kind + 3 < factors.size() ? 1 : 2), unused.end());
            unused.resize(unused.size() - own.size());
            const double first = random.uniform(0.7, 2.8);
            planted.formula += "*" + fmt::format(fmt::runtime(factors[kind]), fmt::format("x{}", own.front()),
                                                 fmt::format("x{}", own.back()), first, random.uniform(0.3, 1.2));
            std::ranges::sort(own);
            block.insert(own);
        }
        planted.blocks.insert(block);
    }
    return planted;
}

inline Blocks blocksOf(const Expression& formula) {
    Blocks blocks;
    for (const Part& block : decomposeByTerms(formula).children) {
        std::set<std::vector<int>> own;
        for (const Part& factor : block.children) own.insert(factor.variables);
        blocks.insert(own);
    }
    return blocks;
}

}  // namespace blockfit::testing
