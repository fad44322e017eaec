#pragma once

#include "core/inference/predictive.h"

#include <functional>

namespace blockfit {

/// The chance that Student's t exceeds a number, from a spline: a mixture's quantiles need it hundreds of times a row.
class StudentTail {
public:
    explicit StudentTail(double freedom);

    [[nodiscard]] double operator()(double t) const;

private:
    std::function<double(double)> m_spline;  ///< In t/(1 + t), in which even Cauchy's tail is smooth.
};

/// One Student's t of a mixture, with its own interval at the level that is asked of the mixture.
struct MixtureComponent {
    double weight = 0;
    double value = 0;
    double deviation = 0;  ///< On `scale`. It may be 0.
    ErrorScale scale;
    const StudentTail* tail = nullptr;
    double lower = 0;
    double upper = 0;
};

/// The equal-tailed interval of a mixture, which lies within the widest of its components' bounds. The weights need
/// not sum to 1. There must be a component, and all numbers must be finite.
[[nodiscard]] std::pair<double, double> intervalOfMixture(std::span<const MixtureComponent> components, double level);

}  // namespace blockfit
