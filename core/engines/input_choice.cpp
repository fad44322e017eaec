#include "core/engines/input_choice.h"

#include <set>

namespace blockfit {
namespace {

/// Up to `most` distinct numbers below `count`, by Floyd's algorithm. It draws nothing if it takes them all.
std::set<std::uint64_t> distinctBelow(std::uint64_t count, std::uint64_t most, Random& random) {
    std::set<std::uint64_t> chosen;
    for (std::uint64_t last = count > most ? count - most : 0; last < count; ++last)
        if (count <= most || !chosen.insert(random.bits() % (last + 1)).second) chosen.insert(last);
    return chosen;
}

}  // namespace

std::vector<int> someInputs(std::size_t variables, std::size_t most, Random& random) {
    const std::set<std::uint64_t> chosen = distinctBelow(variables, most, random);
    return {chosen.begin(), chosen.end()};
}

std::vector<std::pair<int, int>> somePairs(std::size_t variables, std::size_t most, Random& random) {
    std::vector<std::pair<int, int>> pairs;
    std::uint64_t first = 0;
    std::uint64_t before = 0;  // the pairs that start with a lower input than `first`
    for (const std::uint64_t index : distinctBelow(variables * (variables - 1) / 2, most, random)) {
        for (; index >= before + variables - 1 - first; ++first) before += variables - 1 - first;
        pairs.emplace_back(first, first + 1 + index - before);
    }
    return pairs;
}

}  // namespace blockfit
