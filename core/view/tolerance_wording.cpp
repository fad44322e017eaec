#include "core/view/tolerance_wording.h"

#include "core/base/phrases.h"
#include "core/notation/print.h"
#include "core/problem/value_text.h"
#include "core/problem/variable_names.h"

#include <cmath>
#include <fmt/format.h>

namespace blockfit {

std::string worstErrorText(double error, const Tolerance& tolerance) {
    constexpr int digits = 3;
    if (!std::isfinite(error)) return "unbounded";
    const double factor = tolerance.relative ? 100 : 1;
    double shown = factor * error;
    if (std::isnormal(shown)) {
        const double unit = std::pow(10, std::floor(std::log10(shown)) + 1 - digits);
        shown = std::ceil(shown / unit) * unit;
    }
    if (error <= tolerance.size && shown > factor * tolerance.size) return toleranceText(tolerance);
    return numberText(shown, digits) + (tolerance.relative ? "%" : "");
}

std::string toleranceSentence(const WorstError& worst) {
    const std::string tolerance = toleranceText(worst.tolerance);
    const std::string error = worstErrorText(worst.overall, worst.tolerance);
    if (worst.met())
        return fmt::format("The tolerance of {} is met{}: the worst error is {}.", tolerance,
                           worst.check == WorstErrorCheck::BetweenRows ? " only where there are rows" : "", error);
    if (worst.check != WorstErrorCheck::Sought && worst.onRows <= worst.tolerance.size && std::isfinite(worst.overall))
        return fmt::format("The tolerance of {} is not shown to be met: it holds on the rows, but between them the "
                           "error may reach {}. More rows would tell.",
                           tolerance, error);
    if (worst.check != WorstErrorCheck::Sought && worst.onRows < worst.overall && std::isfinite(worst.overall))
        return fmt::format(
            "The tolerance of {} is not met: the worst error is {} on the rows, and may reach {} between them.",
            tolerance, worstErrorText(worst.onRows, worst.tolerance), error);
    return fmt::format("The tolerance of {} is not met: the worst error is {}.", tolerance, error);
}

std::string checkSentences(const WorstError& worst, const Problem& problem) {
    constexpr int placeDigits = 4;
    constexpr std::size_t mostNamed = 8;
    if (!std::isfinite(worst.overall)) return "The formula was not shown to be finite throughout the inputs' ranges.";
    const std::vector<std::string> names = bareInputNames(problem);
    std::vector<std::string> place;
    place.reserve(worst.where.size());
    for (std::size_t input = 0; input < worst.where.size(); ++input)
        place.push_back(names[input] + " = " + valueText(worst.where[input], problem.inputs[input], placeDigits));
    std::string text =
        worst.check == WorstErrorCheck::Sought
            ? fmt::format("The worst point was sought by asking the function at {} throughout the ranges, "
                          "climbing the highest peaks of the error.",
                          countText(worst.points, "further point"))
            : fmt::format("On the {} it is {}. At {} {} it was estimated from the nearest rows, with a margin, and "
                          "poles were ruled out.",
                          countText(problem.samples.rows(), "row"), worstErrorText(worst.onRows, worst.tolerance),
                          countText(worst.points, "point"),
                          worst.check == WorstErrorCheck::WithinRanges ? "throughout the inputs' ranges"
                                                                       : "between neighbouring rows");
    if (worst.overall > 0) text += fmt::format(" The error is largest at {}.", shortListText(place, mostNamed));
    if (worst.check == WorstErrorCheck::BetweenRows)
        text += " The rows leave parts of the inputs' ranges empty, and nothing is promised there.";
    if (worst.leastSize > 0)
        text += fmt::format(" The target reaches 0, so where it is smaller than {0} the error is relative to {0}.",
                            numberText(worst.leastSize, 3));
    return text;
}

}  // namespace blockfit
