#include "core/engines/peeling/peels.h"

#include "core/engines/logarithms.h"
#include "core/fit/form_fitter.h"
#include "core/form/cost.h"
#include "core/form/normalize.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// The chance of skipping a part that looks right. It is 0 in half of the draws.
double drawChanceToSkip(Random& random) {
    constexpr double skippedShare = 0.25;
    return random.chance(0.5) ? 0 : skippedShare;
}

/// Whether one function straight after another gives nothing that a single transform would not.
bool isRedundant(Outer first, Outer second, bool scaledBetween) {
    if (second == Outer::None || (first == Outer::Square && second == Outer::Square)) return false;
    if (scaledBetween && !isPower(second)) return false;
    if (first == Outer::Log) return second == Outer::Exp;
    return (isPower(first) || first == Outer::None || first == Outer::Exp) && (isPower(second) || second == Outer::Log);
}

bool isUsual(Outer function, bool scaled) {
    using enum Outer;
    return function == None || function == Log || (isPower(function) ? function != InverseSquare : !scaled);
}

/// A guess at the multiple of a logarithm. That of a value which comes near zero has a long tail, which tells its sign.
std::optional<OuterFunction> exponentialFor(const std::vector<double>& values, Random& random) {
    constexpr double tail = 0.05;
    constexpr double leastShare = 0.15;
    constexpr double largestExponent = 30;
    const double middle = quantile(values, 0.5);
    const double below = middle - quantile(values, tail);
    const double above = quantile(values, 1 - tail) - middle;
    const double unit = std::copysign(below + above, below - above) * random.logUniform(leastShare, 0.5);
    if (!(std::abs(middle) < largestExponent * std::abs(unit))) return std::nullopt;
    return OuterFunction{Outer::Exp, unit};
}

}  // namespace

Form settledOffset(const SparseFit& sparseFit, const Rows& rows, Random& random) {
    constexpr double leastBias = 0.02;  // omitted terms bias the coefficient of a term that is right
    constexpr double chanceOfOnlyRound = 0.7;
    constexpr double chanceOfOnlyUnits = 0.7;
    constexpr double chanceOfConstant = 0.25;
    constexpr double chanceOfEdge = 0.15;
    constexpr double significant = 0.3;
    constexpr double surest = 0.002;
    constexpr double leastSure = 0.05;
    constexpr double lowestLimit = 3;
    constexpr double highestLimit = 16;
    const double tolerance = random.logUniform(leastBias, 0.5);
    const double chanceToSkip = drawChanceToSkip(random);
    const double sureEnough = random.chance(chanceOfOnlyRound) ? 0 : random.logUniform(surest, leastSure);
    const double costLimit = random.uniform(lowestLimit, highestLimit);
    const bool onlyUnits = random.chance(chanceOfOnlyUnits);
    const bool withConstant = random.chance(chanceOfConstant);
    Form settled;
    for (std::size_t t = 0; t < sparseFit.terms.size(); ++t) {
        Form block{sparseFit.terms[t]};
        normalize(block, rows.positive());
        if (block.size() != 1) continue;
        Term& term = block.front();
        const double value = std::exchange(term.coefficient, fixedAt(1)).value;
        if (term.isConstant() ? !withConstant
                              : costOf(term, rows.variables()) > costLimit || random.chance(chanceToSkip))
            continue;
        const double round = onlyUnits ? std::copysign(1, value) : std::round(value);
        const bool isRound =
            round != 0 && std::abs(value - round) < tolerance && sparseFit.relativeErrors[t] < significant;
        term.coefficient = freeAt(isRound ? round : value);
        if (isRound || sparseFit.relativeErrors[t] < sureEnough) settled.push_back(std::move(term));
    }
    normalize(settled, rows.positive());
    // A root comes down to about zero, so a constant beside it lies at the edge of what is left.
    if (!settled.empty() && !settled.front().isConstant() && random.chance(chanceOfEdge)) {
        const std::vector<double> left = residualOf(settled, rows);
        settled.push_back(constantTerm(freeAt(random.chance(0.5) ? std::ranges::min(left) : std::ranges::max(left))));
    }
    return settled;
}

