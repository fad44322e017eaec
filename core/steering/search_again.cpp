#include "core/steering/search_again.h"

#include "core/form/simplify.h"
#include "core/steering/idle_numbers.h"
#include "core/steering/slot_search.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace blockfit {
namespace {

/// Two formulas in separate variables, which together stand for one function.
class Halves {
public:
    /// Starts from the slices of `whole` through a row at which it is well away from 0, and from any pole.
    Halves(const Expression& whole, std::array<std::vector<int>, 2> variables, SplitKind kind, Samples wanted)
        : m_variables(std::move(variables)), m_join(kind == SplitKind::Sum ? Op::Add : Op::Multiply),
          m_wanted(std::move(wanted)), m_objective(m_wanted) {
        const std::vector<double> values = evaluate(whole, m_wanted.inputs, m_wanted.rows());
        std::vector<std::uint32_t> rows = splitRows(values.size(), 0, 1).training;
        const auto anchor = rows.begin() + std::ssize(rows) * 3 / 4;  // the upper quartile
        std::ranges::nth_element(rows, anchor, {}, [&](std::uint32_t row) { return std::abs(values[row]); });
        for (std::size_t half = 0; half < 2; ++half) {
            std::vector<Expression> point;
            for (const std::vector<double>& column : m_wanted.inputs)
                point.push_back(Expression::parameter(column[*anchor]));
            for (const int variable : m_variables[half]) point[variable] = Expression::variable(variable);
            m_halves[half] = simplify(whole.substituted(point));
        }
        const Expression atAnchor = Expression::parameter(values[*anchor] == 0 ? 1 : values[*anchor]);
        m_halves[1] = simplify(m_join == Op::Add ? m_halves[1] - atAnchor : m_halves[1] / atAnchor);
        adoptIfBetter(m_halves);
    }

    [[nodiscard]] Expression joined() const { return Expression::binary(m_join, m_halves[0], m_halves[1]); }

    /// With the other half held.
    void search(std::size_t half, SlotSearch& search, double share) {
        const Expression both = joined();
        const int node = half == 0 ? both.left(both.root()) : both.right(both.root());
        const Slot slot{.places = {{node}}, .additive = m_join == Op::Add, .content = m_halves[half]};
        for (Expression& formula : search.formulasFor(samplesThrough(both, slot, m_wanted), m_variables[half], share)) {
            if (formula.variables().empty()) continue;
            std::array<Expression, 2> halves = m_halves;
            halves[half] = std::move(formula);
            adoptIfBetter(halves);
        }
    }

private:
    void adoptIfBetter(const std::array<Expression, 2>& halves) {
        const FitOptions enoughToCompare{.maxIterations = 30, .tolerance = 1e-8};
        const Fit fit = fitLeastSquares(Expression::binary(m_join, halves[0], halves[1]), m_wanted, enoughToCompare);
        const Expression& both = fit.expression;
        const double length = m_objective.ranked(both).length();
        if (length >= m_length) return;
        m_length = length;
        m_halves = {both.subtree(both.left(both.root())), both.subtree(both.right(both.root()))};
    }

    std::array<std::vector<int>, 2> m_variables;
    Op m_join;
    Samples m_wanted;
    Objective m_objective;
    std::array<Expression, 2> m_halves;
    double m_length = std::numeric_limits<double>::infinity();
};

}  // namespace

Step searchFactor(const Study& study, const Draft& draft, const Part& factor, const SearchOptions& options,
                  const std::stop_token& stop) {
    return SlotSearch(study, options, stop)
        .improve(draft, slotAround(draft.model.expression, {&factor, 1}), "search a factor again");
}

Step mergeParts(const Study& study, const Draft& draft, std::span<const Part> parts, const SearchOptions& options,
                const std::stop_token& stop) {
    if (parts.size() < 2) throw InputError("Choose at least two factors or blocks to merge.");
    return SlotSearch(study, options, stop).improve(draft, slotAround(draft.model.expression, parts), "merge parts");
}

Step splitFactor(const Study& study, const Draft& draft, const Part& factor, std::span<const int> variables,
                 SplitKind kind, const SearchOptions& options, const std::stop_token& stop) {
    constexpr std::size_t turns = 4;
    const Slot slot = slotAround(draft.model.expression, {&factor, 1});
    requireUnlocked(draft, slot);
    std::array<std::vector<int>, 2> groups;
    for (const int variable : slot.variables)
        groups[std::ranges::find(variables, variable) == variables.end() ? 1 : 0].push_back(variable);
    if (groups[0].empty() || groups[1].empty())
        throw InputError("To split a factor, choose some of its variables, but not all.");

    SlotSearch search(study, options, stop);
    Samples wanted = samplesThrough(draft.model.expression, slot, study.sample(rowsForComparing));
    if (wanted.rows() == 0) throw InputError("This factor has no effect on any row, so there is nothing to split.");
    Halves halves(slot.content, std::move(groups), kind, std::move(wanted));
    for (std::size_t turn = 0; turn < turns && !stop.stop_requested(); ++turn)
        halves.search(turn % 2, search, 1.0 / turns);
    Revision revision(study, draft, slot.filledWith(halves.joined()));
    return withoutIdleNumbers(study, revision.tidy().finish("split a factor", stop), stop);
}

}  // namespace blockfit
