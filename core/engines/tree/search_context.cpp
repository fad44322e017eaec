#include "core/engines/tree/search_context.h"

#include "core/engines/tree/variation.h"
#include "core/form/convert.h"
#include "core/form/cost.h"
#include "core/form/normalize.h"

#include <algorithm>
#include <tuple>

namespace blockfit::tree {
namespace {

/// A random choice of the rows that have any weight.
Samples screeningRowsOf(const EngineTask& task, std::size_t most) {
    const Samples& samples = task.samples;
    std::vector<std::uint32_t> rows = splitRows(samples.rows(), 0, task.seed).training;
    if (!samples.weights.empty()) std::erase_if(rows, [&](std::uint32_t row) { return samples.weights[row] == 0; });
    rows.resize(std::min(rows.size(), most));
    return samples.select(rows);
}

/// The same terms with nothing to fit but their weights.
Form withInnerNumbersHeld(Form terms) {
    forEachTerm(terms, [](Term& term) {
        term.coefficient.free = false;
        for (Factor& factor : term.factors) factor.power.free = false;
    });
    for (Term& term : terms) term.coefficient.free = true;
    return terms;
}

}  // namespace

SearchContext::SearchContext(const EngineTask& task, const ContextOptions& options, Samples screened)
    : m_task(task), m_options(options), m_random(task.seed), m_found(task),
      m_rows(std::move(screened), m_found.rows().inputs->ranges), m_builder(m_rows, task.functions) {}

std::vector<Proposal> SearchContext::run(const EngineTask& task, const ContextOptions& options,
                                         void (*search)(SearchContext&)) {
    Samples rows = screeningRowsOf(task, options.screeningRows);
    if (rows.rows() == 0) return {};
    SearchContext context(task, options, std::move(rows));
    context.m_found.add(planeIn(0));
    if (!task.samples.inputs.empty() && !context.done()) search(context);
    if (context.m_found.reachedTarget() && !context.m_leaders.members().empty()) context.shortenBest();
    return context.m_found.front();
}

/// The first formula to reach the target often carries introns, parts that do nothing.
void SearchContext::shortenBest() {
    const auto best = [this]() -> const Individual& { return m_leaders.members().back().item; };
    for (double cost = std::numeric_limits<double>::infinity(); best().fit.cost < cost;) {
        cost = best().fit.cost;
        for (const Expression& tree : shortenings(best().tree(), m_builder))
            if (!m_task.budget.spent()) std::ignore = evaluate(tree);
    }
}

const Individual& SearchContext::anyLeader() {
    return m_leaders.members()[m_random.below(m_leaders.members().size())].item;
}

Individual SearchContext::evaluate(const Expression& tree, const Form& inherited) {
    constexpr std::size_t mostRemembered = 4096;  // freeing more would delay a stop
    ++m_evaluations;                              // so that a search that finds nothing new still ends
    Form form = tree.empty() ? Form() : toForm(tree);
    normalize(form, m_rows.positive());
    std::erase_if(form, [](const Term& term) { return term.isConstant(); });
    for (Term& term : form) term.coefficient = freeAt(1);
    form.push_back(constantTerm(freeAt(0)));

    const std::uint64_t key = mixBits(startHash(form), startHash(inherited));
    if (const auto known = m_seen.find(key); known != m_seen.end()) return known->second;
    const std::uint64_t before = FormFitter::local().evaluations();
    Individual individual = scored(screened(std::move(form), inherited));
    if (individual.viable()) promote(individual);
    m_evaluations += FormFitter::local().evaluations() - before;
    if (m_seen.size() == mostRemembered) m_seen.clear();
    m_seen.emplace(key, individual);
    return individual;
}

Candidate SearchContext::screened(Form form, const Form& inherited) {
    const std::size_t first = form.size();
    const double cost = costOf(form, m_rows.variables()) + costOf(inherited, m_rows.variables());
    // With about as many numbers as rows, anything would fit.
    const int numbers = freeNumbersOf(form) + freeNumbersOf(inherited);
    if (cost > m_options.mostCost || 2 * numbers > static_cast<int>(m_rows.count()) + 1) return {};
    std::ranges::move(withInnerNumbersHeld(inherited), std::back_inserter(form));
    FormFitter& fitter = FormFitter::local();
    fitter.bind(form, m_rows);
    const double error = fitter.minimize(screening, m_task.budget);
    if (!std::isfinite(error)) return {};
    for (std::size_t t = 0; t < inherited.size(); ++t) form[first + t].factors = inherited[t].factors;
    normalize(form, m_rows.positive());
    const double fittedCost = costOf(form, m_rows.variables());
    return {std::move(form), error, fittedCost};
}

Individual SearchContext::scored(Candidate fit) const {
    const auto isGene = [](const Term& term) { return !variablesOf({term}).empty(); };
    // Normalizing puts the offset first, but leaves a constant such as exp(-400) as it is.
    if (fit.form.size() < 2 || !std::all_of(fit.form.begin() + 1, fit.form.end(), isGene)) return {};
    const auto rows = static_cast<double>(m_rows.count());
    const double loss = descriptionLength(fit, rows, m_rows.exactError) / rows;
    return {std::move(fit), loss};
}

/// If the individual is a leader, fits it fully and proposes it.
void SearchContext::promote(Individual& individual) {
    constexpr double clearlyLess = 0.999;
    const auto error = [&] { return std::max(individual.fit.error, m_found.enoughError()); };
    if (error() >= clearlyLess * m_leaders.lossWithin(individual.fit.cost)) return;
    Individual refined = scored(fitted(individual.fit.form, m_rows, refining, m_task.budget));
    if (refined.loss < individual.loss) individual = std::move(refined);
    m_leaders.offer(individual, individual.fit.cost, error());
    m_found.add(individual.fit.form);
}

}  // namespace blockfit::tree
