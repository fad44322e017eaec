#include "core/dynamics/assessment.h"

#include "core/base/indices.h"
#include "core/base/statistics.h"
#include "core/dynamics/noise_fit.h"
#include "core/form/round_numbers.h"
#include "core/score/residuals.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

double spreadOfState(const TimeSeries& series, std::size_t state) {
    std::vector<double> all;
    for (const SeriesRun& run : series.runs)
        all.insert(all.end(), run.measured[state].begin(), run.measured[state].end());
    return spreadOf(all);
}

/// Collects predictions beside the measurements that they are of.
class PredictionErrors {
public:
    explicit PredictionErrors(const TimeSeries& series)
        : m_series(series), m_predicted(series.states()), m_actual(series.states()) {}

    /// Of each replicate at one of a run's times.
    void add(std::size_t state, double predicted, const SeriesRun& run, std::size_t time) {
        std::ranges::copy(run.measuredAt(state, time), std::back_inserter(m_actual[state]));
        m_predicted[state].resize(m_actual[state].size(), predicted);
    }

    /// From `start` at one row of a run, counting the rows from `firstCounted` on.
    void integrate(const Rates& equations, const SeriesRun& run, std::vector<double> start, std::size_t row,
                   std::size_t firstCounted) {
        const Columns path =
            integrated(m_series, equations, std::move(start), std::span(run.times).subspan(row), run.drives);
        for (std::size_t i = 0; i < m_series.states(); ++i)
            for (std::size_t k = firstCounted; k < run.times.size(); ++k) add(i, path[i][k - row], run, k);
    }

    /// The rank correlation of each prediction with the next.
    [[nodiscard]] double closeness(std::size_t state) const {
        const std::vector<double>& predicted = m_predicted[state];
        return correlationOver(linksAlong(indicesBelow<std::uint32_t>(predicted.size())), centredRanksOf(predicted));
    }

    [[nodiscard]] Errors of(std::size_t state) const {
        return m_actual[state].empty() ? Errors()
                                       : errorsOf(m_predicted[state], m_actual[state], spreadOfState(m_series, state));
    }

private:
    const TimeSeries& m_series;
    Columns m_predicted;
    Columns m_actual;
};

/// For a row that the grid does not hold.
std::vector<double> stateFromRows(const TimeSeries& series, const SeriesRun& run, std::size_t row) {
    const std::size_t other = row == 0 ? 1 : row - 1;
    std::vector<double> state;
    for (const std::vector<double>& x : run.states) state.push_back(x[row]);
    for (std::size_t i = 0; i + series.states() < series.dimensions(); ++i)
        state.push_back((run.states[i][other] - run.states[i][row]) / (run.times[other] - run.times[row]));
    return state;
}

std::vector<double> stateOnPath(const TimeGrid& grid, std::span<const double> path, std::size_t point) {
    const std::span state = path.subspan(point * grid.dimensions, grid.dimensions);
    return {state.begin(), state.end()};
}

/// The three-point central difference on uneven steps: the first derivative, or with order 2 the second.
double derivativeThrough(const std::array<double, 3>& t, const std::array<double, 3>& y, int order) {
    const double early = (y[1] - y[0]) / (t[1] - t[0]);
    const double half = ((y[2] - y[1]) / (t[2] - t[1]) - early) / (t[2] - t[0]);
    return order == 2 ? 2 * half : early + half * (t[1] - t[0]);
}

/// Replicates show the noise however few the times are. A lack-of-fit test: predictions may miss by little more.
bool isWithinReplicates(const TimeSeries& series, std::size_t state, const Errors& errors) {
    constexpr double mostExcess = 1.3;
    double squares = 0;
    double freedom = 0;
    for (const SeriesRun& run : series.runs)
        for (std::size_t row = 0; row < run.times.size(); ++row)
            if (const auto readings = run.measuredAt(state, row); readings.size() > 1) {
                squares += std::pow(spreadOf(readings), 2) * static_cast<double>(readings.size());
                freedom += static_cast<double>(readings.size() - 1);
            }
    return freedom >= handfulOfRows && errors.rmse < mostExcess * std::sqrt(squares / freedom);
}

}  // namespace

SystemFit refittedOn(const TimeSeries& series, const TimeGrid& grid, SystemFit fit, Budget& budget) {
    std::vector<double> velocities = grid.startingVelocities();
    if (!velocities.empty() && !fit.velocities.empty())
        std::copy_n(fit.velocities.begin(), series.states(), velocities.begin());
    fit.velocities = std::move(velocities);
    return fitSystem(series, grid, std::move(fit), budget);
}

