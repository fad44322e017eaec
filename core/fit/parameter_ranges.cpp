#include "core/fit/least_squares.h"
#include "core/formula/groups.h"
#include "core/formula/parameters.h"

#include <algorithm>

namespace blockfit {
namespace {

/// The formula with one parameter moved into its range and held there, if it has left it.
std::optional<Expression> heldInRange(const Expression& formula, const ParameterRange& bound) {
    const auto found = std::ranges::find(formula.nodes(), ParameterName(bound.name), &Node::name);
    if (found == formula.nodes().end()) return std::nullopt;
    const auto inRange = [&](double value) { return std::clamp(value, bound.range.low, bound.range.high); };
    if (found->op == Op::Constant)
        return inRange(found->value) == found->value
                   ? std::nullopt
                   : std::optional(withParameter(formula, found->name, inRange(found->value), false));
    std::vector<double> values;
    for (const double value : found->byGroup.all()) values.push_back(inRange(value));
    if (std::ranges::equal(values, found->byGroup.all())) return std::nullopt;
    std::vector<Node> nodes = withGroupValues(formula, found->name, groupInputOf(formula), values).nodes();
    for (Node& node : nodes)
        if (node.name == found->name) node.byGroup = {values, false};
    return Expression(std::move(nodes));
}

}  // namespace

LeastSquaresFit fitWithinRanges(const Expression& expression, const Samples& samples,
                                std::span<const ParameterRange> ranges, const LeastSquaresOptions& options) {
    constexpr std::size_t mostTriedInTurn = 4;
    LeastSquaresFit free = fitLeastSquares(expression, samples, options);
    // Holding one may bring the others back by themselves, so each is tried first.
    std::optional<LeastSquaresFit> best;
    for (std::size_t i = 0; i < ranges.size(); ++i) {
        const std::optional<Expression> held = heldInRange(free.expression, ranges[i]);
        if (!held) continue;
        std::vector others(ranges.begin(), ranges.end());
        others.erase(others.begin() + static_cast<std::ptrdiff_t>(i));
        LeastSquaresFit fit = fitWithinRanges(*held, samples, others, options);
        if (!best || fit.rss < best->rss) best = std::move(fit);
        if (ranges.size() > mostTriedInTurn) break;
    }
    return best.value_or(std::move(free));
}

}  // namespace blockfit
