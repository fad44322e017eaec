#include "core/score/dimensions.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace blockfit {

int rankOf(std::vector<std::vector<double>> vectors) {
    constexpr double slight = 1e-9;
    int rank = 0;
    for (auto row = vectors.begin(); row != vectors.end(); ++row) {
        const auto pivot =
            std::ranges::find_if(*row, [](double value) { return std::abs(value) > slight; }) - row->begin();
        if (pivot == std::ssize(*row)) continue;
        ++rank;
        for (auto other = row + 1; other != vectors.end(); ++other) {
            const double times = (*other)[pivot] / (*row)[pivot];
            for (std::size_t i = 0; i < row->size(); ++i) (*other)[i] -= times * (*row)[i];
        }
    }
    return rank;
}

Dimensions::Dimensions(const Problem& problem) {
    std::map<std::string, Dimension> read;
    std::vector<std::vector<double>> rows;
    for (const Variable& input : problem.inputs) {
        if (!read.contains(input.unit)) read[input.unit] = dimensionOf(input.unit).value_or(Dimension());
        const Dimension& dimension = m_inputs.emplace_back(read[input.unit]);
        if (!dimension.isNone()) rows.emplace_back(dimension.powers.begin(), dimension.powers.end());
    }
    const std::optional<Dimension> target = dimensionOf(problem.target.unit);
    m_target = target.value_or(Dimension());
    m_rank = rankOf(rows);
    const bool canCancel = std::ssize(rows) > m_rank;
    rows.emplace_back(m_target.powers.begin(), m_target.powers.end());
    m_constrain = m_rank > 0 && rankOf(rows) == m_rank && (canCancel || !m_target.isNone()) &&
                  (target || problem.target.unit.empty());
}

/// Without a dimension that is wanted, a sum takes the one that most of its terms have.
Dimension Dimensions::ofSum(const Form& sum, const Dimension* wanted, int& constants) const {
    const Dimension pure;
    std::vector<Dimension> terms;
    for (const Term& term : sum) {
        Dimension& product = terms.emplace_back();
        for (const Factor& factor : term.factors) {
            const bool keeps = factor.isBracket() || factor.op == Op::Abs || factor.op == Op::Step;
            const Dimension base = factor.isVariable() ? m_inputs[factor.variable]
                                                       : ofSum(factor.argument, keeps ? nullptr : &pure, constants);
            if (factor.op != Op::Step) product = product + base * factor.power.value;
        }
    }
    const auto agreeing = [&](const Dimension& one) {
        return std::ranges::count_if(terms, [&](const Dimension& other) { return one.isSameAs(other); });
    };
    // A constant term comes first, and is the likeliest to take the dimension of the rest.
    std::ranges::reverse(terms);
    const Dimension result = wanted != nullptr ? *wanted : terms.empty() ? pure : std::ranges::max(terms, {}, agreeing);
    constants += static_cast<int>(std::ssize(terms) - agreeing(result));
    return result;
}

int Dimensions::dimensionalConstantsOf(const Form& form) const {
    int constants = 0;
    (void)ofSum(form, &m_target, constants);
    return constants;
}

}  // namespace blockfit
