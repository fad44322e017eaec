#include "core/engines/peeling/sparse_fit.h"

#include "core/base/indices.h"
#include "core/fit/column_span.h"
#include "core/fit/normal_equations.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// A residual below this share of the target's sum of squares is rounding error.
constexpr double resolvedShare = 1e-20;

class ForwardSelection {
public:
    ForwardSelection(const Rows& rows, const TermBank& bank, const SparseFitOptions& options)
        : m_rows(rows), m_bank(bank), m_options(options), m_count(bank.rowCount()),
          m_weights(rows.weights.begin(), rows.weights.begin() + static_cast<std::ptrdiff_t>(m_count)),
          m_residual(m_count), m_chosen(indicesBelow<std::size_t>(std::min(bank.plainTerms(), options.mostTerms / 2))) {
    }

    /// Forward selection. Returns the number of passes that it made over the bank.
    std::size_t grow() {
        const Kernels& loops = kernels();
        std::vector<double> probe(m_count);
        std::vector<double> outside;
        std::vector<double> along;
        std::vector<double> products;
        loops.multiply(m_weights.data(), m_weights.data(), probe.data(), m_count);
        m_bank.squaresWith(probe.data(), outside);
        const std::vector<double> whole = outside;
        loops.multiply(m_rows.target.data(), m_weights.data(), m_residual.data(), m_count);
        const double least = resolvedShare * squares();
        ColumnSpan span(m_options.mostTerms + 1, m_count);
        for (std::size_t c = 0;; ++c) {
            weigh(c, span.column(c));
            span.distanceOf(c);
            const double share = loops.dot(span.column(c), m_residual.data(), m_count);
            loops.addScaled(m_residual.data(), -share, span.column(c), m_residual.data(), m_count);
            if (c == m_options.mostTerms || !(squares() > least)) return c + 2;
            loops.multiply(span.column(c), m_weights.data(), probe.data(), m_count);
            m_bank.productsWith(probe.data(), products);
            for (std::size_t t = 0; t < products.size(); ++t) outside[t] -= products[t] * products[t];
            if (c < m_chosen.size()) continue;
            if (along.empty()) {
                loops.multiply(m_residual.data(), m_weights.data(), probe.data(), m_count);
                m_bank.productsWith(probe.data(), along);
            } else {
                loops.addScaled(along.data(), -share, products.data(), along.data(), along.size());
            }
            if (!chooseNext(along, outside, whole)) return c + 3;
        }
    }

    /// Iteratively reweighted least squares, and then backward elimination of the terms that later ones have made
    /// redundant.
    void settle() {
        constexpr int reweightings = 4;
        for (int pass = 0; pass < reweightings && solve(); ++pass) reweigh();
        while (solve() && dropWeakest()) {
        }
    }

    [[nodiscard]] SparseFit sparseFit() const {
        constexpr double idleLoss = 1e-3;
        SparseFit made;
        for (std::size_t c = 0; c < m_losses.size(); ++c) {
            made.terms.push_back(c == 0 ? constantTerm(m_losses[c] < idleLoss ? fixedAt(0) : freeAt(m_multiples[c]))
                                        : m_bank.term(m_chosen[c - 1], m_multiples[c]));
            made.relativeErrors.push_back(1 / std::sqrt(m_losses[c] * static_cast<double>(m_count)));
        }
        return made;
    }

private:
    [[nodiscard]] double squares() const { return kernels().dot(m_residual.data(), m_residual.data(), m_count); }

    /// Column 0 is the constant.
    void weigh(std::size_t column, double* out) const {
        if (column == 0)
            std::ranges::copy(m_weights, out);
        else
            kernels().multiply(m_bank.values(m_chosen[column - 1]), m_weights.data(), out, m_count);
    }

    /// By how much a term must divide the squared residuals to be worth its length.
    [[nodiscard]] double thresholdFor(int length) const {
        constexpr double forAMultiple = 4;
        return std::exp(2 * (forAMultiple + m_options.parsimony * length) / static_cast<double>(m_count));
    }

