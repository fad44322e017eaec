#include "core/score/poles.h"

#include "core/base/indices.h"
#include "core/base/random.h"
#include "core/base/statistics.h"
#include "core/fit/rows.h"
#include "core/form/convert.h"
#include "core/form/normalize.h"
#include "core/formula/evaluator.h"
#include "core/problem/design_points.h"
#include "core/score/gate.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

constexpr std::size_t pointsAmongRows = 1536;
constexpr std::size_t pointsInRanges = pointsAmongRows + 512;
constexpr std::size_t allPoints = pointsInRanges + 512;
constexpr std::size_t stepsInAWalk = 8;

/// A step from `to` on away from `from`. An input that keeps its sign on the rows keeps it here, but a count may fall
/// to 0.
double steppedBeyond(double from, double to, double share, bool keepsSign, bool isCount) {
    const double straight = to + share * (to - from);
    if (isCount) return std::max(straight, 0.0);
    return !keepsSign || std::abs(to) >= std::abs(from) ? straight : to * std::pow(to / from, share);
}

bool changesSignOrVanishes(std::span<const double> values, double like) {
    return !std::ranges::all_of(values, [like](double value) { return like > 0 ? value > 0 : value < 0; });
}

}  // namespace

PoleDetector::PoleDetector(const Samples& rows, Columns unseen)
    : m_rows(rows), m_unseen(std::move(unseen)),
      m_known(rows.rows() + (m_unseen.empty() ? 0 : m_unseen.front().size())), m_probes(rows.inputs.size()),
      m_walks(rows.inputs.size()), m_drawn(rows.inputs.size()), m_lowest(std::ranges::min(rows.target)),
      m_highest(std::ranges::max(rows.target)) {
    constexpr double decades = 1000;
    constexpr double lowQuantile = 0.3;
    constexpr double rounding = 1e-9;
    m_spansDecades = (m_lowest > 0 || m_highest < 0) &&
                     magnitudeQuantile(rows.target, 1) > decades * magnitudeQuantile(rows.target, lowQuantile);
    m_highest += rounding * std::abs(m_highest) + std::numeric_limits<double>::min();

    // Half of the lines end among the farthest rows of some input: that is where formulas go wild.
    Random random(1);
    const std::vector<std::size_t> extremes = extremeRows();
    const auto draw = [&](bool oftenExtreme) -> std::size_t {
        return oftenExtreme && !extremes.empty() && random.chance(0.5) ? extremes[random.below(extremes.size())]
                                                                       : random.below(m_known);
    };
    for (std::size_t point = 0; point < allPoints; ++point) {
        constexpr double shareOnRows = 0.15;
        const double share = point < pointsAmongRows && random.chance(shareOnRows) ? 1 : random.uniform(0, 1);
        m_lines.push_back({draw(point < pointsInRanges), draw(true), share});
    }
}

double PoleDetector::valueAt(std::size_t row, std::size_t input) const {
    return row < m_rows.rows() ? m_rows.inputs[input][row] : m_unseen[input][row - m_rows.rows()];
}

std::vector<std::size_t> PoleDetector::extremeRows() const {
    constexpr std::size_t mostInputs = 64;
    constexpr std::size_t atAnEnd = 3;
    std::vector<std::size_t> all = indicesBelow<std::size_t>(m_known);
    std::vector<std::size_t> ends(std::min(atAnEnd, m_known));
    std::vector<std::size_t> extremes;
    for (std::size_t input = 0; input < std::min(m_rows.inputs.size(), mostInputs); ++input) {
        for (const double sign : {1.0, -1.0}) {
            const auto key = [&](std::size_t row) { return sign * valueAt(row, input); };
            std::ranges::partial_sort_copy(all, ends, {}, key, key);
            extremes.insert(extremes.end(), ends.begin(), ends.end());
        }
    }
    return extremes;
}

