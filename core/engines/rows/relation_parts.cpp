#include "core/engines/rows/relation_parts.h"

#include "core/form/normalize.h"

#include <array>
#include <numbers>

namespace blockfit {
namespace {

constexpr double chanceToDropInput = 0.85;

/// A part as it stands or, if `varied`, a round multiple of a small power of it.
Term argumentFrom(Factor part, bool varied, Random& random) {
    constexpr std::array multiples = {1.0, 1.0, 2.0, 0.5, std::numbers::pi, 2 * std::numbers::pi};
    constexpr std::array powers = {1.0, -1.0, 2.0};
    if (!varied) return termOf(std::move(part), fixedAt(1));
    part.power = fixedAt(powers[random.below(powers.size())]);
    return termOf(std::move(part), fixedAt(multiples[random.below(multiples.size())]));
}

/// Puts functions of the parts beside them or in their place: one function of them all, or a few of single ones.
void addFunctionsOf(std::vector<Factor>& parts, const Positivity& positive, Random& random) {
    constexpr double chanceOfEach = 0.25;
    constexpr double variedIfAlone = 0.8;
    constexpr double usualNumber = 0.8;
    constexpr std::array functions = {Op::Cos, Op::Cos, Op::Sin, Op::Exp, Op::Log, Op::Sqrt};
    const auto apply = [&](Op op, std::size_t p, bool replaces) {
        Factor part = parts[p];
        if ((!part.isVariable() && !part.isBracket()) || !part.power.is(1)) return;
        if ((op == Op::Log || op == Op::Sqrt) && !hasPositiveBase(part, positive)) return;
        if (op == Op::Sqrt)
            part.power = fixedAt(0.5);
        else
            part = functionFactor(
                op,
                {argumentFrom(part, op != Op::Log && random.chance(variedIfAlone / static_cast<double>(parts.size())),
                              random)});
        if (replaces)
            parts[p] = std::move(part);
        else
            parts.push_back(std::move(part));
    };
    const std::size_t count = parts.size();
    if (count > 1 && 2 * count <= mostPartsOfRelation && random.chance(chanceOfEach)) {
        const Op op = functions[random.below(functions.size())];
        for (std::size_t p = 0; p < count; ++p) apply(op, p, false);
        return;
    }
    for (std::size_t p = 0; p < count; ++p) {
        // A sum of inputs that was found as it stands is often an angle.
        if (!random.chance(usualNumber / static_cast<double>(parts[p].isBracket() ? 1 : count))) continue;
        const Op op = functions[random.below(functions.size())];
        apply(op, p, random.chance(count == 1 ? variedIfAlone : 0.5));
    }
}

}  // namespace

std::vector<Factor> partsForRelation(const Form& form, const Rows& rows, Random& random) {
    constexpr double chanceToBorrow = 0.4;
    const std::size_t count = rows.variables();
    const std::vector<int> inForm = occurrencesIn(form, count);
    std::vector<int> accounted(count);
    std::vector<Factor> parts;
    for (Factor& part : partsOf(form)) {
        if (freeNumbersOf(part.argument) > 0 || !random.chance(chanceToBorrow)) continue;
        part.power = fixedAt(1);
        const bool wholly = random.chance(chanceToDropInput);
        for (const int v : variablesOf(part.argument)) accounted[v] = wholly ? inForm[v] : accounted[v] + 1;
        parts.push_back(std::move(part));
    }
    const bool dropsIdle = count > mostPartsOfRelation || random.chance(0.5);
    const bool dropsAccounted = random.chance(chanceToDropInput);
    for (int v = 0; v < static_cast<int>(count); ++v)
        if (inForm[v] == 0 ? !dropsIdle : accounted[v] < inForm[v] || !dropsAccounted)
            parts.push_back(variableFactor(v));
    addFunctionsOf(parts, rows.positive(), random);
    return parts.size() > mostPartsOfRelation ? std::vector<Factor>() : parts;
}

}  // namespace blockfit
