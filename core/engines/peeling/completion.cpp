#include "core/engines/peeling/completion.h"

#include "core/base/random.h"
#include "core/fit/column_span.h"
#include "core/fit/compiled_form.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <optional>

namespace blockfit {
namespace {

constexpr std::size_t freeDirections = 4;
/// Beside a third term, the pair comes from the first part of the bank, of so many.
constexpr std::size_t shareWithAThird = 2;
/// Of a column's length. What lies nearer than this to a span is lost in rounding.
constexpr double leastDistance = 1e-9;
/// How well two directions must agree.
constexpr double agreement = 1e-7;

/// A random projection of one of the bank's terms times one multiplier. The free directions are orthogonal to the known
/// terms and the target.
struct Projection {
    std::uint32_t multiplier = 0;
    std::uint32_t term = 0;
    double bearing = 0;    ///< Its direction within the first two free ones, from -1 to 1.
    double elevation = 0;  ///< In the third.
    double toTarget = 0;
};

class Completer {
public:
    Completer(const PartialSum& sum, const Rows& rows, const TermBank& bank)
        : m_sum(sum), m_rows(rows), m_bank(bank), m_count(bank.rowCount()),
          m_span(sum.terms.size() + 1 + freeDirections, m_count) {}

    /// False if the given terms leave nothing to find.
    bool findFreeDirections() {
        std::size_t c = 0;
        for (const Term& term : m_sum.terms) {
            std::vector<double> values = weighted(valuesOf({term}, m_rows));
            if (!std::isfinite(kernels().dot(values.data(), values.data(), values.size()))) return false;
            std::copy_n(values.data(), m_count, m_span.column(c));
            if (m_span.distanceOf(c) < leastDistance) {
                m_span.leaveOut(c);
            } else {
                m_given.push_back(term);
                m_givenValues.push_back(std::move(values));
            }
            ++c;
        }
        std::copy_n(weighted(m_rows.target).data(), m_count, m_span.column(c));
        m_distance = m_span.distanceOf(c);
        Random random(c);
        for (std::size_t d = 1; d <= freeDirections; ++d) {
            std::generate_n(m_span.column(c + d), m_count, [&] { return random.uniform(-1, 1); });
            m_span.distanceOf(c + d);
        }
        // Reorthogonalisation: one pass of Gram-Schmidt leaves a nearly dependent column not quite orthogonal.
        for (std::size_t d = 0; d <= freeDirections; ++d) {
            double* direction = m_span.column(c + d);
            for (std::size_t earlier = 0; earlier < c + d; ++earlier)
                kernels().addScaled(direction, -kernels().dot(direction, m_span.column(earlier), m_count),
                                    m_span.column(earlier), direction, m_count);
        }
        return m_distance > leastDistance;
    }

    Completion search() {
        const std::size_t multipliers = m_sum.multipliers.size() + (m_sum.mayBeARatio ? 1 : 0);
        startPairing(multipliers * m_bank.size());
        const Parts plain = partsOf(0);
        scan(plain, m_bank.size());
        for (std::uint32_t m = 1; m < multipliers && m_found.empty(); ++m) scan(partsOf(m), m_bank.size());
        const std::size_t count = m_bank.size() / shareWithAThird;
        for (std::uint32_t third = 0; third < std::min(m_sum.shortestTried, count) && m_found.empty(); ++third) {
            if (!(std::abs(plain.along.back()[third]) > plain.least)) continue;
            m_third = third;
            startPairing(count);
            scan(without(plain, third, count), count);
        }
        if (!m_found.empty()) return {std::move(m_found), true};
        constexpr double muchCloser = 0.5;
        m_third.reset();
        if (m_nearest) fit({*m_nearest}, muchCloser * m_distance);
        return {std::move(m_found)};
    }

private:
    /// The components of the bank's terms times one multiplier: along the target, and in each free direction.
    struct Parts {
        std::uint32_t multiplier = 0;
        double least = 0;  ///< The smallest component that is more than rounding error.
        std::array<std::vector<double>, freeDirections + 1> along;
    };

