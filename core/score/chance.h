#pragma once

#include "core/problem/problem.h"
#include "core/score/source.h"

#include <optional>

// Formulas for a yes-or-no target, which give the chance of 1.

namespace blockfit {

/// Whether a formula is proved to lie within 0 and 1 wherever it is defined, however far from the rows.
[[nodiscard]] bool isAlwaysAChance(const Expression& formula);

/// Whether a formula may be recommended as a chance: it is always one, or the user has fixed its shape.
[[nodiscard]] bool mayStandAsAChance(const Expression& formula, const Source& source);

/// The Occam factor, in nats, of a logistic formula or of a single step, without groups; nothing for any other. A step
/// claims certainty, so one that misses a row has an infinite factor.
[[nodiscard]] std::optional<double> occamFactorOfChance(const Expression& formula, const Samples& samples);

}  // namespace blockfit
