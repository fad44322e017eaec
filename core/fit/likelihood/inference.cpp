#include "core/fit/likelihood/inference.h"

#include "core/fit/likelihood/fit_problem.h"
#include "core/fit/likelihood/orthogonal_residual.h"
#include "core/formula/groups.h"
#include "core/formula/thresholds.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace blockfit {
namespace {

using State = Uncertainty::State;

/// Nothing where it is undefined, or if there are so many unknowns that their cube is too much work.
std::optional<Linearization> linearizationFor(FitProblem& problem, const Solution& at, std::size_t mostColumns) {
    if (!std::isfinite(at.deviance) || problem.unknowns().columns() > mostColumns) return std::nullopt;
    return problem.deviance().linearized(at.point);
}

/// For each column, whether its parameter stands nowhere but in the arguments of jumps.
std::vector<bool> placesOnlyJumps(const FormulaUnknowns& formula) {
    const std::vector<bool> under = nodesUnderJumps(formula.formula());
    std::vector<bool> only(formula.unknowns().columns(), true);
    for (int node = 0; node < std::ssize(under); ++node)
        if (formula.columnOf(node) >= 0 && !under[node]) only[formula.columnOf(node)] = false;
    return only;
}

bool hasCertainOutcome(const Expression& formula, const Samples& samples) {
    constexpr double certain = 1e-9;
    return std::ranges::any_of(evaluate(formula, samples.inputs, samples.rows()),
                               [](double chance) { return chance < certain || chance > 1 - certain; });
}

}  // namespace

Inference::Inference(const Expression& formula, const NoiseEstimate& noise, const Samples& samples,
                     std::span<const ParameterRange> ranges)
    : m_noise(noise) {
    constexpr std::size_t mostColumns = 1000;
    FitProblem problem(formula, &noise, samples, {.ranges = ranges});
    m_formula = problem.formula();
    m_unknowns = problem.unknowns();
    for (const GroupPrior& prior : problem.deviance().priors()) m_priorColumns.push_back(prior.column);
    m_uncertainties.resize(m_unknowns.count());
    if (!noise.exact && noise.hasOneSize()) m_scatter.uncertainInputs = uncertainInputsOf(formula, samples);

    const Solution at = problem.settledStart();
    const std::vector<bool> held = problem.heldAt(at.point);
    if (const std::optional<Linearization> system = linearizationFor(problem, at, mostColumns))
        m_covariance.emplace(*system, held);
    measureScatter(problem, at, held);
    if (!m_covariance) return;
    judgeUnknowns(problem, held);
    findRunaways(problem, at);
    std::size_t groups = 0;
    for (std::size_t group = 0; group < m_unknowns.groups; ++group) groups += problem.rowsIn(group) > 0 ? 1 : 0;
    if (!m_priorColumns.empty()) countFreedomBetweenGroups(formula, samples, ranges, groups);
    m_scatter.separable = noise.kind == NoiseKind::YesOrNo && !determinesAll() && hasCertainOutcome(formula, samples);
}

void Inference::measureScatter(FitProblem& problem, const Solution& at, const std::vector<bool>& held) {
    m_scatter.rows = problem.deviance().rows();
    m_scatter.censoredRows = problem.censoredRows();
    const auto rows = static_cast<double>(m_scatter.rows);
    auto parameters = static_cast<double>(problem.firstScale());
    double byPopulations = 0;  // what their groups' values cost of the rows' freedom
    if (m_covariance) {
        const std::vector<bool> jumps = placesOnlyJumps(*m_formula);
        parameters = static_cast<double>(m_covariance->rank() -
                                         std::count(held.begin() + problem.firstScale(), held.end(), false));
        for (std::size_t column = 0; column < jumps.size(); ++column)
            if (jumps[column]) parameters += column < m_unknowns.own ? static_cast<double>(m_unknowns.groups) : 1;
        for (const GroupPrior& prior : problem.deviance().priors())
            for (std::size_t group = 0; group < m_unknowns.groups; ++group)
                byPopulations +=
                    1 - std::pow(prior.weight * m_covariance->ownDeviationOf(m_unknowns.at(group, prior.column)), 2);
        parameters -= static_cast<double>(m_unknowns.groups * m_priorColumns.size());
    }
    const double chiSquare = problem.deviance().chiSquareAt(at.point);
    m_scatter.freedom = std::max(
        0.0, rows - (m_priorColumns.empty() ? parameters
                                            : byPopulations + parameters - static_cast<double>(m_priorColumns.size())));
    m_scale = m_priorColumns.empty() ? problem.scaleFor(chiSquare, m_scatter.freedom) : problem.noiseScale();
    m_unit = problem.unit();
    m_freedom = m_scatter.freedom;
    m_scatter.chiSquare = chiSquare * m_unit * m_unit;
    if (problem.hasStatedScale()) {
        constexpr double rounding = 1e-6;
        const bool widened = m_scale > (1 + rounding) * problem.statedScale();
        m_scatter.chiSquare = chiSquare / std::pow(problem.statedScale(), 2);
        m_scatter.basis = widened ? GoodnessOfFit::Basis::Widened : GoodnessOfFit::Basis::Stated;
        if (!widened && !problem.estimatesTargetNoise()) m_freedom = HUGE_VAL;
    }
    if (!m_noise.exact) m_noise = problem.noiseWith(m_scale);
    // The variances of a mixed model are those of maximum likelihood, which overlook that the means were fitted.
    if (!m_priorColumns.empty() && !std::isinf(m_freedom))
        m_scale *= std::sqrt(rows / std::max(1.0, rows - parameters));
    if (!std::isfinite(m_scale)) m_freedom = 0;
}

