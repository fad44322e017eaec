#include "core/score/poles.h"

#include "core/base/random.h"
#include "core/fit/compiled_form.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace blockfit {
namespace {

Samples pointsBetween(const Rows& rows) {
    constexpr std::size_t points = 2048;
    Random random(1);
    Samples between{Columns(rows.variables(), std::vector<double>(points)), std::vector<double>(points), {}};
    for (std::size_t point = 0; point < points; ++point) {
        const int from = random.below(rows.count());
        const int to = random.below(rows.count());
        for (std::size_t v = 0; v < rows.variables(); ++v) {
            // More than half of the coordinates are those of a row, so that corners of the range are reached too.
            constexpr double overshoot = 1.4;
            const double share = std::min(std::max(random.uniform(-1, overshoot), 0.0), 1.0);
            const std::vector<double>& column = rows.inputs->plain[v];
            between.inputs[v][point] = (1 - share) * column[from] + share * column[to];
        }
    }
    return between;
}

}  // namespace

PoleDetector::PoleDetector(const Rows& rows) : m_rows(rows), m_between(pointsBetween(rows), rows.inputs->ranges) {
    const auto range = std::ranges::minmax(rows.target);
    // Where the target spans decades, a value far beyond its range is no sign of a pole.
    constexpr double decades = 30;
    constexpr double lowQuantile = 0.3;
    constexpr double rounding = 1e-9;
    const bool spansDecades = (range.min > 0 || range.max < 0) &&
                              magnitudeQuantile(rows.target, 1) > decades * magnitudeQuantile(rows.target, lowQuantile);
    const double room = spansDecades ? std::numeric_limits<double>::max()
                                     : 2 * (range.max - range.min) + rounding * std::abs(range.max);
    m_lowest = range.min - room;
    m_highest = range.max + room;
}

bool PoleDetector::hasPole(const Form& form) const {
    bool divisorCrossesZero = false;
    forEachTerm(form, [&](const Term& term) {
        for (const Factor& factor : term.factors) {
            if (divisorCrossesZero || (factor.power.value >= 0 && factor.op != Op::Tan)) continue;
            Factor base = factor;
            if (base.op == Op::Tan) base.op = base.power.value > 0 ? Op::Cos : Op::Sin;
            base.power = fixedAt(1);
            const std::vector<double> values = valuesOf({termOf(std::move(base))}, m_rows);
            divisorCrossesZero = std::ranges::any_of(values, [](double value) { return value < 0; }) &&
                                 std::ranges::any_of(values, [](double value) { return value > 0; });
        }
    });
    const auto isPlausible = [this](double value) { return value >= m_lowest && value <= m_highest; };
    return divisorCrossesZero || !std::ranges::all_of(valuesOf(form, m_between), isPlausible);
}

}  // namespace blockfit
