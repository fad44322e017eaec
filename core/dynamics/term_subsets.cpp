#include "core/dynamics/term_subsets.h"

#include "core/base/random.h"
#include "core/fit/compiled_form.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <unordered_set>

namespace blockfit {
namespace {

/// A Gram matrix resolves no smaller share of a column's sum of squares.
constexpr double smallestShare = 1e-14;
constexpr double leastNewShare = 1e-12;
constexpr std::size_t largestSubset = 36;

class SubsetSearch {
public:
    SubsetSearch(std::span<const Term> terms, const Rows& rows, const RatePrior& prior)
        : m_count(terms.size()), m_rows(rows.count()), m_products(m_count), m_pools(largestSubset + 2) {
        m_columns.reshape(m_count + 1, m_rows);
        for (std::size_t t = 0; t < m_count; ++t) {
            rows.map->apply(valuesOf({terms[t]}, rows).data(), m_columns[t]);
            m_costs.push_back(prior.of(terms[t]));
        }
        std::ranges::copy(rows.target, m_columns[m_count]);
        for (std::size_t t = 0; t <= m_count; ++t) {
            const double length = std::sqrt(kernels().dot(m_columns[t], m_columns[t], m_rows));
            const bool usable = length > 0 && std::isfinite(length);
            if (usable)
                kernels().scale(m_columns[t], 1 / length, m_columns[t], m_rows);
            else
                std::fill_n(m_columns[t], m_rows, 0.0);
            m_lengths.push_back(usable ? 1 : 0);
        }
        m_withTarget.resize(m_count);
        kernels().dots(m_columns[m_count], m_columns[0], m_columns.stride(), m_count, m_withTarget.data(), m_rows);
        m_least = std::max(smallestShare, rows.exactError * rows.exactError);
        m_factor.reshape(largestSubset + 2, m_count);
    }

    struct Subset {
        std::vector<std::size_t> members;
        double logError = 0;
        double cost = 0;
        bool visited = false;

        [[nodiscard]] double length(double effectiveRows) const { return effectiveRows * logError + cost; }
    };

    /// Offers the subsets one term shorter, and the best few with one more of the first `reach` terms.
    void visit(std::vector<std::size_t> members, std::size_t reach, double effectiveRows, std::size_t children) {
        const double left = factorize(members);
        offer(members, left);
        for (std::size_t j = 0; j < members.size() && members.size() > 1; ++j) {
            std::vector<std::size_t> fewer = members;
            fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(j));
            offer(std::move(fewer), left + lostWithout(members, j));
        }
        if (members.size() >= mostRateTerms || left <= m_least) return;
        if (effectiveRows != m_effectiveRows) {
            m_effectiveRows = effectiveRows;
            m_penalties.clear();
            for (const double cost : m_costs) m_penalties.push_back(std::exp(2 * cost / effectiveRows));
        }
        const double* along = m_factor[largestSubset];
        const double* outside = m_factor[largestSubset + 1];
        const auto leftWith = [&](std::size_t t) { return std::max(left - along[t] * along[t] / outside[t], m_least); };
        m_best.clear();
        for (std::size_t t = 0; t < reach; ++t) {
            if (!(outside[t] > leastNewShare)) continue;
            const std::pair entry{leftWith(t) * m_penalties[t], t};
            if (m_best.size() == children && entry >= m_best.back()) continue;
            if (m_best.size() == children) m_best.pop_back();
            m_best.insert(std::ranges::upper_bound(m_best, entry), entry);
        }
        for (const auto& [merit, t] : m_best) {
            std::vector<std::size_t> more = members;
            more.push_back(t);
            offer(std::move(more), leftWith(t));
        }
    }

    /// Backward elimination, which finds a sum whose terms help only together.
    void shrink(std::vector<std::size_t> members, std::size_t reach, double effectiveRows) {
        while (members.size() > 2) {
            (void)factorize(members);
            std::vector<double> losses;
            losses.reserve(members.size());
            for (std::size_t j = 0; j < members.size(); ++j) losses.push_back(lostWithout(members, j));
            if (losses.empty()) return;
            members.erase(members.begin() + (std::ranges::min_element(losses) - losses.begin()));
            if (members.size() <= mostRateTerms) visit(members, reach, effectiveRows, 2);
        }
    }

