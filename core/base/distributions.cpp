#include "core/base/distributions.h"

#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/digamma.hpp>
#include <boost/math/special_functions/gamma.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

namespace blockfit {
namespace {

namespace policies = boost::math::policies;

/// As in <cmath>: NaN or infinity in place of an exception, and double throughout.
using LikeCmath =
    policies::policy<policies::domain_error<policies::ignore_error>, policies::pole_error<policies::ignore_error>,
                     policies::overflow_error<policies::ignore_error>,
                     policies::evaluation_error<policies::ignore_error>, policies::promote_double<false>>;

using StandardNormal = boost::math::normal_distribution<double, LikeCmath>;

}  // namespace

double fisherTail(double ratio, double above, double below) {
    if (!(ratio > 0)) return 1;
    if (std::isinf(ratio)) return 0;
    if (std::isinf(below)) return boost::math::gamma_q(above / 2, above * ratio / 2, LikeCmath());
    return boost::math::ibeta(below / 2, above / 2, below / (below + above * ratio), LikeCmath());
}

double fisherZScore(double ratio, double above, double below) {
    const double tail = std::max(fisherTail(ratio, above, below), std::numeric_limits<double>::min());
    return quantile(complement(StandardNormal(), tail));
}

NormalTail::NormalTail(double t) {
    constexpr double underflowing = -30;
    const double logDensity = -t * t / 2 - boost::math::double_constants::log_root_two_pi;
    if (t > underflowing) {
        logChance = std::log(cdf(StandardNormal(), t));
        hazard = std::exp(logDensity - logChance);
    } else {
        hazard = -t + 1 / (-t + 2 / (-t + 3 / -t));  // Laplace's continued fraction; Boost has no such logarithm
        logChance = logDensity - std::log(hazard);
    }
}

double tQuantile(double level, double freedom) {
    return quantile(complement(boost::math::students_t_distribution<double, LikeCmath>(freedom), (1 - level) / 2));
}

double poissonBelow(double count, double mean) {
    return count > 0 ? boost::math::gamma_q(count, mean, LikeCmath()) : 0;
}

double poissonAtLeast(double count, double mean) {
    return count > 0 ? boost::math::gamma_p(count, mean, LikeCmath()) : 1;
}

double poissonLogDensity(double count, double mean) {
    return count > 0 ? count * std::log(mean) - mean - boost::math::lgamma(count + 1, LikeCmath()) : -mean;
}

double digamma(double x) {
    return boost::math::digamma(x, LikeCmath());
}

}  // namespace blockfit
