#include "core/form/round_numbers.h"

#include <array>
#include <charconv>
#include <cmath>
#include <numbers>

namespace blockfit {
namespace {

constexpr int largestInteger = 64;
constexpr int mostShortDigits = 7;
constexpr double roundingError = 1e-14;
/// A fitted value may be this many standard deviations from the number that it stands for.
constexpr double plausibleDeviations = 3;

double piTo(int power) {
    constexpr double pi = std::numbers::pi;
    constexpr std::array<double, 5> powers = {1 / (pi * pi), 1 / pi, 1, pi, pi * pi};
    return powers[power + 2];
}

}  // namespace

double Ratio::value() const {
    return numerator * piTo(piPower) / denominator;
}

double Ratio::cost() const {
    constexpr double costOfPi = 1.2;
    return std::log(numerator * denominator) + costOfPi * std::abs(piPower);
}

std::optional<Ratio> ratioNear(double magnitude, double tolerance) {
    constexpr int largestProduct = 200;
    std::optional<Ratio> best;
    for (const int piPower : {0, 1, -1, 2, -2}) {
        const double rational = magnitude / piTo(piPower);
        const double slack = tolerance / piTo(piPower);
        for (int denominator = 1; denominator <= largestInteger; ++denominator) {
            const double scaled = rational * denominator;
            if (!(scaled < largestInteger + 0.5)) break;
            const int numerator = (static_cast<int>(2 * scaled) + 1) / 2;
            if (numerator * denominator > largestProduct) break;
            if (numerator == 0 || std::abs(numerator - scaled) > slack * denominator) continue;
            const Ratio ratio{numerator, denominator, piPower};
            if (!best || ratio.cost() < best->cost()) best = ratio;
            break;
        }
        if (best && tolerance <= roundingError * magnitude) break;
    }
    return best;
}

std::optional<Ratio> ratioOf(double magnitude) {
    return ratioNear(magnitude, roundingError * magnitude);
}

double roundedToDigits(double value, int digits) {
    std::array<char, 32> text{};
    const char* end =
        std::to_chars(text.data(), text.data() + text.size(), value, std::chars_format::scientific, digits - 1).ptr;
    std::from_chars(text.data(), end, value);
    return value;
}

std::optional<int> shortDigitsOf(double value) {
    const auto spells = [value](int digits) {
        return std::abs(roundedToDigits(value, digits) - value) <= roundingError * std::abs(value);
    };
    if (!spells(mostShortDigits)) return std::nullopt;
    int digits = 1;
    while (!spells(digits)) ++digits;
    return digits;
}

std::vector<double> roundNumbersNear(double value, double deviation) {
    // Numbers that cost c nats lie about exp(-c) apart in relative terms; the value must be known far better than that.
    constexpr double ratioMargin = 0.12;
    constexpr double decimalMargin = 0.004;
    constexpr double crowding = 1.5;
    const double magnitude = std::abs(value);
    std::vector<double> found;
    if (!(deviation < magnitude)) return found;
    const std::optional<Ratio> ratio = ratioNear(magnitude, plausibleDeviations * deviation);
    constexpr double rarityOfPi = 10;  // in a measured number, against one of a law
    if (ratio && deviation * (ratio->piPower == 0 ? 1 : rarityOfPi) <
                     ratioMargin * magnitude * std::exp(-crowding * ratio->cost()))
        found.push_back(std::copysign(ratio->value(), value));
    double unit = std::pow(10, std::floor(std::log10(magnitude)));
    for (int digits = 1; digits <= mostShortDigits && deviation < decimalMargin * unit; ++digits, unit /= 10) {
        const double rounded = roundedToDigits(value, digits);
        if (std::abs(rounded - value) > plausibleDeviations * deviation) continue;
        found.push_back(rounded);
        break;
    }
    return found;
}

}  // namespace blockfit
