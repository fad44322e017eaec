#include "core/engines/rows/frame.h"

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
    constexpr double chanceOfDoubt = 0.1;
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

/// Powers of inputs in one block. Those that occur in no other way are the likeliest.
Term sharedPowers(const Form& form, const Rows& rows, Random& random) {
    constexpr double chanceIfShared = 0.9;
    constexpr double chanceOtherwise = 0.15;
    const std::vector<int> occurrences = occurrencesIn(form, rows.variables());
    Term powers = constantTerm(fixedAt(1));
    for (Factor factor : form[random.below(form.size())].factors) {
        if (!factor.isVariable()) continue;
        const auto isAlike = [&](const Factor& other) {
            return sameBase(other, factor) && other.power.value == factor.power.value;
        };
        const bool shared = occurrences[factor.variable] == std::ranges::count_if(form, [&](const Term& block) {
                                return std::ranges::any_of(block.factors, isAlike);
                            });
        const double steps = rows.positive()[factor.variable] ? 2 : 1;
        factor.power = fixedAt(std::round(steps * factor.power.value) / steps);
        if (!factor.power.is(0) && random.chance(shared ? chanceIfShared : chanceOtherwise))
            powers.factors.push_back(std::move(factor));
    }
    return powers;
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

Form Frame::undone(Form inner) const {
    Form form = function.undone(std::move(inner));
    if (!scale.isConstant() || !scale.coefficient.is(1)) form = {scale * termOf(bracketFactor(std::move(form)))};
    form.insert(form.end(), offset.begin(), offset.end());
    return form;
}

Frame frameAround(const Form& form, const Rows& rows, FunctionSet functions, Random& random) {
    constexpr double chanceOfOffset = 0.7;
    constexpr double chanceOfNoFunction = 0.15;
    Frame frame;
    if (random.chance(chanceOfOffset)) frame.offset = settledBlocks(form, rows, random);
    Form rest = form;
    std::erase_if(rest, [&](const Term& block) {
        return std::ranges::any_of(frame.offset, [&](const Term& own) { return sameFactors(own, block); });
    });
    if (!rest.empty() && (frame.offset.empty() || !random.chance(chanceOfOffset)))
        frame.scale = sharedPowers(rest, rows, random);
    std::vector<double> values = peeledTarget(frame, rows);
    std::erase_if(values, [](double value) { return !std::isfinite(value); });
    if (values.empty()) return {};
    std::vector<OuterFunction> fitting = outerFunctionsFor(values, functions);
    if (fitting.empty() || random.chance(chanceOfNoFunction)) return frame;
    // A difference that keeps its sign is good evidence of a root.
    const auto square = std::ranges::find(fitting, Outer::Square, &OuterFunction::kind);
    frame.function = square != fitting.end() && !frame.offset.empty() && random.chance(0.5)
                         ? *square
                         : fitting[random.below(fitting.size())];
    if (frame.function.kind != Outer::Exp) return frame;
    // Undoing a logarithm needs its multiple.
    for (const Term& block : rest) {
        const bool logarithm = block.factors.size() == 1 && block.factors[0].op == Op::Log;
        if (logarithm && random.chance(0.5 / static_cast<double>(rest.size())))
            frame.function.unit = block.coefficient.value;
    }
    if (random.chance(chanceOfNoFunction)) frame.function.unit *= -1;
    return frame;
}

}  // namespace blockfit