    /// One sweep of the beam search: expands the best `width` unvisited subsets of each length.
    void sweep(std::size_t reach, double effectiveRows, std::size_t width) {
        constexpr std::size_t children = 4;
        for (std::size_t size = 1; size <= mostRateTerms; ++size) {
            std::vector<Subset>& pool = m_pools[size];
            const auto waiting = std::partition(pool.begin(), pool.end(), [](const Subset& s) { return !s.visited; });
            const std::size_t count = std::min<std::size_t>(width, waiting - pool.begin());
            std::ranges::partial_sort(pool.begin(), pool.begin() + static_cast<std::ptrdiff_t>(count), waiting, {},
                                      [&](const Subset& subset) { return subset.length(effectiveRows); });
            for (std::size_t i = 0; i < count; ++i) {
                pool[i].visited = true;
                visit(pool[i].members, reach, effectiveRows, children);
            }
        }
    }

    [[nodiscard]] std::span<const Subset> best(std::size_t size, double effectiveRows, std::size_t count) {
        std::vector<Subset>& pool = m_pools[size];
        count = std::min(count, pool.size());
        std::ranges::partial_sort(pool, pool.begin() + static_cast<std::ptrdiff_t>(count), {},
                                  [&](const Subset& subset) { return subset.length(effectiveRows); });
        return std::span(pool).first(count);
    }

private:
    const double* productsOf(std::size_t term) {
        std::vector<double>& row = m_products[term];
        if (row.empty()) {
            row.resize(m_count);
            kernels().dots(m_columns[term], m_columns[0], m_columns.stride(), m_count, row.data(), m_rows);
        }
        return row.data();
    }

    /// The Cholesky factor of the members' Gram matrix, extended to all the terms. It drops linearly dependent members,
    /// and returns the residual share of the target's sum of squares.
    double factorize(std::vector<std::size_t>& members) {
        const Kernels& loops = kernels();
        double* along = m_factor[largestSubset];
        double* outside = m_factor[largestSubset + 1];
        std::ranges::copy(m_withTarget, along);
        std::copy_n(m_lengths.begin(), m_count, outside);
        double left = 1;
        std::size_t kept = 0;
        for (const std::size_t member : members) {
            if (!(outside[member] > leastNewShare)) continue;
            double* row = m_factor[kept];
            const double scale = 1 / std::sqrt(outside[member]);
            loops.scale(productsOf(member), scale, row, m_count);
            for (std::size_t l = 0; l < kept; ++l)
                loops.addScaled(row, -m_factor[l][member] * scale, m_factor[l], row, m_count);
            m_targetParts[kept] = along[member] * scale;
            left -= m_targetParts[kept] * m_targetParts[kept];
            loops.addScaled(along, -m_targetParts[kept], row, along, m_count);
            m_squares.resize(m_count);
            loops.multiply(row, row, m_squares.data(), m_count);
            loops.subtract(outside, m_squares.data(), outside, m_count);
            members[kept++] = member;
        }
        members.resize(kept);
        return std::max(left, m_least);
    }

    /// After factorize(): the extra sum of squares of one member given the others, as a share of the target's.
    [[nodiscard]] double lostWithout(std::span<const std::size_t> members, std::size_t index) const {
        std::array<double, largestSubset> column{};
        double product = 0;
        double squares = 0;
        for (std::size_t i = index; i < members.size(); ++i) {
            double value = i == index ? 1 : 0;
            for (std::size_t l = index; l < i; ++l) value -= m_factor[l][members[i]] * column[l];
            column[i] = value / m_factor[i][members[i]];
            product += column[i] * m_targetParts[i];
            squares += column[i] * column[i];
        }
        return product * product / squares;
    }

