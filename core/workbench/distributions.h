#pragma once

namespace blockfit {

/// The chance that Fisher's F exceeds `ratio`, with these degrees of freedom in its numerator and its denominator.
[[nodiscard]] double fisherTail(double ratio, double above, double below);

/// The t for which Student's distribution has the share `level` between -t and t.
[[nodiscard]] double studentReach(double level, double freedom);

}  // namespace blockfit
