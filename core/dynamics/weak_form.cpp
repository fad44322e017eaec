#include "core/dynamics/weak_form.h"

#include "core/dynamics/noise_fit.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace blockfit {
namespace {

/// The linear map from a rate's values at the nodes to the filter's predictions, with nuisance directions projected
/// out.
class FilterMap : public RowMap {
public:
    FilterMap(TimeGrid grid, LinearSteps steps, const SystemNoise& noise, std::size_t rate)
        : m_grid(std::move(grid)), m_steps(std::move(steps)), m_filter(m_grid, noise), m_rate(rate) {
        m_filter.takeAll(m_steps);
    }
    FilterMap(const FilterMap&) = delete;
    FilterMap& operator=(const FilterMap&) = delete;

    void apply(const double* atPoints, double* rows) const override {
        m_filter.respond(m_steps, m_rate, atPoints, rows);
        projectOff(rows);
    }

    void leaveFree(std::vector<double> response) {
        constexpr double independent = 1e-16;
        const double before = kernels().dot(response.data(), response.data(), response.size());
        projectOff(response.data());
        projectOff(response.data());
        const double after = kernels().dot(response.data(), response.data(), response.size());
        if (!(after > independent * before)) return;
        kernels().scale(response.data(), 1 / std::sqrt(after), response.data(), response.size());
        m_free.push_back(std::move(response));
    }

    [[nodiscard]] std::vector<double> residuals() const {
        std::vector<double> rows = m_filter.residuals();
        projectOff(rows.data());
        return rows;
    }
    [[nodiscard]] const KalmanFilter& filter() const { return m_filter; }
    [[nodiscard]] const LinearSteps& steps() const { return m_steps; }

private:
    void projectOff(double* rows) const {
        for (const std::vector<double>& free : m_free)
            kernels().addScaled(rows, -kernels().dot(rows, free.data(), free.size()), free.data(), rows, free.size());
    }

    TimeGrid m_grid;
    LinearSteps m_steps;
    KalmanFilter m_filter;
    std::size_t m_rate;
    Columns m_free;
};

FilterPass passAlong(const TimeSeries& series, const TimeGrid& grid, const SystemFit& fit,
                     std::span<const double> path) {
    FilterPass pass(series, grid, fit, path);
    return pass.succeeded() ? std::move(pass) : FilterPass(series, grid, fit);
}

Columns variablesAtNodes(const TimeSeries& series, const TimeGrid& grid, const LinearSteps& steps) {
    Integrator integrator(series, {}, 1, 0);
    Columns columns(series.variables());
    for (std::size_t point = 0; point < grid.size(); ++point) {
        const TimeGrid::Point& at = grid.points[point];
        integrator.driveBy(series.runs[at.run].drives);
        for (std::size_t n = 0; n < nodesInAStep; ++n) {
            const double time = at.first ? at.time : std::lerp(grid.points[point - 1].time, at.time, n / 2.0);
            const double* variables = integrator.variablesAt(steps.node(point, n), time, !at.first && n == 2);
            for (std::size_t v = 0; v < columns.size(); ++v) columns[v].push_back(variables[v]);
        }
    }
    return columns;
}

/// Spreads each step's defect, the gap between its integrated end and the path, over its nodes as a cubic through the
/// neighbouring steps would.
Rows bentToPath(Columns nodes, const TimeGrid& grid, std::span<const double> path) {
    const std::size_t d = grid.dimensions;
    for (std::size_t i = 0; i < d; ++i) {
        std::vector<double>& x = nodes[i];
        std::vector<double> defects(grid.size());
        for (std::size_t k = 0; k < grid.size(); ++k) defects[k] = path[k * d + i] - x[k * nodesInAStep + 2];
        for (std::size_t k = 0; k < grid.size(); ++k) {
            double* node = &x[k * nodesInAStep];
            if (grid.points[k].first) {
                std::fill_n(node, nodesInAStep, path[k * d + i]);
                continue;
            }
            const std::size_t before = grid.points[k - 1].first ? k : k - 1;
            const std::size_t after = k + 1 == grid.size() || grid.points[k + 1].first ? k : k + 1;
            const auto middleOf = [&](std::size_t step) { return grid.points[step].time - grid.stepTo(step) / 2; };
            const double change = defects[after] / grid.stepTo(after) - defects[before] / grid.stepTo(before);
            const double curvature = after == before ? 0 : change / (middleOf(after) - middleOf(before));
            const double straight = node[1] + defects[k] / 2;
            const double curved = straight - curvature * grid.stepTo(k) * grid.stepTo(k) / 8;
            node[2] = path[k * d + i];
            // A state that is positive on the path stays so between its points, for the sake of roots and logarithms.
            node[1] = curved > 0 || std::min(node[0], node[2]) <= 0 ? curved : std::midpoint(node[0], node[2]);
        }
    }
    const std::size_t count = nodes.front().size();
    return Rows(Samples{std::move(nodes), std::vector<double>(count)});
}

/// Raises the process noise where the path's third differences are large, since the nodes are inaccurate there.
void downweightRoughSteps(TimeGrid& grid, const TimeSeries& series, std::span<const double> path) {
    const std::size_t d = series.dimensions();
    std::vector<double> roughness(grid.size());
    for (std::size_t k = 3; k < grid.size(); ++k) {
        if (grid.points[k].first || grid.points[k - 1].first || grid.points[k - 2].first) continue;
        double change = 0;
        for (std::size_t i = 0; i < d; ++i) {
            const auto slope = [&](std::size_t to) {
                return (path[to * d + i] - path[(to - 1) * d + i]) / grid.stepTo(to);
            };
            change += std::abs(slope(k) - 2 * slope(k - 1) + slope(k - 2)) / series.scales[i];
        }
        for (std::size_t step = k - 2; step <= k; ++step) roughness[step] = std::max(roughness[step], change);
    }
    const double usual = quantile(roughness, 0.5);
    for (std::size_t k = 0; k < grid.size() && usual > 0; ++k)
        grid.points[k].noiseScale = std::max(1.0, roughness[k] / usual);
}

}  // namespace