Term settledScale(const SparseFit& logarithm, const Rows& rows, Random& random) {
    constexpr double leastBias = 0.01;
    constexpr double mostBias = 0.35;
    constexpr double chanceOfOnlyInputs = 0.6;
    constexpr double chanceOfHalves = 0.7;
    const double tolerance = random.logUniform(leastBias, mostBias);
    const double chanceToSkip = drawChanceToSkip(random);
    const bool onlyInputs = random.chance(chanceOfOnlyInputs);
    const bool halves = random.chance(chanceOfHalves);
    Form settled;
    for (Term term : logarithm.terms) {
        if (term.isConstant()) continue;
        const Factor factor = exponentiated({term}).front().factors.front();
        if (factor.op == Op::Exp || (onlyInputs && (factor.argument.size() > 1 || !isPlane(factor.argument)))) continue;
        const double steps = factor.power.free && halves ? 2 : 1;
        const double power = std::round(steps * term.coefficient.value) / steps;
        if (power == 0 || std::abs(power - term.coefficient.value) > tolerance || random.chance(chanceToSkip)) continue;
        term.coefficient = fixedAt(power);
        settled.push_back(std::move(term));
    }
    normalize(settled, rows.positive());
    Term product = exponentiated(settled).front();
    product.coefficient = fixedAt(1);
    for (Factor& factor : product.factors) factor.power.free = false;
    return product;
}

std::vector<OuterFunction> functionsToTry(const Rows& rows, const Term& scale, std::optional<Outer> before,
                                          FunctionSet allowed, Random& random) {
    constexpr double chanceOfUnusual = 0.4;
    const bool scaled = !scale.isConstant();
    const std::vector<double> values = TargetTransform{.scale = scale}.balancedRowsFrom(rows).target;
    std::vector<OuterFunction> functions = outerFunctionsFor(values, allowed);
    // A unit of 1 keeps round the coefficients of the next layer.
    for (OuterFunction& function : functions) function.unit = std::copysign(1, function.unit);
    if (std::ranges::count(functions, Outer::Exp, &OuterFunction::kind) > 0) functions.push_back({Outer::Exp, -1});
    if (scaled)
        functions.emplace_back();
    else if (allowed.allows(Op::Log) && random.chance(0.5))
        if (const std::optional<OuterFunction> guess = exponentialFor(values, random)) functions.push_back(*guess);
    std::erase_if(functions, [&](OuterFunction function) {
        return (before && isRedundant(*before, function.kind, scaled)) ||
               !(isUsual(function.kind, scaled) || random.chance(chanceOfUnusual));
    });
    return functions;
}

std::optional<TargetTransform> refittedTransform(TargetTransform transform, Form inner, const Rows& rows,
                                                 Random& random, Budget& budget) {
    constexpr double chanceOfAnInput = 0.2;
    constexpr int reweightings = 2;
    const bool isLogarithm = transform.function.kind == Outer::Exp;
    Form& form = transform.offset;
    if (!isLogarithm && random.chance(0.5)) form.push_back(constantTerm(freeAt(0)));
    for (const int v : variablesOf(inner))
        if (random.chance(chanceOfAnInput)) form.push_back(termOf(variableFactor(v), freeAt(0)));
    normalize(form, rows.positive());
    for (Term& term : form) term.coefficient.free = true;
    if (transform.function.isUndoneOnlyAboveZero())
        inner = {termOf(functionFactor(Op::Abs, std::move(inner)), fixedAt(1))};
    form.push_back(transform.function.undone(std::move(inner)).front() * transform.scale);
    for (int pass = 0; pass < reweightings; ++pass) {
        const std::vector<double> residuals = residualOf(form, rows);
        if (!std::ranges::all_of(residuals, [](double residual) { return std::isfinite(residual); }))
            return std::nullopt;
        const Rows robust = rows.with(rows.target, robustWeights(residuals, rows.weights));
        FormFitter& fitter = FormFitter::local();
        fitter.bind(form, robust);
        if (!std::isfinite(fitter.minimize(screening, budget))) return std::nullopt;
    }
    if (isLogarithm) transform.function.unit = form.back().coefficient.value;
    form.pop_back();
    return transform;
}

double costOf(const TargetTransform& transform, std::size_t variables) {
    constexpr double forAUnit = 2;
    double cost = costOf(transform.scale, variables) + (std::abs(transform.function.unit) == 1 ? 0 : forAUnit);
    for (Term term : transform.offset) {
        term.coefficient.free = !isInteger(term.coefficient.value);
        cost += costOf(term, variables);
    }
    return cost;
}

}  // namespace blockfit
