#pragma once

#include "core/steering/own_formula.h"

// How a model's constants were estimated, and what is doubtful about them, in whole sentences.

namespace blockfit {

/// Parameters that the rows do not determine, and why if that is known.
[[nodiscard]] std::vector<std::string> estimateWarnings(const Model& model, const Estimates& estimates);

/// Whatever made it more than plain least squares: error bars and χ², limits, populations. `withNoise` adds the kind of
/// noise.
[[nodiscard]] std::vector<std::string> likelihoodSentences(const Problem& problem, const Model& model,
                                                           const Estimates& estimates, bool withNoise);

/// What only the fit itself can tell: that it did not converge, that parameters can swap, or that the scatter may grow.
[[nodiscard]] std::vector<std::string> fitNotes(const OwnFit& own);

}  // namespace blockfit