    [[nodiscard]] std::vector<double> weighted(std::vector<double> values) const {
        kernels().multiply(values.data(), m_rows.weights.data(), values.data(), values.size());
        return values;
    }
    [[nodiscard]] bool divides(std::uint32_t multiplier) const { return multiplier == m_sum.multipliers.size(); }
    [[nodiscard]] std::vector<double> valuesOfMultiplier(std::uint32_t m) const {
        return weighted(divides(m) ? m_rows.target : valuesOf({m_sum.multipliers[m]}, m_rows));
    }

    [[nodiscard]] Parts partsOf(std::uint32_t multiplier) const {
        const std::vector<double> values = valuesOfMultiplier(multiplier);
        Parts parts{multiplier, leastDistance * magnitudeQuantile(std::span(values).first(m_count), 1)};
        std::vector<double> probe(m_count);
        const bool needsLast = multiplier == 0 && m_sum.shortestTried > 0;
        for (std::size_t d = 0; d < freeDirections + (needsLast ? 1 : 0); ++d) {
            kernels().multiply(m_span.column(m_sum.terms.size() + d), values.data(), probe.data(), m_count);
            m_bank.productsWith(probe.data(), parts.along[d]);
        }
        return parts;
    }

    /// Gives up the last free direction to project off one more term.
    [[nodiscard]] static Parts without(const Parts& parts, std::size_t term, std::size_t count) {
        Parts rest{parts.multiplier, parts.least};
        const std::vector<double>& last = parts.along.back();
        for (std::size_t d = 0; d < freeDirections; ++d) {
            rest.along[d].resize(count);
            kernels().addScaled(parts.along[d].data(), -parts.along[d][term] / last[term], last.data(),
                                rest.along[d].data(), count);
        }
        return rest;
    }

    void startPairing(std::size_t count) {
        m_checks = 0;
        m_projections.clear();
        m_projections.reserve(count);
        m_cells.assign(std::bit_ceil(2 * count), 0);
    }

    void scan(const Parts& parts, std::size_t count) {
        constexpr double nearlyZero = 1e-5;
        const auto& along = parts.along;
        for (std::uint32_t t = 0; t < count && m_found.empty(); ++t) {
            const double size = std::abs(along[1][t]) + std::abs(along[2][t]);
            if (size < nearlyZero * std::abs(along[0][t]) && std::abs(along[0][t]) > parts.least)
                check({{parts.multiplier, t}});
            if (!(size > parts.least)) continue;
            if (size + std::abs(along[3][t]) < m_nearestShare * std::abs(along[0][t]) && !m_third &&
                !divides(parts.multiplier)) {
                m_nearestShare = (size + std::abs(along[3][t])) / std::abs(along[0][t]);
                m_nearest = {parts.multiplier, t};
            }
            const double scale = std::copysign(1 / size, along[1][t]);
            pairUp({parts.multiplier, t, along[2][t] * scale, along[3][t] * scale, along[0][t] * scale});
        }
    }

    void pairUp(const Projection& projection) {
        constexpr std::size_t mostProbes = 16;
        constexpr double clearlyApart = 1e5;
        constexpr double leastMismatch = 1e-10;
        const std::size_t first = mixBits(0, static_cast<std::uint64_t>((projection.bearing + 1) / agreement));
        for (std::size_t place = first; place - first < mostProbes; ++place) {
            std::uint32_t& slot = m_cells[place & (m_cells.size() - 1)];
            if (slot == 0) {
                m_projections.push_back(projection);
                slot = static_cast<std::uint32_t>(m_projections.size());
                return;
            }
            const Projection& other = m_projections[slot - 1];
            const double mismatch =
                std::abs(other.elevation - projection.elevation) + std::abs(other.bearing - projection.bearing);
            // Two in the divisor are mostly a pair that adds up to 1, as sin² and cos² do.
            if (mismatch > agreement || divides(other.multiplier)) continue;
            // Two that agree along the target as well differ only by known terms, and explain nothing.
            if (std::abs(other.toTarget - projection.toTarget) < clearlyApart * std::max(mismatch, leastMismatch))
                return;
            check({other, projection});
            if (!m_found.empty()) return;
        }
    }

