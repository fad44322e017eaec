#pragma once

#include "core/laws/law.h"
#include "core/score/noise_model.h"
#include "core/score/poles.h"
#include "core/score/sinusoids.h"

namespace blockfit {

/// What a reader would recognise in a formula.
struct Familiarity {
    const Law* law = nullptr;  ///< That it is written as.
    bool isRareLaw = false;    ///< Whether it is cheap only for being one of the many rare laws.
    int corrections = 0;       ///< See usualCorrectionsIn().
};

/// What a careful reader would hold against an inexact formula.
struct Penalties {
    SinusoidSight sinusoids;
    Behaviour behaviour;
    double intricacy = 0;
    double cancellation = 0;
    int excessSize = 0;  ///< Beyond what can be read at a glance.

    /// `size` is that of the form as it is written, and `predicted` its values on the rows.
    Penalties(const Form& form, int size, const Familiarity& familiar, std::span<const double> predicted,
              const Rows& rows, const SinusoidCheck& sinusoidCheck, const PoleDetector& poles);

    /// In nats. Where the residuals are noise, most penalties have a fixed size. Where they are misfit, any flexible
    /// part gains some share of the error however many rows there are, so it must gain a clear share.
    [[nodiscard]] double cost(const NoiseFit& noise, double designPoints) const;
};

/// How far a form is from a sum of products of plain factors that can each be plotted: a count of the functions that
/// stand within others, of steep powers, and of the inputs beyond two that share a factor.
[[nodiscard]] double intricacyOf(const Form& form);

}  // namespace blockfit
