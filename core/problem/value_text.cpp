#include "core/problem/value_text.h"

#include "core/base/phrases.h"
#include "core/notation/print.h"
#include "core/table/time_axis.h"

#include <algorithm>
#include <cmath>

namespace blockfit {

std::string valueText(double value, const Variable& variable, int digits) {
    if (value >= 0 && value < static_cast<double>(variable.groups.size()))
        return variable.groups[static_cast<std::size_t>(value)];
    if (variable.time) return dateText(value, *variable.time, variable.max - variable.min);
    constexpr double mostFurtherDigits = 10;
    const double spans = std::abs(value) / (variable.max - variable.min);
    const double further = std::isfinite(spans) && spans > 1 ? std::min(std::log10(spans), mostFurtherDigits) : 0;
    return further < 1 ? numberText(value, digits) : placeText(value, digits + static_cast<int>(further));
}

std::string rangeText(const Variable& variable) {
    if (!variable.groups.empty()) return countText(variable.groups.size(), "group");
    return valueText(variable.min, variable) + " to " + valueText(variable.max, variable);
}

std::string errorText(double error) {
    return std::isfinite(error) ? numberText(error, 3) : "undefined";
}

std::string probabilityText(double probability) {
    if (probability > 0.99) return ">99%";
    return probability >= 0.01 ? std::to_string(std::lround(100 * probability)) + "%" : "<1%";
}

}  // namespace blockfit
