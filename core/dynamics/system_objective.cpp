#include "core/dynamics/system_objective.h"

#include "core/fit/compiled_form.h"
#include "core/form/convert.h"
#include "core/form/normalize.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// The lag-1 autocorrelation that independent residuals seldom exceed.
double chanceCorrelationOn(const TimeGrid& grid) {
    constexpr double deviations = 3;
    return deviations / std::sqrt(static_cast<double>(grid.predictedRows()));
}

}  // namespace

RatePrior SystemObjective::priorFor(std::size_t state, std::span<const Form> others) const {
    return {m_series.variables(), m_series.forcedBy(state), others};
}

std::vector<double> SystemObjective::sharesOf(const Form& form) const {
    std::vector<double> shares;
    for (const Term& term : form) shares.push_back(rootMeanSquareOf(valuesOf({term}, *m_nodes)));
    const double largest = shares.empty() ? 0 : std::ranges::max(shares);
    for (double& share : shares) share /= largest;
    return shares;
}

double SystemObjective::costOfForms(std::span<const Form> forms) const {
    double cost = 0;
    for (std::size_t i = 0; i < forms.size(); ++i) cost += priorFor(i, forms.first(i)).of(forms[i]);
    return cost;
}

/// Autocorrelated residuals overstate the evidence for any further term, so the prior's weight grows with the lag-1
/// autocorrelation, once that is beyond chance.
double SystemObjective::costOfSystem(const RankedSystem& system) const {
    constexpr double slightCorrelation = 0.3;
    constexpr double mostSurcharge = 4;
    const double tolerated = std::max(slightCorrelation, chanceCorrelationOn(m_grid));
    double cost = 0;
    for (std::size_t i = 0; i < system.forms.size(); ++i) {
        const double correlation = system.fit.isExact(i) ? 0 : system.fit.correlations[i];
        const double misfit = correlation > tolerated ? (correlation - tolerated) / (1 - tolerated) : 0;
        cost += (1 + mostSurcharge * misfit) * priorFor(i, std::span(system.forms).first(i)).of(system.forms[i]);
        // A faint term is believed only if it makes the equation exact.
        const auto isFaint = [](double share) { return share < faintShare; };
        if (!system.fit.isExact(i) && std::ranges::any_of(sharesOf(system.forms[i]), isFaint))
            cost += 2 * static_cast<double>(m_grid.predictedRows() * m_series.states());
    }
    return cost;
}

RankedSystem SystemObjective::scored(std::vector<Form> forms, SystemFit start, const RankedSystem& best,
                                     Budget& budget) const {
    RankedSystem system{.forms = std::move(forms)};
    for (std::size_t i = 0; i < system.forms.size(); ++i) {
        std::optional<Expression> equation = m_rules[i].gate.written(system.forms[i]);
        if (!equation) return {};
        start.equations[i] = std::move(*equation);
    }
    system.fit = fitSystem(m_series, m_grid, std::move(start), budget, best.length());
    if (!std::isfinite(system.fit.nats)) return {};
    for (std::size_t i = 0; i < system.forms.size(); ++i) {
        system.admitted = system.admitted && m_rules[i].admits(system.fit.equations[i]);
        if (system.forms[i].empty()) continue;
        system.forms[i] = toForm(system.fit.equations[i]);
        normalize(system.forms[i], m_nodes->positive());
    }
    system.cost = costOfSystem(system);
    constexpr double contending = 10;
    const bool contends = !best.isSound() || system.length() < best.length() + contending;
    system.blowsUp = contends && blowsUp(system.fit);
    return system;
}

/// Whether a free simulation of some stretch, with no correction by the rows, fails or diverges.
bool SystemObjective::blowsUp(const SystemFit& fit) const {
    constexpr double tolerance = 1e-6;
    constexpr std::size_t stepsForAPoint = 100;
    constexpr double farthest = 1e4;  // times a state's usual size
    const std::size_t d = m_grid.dimensions;
    const std::vector<double> path = smoothedPath(m_series, m_grid, fit);
    if (path.empty()) return true;
    Integrator integrator(m_series, fit.equations, tolerance, stepsForAPoint * m_grid.size());
    std::vector<double> state(d);
    for (std::size_t k = 0; k < m_grid.size(); ++k) {
        const TimeGrid::Point& point = m_grid.points[k];
        integrator.driveBy(m_series.runs[point.run].drives);
        if (point.first)
            std::copy_n(&path[k * d], d, state.begin());
        else if (!integrator.advance(state.data(), m_grid.points[k - 1].time, point.time))
            return true;
        for (std::size_t i = 0; i < m_grid.states; ++i)
            if (std::abs(state[i]) > farthest * m_series.scales[i]) return true;
    }
    return false;
}

bool leavesOnlyNoise(const SystemFit& fit, const TimeGrid& grid, std::size_t state) {
    return fit.isExact(state) || (fit.noise[state].process == 0 &&
                                  std::abs(fit.correlations[state]) < std::min(chanceCorrelationOn(grid), 0.5));
}

bool isOverparameterized(const Expression& equation) {
    constexpr std::size_t mostConstants = 6;
    return equation.fittedValues().size() > mostConstants;
}

}  // namespace blockfit
