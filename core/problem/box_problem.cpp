#include "core/problem/box_problem.h"

#include "core/base/code_points.h"
#include "core/base/random.h"
#include "core/formula/symbols.h"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>

namespace blockfit {
namespace {

double pointIn(const VariableRange& range, bool logarithmic, Random& random) {
    // A range whose ends differ by more than this factor has half of its points spread evenly in the logarithm.
    constexpr double wideRatio = 1000;
    const double ratio = range.max / range.min;
    if (!logarithmic || range.min == 0 || ratio <= 0 || std::max(ratio, 1 / ratio) <= wideRatio)
        return random.uniform(range.min, range.max);
    const double magnitude = random.logUniform(std::abs(range.min), std::abs(range.max));
    return std::clamp(std::copysign(magnitude, range.min), range.min, range.max);
}

/// Fills the samples, and returns the share of the points tried at which the box is defined.
double drawRows(Problem& problem, std::span<const VariableRange> ranges, const BoxDraw& draw) {
    const std::size_t mostTried = 50 * draw.rows;
    Random random(draw.seed);
    Samples& samples = problem.samples;
    std::size_t tried = 0;
    while (tried < mostTried && samples.rows() < draw.rows) {
        const std::size_t count = std::min(draw.rows - samples.rows(), mostTried - tried);
        Columns points(ranges.size(), std::vector<double>(count));
        for (std::size_t row = 0; row < count; ++row, ++tried)
            for (std::size_t i = 0; i < ranges.size(); ++i) points[i][row] = pointIn(ranges[i], tried % 2 == 1, random);
        const std::vector<double> values = problem.blackBox->values(points);
        for (std::size_t row = 0; row < count; ++row) {
            if (std::isnan(values[row])) continue;
            for (std::size_t i = 0; i < ranges.size(); ++i) samples.inputs[i].push_back(points[i][row]);
            samples.target.push_back(values[row]);
        }
    }
    return static_cast<double>(samples.rows()) / static_cast<double>(tried);
}

std::string usualTargetName(std::span<const std::string> inputs) {
    for (const char* name : {"y", "f", "F"})
        if (std::ranges::find(inputs, name) == inputs.end()) return name;
    return "result";
}

}  // namespace

void checkVariableRange(const VariableRange& range) {
    if (range.name.empty()) throw InputError("A range has no variable's name. Write it as x=0:1.");
    if (!std::isfinite(range.max - range.min))
        throw InputError(fmt::format("The range of {} must be finite.", inQuotes(range.name)));
    if (range.min >= range.max)
        throw InputError(fmt::format("The range of {} runs from {} to {}, but its end must be above its start.",
                                     inQuotes(range.name), range.min, range.max));
}

Problem problemOver(std::span<const VariableRange> ranges, const std::string& target) {
    std::vector<std::string> names;
    for (const VariableRange& range : ranges) {
        checkVariableRange(range);
        if (std::ranges::count(names, range.name) > 0)
            throw InputError(fmt::format("{} has two ranges.", inQuotes(range.name)));
        names.push_back(range.name);
    }
    names.push_back(target.empty() ? usualTargetName(names) : target);
    const std::vector<std::string> symbols = makeSymbols(names);
    Problem problem{.target = {names.back(), symbols.back()}};
    for (std::size_t i = 0; i < ranges.size(); ++i)
        problem.inputs.push_back({names[i], symbols[i], ranges[i].min, ranges[i].max});
    problem.samples.inputs.resize(ranges.size());
    return problem;
}

TypedProblem makeBoxProblem(std::shared_ptr<const BlackBox> box, std::span<const VariableRange> ranges,
                            const BoxDraw& draw) {
    TypedProblem made{problemOver(ranges, draw.target)};
    Problem& problem = made.problem;
    problem.blackBox = std::move(box);
    const double defined = drawRows(problem, ranges, draw);
    if (problem.samples.rows() < draw.rows / 10)
        throw InputError(fmt::format("The formula has a finite value {} in its ranges. Look for a root or logarithm of "
                                     "a negative number, a division by zero or an overflow, and narrow the ranges.",
                                     defined == 0 ? "nowhere" : "almost nowhere"));
    if (defined < 1)
        made.notes.push_back(fmt::format("The formula is undefined at {:.3g}% of the points drawn from its ranges. "
                                         "Only the others are used.",
                                         100 * (1 - defined)));
    const auto [least, most] = std::ranges::minmax(problem.samples.target);
    problem.target.min = least;
    problem.target.max = most;
    return made;
}

}  // namespace blockfit
