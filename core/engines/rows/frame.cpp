#include "core/engines/rows/frame.h"

#include "core/base/statistics.h"
#include "core/engines/rows/edits.h"
#include "core/fit/compiled_form.h"
#include "core/formula/kernels.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// The rest of a form is still wrong, which biases the coefficient of a block that is right.
Form settledBlocks(const Form& form, const Rows& rows, Random& random) {
    constexpr double leastBias = 0.01;
    constexpr double mostBias = 0.4;
    constexpr double chanceAsFitted = 0.5;
    const double chanceOfDoubt = random.chance(0.5) ? 0 : 1 / static_cast<double>(form.size());
    const double tolerance = random.logUniform(leastBias, mostBias);
    const bool onlyUnits = random.chance(0.5);
    const std::vector<int> occurrences = occurrencesIn(form, rows.variables());
    Form blocks;
    for (Term block : form) {
        block.coefficient.free = false;
        if (block.isConstant() || freeNumbersOf({block}) > 0 || random.chance(chanceOfDoubt)) continue;
        const double value = block.coefficient.value;
        const double round = onlyUnits ? std::copysign(1, value) : std::round(value);
        const auto isOwn = [&](int v) { return occurrences[v] == 1; };
        if (std::abs(value - round) < tolerance && round != 0)
            block.coefficient = freeAt(round);
        else if (std::ranges::any_of(variablesOf({block}), isOwn) && random.chance(chanceAsFitted))
            block.coefficient.free = true;
        else
            continue;
        blocks.push_back(std::move(block));
    }
    return blocks;
}

/// The inputs that act on a form as a round power on nearly every row, however it is spelled.
Term steadyPowers(const Form& form, const Rows& rows, Random& random) {
    constexpr double stretch = 1.01;
    constexpr double leastWavering = 0.02;
    constexpr double mostWavering = 0.4;
    constexpr double tail = 0.15;
    const double tolerance = random.logUniform(leastWavering, mostWavering);
    const std::vector<double> values = valuesOf(form, rows);
    Term product = constantTerm(fixedAt(1));
    for (const int v : variablesOf(form)) {
        std::vector<double> powers =
            valuesOf(substituted(form, v, bracketFactor(Form{plainVariable(v)} * fixedAt(stretch))), rows);
        kernels().divide(powers.data(), values.data(), powers.data(), powers.size());
        std::erase_if(powers, [](double ratio) { return !(ratio > 0) || !std::isfinite(ratio); });
        if (powers.empty()) continue;
        const auto powerAt = [&](double share) { return std::log(quantile(powers, share)) / std::log(stretch); };
        const bool negative = rows.inputs->ranges.high[v] < 0;
        const double steps = rows.positive()[v] || negative ? 2 : 1;
        const double power = std::round(steps * powerAt(0.5)) / steps;
        if (power == 0 || power - powerAt(tail) > tolerance || powerAt(1 - tail) - power > tolerance) continue;
        product.factors.push_back(negative && !isInteger(power)
                                      ? bracketFactor(Form{plainVariable(v)} * fixedAt(-1), fixedAt(power))
                                      : variableFactor(v, fixedAt(power)));
    }
    return product;
}

std::vector<double> peeledTarget(const Frame& frame, const Rows& rows) {
    std::vector<double> values = residualOf(frame.offset, rows);
    kernels().divide(values.data(), valuesOf({frame.scale}, rows).data(), values.data(), values.size());
    return values;
}

}  // namespace

Rows Frame::rowsFrom(const Rows& rows, std::vector<double> weights) const {
    std::vector<double> target = peeledTarget(*this, rows);
    const std::vector<double> scales = valuesOf({scale}, rows);
    for (std::size_t i = 0; i < target.size(); ++i) {
        weights[i] *= std::abs(scales[i]) * function.stretch(target[i]);
        target[i] = function(target[i]);
        if (!std::isfinite(target[i] * weights[i])) target[i] = weights[i] = 0;
    }
    return rows.with(std::move(target), std::move(weights));
}

