#include "core/search/worst_point.h"

#include "core/base/indices.h"
#include "core/fit/minimax.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

constexpr std::size_t borderPoints = 400;

/// From `first` on.
Samples definedRowsOf(const Samples& rows, std::size_t first = 0) {
    std::vector<std::uint32_t> defined;
    for (auto row = static_cast<std::uint32_t>(first); row < rows.rows(); ++row)
        if (std::isfinite(rows.target[row])) defined.push_back(row);
    return rows.select(defined);
}

/// One start of a compass search.
struct Climber {
    std::vector<double> shares;
    double height = 0;
    double step = 0;
};

}  // namespace

Problem withBorderRows(Problem problem) {
    std::vector<Span> box;
    box.reserve(problem.inputs.size());
    for (const Variable& input : problem.inputs) box.push_back({input.min, input.max});
    Samples border{Domain(problem.samples.inputs, box).spreadPoints(borderPoints)};
    border.target = problem.blackBox->values(border.inputs);
    problem.samples.append(definedRowsOf(border));
    return problem;
}

WorstPointSearch::WorstPointSearch(const BlackBox& box, const WorstCase& worstCase)
    : m_box(box), m_worstCase(worstCase), m_rows(worstCase.rows()) {
    constexpr std::size_t furtherPoints = 2000;
    const Samples fresh =
        definedRowsOf(askedAt(worstCase.domain().spreadPoints(borderPoints + furtherPoints)), borderPoints);
    m_fresh = fresh.rows();
    m_rows.append(fresh);
}

Samples WorstPointSearch::askedAt(Columns points) const {
    Samples rows{std::move(points)};
    rows.target = m_box.values(rows.inputs);
    return m_worstCase.goal().weighted(rows);
}

std::vector<std::uint32_t> WorstPointSearch::peaksOf(std::span<const double> errors) const {
    constexpr std::size_t mostPeaks = 10;
    constexpr double apart = 0.04;
    std::vector<std::uint32_t> order = indicesBelow<std::uint32_t>(errors.size());
    std::ranges::stable_sort(order, std::greater(), [&](std::uint32_t row) { return std::abs(errors[row]); });
    const Domain& domain = m_worstCase.domain();
    std::vector<std::uint32_t> peaks;
    for (const std::uint32_t row : order) {
        const auto isNear = [&](std::uint32_t peak) {
            for (std::size_t i = 0; i < m_rows.inputs.size(); ++i)
                if (std::abs(domain.shareOf(i, m_rows.inputs[i][row]) - domain.shareOf(i, m_rows.inputs[i][peak])) >
                    apart)
                    return false;
            return errors[row] * errors[peak] >= 0;
        };
        if (std::ranges::none_of(peaks, isNear)) peaks.push_back(row);
        if (peaks.size() == mostPeaks) break;
    }
    return peaks;
}

WorstError WorstPointSearch::of(const Expression& formula) {
    constexpr int rounds = 16;
    constexpr double firstStep = 0.03;
    constexpr double shrinking = 3;
    const Domain& domain = m_worstCase.domain();
    const std::size_t inputs = m_rows.inputs.size();
    std::vector<double> errors = weightedErrorsOf(formula, m_rows);
    WorstError worst{.tolerance = m_worstCase.goal().tolerance,
                     .onRows = worstOf(std::span(errors).first(m_worstCase.rows().rows())),
                     .check = WorstErrorCheck::Sought,
                     .points = m_fresh,
                     .leastSize = m_worstCase.goal().leastSize};
    std::vector<Climber> climbers;
    if (std::isfinite(worstOf(errors))) {
        for (const std::uint32_t row : peaksOf(errors)) {
            Climber& climber = climbers.emplace_back(Climber{{}, std::abs(errors[row]), firstStep});
            for (std::size_t i = 0; i < inputs; ++i) climber.shares.push_back(domain.shareOf(i, m_rows.inputs[i][row]));
        }
    }
    const auto moved = [](const Climber& climber, std::size_t move) {
        std::vector<double> shares = climber.shares;
        shares[move / 2] = std::clamp(shares[move / 2] + (move % 2 == 0 ? climber.step : -climber.step), 0.0, 1.0);
        return shares;
    };
    const auto addPoint = [&](Columns& points, const std::vector<double>& shares) {
        for (std::size_t i = 0; i < inputs; ++i) points[i].push_back(domain.valueAt(i, shares[i]));
    };
    for (int round = 0; round < rounds && !climbers.empty(); ++round) {
        Columns points(inputs);
        for (const Climber& climber : climbers)
            for (std::size_t move = 0; move < 2 * inputs; ++move) addPoint(points, moved(climber, move));
        const Samples asked = askedAt(std::move(points));
        std::vector<double> heights = weightedErrorsOf(formula, asked);
        for (std::size_t i = 0; i < heights.size(); ++i)
            heights[i] = std::isfinite(asked.target[i]) ? worstOf(std::span(heights).subspan(i, 1)) : 0;
        worst.points += heights.size();
        for (std::size_t i = 0; i < climbers.size(); ++i) {
            const std::span own = std::span(heights).subspan(2 * inputs * i, 2 * inputs);
            const std::size_t best = placeOfWorst(own);
            if (own[best] > climbers[i].height)
                climbers[i] = {moved(climbers[i], best), own[best], climbers[i].step};
            else
                climbers[i].step /= shrinking;
        }
    }
    if (!climbers.empty()) {
        Columns summits(inputs);
        for (const Climber& climber : climbers) addPoint(summits, climber.shares);
        m_rows.append(definedRowsOf(askedAt(std::move(summits))));
        errors = weightedErrorsOf(formula, m_rows);
    }
    worst.overall = m_worstCase.isFreeOfPoles(formula) ? worstOf(errors) : HUGE_VAL;
    worst.where = pointOf(m_rows.inputs, placeOfWorst(errors));
    return worst;
}

}  // namespace blockfit
