#include "core/score/branches.h"

#include "core/base/distributions.h"
#include "core/base/indices.h"
#include "core/base/statistics.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace blockfit {
namespace {

/// The z score of the lag-1 autocorrelation of a series, about 0.
double serialAgreementOf(std::span<const double> series) {
    const std::vector<Link> chain = linksAlong(indicesBelow<std::uint32_t>(series.size()));
    return correlationOver(chain, series) * std::sqrt(static_cast<double>(chain.size()));
}

/// Wilcoxon's signed ranks, which a few wild values do not sway.
std::vector<double> signedRanksOf(std::span<const double> values) {
    std::vector<double> sizes;
    for (const double value : values) sizes.push_back(std::abs(value));
    std::vector<double> ranks = centredRanksOf(sizes);
    for (std::size_t i = 0; i < ranks.size(); ++i)
        ranks[i] = values[i] == 0 ? 0 : std::copysign(ranks[i] + static_cast<double>(ranks.size()), values[i]);
    return ranks;
}

class BranchSearch {
public:
    BranchSearch(const Objective& objective, const Ranked& model, const RowContext& context)
        : m_samples(objective.samples()), m_inputs(objective.neighbours().orderedInputs()),
          m_inFileOrder(indicesBelow<std::uint32_t>(context.places.size())) {
        std::ranges::sort(m_inFileOrder, {}, [&](std::uint32_t row) { return context.places[row]; });
        const std::vector<double> predicted = objective.predictedBy(model);
        for (std::uint32_t row = 0; row < predicted.size(); ++row) {
            m_deviations.push_back(model.noise.deviationsOf(m_samples, row, predicted[row]));
            if (model.noise.isOutlier(m_samples, row, predicted[row])) m_outliers.push_back(row);
        }
    }

    /// Hysteresis. Rows of the two directions are paired along the input, which cancels the formula's own misfit.
    [[nodiscard]] std::optional<Residuals> byDirectionOf(int input) const {
        const std::vector<int> directions = directionsOf(m_samples.inputs[input]);
        if (directions.empty()) return std::nullopt;
        const std::vector<std::uint32_t> order = sortedAlong(m_inFileOrder, input);
        std::vector<double> gaps;
        for (std::size_t i = 1; i < order.size(); ++i) {
            if (directions[order[i]] == directions[order[i - 1]]) continue;
            gaps.push_back(directions[order[i]] * (m_deviations[order[i]] - m_deviations[order[i - 1]]));
            ++i;
        }
        constexpr std::size_t fewestPairs = 6;
        if (gaps.size() < fewestPairs) return std::nullopt;
        std::vector<double> steps;
        for (const auto [from, to] : linksAlong(m_inFileOrder)) steps.push_back(m_deviations[to] - m_deviations[from]);
        // Under noise, or misfit that both ways share, the gaps are no wider than the steps from row to row.
        constexpr double clearlyWider = 1.5;
        constexpr double upperDecile = 0.9;
        if (!(magnitudeQuantile(gaps, upperDecile) > clearlyWider * magnitudeQuantile(steps, upperDecile)))
            return std::nullopt;
        // A loop has gaps of one sign, and a butterfly has runs of each.
        const std::vector<double> ranks = signedRanksOf(gaps);
        const auto pairs = static_cast<double>(ranks.size());
        const double mean = std::reduce(ranks.begin(), ranks.end()) / pairs;
        const double oneSign = fisherZScore((pairs - 1) * std::pow(mean / spreadOf(ranks), 2), 1, pairs - 1);
        if (!(std::max(oneSign, serialAgreementOf(ranks)) > criticalZ(2))) return std::nullopt;
        return Residuals{Residuals::Kind::BranchesByDirection, input};
    }

