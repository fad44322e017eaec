#pragma once

#include <cstdint>

namespace blockfit {

/// Of a measurement that is only known to lie beyond a limit: on which side of it.
enum class Censoring : std::int8_t { Below = -1, None = 0, Above = 1 };

/// A cell such as <0.5. The side excludes the limit, which matters for counts: that of ≤5 is the number next above 5.
struct CensoredCell {
    std::uint32_t row = 0;
    Censoring side = Censoring::None;
    double limit = 0;
};

}  // namespace blockfit
