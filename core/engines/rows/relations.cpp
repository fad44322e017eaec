#include "core/engines/rows/relations.h"

#include "core/base/indices.h"
#include "core/base/statistics.h"
#include "core/engines/rows/relation_forms.h"
#include "core/fit/column_span.h"
#include "core/fit/compiled_form.h"
#include "core/formula/kernels.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

namespace blockfit {
namespace {

constexpr std::size_t mostTermsOfRelation = 28;
constexpr std::size_t termsForAPart = 7;
/// A rank test: on a smooth function the diagonal of R falls steadily, but at a linear dependence it drops by this
/// factor or more.
constexpr double suddenDrop = 3e-3;
constexpr std::size_t spareRowsOfRelation = 4;

/// Of each part, and last of the target.
using Exponents = std::vector<int>;

void appendOfDegree(Exponents& exponents, std::size_t part, int degree, std::size_t most, std::vector<Exponents>& out) {
    const bool last = part + 2 == exponents.size();
    for (int power = degree; power >= (last ? degree : 0) && out.size() < most; --power) {
        exponents[part] = power;
        if (last)
            out.push_back(exponents);
        else
            appendOfDegree(exponents, part + 1, degree - power, most, out);
    }
}

std::vector<Exponents> productsOf(const RelationClass& kind, std::size_t most) {
    constexpr int highestDegree = 12;
    std::vector<Exponents> products;
    Exponents exponents(kind.parts.size() + 1);
    for (int degree = 0; degree <= highestDegree; ++degree)
        for (exponents.back() = kind.highestPowerOfTarget; exponents.back() >= 0; --exponents.back())
            if (const int left = degree - exponents.back() * kind.degreeOfTarget; left >= 0)
                appendOfDegree(exponents, 0, left, most, products);
    return products;
}

class RelationSearch {
public:
    RelationSearch(const Rows& rows, const RelationClass& kind, std::size_t count) : m_kind(kind), m_weights(count, 1) {
        for (const Factor& part : kind.parts) m_values.push_back(valuesOf({termOf(part)}, rows));
        m_values.push_back(rows.target);
        std::vector<double> squares(count, 1);
        for (std::vector<double>& values : m_values) {
            constexpr double justAboveMedian = 0.6;
            values.resize(count);
            m_units.push_back(std::max(magnitudeQuantile(values, justAboveMedian), std::numeric_limits<double>::min()));
            kernels().scale(values.data(), 1 / m_units.back(), values.data(), count);
        }
        // Row equilibration: rows with large values would otherwise dominate a column of high degree.
        for (std::size_t i = 0; i < count; ++i) {
            for (std::size_t p = 0; p < kind.parts.size(); ++p) squares[i] += m_values[p][i] * m_values[p][i];
            m_weights[i] = 1 / (squares[i] * std::pow(1 + std::abs(m_values.back()[i]), kind.highestPowerOfTarget));
            if (rows.weights[i] == 0 || !std::isnormal(m_weights[i])) {
                m_weights[i] = 0;
                for (std::vector<double>& values : m_values) values[i] = 0;
            }
        }
    }

    /// The polynomial's parts, by the power of the target.
    [[nodiscard]] std::optional<Quadratic> firstAmong(std::span<const Exponents> products, const Budget& budget) {
        constexpr std::size_t together = 8;
        const double largestDistance = std::pow(10, 2 - m_kind.digits);
        constexpr double rounding = 1e-13;
        ColumnSpan span(products.size(), m_weights.size());
        double least = 1;
        for (m_searched = 0; m_searched < products.size() && least > rounding; ++m_searched) {
            const std::size_t c = m_searched;
            if (c % together == 0) {
                if (budget.spent()) break;
                const std::size_t end = std::min(products.size(), c + together);
                for (std::size_t next = c; next < end; ++next) evaluate(products[next], span.column(next));
                span.prepare(c, end);
            }
            const double distance = span.distanceOf(c);
            if (distance > std::min(largestDistance, suddenDrop * least)) {
                least = std::min(least, distance);
                continue;
            }
            if (auto found = shortened(products, span.combinationFor(c), distance)) return found;
            span.leaveOut(c);
        }
        return std::nullopt;
    }
    [[nodiscard]] std::size_t searched() const { return m_searched; }

private:
    void evaluate(const Exponents& product, double* out) const {
        std::ranges::copy(m_weights, out);
        for (std::size_t p = 0; p < product.size(); ++p)
            for (int k = 0; k < product[p]; ++k) kernels().multiply(out, m_values[p].data(), out, m_weights.size());
    }