void PoleDetector::drawProbes(int input) const {
    std::call_once(m_drawn[input], [&] {
        constexpr double farthestBeyond = 0.7;
        const std::vector<double>& column = m_rows.inputs[input];
        const auto [low, high] = std::ranges::minmax(column);
        const bool isCount = low == 1 && std::ranges::all_of(column, isInteger);
        Random random(2, input);
        for (std::size_t point = 0; point < allPoints; ++point) {
            const double from = valueAt(m_lines[point].from, input);
            const double to = valueAt(m_lines[point].to, input);
            const double share = m_lines[point].share;
            m_probes[input].push_back(point < pointsAmongRows  ? std::lerp(from, to, share)
                                      : point < pointsInRanges ? (random.chance(0.5) ? from : to)
                                                               : steppedBeyond(from, to, share * farthestBeyond,
                                                                               low >= 0 || high <= 0, isCount));
        }
        constexpr double outermost = 0.1;
        constexpr double stepBeyond = 0.1;
        std::vector<double>& walks = m_walks[input] = {quantile(column, 0.5)};
        for (const auto& [from, to] : {std::pair(high, low), std::pair(low, high)}) {
            const double inner = quantile(column, to == low ? outermost : 1 - outermost);
            walks.insert(walks.end(), {inner, std::lerp(inner, to, outermost), to});
            for (int step = 1; walks.size() % stepsInAWalk != 1; ++step)
                walks.push_back(steppedBeyond(from, to, step * stepBeyond, low >= 0 || high <= 0, isCount));
        }
    });
}

std::vector<double> PoleDetector::probed(const Expression& formula, std::size_t points) const {
    for (const int input : formula.variables()) drawProbes(input);
    return evaluate(formula, m_probes, points);
}

std::vector<double> PoleDetector::valuesWithin(const Expression& formula) const {
    return probed(formula, pointsInRanges);
}

std::vector<double> PoleDetector::valuesAround(const Expression& formula) const {
    return probed(formula, allPoints);
}

std::size_t PoleDetector::firstPointBeyond() {
    return pointsInRanges;
}

std::size_t PoleDetector::probes() {
    return allPoints;
}

double PoleDetector::inputAt(std::size_t point, int input) const {
    drawProbes(input);
    return m_probes[input][point];
}

/// A divisor may vanish between the rows, or come so near that it makes a spike which no row shows. So may an exponent.
Hazard PoleDetector::hazardOf(const Factor& factor) const {
    const bool divides = factor.power.value < 0 || factor.op == Op::Tan;
    if (!divides && factor.op != Op::Exp) return Hazard::None;
    Factor base = factor;
    if (base.op == Op::Tan) base.op = base.power.value > 0 ? Op::Cos : Op::Sin;
    base.power = fixedAt(1);
    const Expression formula = toExpression({termOf(std::move(base), fixedAt(1))});
    const std::vector<double> onRows = evaluate(formula, m_rows.inputs, m_rows.rows());
    const std::vector<double> within = valuesWithin(formula);
    const std::span among = std::span(within).first(pointsAmongRows);
    if (divides && (changesSignOrVanishes(onRows, onRows.front()) || changesSignOrVanishes(among, onRows.front())))
        return Hazard::AmongRows;
    // A peak that no row shows even half of is narrower than the rows can resolve.
    const double spikeHeight = divides ? 8 : 2;
    const double extreme = divides ? 0 : 1;
    const double ratio = magnitudeQuantile(among, extreme) / magnitudeQuantile(onRows, extreme);
    if (!m_spansDecades && !factor.isVariable() && (divides ? 1 / ratio : ratio) > spikeHeight)
        return Hazard::AmongRows;
    return divides && changesSignOrVanishes(within, onRows.front()) ? Hazard::InCorners : Hazard::None;
}

