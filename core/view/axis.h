#pragma once

#include "core/problem/problem.h"

#include <span>
#include <string>
#include <vector>

namespace blockfit {

/// The stretch of an axis that is in view, in places: values, or on a logarithmic axis their base-10 logarithms.
struct AxisStretch {
    double low = 0;
    double high = 1;
    bool logarithmic = false;
    bool whole = false;                  ///< Ticks at whole numbers only.
    const Variable* variable = nullptr;  ///< What the axis shows, if that is one of a problem's variables.
};

struct AxisTick {
    double place = 0;
    std::string label;
};

/// To so many significant digits, with a true minus sign.
[[nodiscard]] std::string tickNumber(double value, int digits);

/// About `wanted` round values or dates, or the labels of groups. Every plot and figure has its ticks from here.
[[nodiscard]] std::vector<AxisTick> ticksOver(const AxisStretch& axis, double wanted);

/// Whether values are all positive, span two powers of ten, and would crowd into one end of an even axis.
[[nodiscard]] bool callsForLogarithm(std::span<const double> values);

/// A variable's name, with its unit unless the name has that already, or the ticks are dates.
[[nodiscard]] std::string axisTitle(const Variable& variable);

}  // namespace blockfit
