#pragma once

#include <optional>
#include <vector>

namespace blockfit {

/// numerator / denominator * pi^piPower, all of them small.
struct Ratio {
    int numerator = 1;
    int denominator = 1;
    int piPower = 0;

    [[nodiscard]] double value() const;
    /// Nats to write it down: the rarer in formulas, the more.
    [[nodiscard]] double cost() const;
};

/// The cheapest ratio within `tolerance` of a positive number.
[[nodiscard]] std::optional<Ratio> ratioNear(double magnitude, double tolerance);
/// The ratio that a positive number is, to rounding error.
[[nodiscard]] std::optional<Ratio> ratioOf(double magnitude);

/// The nearest number with so many significant digits.
[[nodiscard]] double roundedToDigits(double value, int digits);
/// How many significant digits spell a number, to rounding error, if a few do.
[[nodiscard]] std::optional<int> shortDigitsOf(double value);

/// The simple numbers that a value known to `deviation` could be, where it is known well enough that agreeing with one
/// is no accident. 0 and 1 are the caller's to try.
[[nodiscard]] std::vector<double> roundNumbersNear(double value, double deviation);

}  // namespace blockfit
