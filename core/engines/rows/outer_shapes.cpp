#include "core/engines/rows/outer_shapes.h"

#include "core/form/shapes.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// The power at which a shape enters, given the score test's coefficient.
Number powerOfShape(const Shape& shape, bool uIsPositive, double coefficient) {
    if (shape.has(use::SignedPower) && !uIsPositive) return fixedAt(std::copysign(1, coefficient));
    return shape.has(use::AnyPower | use::SignedPower) ? freeAt(coefficient) : fixedAt(1);
}

}  // namespace

bool loosenPowers(Term& term, const Positivity& positive, bool all) {
    bool changed = false;
    std::vector<bool> present(positive.size());
    for (Factor& factor : term.factors) {
        if (!factor.isVariable() || !positive[factor.variable]) continue;
        present[factor.variable] = true;
        changed = changed || !factor.power.free;
        factor.power.free = true;
    }
    for (std::size_t v = 0; all && v < positive.size(); ++v) {
        if (present[v] || !positive[v]) continue;
        term.factors.push_back(variableFactor(static_cast<int>(v), freeAt(0)));
        changed = true;
    }
    term.coefficient.free = term.coefficient.free || changed;
    return changed;
}

Term timesKeepingTrend(Term term, const Term& factor, const Rows& rows, std::span<const double> effect) {
    const Kernels& loops = kernels();
    const std::size_t n = effect.size();
    std::vector<double> trend = valuesOf({factor}, rows);
    std::vector<double> column(n);
    const auto positives = std::count_if(trend.begin(), trend.begin() + n, [](double value) { return value > 0; });
    const double sign = 2 * static_cast<std::size_t>(positives) >= n ? 1 : -1;
    if (positives != 0 && static_cast<std::size_t>(positives) != n) {
        constexpr double clearOfZero = 0.7;
        term.coefficient.value /= sign * magnitudeQuantile(trend, clearOfZero);
    } else {
        for (const Op op : {Op::Abs, Op::Log}) loops.unary[static_cast<std::size_t>(op)](trend.data(), trend.data(), n);
        loops.multiply(trend.data(), effect.data(), trend.data(), n);
        const auto removeAlong = [&](const double* direction) {
            const double slope = loops.dot(trend.data(), direction, n) / loops.dot(direction, direction, n);
            loops.addScaled(trend.data(), -slope, direction, trend.data(), n);
            return slope;
        };
        constexpr int sweeps = 4;
        for (int sweep = 0; sweep < sweeps; ++sweep) {
            term.coefficient.value *= std::exp(-removeAlong(effect.data()));
            for (Factor& own : term.factors) {
                if (!own.isVariable() || !own.power.free || !rows.positive()[own.variable]) continue;
                const Rows::Derived& derived = rows.inputs->derived(own.variable);
                loops.multiply(derived.centredLogs.data(), effect.data(), column.data(), n);
                const double slope = removeAlong(column.data());
                own.power.value -= slope;
                term.coefficient.value *= std::exp(slope * derived.meanLog);
            }
        }
        term.coefficient.value *= sign;
    }
    term.coefficient.free = true;
    return std::move(term) * factor;
}

std::vector<ScoredTerm> outerShapesOf(const Term& group, const Tangent& tangent, const InsertionPoint& point,
                                      const Rows& rows, FunctionSet functions) {
    const Kernels& loops = kernels();
    const std::size_t n = tangent.count();
    static const std::vector<const Shape*> shapes =
        shapesFor(use::AnyPower | use::SignedPower | use::FirstPower | use::ThroughZero);
    std::vector<ScoredTerm> best(shapes.size());
    Evaluator evaluator;
    std::vector<double> direction(n);
    Term unit = group;
    unit.coefficient = fixedAt(1);
    const std::vector<double> plain = valuesOf({unit}, rows);
    const bool positive = std::ranges::min(plain) > 0;
    const bool halvable =
        positive && std::ranges::all_of(unit.factors, [](const Factor& f) { return std::abs(f.power.value) >= 2; });
    for (const double power : {1.0, -1.0, 2.0, -2.0, 0.5, -0.5}) {
        if ((power < 0 && !positive) || (!isInteger(power) && !halvable)) continue;
        Columns column(1, plain);
        loops.raise(plain.data(), power, column[0].data(), plain.size());
        const ShapeArgument u({raised(unit, fixedAt(power))}, column[0]);
        for (std::size_t s = 0; s < shapes.size() && u.median > 0; ++s) {
            const Shape& shape = *shapes[s];
            for (const ShapeStart start : shape.startsOn(u)) {
                const Expression function = shape.at(start);
                if (!function.usesOnly(functions)) break;
                evaluator.evaluate(function, column, direction);
                if (!shape.has(use::ThroughZero))
                    for (const Op op : {Op::Abs, Op::Log})
                        loops.unary[static_cast<std::size_t>(op)](direction.data(), direction.data(), n);
                loops.multiply(direction.data(), point.effect.data(), direction.data(), n);
                const Gain gain = tangent.gainOf(direction.data());
                constexpr double ifLessPlain = 0.97;
                const double merit = logGain(gain.share) * (std::abs(power) == 1 ? 1 : ifLessPlain);
                if (merit <= best[s].merit) continue;
                const Number raisedTo = powerOfShape(shape, positive && start.a > 0, gain.coefficient);
                best[s] = {0, termOf(bracketFactor({applied(function, u.form)}, raisedTo)), merit};
            }
        }
    }
    std::erase_if(best, [](const ScoredTerm& scored) { return scored.merit <= 0; });
    return best;
}

}  // namespace blockfit
