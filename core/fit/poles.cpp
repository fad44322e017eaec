#include "core/fit/poles.h"

#include "core/data/random.h"
#include "core/fit/compiled_form.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace blockfit {
namespace {

Samples pointsBetween(const Rows& rows) {
    constexpr std::size_t points = 2048;
    Random random(1);
    Samples between{Columns(rows.variables()), std::vector<double>(points), {}};
    for (std::size_t point = 0; point < points; ++point) {
        const int from = random.below(rows.count());
        const int to = random.below(rows.count());
        for (std::size_t v = 0; v < rows.variables(); ++v) {
            const double share = std::clamp(random.uniform(-1, 1.4), 0.0, 1.0);
            between.inputs[v].push_back(std::lerp(rows.inputs->plain[v][from], rows.inputs->plain[v][to], share));
        }
    }
    return between;
}

}  // namespace

PoleDetector::PoleDetector(const Rows& rows) : m_rows(rows), m_between(pointsBetween(rows), rows.inputs->ranges) {}

bool PoleDetector::hasPole(const Form& form) const {
    bool divisorCrossesZero = false;
    forEachTerm(form, [&](const Term& term) {
        for (Factor base : term.factors) {
            if (divisorCrossesZero || (base.power.value >= 0 && base.op != Op::Tan)) continue;
            if (base.op == Op::Tan) base.op = base.power.value > 0 ? Op::Cos : Op::Sin;
            base.power = fixedAt(1);
            const auto range = std::ranges::minmax(valuesOf({termOf(std::move(base))}, m_rows));
            divisorCrossesZero = range.min < 0 && range.max > 0;
        }
    });
    if (divisorCrossesZero) return true;
    const auto range = std::ranges::minmax(m_rows.target);
    // Where the target spans decades, a value far beyond its range is no sign of a pole.
    const bool spansDecades = magnitudeQuantile(m_rows.target, 1) > 30 * magnitudeQuantile(m_rows.target, 0.3) &&
                              (range.min > 0 || range.max < 0);
    const double room =
        spansDecades ? std::numeric_limits<double>::max() : 2 * (range.max - range.min) + 1e-9 * std::abs(range.max);
    return !std::ranges::all_of(valuesOf(form, m_between),
                                [&](double value) { return value >= range.min - room && value <= range.max + room; });
}

}  // namespace blockfit