    /// Solves again among the largest coefficients, which is conditioned well enough to tell which are zero. Nothing if
    /// the relation is long, or holds among the inputs alone.
    [[nodiscard]] std::optional<Quadratic> shortened(std::span<const Exponents> products,
                                                     const std::vector<double>& multiples, double distance) const {
        const double tolerance = 100 * std::max(distance, 1e-14);
        std::vector<std::size_t> order = indicesBelow<std::size_t>(multiples.size());
        std::ranges::stable_sort(order, std::greater(), [&](std::size_t c) { return std::abs(multiples[c]); });
        order.resize(std::min({order.size(), mostTermsOfRelation, termsForAPart * (m_kind.parts.size() + 1)}));
        double least = 1;
        ColumnSpan span(order.size(), m_weights.size());
        for (std::size_t c = 0; c < order.size(); ++c) {
            evaluate(products[order[c]], span.column(c));
            const double left = span.distanceOf(c);
            if (!(left < tolerance)) {
                least = std::min(least, left);
                continue;
            }
            if (left > suddenDrop * least) break;
            Quadratic relation;
            const std::vector<double> kept = span.combinationFor(c);
            for (std::size_t k = 0; k <= c; ++k)
                if (std::abs(kept[k]) > tolerance)
                    relation[products[order[k]].back()].push_back(
                        termFor(products[order[k]], kept[k] / span.sizeOf(k)));
            const auto powers = std::ranges::count_if(relation, [](const Form& part) { return !part.empty(); });
            return powers > 1 ? std::optional(relation) : std::nullopt;
        }
        return std::nullopt;
    }

    [[nodiscard]] Term termFor(const Exponents& product, double multiple) const {
        Term term = constantTerm(freeAt(multiple));
        for (std::size_t p = 0; p < product.size(); ++p) {
            term.coefficient.value /= std::pow(m_units[p], product[p]);
            if (p < m_kind.parts.size() && product[p] > 0)
                term = term * raised(termOf(m_kind.parts[p], fixedAt(1)), fixedAt(product[p]));
        }
        return term;
    }

    const RelationClass& m_kind;
    Columns m_values;  ///< Of the parts and the target, each over its unit.
    std::vector<double> m_units;
    std::vector<double> m_weights;
    std::size_t m_searched = 0;
};

}  // namespace

SolvedRelation solvedRelations(const Rows& rows, const RelationClass& kind, Budget& budget) {
    if (kind.parts.empty() || rows.count() < fewestRowsOfRelation) return {};
    // In one or two parts, a longer polynomial meets any smooth function.
    constexpr std::size_t productsForOnePart = 20;
    const std::vector<Exponents> products =
        productsOf(kind, std::min({kind.mostProducts, rows.count() - spareRowsOfRelation,
                                   productsForOnePart * kind.parts.size() * kind.parts.size() * kind.parts.size()}));
    constexpr std::size_t rowsToSpare = 32;
    const std::size_t count = std::min(rows.count(), products.size() + products.size() / 8 + rowsToSpare);
    RelationSearch search(rows, kind, count);
    const std::optional<Quadratic> relation = search.firstAmong(products, budget);
    constexpr std::size_t productsInAnEvaluation = 25000;
    constexpr std::size_t chargeForAnyRelation = 20;
    budget.charge(chargeForAnyRelation + search.searched() * search.searched() * count / productsInAnEvaluation);
    return {relation ? solutionsOf(*relation, rows.positive()) : std::vector<Form>(), search.searched()};
}

}  // namespace blockfit