void Inference::judgeUnknowns(FitProblem& problem, const std::vector<bool>& held) {
    const std::vector<bool> jumps = placesOnlyJumps(*m_formula);
    const std::size_t firstMean = problem.deviance().meanAt(0);
    for (std::size_t i = 0; i < problem.firstScale(); ++i) {
        const std::size_t column =
            i < m_unknowns.firstShared() ? i % m_unknowns.own : i - m_unknowns.firstShared() + m_unknowns.own;
        const double error = m_scale * m_covariance->deviationOf(i);
        if (held[i])
            m_uncertainties[i] = {State::AtBound};
        else if (i < firstMean && jumps[column])
            m_uncertainties[i] = {State::BetweenRows};
        else if (m_covariance->determines(i) && m_freedom < 1)
            m_uncertainties[i] = {State::Determined};
        else if (m_covariance->determines(i) && std::isfinite(error))
            m_uncertainties[i] = {State::Determined, error, m_freedom};
    }
    m_uncertainties.resize(problem.firstScale());
}

/// The between-within rule. The populations' means are known only from differences between the groups, and so is any
/// shared parameter that would be undetermined if each group's values were free, as a treatment of whole groups is.
void Inference::countFreedomBetweenGroups(const Expression& formula, const Samples& samples,
                                          std::span<const ParameterRange> ranges, std::size_t groups) {
    const std::size_t firstMean = m_formula->unknowns().count();
    std::vector<std::size_t> between;
    if (m_unknowns.firstShared() < firstMean) {
        NoiseEstimate unpooled = m_noise;
        unpooled.populations.clear();
        FitProblem problem(formula, &unpooled, samples, {.ranges = ranges});
        const Solution at = problem.settledStart();
        if (const std::optional<Linearization> system = linearizationFor(problem, at, SIZE_MAX)) {
            const Covariance within(*system, problem.heldAt(at.point));
            for (std::size_t i = m_unknowns.firstShared(); i < firstMean; ++i)
                if (m_uncertainties[i].state == State::Determined && !within.determines(i)) between.push_back(i);
        }
    }
    const double freedom = std::max(1.0, static_cast<double>(groups) - 1 - static_cast<double>(between.size()));
    for (std::size_t i = firstMean; i < m_uncertainties.size(); ++i) between.push_back(i);
    for (const std::size_t i : between) m_uncertainties[i].freedom = freedom;
}

