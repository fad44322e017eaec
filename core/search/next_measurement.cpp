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

}  // namespace

void chooseNextMeasurement(Rival& rival, const Model& recommended, const SearchedRows& rows) {
    constexpr double telling = 2;
    const Samples& seen = rows.archive.training();
    const Expression first = inTypicalGroup(recommended.expression);
    const Expression second = inTypicalGroup(rival.model.expression);
    const std::vector<int> used = (first + second).variables();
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
        const std::vector<double> expected = evaluate(first, points, probes);
        const std::vector<double> other = evaluate(second, points, probes);
        for (std::size_t probe = 0; probe < probes; ++probe) {
            const double level =
                recommended.noise.isOfEvents() ? (expected[probe] + other[probe]) / 2 : expected[probe];
            const double apart =
                std::abs(expected[probe] - other[probe]) * weight / recommended.noise.deviationAt(level);
            if (!std::isfinite(apart) || apart <= rival.deviations) continue;
            rival.deviations = apart;
            for (const int input : used) rival.point[input] = points[input][probe];
        }
    }
}

}  // namespace blockfit
