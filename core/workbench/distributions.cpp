#include "core/workbench/distributions.h"

#include <unsupported/Eigen/SpecialFunctions>

#include <algorithm>
#include <cmath>

namespace blockfit {

double fisherTail(double ratio, double above, double below) {
    // More would change nothing that is shown, and the incomplete beta function would not converge.
    constexpr double mostFreedom = 1e5;
    above = std::min(above, mostFreedom);
    below = std::min(below, mostFreedom);
    return Eigen::numext::betainc(below / 2, above / 2, below / (below + above * ratio));
}

double studentReach(double level, double freedom) {
    constexpr int halvings = 64;
    double low = 1e-20;
    double high = 1e20;
    for (int i = 0; i < halvings; ++i) {
        const double middle = std::sqrt(low * high);
        (fisherTail(middle * middle, 1, freedom) > 1 - level ? low : high) = middle;
    }
    return high;
}

}  // namespace blockfit