/// A standard error far above its value says that 0 fits as well, and so does anything near by that measure. Where the
/// deviance denies this, the parameter has run off to where it no longer matters, and the error means nothing.
void Inference::findRunaways(FitProblem& problem, const Solution& at) {
    constexpr double suspectRatio = 100;
    constexpr double nearShare = 0.1;
    constexpr double clearRise = 4;
    const double limit = clearRise * m_scale * m_scale + 1e3 * problem.deviance().roundingOf(at.deviance);
    const auto isSuspect = [&](std::size_t i) {
        const Uncertainty& each = m_uncertainties[i];
        return std::isfinite(each.standardError) && each.standardError > suspectRatio * std::abs(at.point[i]);
    };
    // Each group's own unknowns are tried at once, with the shared ones held.
    for (std::size_t column = 0; column < m_formula->unknowns().columns(); ++column) {
        const bool isOwn = column < m_unknowns.own;
        std::vector<double> chosen(at.point.size());
        std::vector<std::size_t> suspects;
        for (std::size_t group = 0; group < (isOwn ? m_unknowns.groups : 1); ++group) {
            if (const std::size_t i = m_unknowns.at(group, column); isSuspect(i)) {
                suspects.push_back(i);
                chosen[i] = 1 / m_covariance->deviationOf(i);
            }
        }
        if (suspects.empty()) continue;
        const std::vector<double> direction = isOwn ? m_covariance->ownTimes(chosen) : m_covariance->times(chosen);
        for (const double side : {0.0, -nearShare, nearShare}) {
            std::vector<double> probe = at.point;
            for (const std::size_t i : suspects) {
                const double own = isOwn ? m_covariance->ownDeviationOf(i) : m_covariance->deviationOf(i);
                const double shift = side == 0 ? -at.point[i] : side * m_scale * own;
                if (std::abs(shift) > m_scale * own) continue;
                const std::size_t first = isOwn ? i - column : 0;
                for (std::size_t j = first; j < (isOwn ? first + m_unknowns.own : probe.size()); ++j)
                    probe[j] = at.point[j] + direction[j] / direction[i] * shift;
            }
            const std::vector<double> deviances = problem.deviance().byGroup(probe);
            const double whole = std::reduce(deviances.begin(), deviances.end()) - at.deviance;
            for (const std::size_t i : suspects)
                if (!((isOwn ? deviances[i / m_unknowns.own] - at.byGroup[i / m_unknowns.own] : whole) < limit))
                    m_uncertainties[i] = {};
        }
    }
}

bool Inference::determinesAll() const {
    return std::ranges::count(m_uncertainties, State::Undetermined, &Uncertainty::state) == 0;
}

std::size_t Inference::unknownOf(const Number& number) const {
    const auto column = static_cast<std::size_t>(m_formula->columnOf(number.node));
    if (column >= m_unknowns.own || number.group) return m_unknowns.at(number.group.value_or(0), column);
    return m_formula->unknowns().count() + (std::ranges::find(m_priorColumns, column) - m_priorColumns.begin());
}

Uncertainty Inference::of(const Number& number) const {
    return m_uncertainties[unknownOf(number)];
}

double Inference::correlationOf(const Number& first, const Number& second) const {
    if (of(first).state != State::Determined || of(second).state != State::Determined) return NAN;
    return m_covariance->correlationOf(unknownOf(first), unknownOf(second));
}

std::vector<double> Inference::deviationsAt(const Columns& inputs, std::size_t rows) const {
    constexpr std::size_t chunkRows = 512;
    std::vector<double> deviations(rows, NAN);
    if (!m_covariance) return deviations;
    const std::size_t columns = m_formula->unknowns().columns();
    FormulaResidual residual(*m_formula, inputs);
    residual.moveTo(m_formula->start());
    ArrayPool slopes;
    slopes.reshape(columns, chunkRows);
    std::vector<double> values;
    std::vector<double> ofRow(columns);
    const double* groups = m_unknowns.own > 0 ? inputs[groupInputOf(m_formula->formula())].data() : nullptr;
    for (std::size_t first = 0; first < rows; first += chunkRows) {
        values.resize(std::min(chunkRows, rows - first));
        residual.predict(first, values, &slopes);
        for (std::size_t i = 0; i < values.size(); ++i) {
            if (!std::isfinite(values[i])) continue;
            for (std::size_t column = 0; column < columns; ++column)
                ofRow[column] = std::isfinite(slopes[column][i]) ? slopes[column][i] / m_unit : 0;
            const std::size_t group = groups != nullptr ? static_cast<std::size_t>(groups[first + i]) : 0;
            deviations[first + i] = m_scatter.separable || !m_covariance->determinesSum(group, ofRow)
                                        ? HUGE_VAL
                                        : m_scale * m_unit * std::sqrt(m_covariance->varianceAlong(group, ofRow));
        }
    }
    return deviations;
}

std::vector<double> leveragesOf(const Expression& formula, const NoiseEstimate& noise, const Samples& samples) {
    constexpr std::size_t mostColumns = 200;
    FitProblem problem(formula, &noise, samples, {});
    const Solution at = problem.settledStart();
    const std::optional<Linearization> system = linearizationFor(problem, at, mostColumns);
    if (!system) return {};
    std::vector<bool> held(at.point.size(), true);
    std::fill_n(held.begin(), problem.firstScale(), false);
    const Covariance covariance(*system, held);
    std::vector<double> leverages(samples.rows());
    problem.deviance().visitSlopes(at.point, [&](std::size_t row, std::size_t group, std::span<const double> slopes) {
        leverages[problem.givenRow(row)] = covariance.varianceAlong(group, slopes);
    });
    return leverages;
}

}  // namespace blockfit
