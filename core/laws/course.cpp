#include "core/laws/course.h"

#include "core/formula/evaluator.h"
#include "core/notation/print.h"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>

namespace blockfit {

CurveCourse::CurveCourse(const Expression& formula, double low, double high) {
    constexpr int steps = 200;
    constexpr double decadesForLogarithm = 2;
    const std::vector<int> used = formula.variables();
    if (used.size() != 1 || !(low < high)) return;
    for (int step = 0; step <= steps; ++step) m_places.push_back(std::lerp(low, high, double(step) / steps));
    // Even steps would pass over all that happens in the first decades.
    if (low > 0 && std::log10(high / low) > decadesForLogarithm) {
        for (int step = 1; step < steps; ++step) m_places.push_back(low * std::pow(high / low, double(step) / steps));
        std::ranges::sort(m_places);
    }
    m_values = evaluate(formula.renumbered(std::vector(used[0] + 1, 0)), {m_places}, m_places.size());
    if (!std::ranges::all_of(m_values, [](double value) { return std::isfinite(value); })) {
        m_values.clear();
        return;
    }
    const auto [least, most] = std::ranges::minmax(m_values);
    m_height = most - least;
}

std::vector<std::size_t> CurveCourse::turningPoints(double prominence) const {
    std::vector<std::size_t> turns;
    std::size_t lowest = 0;
    std::size_t highest = 0;
    int direction = 0;
    for (std::size_t i = 1; i < m_values.size(); ++i) {
        if (m_values[i] < m_values[lowest]) lowest = i;
        if (m_values[i] > m_values[highest]) highest = i;
        if (direction <= 0 && m_values[i] - m_values[lowest] > prominence * m_height) {
            if (direction < 0) turns.push_back(lowest);
            direction = 1;
            highest = i;
        } else if (direction >= 0 && m_values[highest] - m_values[i] > prominence * m_height) {
            if (direction > 0) turns.push_back(highest);
            direction = -1;
            lowest = i;
        }
    }
    return turns;
}

bool CurveCourse::turns() const {
    constexpr double leastFlank = 0.1;
    return !turningPoints(leastFlank).empty();
}

std::string CurveCourse::monotonicText() const {
    constexpr int parts = 8;
    constexpr double level = 0.2;     // of the steepest part's slope
    constexpr double straight = 0.8;  // likewise
    std::vector<double> slopes;
    double previous = m_values.front();
    for (int part = 1; part <= parts; ++part) {
        const double end = std::lerp(m_places.front(), m_places.back(), double(part) / parts);
        const auto nearest = std::ranges::min_element(m_places, {}, [end](double x) { return std::abs(x - end); });
        const double value = m_values[nearest - m_places.begin()];
        slopes.push_back(std::abs(value - previous));
        previous = value;
    }
    const auto [gentlest, steepest] = std::ranges::minmax(slopes);
    const double first = slopes.front() / steepest;
    const double last = slopes.back() / steepest;
    std::string verb = rises() ? "Rises" : "Falls";
    if (gentlest > straight * steepest) return verb + " steadily";
    if (first < straight && last < straight) return verb + (last < level ? " in an S and levels off" : " in an S");
    if (first >= straight && last >= straight) return verb;
    if (last >= straight) return verb + ", faster towards the end";
    return verb + (last < level ? " and levels off" : ", more slowly towards the end");
}

std::string CurveCourse::text(bool withPlaces) const {
    constexpr double leastFlank = 0.03;
    if (!(m_height > 0)) return {};
    const std::vector<std::size_t> turns = turningPoints(leastFlank);
    if (turns.empty()) return monotonicText();
    if (turns.size() > 2) return "Rises and falls several times";
    const auto near = [&](std::size_t turn) {
        // To a digit of the range's, or two of its own if it is near 0.
        const double span = m_places.back() - m_places.front();
        const double place = m_places[turn];
        const int digits = 2 + static_cast<int>(std::max(0.0, std::ceil(std::log10(std::abs(place) / span))));
        return withPlaces ? " near " + numberText(place, digits) : "";
    };
    const bool peaksFirst = m_values[turns[0]] > m_values.front();
    const std::string start = (peaksFirst ? "Rises to a peak" : "Falls to a minimum") + near(turns[0]);
    if (turns.size() == 1) return start + (peaksFirst ? ", then falls" : ", then rises");
    return fmt::format("{}, {}{}, then {} again", start, peaksFirst ? "falls to a minimum" : "rises to a peak",
                       near(turns[1]), peaksFirst ? "rises" : "falls");
}

}  // namespace blockfit