WeakForms::WeakForms(const TimeSeries& series, const TimeGrid& grid, SystemFit fit)
    : m_series(series), m_grid(grid), m_fit(std::move(fit)), m_path(smoothedPath(series, grid, m_fit)),
      m_pass(passAlong(series, grid, m_fit, m_path)), m_integrated(variablesAtNodes(series, grid, m_pass.steps())),
      m_nodes(bentToPath(m_integrated, grid, m_path)) {}

Rows WeakForms::alone(std::size_t state, double memory, bool discountsRoughSteps) const {
    TimeGrid grid = m_grid.alone(state);
    if (discountsRoughSteps) downweightRoughSteps(grid, m_series, m_path);
    const std::size_t d = grid.dimensions;
    const std::vector<double> rates = evaluate(m_fit.equations[state], m_integrated, m_nodes.count());
    std::vector<double> jacobians(nodesInAStep * d * d);
    for (std::size_t n = 0; n < nodesInAStep && d == 2; ++n) jacobians[n * d * d + 1] = 1;
    LinearSteps steps(grid);
    for (std::size_t k = 0; k < grid.size(); ++k) {
        if (!grid.points[k].first) steps.setStep(k, grid.stepTo(k), jacobians.data());
        // Subtracting Simpson's integral of the fitted rate leaves the quadrature error, which any good rate shares.
        for (std::size_t i = 0; i < d; ++i) {
            const std::size_t variable = i * m_grid.states + state;
            steps.node(k, 0)[i] = m_pass.steps().node(k, 0)[variable];
            steps.node(k, 2)[i] = m_pass.steps().node(k, 2)[variable];
            for (std::size_t n = 0; n < nodesInAStep && !grid.points[k].first; ++n)
                steps.node(k, 2)[i] -= steps.response(k, d - 1)[n * d + i] * rates[k * nodesInAStep + n];
        }
    }
    StateNoise noise = m_fit.noise[state];
    noise.process = processNoiseFor(grid, measurementDeviation(grid, noise, 0), memory);
    const auto map = std::make_shared<FilterMap>(grid, std::move(steps), SystemNoise{noise}, d - 1);
    for (std::size_t k = 0; k < grid.size() && d == 2; ++k) {
        if (!grid.points[k].first) continue;
        std::vector<double> response(grid.size());
        map->filter().respondToStart(map->steps(), k, 1, response.data());
        map->leaveFree(std::move(response));
    }
    return m_nodes.through(map, map->residuals(), grid.resolutions[0] / stepDeviation(grid, noise, 0));
}

Rows WeakForms::coupled(std::size_t state) const {
    const auto map = std::make_shared<FilterMap>(m_grid, m_pass.steps(), m_fit.noise, m_series.forcedBy(state));
    std::vector<double> response(m_grid.values.size());
    for (std::size_t unknown = 0; unknown < m_pass.unknowns(); ++unknown) {
        if (m_pass.belongsTo(unknown, state)) continue;
        m_pass.respond(map->filter(), unknown, response.data());
        map->leaveFree(response);
    }
    map->apply(evaluate(m_fit.equations[state], m_nodes.inputs->plain, m_nodes.count()).data(), response.data());
    kernels().add(response.data(), map->residuals().data(), response.data(), response.size());
    return m_nodes.through(map, std::move(response),
                           m_grid.resolutions[state] / stepDeviation(m_grid, m_fit.noise[state], state));
}

}  // namespace blockfit