/// Each input walks in turn, with the others at their medians.
double PoleDetector::lateTurnsOf(const Expression& formula) const {
    const std::vector<int> used = formula.variables();
    const std::size_t steps = 2 * stepsInAWalk;
    Columns points(m_walks.size());
    for (std::size_t i = 0; i < used.size(); ++i) {
        const std::vector<double>& walks = m_walks[used[i]];
        points[used[i]].assign(steps * used.size(), walks.front());
        std::copy(walks.begin() + 1, walks.end(), &points[used[i]][steps * i]);
    }
    const std::vector<double> values = evaluate(formula, points, steps * used.size());
    constexpr double visible = 1e-4;
    double turns = 0;
    for (std::size_t first = 0; first < values.size(); first += stepsInAWalk) {
        bool rises = false;
        bool falls = false;
        for (std::size_t step = first + 1; step < first + stepsInAWalk; ++step) {
            const double change = (values[step] - values[step - 1]) / (m_highest - m_lowest);
            rises = rises || change > visible;
            falls = falls || change < -visible;
        }
        turns += rises && falls ? 1 : 0;
    }
    return used.empty() ? 0 : turns / static_cast<double>(used.size());
}

Behaviour PoleDetector::behaviourOf(const Form& form) const {
    Behaviour behaviour;
    const auto raise = [&](Hazard hazard) { behaviour.hazard = std::max(behaviour.hazard, hazard); };
    forEachTerm(form, [&](const Term& term) {
        for (const Factor& factor : term.factors)
            if (behaviour.hazard != Hazard::AmongRows) raise(hazardOf(factor));
    });
    const Expression formula = toExpression(form);
    const std::vector<double> values = valuesAround(formula);
    behaviour.lateTurns = lateTurnsOf(formula);
    for (std::size_t point = 0; point < allPoints; ++point) {
        const double value = values[point];
        const double outside = std::max({m_lowest - value, value - m_highest, 0.0}) / (m_highest - m_lowest);
        if (point < pointsAmongRows) {
            if (!std::isfinite(value) || (outside > 1 && !m_spansDecades)) raise(Hazard::AmongRows);
            continue;
        }
        if (point < pointsInRanges && !std::isfinite(value)) raise(Hazard::InCorners);
        constexpr double mostCounted = 10;
        behaviour.excursion += std::pow(std::isfinite(value) ? std::min(outside, mostCounted) : mostCounted, 2) /
                               (allPoints - pointsAmongRows);
    }
    return behaviour;
}

Hazard hazardOn(const Expression& formula, const Samples& samples) {
    constexpr std::size_t mostRows = 3200;
    const std::vector<int> used = formula.variables();
    if (used.empty() || !Gate::refusalOf(formula).empty()) return Hazard::None;
    // Evenly spread rows, and those at the ends of each range, in the inputs that the formula uses.
    std::vector<std::uint32_t> chosen;
    for (std::size_t row = 0; row < samples.rows(); row += samples.rows() / mostRows + 1)
        chosen.push_back(static_cast<std::uint32_t>(row));
    const auto addEnds = [&](const std::vector<double>& column) {
        std::ranges::copy(endRowsOf(column), std::back_inserter(chosen));
    };
    addEnds(samples.target);
    std::vector<int> places(used.back() + 1);
    for (std::size_t i = 0; i < used.size(); ++i) {
        addEnds(samples.inputs[used[i]]);
        places[used[i]] = static_cast<int>(i);
    }
    Samples part = samples.select(chosen, used);
    std::erase(part.inputs, std::vector<double>());
    Form form = toForm(formula.renumbered(places));
    normalize(form, InputRanges(part.inputs).positive);
    return PoleDetector(part).behaviourOf(form).hazard;
}

std::string hazardSentence(const Expression& formula, const Samples& samples) {
    switch (hazardOn(formula, samples)) {
    case Hazard::None: break;
    case Hazard::InCorners:
        return "The formula has a pole, or is undefined, at some combinations of the inputs that lie within their "
               "ranges but apart from the rows.";
    case Hazard::AmongRows: return "The formula has a pole, is undefined or goes far out of range between the rows.";
    }
    return {};
}

}  // namespace blockfit
