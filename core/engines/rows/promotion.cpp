#include "core/engines/rows/promotion.h"

#include "core/engines/rows/scored_term.h"
#include "core/engines/rows/tangent.h"
#include "core/fit/compiled_form.h"
#include "core/form/rewrites.h"
#include "core/formula/kernels.h"

#include <algorithm>

namespace blockfit {

std::vector<Form> withPartPromoted(Form form, Workspace& space) {
    constexpr std::size_t mostApplied = 8;
    std::vector<Factor> parts = partsOf(form);
    std::erase_if(parts, [](const Factor& part) { return variablesOf(part.argument).size() < 2; });
    if (parts.empty()) return {};
    // The earlier of two, since outer parts come first.
    const int drawn = space.random.below(parts.size());
    Form part = parts[std::min(drawn, space.random.below(parts.size()))].argument;
    if (space.random.chance(0.5)) std::erase_if(part, [](const Term& term) { return term.isConstant(); });
    const std::vector<int> inputs = variablesOf(part);
    const auto usesPart = [&](const Factor& factor) {
        const std::vector<int> own = variablesOf(factor.argument);
        return 2 * static_cast<std::size_t>(
                       std::ranges::count_if(own, [&](int v) { return std::ranges::binary_search(inputs, v); })) >
               inputs.size();
    };
    Form multipliers{constantTerm(fixedAt(1))};
    std::erase_if(form, [&](Term block) {
        if (std::erase_if(block.factors, usesPart) == 0) return block.isConstant();
        block.coefficient = fixedAt(1);
        if (std::ranges::none_of(multipliers, [&](const Term& other) { return sameFactors(other, block); }))
            multipliers.push_back(std::move(block));
        return true;
    });
    const Term multiplier = multipliers[space.random.below(multipliers.size())];
    form.push_back(multiplier);
    freeCoefficients(form, false);
    const Tangent tangent(std::move(form), space.rows, space.banks.scannedRows);
    if (!tangent.usable()) return {};
    std::vector<ScoredTerm> shortlist;
    std::uint64_t evaluations = 0;
    for (const Template& shape : templatesOf(space.rows, space.functions, std::move(part))) {
        ScoredTerm best;
        for (const Term& variant : shape.variants) {
            std::vector<double> effect = valuesOf({variant * multiplier}, space.rows);
            kernels().multiply(effect.data(), space.rows.weights.data(), effect.data(), effect.size());
            if (const double merit = tangent.gainOf(effect.data()).share; merit > best.merit)
                best = {0, variant * multiplier, merit};
            ++evaluations;
        }
        if (best.merit > 0) shortlist.push_back(std::move(best));
    }
    space.budget.charge(evaluations);
    keepBest(shortlist, mostApplied);
    std::vector<Form> forms;
    forms.reserve(shortlist.size());
    for (const ScoredTerm& scored : shortlist) forms.push_back(tangent.form() + scored.part);
    return forms;
}

}  // namespace blockfit
