#include "core/search/options.h"

#include "core/base/input_error.h"
#include "core/problem/design_points.h"
#include <algorithm>
#include <array>
#include <cmath>

namespace blockfit {
namespace {

constexpr std::array<std::string_view, 6> engineNames = {"auto", "closed", "ldse", "gp", "pme", "abcp"};

}  // namespace

std::string_view engineName(EngineChoice engine) {
    return engineNames[static_cast<std::size_t>(engine)];
}

std::optional<EngineChoice> engineNamed(std::string_view name) {
    const auto* found = std::find(engineNames.begin(), engineNames.end(), name);
    if (found == engineNames.end()) return std::nullopt;
    return static_cast<EngineChoice>(found - engineNames.begin());
}

SearchOptions SearchOptions::part(double share, double secondsSpent, std::uint64_t evaluationsSpent) const {
    SearchOptions options = *this;
    options.seconds = share * (seconds - secondsSpent);
    const auto left = static_cast<double>(maxEvaluations - std::min(maxEvaluations, evaluationsSpent));
    if (maxEvaluations > 0) options.maxEvaluations = static_cast<std::uint64_t>(std::clamp(share * left, 1.0, 0x1p63));
    return options;
}

SearchOptions SearchOptions::cappedAt(std::uint64_t evaluations) const {
    SearchOptions options = *this;
    options.maxEvaluations = maxEvaluations == 0 ? evaluations : std::min(maxEvaluations, evaluations);
    return options;
}

std::optional<std::string> SearchOptions::firstProblem() const {
    if (!(seconds > 0) || !std::isfinite(seconds)) return "The time limit must be a number of seconds above 0.";
    if (threads < 0 || threads > 1024) return "The number of threads must be from 1 to 1024, or 0 for every core.";
    if (!(heldOutShare >= 0 && heldOutShare <= 0.5)) return "The held-out share must be from 0 to 0.5.";
    for (const Expression& shape : templates) {
        const std::vector<int> used = shape.variables();
        if (used != std::vector{0} && used != std::vector{0, 1}) return "A template must have one variable or two.";
    }
    return std::nullopt;
}

RowSplit splitFor(const Problem& problem, const SearchOptions& options) {
    if (const std::optional<std::string> fault = options.firstProblem()) throw InputError(*fault);
    if (problem.knowledge.tolerance) return splitDesignPoints(problem.samples, 0, options.seed);
    if (problem.timeInput()) return splitLatest(problem, options.heldOutShare, options.seed);
    return splitDesignPoints(problem.samples, options.heldOutShare, options.seed);
}

}  // namespace blockfit