RankedSystem withRoundNumbers(const TimeSeries& series, const TimeGrid& grid, RankedSystem system,
                              std::span<const EquationRules> rules, Budget& budget) {
    for (std::size_t i = 0; i < series.states(); ++i) {
        for (const double precision : {3e-6, 1e-8}) {
            if (!system.fit.isExact(i) || budget.spent()) break;
            RankedSystem trial = system;
            const auto round = [&](Number& number) {
                if (!number.free) return;
                const std::vector<double> near = roundNumbersNear(number.value, precision * std::abs(number.value));
                if (!near.empty()) number = fixedAt(near.front());
            };
            forEachTerm(trial.forms[i], [&](Term& term) {
                round(term.coefficient);
                for (Factor& factor : term.factors) round(factor.power);
            });
            std::optional<Expression> equation = rules[i].gate.written(trial.forms[i]);
            if (!equation) continue;
            trial.fit.equations[i] = std::move(*equation);
            trial.fit = fitSystem(series, grid, std::move(trial.fit), budget);
            constexpr double negligible = 5;  // nats
            if (!trial.fit.isExact(i) || !(trial.fit.nats < system.fit.nats + negligible)) continue;
            system = std::move(trial);
            break;
        }
    }
    return system;
}

Finding jointFinding(std::span<const Finding> findings) {
    const auto count = [&](Finding finding) { return std::ranges::count(findings, finding); };
    if (count(Finding::Approximate) > 0) return Finding::Approximate;
    if (count(Finding::Exact) == std::ssize(findings)) return Finding::Exact;
    return count(Finding::NoRelation) == std::ssize(findings) ? Finding::NoRelation : Finding::WithinNoise;
}

SystemReport assess(const TimeSeries& series, const TimeGrid& grid, const SystemFit& fit) {
    const FilterPass pass(series, grid, fit);
    const std::vector<double> path = pass.filter().smoothed(pass.steps());
    SystemReport report{.equations = fit.equations};
    for (const SeriesRun& run : series.runs) {
        report.starts.push_back(stateFromRows(series, run, 0));
        report.ends.push_back(stateFromRows(series, run, run.times.size() - 1));
    }
    PredictionErrors ahead(series);
    for (std::size_t k = 0; k < grid.size(); ++k) {
        const TimeGrid::Point& point = grid.points[k];
        if (!point.observed) continue;
        const SeriesRun& run = series.runs[point.run];
        report.rows += run.measuredAt(0, point.row).size();
        if (point.row == 0) report.starts[point.run] = stateOnPath(grid, path, k);
        for (std::size_t i = 0; i < series.states() && !point.first; ++i)
            ahead.add(i, pass.steps().node(k, 2)[i], run, point.row);
        // A thinned grid may stop a few rows short.
        if (k + 1 < grid.size() && !grid.points[k + 1].first) continue;
        if (run.times.back() - point.time > 2 * grid.step) continue;
        const std::vector<double> end =
            integratedTo(series, fit.equations, stateOnPath(grid, path, k), point.time, run.times.back(), run.drives);
        if (std::isfinite(end.front())) report.ends[point.run] = end;
    }
    PredictionErrors simulated(series);
    for (std::size_t r = 0; r < series.runs.size(); ++r)
        simulated.integrate(fit.equations, series.runs[r], report.starts[r], 0, 0);
    std::vector<Finding> findings;
    for (std::size_t i = 0; i < series.states(); ++i) {
        StateReport state{fit.noise[i], Finding::Approximate, ahead.of(i), simulated.of(i)};
        const bool noisy = leavesOnlyNoise(fit, grid, i);
        if (isOverparameterized(fit.equations[i]))
            state.finding = Finding::Approximate;
        else if (fit.isExact(i))
            state.finding = Finding::Exact;
        else if (noisy && fit.equations[i] == Expression::number(0))
            state.finding = Finding::NoRelation;
        else if (noisy &&
                 (isWithinReplicates(series, i, state.simulated) ||
                  misfitWouldShow(fit.correlations[i], ahead.closeness(i), static_cast<double>(grid.predictedRows()),
                                  static_cast<double>(fit.equations[i].fittedValues().size()))))
            state.finding = Finding::WithinNoise;
        report.states.push_back(state);
        findings.push_back(state.finding);
    }
    report.finding = jointFinding(findings);
    return report;
}

