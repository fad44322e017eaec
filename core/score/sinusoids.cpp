#include "core/score/sinusoids.h"

#include "core/base/statistics.h"
#include "core/form/convert.h"
#include "core/formula/evaluator.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace blockfit {
namespace {

constexpr double fullTurn = 2 * std::numbers::pi;
constexpr std::size_t rowsForPhases = 128;

std::size_t distinctIn(std::vector<double> values) {
    return gapsIn(std::move(values)).size() + 1;
}

int distinctPhasesOf(std::vector<double> values) {
    constexpr double stepsInATurn = 27720;  // a multiple of every small period
    const double first = values.front();
    for (double& value : values) {
        const double steps = std::round((value - first) / fullTurn * stepsInATurn);
        value = steps - stepsInATurn * std::floor(steps / stepsInATurn);
    }
    const std::size_t phases = distinctIn(values);
    return 2 * phases <= values.size() ? static_cast<int>(phases) : INT_MAX;
}

}  // namespace

SinusoidCheck::SinusoidCheck(const Rows& rows, const Neighbours& neighbours, const Origins& origins)
    : m_rows(rows), m_spacings(rows.variables()) {
    for (int v = 0; v < static_cast<int>(rows.variables()) && neighbours.orderedInputs() > 0; ++v) {
        std::vector<double> sorted;
        for (const std::uint32_t row : neighbours.along(origins.inputOf(v)))
            sorted.push_back(rows.inputs->plain[v][row]);
        const std::vector<double> gaps = gapsIn(sorted);
        const double even = evenGapOf(sorted);
        const bool scattered = gaps.size() >= handfulOfRows && gridStepOf(std::move(sorted)) == 0;
        if (!gaps.empty()) m_spacings[v] = {even > 0 ? even : quantile(gaps, 0.5), even > 0, scattered};
    }
}

double SinusoidCheck::typicalStep(const Expression& phase, std::span<const double> values, int input) const {
    Columns moved(m_rows.variables());
    for (const int v : phase.variables())
        moved[v].assign(m_rows.inputs->plain[v].data(), m_rows.inputs->plain[v].data() + values.size());
    for (double& value : moved[input]) value += m_spacings[input].typical;
    std::vector<double> steps = evaluate(phase, moved, values.size());
    for (std::size_t i = 0; i < steps.size(); ++i)
        steps[i] = std::isfinite(steps[i]) ? std::abs(steps[i] - values[i]) : fullTurn;
    constexpr double mostRows = 0.75;
    return quantile(std::move(steps), mostRows);
}

SinusoidSight SinusoidCheck::sightOf(const Form& form) const {
    constexpr double fewestValuesInACycle = 3;
    constexpr double cyclesThatRepeat = 1.75;
    SinusoidSight sight;
    forEachTerm(form, [&](const Term& term) {
        for (const Factor& factor : term.factors) {
            const bool periodic = factor.isSinusoid() || factor.op == Op::Tan;
            if (!periodic && factor.op != Op::Exp && factor.op != Op::Tanh) continue;
            const Expression phase = toExpression(factor.argument);
            const std::vector<double> values =
                evaluate(phase, m_rows.inputs->plain, std::min(m_rows.count(), rowsForPhases));
            if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); })) continue;
            double step = 0;
            for (const int input : phase.variables()) step = std::max(step, typicalStep(phase, values, input));
            if (!periodic) {
                constexpr double wholeRise = 12;
                sight.cliffs += step > wholeRise ? 1 : 0;
                continue;
            }
            constexpr double tail = 0.02;
            const double cycles = (quantile(values, 1 - tail) - quantile(values, tail)) / fullTurn;
            const bool fitted = freeNumbersOf(factor.argument) > 0;
            const int phases = distinctPhasesOf(values);
            ++sight.sinusoids;
            sight.unrepeated += fitted && cycles < cyclesThatRepeat ? 1 : 0;
            const auto isStraight = [](const Term& part) {
                return part.isConstant() ||
                       (part.factors.size() == 1 && part.factors[0].isVariable() && part.factors[0].power.is(1));
            };
            const bool straight = phase.variables().size() == 1 && std::ranges::all_of(factor.argument, isStraight);
            sight.fewestPhases = std::min(sight.fewestPhases, phases);
            // A fitted sinusoid can pass near any few values, unless it has to do so again in the next cycle.
            constexpr std::size_t fewestValues = 12;
            const bool onFewValues = fitted && distinctIn(values) < fewestValues && m_rows.count() >= handfulOfRows;
            // Rows at scattered places alias nothing, so enough of them show a steady sinusoid of any frequency.
            const bool isShown = straight && m_spacings[phase.variables().front()].scattered;
            sight.unresolved = sight.unresolved || onFewValues || (step > fullTurn / fewestValuesInACycle && !isShown);
        }
    });
    return sight;
}

void SinusoidCheck::slowAliases(Form& form) const {
    std::vector<NestedSum> innermostFirst = sumsOf(form);
    std::ranges::reverse(innermostFirst);
    for (const NestedSum& nested : innermostFirst) {
        if (nested.factor == nullptr || !nested.factor->isSinusoid()) continue;
        double shift = 0;
        for (Term& term : *nested.sum) {
            if (term.factors.size() != 1 || !term.factors[0].isVariable() || !term.factors[0].power.is(1)) continue;
            const int input = term.factors[0].variable;
            if (!m_spacings[input].even) continue;
            const double period = fullTurn / m_spacings[input].typical;
            const double surplus = term.coefficient.value - std::remainder(term.coefficient.value, period);
            if (std::abs(surplus) < period / 2) continue;
            term.coefficient = freeAt(term.coefficient.value - surplus);
            shift += std::remainder(surplus * m_rows.inputs->plain[input].front(), fullTurn);
        }
        if (shift != 0) nested.sum->push_back(constantTerm(freeAt(shift)));
    }
}

}  // namespace blockfit
