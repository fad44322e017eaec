#include "core/engines/tree/arena.h"

#include "core/engines/tree/variation.h"
#include "core/fit/rows.h"

#include <algorithm>
#include <climits>
#include <tuple>

namespace blockfit::tree {
namespace {

constexpr Tuning thoroughTuning{.steps = 15, .tolerance = 1e-4};

Samples shuffledCountingRows(const Samples& samples, std::uint64_t seed) {
    std::vector<std::uint32_t> rows = splitRows(samples.rows(), 0, seed).training;
    if (!samples.weights.empty()) std::erase_if(rows, [&](std::uint32_t row) { return samples.weights[row] == 0; });
    return samples.select(rows);
}

Genes unsettled(Genes genes) {
    for (Gene& gene : genes) gene.settled = false;
    return genes;
}

int sizeOfEntry(const Individual& individual) {
    return sizeOf(individual.genes);
}

int sizeOfEntry(const Proposal& proposal) {
    return proposal.expression.size();
}

/// The least error among the entries of a front that are no larger than `size`.
template <typename Entry>
double errorWithin(const std::vector<Entry>& front, int size) {
    const auto larger = std::ranges::partition_point(front, [size](const Entry& e) { return sizeOfEntry(e) <= size; });
    return larger == front.begin() ? std::numeric_limits<double>::infinity() : std::prev(larger)->error;
}

template <typename Entry>
void enterFront(std::vector<Entry>& front, Entry entry) {
    const int size = sizeOfEntry(entry);
    std::erase_if(front, [&](const Entry& other) { return other.error >= entry.error && sizeOfEntry(other) >= size; });
    const auto place = std::ranges::find_if(front, [&](const Entry& other) { return other.error < entry.error; });
    front.insert(place, std::move(entry));
}

}  // namespace

Arena::Arena(const EngineTask& task, const ArenaOptions& options, const Samples& rows)
    : m_task(task), m_options(options), m_random(task.seed), m_allRows(rows),
      m_screen(firstRows(rows, options.screeningRows)), m_builder(m_screen.rows(), task.functions),
      m_poles(m_screen.rows()) {
    // With about as many constants as rows, anything would fit.
    m_options.largestSize = std::min(options.largestSize, static_cast<int>(rows.rows()) + 1);
    publish(m_allRows.fit({}, {}).formula());
}

std::vector<Proposal> Arena::run(const EngineTask& task, const ArenaOptions& options, void (*search)(Arena&)) {
    const Samples rows = shuffledCountingRows(task.samples, task.seed);
    if (rows.rows() == 0) return {};
    Arena arena(task, options, rows);
    if (!rows.inputs.empty() && !arena.done()) search(arena);
    if (arena.reachedTarget() && !arena.m_leaders.empty()) {
        // The first formula to reach the target often carries parts that do nothing.
        constexpr double asGood = 1.01;
        const double enough = std::max(task.targetError, asGood * arena.m_leaders.back().error);
        const auto shortest = [&] {
            return *std::ranges::find_if(arena.m_leaders, [&](const Individual& one) { return one.error <= enough; });
        };
        for (int size = INT_MAX; sizeOf(shortest().genes) < size;) {
            size = sizeOf(shortest().genes);
            arena.shorten(shortest());
        }
        while (arena.m_front.size() > 1 && arena.m_front.end()[-2].error <= task.targetError) arena.m_front.pop_back();
    }
    return std::move(arena.m_front);
}

void Arena::shorten(const Individual& individual) {
    for (std::size_t i = 0; i < individual.genes.size(); ++i) {
        std::vector<Expression> trees = shortenings(individual.genes[i].tree, m_builder);
        trees.push_back(Expression::number(0));
        for (Expression& tree : trees) {
            if (m_task.budget.spent()) return;
            Genes genes = unsettled(individual.genes);
            genes[i].tree = std::move(tree);
            std::ignore = judge(std::move(genes));
        }
    }
}

bool Arena::done() const {
    return reachedTarget() || m_evaluations >= m_task.effort || m_task.budget.spent();
}

void Arena::charge(std::uint64_t evaluations) {
    m_evaluations += evaluations;
    m_task.budget.charge(evaluations);
}

Individual Arena::judge(Genes genes) {
    constexpr std::size_t mostRemembered = 8192;  // freeing more would delay a stop
    genes = splitIntoTerms(std::move(genes));
    const bool allowed = !genes.empty() && sizeOf(genes) <= m_options.largestSize;
    const bool retuned = genes.size() > 1 && std::ranges::none_of(genes, &Gene::settled);
    const std::uint64_t key = allowed ? startKey(genes) + (retuned ? 1 : 0) : 0;
    const auto known = m_seen.find(key);
    if (!allowed || known != m_seen.end()) {
        ++m_evaluations;  // so that a search that finds nothing new still ends
        return allowed ? known->second : Individual();
    }
    Individual individual = score(std::move(genes), {});
    if (leads(individual)) promote(individual);
    if (m_seen.size() == mostRemembered) m_seen.clear();
    m_seen.emplace(key, individual);
    return individual;
}

Individual Arena::score(Genes genes, Tuning tuning) {
    constexpr double nodePrice = 0.1;  // of a unit of size: whole powers and the like are not quite free
    constexpr double roundingError = 1e-14;
    Individual individual = m_screen.fit(std::move(genes), tuning);
    charge(m_screen.takePasses());
    if (individual.genes.empty() || !individual.viable()) return {};
    if (m_options.leaveOneOut) individual.error = m_screen.leaveOneOutError();
    double size = sizeOf(individual.genes);
    for (Gene& gene : individual.genes) {
        if (!gene.settled && m_poles.hasUnseenPole(gene.tree)) return {};
        gene.settled = true;
        size += nodePrice * gene.tree.root();
    }
    individual.loss = std::log(individual.error + roundingError) + m_options.sizePrice * size;
    return individual;
}

bool Arena::leads(const Individual& individual) const {
    constexpr double clearlyLess = 0.999;
    return individual.error < clearlyLess * errorWithin(m_leaders, sizeOf(individual.genes));
}

void Arena::promote(Individual& individual) {
    Individual tuned = score(unsettled(individual.genes), thoroughTuning);
    if (tuned.error < individual.error) individual = std::move(tuned);
    enterFront(m_leaders, individual);
    if (m_allRows.rows().rows() == m_screen.rows().rows()) return publish(individual.formula());
    publish(m_allRows.fit(unsettled(individual.genes), thoroughTuning).formula());
}

void Arena::publish(const Expression& formula) {
    const Proposal proposal{formula, m_allRows.errorOf(formula)};
    charge(m_allRows.takePasses());
    if (!m_front.empty() && proposal.error >= errorWithin(m_front, formula.size())) return;
    const bool best = m_front.empty() || proposal.error < m_front.back().error;
    enterFront(m_front, proposal);
    if (best && m_task.onImprovement) m_task.onImprovement(proposal);
}

}  // namespace blockfit::tree
