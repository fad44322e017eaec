#include "core/search/tolerance_summary.h"

#include "core/engines/precision.h"
#include "core/fit/fewest_digits.h"
#include "core/fit/minimax.h"
#include "core/score/front.h"
#include "core/score/series.h"
#include "core/search/worst_point.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

struct Checked {
    const Ranked* ranked = nullptr;
    Expression formula;
    WorstError worst;
    int unmet = 0;

    [[nodiscard]] std::pair<int, double> standing() const {
        return {unmet, lengthUnder(worst.tolerance, formula, worst.overall)};
    }
};

/// Checks formulas on all that is known: the whole table, or the function itself.
class FinalCheck {
public:
    FinalCheck(const SearchedRows& rows, const WorstCase& ofSearch, Budget& budget)
        : m_rows(rows), m_worstCase(ofSearch), m_budget(budget) {
        if (rows.problem.blackBox)
            m_seeker.emplace(*rows.problem.blackBox, ofSearch);
        else if (rows.seen.size() < rows.problem.samples.rows())
            m_wholeTable = ofSearch.goal().weighted(rows.problem.samples);
        m_fitted = ofSearch.rows();
    }

    /// Remez's exchange: while the check finds worse points than the fit knew, they join its rows.
    [[nodiscard]] Checked refitted(const Ranked& ranked) {
        Checked best = checked(ranked, ranked.expression);
        bool refits = !ranked.isFinal && !ranked.noise.exact;
        for (int exchange = 0; exchange < mostExchanges && refits; ++exchange) {
            const std::size_t known = m_fitted.rows();
            Checked next = checked(ranked, fitted(best.formula));
            if (next.standing() < best.standing()) best = std::move(next);
            refits = m_fitted.rows() > known;
        }
        return best;
    }

    [[nodiscard]] Checked rounded(const Checked& exact, double allowed, bool thoroughly) {
        if (exact.ranked->isFinal || !std::isfinite(allowed)) return exact;
        const auto errorOf = [&](const Expression& formula) {
            const double onRows = worstOf(weightedErrorsOf(formula, m_fitted));
            if (onRows > allowed) return onRows;
            if (unmetConstraintsOf(formula, m_rows) > exact.unmet) return HUGE_VAL;
            return m_seeker ? onRows : std::max(onRows, m_worstCase.of(formula).overall);
        };
        std::function<Expression(const Expression&)> refit;
        if (thoroughly) refit = [this](const Expression& formula) { return fitted(formula); };
        for (int exchange = 0; exchange < mostExchanges; ++exchange) {
            const double margin = 1 - 1e-3 * exchange;
            Checked shorter = checked(*exact.ranked, withFewestDigits(exact.formula, margin * allowed, errorOf, refit));
            if (shorter.worst.overall <= allowed && shorter.unmet <= exact.unmet) return shorter;
        }
        return exact;
    }

private:
    static constexpr int mostExchanges = 4;

    [[nodiscard]] Expression fitted(const Expression& formula) const {
        return minimaxFitted(formula, m_fitted, m_worstCase.goal().required, m_budget);
    }

    [[nodiscard]] Checked checked(const Ranked& ranked, Expression formula) {
        WorstError worst = m_seeker ? m_seeker->of(formula) : m_worstCase.of(formula);
        if (const Samples* all = m_seeker ? &m_seeker->rows() : m_wholeTable ? &*m_wholeTable : nullptr) {
            const std::vector<double> errors = weightedErrorsOf(formula, *all);
            const auto place = static_cast<std::uint32_t>(placeOfWorst(errors));
            if (!m_seeker) worst.onRows = worstOf(errors);
            if (worst.onRows > worst.overall) {
                worst.overall = worst.onRows;
                worst.where = pointOf(all->inputs, place);
            }
            constexpr double noWorse = 1.001;
            if (worstOf(errors) > noWorse * worstOf(weightedErrorsOf(formula, m_fitted)))
                m_fitted.append(all->select(std::span(&place, 1)));
        }
        const int unmet = unmetConstraintsOf(formula, m_rows);
        return {&ranked, std::move(formula), std::move(worst), unmet};
    }

    const SearchedRows& m_rows;
    const WorstCase& m_worstCase;
    Budget& m_budget;
    std::optional<WorstPointSearch> m_seeker;
    std::optional<Samples> m_wholeTable;  ///< If the search saw only a part.
    Samples m_fitted;                     ///< The search's rows, and each worse one that a check has found.
};

Model modelOf(const Checked& checked, const SearchedRows& rows) {
    constexpr double roundingAtMost = 1e-9;
    const Ranked& ranked = *checked.ranked;
    Model model = measureModel(checked.formula, rows.problem.samples, rows.split, ranked.source);
    model.worst = checked.worst;
    model.noise = NoiseEstimate(ranked.noise);
    if (!ranked.noise.exact) return model;
    if (model.overall().maxError > roundingAtMost * model.spread)
        model.noise = {.absolute = model.overall().rmse};
    else if (!ranked.saturatedInput && !isTruncatedSeries(ranked, rows.archive.objective()))
        model.expected = {ErrorBasis::Exact, model.overall()};
    return model;
}

}  // namespace

Summary toleranceSummaryOf(std::span<const Ranked* const> ranking, const SearchedRows& rows, const WorstCase& ofSearch,
                           Budget& budget) {
    constexpr double littleWorse = 1.02;
    const double tolerance = ofSearch.goal().tolerance.size;
    FinalCheck check(rows, ofSearch, budget);
    std::vector<Checked> all;
    // From the shortest, until no longer one can be of use.
    for (const Ranked* ranked : ranking) {
        const auto isEnough = [](const Checked& each) { return each.worst.met() && each.unmet == 0; };
        if (ranked->noise.exact || rows.archive.errorToBeat(ranked->expression.size()) > 0 ||
            std::ranges::none_of(all, isEnough))
            all.push_back(check.refitted(*ranked));
    }
    const auto first = std::ranges::min_element(all, {}, &Checked::standing);
    const Checked best = first->worst.met() ? check.rounded(*first, tolerance, true)
                                            : check.rounded(*first, littleWorse * first->worst.overall, true);
    Front<Checked> others;
    for (const Checked& each : all) {
        const double error = each.worst.overall;
        const int longer = each.formula.size() - best.formula.size();
        if (each.unmet > best.unmet || longer == 0 || (longer > 0 && !(best.worst.met() && error < best.worst.overall)))
            continue;
        const double allowed =
            each.worst.met() ? std::min(littleWorse * error, best.worst.overall) : littleWorse * error;
        const Checked shown = each.ranked->noise.exact ? each : check.rounded(each, allowed, false);
        others.offer(shown, shown.formula.size(), shown.worst.overall);
    }
    Summary summary;
    for (const Checked& each : others.items()) summary.front.push_back(modelOf(each, rows));
    summary.recommend(modelOf(best, rows));
    if (summary.best().expected.basis == ErrorBasis::Exact) summary.finding = Finding::Exact;
    if (!rows.problem.samples.weights.empty())
        summary.notes.emplace_back("A tolerance holds for every row alike, so error bars and weights played no part.");
    if (best.worst.onRows > tolerance && !looksComputed(rows.problem.samples.target))
        summary.notes.emplace_back("If the rows are measured or rounded, their own errors may exceed the tolerance. A "
                                   "search without one allows for noise.");
    return summary;
}

}  // namespace blockfit
