#pragma once

#include "core/fit/likelihood/noise.h"

namespace blockfit {

/// Rows that share the highest value of the target, as they do at a detector's ceiling.
struct TiedTop {
    double value = 0;
    double rows = 0;
    double resolution = 0;  ///< The smallest gap between the highest values.

    /// The standard deviation that a typical row would have there.
    [[nodiscard]] double deviationUnder(const NoiseEstimate& noise, const Samples& samples) const;
    /// Whether noise of that size, once rounded, could well have made them alike.
    [[nodiscard]] bool mayBeChance(double deviation) const;
};

/// If they are three or more, and clearly more than at any of the values just below.
[[nodiscard]] std::optional<TiedTop> tiedTopOf(const Samples& samples);

}  // namespace blockfit
