#include "core/view/progress_text.h"

#include "core/notation/print.h"
#include "core/view/wording.h"

#include <array>
#include <fmt/format.h>

namespace blockfit {

std::optional<std::string> progressText(const Project& project, std::size_t index, const Progress& progress) {
    if (project.dynamics && static_cast<std::size_t>(progress.seconds) % project.equations.size() != index)
        return std::nullopt;
    const Equation& equation = project.equations[index];
    constexpr std::array<std::string_view, 4> phases = {"detecting blocks", "modelling", "assembling",
                                                        "cross-validating"};
    constexpr int fewDigits = 3;
    std::string text = fmt::format(
        "{}{:.1f} of {} s, {}", project.isSingle() ? "" : equation.problem->target.symbol + ": ", progress.seconds,
        numberText(equation.options.seconds), phases[static_cast<std::size_t>(progress.phase)]);
    if (progress.front.empty()) return text;
    const Model& best = progress.front[progress.recommended];
    return fmt::format("{}, {} {}: {}", text,
                       best.expected.basis == ErrorBasis::None ? "RMSE as fitted" : errorName(best.expected.basis),
                       errorText(best.leading().rmse),
                       toText(best.expression, equation.problem->symbols(), {Dialect::Readable, fewDigits}));
}

}  // namespace blockfit