Rows Frame::balancedRowsFrom(const Rows& rows) const {
    Rows framed = rowsFrom(rows, std::vector<double>(rows.count(), 1));
    for (double& weight : framed.weights) weight = weight > 0 ? 1 : 0;
    return rows.with(framed.target, balancedWeights({.target = framed.target, .weights = framed.weights}));
}

std::uint64_t Frame::hash() const {
    const Form parts{termOf(bracketFactor(offset)) * termOf(bracketFactor({scale}, fixedAt(-1)))};
    return mixBits(startHash(parts), 2 * static_cast<std::uint64_t>(function.kind) + (function.unit > 0 ? 1 : 0));
}

Form Frame::undone(Form inner) const {
    Form form = function.undone(std::move(inner));
    if (!scale.isConstant() || !scale.coefficient.is(1)) form = {scale * termOf(bracketFactor(std::move(form)))};
    form.insert(form.end(), offset.begin(), offset.end());
    return form;
}

Form Frame::undoneOn(Form inner, const Rows& rows) const {
    if ((function.kind == Outer::Square || function.kind == Outer::Exp) && !offset.empty() &&
        std::ranges::min(valuesOf(inner, rows)) <= 0)
        inner = {termOf(functionFactor(Op::Abs, std::move(inner)), fixedAt(1))};
    return undone(std::move(inner));
}

Frame frameAround(Form form, const Rows& rows, FunctionSet functions, Random& random) {
    constexpr double chanceOfOffset = 0.7;
    constexpr double chanceOfBoth = 0.1;
    constexpr double chanceOfNoFunction = 0.15;
    Frame frame;
    if (random.chance(chanceOfOffset)) {
        form =
            withBlocksOpened(std::move(form), rows.positive());  // a right block may share a bracket with a wrong one
        frame.offset = settledBlocks(form, rows, random);
    }
    Form& rest = form;
    std::erase_if(rest, [&](const Term& block) {
        return std::ranges::any_of(frame.offset, [&](const Term& own) { return sameFactors(own, block); });
    });
    if (!rest.empty() && random.chance(frame.offset.empty() ? chanceOfOffset : chanceOfBoth))
        frame.scale = steadyPowers(rest, rows, random);
    std::vector<double> values = peeledTarget(frame, rows);
    std::erase_if(values, [](double value) { return !std::isfinite(value); });
    if (values.empty()) return {};
    std::vector<OuterFunction> fitting = outerFunctionsFor(values, functions);
    if (fitting.empty() || random.chance(chanceOfNoFunction)) return frame;
    // A fit reaches other functions beside an offset by itself, since they are defined everywhere.
    const auto isDefinedEverywhere = [](OuterFunction function) {
        return function.kind != Outer::Square && function.kind != Outer::Exp;
    };
    if (!frame.offset.empty() && !random.chance(chanceOfNoFunction) &&
        !std::ranges::all_of(fitting, isDefinedEverywhere))
        std::erase_if(fitting, isDefinedEverywhere);
    frame.function = fitting[random.below(fitting.size())];
    if (frame.function.kind != Outer::Exp) return frame;
    // Undoing a logarithm needs its multiple.
    for (const Term& block : rest) {
        const bool logarithm = block.factors.size() == 1 && block.factors[0].op == Op::Log;
        if (logarithm && random.chance(0.5 / static_cast<double>(rest.size() * rest.size())))
            frame.function.unit = block.coefficient.value;
    }
    // The logarithm of a value that comes near zero has a long tail, on the side that tells its sign.
    constexpr double tail = 0.02;
    const double middle = quantile(values, 0.5);
    const bool tailBelow = middle - quantile(values, tail) > quantile(values, 1 - tail) - middle;
    frame.function.unit = std::copysign(frame.function.unit, tailBelow != random.chance(chanceOfNoFunction) ? 1 : -1);
    return frame;
}

}  // namespace blockfit