std::vector<double> stateAt(const TimeSeries& series, const SystemReport& report, std::size_t run, double time) {
    constexpr std::size_t reach = 100;  // rows on each side
    const SeriesRun& whole = series.runs[run];
    if (time >= whole.times.back()) return report.ends[run];
    const auto after = static_cast<std::size_t>(std::ranges::upper_bound(whole.times, time) - whole.times.begin());
    if (time <= whole.times.front()) return report.starts[run];

    // Kalman smoothing, with the constants held. Only the noise and a starting velocity are fitted.
    const std::size_t begin = after - std::min(after, reach);
    TimeSeries near = series;
    near.runs = {whole.part(begin, std::min(after + reach, whole.times.size()))};
    const TimeGrid grid(near, 2 * reach);
    SystemFit fit;
    for (std::size_t i = 0; i < series.states(); ++i) {
        std::vector<Node> nodes = report.equations[i].nodes();
        for (Node& node : nodes) node.fitted = false;
        fit.equations.emplace_back(std::move(nodes));
        fit.noise.push_back(report.states[i].noise);
        if (begin == 0 && series.roles.order == 2) fit.velocities.push_back(report.starts[run][series.forcedBy(i)]);
    }
    Budget budget;
    const std::vector<double> path = smoothedPath(near, grid, refittedOn(near, grid, std::move(fit), budget));
    std::vector<double> state = stateFromRows(series, whole, after - 1);
    for (std::size_t k = 0; k < grid.size() && !path.empty(); ++k)
        if (grid.points[k].observed && begin + grid.points[k].row == after - 1) state = stateOnPath(grid, path, k);
    return integratedTo(series, report.equations, std::move(state), whole.times[after - 1], time, whole.drives);
}

std::vector<Errors> forecastErrors(const TimeSeries& series, const TimeGrid& leading, const SystemFit& fit,
                                   double share) {
    const std::vector<double> path = smoothedPath(series, leading, fit);
    PredictionErrors predictions(series);
    for (std::size_t k = 0; k < leading.size() && !path.empty(); ++k) {
        const TimeGrid::Point& point = leading.points[k];
        if (k + 1 < leading.size() && leading.points[k + 1].run == point.run) continue;
        const SeriesRun& run = series.runs[point.run];
        const std::size_t firstKeptBack = leadingRows(run, share);
        if (firstKeptBack - point.row <= run.times.size() - firstKeptBack)
            predictions.integrate(fit.equations, run, stateOnPath(leading, path, k), point.row, firstKeptBack);
    }
    std::vector<Errors> errors;
    errors.reserve(series.states());
    for (std::size_t i = 0; i < series.states(); ++i) errors.push_back(predictions.of(i));
    return errors;
}

Samples rateSamples(const TimeSeries& series, const TimeGrid& grid, const SystemFit& fit, std::span<const double> path,
                    std::size_t state) {
    const std::size_t d = grid.dimensions;
    const FilterPass pass(series, grid, fit, path);
    Integrator integrator(series, fit.equations, 1, 0);
    Samples samples{Columns(series.variables())};
    for (std::size_t begin = 0, end = 0; end < grid.size(); begin = end) {
        // The residual is the process noise summed so far, plus each row's distance from the path.
        std::vector<std::size_t> points;
        std::vector<double> left;
        double accumulated = 0;
        double accumulatedVelocity = 0;
        for (; end < grid.size() && (end == begin || !grid.points[end].first); ++end) {
            if (end > begin && pass.succeeded()) {
                const auto defect = [&](std::size_t i) { return path[end * d + i] - pass.steps().node(end, 2)[i]; };
                accumulated += defect(state) + accumulatedVelocity * grid.stepTo(end);
                if (series.roles.order == 2) accumulatedVelocity += defect(series.forcedBy(state));
            }
            if (!grid.points[end].observed) continue;
            points.push_back(end);
            left.push_back(accumulated + grid.values[end * grid.states + state] - path[end * d + state]);
        }
        const auto timeOf = [&](std::size_t j) { return grid.points[points[j]].time; };
        integrator.driveBy(series.runs[grid.points[begin].run].drives);
        for (std::size_t j = 0; j < points.size(); ++j) {
            constexpr std::size_t reach = 2;
            const std::size_t low = j - std::min(j, reach);
            const std::size_t high = std::min(j + reach, points.size() - 1);
            const double* variables = integrator.variablesAt(&path[points[j] * d], timeOf(j));
            double rate = integrator.rate(state).at(variables);
            if (low < j && j < high)
                rate += derivativeThrough({timeOf(low), timeOf(j), timeOf(high)}, {left[low], left[j], left[high]},
                                          series.roles.order);
            else if (series.roles.order == 1)
                rate += (left[high] - left[low]) / (timeOf(high) - timeOf(low));
            if (!std::isfinite(rate)) continue;
            for (std::size_t v = 0; v < series.variables(); ++v) samples.inputs[v].push_back(variables[v]);
            samples.target.push_back(rate);
        }
    }
    return samples;
}

}  // namespace blockfit