    bool chooseNext(const std::vector<double>& along, const std::vector<double>& outside,
                    const std::vector<double>& whole) {
        constexpr double lostToRounding = 1e-13;
        const double now = squares();
        double best = now;
        double bestGain = 0;
        std::size_t chosen = 0;
        for (std::size_t t = 0; t < along.size(); ++t) {
            const double room = outside[t] + lostToRounding * whole[t];
            // The terms come shortest first, or nearly so, and a longer one has to gain more.
            if (!(along[t] * along[t] > bestGain * room) || outside[t] < lostToRounding * whole[t]) continue;
            const double gain = along[t] * along[t] / room;
            const double left = std::max(now - gain, lostToRounding * now) * thresholdFor(m_bank.length(t));
            if (left >= best) continue;
            best = left;
            bestGain = gain;
            chosen = t;
        }
        if (best < now) m_chosen.push_back(chosen);
        return best < now;
    }

    bool solve() {
        const Kernels& loops = kernels();
        const std::size_t columns = m_chosen.size() + 1;
        m_columns.reshape(columns, m_count);
        for (std::size_t c = 0; c < columns; ++c) weigh(c, m_columns[c]);
        m_multiples.clear();
        m_losses.clear();
        if (!m_equations.assemble(m_columns, 0, columns, m_count)) return false;
        m_equations.factorize();
        loops.multiply(m_rows.target.data(), m_weights.data(), m_residual.data(), m_count);
        m_leastSquares = resolvedShare * squares();
        m_multiples.resize(columns);
        std::vector<double> step(columns);
        for (int pass = 0; pass < 2; ++pass) {  // iterative refinement, since normal equations lose digits
            loops.dots(m_residual.data(), m_columns[0], m_columns.stride(), columns, step.data(), m_count);
            m_equations.solve(step);
            for (std::size_t c = 0; c < columns; ++c) {
                m_multiples[c] += step[c];
                loops.addScaled(m_residual.data(), -step[c], m_columns[c], m_residual.data(), m_count);
            }
        }
        return std::isfinite(squares());
    }

    void reweigh() {
        if (squares() <= m_leastSquares) return;
        std::vector<double> residuals(m_count);
        for (std::size_t i = 0; i < m_count; ++i)
            if (m_weights[i] > 0) residuals[i] = m_residual[i] / m_weights[i];
        m_weights = robustWeights(residuals, m_rows.weights);
    }

    bool dropWeakest() {
        const std::vector<double> inverse = m_equations.inverse();
        const double now = std::max(squares(), m_leastSquares);
        double least = 1;
        std::size_t weakest = 0;
        for (std::size_t c = 0; c < m_multiples.size(); ++c) {
            m_losses.push_back(m_multiples[c] * m_multiples[c] / inverse[c * m_multiples.size() + c] / now);
            if (c == 0) continue;
            const double worth = (1 + m_losses[c]) / thresholdFor(m_bank.length(m_chosen[c - 1]));
            if (!(worth < least)) continue;
            least = worth;
            weakest = c;
        }
        if (weakest > 0) m_chosen.erase(m_chosen.begin() + static_cast<std::ptrdiff_t>(weakest) - 1);
        return weakest > 0;
    }

    const Rows& m_rows;
    const TermBank& m_bank;
    const SparseFitOptions& m_options;
    std::size_t m_count;
    std::vector<double> m_weights;
    std::vector<double> m_residual;  ///< Weighted.
    std::vector<std::size_t> m_chosen;
    std::vector<double> m_multiples;  ///< Of the constant, then of the chosen terms.
    std::vector<double> m_losses;     ///< The share by which the squared residuals would grow without each.
    double m_leastSquares = 0;
    ArrayPool m_columns;
    NormalEquations m_equations;
};

}  // namespace

SparseFit sparseFitOf(const Rows& rows, const TermBank& bank, const SparseFitOptions& options, Budget& budget) {
    constexpr std::size_t productsInAnEvaluation = 40000;
    constexpr std::size_t chargeForSettling = 10;
    ForwardSelection selection(rows, bank, options);
    for (int pass = 0; pass < options.passes; ++pass) {
        budget.charge(chargeForSettling + selection.grow() * bank.size() * bank.rowCount() / productsInAnEvaluation);
        selection.settle();
    }
    return selection.sparseFit();
}

}  // namespace blockfit
