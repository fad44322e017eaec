#include "core/base/statistics.h"
#include "core/fit/form_fitter.h"
#include "core/form/cost.h"
#include "core/formula/parameters.h"
#include "core/score/objective.h"
#include "core/score/prior.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// The most rows that some term, or a pole in one, stands out on while it is next to nothing on all others: a spike
/// that is there to meet outliers. It can meet a row or two, or one for each of its numbers. 0 if there is no spike.
std::ptrdiff_t rowsThreadedBy(const Form& form, const Rows& rows) {
    std::ptrdiff_t threaded = 0;
    const auto lookAt = [&](const Term& term) {
        constexpr double nextToNothing = 1e-8;
        const std::vector<double> values = valuesOf({term}, rows);
        const double least = nextToNothing * magnitudeQuantile(values, 1);
        const auto met = std::ranges::count_if(values, [least](double value) { return std::abs(value) > least; });
        if (met <= std::max(2, freeNumbersOf({term}))) threaded = std::max({threaded, met, std::ptrdiff_t{2}});
    };
    forEachTerm(form, [&](const Term& term) {
        if (rows.count() < handfulOfRows || std::ranges::all_of(term.factors, &Factor::isVariable)) return;
        lookAt(term);
        for (const Factor& factor : term.factors)
            if (factor.isBracket() && factor.power.value < 0)
                lookAt(termOf(bracketFactor(factor.argument, fixedAt(-1))));
    });
    return threaded;
}

}  // namespace

/// An exact formula has shown every part, its round numbers and its poles. Only one with a number for every other row
/// may be exact by luck.
double Objective::exactCost(const Ranked& model, const Reading& reading, std::span<const double> predicted) const {
    // In a bracket, a constant of 1 may only set the scale. Outside, it is a claim like any other round number.
    constexpr double forAUnitOffset = 2;
    constexpr double forAnAlias = 30;
    constexpr double forAThreadedRow = 50;  // more than it would cost as an outlier
    constexpr double forAShift = 1;
    const int numbers = freeNumbersOf(model.form);
    double cost = costOf(model.form, m_origins.inputs());
    if (reading.hasThresholds)
        cost = std::min(cost, costAsWritten(model.expression, m_origins.inputs()) +
                                  parametersOf(model.expression).size() * coefficientCost(freeAt(1)));
    if (hasRoundOffset(model.form) && coefficientCost(model.form.front().coefficient) == 0) cost += forAUnitOffset;
    if (2 * static_cast<double>(numbers) >= model.noise.evidence) cost += numbers * gainPerRow(model.noise);
    cost += forAThreadedRow * static_cast<double>(rowsThreadedBy(model.form, m_rows));
    cost += costOfRemainder(m_noise.shareOfRounding(predicted));
    if (m_sinusoids.sightOf(model.form).unresolved) cost += forAnAlias;
    for (const int variable : variablesOf(model.form)) cost += m_origins.isShifted(variable) ? forAShift : 0;
    return cost + costOfDimensions(model, reading) +
           furtherGroupValuesOf(model.expression) * coefficientCost(freeAt(1));
}

}  // namespace blockfit
