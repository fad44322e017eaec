#include "core/search/next_measurement.h"

#include "core/base/statistics.h"
#include "core/formula/groups.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// The values that an input could be set to.
class Settings {
public:
    Settings(const std::vector<double>& column, const Variable& input)
        : m_range(std::ranges::minmax(column)), m_isWhole(std::ranges::all_of(column, isInteger)) {
        constexpr double longestRatingScale = 10;
        constexpr double wholePercentage = 100;
        m_limit = m_range.max + (m_range.max - m_range.min) / 2;
        if (m_isWhole && m_range.max <= longestRatingScale) m_limit = m_range.max;
        if (input.unit == "%" && m_range.max <= wholePercentage) m_limit = std::min(m_limit, wholePercentage);
        if (m_range.max <= 1) m_limit = std::min(m_limit, 1.0);  // it may be a share
    }

    [[nodiscard]] double nearest(double value, bool mayLieAbove) const {
        const double within = std::clamp(value, m_range.min, mayLieAbove ? m_limit : m_range.max);
        return m_isWhole ? std::floor(within) : within;
    }

private:
    std::ranges::minmax_result<double> m_range;
    bool m_isWhole;
    double m_limit;
};

/// How far apart two formulas are at each point, in standard deviations of the noise of the first.
std::vector<double> deviationsApart(const Model& recommended, const Model& other, const Columns& points,
                                    std::size_t count) {
    const NoiseEstimate& noise = recommended.noise;
    const std::vector<double> expected = evaluate(inTypicalGroup(recommended.expression), points, count);
    std::vector<double> apart = evaluate(inTypicalGroup(other.expression), points, count);
    for (std::size_t i = 0; i < count; ++i)
        apart[i] = std::abs(expected[i] - apart[i]) /
                   noise.deviationAt(noise.isOfEvents() ? (expected[i] + apart[i]) / 2 : expected[i]);
    return apart;
}

}  // namespace

void chooseNextMeasurement(Rival& rival, const Model& recommended, const SearchedRows& rows) {
    constexpr double telling = 2;
    const Samples& seen = rows.archive.training();
    const std::vector<int> used =
        (inTypicalGroup(recommended.expression) + inTypicalGroup(rival.model.expression)).variables();
    const double weight = seen.weights.empty() ? 1 : quantile(seen.weights, 0.5);
    const std::size_t probes = PoleDetector::probes();
    rival.point.assign(rows.problem.inputs.size(), std::numeric_limits<double>::quiet_NaN());
    rival.deviations = 0;
    for (const bool mayLieAbove : {false, true}) {
        if (rival.deviations > telling) return;
        Columns points(rows.problem.inputs.size());
        for (const int input : used) {
            const Settings settings(seen.inputs[input], rows.problem.inputs[input]);
            for (std::size_t probe = 0; probe < probes; ++probe)
                points[input].push_back(
                    settings.nearest(rows.archive.objective().poles().inputAt(probe, input), mayLieAbove));
        }
        const std::vector<double> deviations = deviationsApart(recommended, rival.model, points, probes);
        for (std::size_t probe = 0; probe < probes; ++probe) {
            const double apart = deviations[probe] * weight;
            if (!std::isfinite(apart) || apart <= rival.deviations) continue;
            rival.deviations = apart;
            for (const int input : used) rival.point[input] = points[input][probe];
        }
    }
}

std::vector<double> doubtAt(const Summary& summary, const Columns& points) {
    constexpr double least = 0.25;
    constexpr double shareBelowMost = 0.95;
    const std::size_t count = points.front().size();
    Model recommended = summary.best();
    if (recommended.noise.exact || recommended.noise.size() == 0) recommended.noise = {.absolute = 1};
    std::vector<double> doubts(count);
    const auto add = [&](const Model& other, double weight) {
        const std::vector<double> apart = deviationsApart(recommended, other, points, count);
        for (std::size_t i = 0; i < count; ++i) doubts[i] += std::isfinite(apart[i]) ? weight * apart[i] : 0;
    };
    for (const std::vector<Rival>* shapes : {&summary.rivals, &summary.unlisted})
        for (const Rival& rival : *shapes) add(rival.model, std::exp(-rival.natsBehind / 2));
    const double most = quantile(doubts, shareBelowMost);
    for (double& doubt : doubts) doubt = most > 0 ? std::lerp(least, 1.0, std::min(doubt / most, 1.0)) : 1;
    return doubts;
}

}  // namespace blockfit
