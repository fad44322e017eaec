#include "core/inference/mixture.h"

#include "core/base/distributions.h"

#include <boost/math/interpolators/cardinal_cubic_b_spline.hpp>
#include <boost/math/tools/toms748_solve.hpp>

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// The bound with the share `tail` of the mixture beyond it: above it if `side` is 1, and below it if -1.
double boundOfMixture(std::span<const MixtureComponent> components, double tail, double side) {
    double inner = side * HUGE_VAL;
    double outer = -inner;
    double total = 0;
    for (const MixtureComponent& each : components) {
        const double own = side > 0 ? each.upper : each.lower;
        if (side * own < side * inner) inner = own;
        if (side * own > side * outer) outer = own;
        total += each.weight;
    }
    if (inner == outer) return inner;
    const auto excessBeyond = [&](double bound) {
        constexpr double closeEnough = 1e-6;
        double beyond = 0;
        for (const MixtureComponent& each : components) {
            const double change = side * each.scale.changeBetween(each.value, bound);
            beyond += each.weight * (each.deviation > 0 ? (*each.tail)(change / each.deviation) : change < 0 ? 1 : 0);
        }
        const double excess = beyond / (total * tail) - 1;
        return std::abs(excess) < closeEnough ? 0 : excess;
    };
    // A bound may be an end of the target's range, on which a component has a mass of its own.
    const double atInner = excessBeyond(inner);
    const double atOuter = excessBeyond(outer);
    if (atInner <= 0) return inner;
    if (atOuter >= 0) return outer;

    // The widths may differ by many orders of magnitude, so the root is sought on the scale of asinh.
    double unit = std::abs(outer - inner);
    for (const MixtureComponent& each : components)
        if (each.upper > each.lower) unit = std::min(unit, each.upper - each.lower);
    unit = std::max(unit, std::abs(outer - inner) * 1e-100);
    const double farthest = std::asinh(std::abs(outer - inner) / unit);
    const auto boundAt = [&](double u) { return u < farthest ? inner + side * unit * std::sinh(u) : outer; };
    std::uintmax_t steps = 100;
    const std::pair<double, double> bracket =
        boost::math::tools::toms748_solve([&](double u) { return excessBeyond(boundAt(u)); }, 0.0, farthest, atInner,
                                          atOuter, [](double from, double to) { return to - from < 1e-9; }, steps);
    return boundAt(bracket.second);
}

}  // namespace

StudentTail::StudentTail(double freedom) {
    constexpr int steps = 512;
    std::vector<double> tails(steps + 1);
    for (int i = 0; i < steps; ++i) tails[i] = fisherTail(std::pow(i, 2) / std::pow(steps - i, 2), 1, freedom) / 2;
    const double lastSlope = (tails[steps - 2] - 4 * tails[steps - 1]) * steps / 2;
    m_spline = boost::math::interpolators::cardinal_cubic_b_spline<double>(tails.data(), tails.size(), 0, 1.0 / steps,
                                                                           NAN, lastSlope);
}

double StudentTail::operator()(double t) const {
    const double above = m_spline(1 - 1 / (1 + std::abs(t)));
    return t < 0 ? 1 - above : above;
}

std::pair<double, double> intervalOfMixture(std::span<const MixtureComponent> components, double level) {
    const double tail = (1 - level) / 2;
    return {boundOfMixture(components, tail, -1), boundOfMixture(components, tail, 1)};
}

}  // namespace blockfit
