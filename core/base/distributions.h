#pragma once

namespace blockfit {

/// The chance that Fisher's F exceeds `ratio`, with these degrees of freedom in its numerator and its denominator.
/// The latter may be infinite.
[[nodiscard]] double fisherTail(double ratio, double above, double below);

/// The same test as a z score: the standard normal value that is exceeded as rarely. At most 37.5, where the chance
/// underflows.
[[nodiscard]] double fisherZScore(double ratio, double above, double below);

/// The standard normal distribution's chance of a value below t, accurate where that chance underflows.
struct NormalTail {
    double logChance = 0;
    double hazard = 0;  ///< The density over the chance: the inverse Mills ratio.

    explicit NormalTail(double t);
};

/// The t for which Student's distribution has the share `level` between -t and t. With infinite degrees of freedom it
/// is the normal one.
[[nodiscard]] double tQuantile(double level, double freedom);

/// The chance of a Poisson count below the whole number `count`, and that of the rest. Each is accurate when small.
[[nodiscard]] double poissonBelow(double count, double mean);
[[nodiscard]] double poissonAtLeast(double count, double mean);
[[nodiscard]] double poissonLogDensity(double count, double mean);

/// The derivative of the logarithm of the gamma function.
[[nodiscard]] double digamma(double x);

}  // namespace blockfit