    void check(std::vector<Projection> missing) {
        constexpr int mostChecks = 24;
        constexpr int mostChecksWithAThird = 4;
        constexpr double suddenDrop = 1e-6;
        constexpr double rounding = 1e-9;
        if (++m_checks <= (m_third ? mostChecksWithAThird : mostChecks))
            fit(std::move(missing), std::min(rounding, suddenDrop * m_distance));
    }

    /// On all the rows. The sum is found if it comes closer to the target than `limit`.
    void fit(std::vector<Projection> missing, double limit) {
        if (m_third) missing.push_back({0, *m_third});
        std::vector<Term> terms = m_given;
        ColumnSpan span(terms.size() + missing.size() + 1, m_rows.count());
        for (std::size_t c = 0; c < terms.size(); ++c) std::ranges::copy(m_givenValues[c], span.column(c));
        for (const Projection& projection : missing) {
            Term term = m_bank.term(projection.term);
            kernels().multiply(valuesOf({term}, m_rows).data(), valuesOfMultiplier(projection.multiplier).data(),
                               span.column(terms.size()), m_rows.count());
            terms.push_back(divides(projection.multiplier) ? term : term * m_sum.multipliers[projection.multiplier]);
        }
        const std::size_t last = terms.size();
        std::ranges::copy(weighted(m_rows.target), span.column(last));
        for (std::size_t c = 0; c < last; ++c) span.distanceOf(c);
        const double distance = span.distanceOf(last);
        if (!(distance < limit)) return;
        const std::vector<double> multiples = span.combinationFor(last);
        Form divisor{constantTerm(fixedAt(1))};
        for (std::size_t c = 0; c < last; ++c) {
            if (!(std::abs(multiples[c]) > leastDistance + (distance < leastDistance ? 1e3 : 0.3) * distance)) continue;
            const bool below = c >= m_given.size() && divides(missing[c - m_given.size()].multiplier);
            const double multiple = multiples[c] * span.sizeOf(last) / span.sizeOf(c);
            (below ? divisor : m_found).push_back(terms[c] * constantTerm(freeAt(below ? -multiple : multiple)));
        }
        if (divisor.size() > 1 && !m_found.empty())
            m_found = {termOf(bracketFactor(std::move(m_found))) * bracketFactor(std::move(divisor), fixedAt(-1))};
    }

    const PartialSum& m_sum;
    const Rows& m_rows;
    const TermBank& m_bank;
    std::size_t m_count;
    ColumnSpan m_span;  ///< The given terms, the target, and the free directions.
    Form m_given;       ///< Those that are independent.
    Columns m_givenValues;
    double m_distance = 0;  ///< Of the target from them.
    std::vector<Projection> m_projections;
    std::vector<std::uint32_t> m_cells;  ///< A hash table by bearing, of places in m_projections from 1.
    std::optional<std::uint32_t> m_third;
    std::optional<Projection> m_nearest;  ///< The single term that lies most nearly towards the target.
    double m_nearestShare = 0.1;
    int m_checks = 0;
    Form m_found;
};

}  // namespace

Completion completed(const PartialSum& sum, const Rows& rows, const TermBank& bank, Budget& budget) {
    constexpr std::size_t termsInAnEvaluation = 150;
    if (sum.terms.size() + freeDirections + 3 > bank.rowCount()) return {};
    Completer completer(sum, rows, bank);
    budget.charge(sum.terms.size());
    if (!completer.findFreeDirections()) return {};
    budget.charge((sum.multipliers.size() + (sum.mayBeARatio ? 1 : 0) + sum.shortestTried / 4) * bank.size() /
                  termsInAnEvaluation);
    return completer.search();
}

}  // namespace blockfit
