#include "core/engines/approximation/approximation_seeds.h"

#include "core/base/indices.h"
#include "core/engines/approximation/approximation_edits.h"
#include "core/fit/form_fitter.h"
#include "core/form/normalize.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

std::vector<double> anyUnitsOf(const ApproximationRows& rows, Random& random) {
    constexpr double leastShare = 0.2;
    std::vector<double> units;
    for (const std::vector<double>& column : rows.rows.inputs->plain) {
        const double size =
            magnitudeQuantile(std::span(column).first(rows.ordinary), random.uniform(leastShare, 1 - leastShare));
        units.push_back(size > 0 ? size : 1);
    }
    return units;
}

/// Sinusoids are left to the strategies that look for them, since they only imitate other curves here.
ShortFormulas shortFormulasIn(std::span<const double> units, const ApproximationRows& rows, FunctionSet functions,
                              std::size_t most) {
    Samples scaled{rows.rows.inputs->plain, rows.rows.target};
    for (std::size_t input = 0; input < units.size(); ++input)
        for (double& value : scaled.inputs[input]) value /= units[input];
    functions.setAllowed(Op::Sin, false);
    functions.setAllowed(Op::Cos, false);
    functions.setAllowed(Op::Sqrt, true);
    ShortFormulas formulas(Rows(scaled), rows.ordinary, indicesBelow(units.size()), functions, most);
    formulas.forgetValues();
    return formulas;
}

}  // namespace

ApproximationSeeds::ApproximationSeeds(const ApproximationRows& rows, FunctionSet functions, std::vector<Form> known,
                                       std::size_t most, Random& random)
    : m_rows(rows), m_functions(functions), m_known(std::move(known)), m_units(anyUnitsOf(rows, random)),
      m_formulas(shortFormulasIn(m_units, rows, functions, most)) {}

std::vector<Form> ApproximationSeeds::shapesOf(std::size_t index, Random& random) const {
    Form shape = m_formulas.form(index);
    normalize(shape, m_rows.nonNegative);
    forEachTerm(shape, [&](Term& term) {
        for (const Factor& factor : term.factors)
            if (factor.isVariable()) term.coefficient.value /= std::pow(m_units[factor.variable], factor.power.value);
        term.coefficient.free = true;
    });
    relaxNumbers(shape, m_rows.nonNegative);
    const Term constant = constantTerm(freeAt(1));
    std::vector<Form> shapes{shape};
    if (std::ranges::none_of(shape, &Term::isConstant)) shapes.push_back(shape + constant);
    if (!m_known.empty()) {
        const Form& known = m_known[random.below(m_known.size())];
        shapes.push_back(known + asTerm(shape));
        shapes.push_back({asTerm(known) * bracketFactor(shape * freeAt(0.1) + constantTerm(fixedAt(1)),
                                                        freeAt(random.chance(0.5) ? 1 : -1))});
    }

    const Rows& rows = m_rows.rows;
    const auto isPositive = [](double value) { return value > 0; };
    if (!m_functions.allows(Op::Exp) || !std::ranges::all_of(rows.target, isPositive)) return shapes;
    std::vector<double> logarithms(rows.count());
    std::vector<double> weights(rows.count());
    kernels().unary[static_cast<std::size_t>(Op::Log)](rows.target.data(), logarithms.data(), rows.count());
    kernels().multiply(rows.target.data(), rows.weights.data(), weights.data(), rows.count());
    Budget unlimited;
    Candidate exponent = fitted(shape + constant, rows.with(logarithms, weights), screening, unlimited);
    if (!exponent.form.empty()) shapes.push_back({termOf(functionFactor(Op::Exp, std::move(exponent.form)))});
    return shapes;
}

}  // namespace blockfit
