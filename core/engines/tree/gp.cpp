#include "core/engines/tree/arena.h"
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
    Genes (*breed)(const Individual& parent, const Individual& mate, Arena& arena) = nullptr;
};

/// Best first, with only the best of each shape.
void rankDistinct(std::vector<Individual>& population) {
    std::ranges::stable_sort(population, {}, &Individual::loss);
    std::unordered_set<std::uint64_t> shapes;
    std::erase_if(population,
                  [&](const Individual& one) { return !one.viable() || !shapes.insert(shapeKey(one.genes)).second; });
}

void evolve(Arena& arena, const GpSettings& settings) {
    Random& random = arena.random();
    std::vector<Individual> population;
    const auto pick = [&]() -> const Individual& {
        if (random.chance(settings.leaderShare)) return arena.leaders()[random.below(arena.leaders().size())];
        int winner = random.below(population.size());
        for (int i = 1; i < settings.tournament; ++i) winner = std::min(winner, random.below(population.size()));
        return population[winner];
    };
    Stagnation stagnation(settings.patience);
    while (!arena.done()) {
        const auto elites = static_cast<std::ptrdiff_t>(std::min(settings.elites, population.size()));
        std::vector<Individual> next(population.begin(), population.begin() + elites);
        while (next.size() < settings.population && !arena.done()) {
            if (population.empty()) {
                next.push_back(arena.judge(randomTree(arena.builder(), random)));
            } else {
                const Individual& parent = pick();
                next.push_back(arena.judge(settings.breed(parent, pick(), arena)));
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
Genes breedTree(const Individual& parent, const Individual& mate, Arena& arena) {
    enum Birth { Crossover, Mutation, Newcomer };
    constexpr std::array shares = {0.3, 0.5, 0.2};
    Random& random = arena.random();
    switch (random.byShares(shares)) {
    case Crossover: return {{grafted(parent.tree(), mate.tree(), arena.builder(), random)}};
    case Mutation: return {{mutated(parent.tree(), arena.builder(), random)}};
    default: return {{randomTree(arena.builder(), random)}};
    }
}

Genes breedGenes(const Individual& parent, const Individual& mate, Arena& arena) {
    enum Change { Mutate, Graft, AddNew, AddMutant, AddCopy, Drop, Newcomer };
    constexpr std::array shares = {0.32, 0.12, 0.12, 0.08, 0.08, 0.08, 0.2};
    constexpr double replacingShare = 0.35;
    constexpr int sizesOfNewGene = 4;
    Random& random = arena.random();
    TreeBuilder& builder = arena.builder();
    Genes genes = parent.genes;
    const Expression& donor = mate.genes[random.below(mate.genes.size())].tree;
    const auto anyGene = [&] { return genes.begin() + random.below(genes.size()); };
    const int change = random.byShares(shares);
    // A sum patches a wrong term with further terms, and only a fresh tree shows that one would do.
    if (change == Newcomer) return {{randomTree(builder, random)}};
    if (change == Mutate || change == Graft) {
        Gene& gene = *anyGene();
        gene = {change == Mutate ? mutated(gene.tree, builder, random) : grafted(gene.tree, donor, builder, random)};
    } else {
        if (change == Drop || random.chance(replacingShare)) genes.erase(anyGene());
        if (change == AddNew) genes.push_back({builder.grow(random.below(sizesOfNewGene), random)});
        if (change == AddMutant) genes.push_back({mutated(donor, builder, random)});
        if (change == AddCopy) genes.push_back({donor});
    }
    constexpr double retunedShare = 0.1;
    if (random.chance(retunedShare))
        for (Gene& gene : genes) gene.settled = false;
    return genes;
}

}  // namespace
}  // namespace blockfit::tree

namespace blockfit {

std::vector<Proposal> searchByGp(const EngineTask& task) {
    return tree::Arena::run(task, {}, [](tree::Arena& arena) {
        tree::evolve(arena,
                     {.population = 120, .elites = 12, .tournament = 3, .patience = 6, .breed = tree::breedTree});
    });
}

std::vector<Proposal> searchByMultigeneGp(const EngineTask& task) {
    const tree::ArenaOptions options{.screeningRows = 1000, .largestSize = 56, .sizePrice = 0.004, .leaveOneOut = true};
    return tree::Arena::run(task, options, [](tree::Arena& arena) {
        tree::evolve(arena, {.population = 50,
                             .elites = 10,
                             .tournament = 4,
                             .leaderShare = 0.3,
                             .patience = 60,
                             .breed = tree::breedGenes});
    });
}

}  // namespace blockfit
