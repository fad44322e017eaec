#include "core/problem/knowledge.h"

#include "core/base/code_points.h"
#include "core/base/input_error.h"
#include "core/notation/print.h"
#include "core/problem/typed_expression.h"

#include <cmath>

namespace blockfit {

ValueRange parseValueRange(std::string_view text) {
    const std::size_t colon = text.find(':');
    if (colon == std::string_view::npos) throw InputError("Write LOW:HIGH, as in 0:1. Either side may be left empty.");
    ValueRange range;
    if (const std::string_view low = trimmedText(text.substr(0, colon)); !low.empty()) range.low = parseBound(low);
    if (const std::string_view high = trimmedText(text.substr(colon + 1)); !high.empty()) range.high = parseBound(high);
    if (range.low > range.high) throw InputError("The lower bound is above the upper one.");
    return range;
}

ParameterRange parseParameterRange(std::string_view text) {
    const std::size_t sign = text.find('=');
    const std::string_view name = trimmedText(text.substr(0, sign));
    if (sign == std::string_view::npos || name.empty()) throw InputError("Write NAME=LOW:HIGH, as in k=0:10 or k=0:.");
    return {std::string(name), parseValueRange(text.substr(sign + 1))};
}

double parseCeiling(std::string_view text) {
    return trimmedText(text) == "none" ? HUGE_VAL : parseBound(text);
}

Tolerance parseTolerance(std::string_view text) {
    text = trimmedText(text);
    const bool relative = text.ends_with('%');
    if (relative) text.remove_suffix(1);
    const auto refusal = [] {
        return InputError("Write a number above 0: 0.5% for a relative error, or 0.01 for one in the target's unit.");
    };
    Tolerance tolerance{.relative = relative};
    try {
        tolerance.size = parseBound(text) / (relative ? 100 : 1);
    } catch (const InputError&) {
        throw refusal();
    }
    if (!(tolerance.size > 0)) throw refusal();
    if (relative && tolerance.size >= 1) throw InputError("A relative tolerance must be below 100%.");
    return tolerance;
}

std::string toleranceText(const Tolerance& tolerance) {
    constexpr int typedDigits = 14;
    return tolerance.relative ? numberText(100 * tolerance.size, typedDigits) + "%" : numberText(tolerance.size);
}

std::string ceilingText(double ceiling) {
    return std::isfinite(ceiling) ? numberText(ceiling) : "none";
}

std::string valueRangeText(const ValueRange& range) {
    const auto side = [](double value) { return std::isfinite(value) ? numberText(value) : ""; };
    return side(range.low) + ":" + side(range.high);
}

}  // namespace blockfit
