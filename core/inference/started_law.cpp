#include "core/inference/started_law.h"

#include "core/base/statistics.h"
#include "core/engines/law_starts.h"
#include "core/formula/parameters.h"
#include "core/problem/unit_system.h"

#include <cmath>

namespace blockfit {

namespace {

/// The units in which a law could be meant, the user's own first.
std::vector<UnitSystem> unitsToTry(const Law& law, const Problem& problem, int input) {
    const Conversion ofInput = toAbsoluteScale(problem.inputs[input]);
    const ErrorKind errors = problem.knowledge.errors;
    const Conversion ofTarget =
        errors == ErrorKind::Guess || errors == ErrorKind::Absolute ? toAbsoluteScale(problem.target) : Conversion();
    std::vector<UnitSystem> systems;
    for (const Conversion& target : {Conversion(), ofTarget})
        for (const Conversion& x : {law.absoluteInput ? ofInput : Conversion(), ofInput})
            if (UnitSystem system{{x}, target}; std::ranges::count(systems, system) == 0)
                systems.push_back(std::move(system));
    return systems;
}

/// The weighted RMS residual of a formula of the rows' one input, over the target's standard deviation.
double relativeMisfit(const Expression& curve, const Samples& rows) {
    const std::vector<int> used = curve.variables();
    const std::vector<double> values =
        evaluate(curve.renumbered(std::vector(used.back() + 1, 0)), rows.inputs, rows.rows());
    double squares = 0;
    double total = 0;
    for (std::size_t row = 0; row < rows.rows(); ++row) {
        const double weight = rows.weights.empty() ? 1 : rows.weights[row] * rows.weights[row];
        squares += weight * std::pow(values[row] - rows.target[row], 2);
        total += weight;
    }
    return std::sqrt(squares / total) / spreadOf(rows.target);
}

}  // namespace

StartedFormula startedOn(const Study& study, const Law& law, int input) {
    constexpr std::size_t enoughRows = 300;
    constexpr double rounding = 1e-5;
    const Samples sample = study.sample(enoughRows);
    const Samples rows{{sample.inputs[input]}, sample.target, sample.weights};
    const std::vector<std::string> symbols = study.problem().symbols();
    Budget unlimited;
    StartedFormula started;
    double leastError = std::numeric_limits<double>::infinity();
    for (const UnitSystem& system : unitsToTry(law, study.problem(), input)) {
        const std::string text = law.textIn(symbols[input], symbols, system.inputs[0], system.target);
        if (started.formula.empty()) started.formula = text;
        const LawFit fit = startedLaw(law, system.converted(rows), unlimited);
        if (fit.values.empty()) continue;
        const Expression curve =
            system.target.undone(law.at(fit.values, system.inputs[0].applied(Expression::variable(input)), symbols));
        // A conversion must gain a nat in likelihood. It gains none in a law that has a place and a scale of its own.
        const double error = std::max(relativeMisfit(curve, rows), rounding);
        if (!started.curve.empty() && !(static_cast<double>(rows.rows()) * std::log(leastError / error) > 1)) continue;
        leastError = error;
        started = {.formula = text, .curve = curve};
    }
    for (const Parameter& parameter : parametersOf(started.curve)) started.starts[parameter.name] = parameter.value;
    return started;
}

}  // namespace blockfit