    void offer(std::vector<std::size_t> members, double left) {
        std::uint64_t hash = 0;
        double cost = 0;
        for (const std::size_t member : members) {
            hash += mixBits(1, member);
            cost += m_costs[member];
        }
        if (!std::isfinite(left) || !m_seen.insert(hash).second) return;
        std::vector<Subset>& pool = m_pools[members.size()];
        pool.push_back({std::move(members), std::log(left) / 2, cost});
    }

    std::size_t m_count;
    std::size_t m_rows;
    ArrayPool m_columns;  ///< Of unit length, with the target last.
    std::vector<double> m_lengths;
    std::vector<double> m_costs;
    std::vector<double> m_withTarget;
    Columns m_products;
    double m_least = 0;
    ArrayPool m_factor;  ///< A row for each member; then each term's product with the residual, and its squares left.
    std::array<double, largestSubset> m_targetParts{};
    std::vector<double> m_squares;
    double m_effectiveRows = 0;
    std::vector<double> m_penalties;  ///< Each term's cost, as a factor on the squares.
    std::vector<std::pair<double, std::size_t>> m_best;
    std::vector<std::vector<Subset>> m_pools;  ///< By length.
    std::unordered_set<std::uint64_t> m_seen;
};

double degreeOf(const Term& term) {
    double degree = 0;
    for (const Factor& factor : term.factors) degree += factor.power.value;
    return degree;
}

}  // namespace

std::vector<Form> bestTermSubsets(std::vector<Term> terms, const Form& start, const Rows& rows, const RatePrior& prior,
                                  double effectiveRows, Budget& budget) {
    constexpr std::size_t cheapestInPairs = 20;
    constexpr std::size_t width = 25;
    constexpr std::size_t keptOfALength = 3;
    constexpr double temperedShare = 0.12;  // residuals of misfit are correlated, so fewer rows count
    constexpr std::uint64_t chargeForASweep = 600;
    const auto monomials = static_cast<std::size_t>(std::ranges::count_if(terms, isMonomial));
    std::vector<std::size_t> started;
    for (const Term& term : start) {
        const auto same = std::ranges::find_if(terms, [&](const Term& other) { return sameFactors(term, other); });
        if (started.size() < mostRateTerms) started.push_back(same - terms.begin());
        if (same == terms.end()) terms.push_back(term);
    }
    SubsetSearch search(terms, rows, prior);
    std::vector<Form> forms;
    std::unordered_set<std::uint64_t> taken;
    const auto explore = [&](std::size_t reach) {
        search.visit({}, reach, effectiveRows, 2 * width);
        for (std::size_t a = 0; a < std::min(monomials, cheapestInPairs); ++a)
            for (std::size_t b = 0; b <= a; ++b) search.visit({a, b}, reach, effectiveRows, 2);
        for (const double degree : {1, 2, 3, 4}) {
            std::vector<std::size_t> all;
            for (std::size_t t = 0; t < monomials; ++t)
                if (degreeOf(terms[t]) <= degree) all.push_back(t);
            if (all.size() <= largestSubset) search.shrink(all, reach, effectiveRows);
        }
        for (const double share : {temperedShare, 1.0, temperedShare, 1.0})
            if (!budget.spent()) search.sweep(reach, share * effectiveRows, width);
        budget.charge(4 * chargeForASweep);
        for (std::size_t size = 1; size <= mostRateTerms; ++size) {
            for (const double share : {1.0, temperedShare}) {
                for (const SubsetSearch::Subset& subset : search.best(size, share * effectiveRows, keptOfALength)) {
                    Form form;
                    for (const std::size_t member : subset.members) form.push_back(terms[member]);
                    if (taken.insert(shapeHash(form)).second) forms.push_back(std::move(form));
                }
            }
        }
    };
    // Polynomials have a turn to themselves, or the many other terms would crowd them out of the beam.
    explore(monomials);
    search.visit(started, terms.size(), effectiveRows, width);
    if (terms.size() > monomials) explore(terms.size());
    return forms;
}

}  // namespace blockfit
