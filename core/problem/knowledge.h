#pragma once

#include "core/problem/error_families.h"

#include <array>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace blockfit {

struct ValueRange {
    double low = -std::numeric_limits<double>::infinity();
    double high = std::numeric_limits<double>::infinity();

    bool operator==(const ValueRange&) const = default;
};

struct ParameterRange {
    std::string name;
    ValueRange range;

    bool operator==(const ParameterRange&) const = default;
};

/// The largest error that a formula may make anywhere in the inputs' ranges.
struct Tolerance {
    double size = 0;  ///< In the target's unit, or as a share of its value.
    bool relative = false;

    bool operator==(const Tolerance&) const = default;
};

/// What the user knows besides the rows, in the user's own names for inputs and parameters. See docs/knowledge.md.
struct Knowledge {
    std::vector<std::string> increasing;
    std::vector<std::string> decreasing;
    std::vector<std::string> required;  ///< Inputs that must appear.
    ValueRange target;
    bool noPoles = false;
    int largestSize = 0;  ///< 0 sets no limit.
    bool consistentUnits = false;
    std::vector<ParameterRange> parameters;
    std::vector<std::string> values;  ///< Each as typed: "x=0: 1". See knownValuesOf().
    std::vector<std::string> limits;  ///< "Re=0: 24/Re".
    /// With one, the rows count as exact, and the shortest formula that keeps within it ranks best.
    std::optional<Tolerance> tolerance;

    std::vector<std::string> shared;  ///< Parameters that are one number for all the groups.
    std::vector<std::string> byGroup;
    std::vector<std::string> random;  ///< By group, and drawn from a normal population: random effects.

    std::string partial;  ///< A formula with unknown functions in it: m*g*h + f(v).
    std::vector<std::string> guesses;
    ErrorKind errors = ErrorKind::Guess;
    /// The highest reading of the detector. Infinite if it has none; unset, the rows decide.
    std::optional<double> ceiling;
    std::string ownLaws;  ///< In the format of the catalogue.

    bool operator==(const Knowledge&) const = default;
};

/// Reads "0:1", "0:" or ":1e3". Throws InputError.
[[nodiscard]] ValueRange parseValueRange(std::string_view text);
/// Reads "k=0:1".
[[nodiscard]] ParameterRange parseParameterRange(std::string_view text);
/// Reads a number, or "none" for infinity.
[[nodiscard]] double parseCeiling(std::string_view text);
/// Reads "0.5%", which is relative, or "0.01".
[[nodiscard]] Tolerance parseTolerance(std::string_view text);
/// As those read it.
[[nodiscard]] std::string toleranceText(const Tolerance& tolerance);
[[nodiscard]] std::string valueRangeText(const ValueRange& range);
[[nodiscard]] std::string ceilingText(double ceiling);

}  // namespace blockfit
