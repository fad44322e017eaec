#include "core/search/factor_search.h"

#include "core/form/convert.h"
#include "core/form/cost.h"
#include "core/search/strategies/strategies.h"

namespace blockfit {

FactorSearch::FactorSearch(const Structure& leaf, double tolerance, const SearchContext& context, std::uint64_t seed)
    : m_leaf(leaf), m_tolerance(tolerance), m_context(context), m_budget(0, context.budget.stopToken()),
      m_objective(leaf.slice), m_archive(m_objective, {}, context.options.functions),
      m_state(m_archive, context.options, m_budget), m_scheduler(schedulerFor(m_state, seed)) {
    m_state.onImprovement = [this](const Proposal& proposal, const Source& engine) {
        m_context.view.improveFactor(m_leaf.variables,
                                     m_objective.origins().inInputs(proposal.expression).renumbered(m_leaf.variables),
                                     proposal.error, engine);
    };
}

void FactorSearch::step(std::uint64_t mostEvaluations) {
    const std::uint64_t before = m_budget.evaluations();
    m_budget.setSeconds(m_budget.elapsed() + m_context.budget.secondsLeft());
    m_budget.limitEvaluations(before + std::min(mostEvaluations, Budget::unlimited - before));
    const bool isOpen = m_scheduler.playRound(m_state.regime()) && m_scheduler.isOpen();
    m_context.budget.charge(m_budget.evaluations() - before);
    // A surrogate's slice is itself only so near the truth.
    m_isSettled = !isOpen || (m_tolerance > exactTolerance && choice().error < m_tolerance / 2);
    if (choice().expression == m_shown) return;
    m_shown = choice().expression;
    m_context.view.improveFactor(m_leaf.variables, m_shown.renumbered(m_leaf.variables), choice().error,
                                 choice().source);
}

Form FactorSearch::form() const {
    const Ranked& chosen = choice();
    const auto isShifted = [this](int variable) { return m_objective.origins().isShifted(variable); };
    return std::ranges::any_of(variablesOf(chosen.form), isShifted) ? toForm(chosen.expression) : chosen.form;
}

const Ranked& FactorSearch::choice() const {
    if (m_tolerance <= exactTolerance) return m_archive.best();
    // A surrogate's error is smooth, so a slice of it is worth only a few independent rows.
    constexpr double independentRows = 12;
    const double meaninglessError = m_tolerance / 4;
    const std::vector<const Ranked*> front = m_archive.front();
    return **std::ranges::min_element(front, {}, [&](const Ranked* model) {
        return independentRows * std::log(std::max(model->error, meaninglessError)) +
               costOf(model->form, m_leaf.variables.size());
    });
}

}  // namespace blockfit
