#include "core/runs/simulator.h"

#include "core/base/random.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstring>

namespace blockfit {

RunResult RunResult::of(double value) {
    if (std::isfinite(value)) return {Kind::Value, value};
    return {.kind = Kind::Undefined, .message = fmt::format("it gave {}", std::isnan(value) ? "NaN" : "an infinity")};
}

std::string digestOf(std::string_view bytes) {
    std::uint64_t hash = bytes.size();
    for (std::size_t at = 0; at < bytes.size(); at += sizeof hash) {
        std::uint64_t word = 0;
        std::memcpy(&word, bytes.data() + at, std::min(sizeof word, bytes.size() - at));
        hash = mixBits(hash, word);
    }
    return fmt::format("{:016x}", hash);
}

}  // namespace blockfit
