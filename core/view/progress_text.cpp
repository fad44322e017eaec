#include "core/view/progress_text.h"

#include "core/notation/print.h"
#include "core/view/wording.h"

#include <array>
#include <fmt/format.h>

namespace blockfit {

std::string progressText(const Progress& progress, double timeLimit, std::span<const std::string> symbols) {
    constexpr std::array<std::string_view, 4> phases = {"detecting blocks", "modelling", "assembling",
                                                        "measuring the error in folds"};
    constexpr int fewDigits = 3;
    std::string text = fmt::format("{:.1f} of {} s, {}", progress.seconds, numberText(timeLimit),
                                   phases[static_cast<std::size_t>(progress.phase)]);
    if (progress.front.empty()) return text;
    const Model& best = progress.front[progress.recommended];
    return fmt::format(
        "{}, {} {}: {}", text, best.expected.basis == ErrorBasis::None ? "RMS error as fitted" : "RMS error to expect",
        errorText(best.leading().rmse), toText(best.expression, symbols, {Dialect::Readable, fewDigits}));
}

}  // namespace blockfit
