#pragma once

#include "core/score/model.h"

namespace blockfit {

/// "0.31%", or for an absolute tolerance "0.0031". It is rounded up, so that it is a bound.
[[nodiscard]] std::string worstErrorText(double error, const Tolerance& tolerance);

/// Whether the tolerance is met, and the worst error.
[[nodiscard]] std::string toleranceSentence(const WorstError& worst);
/// How that was checked, and where the error is largest.
[[nodiscard]] std::string checkSentences(const WorstError& worst, const Problem& problem);

}  // namespace blockfit
