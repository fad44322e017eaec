#include "core/fit/starts/jumps.h"

#include "core/base/statistics.h"
#include "core/formula/thresholds.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace blockfit {
namespace {

bool isMovableStep(const ParametricFormula& formula, int node) {
    return isJump(formula.form(), node) && formula.form()[node].op != Op::Floor &&
           !formula.parametersUnder(node).empty();
}

/// Each step rises over this share of its argument's spread. Empty if the formula has none.
Expression softened(const Trials& trials, std::span<const double> values, double share) {
    const ParametricFormula& formula = trials.formula();
    const Expression& form = formula.form();
    const Expression now = formula.at(values);
    Expression soft = form;
    // From the end, so that the nodes still to be visited keep their places.
    for (int node = form.root(); node >= 0; --node) {
        if (!isMovableStep(formula, node)) continue;
        const int argument = form.left(node);
        const double width =
            share * spreadOf(evaluate(now.subtree(argument), trials.rows().inputs, trials.rows().rows()));
        if (!std::isnormal(width)) continue;
        Expression rise = Expression::unary(Op::Tanh, form.subtree(argument) / Expression::number(width));
        if (form[node].op == Op::Step) rise = (Expression::number(1) + rise) / Expression::number(2);
        soft = soft.replaced(node, rise);
        node -= form[node].length - 1;
    }
    return soft == form ? Expression() : soft;
}

}  // namespace

ParameterFit fitAcrossJumps(const Trials& trials, const std::vector<double>& start) {
    ParameterFit best = trials.fit(start, Precision::Quick);
    if (isSmooth(trials.formula().form())) return best;
    std::vector<double> values = start;
    for (const double share : {0.5, 0.15, 0.05, 0.015, 0.005, 0.0015}) {
        const Expression soft = softened(trials, values, share);
        if (soft.empty() || trials.spent()) break;
        FitTask task = trials.task();
        task.formula = task.formula.withForm(soft);
        values = Trials(task, trials.rows(), trials.noise()).fit(values, Precision::Quick).values;
        if (ParameterFit hard = trials.fit(values, Precision::Quick); hard.fit.deviance < best.fit.deviance)
            best = std::move(hard);
    }
    return best;
}

ParameterFit withStepsPlaced(const Trials& trials, ParameterFit best) {
    constexpr std::size_t mostPlaces = 1000;
    constexpr std::size_t mostParameters = 20;
    const ParametricFormula& formula = trials.formula();
    const std::vector<bool> underJump = nodesUnderJumps(formula.form());
    std::vector<bool> places(formula.count());
    for (int node = 0; node < std::ssize(underJump); ++node)
        if (underJump[node] && formula.parameterAt(node) >= 0) places[formula.parameterAt(node)] = true;
    for (std::size_t p = 0; p < places.size() && places.size() <= mostParameters; ++p) {
        for (const int input : places[p] ? formula.inputsUsed() : std::vector<int>()) {
            std::vector<double> sorted = trials.rows().inputs[input];
            std::ranges::sort(sorted);
            std::vector<double> values = best.values;
            ParameterFit closest;
            for (std::size_t i = 1; i < sorted.size() && !trials.spent(); i += sorted.size() / mostPlaces + 1) {
                values[p] = std::midpoint(sorted[i - 1], sorted[i]);
                if (ParameterFit trial = trials.fitLinear(values); trial.fit.deviance < closest.fit.deviance)
                    closest = std::move(trial);
            }
            if (!closest.fit.isDefined()) continue;
            if (ParameterFit trial = trials.fit(closest.values, Precision::Full); trial.fit.isBetterThan(best.fit))
                best = std::move(trial);
        }
    }
    return best;
}

}  // namespace blockfit