    /// Whether most outliers follow another one in the file.
    [[nodiscard]] std::optional<Residuals> inARun() const {
        const auto isOutlier = [this](std::uint32_t row) { return std::ranges::binary_search(m_outliers, row); };
        std::vector<std::uint32_t> followed;
        for (const auto [from, to] : linksAlong(m_inFileOrder))
            if (isOutlier(from) && isOutlier(to)) followed.push_back(from);
        const auto outliers = static_cast<double>(m_outliers.size());
        const double byChance = outliers * (outliers - 1) / static_cast<double>(m_samples.rows());
        const auto together = static_cast<double>(followed.size());
        constexpr double rarely = 1e-3;
        if (followed.size() < 2 || 2 * together < outliers || poissonAtLeast(together, byChance) > rarely)
            return std::nullopt;
        return Residuals{Residuals::Kind::OutliersInARun, 0, outliers, followed.front()};
    }

    /// Whether outliers that are next to each other along an input deviate alike: by rank, or to within the noise.
    [[nodiscard]] std::optional<Residuals> onACurve() const {
        constexpr std::size_t fewestOutliers = 8;
        constexpr double ofNoise = 1.5;  // its steps have a median of 0.95
        for (int input = 0; std::cmp_less(input, m_inputs) && m_outliers.size() >= fewestOutliers; ++input) {
            std::vector<double> series;
            for (const std::uint32_t row : sortedAlong(m_outliers, input)) series.push_back(m_deviations[row]);
            std::vector<double> steps;
            for (std::size_t i = 1; i < series.size(); ++i) steps.push_back(series[i] - series[i - 1]);
            if (magnitudeQuantile(steps, 0.5) < ofNoise ||
                serialAgreementOf(centredRanksOf(series)) > criticalZ(m_inputs))
                return Residuals{Residuals::Kind::OutliersOnACurve, input, static_cast<double>(series.size())};
        }
        return std::nullopt;
    }

private:
    [[nodiscard]] std::vector<std::uint32_t> sortedAlong(std::vector<std::uint32_t> rows, int input) const {
        std::ranges::stable_sort(rows, {}, [&](std::uint32_t row) { return m_samples.inputs[input][row]; });
        return rows;
    }

    /// For each row 1 or -1, as the input last rose or fell. Empty unless it is swept both ways, in long runs.
    [[nodiscard]] std::vector<int> directionsOf(std::span<const double> column) const {
        constexpr std::size_t fewestRowsInARun = 6;
        std::vector<int> directions(m_inFileOrder.size());
        int direction = 0;
        std::size_t runs = 0;
        for (const auto [from, to] : linksAlong(m_inFileOrder)) {
            const int change = column[to] == column[from] ? direction : column[to] > column[from] ? 1 : -1;
            runs += change != direction ? 1 : 0;
            directions[to] = direction = change;
        }
        const auto fewer = std::min(std::ranges::count(directions, 1), std::ranges::count(directions, -1));
        if (runs < 2 || fewestRowsInARun * runs > directions.size() || 5 * fewer < std::ssize(directions)) return {};
        const int first = directions[*std::ranges::find_if(m_inFileOrder, [&](auto row) { return directions[row]; })];
        std::ranges::replace(directions, 0, first);
        return directions;
    }

    const Samples& m_samples;
    std::size_t m_inputs;
    std::vector<std::uint32_t> m_inFileOrder;  ///< Empty if that is not known.
    std::vector<double> m_deviations;
    std::vector<std::uint32_t> m_outliers;  ///< Ascending.
};

}  // namespace

std::optional<Residuals> secondBranchOf(const Objective& objective, const Ranked& model, const RowContext& context) {
    const BranchSearch search(objective, model, context);
    // Where several inputs matter, a gap between the two ways may be misfit in any of the others.
    const std::vector<int> swept = objective.origins().inputs() == 1 ? std::vector{0} : model.expression.variables();
    if (swept.size() == 1 && !model.noise.isOfEvents())
        if (const std::optional<Residuals> found = search.byDirectionOf(swept.front())) return found;
    if (const std::optional<Residuals> found = search.inARun()) return found;
    return search.onACurve();
}

}  // namespace blockfit
