#include "core/dynamics/weak_form.h"

#include "core/dynamics/noise_fit.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace blockfit {
namespace {

/// A filter's response to one rate, less what some other unknowns could do.
class FilterMap : public RowMap {
public:
    FilterMap(Track track, LinearSteps steps, const SystemNoise& noise, std::size_t rate)
        : m_track(std::move(track)), m_steps(std::move(steps)), m_filter(m_track, noise), m_rate(rate) {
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
    [[nodiscard]] const Filter& filter() const { return m_filter; }
    [[nodiscard]] const LinearSteps& steps() const { return m_steps; }

private:
    void projectOff(double* rows) const {
        for (const std::vector<double>& free : m_free)
            kernels().addScaled(rows, -kernels().dot(rows, free.data(), free.size()), free.data(), rows, free.size());
    }

    Track m_track;
    LinearSteps m_steps;
    Filter m_filter;
    std::size_t m_rate;
    Columns m_free;
};

Pass passAlong(const TimeSeries& series, const Track& track, const SystemFit& fit, std::span<const double> path) {
    Pass pass(series, track, fit, path);
    return pass.succeeded() ? std::move(pass) : Pass(series, track, fit);
}

Columns variablesAtNodes(const TimeSeries& series, const Track& track, const LinearSteps& steps) {
    Flow flow(series, {}, 1, 0);
    Columns columns(series.variables());
    for (std::size_t point = 0; point < track.size(); ++point) {
        const Track::Point& at = track.points[point];
        flow.driveBy(series.runs[at.run].drives);
        for (std::size_t n = 0; n < nodesInAStep; ++n) {
            const double time = at.first ? at.time : std::lerp(track.points[point - 1].time, at.time, n / 2.0);
            const double* variables = flow.variablesAt(steps.node(point, n), time, !at.first && n == 2);
            for (std::size_t v = 0; v < columns.size(); ++v) columns[v].push_back(variables[v]);
        }
    }
    return columns;
}

/// Spreads over each step what its integration misses the path by, as a cubic through the neighbouring steps would.
Rows bentToPath(Columns nodes, const Track& track, std::span<const double> path) {
    const std::size_t d = track.dimensions;
    for (std::size_t i = 0; i < d; ++i) {
        std::vector<double>& x = nodes[i];
        std::vector<double> misses(track.size());
        for (std::size_t k = 0; k < track.size(); ++k) misses[k] = path[k * d + i] - x[k * nodesInAStep + 2];
        for (std::size_t k = 0; k < track.size(); ++k) {
            double* node = &x[k * nodesInAStep];
            if (track.points[k].first) {
                std::fill_n(node, nodesInAStep, path[k * d + i]);
                continue;
            }
            const std::size_t before = track.points[k - 1].first ? k : k - 1;
            const std::size_t after = k + 1 == track.size() || track.points[k + 1].first ? k : k + 1;
            const auto middleOf = [&](std::size_t step) { return track.points[step].time - track.stepTo(step) / 2; };
            const double change = misses[after] / track.stepTo(after) - misses[before] / track.stepTo(before);
            const double curvature = after == before ? 0 : change / (middleOf(after) - middleOf(before));
            const double straight = node[1] + misses[k] / 2;
            const double curved = straight - curvature * track.stepTo(k) * track.stepTo(k) / 8;
            node[2] = path[k * d + i];
            // A state that is positive on the path stays so between its points, for the sake of roots and logarithms.
            node[1] = curved > 0 || std::min(node[0], node[2]) <= 0 ? curved : std::midpoint(node[0], node[2]);
        }
    }
    const std::size_t count = nodes.front().size();
    return Rows(Samples{std::move(nodes), std::vector<double>(count)});
}

/// Where the path turns sharply between two points, the nodes are far from it.
void doubtRoughSteps(Track& track, const TimeSeries& series, std::span<const double> path) {
    const std::size_t d = series.dimensions();
    std::vector<double> roughness(track.size());
    for (std::size_t k = 3; k < track.size(); ++k) {
        if (track.points[k].first || track.points[k - 1].first || track.points[k - 2].first) continue;
        double change = 0;
        for (std::size_t i = 0; i < d; ++i) {
            const auto slope = [&](std::size_t to) {
                return (path[to * d + i] - path[(to - 1) * d + i]) / track.stepTo(to);
            };
            change += std::abs(slope(k) - 2 * slope(k - 1) + slope(k - 2)) / series.scales[i];
        }
        for (std::size_t step = k - 2; step <= k; ++step) roughness[step] = std::max(roughness[step], change);
    }
    const double usual = quantile(roughness, 0.5);
    for (std::size_t k = 0; k < track.size() && usual > 0; ++k)
        track.points[k].doubt = std::max(1.0, roughness[k] / usual);
}

}  // namespace

WeakForms::WeakForms(const TimeSeries& series, const Track& track, SystemFit fit)
    : m_series(series), m_track(track), m_fit(std::move(fit)), m_path(likeliestPath(series, track, m_fit)),
      m_pass(passAlong(series, track, m_fit, m_path)), m_integrated(variablesAtNodes(series, track, m_pass.steps())),
      m_nodes(bentToPath(m_integrated, track, m_path)) {}

Rows WeakForms::alone(std::size_t state, double memory, bool wary) const {
    Track track = m_track.alone(state);
    if (wary) doubtRoughSteps(track, m_series, m_path);
    const std::size_t d = track.dimensions;
    const std::vector<double> rates = evaluate(m_fit.equations[state], m_integrated, m_nodes.count());
    std::vector<double> jacobians(nodesInAStep * d * d);
    for (std::size_t n = 0; n < nodesInAStep && d == 2; ++n) jacobians[n * d * d + 1] = 1;
    LinearSteps steps(track);
    for (std::size_t k = 0; k < track.size(); ++k) {
        if (!track.points[k].first) steps.setStep(k, track.stepTo(k), jacobians.data());
        // Taking the fit's own rate out of its steps leaves what Simpson's rule misses, which any good rate shares.
        for (std::size_t i = 0; i < d; ++i) {
            const std::size_t variable = i * m_track.states + state;
            steps.node(k, 0)[i] = m_pass.steps().node(k, 0)[variable];
            steps.node(k, 2)[i] = m_pass.steps().node(k, 2)[variable];
            for (std::size_t n = 0; n < nodesInAStep && !track.points[k].first; ++n)
                steps.node(k, 2)[i] -= steps.response(k, d - 1)[n * d + i] * rates[k * nodesInAStep + n];
        }
    }
    StateNoise noise = m_fit.noise[state];
    noise.drift = driftFor(track, measurementDeviation(track, noise, 0), memory);
    const auto map = std::make_shared<FilterMap>(track, std::move(steps), SystemNoise{noise}, d - 1);
    for (std::size_t k = 0; k < track.size() && d == 2; ++k) {
        if (!track.points[k].first) continue;
        std::vector<double> response(track.size());
        map->filter().respondToStart(map->steps(), k, 1, response.data());
        map->leaveFree(std::move(response));
    }
    return m_nodes.through(map, map->residuals(), track.resolutions[0] / stepDeviation(track, noise, 0));
}

Rows WeakForms::coupled(std::size_t state) const {
    const auto map = std::make_shared<FilterMap>(m_track, m_pass.steps(), m_fit.noise, m_series.forcedBy(state));
    std::vector<double> response(m_track.values.size());
    for (std::size_t unknown = 0; unknown < m_pass.unknowns(); ++unknown) {
        if (m_pass.belongsTo(unknown, state)) continue;
        m_pass.respond(map->filter(), unknown, response.data());
        map->leaveFree(response);
    }
    map->apply(evaluate(m_fit.equations[state], m_nodes.inputs->plain, m_nodes.count()).data(), response.data());
    kernels().add(response.data(), map->residuals().data(), response.data(), response.size());
    return m_nodes.through(map, std::move(response),
                           m_track.resolutions[state] / stepDeviation(m_track, m_fit.noise[state], state));
}

}  // namespace blockfit
