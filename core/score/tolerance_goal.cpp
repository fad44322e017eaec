#include "core/score/tolerance_goal.h"

#include "core/base/code_points.h"
#include "core/base/input_error.h"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>

namespace blockfit {
namespace {

void checkSuitsATolerance(const Problem& problem) {
    const Knowledge& known = problem.knowledge;
    if (problem.groupInput())
        throw InputError("A tolerance is for one formula with one set of constants, so it takes no groups. Keep the "
                         "rows of one group at a time.");
    if (known.errors != ErrorKind::Guess || std::isfinite(known.ceiling.value_or(HUGE_VAL)) ||
        problem.incomplete.hasCensoredRows())
        throw InputError("A tolerance takes every row as exact, so it goes with no kind of errors, no ceiling and no "
                         "censored value such as <1.");
}

/// 0 unless the target reaches 0. Such a value may have come out as rounding error, as the sine of pi does.
double leastSizeOf(const Problem& problem) {
    constexpr double rounding = 1e-14;
    constexpr double wideGap = 1e8;
    const std::vector<double>& target = problem.samples.target;
    const auto [low, high] = std::ranges::minmax(target);
    const double tiny = rounding * std::max(-low, high);
    double largestTiny = -1;
    double leastOther = HUGE_VAL;
    double leastAboveZero = HUGE_VAL;
    for (const double value : target) {
        const double size = std::abs(value);
        if (size <= tiny) largestTiny = std::max(largestTiny, size);
        if (size > tiny) leastOther = std::min(leastOther, size);
        if (std::isnormal(size)) leastAboveZero = std::min(leastAboveZero, size);
    }
    if ((low < -tiny && high > tiny) || !std::isfinite(leastOther))
        throw InputError(fmt::format("{} {}, so no relative error can be kept there. Give the tolerance in its unit, "
                                     "without the % sign.",
                                     inQuotes(problem.target.name), low == high ? "is 0" : "passes through 0"));
    if (largestTiny >= 0 && wideGap * largestTiny < leastOther) return leastOther;
    return std::ranges::all_of(target, [](double value) { return std::isnormal(value); }) ? 0 : leastAboveZero;
}

}  // namespace

ToleranceGoal::ToleranceGoal(const Problem& problem) : tolerance(problem.knowledge.tolerance.value_or(Tolerance())) {
    if (!std::isnormal(tolerance.size) || tolerance.size < 0) throw InputError("A tolerance must be above 0.");
    checkSuitsATolerance(problem);
    if (tolerance.relative) leastSize = leastSizeOf(problem);
    for (std::size_t input = 0; input < problem.inputs.size(); ++input) {
        // A function may be undefined on the border of its ranges.
        const auto [low, high] = std::ranges::minmax(problem.samples.inputs[input]);
        const Variable& range = problem.inputs[input];
        box.push_back(problem.blackBox ? Span{low, high} : Span{std::min(range.min, low), std::max(range.max, high)});
    }
    const double usualSize = std::max(std::abs(problem.target.min), std::abs(problem.target.max));
    for (KnownValue& known : knownValuesOf(problem)) {
        for (double& weight : known.points.weights) weight *= tolerance.relative ? 1 : usualSize;
        if (required.rows() == 0)
            required = std::move(known.points);
        else
            required.append(known.points);
    }
}

double ToleranceGoal::weightOf(double target) const {
    return tolerance.relative ? 1 / std::max(std::abs(target), leastSize) : 1;
}

Samples ToleranceGoal::weighted(const Samples& rows) const {
    Samples exact{{rows.inputs.begin(), rows.inputs.begin() + std::ssize(box)}, rows.target};
    for (const double target : exact.target) exact.weights.push_back(weightOf(target));
    return exact;
}

}  // namespace blockfit
