#include "core/engines/approximation/approximation_rows.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace blockfit {
namespace {

/// Farthest-point traversal, in the arc cosines of the inputs' shares.
std::vector<std::uint32_t> chebyshevLikeRows(const WorstCase& worstCase) {
    constexpr std::size_t forOneInput = 32;
    constexpr std::size_t forAFurtherInput = 64;
    constexpr std::size_t most = 256;
    Columns angles = worstCase.rows().inputs;
    for (std::size_t input = 0; input < angles.size(); ++input)
        for (double& value : angles[input])
            value = std::acos(std::clamp(1 - 2 * worstCase.domain().shareOf(input, value), -1.0, 1.0));
    const std::size_t count = std::min<std::size_t>(forOneInput + forAFurtherInput * (angles.size() - 1), most);
    std::vector<double> distances(worstCase.rows().rows(), HUGE_VAL);
    std::vector<std::uint32_t> chosen;
    auto next = static_cast<std::uint32_t>(std::ranges::min_element(angles[0]) - angles[0].begin());
    while (chosen.size() < count && distances[next] > 0) {
        chosen.push_back(next);
        for (std::size_t row = 0; row < distances.size(); ++row) {
            double squares = 0;
            for (const std::vector<double>& column : angles) squares += std::pow(column[row] - column[next], 2);
            distances[row] = std::min(distances[row], squares);
        }
        next = static_cast<std::uint32_t>(std::ranges::max_element(distances) - distances.begin());
    }
    return chosen;
}

Rows rowsForApproximating(const WorstCase& worstCase) {
    constexpr double weightIfRequired = 20;
    Samples few = worstCase.rows().select(chebyshevLikeRows(worstCase));
    Samples required = worstCase.goal().required;
    for (double& weight : required.weights) weight *= weightIfRequired;
    few.append(required);
    InputRanges ranges(few.inputs);
    for (std::size_t input = 0; input < few.inputs.size(); ++input)
        ranges.positive[input] = ranges.positive[input] && worstCase.goal().box[input].low > 0;
    Rows rows(few, ranges);
    rows.weights = few.weights;
    rows.exactError = 0;
    return rows;
}

}  // namespace

ApproximationRows::ApproximationRows(const WorstCase& worstCase)
    : rows(rowsForApproximating(worstCase)), ordinary(rows.count() - worstCase.goal().required.rows()),
      forChecking(firstRows(worstCase.rows(), 4 * rows.count())) {
    for (std::size_t input = 0; input < rows.variables(); ++input)
        nonNegative.push_back(rows.inputs->ranges.low[input] >= 0 && worstCase.goal().box[input].low >= 0);
    for (std::size_t row = 0; row < ordinary; ++row)
        targetSize = std::hypot(targetSize, rows.target[row] * rows.weights[row]);
    targetSize /= std::sqrt(static_cast<double>(ordinary));
}

}  // namespace blockfit
