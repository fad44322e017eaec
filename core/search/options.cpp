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

std::optional<std::string> SearchOptions::firstProblem() const {
    if (!(seconds > 0) || !std::isfinite(seconds)) return "The time limit must be a number of seconds above 0.";
    if (threads < 0 || threads > 1024) return "The number of threads must be from 1 to 1024, or 0 for every core.";
    if (!(heldOutShare >= 0 && heldOutShare <= 0.5)) return "The held-out share must be from 0 to 0.5.";
    for (const Expression& shape : templates) {
        const std::vector<int> used = shape.variables();
        if (used != std::vector{0} && used != std::vector{0, 1}) return "A template must have one variable or two.";
        for (const Node& node : shape.nodes())
            if (infoOf(switchOf(node.op)).offered == Offered::OnRequest && !functions.allows(node.op))
                return "A template uses " + std::string(functionName(node.op)) + ". Add that to the functions.";
    }
    return std::nullopt;
}

RowSplit splitFor(const Problem& problem, const SearchOptions& options) {
    if (const std::optional<std::string> fault = options.firstProblem()) throw InputError(*fault);
    if (problem.timeInput()) return splitLatest(problem, options.heldOutShare, options.seed);
    return splitDesignPoints(problem.samples, options.heldOutShare, options.seed);
}

}  // namespace blockfit
