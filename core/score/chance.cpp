#include "core/score/chance.h"

#include "core/fit/logistic.h"
#include "core/formula/groups.h"
#include "core/score/enclosure.h"

#include <cmath>

namespace blockfit {

bool isAlwaysAChance(const Expression& formula) {
    if (logitOf(formula) || formula[formula.root()].op == Op::Step) return true;
    if (hasGroupParameters(formula)) {
        const std::size_t groups = groupParametersOf(formula).front().byGroup.all().size();
        for (std::size_t group = 0; group < groups; ++group)
            if (!isAlwaysAChance(inGroup(formula, group))) return false;
        return true;
    }
    const std::vector<int> used = formula.variables();
    const Enclosure bounds =
        enclose(formula, std::vector(used.empty() ? 0 : used.back() + 1, Span{-HUGE_VAL, HUGE_VAL}));
    return bounds.defined && bounds.value.low >= 0 && bounds.value.high <= 1;
}

bool mayStandAsAChance(const Expression& formula, const Source& source) {
    return (source.isUser() && source != Source::Guess) || isAlwaysAChance(formula);
}

std::optional<double> occamFactorOfChance(const Expression& formula, const Samples& samples) {
    if (hasGroupParameters(formula)) return std::nullopt;
    if (const std::optional<Expression> predictor = logitOf(formula)) return occamFactorOfLogit(*predictor, samples);
    if (formula[formula.root()].op != Op::Step) return std::nullopt;
    // Each constant of the boundary must fall into one gap between the rows.
    const auto constants = static_cast<double>(formula.fittedValues().size());
    return separatingValueOf(formula, samples) ? constants * std::log(static_cast<double>(samples.rows())) : HUGE_VAL;
}

}  // namespace blockfit
