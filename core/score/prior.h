#pragma once

#include "core/score/origins.h"
#include "core/score/poles.h"
#include "core/score/settings.h"
#include "core/score/sinusoids.h"

namespace blockfit {

// Parts of the prior over formulas, beside the Grammar and the LawPrior. A cost is minus a log probability, in nats.

/// The same form with every scale free to be fitted, as it would have to be in any other units.
[[nodiscard]] Form withScalesFree(Form form);

/// Of the values of a form's fixed coefficients.
[[nodiscard]] double roundCoefficientsCost(const Form& form);

/// What a shape pays for depending on the origin of an input that lies far from 0.
[[nodiscard]] double originCost(const Form& shape, const Origins& origins);

/// As costOf() a form, for a formula as it is written. A form would write each min and max out, and so pay twice for
/// their arguments.
[[nodiscard]] double costAsWritten(const Expression& formula, std::size_t inputs);
/// For the grammar, and the same reason: max(a, b) becomes abs(a - b), which has the same kink and not the same values.
[[nodiscard]] Expression withKinksAsAbs(Expression formula);

/// How far the rows are from showing a form's inner parts, in factors of e: a term that is slight beside the rest of
/// its bracket on every row, a function whose argument hardly changes, or a power so steep that it is an exponential.
/// Such a form only imitates another.
[[nodiscard]] double slightnessOf(const Form& form, const Rows& rows);

/// Whoever measures a curve chooses a range that shows its features. So it seldom has a pole between the rows, turns or
/// explodes just past them, or shows a cycle only once. A formula that leaves misfit is no law, and has no reason for a
/// sinusoid or a pole unless that removes a good share of the error on its `rowsOfMisfit`.
[[nodiscard]] double behaviourCost(const Behaviour& behaviour, const SinusoidSight& sight, double rowsOfMisfit,
                                   const PosteriorSettings& settings);

}  // namespace blockfit
