#include "core/search/factor_search.h"
#include "core/form/convert.h"
#include "core/form/cost.h"

namespace blockfit {

FactorSearch::FactorSearch(const Structure& leaf, double tolerance, const SearchContext& context, std::uint64_t seed)
    : m_leaf(leaf), m_tolerance(tolerance), m_context(context), m_budget(0, context.budget.stopToken()), m_random(seed),
      m_objective(leaf.slice), m_archive(m_objective, {}, context.options.functions) {}

void FactorSearch::step() {
    const std::uint64_t before = m_budget.evaluations();
    m_budget.setSeconds(m_budget.elapsed() + m_context.budget.secondsLeft());
    m_budget.limitEvaluations(before + std::min(m_context.budget.evaluationsLeft(), Budget::unlimited - before));
    search();
    m_context.budget.charge(m_budget.evaluations() - before);
}

void FactorSearch::search() {
    constexpr std::uint64_t firstEffort = 4000;
    constexpr int stepsBetweenTrees = 120;
    const SearchOptions& options = m_context.options;
    const int step = m_steps++;
    if (options.engine != EngineChoice::Auto) {
        constexpr int mostDoublings = 6;
        runEngine(options.engine, firstEffort << std::min(step, mostDoublings));
    } else if (step == 0) {
        runEngine(EngineChoice::ClosedForm, firstEffort);
        if (!settled() && m_leaf.variables.size() <= 2) runEngine(EngineChoice::Ldse, firstEffort);
    } else if (step % stepsBetweenTrees == 0) {
        constexpr std::uint64_t treeEffort = 3 * firstEffort;
        runEngine(bestTreeEngine, treeEffort);
    } else {
        if (!m_rows)
            m_rows.emplace(m_archive, Vocabulary{options.functions, options.templates}, m_random.bits(), m_budget);
        m_rows->step();
    }
    if (choice().expression == m_shown) return;
    m_shown = choice().expression;
    m_context.view.improveFactor(m_leaf.variables, m_shown.renumbered(m_leaf.variables), choice().error,
                                 choice().source);
}

void FactorSearch::runEngine(EngineChoice engine, std::uint64_t effort) {
    EngineRun run{engineFor(engine), m_random.bits(), effort};
    run.onImprovement = [this, name = run.engine.name](const Proposal& proposal) {
        m_context.view.improveFactor(m_leaf.variables,
                                     m_objective.origins().inInputs(proposal.expression).renumbered(m_leaf.variables),
                                     proposal.error, name);
    };
    std::vector<Offer> offers = offersFrom(run, m_archive, m_context.options, m_budget);
    if (m_rows)
        m_rows->adopt(std::move(offers));
    else
        m_archive.consider(std::move(offers), m_budget);
    m_archive.polishBest(m_budget);
}

bool FactorSearch::settled() const {
    const bool soft = m_tolerance > exactTolerance;
    if (m_context.options.engine == EngineChoice::ClosedForm && m_steps > 0) return true;  // it draws nothing at random
    if (soft && m_steps > 0 && choice().error < m_tolerance / 2) return true;
    return m_rows ? m_rows->settled() : m_archive.solved();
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
