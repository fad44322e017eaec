#include "core/engines/tree/search_context.h"
#include "core/engines/tree/tree_engines.h"
#include "core/engines/tree/variation.h"

#include <algorithm>
#include <unordered_set>

namespace blockfit::tree {
namespace {

struct GpSettings {
    std::size_t population = 0;
    std::size_t elites = 0;
    int tournament = 0;
    double leaderShare = 0;  ///< Of parents, taken from the front so that every size keeps improving.
    int patience = 0;        ///< Generations without a gain, before a fresh start.
    Individual (*breed)(const Individual& parent, const Individual& mate, SearchContext& context) = nullptr;
};

/// Best first, with only the best of each shape.
void rankDistinct(std::vector<Individual>& population) {
    std::ranges::stable_sort(population, {}, &Individual::loss);
    std::unordered_set<std::uint64_t> shapes;
    std::erase_if(population, [&](const Individual& one) {
        return !one.viable() || !shapes.insert(shapeHash(one.fit.form)).second;
    });
}

void evolve(SearchContext& context, const GpSettings& settings) {
    Random& random = context.random();
    std::vector<Individual> population;
    const auto pick = [&]() -> const Individual& {
        if (random.chance(settings.leaderShare)) return context.anyLeader();
        int winner = random.below(population.size());
        for (int i = 1; i < settings.tournament; ++i) winner = std::min(winner, random.below(population.size()));
        return population[winner];
    };
    Stagnation stagnation(settings.patience);
    while (!context.done()) {
        const auto elites = static_cast<std::ptrdiff_t>(std::min(settings.elites, population.size()));
        std::vector<Individual> next(population.begin(), population.begin() + elites);
        while (next.size() < settings.population && !context.done()) {
            if (population.empty()) {
                next.push_back(context.evaluate(randomTree(context.builder(), random)));
            } else {
                const Individual& parent = pick();
                next.push_back(settings.breed(parent, pick(), context));
            }
        }
        population = std::move(next);
        rankDistinct(population);
        if (!population.empty() && stagnation.reached(population.front().loss)) {
            population.clear();
            stagnation = Stagnation(settings.patience);
        }
    }
}

/// Factors are small, so fresh trees and mutations find more than crossover does.
Individual breedTree(const Individual& parent, const Individual& mate, SearchContext& context) {
    enum Birth { Crossover, Mutation, Newcomer };
    constexpr std::array shares = {0.3, 0.5, 0.2};
    Random& random = context.random();
    switch (random.byShares(shares)) {
    case Crossover: return context.evaluate(crossedOver(parent.tree(), mate.tree(), context.builder(), random));
    case Mutation: return context.evaluate(mutated(parent.tree(), context.builder(), random));
    default: return context.evaluate(randomTree(context.builder(), random));
    }
}

Expression takeAnyGene(Form& genes, Random& random) {
    const auto gene = genes.begin() + random.below(genes.size());
    Expression tree = treeOf({std::move(*gene)});
    genes.erase(gene);
    return tree;
}

Individual breedGenes(const Individual& parent, const Individual& mate, SearchContext& context) {
    enum Change { Mutate, Recombine, AddNew, AddMutant, AddCopy, Drop, Newcomer };
    constexpr std::array shares = {0.32, 0.12, 0.12, 0.08, 0.08, 0.08, 0.2};
    constexpr double replacingShare = 0.35;
    constexpr double retunedShare = 0.1;
    constexpr int sizesOfNewGene = 4;
    Random& random = context.random();
    TreeBuilder& builder = context.builder();
    const int change = random.byShares(shares);
    // A sum compensates for a wrong term with further terms, and only a fresh tree shows that one would do.
    if (change == Newcomer) return context.evaluate(randomTree(builder, random));
    Form genes = parent.genes();
    Form ofMate = mate.genes();
    const Expression donor = takeAnyGene(ofMate, random);
    const bool replaces = change == Mutate || change == Recombine || change == Drop || random.chance(replacingShare);
    const Expression old = replaces ? takeAnyGene(genes, random) : Expression();
    Expression tree;
    if (change == Mutate) tree = mutated(old, builder, random);
    if (change == Recombine) tree = crossedOver(old, donor, builder, random);
    if (change == AddNew) tree = builder.grow(random.below(sizesOfNewGene), random);
    if (change == AddMutant) tree = mutated(donor, builder, random);
    if (change == AddCopy) tree = donor;
    if (genes.empty() || !random.chance(retunedShare)) return context.evaluate(tree, genes);
    Expression whole = treeOf(std::move(genes));
    if (!tree.empty()) whole = std::move(whole) + tree;
    return context.evaluate(whole);
}

}  // namespace
}  // namespace blockfit::tree

namespace blockfit {

std::vector<Proposal> searchByGp(const EngineTask& task) {
    return tree::SearchContext::run(task, {}, [](tree::SearchContext& context) {
        tree::evolve(context,
                     {.population = 120, .elites = 12, .tournament = 3, .patience = 6, .breed = tree::breedTree});
    });
}

std::vector<Proposal> searchByMultigeneGp(const EngineTask& task) {
    return tree::SearchContext::run(task, {.screeningRows = 1000, .mostCost = 220}, [](tree::SearchContext& context) {
        tree::evolve(context, {.population = 50,
                               .elites = 10,
                               .tournament = 4,
                               .leaderShare = 0.3,
                               .patience = 60,
                               .breed = tree::breedGenes});
    });
}

}  // namespace blockfit
