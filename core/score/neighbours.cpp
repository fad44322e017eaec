#include "core/score/neighbours.h"

#include "core/base/indices.h"
#include "core/base/statistics.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace blockfit {
namespace {

constexpr std::size_t mostLinkedRows = 800;

std::vector<float> ranksAt(const std::vector<double>& column, std::span<const std::uint32_t> rows) {
    std::vector<double> values;
    values.reserve(rows.size());
    for (const std::uint32_t row : rows) values.push_back(column[row]);
    values = centredRanksOf(values);
    return {values.begin(), values.end()};
}

}  // namespace

Neighbours::Neighbours(const Samples& samples, std::size_t inputs) : m_samples(samples), m_designPoints(samples) {
    std::vector<bool> seen(m_designPoints.count);
    for (std::uint32_t row = 0; row < samples.rows(); ++row) {
        if (!seen[m_designPoints.designPointOf[row]]) m_distinct.push_back(row);
        seen[m_designPoints.designPointOf[row]] = true;
    }
    if (inputs > mostInputs) return;
    const std::vector<int> all = indicesBelow(inputs);
    for (const int input : all)
        std::ranges::stable_sort(m_orders.emplace_back(m_distinct), {},
                                 [&](std::uint32_t row) { return samples.inputs[input][row]; });
    m_links = linksIn(all);
}

/// Prim's algorithm. The rows that are yet to be joined stay packed at the front, so that the loops are straight.
std::vector<Link> Neighbours::linksIn(std::span<const int> inputs) const {
    if (inputs.empty() || inputs.size() > mostInputs) return {};
    std::vector<std::uint32_t> rows = m_distinct;
    rows.resize(std::min(rows.size(), mostLinkedRows));
    std::vector<std::vector<float>> ranks;
    for (const int input : inputs) ranks.push_back(ranksAt(m_samples.inputs[input], rows));
    std::vector<float> nearest(rows.size(), std::numeric_limits<float>::infinity());
    std::vector<std::uint32_t> nearestRow(rows.size());
    std::vector<float> distances(rows.size());
    std::vector<Link> links;
    for (std::size_t open = rows.size(), joining = 0; open-- > 1;) {
        const std::uint32_t joined = std::exchange(rows[joining], rows[open]);
        nearest[joining] = nearest[open];
        nearestRow[joining] = nearestRow[open];
        std::fill_n(distances.begin(), open, 0.0F);
        for (std::vector<float>& rank : ranks) {
            const float own = std::exchange(rank[joining], rank[open]);
            for (std::size_t i = 0; i < open; ++i) distances[i] += (rank[i] - own) * (rank[i] - own);
        }
        for (std::size_t i = 0; i < open; ++i) {
            nearestRow[i] = distances[i] < nearest[i] ? joined : nearestRow[i];
            nearest[i] = std::min(nearest[i], distances[i]);
        }
        joining = std::min_element(nearest.data(), nearest.data() + open) - nearest.data();
        links.push_back({nearestRow[joining], rows[joining]});
    }
    return links;
}

double correlationOver(std::span<const Link> links, std::span<const double> values) {
    double products = 0;
    double squares = 0;
    for (const auto [from, to] : links) {
        products += values[from] * values[to];
        squares += values[from] * values[from] + values[to] * values[to];
    }
    return squares > 0 && std::isfinite(squares) ? 2 * products / squares : 0;
}

std::vector<Link> linksAlong(std::span<const std::uint32_t> order, std::size_t lag) {
    std::vector<Link> links;
    for (std::size_t i = lag; i < order.size(); ++i) links.push_back({order[i - lag], order[i]});
    return links;
}

}  // namespace blockfit
