#pragma once

#include "core/fit/rows.h"
#include "core/laws/law.h"
#include "core/score/origins.h"

namespace blockfit {

// The prior over formulas. A cost is minus a log prior probability, in nats.

/// The same form with every scale free to be fitted, as it would have to be in any other units.
[[nodiscard]] Form withScalesFree(Form form);

/// The nats to write down a shape, without the values of its free numbers. The columns' units do not change it.
/// `shape` has its scales free, and is normalized.
[[nodiscard]] double shapeCost(const Form& shape, std::size_t inputs);

/// What a shape pays for depending on the origin of an input that lies far from 0.
[[nodiscard]] double originCost(const Form& shape, const Origins& origins);

/// The nats to name a law of the catalogue, with so many numbers, and its input.
[[nodiscard]] double lawCost(Law::Standing standing, int numbers, std::size_t inputs);

/// The nats of a shape as it is written. A form would write each min and max out, and so pay twice for its arguments.
[[nodiscard]] double costAsWritten(const Expression& formula, std::size_t inputs);

/// Where no law holds, most inputs matter a little, each in its own way. So a shallow sum with a constant also
/// has the prior of an additive model, and this is the nats by which that is shorter, if it is.
[[nodiscard]] double savedAsASurface(const Form& shape, const Origins& origins, double constantCost);

/// Each free number of a form, with its standard error as a share of it. Empty if the form is undefined. `evidence` is
/// how many independent rows the weighted `rows` are worth.
[[nodiscard]] std::vector<std::pair<const Number*, double>> relativeErrorsOf(Form& form, const Rows& rows,
                                                                             double evidence);

/// The nats by which its round coefficients shorten a form, against leaving them free at `constantCost` each.
/// In arbitrary units, a number is near a round one by accident. So it is 0 unless the rows pin them down so closely
/// that the units must be coherent, or the units show that they are pure numbers.
[[nodiscard]] double savedByRoundNumbers(const Form& form, const Rows& rows, double evidence, double constantCost,
                                         bool knownToBePure = false);

}  // namespace blockfit
